package exec

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A loop may read its limit anew on each round, from memory that its calls can write or from a call, as in
// i < len(q.items) or i < v.Len(). The directive `finite` says that the limit does not run away.

var finiteLimits = term.Between(0, 1<<62)

// noteLimit applies or offers the directive, if test compares a number with such a limit.
func (s *State) noteLimit(test *ssa.BinOp) {
	if len(s.Finite) == 0 && (s.Goal == Ensures || s.Goal == Requires) || !s.Layout(test.X.Type()).Is(layout.Integer) {
		return
	}
	counter, limit := test.X, test.Y
	switch body := s.Top().Func; {
	case test.Op != token.LSS && test.Op != token.LEQ && test.Op != token.GTR && test.Op != token.GEQ:
		return
	case !body.InLoop(test.Block()):
		return
	case (test.Op == token.GTR || test.Op == token.GEQ) == staysIfTrue(body, test):
		counter, limit = limit, counter
	}
	source := limitSource(limit, s.Top().Func)
	if source == nil || source.Block() != test.Block() {
		return
	}
	tb, spelling := s.Terms, s.sourceSpelling(source)
	if i := s.finiteIndex(spelling); i >= 0 {
		s.System.Assume(s.Finite[i] + " stays below some fixed number (finite)")
		most := s.Unknowable("the bound on "+s.Finite[i], Shape{Sort: term.Int, Range: finiteLimits})
		s.PruneUnless(tb.Le(s.scalar(unconverted(limit)), most))
		s.Suggest(tb.Sub(most, s.scalar(counter)))
	} else {
		s.advise(func(a Adviser, v View) { a.Limit(v, test, counter, limit, source) })
	}
}

// staysIfTrue reports whether the branch on test leaves no loop if it holds.
func staysIfTrue(body *flow.Func, test *ssa.BinOp) bool {
	loop := body.LoopLeftBy(test.Block())
	return loop == nil || loop.Contains(test.Block().Succs[0])
}

// limitSource returns the call, or the load from memory, that gives the number v or the slice whose length it is. It is nil for other values.
func limitSource(v ssa.Value, body *flow.Func) ssa.Instruction {
	switch v := unconverted(v).(type) {
	case *ssa.Call:
		builtin, isBuiltin := v.Call.Value.(*ssa.Builtin)
		if !isBuiltin {
			return v
		} else if builtin.Name() == "len" {
			return limitSource(v.Call.Args[0], body)
		}
	case *ssa.UnOp:
		if _, inRegister := body.PlaceOf(v.X); v.Op == token.MUL && !inRegister {
			return v
		}
	}
	return nil
}

// unconverted returns the integer that v is converted from, or v. A conversion may make a small number large.
func unconverted(v ssa.Value) ssa.Value {
	if conversion, ok := v.(*ssa.Convert); ok {
		if from, ok := conversion.X.Type().Underlying().(*types.Basic); ok && from.Info()&types.IsInteger != 0 {
			return unconverted(conversion.X)
		}
	}
	return v
}

func (m *Machine) sourceSpelling(source ssa.Instruction) string {
	load, ok := source.(*ssa.UnOp)
	if !ok {
		return m.Spelling(source)
	}
	return m.addressSpelling(load.X)
}

// addressSpelling gives the variable or the field at an address, or the pointer that holds the address, as it is written.
func (m *Machine) addressSpelling(address ssa.Value) string {
	switch address := address.(type) {
	case *ssa.FieldAddr:
		return m.PlaceSpelling(address.Pos())
	case *ssa.Global, *ssa.FreeVar:
		return address.Name()
	case *ssa.Alloc:
		return address.Comment
	case *ssa.UnOp:
		return m.addressSpelling(address.X)
	}
	return ""
}
