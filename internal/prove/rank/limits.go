package rank

import (
	"math/big"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/graph"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// vast reports whether counting to n would take for ever. The most elements that a slice can hold is such a number.
func vast(n *big.Int) bool { return n.BitLen() > 46 }

// leansOnLimit reports whether m is the distance to a limit of the machine, as MaxInt - i is. Such a
// term falls in `for i := 0; i < len(s); i++ { s = longer(s) }`, but that loop counts as a hang.
// It is a rank all the same if the source tests that limit, or multiplies its way there.
func (r *ranker) leansOnLimit(c component, m measure) bool {
	var last *term.Term
	for _, v := range c.vertices {
		if t := m(v); t != last {
			if last = t; r.hasVast(t) && !r.written(c, t) && !r.multiplied(c, t) {
				return true
			}
		}
	}
	return false
}

// hasVast leaves wrap-around aside: a value that has wrapped is still one of the program's own.
func (r *ranker) hasVast(t *term.Term) (found bool) {
	term.Walk(func(t *term.Term) bool {
		found = found || t.Sort == term.Int && (t.Value != nil && vast(t.Value) || slices.ContainsFunc(t.Coefs, vast))
		return !found && t.Sort == term.Int && t.Op != term.OpSelect
	}, graph.Idealizer(r.Terms)(t))
	return found
}

// written reports whether t is, but for a small constant, what some guard of c compares with zero.
func (r *ranker) written(c component, t *term.Term) bool {
	tb, ideal := r.Terms, graph.Idealizer(r.Terms)
	small := func(gap *term.Term) bool { return gap.IsConst() && !vast(gap.Value) }
	return slices.ContainsFunc(r.survey(c).guards.List, func(guard *term.Term) bool {
		if guard.Op == term.OpNot {
			guard = guard.Args[0]
		}
		if guard.Op != term.OpLe && guard.Op != term.OpEq {
			return false
		}
		tested := ideal(guard.Args[0])
		return small(tb.Add(t, tested)) || small(tb.Sub(t, tested))
	})
}

// multiplied reports whether every step of c that changes a variable of t multiplies it.
func (r *ranker) multiplied(c component, t *term.Term) bool {
	ideal := graph.Idealizer(r.Terms)
	for _, a := range c.arcs {
		for _, v := range t.Vars() {
			value, assigned := a.edge.Step.Update[v]
			if !assigned {
				continue
			}
			if v.Sort != term.Int {
				return false
			}
			for _, after := range branches(r.Terms, ideal(value)) {
				product := func(atom *term.Term) bool { return atom.Op == term.OpMul && atom.Mentions(v) }
				if l := after.Linear(); after != v && l.Coef(v).BitLen() <= 1 && !slices.ContainsFunc(l.Atoms, product) {
					return false
				}
			}
		}
	}
	return true
}
