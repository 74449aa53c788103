package guess

import (
	"math/big"
	"slices"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// equations adds the linear equations among terms that hold of all samples, by Gaussian elimination.
func (g *guesser) equations(terms []*term.Term) {
	tb := g.tb
	if len(g.samples) < len(terms)+3 {
		return
	}
	// A row is a term with its value in each sample. Each is zero at the pivots of those before it.
	type row struct {
		term   *term.Term
		values []*big.Int
		pivot  int
	}
	var rows []row
	for _, t := range append([]*term.Term{tb.One}, terms...) {
		r := row{term: t, values: g.values(t)}
		for _, by := range rows {
			a, b := by.values[by.pivot], r.values[by.pivot]
			r.term = tb.Sub(tb.Scale(a, r.term), tb.Scale(b, by.term))
			for i, v := range r.values {
				scaled := new(big.Int).Mul(a, v)
				r.values[i] = scaled.Sub(scaled, new(big.Int).Mul(b, by.values[i]))
			}
		}
		if r.pivot = slices.IndexFunc(r.values, func(v *big.Int) bool { return v.Sign() != 0 }); r.pivot >= 0 {
			rows = append(rows, r)
		} else {
			g.add(tb.Le(r.term, tb.Zero))
			g.add(tb.Ge(r.term, tb.Zero))
		}
	}
}
