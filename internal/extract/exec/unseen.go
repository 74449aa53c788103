package exec

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// This file decides what a call may do unseen: the claim must not miss an event, a wait or a write that it observes.

// effectsUnseen summarises a callee whose body cannot be followed.
func (c *Call) effectsUnseen() *effects.Summary {
	summary := c.reachOfArguments()
	if flow.IsInstantiationWrapper(c.Callee) && !effects.Sealed(c.Callee, c.Top().Func.SSA) {
		summary.Add(c.Effects.Of(c.Callee))
	}
	if effects.WritesByReflection(c.Callee) {
		summary.Flags |= effects.WritesAll
	}
	return summary
}

// actsVisibly reports whether fn, which is handed to other code, may fire an event or take part in a wait.
func (m *Machine) actsVisibly(fn *ssa.Function) bool {
	if !m.Program.InMainModule(fn) {
		return effects.IsPrimitive(fn)
	}
	return m.mayFire(fn) || m.Effects.Of(fn).Has(effects.Synchronises)
}

// visible reports whether the callee may do something that the claim must see as it happens.
func (c *Call) visible(summary *effects.Summary) bool {
	if summary.Has(effects.Synchronises) || c.mayFire(c.Callee) || c.writesWatched(summary) {
		return true
	}
	if !summary.Has(effects.Dynamic) {
		return false
	}
	library := c.dispatch(summary).Library
	return c.Strict && len(c.Watched) > 0 || library.Has(effects.Synchronises) || c.writesWatched(library) || slices.ContainsFunc(c.callbacks(summary), func(fn *ssa.Function) bool {
		return c.actsVisibly(fn) || c.Program.InMainModule(fn) && c.writesWatched(c.Effects.Of(fn))
	})
}

// assumeReturns passes over a library call.
func (c *Call) assumeReturns(summary *effects.Summary) {
	if c.Goal == Temporal {
		if c.Callee.String() == "iter.newcoro" && slices.Contains(c.Atoms, ltl.Atom{Kind: ltl.Finished}.String()) {
			c.GiveUp("iter.Pull starts a goroutine that is not followed")
			return
		}
		if fn := c.hiddenCode(summary); fn != nil {
			c.GiveUp("%s is not followed, and may call %s, which loops, waits or fires events", c.Name(), fn.Name())
			return
		}
		c.System.Assume(c.Name() + " returns")
	} else if fn := c.hiddenDebtor(summary); fn != nil {
		c.GiveUp("%s is not followed, and may call %s, whose calls must meet a precondition", c.Name(), fn.Name())
		return
	} else {
		c.mayCallBack()
	}
	c.summarise(summary)
}

// hiddenCode returns a function that the claim must see run, and that a library call with the given summary may call, or nil.
// A method that it is not handed, but finds in memory, is taken to return.
func (c *Call) hiddenCode(summary *effects.Summary) *ssa.Function {
	if c.Callee.String() == "sync.NewCond" {
		return nil
	}
	handed := c.handedCode()
	for i, fn := range slices.Concat(handed, c.foundCode(summary)) {
		mustReturn := i < len(handed) || fn.Parent() != nil
		if c.mayFire(fn) || mustReturn && (c.actsVisibly(fn) || c.Program.InMainModule(fn) && c.Effects.Of(fn).Has(effects.Loops)) {
			return fn
		}
	}
	return nil
}

// hiddenDebtor is [Call.hiddenCode] for the goal Requires. It leaves out the arguments that [Call.mayCallBack] follows.
func (c *Call) hiddenDebtor(summary *effects.Summary) *ssa.Function {
	if c.Goal != Requires {
		return nil
	}
	var followed []*ssa.Function
	for i, arg := range c.Args {
		if isFunction(c.Types[i]) {
			followed = append(followed, c.KnownCode(arg, c.Types[i])...)
		}
	}
	for _, fn := range slices.Concat(c.handedCode(), c.foundCode(summary)) {
		if c.owes(fn) && !slices.Contains(followed, fn) {
			return fn
		}
	}
	return nil
}

// foundCode lists the code of the main module that a library call may reach through memory or closures.
func (c *Call) foundCode(summary *effects.Summary) []*ssa.Function {
	found := slices.Clone(c.dispatch(summary).Targets)
	for _, fn := range c.handedCode() {
		if !c.Program.InMainModule(fn) && fn.Parent() != nil {
			found = append(found, c.dispatch(c.Effects.Of(fn)).Targets...)
		}
	}
	if summary.Has(effects.Dynamic) {
		found = append(found, c.capturedBodies()...)
	}
	return found
}

// capturedBodies lists the bodies of the range loops whose iterators are at work, if one may have put its yield in a closure.
func (s *State) capturedBodies() (bodies []*ssa.Function) {
	for _, f := range s.Stack {
		if f.Block == nil || f.Index >= len(f.Block.Instrs) {
			continue
		}
		if body := f.rangeBody(); body != nil && !s.onStack(body) && slices.ContainsFunc(s.code, func(fn *ssa.Function) bool { return mayCapture(fn, body) }) {
			bodies = append(bodies, body)
		}
	}
	return bodies
}

// mayCapture reports whether fn is a closure that is handed on, and has a variable that could hold body.
func mayCapture(fn, body *ssa.Function) bool {
	return fn.Parent() != nil && !flow.IsYield(fn) && !flow.OnlyCalled(fn) && slices.ContainsFunc(fn.FreeVars, func(v *ssa.FreeVar) bool {
		held := layout.Elem(v.Type())
		if held == nil {
			return false
		}
		signature, ok := layout.Core(held).(*types.Signature)
		return ok && signature.Params().Len() == body.Signature.Params().Len() && signature.Results().Len() == 1
	})
}
