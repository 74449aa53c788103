package exec

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// variablesOf lists the variables that e names.
func variablesOf(e *program.Expr) (all []*types.Var) {
	if e == nil || e.Info == nil {
		return nil
	}
	ast.Inspect(e.Syntax, func(n ast.Node) bool {
		if name, ok := n.(*ast.Ident); ok {
			if v, ok := e.Info.Uses[name].(*types.Var); ok && !v.IsField() {
				all = append(all, v)
			}
		}
		return true
	})
	return all
}

// annotationsOf lists the expressions that are read in frames of f.
func (m *Machine) annotationsOf(f *flow.Func) (all []*program.Expr) {
	for _, loop := range f.Loops {
		if loop.Source != nil {
			for _, hint := range loop.Source.Hints {
				all = append(append(all, hint.Invariant), hint.Rank...)
			}
		}
	}
	if f.SSA == m.Root && m.Goal == Ensures && m.Directives != nil {
		all = append(all, m.Directives.Post...)
	}
	if f.SSA == m.Root {
		all = append(all, m.Watched...)
	}
	return all
}

// A Scope gives the variables of an annotation their values.
type Scope struct {
	// Pending stands for `pending`, in a hint.
	Pending *term.Term

	lookup, old func(s *State, v *types.Var) Value
	address     func(v *types.Var) (Pointer, bool)
	results     Value
	before      *State
}

// CallScope holds the parameters of fn, with the values args.
func CallScope(fn *ssa.Function, args []Value) Scope {
	sig := fn.Signature
	params := slices.Collect(sig.Params().Variables())
	if sig.Recv() != nil {
		params = slices.Insert(params, 0, sig.Recv())
	}
	return Scope{lookup: func(s *State, v *types.Var) Value {
		if i := slices.IndexFunc(params, func(p *types.Var) bool { return p.Pos() == v.Pos() }); i >= 0 {
			return args[i]
		}
		return s.Zero(v.Type())
	}}
}

// FrameScope holds the variables of f. Those that are not declared yet are zero.
func (s *State) FrameScope(f *Frame) Scope {
	holders := func(v *types.Var) []ssa.Value {
		return slices.DeleteFunc(slices.Clone(f.Func.Declared(v.Pos())), func(h ssa.Value) bool { return f.Slots[f.Func.Slot(h)] == nil })
	}
	isAddress := func(h ssa.Value) bool {
		_, isRegister := f.Func.PlaceOf(h)
		_, isParam := h.(*ssa.Parameter)
		return !isRegister && !isParam
	}
	return Scope{
		lookup: func(s *State, v *types.Var) Value {
			if f.Func.Declared(v.Pos()) == nil {
				return nil
			}
			value := s.Zero(v.Type())
			for _, h := range slices.Backward(holders(v)) {
				held := f.Slots[f.Func.Slot(h)]
				if !isAddress(h) {
					value = held
				} else if stored := s.Load(AsPointer(held), layout.Elem(h.Type())); len(stored) == len(value) {
					value = s.Choose(s.Terms.Eq(held[1], s.Terms.Zero), value, stored)
				}
			}
			return value
		},
		address: func(v *types.Var) (Pointer, bool) {
			if hs := holders(v); len(hs) > 0 && isAddress(hs[0]) && f.Slots[f.Func.Slot(hs[0])][1].Range.Positive() {
				return AsPointer(f.Slots[f.Func.Slot(hs[0])]), true
			}
			return Pointer{}, false
		},
	}
}

// withResults adds the results of fn to sc.
func (sc Scope) withResults(m *Machine, fn *ssa.Function, results Value) Scope {
	inner, tuple := sc, fn.Signature.Results()
	index := func(v *types.Var) int {
		return slices.IndexFunc(slices.Collect(tuple.Variables()), func(r *types.Var) bool { return r.Pos() == v.Pos() })
	}
	sc.results, sc.address = results, nil
	sc.lookup = func(s *State, v *types.Var) Value {
		if i := index(v); i >= 0 {
			from, to := m.Layout(tuple).Field(i)
			return results[from:to]
		}
		return inner.lookup(s, v)
	}
	return sc
}

// LoopScope holds the variables of the innermost frame, which is at the head of a loop or at its entry.
// The key of a range loop has the value that it takes in the round to come.
func (s *State) LoopScope() Scope {
	f := s.Stack[len(s.Stack)-1]
	scope := s.FrameScope(f)
	loop := f.Func.LoopAt(f.Block)
	if loop == nil || loop.Source == nil {
		return scope
	}
	ranging, ok := loop.Source.Stmt.(*ast.RangeStmt)
	if !ok || ranging.Key == nil || ranging.Tok != token.DEFINE {
		return scope
	}
	others := scope.lookup
	scope.lookup = func(s *State, v *types.Var) Value {
		if v.Pos() < ranging.Key.Pos() || v.Pos() >= ranging.X.Pos() {
			return others(s, v)
		}
		if v.Pos() == ranging.Key.Pos() {
			return s.comingKey(f)
		}
		return nil
	}
	return scope
}

func (m *Machine) comingKey(f *Frame) Value {
	for _, instr := range f.Block.Instrs {
		if next, ok := instr.(*ssa.Next); ok && next.IsString {
			return f.Slots[f.Func.Slot(next.Iter)][3:]
		}
		if load, ok := instr.(*ssa.UnOp); ok && IsRangeCounter(load.X) {
			counter := f.Slots[f.Func.Slot(load.X)]
			if load.X.(*ssa.Alloc).Comment == "rangeindex" {
				return Value{m.Terms.AddInt(counter[0], 1)}
			}
			return counter
		}
	}
	return nil
}
