package exec

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/symbolic"
)

// Of a value whose type is a parameter such as ~string | ~[]byte, only the length is modelled.

// isBytestring reports whether all the types that t stands for are strings or slices of bytes.
func isBytestring(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Interface:
		return slices.ContainsFunc(slices.Collect(t.EmbeddedTypes()), isBytestring)
	case *types.Union:
		return !slices.ContainsFunc(slices.Collect(t.Terms()), func(term *types.Term) bool { return !isBytestring(term.Type()) })
	case *types.Slice:
		return types.Identical(t.Elem().Underlying(), types.Typ[types.Byte])
	case *types.Basic:
		return t.Info()&types.IsString != 0
	}
	return false
}

func (s *State) sliceBytestring(instr *ssa.Slice) Value {
	tb, t := s.Terms, instr.X.Type()
	part := s.unmodelledValue(instr)
	if !isBytestring(t) || !s.Layout(instr.Type()).Is(layout.Opaque) {
		return part
	}
	lo, hi := tb.Zero, s.Measure("len", s.Value(instr.X), t)
	if instr.Low != nil {
		lo = s.scalar(instr.Low)
	}
	if instr.High != nil {
		hi = s.scalar(instr.High)
	}
	s.Check(tb.And(tb.Ge(lo, tb.Zero), tb.Le(lo, hi)))
	s.AssumeOfApprox(tb.Implies(tb.In(tb.Sub(hi, lo), symbolic.LengthRange), tb.Eq(s.Measure("len", part, instr.Type()), tb.Sub(hi, lo))))
	return part
}

func (s *State) convertBytestring(instr, operand ssa.Value) Value {
	converted := s.unmodelledValue(instr)
	if length := s.Measure("len", s.Value(operand), operand.Type()); length.Range.Within(symbolic.LengthRange) {
		s.AssumeOfApprox(s.Terms.Eq(s.Measure("len", converted, instr.Type()), length))
	}
	return converted
}
