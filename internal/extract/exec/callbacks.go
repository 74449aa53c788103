package exec

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
)

// Unknown code is taken to return, but a function that it is handed, such as the body of a range, is the program's own:
// its loops must end, and its calls must meet their preconditions.

// mayCallBack forks off the runs on which the unknown callee calls such a function. They are not followed back out of it.
func (c *Call) mayCallBack() {
	for i, arg := range c.Args {
		if !isFunction(c.Types[i]) {
			continue
		}
		for _, code := range c.Cases(arg[0]) {
			if code < firstCode || !c.owesProof(c.FunctionOfCode(code)) {
				continue
			}
			calls := c.Terms.And(c.Terms.Eq(arg[0], c.Terms.Int(code)), c.GuessBool("whether "+c.Name()+" calls what it is handed"))
			c.enterHanded(c.Fork(calls), c.FunctionOfCode(code), arg)
			c.Restrict(c.Terms.Not(calls))
		}
	}
}

// mayFailInCallBack forks off the runs on which a function that the unknown callee is handed panics or exits.
// The body of a range needs none: the loop goes by a variable that the callee may write.
func (c *Call) mayFailInCallBack() {
	failures := &effects.Summary{}
	for i, arg := range c.Args {
		for _, fn := range c.KnownCode(arg, c.Types[i]) {
			if c.Goal != Loops && isFunction(c.Types[i]) && !flow.IsYield(fn) {
				failures.Flags |= c.Effects.Of(fn).Flags & (effects.Panics | effects.Exits)
			}
		}
	}
	c.mayFail(failures)
}

// defers reports whether the body of a range-over-func loop defers a call to the end of its function.
func (m *Machine) defers(body *ssa.Function) bool {
	return m.HasInstruction(body, func(instr ssa.Instruction) bool { _, ok := instr.(*ssa.Defer); return ok }) ||
		slices.ContainsFunc(body.AnonFuncs, func(inner *ssa.Function) bool { return flow.IsYield(inner) && m.defers(inner) })
}

// owed gives what a function must be able to do for the goal to look inside it.
var owed = map[Goal]effects.Flags{Temporal: effects.Loops, Requires: effects.Requires}

// owes reports whether a call of fn needs proof under the goal, or something that fn does.
func (m *Machine) owes(fn *ssa.Function) bool {
	spec := m.Program.SpecOf(fn)
	return m.Effects.Of(fn).Has(owed[m.Goal]) || m.Goal == Requires && spec != nil && len(spec.Pre) > 0
}

func (m *Machine) owesProof(fn *ssa.Function) bool {
	spec := m.Program.SpecOf(fn)
	return owed[m.Goal] != 0 && m.Program.InMainModule(fn) && m.Program.Build(fn) &&
		(m.owes(fn) || m.Effects.Of(fn).Has(effects.Dynamic)) && (spec == nil || spec.Trusted == nil)
}

// enterHanded has s enter fn, whose value is target, after whatever the callee and earlier calls of fn may have written.
func (c *Call) enterHanded(s *State, fn *ssa.Function, target Value) {
	back := Call{State: s, Site: c.Site, Common: c.Common, Callee: fn, Target: target}
	captures, fixed := back.captures(), map[int]Value{}
	for i, free := range fn.FreeVars {
		if isFixed(free) {
			fixed[i] = s.Load(AsPointer(captures[i]), layout.Elem(free.Type()))
		}
	}
	for i, arg := range c.Args {
		s.WriteThrough(arg, c.Types[i], s.Terms.True, Approximate(c.Name()))
	}
	for i, free := range fn.FreeVars {
		if v, ok := fixed[i]; ok {
			s.Store(AsPointer(captures[i]), layout.Elem(free.Type()), v)
		}
	}
	for _, param := range fn.Params {
		back.Args = append(back.Args, s.GuessValue("what "+c.Name()+" passes back", param.Type()))
	}
	back.checkPreconditions()
	back.enterForGood()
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
