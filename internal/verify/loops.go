package verify

import (
	"maps"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/prove/engine"
	"github.com/fairprove/fairprove/internal/ts"
)

// The sizes of systems, in terms, that are worth a glance and worth more.
const (
	mostGlancedAt = 2000
	mostWorkedOn  = 900
)

// affordable reports whether the system of a is small enough to be worth more than a glance.
func affordable(a attempt) bool { return a.system != nil && a.system.Size() <= mostWorkedOn }

// mostTermsRefined is the most terms that it may have taken to make a system for one with far more calls inlined to be tried.
const mostTermsRefined = 4500

// climbLoops is climb for the claim `loops`, of which there are thousands. It glances at ever finer
// systems that leave out what seems not to matter, and works in earnest on one or two. It seeks no counterexample.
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
	for last := best; last.system.Leads.Coarse && request.Effort <= lower.MaxEffort; request.Effort++ {
		finer := c.lower(request)
		if finer.system == nil && request.Effort == 0 {
			// An outline that follows the references is then all that can suggest a condition.
			fuller := best.request
			fuller.Effort = 1
			if a := c.try(fuller, glance); a.system != nil && done(a) {
				return attempts
			}
		}
		if finer.system == nil || finer.system.Size() > mostGlancedAt {
			break
		}
		same, dear := request.Effort > 0 && finer.system.Size() == last.system.Size(), request.Effort > 0 && finer.system.Terms.Size() > mostTermsRefined
		if last = finer; !same {
			if finer = c.decide(finer, glance); done(finer) {
				return attempts
			}
			if !affordable(finer) {
				break
			}
			best = finer
		}
		if dear || best.Stuck.Firm && request.Effort > 0 {
			break
		}
	}
	if affordable(best) {
		if best = c.decide(best, earnest); done(best) {
			return attempts
		}
	}
	if base, ok := c.learnsFrom(attempts); ok {
		if request := c.learn(base); hasLearned(request) {
			if a := c.try(request, earnest); a.decided() {
				return append(attempts, a)
			}
		}
	}

	// The whole function may have a test that the others took to be idle.
	largest := mostWorkedOn / 3
	if last := attempts[len(attempts)-1].Stuck; last.Firm && !last.Idle {
		largest /= 3
	}
	if len(attempts) > 1 && attempts[1].system.Size() > largest {
		return attempts
	}
	request = wholeOf(attempts)
	if best.Stuck.Idle && best.system.Size() <= mostWorkedOn/4 {
		request.Effort = max(request.Effort, best.request.Effort)
	}
	whole := c.lower(request)
	if !affordable(whole) {
		return attempts
	}
	if whole.system.Size() > mostWorkedOn/4 && !best.Stuck.Idle {
		earnest = glance
	}
	if whole = c.decide(whole, earnest); whole.decided() {
		return append(attempts, whole)
	}
	// What is said of the claim is best said of the system that got the most work.
	return slices.Insert(attempts, len(attempts)-1, whole)
}

// learnsFrom returns the attempt that is stuck on the results of callees which it does not inline, if there is one.
func (c *check) learnsFrom(attempts []attempt) (attempt, bool) {
	for _, a := range slices.Backward(attempts) {
		if a.request.Detail == lower.Focused && a.request.Effort <= 1 && affordable(a) && c.canLearn(a) {
			unclear := !a.Stuck.Firm && a.Stuck.Guesses == nil && a.system.Size() <= mostWorkedOn/3
			return a, unclear || slices.ContainsFunc(a.system.Leads.Skipped, func(callee ts.Skipped) bool { return callee.Ensures || isStuckOn(a, callee) })
		}
	}
	return attempt{}, false
}

func hasLearned(request lower.Request) bool {
	return len(request.Proved) > 0 || slices.ContainsFunc(slices.Collect(maps.Values(request.Promises)), func(kept []ts.Promise) bool { return len(kept) > 0 })
}

// isRoughOutline reports whether the system of a leaves out so much that its size says little of the whole function's.
func isRoughOutline(a attempt) bool {
	return a.request.Detail == lower.Outline && a.system.Leads.Coarse
}

// wholeOf returns the request for the whole function, with calls inlined unless that made the attempts large.
func wholeOf(attempts []attempt) lower.Request {
	request := attempts[0].request
	request.Detail, request.Effort = lower.Whole, 0
	if slices.ContainsFunc(attempts, func(a attempt) bool {
		return affordable(a) && (a.request.Effort > 0 || !a.system.Leads.Shallow && !isRoughOutline(a))
	}) {
		request.Effort = 1
	}
	return request
}

// refuteLoops looks for a hang in the whole function, which alone has exact runs.
func (c *check) refuteLoops(attempts []attempt, granted lower.Directives) attempt {
	if !slices.ContainsFunc(attempts, func(a attempt) bool { return affordable(a) && !isRoughOutline(a) }) {
		return attempt{}
	}
	var whole attempt
	if i := slices.IndexFunc(attempts, func(a attempt) bool { return a.request.Detail == lower.Whole }); i >= 0 {
		whole = attempts[i]
	} else if whole = c.lower(wholeOf(attempts)); !affordable(whole) {
		return attempt{}
	}
	hang := c.huntIn(whole, attempts, granted)
	// A loop may go round for ever because of what the loops of its callees do.
	if finer := whole.request; !hang.decided() && whole.system.Leads.Shallow &&
		slices.ContainsFunc(attempts, func(a attempt) bool { return affordable(a) && a.request.Effort == lower.MaxEffort }) {
		if finer.Effort = lower.MaxEffort; whole.request.Effort < finer.Effort {
			if whole = c.lower(finer); affordable(whole) {
				return c.huntIn(whole, attempts, granted)
			}
		}
	}
	return hang
}

// huntIn looks for a hang in the system of whole, under the directives that are granted.
func (c *check) huntIn(whole attempt, attempts []attempt, granted lower.Directives) attempt {
	const stages = 2
	if granted.Lines() != nil {
		whole.request.Directives = granted
		if whole = c.lower(whole.request); !affordable(whole) {
			return attempt{}
		}
	}
	if whole.Refutation = engine.Hunt(c.ctx, c.session, whole.system, c.claim, c.options, stages); whole.decided() || granted.Lines() != nil {
		return whole
	}
	// A run that goes on although its input has ended needs no endless input to hang.
	i := slices.IndexFunc(attempts, func(a attempt) bool { return a.system != nil && len(a.system.Leads.Sources) > 0 })
	if i < 0 {
		return attempt{}
	}
	whole.request.Finite = attempts[i].system.Leads.Sources
	if whole = c.lower(whole.request); whole.system != nil {
		whole.Refutation = engine.Hunt(c.ctx, c.session, whole.system, c.claim, c.options, stages-1)
	}
	return whole
}
