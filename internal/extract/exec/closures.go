package exec

import (
	"go/types"
	"unique"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/memory"
)

// The code of a function value is 0 for nil, outsideCode if it came from outside, or else its number.
const (
	outsideCode = 1
	firstCode   = 2
)

func (m *Machine) functionValue(fn *ssa.Function, captured Pointer) Value {
	if fn.Parent() == nil || !flow.OnlyCalled(fn) {
		made := effects.Nothing()
		m.Effects.MakesFunction(made, fn)
		m.noteValues(made)
	}
	return Value{m.Terms.Int(m.codeOf(fn)), captured.Object, captured.Address}
}

func (m *Machine) codeOf(fn *ssa.Function) int64 { return int64(firstCode + indexOf(&m.code, fn)) }

// FunctionOfCode returns the function that a Code leaf stands for, or nil.
func (m *Machine) FunctionOfCode(code int64) *ssa.Function {
	if code < firstCode {
		return nil
	}
	return m.code[code-firstCode]
}

func (m *Machine) captureRegion(fn *ssa.Function, i int) *memory.Region {
	l := m.Layout(fn.FreeVars[i].Type())
	owner := unique.Make("closure " + m.Terms.Int(int64(indexOf(&m.code, fn))).String())
	return m.RegionFor(layout.Region{Kind: layout.Immutable, Owner: owner, Index: i, Holds: l.Key}, l, "captured "+fn.FreeVars[i].Name())
}

func (s *State) makeClosure(instr *ssa.MakeClosure) Value {
	fn := instr.Fn.(*ssa.Function)
	p, _ := s.Reserve("closure", s.Terms.One)
	closure := s.functionValue(fn, p)
	for i, binding := range instr.Bindings {
		captured := s.Value(binding)
		if _, inRegister := s.Top().Func.PlaceOf(binding); inRegister {
			// Nothing assigns the variable from here on, so the closure can have a copy.
			t := layout.Elem(binding.Type())
			copied := s.Allocate(fn.FreeVars[i].Name(), t)
			s.Store(copied, t, captured)
			captured = copied.Value()
		}
		s.Write(p.Object, s.captureRegion(fn, i), p.Address, s.Terms.True, captured)
	}
	return closure
}

// Captures returns what the function value v has captured, given that its code is fn.
func (s *State) Captures(v Value, fn *ssa.Function) []Value {
	captured := make([]Value, len(fn.FreeVars))
	for i := range captured {
		captured[i] = s.Read(v[1], s.captureRegion(fn, i), v[2])
	}
	return captured
}

// KnownCode lists the functions that whoever holds v, of type t, can call and that followed code put there.
func (s *State) KnownCode(v Value, t types.Type) (fns []*ssa.Function) {
	for i, leaf := range s.Layout(t).Leaves {
		if leaf.Class != layout.Code && leaf.Class != layout.Tag {
			continue
		}
		for _, c := range s.Cases(v[i]) {
			if leaf.Class == layout.Code && c >= firstCode {
				fns = append(fns, s.FunctionOfCode(c))
			} else if leaf.Class == layout.Tag && c < 0 {
				fns = append(fns, s.methodsOf(s.TypeOfTag(c), t)...)
			}
		}
	}
	return fns
}

// methodsOf lists the methods of held that are called through static, or the exported ones if that has none.
func (m *Machine) methodsOf(held, static types.Type) (fns []*ssa.Function) {
	iface, _ := layout.Core(static).(*types.Interface)
	for sel := range m.Program.SSA.MethodSets.MethodSet(held).Methods() {
		wanted := sel.Obj().Exported()
		if iface != nil && !iface.Empty() {
			wanted = m.Program.SSA.MethodSets.MethodSet(iface).Lookup(sel.Obj().Pkg(), sel.Obj().Name()) != nil
		}
		if !wanted {
			continue
		}
		if fn := m.Program.SSA.MethodValue(sel); fn != nil {
			fns = append(fns, fn)
		}
	}
	return fns
}
