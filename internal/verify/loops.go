package verify

import (
	"slices"

	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/prove/engine"
)

// The sizes of systems, in terms, that are worth a glance and worth more.
const (
	mostGlancedAt = 2000
	mostWorkedOn  = 900
)

// affordable reports whether the system of a is small enough to be worth more than a glance.
func affordable(a attempt) bool { return a.system != nil && a.system.Size() <= mostWorkedOn }

// climbLoops is climb for the claim `loops`, of which there are thousands. It glances at ever finer
// systems that leave out what seems not to matter, and works in earnest on one or two.
func (c *check) climbLoops(request lower.Request) (attempts []attempt) {
	earnest, glance := c.options, c.options
	earnest.Refute, glance.Effort, glance.Refute = false, engine.Glance, false
	done := func(a attempt) bool {
		attempts = append(attempts, a)
		return a.decided() || c.ctx.Err() != nil
	}

	request.Detail = lower.Outline
	best := c.try(request, glance)
	if done(best) || best.system == nil {
		return attempts
	}
	request.Detail = lower.Focused
	wholeEffort := 1
	for last := best; last.system.Leads.Coarse && request.Effort <= lower.MaxEffort; request.Effort++ {
		finer := c.lower(request)
		if finer.system == nil || finer.system.Size() > mostGlancedAt {
			// The whole function is larger still.
			wholeEffort = min(wholeEffort, request.Effort-1)
			break
		}
		same := request.Effort > 0 && finer.system.Size() == last.system.Size()
		if last = finer; same {
			continue
		}
		if done(c.decide(finer, glance)) {
			return attempts
		}
		if !affordable(finer) {
			wholeEffort = min(wholeEffort, request.Effort-1)
			break
		}
		best = finer
	}
	if affordable(best) {
		if done(c.decide(best, earnest)) || c.canLearn(best) && done(c.try(c.learn(best), earnest)) {
			return attempts
		}
	}

	// Only the whole function can be refuted. It may also have a test that the others took to be idle.
	if wholeEffort < 0 {
		return attempts
	}
	request.Detail, request.Effort = lower.Whole, wholeEffort
	whole := c.lower(request)
	if !affordable(whole) {
		return attempts
	}
	options := glance
	if c.options.Refute || whole.system.Size() <= mostWorkedOn/4 {
		options = c.options
	}
	if whole = c.decide(whole, options); whole.decided() {
		return append(attempts, whole)
	}
	if ended := c.ignoresEnd(attempts, request); ended.Refutation != nil {
		return append(attempts, ended)
	}
	// What is said of the claim is best said of the system that got the most work.
	return slices.Insert(attempts, len(attempts)-1, whole)
}

// ignoresEnd looks for a run that goes on although its input has ended, which needs no endless input to hang.
func (c *check) ignoresEnd(attempts []attempt, request lower.Request) attempt {
	i := slices.IndexFunc(attempts, func(a attempt) bool { return a.system != nil && len(a.system.Leads.Sources) > 0 })
	if i < 0 || !c.options.Refute {
		return attempt{}
	}
	request.Finite = attempts[i].system.Leads.Sources
	a := c.lower(request)
	if a.system != nil {
		const stages = 1
		a.Refutation = engine.Hunt(c.ctx, c.session, a.system, c.claim, stages)
	}
	return a
}
