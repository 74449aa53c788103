package exec

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
	"github.com/fairprove/fairprove/internal/ts"
)

// reachOfArguments summarises a callee by its signature alone.
func (c *Call) reachOfArguments() *effects.Summary {
	summary := effects.Nothing()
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

// summarise passes over a call of which summary tells, and returns approximate results.
func (c *Call) summarise(summary *effects.Summary) {
	c.pass(effect{summary: summary, callees: c.calleesOf(summary), vouched: c.Program.InMainModule(c.Callee)})
}

// passUnread passes over a call whose source is not read.
func (c *Call) passUnread() {
	summary := c.reachOfArguments()
	if stdlib.WritesByReflection(c.Callee) {
		summary.Flags |= effects.WritesAll
	}
	if !stdlib.Sealed(c.Callee, c.Top().Func.SSA) {
		summary.Add(c.Effects.Of(c.Callee))
		c.summarise(summary)
		return
	}
	if stdlib.Blocks(c.Callee, c.Top().Func.SSA) {
		summary.Flags |= effects.Blocks
	}
	callees, closed := c.callbacksOfLibrary()
	c.pass(effect{summary: summary, callees: callees, handed: closed})
}

// pass ends the call with approximate results, after the effect e.
func (c *Call) pass(e effect) {
	summary, before := e.summary, c.State
	if c.Program.SpecOf(c.Callee) != nil || len(c.promises()) > 0 || len(c.borrowedProgress()) > 0 {
		before = c.Clone()
	}
	if c.Duty != nil && c.Callee == c.Duty.Writer && c.Callee != c.Root {
		c.GiveUp("the updates of %s are to be checked, and it is not followed", c.Name())
		return
	}
	if results := c.Layout(c.Results()); results.Lossy() || hasClass(results.Leaves, layout.Object) {
		c.escapeOperands()
	}
	all := c.havoc(e)
	if !c.running() {
		return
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
	// What is proved of a function takes its dynamic calls to be answered from outside, or by code that it finds itself.
	if spec := c.Program.SpecOf(c.Callee); spec != nil && spec.Trusted != nil || c.runsNoCodeOfOurs(e) {
		c.keepPostconditions(before, results)
		c.keepPromises(before, results)
		c.keepProgress(before, results)
	}
	c.noteDerivation(results)
	c.Return(c.limitInput(results, true))
}

// runsNoCodeOfOurs reports whether the callee runs the same code as it does when it is called from outside.
func (c *Call) runsNoCodeOfOurs(e effect) bool {
	if !e.summary.Has(effects.Dynamic) {
		return true
	}
	alone := c.resolveCalls(e.summary, nil, effects.Nothing())
	return len(c.handedCode()) == 0 && len(alone.All) == len(e.callees.All) && !alone.Library.Exceeded(e.callees.Library)
}

func (c *Call) promises() []ts.Promise {
	if c.Promises == nil {
		return nil
	}
	return c.Promises(c.Callee)
}

func (c *Call) keepPromises(before *State, results Value) {
	for _, promise := range c.promises() {
		c.System.Leads.Promised = appendNew(c.System.Leads.Promised, flow.ID(c.Callee))
		c.Citing(ts.Provenance{Source: "a bound on the results of " + c.Name(), Lemma: true}, func() {
			c.AssumeOfApprox(c.Terms.Implies(before.Precondition(c.Callee, c.Args), c.keeps(promise, before, c.Callee, c.Args, results)))
		})
	}
}

// reinterprets reports whether fn makes a pointer out of an unsafe one, so that its results may point anywhere.
func (m *Machine) reinterprets(fn *ssa.Function) bool {
	return m.HasInstruction(fn, func(instr ssa.Instruction) bool {
		conversion, ok := instr.(*ssa.Convert)
		return ok && effects.IsUnsafePointer(conversion.X.Type()) && layout.Elem(conversion.Type()) != nil
	})
}

// HasInstruction reports whether fn has a body with a wanted instruction.
func (w *World) HasInstruction(fn *ssa.Function, wanted func(ssa.Instruction) bool) bool {
	return w.Program.Build(fn) && slices.ContainsFunc(fn.Blocks, func(b *ssa.BasicBlock) bool { return slices.ContainsFunc(b.Instrs, wanted) })
}
