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
const mostCallees = 4

// canLearn reports whether a summarised callee of a has results about which something might be proved.
func (c *check) canLearn(a attempt) bool {
	return slices.ContainsFunc(a.system.Leads.Skipped, c.worthStudying)
}

func (c *check) worthStudying(callee ts.Skipped) bool {
	return callee.Ensures || c.options.Infer && c.options.Effort == engine.Full
}

// learn proves what it can about the results of the summarised callees of a, and returns the request that relies on it.
func (c *check) learn(a attempt) lower.Request {
	request := a.request
	request.Promises = map[string][]ts.Promise{}
	callees := slices.DeleteFunc(slices.Clone(a.system.Leads.Skipped), func(s ts.Skipped) bool { return !c.worthStudying(s) })
	for i, callee := range callees {
		if callee.Ensures {
			request.Proved = c.provePostconditions(request, callee.Name, nil)
		} else if i < mostCallees {
			request.Promises[callee.Name] = guesses(callee)
		}
	}
	// Each promise may rely on all, since they speak of calls that have returned. Those that fail go, until none does.
	for broken := true; broken && c.ctx.Err() == nil; {
		broken = false
		for _, name := range slices.Sorted(maps.Keys(request.Promises)) {
			for _, promise := range request.Promises[name] {
				if !c.holdsOnReturn(request, name, []ts.Promise{promise}).decided() {
					broken = true
					request.Promises = maps.Clone(request.Promises)
					request.Promises[name] = slices.DeleteFunc(slices.Clone(request.Promises[name]), func(p ts.Promise) bool { return p == promise })
				}
			}
		}
	}
	if c.ctx.Err() != nil {
		request.Promises = nil
	}
	return request
}

// provePostconditions returns request.Proved, with the function name and those that it relies on added if they can be.
func (c *check) provePostconditions(request lower.Request, name string, underway []string) []string {
	if slices.Contains(request.Proved, name) || slices.Contains(underway, name) {
		return request.Proved
	}
	request.Promises = nil
	a := c.holdsOnReturn(request, name, nil)
	if !a.decided() && a.system != nil {
		for _, callee := range a.system.Leads.Skipped {
			if callee.Ensures {
				request.Proved = c.provePostconditions(request, callee.Name, append(underway, name))
			}
		}
		a = c.holdsOnReturn(request, name, nil)
	}
	if a.decided() {
		return append(slices.Clip(request.Proved), name)
	}
	return request.Proved
}

// holdsOnReturn tries to prove the given promises, or else the postconditions, of the function name.
func (c *check) holdsOnReturn(request lower.Request, name string, owed []ts.Promise) attempt {
	side := *c
	side.claim = engine.Claim{Name: "ensures", Pos: c.claim.Pos, Formula: ltl.True()}
	options := engine.Options{Infer: c.options.Infer, Effort: engine.Quick}
	if owed == nil {
		options.Effort = c.options.Effort
	}
	a := side.try(lower.Request{
		Goal: lower.Ensures, Strict: request.Strict, Callee: name, Proved: request.Proved, Promises: request.Promises, Owed: owed,
	}, options)
	if a.decided() {
		c.calleesAssume = append(c.calleesAssume, a.system.Assumes...)
	}
	return a
}

// guesses lists likely bounds on the results of callee.
func guesses(callee ts.Skipped) (all []ts.Promise) {
	const mostGuesses, mostConstants = 40, 3
	offsets := []int64{0, 1}
	for _, n := range callee.Constants {
		if n > 1 && len(offsets) < 2+mostConstants {
			offsets = append(offsets, n)
		}
	}
	for _, rises := range callee.Fields {
		falls := rises
		falls.AtMost = true
		all = append(all, rises, falls)
	}
	for _, offset := range offsets {
		for _, result := range callee.Results {
			all = append(all, ts.Promise{Result: result, Argument: -1, Offset: offset})
			if callee.Recursive && offset <= 1 {
				all = append(all, ts.Promise{Result: result, Argument: -1, Offset: offset, IfNatural: true}, ts.Promise{Result: result, Argument: -1, Offset: offset, AtMost: true})
			}
			for _, argument := range callee.Arguments {
				above := ts.Promise{Result: result, Argument: argument, Offset: offset}
				below := ts.Promise{Result: result, Argument: argument, Offset: -offset, AtMost: true}
				if offset > 1 {
					above.Offset, below.Offset = -offset, offset
				}
				if all = append(all, above, below); callee.Recursive && offset == 0 {
					below.IfNatural = true
					all = append(all, below)
				}
			}
		}
	}
	return all[:min(len(all), mostGuesses)]
}
