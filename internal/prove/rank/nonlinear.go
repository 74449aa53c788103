package rank

import (
	"fmt"
	"math/big"

	"github.com/fairprove/fairprove/internal/prove/graph"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// shiftedOut returns, for each variable that c shifts to the left, the number of its bits from the lowest one up.
func (r *ranker) shiftedOut(c component) []*term.Term {
	if !r.Phases {
		return nil
	}
	tb, ideal := r.Terms, graph.Idealizer(r.Terms)
	var counts graph.Set
	for _, a := range c.arcs {
		for _, v := range a.edge.Step.Assigned() {
			if v.Sort != term.Int || !v.Range.Finite() {
				continue
			}
			width := graph.Width(tb.AddInt(tb.Sub(tb.Big(v.Range.Hi), tb.Big(v.Range.Lo)), 1).Value)
			if l := ideal(a.edge.Step.Update[v]).Linear(); width == 0 || len(l.Atoms) != 1 || l.Const.Sign() != 0 || l.Atoms[0] != v || l.Coefs[0].Bit(0) != 0 {
				continue
			}
			count := tb.Zero
			for k := 1; k <= width; k++ {
				count = tb.Add(count, tb.Ite(tb.Eq(tb.Mod(v, tb.Big(term.Pow2(k))), tb.Zero), tb.Zero, tb.One))
			}
			counts.Add(count)
			r.System.Names[count] = fmt.Sprintf("(%d - bits.TrailingZeros%d(%s))", width, width, v.Name)
		}
	}
	return counts.List
}

// ratios returns, for each guard a >= b where c multiplies b, a multiple of a/b: it falls if b grows faster.
func (r *ranker) ratios(c component, s *survey) []*term.Term {
	tb := r.Terms
	var ratios graph.Set
	for _, guard := range s.guards.List {
		if !r.Phases || guard.Op != term.OpLe || !s.stateOnly(guard) || len(guard.Args[0].Linear().Atoms) != 2 {
			continue
		}
		l := guard.Args[0].Linear()
		for i, b := range l.Atoms {
			for _, a := range c.arcs {
				factor := func(v *term.Term) *big.Int { return r.After(a.edge.Step, v).Linear().Coef(v) }
				if other := l.Atoms[1-i]; l.Coefs[i].Sign() > 0 && factor(other).BitLen() > 1 && factor(b).Cmp(factor(other)) > 0 {
					ratios.Add(tb.Div(tb.Scale(new(big.Int).Mul(factor(b), new(big.Int).Abs(l.Coefs[1-i])), other), b))
				}
			}
		}
	}
	return ratios.List
}

// unrounded returns, for each guard x/k < n, the term k*n - x: it falls on rounds that leave the quotient as it is.
func (r *ranker) unrounded(s *survey) []*term.Term {
	if !r.Phases {
		return nil
	}
	tb, ideal := r.Terms, graph.Idealizer(r.Terms)
	var terms graph.Set
	for _, guard := range s.guards.List {
		if guard = ideal(guard); guard.Op != term.OpLe || !s.moves(guard) {
			continue
		}
		plain := term.Subst{}
		for _, atom := range guard.Args[0].Linear().Atoms {
			plain[atom] = unclamped(atom)
		}
		room := tb.Sub(tb.One, tb.Apply(plain, guard.Args[0]))
		for i, quotient := range room.Linear().Atoms {
			if quotient.Op == term.OpDiv && quotient.Args[1].IsConst() && !s.steady(quotient) {
				weight := room.Linear().Coefs[i]
				rest := tb.Sub(room, tb.Scale(weight, quotient))
				terms.Add(tb.Add(tb.Mul(quotient.Args[1], rest), tb.Scale(weight, quotient.Args[0])))
			}
		}
	}
	return terms.List
}

// unclamped returns x for a term that is x or else a constant, as min(x, 100) is.
func unclamped(t *term.Term) *term.Term {
	switch {
	case t.Op == term.OpIte && t.Args[1].IsConst():
		return unclamped(t.Args[2])
	case t.Op == term.OpIte && t.Args[2].IsConst():
		return unclamped(t.Args[1])
	}
	return t
}
