package verify

import (
	"maps"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/prove/engine"
	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/ts"
)

// mostCallees bounds the summarised functions whose results are studied for one claim.
const mostCallees = 16

// mostTermsStudied bounds the work on them for a claim `loops`. Work that relates a result to an argument counts for a quarter.
const mostTermsStudied = 8000

// canLearn reports whether a summarised callee of a has results about which something might be proved.
func (c *check) canLearn(a attempt) bool {
	return slices.ContainsFunc(a.system.Leads.Skipped, c.worthStudying)
}

func (c *check) worthStudying(callee ts.Skipped) bool {
	return callee.Ensures || c.options.Infer
}

func isStuckOn(a attempt, callee ts.Skipped) bool {
	return a.Stuck != nil && slices.ContainsFunc(callee.Guesses, func(text string) bool { return slices.Contains(a.Stuck.Guesses, text) })
}

// learn proves what it can about the results of the summarised callees of a, and returns the request that relies on it.
func (c *check) learn(a attempt) lower.Request {
	s := study{check: c, request: a.request, relies: map[string][]string{}}
	for _, callee := range a.system.Leads.Skipped {
		if callee.Ensures {
			s.request.Proved = c.provePostconditions(s.request, callee.Name, nil)
		}
	}
	s.request.Promises = map[string][]ts.Promise{}
	// The callees in the way come first, so that others cannot use up the work.
	callees := slices.SortedStableFunc(slices.Values(a.system.Leads.Skipped), func(x, y ts.Skipped) int { return weight(a, y) - weight(a, x) })
	for s.add(callees); len(s.work) > 0 && c.ctx.Err() == nil; {
		s.next()
	}
	if c.ctx.Err() != nil {
		s.request.Promises = nil
	}
	return s.request
}

// weight tells how likely it is that callee matters to a. One that gives a number back does more often than one that only writes.
func weight(a attempt, callee ts.Skipped) int {
	if isStuckOn(a, callee) {
		return 2
	}
	return min(len(callee.Results), 1)
}

// A study guesses promises for some callees. Each may rely on all, since they speak
// of calls that have returned. Those that fail go, until none does.
type study struct {
	*check
	request lower.Request
	work    []string            // the callees whose promises are still to be checked, the next one last
	terms   int                 // that their systems have taken
	relies  map[string][]string // for each that was checked, on whose promises
}

// add makes guesses for callees, the first of which is checked first. It reports whether any was new.
func (s *study) add(callees []ts.Skipped) (added bool) {
	top := len(s.work)
	for _, callee := range callees {
		if _, known := s.request.Promises[callee.Name]; !known && !callee.Ensures && s.options.Infer && len(s.request.Promises) < mostCallees {
			s.promise(callee.Name, guesses(callee))
			s.work, added = slices.Insert(s.work, top, callee.Name), true
		}
	}
	return added
}

// promise leaves the map of earlier requests as it is, since the cache keeps those.
func (s *study) promise(name string, promises []ts.Promise) {
	s.request.Promises = maps.Clone(s.request.Promises)
	s.request.Promises[name] = promises
}

// next checks the promises of one callee, unless it has callees of its own to be studied first.
func (s *study) next() {
	name := s.work[len(s.work)-1]
	guessed := s.request.Promises[name]
	owed := lower.Request{Goal: lower.Ensures, Strict: s.request.Strict, Callee: name, Proved: s.request.Proved, Promises: s.request.Promises, Owed: guessed}
	if s.request.Goal == lower.Loops {
		owed.Detail, owed.Effort = lower.Focused, 1
	}
	var kept []ts.Promise
	if len(guessed) > 0 && (owed.Detail == lower.Whole || s.terms < mostTermsStudied) {
		sys := s.lower(owed).system
		if sys == nil {
			s.terms += mostTermsStudied / 2
		} else if s.terms += sys.Terms.Size(); owed.Detail == lower.Whole || sys.Size() <= mostGlancedAt {
			if s.add(sys.Leads.Skipped) {
				s.terms -= sys.Terms.Size() * 3 / 4 // it comes again, after its callees
				return
			}
			kept, s.relies[name] = s.sift(sys, guessed), sys.Leads.Promised
			if slices.ContainsFunc(kept, func(p ts.Promise) bool { return p.Argument >= 0 }) {
				s.terms -= sys.Terms.Size() * 3 / 4
			}
		}
	}
	if s.work = s.work[:len(s.work)-1]; len(kept) == len(guessed) {
		return
	}
	s.promise(name, kept)
	for _, other := range slices.Sorted(maps.Keys(s.relies)) {
		if slices.Contains(s.relies[other], name) && !slices.Contains(s.work, other) {
			s.work = append(s.work, other)
		}
	}
}

// sift returns those of the promises that sys asserts which are proved.
func (c *check) sift(sys *ts.System, promises []ts.Promise) []ts.Promise {
	broken, proved := engine.Sift(c.ctx, c.session, sys, engine.Options{Infer: true, Effort: engine.Quick})
	if !proved {
		return nil
	}
	c.calleesAssume = append(c.calleesAssume, sys.Assumes...)
	return slices.DeleteFunc(slices.Clone(promises), func(p ts.Promise) bool { return slices.Contains(broken, p.String()) })
}

// provePostconditions returns request.Proved, with the function name and those that it relies on added if they can be.
func (c *check) provePostconditions(request lower.Request, name string, underway []string) []string {
	if slices.Contains(request.Proved, name) || slices.Contains(underway, name) {
		return request.Proved
	}
	a := c.holdsOnReturn(request, name)
	if !a.decided() && a.system != nil {
		for _, callee := range a.system.Leads.Skipped {
			if callee.Ensures {
				request.Proved = c.provePostconditions(request, callee.Name, append(underway, name))
			}
		}
		a = c.holdsOnReturn(request, name)
	}
	if a.decided() {
		return append(slices.Clip(request.Proved), name)
	}
	return request.Proved
}

// holdsOnReturn tries to prove the postconditions of the function name.
func (c *check) holdsOnReturn(request lower.Request, name string) attempt {
	side := *c
	side.claim = engine.Claim{Name: "ensures", Pos: c.claim.Pos, Formula: ltl.True()}
	a := side.try(lower.Request{Goal: lower.Ensures, Strict: request.Strict, Callee: name, Proved: request.Proved},
		engine.Options{Infer: c.options.Infer, Effort: c.options.Effort})
	if a.decided() {
		c.calleesAssume = append(c.calleesAssume, a.system.Assumes...)
	}
	return a
}
