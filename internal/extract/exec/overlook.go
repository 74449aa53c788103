package exec

import (
	"slices"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/memory"
)

// This file lets the concurrent model pass over a callee that synchronises. The model answers for its operations.

// Unobserved returns all that the call may do, with what it calls dynamically. It gives nil if
// a directive speaks of the callee, or if that may fire an event or change what the claim observes.
func (c *Call) Unobserved() *effects.Summary {
	fn := c.Callee
	if spec := c.Program.SpecOf(fn); spec != nil && spec.Trusted != nil || c.readable(c.Top().Func.SSA) == nil || c.Library.Function(fn) != nil ||
		isWrapper(fn) || flow.IsYield(fn) || flow.YieldOf(c.Common) != nil || c.Blocks(c.Site) || c.Strict && len(c.Watched) > 0 {
		return nil
	}
	all, callees := effects.Nothing(), c.calleesOf(c.Effects.Of(fn))
	all.Add(c.Effects.Of(fn))
	if all.Add(callees.Effects); c.mayFire(fn) || slices.ContainsFunc(callees.All, c.mayFire) || c.writesWatched(all) {
		return nil
	}
	if callees.Nested || callees.Polled != nil {
		all.Flags |= effects.Loops
	}
	// A panic or a Goexit may skip an Unlock, and the run go on.
	if all.Has(effects.Locks) && (all.Has(effects.Recovers|effects.Exits) || c.mayBeRecovered()) {
		all.Flags |= effects.Unpaired
	}
	return all
}

// Overlook ends the call with its summary. If mayStay is set, the run may instead go into the callee and never come back.
func (c *Call) Overlook(mayStay bool) {
	if mayStay {
		c.mayDescend()
	}
	if !c.Program.InMainModule(c.Callee) {
		c.noteAdapter()
	}
	c.pass(c.overlooked())
}

// PassLibrary ends a call of a library with its summary, and reports whether it has. It leaves alone one that is handed code, or has a contract.
func (c *Call) PassLibrary() bool {
	if c.Library.Function(c.Callee) != nil || isWrapper(c.Callee) || slices.ContainsFunc(c.handedCode(), c.Program.InMainModule) {
		return false
	}
	c.noteAdapter()
	c.passLibrary()
	return true
}

func (c *Call) noteAdapter() {
	made := effects.Nothing()
	c.Effects.Adapt(made, c.Callee)
	c.noteMade(made)
}

// Detach ends the call at once, and leaves what it is handed to code that is not followed.
func (c *Call) Detach() {
	c.escapeOperands()
	c.havoc(c.overlooked())
	c.Return(c.Zero(c.Results()))
}

func (c *Call) overlooked() effect {
	summary := c.Effects.Of(c.Callee)
	return effect{summary: summary, callees: c.calleesOf(summary), vouched: true, overlooked: true}
}

// ClobberRegions lets the regions with the given IDs change to anything in the outside objects.
func (s *State) ClobberRegions(ids map[int]bool, what string) {
	s.HavocRegions(s.Terms.True, what, func(r *memory.Region) bool { return ids[r.ID] })
}
