// Package linearize decides formulas with products and quotients of variables by
// asking only linear questions. Z3's own methods for such formulas can run for
// seconds without counting the work, and so cannot be given a budget.
//
// This is incremental linearization (Cimatti, Griggio, Irfan, Roveri and
// Sebastiani). Each product becomes a new variable. While the solver's models give
// such a variable a wrong value, a true linear fact that rules the value out is added.
// Long chains of conditional terms are likewise replaced by linear bounds at first.
package linearize

import (
	"context"
	"math/big"

	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// Limits on adding facts.
const (
	maxRounds = 12
	maxWork   = 150_000 // after which no round begins
)

// Nonlinear reports whether t has a product or quotient of variables.
func Nonlinear(t *term.Term) (found bool) {
	term.Walk(func(t *term.Term) bool {
		found = found || nonlinear(t)
		return !found
	}, t)
	return found
}

func nonlinear(t *term.Term) bool {
	return t.Op == term.OpMul || (t.Op == term.OpDiv || t.Op == term.OpMod) && !t.Args[1].IsConst()
}

// Check is [solver.Solver.Check] for a solver that knows no facts. A model may have more variables than formula.
func Check(ctx context.Context, s *solver.Solver, formula *term.Term) solver.Result {
	tb := s.Terms()
	bounds, loose := boundChoices(tb, formula)
	if loose != formula && !Nonlinear(loose) {
		r := s.Check(ctx, loose)
		if r.Status == solver.Unsat || r.Status == solver.Sat && solver.Eval(tb, r.Model)(formula).IsTrue() {
			return r
		}
	}
	if !Nonlinear(formula) {
		return s.Check(ctx, formula, bounds)
	}
	a := newAbstraction(tb)
	linear := a.rewrite(formula)
	s = s.With(append(a.facts, linear)...)
	identities := a.withDifferences()
	for round, stop := 0, s.Spent()+maxWork; round < maxRounds && s.Spent() < stop; round++ {
		r := s.Check(ctx)
		if r.Status != solver.Sat {
			return r
		}
		value := solver.Eval(tb, r.Model)
		if value(formula).IsTrue() {
			return r
		}
		var lemmas, fixed []*term.Term
		for _, id := range identities {
			if lemma := id.refute(tb, value, len(lemmas) == 0 || id.own); lemma != nil {
				lemmas = append(lemmas, lemma)
			}
		}
		// With one factor of each product fixed, the question is exact.
		for _, id := range identities {
			if id.own {
				if round%4 == 3 {
					id.x, id.y = id.y, id.x
				}
				fixed = append(fixed, tb.Eq(id.x, value(id.x)), tb.Eq(id.product, tb.Mul(value(id.x), id.y)))
			}
		}
		if round%2 == 1 {
			if r := s.Check(ctx, fixed...); r.Status == solver.Sat && solver.Eval(tb, r.Model)(formula).IsTrue() {
				return r
			}
		}
		if len(lemmas) == 0 {
			break
		}
		s = s.With(lemmas...)
	}
	return solver.Result{Err: solver.ErrGaveUp}
}

// An identity says that x * y == product. All three are linear.
type identity struct {
	x, y, product *term.Term
	own           bool // product is a variable that was made for it
}

// refute returns a consequence of the identity that is false in a model, or nil.
// It prefers those near zero, which rule out the most, and goes further only if far is set.
func (id identity) refute(tb *term.Table, value func(*term.Term) *term.Term, far bool) *term.Term {
	x, y := value(id.x), value(id.y)
	if !x.IsConst() || !y.IsConst() || tb.Mul(x, y) == value(id.product) {
		return nil
	}
	clamp := func(n *term.Term, k int64) *term.Term { return tb.Max(tb.Int(-k), tb.Min(n, tb.Int(k))) }
	var points [][2]*term.Term
	for k := range int64(3) {
		points = append(points, [2]*term.Term{clamp(x, k), clamp(y, k)}, [2]*term.Term{clamp(x, k), tb.Zero}, [2]*term.Term{tb.Zero, clamp(y, k)})
	}
	if far {
		points = append(points, [2]*term.Term{roughly(tb, x), roughly(tb, y)}, [2]*term.Term{x, y})
	}
	for _, p := range points {
		if lemma := id.tangent(tb, p[0], p[1]); value(lemma).IsFalse() {
			return lemma
		}
	}
	return nil
}

// roughly returns the power of two next above n in size, with its sign.
func roughly(tb *term.Table, n *term.Term) *term.Term {
	return tb.Big(new(big.Int).Lsh(big.NewInt(int64(n.Value.Sign())), uint(n.Value.BitLen())))
}

// tangent says that (x - c) * (y - d) has the sign that its factors give it.
func (id identity) tangent(tb *term.Table, c, d *term.Term) *term.Term {
	gap := tb.Add(id.product, tb.Neg(tb.Mul(d, id.x)), tb.Neg(tb.Mul(c, id.y)), tb.Mul(c, d))
	above, below, right, left := tb.Ge(id.x, c), tb.Le(id.x, c), tb.Ge(id.y, d), tb.Le(id.y, d)
	return tb.And(
		tb.Implies(tb.Or(tb.And(above, right), tb.And(below, left)), tb.Ge(gap, tb.Zero)),
		tb.Implies(tb.Or(tb.And(above, left), tb.And(below, right)), tb.Le(gap, tb.Zero)))
}
