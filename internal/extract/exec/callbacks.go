package exec

import (
	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
)

// Unknown code is taken to return, but the loops of a function that it is handed, such as the body of a range, are the program's own.

// mayCallBack forks off the runs on which the unknown callee calls such a function, and that never comes back.
func (c *Call) mayCallBack() {
	for i, arg := range c.Args {
		if !isFunction(c.Types[i]) {
			continue
		}
		for _, code := range c.Cases(arg[0]) {
			if code < firstCode || !c.mayNotReturn(c.FunctionOfCode(code)) {
				continue
			}
			calls := c.Terms.And(c.Terms.Eq(arg[0], c.Terms.Int(code)), c.GuessBool("whether "+c.Name()+" calls what it is handed"))
			c.enterHanded(c.Fork(calls), c.FunctionOfCode(code), arg)
			c.Restrict(c.Terms.Not(calls))
		}
	}
}

func (m *Machine) mayNotReturn(fn *ssa.Function) bool {
	spec := m.Program.SpecOf(fn)
	return m.Program.InMainModule(fn) && m.Program.Build(fn) && m.Effects.Of(fn).Has(effects.Loops|effects.Dynamic) && (spec == nil || spec.Trusted == nil)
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
