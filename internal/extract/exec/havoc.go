package exec

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
	"github.com/fairprove/fairprove/internal/extract/symbolic"
)

// An effect is all that a call does which is not followed.
type effect struct {
	// summary covers the callee with what it calls statically, and callees resolves its dynamic calls.
	summary *effects.Summary
	callees *effects.Callees
	// handed is set if the callees are called only on the values among the arguments.
	handed bool
	// vouched is set if a proof of its own, a directive or the environment answers for the return of the call.
	vouched bool
	// overlooked is set if the concurrent model answers for the operations of the call.
	overlooked bool
}

// havoc is the one way past code that is not followed. It gives up where the claim must see that code run, forks off
// the runs that go into the main module's code and need a proof there, and lets all that may be written change.
// It returns what may have happened. The caller supplies the results, if c still runs.
func (c *Call) havoc(e effect) *effects.Summary {
	all := effects.Nothing()
	all.Add(e.summary)
	all.Add(e.callees.Effects)
	if reason := c.obstacle(e); reason != "" {
		c.GiveUp("%s", reason)
		return all
	}
	c.noteStarted(all)
	c.noteTies(c.Site, all)
	c.noteMade(all)
	entered := c.callbacksToProve(e)
	if !all.WritesNothing() || all.Has(effects.Dynamic|effects.Synchronises|effects.Panics) || entered != nil {
		c.escapeOperands()
	}
	if c.Clobber(all, c.Terms.True, WrittenBy(c.Name())); !all.WritesNothing() && c.Detail != Outline {
		c.writeThroughWild()
		// A closure may have captured such a pointer.
		if e.callees.All != nil || c.Callee != nil && len(c.Callee.FreeVars) > 0 {
			if c.passedIdly = true; c.madeWild {
				c.ClobberAll(c.Terms.True, "memory written through unsafe")
			}
		}
	}
	if all.Has(effects.Sleeps) {
		c.letTimePass()
	}
	for _, back := range entered {
		c.mayEnter(back)
	}
	return all
}

// obstacle says why the goal cannot do without following the call, or gives "".
func (c *Call) obstacle(e effect) string {
	if c.Goal != Temporal || e.overlooked {
		return ""
	}
	may := c.Name() + " is not followed, and may "
	if c.Callee == nil {
		may = c.Name() + " is not known, and may "
	}
	if i := slices.IndexFunc(e.callees.All, c.actsVisibly); i >= 0 {
		return may + "call " + e.callees.All[i].Name() + ", which waits or fires events"
	}
	switch inLibrary := c.Callee != nil && !c.Program.InMainModule(c.Callee); {
	case e.callees.Library.Has(effects.Synchronises):
		return may + "call a method of a lock, a timer or a pipe of the function's own"
	case e.vouched || c.isFinite() || c.Blocks(c.Site):
	case !c.Awaited && (e.callees.Library.Has(effects.Blocks) || inLibrary && e.summary.Has(effects.Blocks)):
		return may + "wait for ever"
	case e.callees.Polled != nil && slices.Contains(e.callees.Direct, e.callees.Polled):
		return may + "call " + e.callees.Polled.Name() + " for as long as it gets no answer that ends it"
	}
	return ""
}

// actsVisibly reports whether fn may fire an event or take part in a wait.
func (m *Machine) actsVisibly(fn *ssa.Function) bool {
	if !m.Program.InMainModule(fn) {
		return stdlib.IsPrimitive(fn)
	}
	return m.mayFire(fn) || m.Effects.Of(fn).Has(effects.Synchronises) || m.Hooks != nil && m.Hooks.Sees(m.Effects.Of(fn))
}

// visible reports whether the callee may do something that the claim must see as it happens.
func (c *Call) visible(summary *effects.Summary) bool {
	if summary.Has(effects.Synchronises) || c.mayFire(c.Callee) || c.writesWatched(summary) {
		return true
	}
	if !summary.Has(effects.Dynamic) {
		return false
	}
	callees := c.calleesOf(summary)
	if c.Hooks != nil && (c.Hooks.Sees(summary) || c.Hooks.Sees(callees.Effects)) {
		return true
	}
	return c.Strict && len(c.Watched) > 0 || callees.Effects.Has(effects.Synchronises) || c.writesWatched(callees.Effects) || slices.ContainsFunc(callees.All, c.mayFire)
}

func (m *Machine) writesWatched(summary *effects.Summary) bool {
	return slices.ContainsFunc(m.Regions, func(r *memory.Region) bool { return m.watchedRegions[r] && m.Effects.Writes(summary, r.Region) })
}

// letTimePass moves the clock on by any amount. A later round of a loop may be the first to read it.
func (s *State) letTimePass() {
	clock := s.Ghost("clock")
	s.Memory[clock] = s.Terms.Add(s.Contents(clock), s.GuessInt("the time that a callee sleeps", symbolic.NaturalRange))
}

// writeThroughWild accounts for arguments that were made with unsafe: a summary goes by types, which say nothing of those.
func (c *Call) writeThroughWild() {
	for i, arg := range c.Args {
		for k, leaf := range c.Layout(c.Types[i]).Leaves {
			if leaf.Class == layout.Object && slices.Contains(c.Cases(arg[k]), WildObject) {
				c.ClobberAll(c.IsObject(arg[k], WildObject), "memory written through unsafe")
			}
		}
	}
}

func (c *Call) escapeOperands() {
	for i, arg := range c.Args {
		c.Escape(arg, c.Types[i])
	}
	if c.Target != nil {
		c.Escape(c.Target, c.Common.Value.Type())
	}
}

// mayFail forks off the ways in which code of the main module may end without returning.
func (c *Call) mayFail(summary *effects.Summary) {
	if c.Detail != Whole && len(c.Stack) == 1 {
		return
	}
	may := func(flag effects.Flags, how string, fail func(*State)) {
		if summary.Has(flag) && c.running() {
			fails := c.GuessBool("whether " + c.Name() + " " + how)
			fail(c.Fork(fails))
			c.Restrict(c.Terms.Not(fails))
		}
	}
	may(effects.Faults, "causes a run-time error", (*State).Fault)
	may(effects.Panics, "panics", func(s *State) { s.Raise(Explicit, s.somePanic()) })
	may(effects.Exits, "ends the program", func(s *State) { s.end(Quit) })
	may(effects.Exits, "ends the goroutine", func(s *State) { s.Raise(Goexit, s.Zero(anyType)) })
}
