package exec

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
)

// Under the goal Loops, an iterator is part of the loop that ranges over it. So is all code that it may pass the body
// of the loop on to, as an adapter does inside a function of its own.

// bodyInPlay returns the body of the loop whose iterator the innermost frame is part of, or nil.
// Only the root's loops count, and those that its recursion goes through.
func (s *State) bodyInPlay() (body *ssa.Function) {
	for i, f := range s.Stack {
		if f.Func.SSA == body {
			body = nil
		}
		if body == nil && i < len(s.Stack)-1 && f.Block != nil {
			body = s.bodyRunBy(f)
		}
	}
	return body
}

// bodyRunBy returns the body of the loop whose iterator f is calling, if that loop counts.
func (m *Machine) bodyRunBy(f *Frame) *ssa.Function {
	if body := f.rangeBody(); body != nil && (!f.Excused || m.recursWith(body)) {
		return body
	}
	return nil
}

// rangeBody returns the body of the loop whose iterator f is calling, or nil.
func (f *Frame) rangeBody() *ssa.Function {
	if call, ok := f.Instruction().(*ssa.Call); ok {
		return flow.YieldOf(&call.Call)
	}
	return nil
}

// iterates reports whether the call is of an iterator, or of code that may call the body of its loop.
func (c *Call) iterates() bool {
	if body := c.bodyInPlay(); body != nil {
		return c.Callee != body && c.mayGetBody() && c.Effects.Of(c.Callee).Has(effects.Dynamic)
	}
	return c.Top().Block != nil && c.bodyRunBy(c.Top()) != nil
}

// trustsIterator reports whether the callee is library code that runs the body of a loop, with no other code of the main module to call.
func (c *Call) trustsIterator() bool {
	body := c.bodyInPlay()
	return body != nil && !c.Program.InMainModule(c.Callee) && !c.recursWith(body) && !flow.HasCycle(body) && len(body.AnonFuncs) == 0 &&
		!slices.ContainsFunc(c.callees(c.Effects.Of(c.Callee)).All, func(fn *ssa.Function) bool { return fn.Parent() != nil && fn != body })
}

// passIterator passes over such a call, and any number of rounds of the loop with it.
func (c *Call) passIterator() {
	c.System.Assume("the iterators of libraries end")
	summary := effects.Nothing()
	summary.Add(c.Effects.Of(c.Callee))
	summary.Add(c.Effects.Of(c.bodyInPlay()))
	c.summarise(summary)
}

// mayGetBody reports whether a function value can reach the callee: as an argument, as a capture, or where a caller has put it.
func (c *Call) mayGetBody() bool {
	putsAway := func(instr ssa.Instruction) bool {
		switch instr := instr.(type) {
		case *ssa.Store:
			_, isLocal := instr.Addr.(*ssa.Alloc)
			return !isLocal && isFunction(instr.Val.Type())
		case *ssa.MapUpdate:
			return isFunction(instr.Value.Type())
		case *ssa.Call:
			// A constructor may wrap it. An iterator returns nothing, and an adapter another function.
			results := instr.Call.Signature().Results()
			return slices.ContainsFunc(instr.Call.Args, func(arg ssa.Value) bool { return isFunction(arg.Type()) }) &&
				results.Len() > 0 && hasClass(c.Layout(results).Leaves, layout.Object) && !isFunction(results.At(0).Type())
		case *ssa.MakeInterface:
			return isFunction(instr.X.Type())
		}
		return false
	}
	return c.Callee.Parent() != nil || slices.ContainsFunc(c.Types, isFunction) ||
		slices.ContainsFunc(c.Stack, func(f *Frame) bool { return c.HasInstruction(f.Func.SSA, putsAway) })
}

// losesBody reports whether a call of unknown code, made by an iterator, may run the body of the loop unseen.
// An iterator from the input is taken to end, but not to keep out of a recursion.
func (c *Call) losesBody() bool {
	body := c.bodyInPlay()
	if body == nil {
		return false
	}
	isHandedCode := slices.ContainsFunc(c.Types, isFunction)
	if c.Target == nil || c.Decide(c.IsObject(c.Target[1], EntryObject)).IsTrue() {
		if isHandedCode {
			c.System.Assume("iterators from outside end")
		}
		return isHandedCode && c.recursWith(body)
	}
	return isHandedCode || c.recursWith(body)
}

func isFunction(t types.Type) bool { _, ok := t.Underlying().(*types.Signature); return ok }
