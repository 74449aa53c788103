package exec

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
)

// reachOfArguments summarises a callee by its signature alone.
func (c *Call) reachOfArguments() *effects.Summary {
	summary := &effects.Summary{}
	for i, t := range c.Types {
		c.addReach(summary, c.Args[i], c.Layout(t))
	}
	return summary
}

func (c *Call) addReach(summary *effects.Summary, v Value, l *layout.Layout) {
	if len(l.Parts) > 0 || len(v) == 0 || l.Leaves[0].Class != layout.Tag {
		if len(v) < 2 || !slices.Equal(v, c.Zero(l.Type)) {
			summary.Add(c.Effects.Reach(l.Type))
		}
		return
	}
	for _, tag := range c.Cases(v[0]) {
		if tag < 0 {
			summary.Flags |= effects.Dynamic
			summary.Add(c.Effects.Reach(c.TypeOfTag(tag)))
		} else if tag > 0 {
			summary.Add(c.reachOfOutsideValue(l.Type))
		}
	}
}

// callbacks lists the followed code that a callee could get hold of: what it is handed,
// the closures made so far, and whatever else the run made that fits the dynamic calls of summary.
func (c *Call) callbacks(summary *effects.Summary) []*ssa.Function {
	return append(c.codeAtHand(), c.dispatch(summary).Targets...)
}

// codeAtHand is the part of [Call.callbacks] that does not depend on the callee.
func (c *Call) codeAtHand() []*ssa.Function {
	fns := append(c.handedCode(), c.capturedBodies()...)
	for _, fn := range c.code {
		if !flow.IsYield(fn) && (fn.Parent() == nil || !flow.OnlyCalled(fn)) {
			fns = append(fns, fn)
		}
	}
	c.handedOut = true
	return fns
}

// summarise passes over the call: it writes what summary says, and returns approximate results.
func (c *Call) summarise(summary *effects.Summary) {
	tb, name := c.Terms, c.Name()
	all := &effects.Summary{}
	all.Add(summary)
	if summary.Has(effects.Dynamic) {
		var fns []*ssa.Function
		if c.Instances == 1 {
			fns = c.codeAtHand()
			all.Add(c.dispatch(summary).Effects)
		} else {
			fns = slices.DeleteFunc(c.callbacks(summary), c.outOfReach)
			all.Add(c.dispatch(summary).Library)
		}
		for _, fn := range fns {
			all.Add(c.Effects.Of(fn))
		}
		for _, fn := range c.handedCode() {
			all.Add(c.dispatch(c.Effects.Of(fn)).Library)
		}
	}
	c.noteStarted(all)
	c.noteTies(c.Site, all)
	c.noteMade(all)
	before := c.State
	if c.Program.SpecOf(c.Callee) != nil || len(c.Promises(c.Callee)) > 0 {
		before = c.Clone()
	}
	returnsMemory := slices.ContainsFunc(c.Layout(c.Results()).Leaves, func(l layout.Leaf) bool { return l.Class == layout.Object })
	if returnsMemory || !all.WritesNothing() || all.Has(effects.Dynamic|effects.Synchronises|effects.Panics) {
		c.escapeOperands()
	}
	c.Clobber(all, tb.True, WrittenBy(name))
	if !all.WritesNothing() && c.Detail != Outline {
		c.writeThroughWild()
	}
	if summary.Has(effects.Acquires) || summary.Has(effects.Waits) && flow.PackagePath(c.Callee) == flow.PackagePath(c.Root) {
		c.Interfere()
	}
	c.letStartedWrite()
	if summary.Has(effects.Dynamic) && (c.Strict || c.Program.InMainModule(c.Callee)) {
		c.CallsOutside()
	}
	if c.Goal == Temporal && all.Has(effects.Relies) {
		c.System.Assume("the library calls of functions that are not inlined return")
	}
	// Only a function that recovers has reason to doubt that.
	if (all.Has(effects.Relies) || !c.Program.InMainModule(c.Callee)) && c.mayBeRecovered() {
		all.Flags |= effects.Panics
	}
	c.mayFail(all)
	if c.Goal == Loops && c.Flows.NeverReturns(c.Callee) && !c.errorsMatter() {
		c.Abandon()
		return
	}
	c.mayRecover()
	results := c.Result(c.Results())
	if c.Program.InMainModule(c.Callee) && c.reinterprets(c.Callee) {
		results = c.anyMemory(results, c.Results())
	}
	if spec := c.Program.SpecOf(c.Callee); spec != nil && spec.Trusted != nil || !c.mayRunKnownCode(summary) {
		c.keepPostconditions(before, results)
		c.keepPromises(before, results)
	}
	c.noteDerivation(results)
	c.Return(c.limitInput(results, c.readsInput(summary)))
}

// mayRunKnownCode reports whether a dynamic call of the callee may be of code that the run has made or handed over.
// What is proved of a function takes such calls to be answered from outside, and does not hold then.
func (c *Call) mayRunKnownCode(summary *effects.Summary) bool {
	if !summary.Has(effects.Dynamic) {
		return summary.Has(effects.Relies) && slices.ContainsFunc(c.handedCode(), c.Program.InMainModule)
	}
	reached := c.dispatch(summary)
	return len(c.handedCode()) > 0 || len(reached.Targets) > 0 || !reached.Library.WritesNothing() || len(c.capturedBodies()) > 0
}

func (c *Call) keepPromises(before *State, results Value) {
	for _, promise := range c.Promises(c.Callee) {
		c.System.Leads.Promised = appendNew(c.System.Leads.Promised, c.Callee.String())
		c.Know(c.Terms.Implies(before.Precondition(c.Callee, c.Args), c.keeps(promise, before, c.Callee, c.Args, results)))
	}
}

// writeThroughWild accounts for arguments that were made with unsafe: a summary goes by types, which say nothing of those.
func (c *Call) writeThroughWild() {
	for i, arg := range c.Args {
		for k, leaf := range c.Layout(c.Types[i]).Leaves {
			if leaf.Class == layout.Object && slices.Contains(c.Cases(arg[k]), WildObject) {
				c.ClobberAll(c.isObject(arg[k], WildObject), "memory written through unsafe")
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

// mayFail forks off the ways in which a callee of the main module may end without returning.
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

// reinterprets reports whether fn makes a pointer out of an unsafe one, so that its results may point anywhere.
func (m *Machine) reinterprets(fn *ssa.Function) bool {
	return m.HasInstruction(fn, func(instr ssa.Instruction) bool {
		conversion, ok := instr.(*ssa.Convert)
		return ok && effects.IsUnsafePointer(conversion.X.Type()) && layout.Elem(conversion.Type()) != nil
	})
}

// HasInstruction reports whether fn has a body with a wanted instruction.
func (m *Machine) HasInstruction(fn *ssa.Function, wanted func(ssa.Instruction) bool) bool {
	return m.Program.Build(fn) && slices.ContainsFunc(fn.Blocks, func(b *ssa.BasicBlock) bool { return slices.ContainsFunc(b.Instrs, wanted) })
}
