package verify

import (
	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/prove/engine"
)

// climbLoops is climb for the claim `loops`, of which there are thousands. It glances at systems that
// leave out what seems not to matter, and works in earnest only on the whole function.
func (c *check) climbLoops(request lower.Request) (attempts []attempt) {
	glance := c.options
	glance.Effort, glance.Refute = engine.Glance, false
	try := func(detail lower.Detail, effort int) (finer bool) {
		request.Detail, request.Effort = detail, effort
		a := c.lower(request)
		if a.system != nil && a.system.Size() > mostGlancedAt && len(attempts) > 0 {
			return false
		}
		a = c.decide(a, glance)
		attempts = append(attempts, a)
		return a.system != nil && a.system.Leads.Coarse
	}
	done := func() bool { return attempts[len(attempts)-1].decided() || c.ctx.Err() != nil }

	for effort, finer := 0, try(lower.Outline, 0); finer && effort <= lower.MaxEffort && !done(); effort++ {
		finer = try(lower.Focused, effort)
	}
	if done() || attempts[0].system == nil {
		return attempts
	}
	request.Detail, request.Effort = lower.Whole, 1
	whole := c.lower(request)
	if !affordable(whole) {
		// The finest of the others that is small enough takes its place.
		for _, a := range attempts {
			if affordable(a) || whole.system == nil {
				whole = a
			}
		}
	}
	options := c.options
	options.Refute = options.Refute && whole.request.Detail == lower.Whole
	if whole = c.decide(whole, options); whole.decided() || whole.system == nil {
		return append(attempts, whole)
	}
	if c.canLearn(whole) {
		whole = c.try(c.learn(whole), options)
	}
	if request := whole.request; options.Refute && !whole.decided() && len(attempts) > 1 && attempts[1].system != nil {
		// A loop that goes on although its input has ended needs no endless input to hang.
		if request.Finite = attempts[1].system.Leads.Sources; len(request.Finite) > 0 {
			options.Infer = false
			if ended := c.try(request, options); ended.Refutation != nil {
				whole = ended
			}
		}
	}
	return append(attempts, whole)
}

// affordable reports whether the system of a is small enough to be worth more than a glance.
func affordable(a attempt) bool {
	return a.system != nil && a.system.Size() <= mostWorkedOn
}

// The sizes of systems, in terms, that are worth a glance and worth more.
const (
	mostGlancedAt = 2500
	mostWorkedOn  = 800
)
