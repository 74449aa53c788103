package exec

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// keeps returns the condition that a call of fn from the state before to s, with the given arguments and results, keeps p.
func (s *State) keeps(p ts.Promise, before *State, fn *ssa.Function, args []Value, results Value) *term.Term {
	m := s.Machine
	measure := func(v Value) *term.Term { return v[min(len(v)-1, 2)] }
	var result, bound *term.Term
	if p.Field != 0 {
		field, t := AsPointer(args[p.Argument]), layout.Elem(effects.ParamTypes(fn.Signature)[p.Argument])
		if p.Field != ts.Pointee {
			field, t = s.Field(field, t, p.Field-1), m.Layout(t).Parts[p.Field-1].Type
		}
		result, bound = measure(s.Load(field, t)), measure(before.Load(field, t))
	} else {
		from, to := m.Layout(fn.Signature.Results()).Field(p.Result)
		if result, bound = measure(results[from:to]), m.Terms.Zero; p.Argument >= 0 {
			bound = measure(args[p.Argument])
		}
	}
	kept := m.Terms.Ge(result, m.Terms.AddInt(bound, p.Offset))
	if p.AtMost {
		kept = m.Terms.Le(result, m.Terms.AddInt(bound, p.Offset))
	}
	if p.IfPositive {
		kept = m.Terms.Or(kept, m.Terms.Le(bound, m.Terms.Zero))
	}
	if p.IfFlag > 0 {
		from, to := m.Layout(fn.Signature.Results()).Field(p.IfFlag - 1)
		kept = m.Terms.Implies(m.isRaised(results[from:to], fn.Signature.Results().At(p.IfFlag-1).Type()), kept)
	}
	for i, t := range effects.ParamTypes(fn.Signature) {
		if p.IfNatural && m.Layout(t).Is(layout.Integer) {
			kept = m.Terms.Or(kept, m.Terms.Lt(args[i][0], m.Terms.Zero))
		}
	}
	return kept
}

// isRaised returns the condition that v, of type t, is a nil error, or else is not zero or empty.
func (m *Machine) isRaised(v Value, t types.Type) *term.Term {
	if isError(t) {
		return m.Terms.Eq(v[0], m.Terms.Zero)
	}
	return m.isSet(v[min(len(v)-1, 2)])
}
