package linearize

import (
	"slices"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// Limits on bounding choices.
const (
	minChoices = 12 // fewer are quickly tried one by one
	maxClimb   = 64
	maxOffset  = 1 << 30
)

// An offset says that a term lies within a range of some earlier term, its base.
type offset struct {
	base *term.Term
	by   term.Range
}

// boundChoices returns true bounds that place conditional terms of formula near what
// their arms share: ite(c, x+1, x) is between x and x+1. A solver finds these only by
// cases, of which a row of n if statements has 2^n. In loose, which is satisfiable
// if formula is, nothing but these bounds is known of those terms.
func boundChoices(tb *term.Table, formula *term.Term) (bounds, loose *term.Term) {
	var choices, facts []*term.Term
	term.Walk(func(t *term.Term) bool {
		if t.Op == term.OpIte && t.Sort == term.Int {
			choices = append(choices, t)
		}
		return true
	}, formula)
	if len(choices) < minChoices {
		return tb.True, formula
	}
	slices.SortFunc(choices, term.ByID) // arms come before their choices
	offsets, unknowns := map[*term.Term]offset{}, term.Subst{}
	for _, t := range choices {
		x, y := offset{t.Args[1], term.Between(0, 0)}, offset{t.Args[2], term.Between(0, 0)}
		for range maxClimb {
			if x.base.ID < y.base.ID {
				x, y = y, x
			}
			next, ok := offsets[x.base]
			if x.base.Op == term.OpSum {
				next, ok = sumOffset(tb, x.base)
			}
			if x.base == y.base || !ok {
				break
			}
			x = offset{next.base, x.by.Plus(next.by)}
		}
		// Wrap-around has the same form, but its bounds say too little.
		if by := x.by.Join(y.by); x.base == y.base && by.Within(term.Between(-maxOffset, maxOffset)) {
			offsets[t], unknowns[t] = offset{x.base, by}, tb.Var("choice", term.Int, t.Range)
			facts = append(facts, tb.In(tb.Sub(t, x.base), by))
		}
	}
	if len(facts) < minChoices {
		return tb.True, formula
	}
	// A choice that only others mention is stepped over, and costs nothing.
	loosen := tb.Applier(unknowns)
	loose = loosen(formula)
	for _, t := range slices.Backward(choices) {
		if unknowns[t] == nil || !loose.Mentions(unknowns[t]) {
			continue
		}
		o := offsets[t]
		for unknowns[o.base] != nil && !loose.Mentions(unknowns[o.base]) {
			o = offset{offsets[o.base].base, o.by.Plus(offsets[o.base].by)}
		}
		loose = tb.And(loose, tb.In(tb.Sub(unknowns[t], loosen(o.base)), o.by))
	}
	return tb.And(facts...), loose
}

// sumOffset takes the last atom that a sum has just once as its base.
func sumOffset(tb *term.Table, sum *term.Term) (offset, bool) {
	for i, atom := range slices.Backward(sum.Args) {
		if sum.Coefs[i].IsInt64() && sum.Coefs[i].Int64() == 1 && (atom.Op == term.OpIte || i == 0) {
			return offset{atom, tb.Sub(sum, atom).Range}, true
		}
	}
	return offset{}, false
}
