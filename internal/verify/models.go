package verify

import (
	"cmp"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/concurrent"
	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/prove/engine"
	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/ts"
)

// huntStages is how far a system that leaves runs out is searched for a counterexample before others are tried.
const huntStages = 2

// survey decides a claim whose first system, a, stopped at a bound on goroutines, buffers or states.
// It tries the other models in turn. If none decides, the report is about a, and names its bound.
func (c *check) survey(a attempt) attempt {
	if c.hunt(&a) {
		return a
	}
	if request := a.request; request.Effort == 0 && a.system.Leads.Workers && (isEventual(c.claim) || endsOnceTold(c.claim)) {
		request.Model = uint8(concurrent.Forked)
		if forked := c.lower(request); forked.system != nil {
			if proof, ok := c.proveQuickly(forked); ok {
				return proof
			}
		}
	}
	if proof, ok := c.sketch(a.request); ok {
		return proof
	}
	for _, model := range a.system.Leads.Models {
		request := a.request
		request.Model = model
		other := c.lower(request)
		switch {
		case other.system == nil:
		case concurrent.Model(model).OnlyProves():
			if proof, ok := c.proveQuickly(other); ok {
				return proof
			}
		case other.system.Leads.Partial:
			if c.hunt(&other) {
				return other
			}
		default:
			if other = c.decide(other, c.options); other.decided() {
				return other
			}
		}
	}
	// The bound may be out of reach after all.
	brief := c.options
	brief.Effort = engine.Quick
	if a = c.decide(a, brief); !a.decided() {
		nameBound(a)
	}
	return a
}

// sketch tries, once, the models that leave out what the claim cannot see.
func (c *check) sketch(request lower.Request) (attempt, bool) {
	if c.sketched || request.Goal != lower.Temporal {
		return attempt{}, false
	}
	request.Effort = 0
	for _, model := range []concurrent.Model{concurrent.Skeleton, concurrent.Modular} {
		request.Model = uint8(model)
		a := c.lower(request)
		if a.system == nil {
			break
		}
		c.sketched, c.ender = true, cmp.Or(c.ender, a.system.Leads.Ender)
		if proof, ok := c.proveQuickly(a); ok {
			return proof, true
		}
	}
	return attempt{}, false
}

// huntAloof looks for a counterexample in which the third-party code that last has followed is only taken to return.
func (c *check) huntAloof(request lower.Request, last attempt) (attempt, bool) {
	if !c.options.Refute || !last.system.Leads.ThirdParty {
		return attempt{}, false
	}
	request.Model = uint8(concurrent.Aloof)
	a := c.lower(request)
	found := a.system != nil && c.hunt(&a)
	return a, found
}

// proveQuickly gives little work to a system that has no counterexamples.
func (c *check) proveQuickly(a attempt) (attempt, bool) {
	if a.system.Leads.Partial {
		return a, false
	}
	options := c.options
	options.Effort, options.Refute = engine.Quick, false
	a = c.decide(a, options)
	return a, a.decided()
}

// nameBound makes a bound of the system the reason why a is undecided.
func nameBound(a attempt) {
	for _, l := range a.system.Locations {
		if l.Kind == ts.Unmodelled && l.Text == a.system.Leads.Bound {
			*a.Stuck = engine.Stuck{
				Pos: l.Pos, Reason: "found no violation within a bound, and no proof beyond it: " + l.Text, Interrupted: a.Stuck.Interrupted,
				Advice: "check a smaller case: fix the sizes with //fair:requires, or put the claim on a function that calls this one with constants",
			}
			if name := a.system.Leads.Costliest; name != "" {
				a.Stuck.Reason += "; most of the states are in " + name
				a.Stuck.Advice += "; if " + name + " has no part in the claim, mark it //fair:trusted"
			}
			return
		}
	}
}

// nameEnder says so if a goroutine that may end the program can be what keeps a from a proof that the function returns.
func (c *check) nameEnder(a attempt) {
	if c.ender != "" && a.Stuck != nil && slices.Contains(a.request.Atoms, ltl.Atom{Kind: ltl.Returned}.String()) {
		a.Stuck.Reason += "; " + c.ender + " runs in a goroutine of its own, and may panic or exit before the function returns"
		a.Stuck.Advice = "if the end of the program will do as well, ask for exited in place of returned, as //fair:stops does"
	}
}

func (c *check) hunt(a *attempt) bool {
	if c.options.Refute {
		a.Refutation = engine.Hunt(c.ctx, c.session, a.system, c.claim, c.options, huntStages)
	}
	return a.Refutation != nil
}

// isEventual reports whether the claim only says that the function, or all of its goroutines, will end.
func isEventual(claim engine.Claim) bool {
	f := claim.Formula
	return f != nil && len(claim.Assumes) == 0 && f.Op == ltl.OpEventually && f.L.Op == ltl.OpAtom &&
		(f.L.Atom.Kind == ltl.Exited || f.L.Atom.Kind == ltl.Finished)
}

// endsOnceTold reports whether the claim only says that the function, or all of its goroutines, will end once a channel is closed.
func endsOnceTold(claim engine.Claim) bool {
	return claim.Formula != nil && len(claim.Assumes) == 0 && ending.MatchString(claim.Formula.String())
}
