package product

import (
	"slices"

	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/ts"
)

// Constrain turns the parts of assumptions that have the shape of fairness, such as
// G F p, F G p and G F p -> G F q, into constraints of the system, and returns the other parts.
// This costs no locations, however many there are.
//
// The result takes for granted that these parts can still be met when a run crashes
// or fails. So it serves for any proof, but for a counterexample only if that is endless.
func Constrain(s *ts.System, assumptions []*ltl.Formula) (*ts.System, []*ltl.Formula, error) {
	var rest []*ltl.Formula
	for _, f := range conjuncts(assumptions...) {
		request, grant := asFairness(f)
		if request == nil {
			rest = append(rest, f)
			continue
		}
		for _, atom := range f.Atoms() {
			if _, err := atomIndex(s, atom.String()); err != nil {
				return nil, nil, err
			}
		}
		s = constrained(s, request, grant, f.String())
	}
	return s, rest, nil
}

func conjuncts(fs ...*ltl.Formula) (all []*ltl.Formula) {
	for _, f := range fs {
		if f.Op == ltl.OpAnd {
			all = append(all, conjuncts(f.L, f.R)...)
		} else {
			all = append(all, f)
		}
	}
	return all
}

// asFairness returns conditions on one letter such that f means G F request -> G F grant, or nil.
func asFairness(f *ltl.Formula) (request, grant *ltl.Formula) {
	under := func(f *ltl.Formula, outer, inner ltl.Op) bool {
		return f.Op == outer && f.L.Op == inner && f.L.L.Propositional()
	}
	switch {
	case under(f, ltl.OpAlways, ltl.OpEventually):
		return ltl.True(), f.L.L
	case under(f, ltl.OpEventually, ltl.OpAlways):
		return ltl.Not(f.L.L), ltl.False()
	case f.Op == ltl.OpImplies && under(f.R, ltl.OpAlways, ltl.OpEventually):
		if under(f.L, ltl.OpAlways, ltl.OpEventually) {
			return f.L.L.L, f.R.L.L
		}
		if under(f.L, ltl.OpEventually, ltl.OpAlways) {
			return ltl.True(), ltl.Or(ltl.Not(f.L.L.L), f.R.L.L)
		}
	}
	return nil, nil
}

func constrained(s *ts.System, request, grant *ltl.Formula, text string) *ts.System {
	tb, made, index := s.Terms, emptyCopy(s), len(s.Fairness)
	made.Fairness = append(slices.Clip(s.Fairness), ts.Fairness{Text: text})
	for _, l := range s.Locations {
		copyLocation(made, l)
	}
	made.Start = made.Locations[s.Start.ID]
	for _, l := range s.Locations {
		for _, t := range l.Out {
			part := func(when *term.Term) *ts.Transition {
				return copyTransition(tb, t, made.Locations[l.ID], func() *ts.Location { return made.Locations[t.To.ID] }, when)
			}
			requested, granted := holds(s, request, t), holds(s, grant, t)
			if p := part(granted); p != nil {
				p.Grants = append(slices.Clip(t.Grants), index)
			}
			if p := part(tb.And(requested, tb.Not(granted))); p != nil {
				p.Requests = append(slices.Clip(t.Requests), index)
			}
			part(tb.And(tb.Not(requested), tb.Not(granted)))
		}
	}
	return made
}

// holds returns the condition that the letter of t satisfies the propositional formula f.
func holds(sys *ts.System, f *ltl.Formula, t *ts.Transition) *term.Term {
	tb := sys.Terms
	switch f.Op {
	case ltl.OpAtom:
		return t.Letter[slices.Index(sys.Atoms, f.Atom.String())]
	case ltl.OpNot:
		return tb.Not(holds(sys, f.L, t))
	case ltl.OpAnd:
		return tb.And(holds(sys, f.L, t), holds(sys, f.R, t))
	case ltl.OpOr:
		return tb.Or(holds(sys, f.L, t), holds(sys, f.R, t))
	case ltl.OpImplies:
		return tb.Implies(holds(sys, f.L, t), holds(sys, f.R, t))
	case ltl.OpIff:
		return tb.Eq(holds(sys, f.L, t), holds(sys, f.R, t))
	}
	return tb.Bool(f.Op == ltl.OpTrue)
}
