package exec

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
)

// Code that is not followed may call back into the main module, which is never taken on trust: its loops must end,
// and its calls must meet their preconditions. Such runs fork off, and are not followed back out of the callback.

// A callback is a function of the main module, with what is known of the value through which it is called.
type callback struct {
	fn *ssa.Function
	// closure or receiver is set if the call is known to go through that value.
	closure, receiver Value
	// fixed holds the captured variables that only the function which declares them assigns, by their index.
	fixed map[int]Value
}

// owed gives what a function must be able to do for the goal to look inside it.
var owed = map[Goal]effects.Flags{Temporal: effects.Loops | effects.Blocks, Requires: effects.Requires}

// owes reports whether a call of fn needs proof under the goal, or something that fn does or calls.
func (s *State) owes(fn *ssa.Function) bool {
	if owed[s.Goal] == 0 || !s.Program.InMainModule(fn) {
		return false
	}
	return s.hasPrecondition(fn) || s.bodyOwes(fn)
}

// bodyOwes is [State.owes] without the precondition of fn itself.
func (s *State) bodyOwes(fn *ssa.Function) bool {
	summary := s.Effects.Of(fn)
	if spec := s.Program.SpecOf(fn); owed[s.Goal] == 0 || spec != nil && spec.Trusted != nil {
		return false
	}
	callees := s.callees(summary)
	return summary.Has(owed[s.Goal]) || callees.Effects.Has(owed[s.Goal]) || slices.ContainsFunc(callees.All, s.hasPrecondition) ||
		s.Goal == Temporal && (callees.Nested || callees.Polled != nil)
}

func (m *Machine) hasPrecondition(fn *ssa.Function) bool {
	spec := m.Program.SpecOf(fn)
	return m.Goal == Requires && spec != nil && len(spec.Pre) > 0
}

// callbacksToProve lists the callees of e that the goal must look inside.
func (c *Call) callbacksToProve(e effect) (all []callback) {
	if e.vouched {
		return nil
	}
	for _, fn := range e.callees.Direct {
		if !c.owes(fn) {
			continue
		}
		var known []callback
		if e.handed {
			known = c.handedAs(fn)
		}
		if all = append(all, known...); known == nil {
			all = append(all, callback{fn: fn})
		}
	}
	return all
}

// handedAs lists the arguments of c that fn may be, or be a method of. It returns nil if fn may also be called on a part of one.
func (c *Call) handedAs(fn *ssa.Function) (all []callback) {
	for i, arg := range c.Args {
		switch t := c.Types[i]; {
		case isFunction(t) && slices.Contains(c.KnownCode(arg, t), fn):
			all = append(all, c.handedClosure(fn, arg))
		case types.IsInterface(t) && len(arg) == len(c.Layout(anyType).Leaves) && !effects.IsEmptyInterface(t):
			if tag, known := arg[0].Int64(); known && tag < 0 && slices.Contains(c.methodsOf(c.TypeOfTag(tag), anyType), fn) {
				all = append(all, callback{fn: fn, receiver: c.Unbox(arg, c.TypeOfTag(tag))})
			} else if !known {
				return nil
			}
		case c.Effects.Reach(t).Has(effects.Dynamic) && !isFunction(t) && fn.Signature.Recv() != nil:
			return nil
		}
	}
	return all
}

func (s *State) handedClosure(fn *ssa.Function, closure Value) callback {
	back := callback{fn: fn, closure: closure, fixed: map[int]Value{}}
	for i, free := range fn.FreeVars {
		if isFixed(free) && closure[0].IsConst() {
			back.fixed[i] = s.Load(AsPointer(s.Captures(closure, fn)[i]), layout.Elem(free.Type()))
		}
	}
	return back
}

// mayEnter forks off the runs on which the callee calls back, with any arguments, and then never returns.
func (c *Call) mayEnter(back callback) {
	fn := back.fn
	if !c.running() {
		return
	}
	calls := c.GuessBool("whether " + c.Name() + " calls " + fn.Name())
	if back.closure != nil {
		calls = c.Terms.And(calls, c.Terms.Eq(back.closure[0], c.Terms.Int(c.codeOf(fn))))
	}
	inner := Call{State: c.Fork(calls), Site: c.Site, Common: c.Common, Callee: fn, Target: back.closure}
	c.Restrict(c.Terms.Not(calls))
	if !inner.running() {
		return
	}
	if !c.Program.Build(fn) {
		inner.GiveUp("%s may call %s, which has no body in Go", c.Name(), fn.Name())
		return
	}
	if inner.Target == nil {
		inner.Target = inner.GuessValue("what "+fn.Name()+" has captured", fn.Signature)
	}
	for i := range fn.FreeVars {
		if v, ok := back.fixed[i]; ok {
			inner.Store(AsPointer(inner.captures()[i]), layout.Elem(fn.FreeVars[i].Type()), v)
		}
	}
	for i, param := range fn.Params {
		if inner.Types = append(inner.Types, param.Type()); i == 0 && back.receiver != nil {
			inner.Args = append(inner.Args, back.receiver)
		} else {
			inner.Args = append(inner.Args, inner.GuessValue("what "+c.Name()+" passes back", param.Type()))
		}
	}
	if inner.checkPreconditions(); inner.bodyOwes(fn) || isWrapper(fn) {
		inner.enterForGood()
	} else {
		inner.Prune()
	}
}

// defers reports whether the body of a range-over-func loop defers a call to the end of its function.
func (m *Machine) defers(body *ssa.Function) bool {
	return m.HasInstruction(body, func(instr ssa.Instruction) bool { _, ok := instr.(*ssa.Defer); return ok }) ||
		slices.ContainsFunc(body.AnonFuncs, func(inner *ssa.Function) bool { return flow.IsYield(inner) && m.defers(inner) })
}

// isFixed reports whether only the function that declares the captured variable assigns it.
func isFixed(free *ssa.FreeVar) bool {
	variable, ok := flow.Captured(free).(*ssa.Alloc)
	if !ok {
		return false
	}
	stores, _, ok := flow.Accesses(variable)
	for _, store := range stores {
		ok = ok && store.Parent() == variable.Parent()
	}
	return ok
}
