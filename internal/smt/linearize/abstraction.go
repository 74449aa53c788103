package linearize

import (
	"slices"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// Limits on multiplying out and on comparing products.
const (
	maxExpansions  = 64 // of sums and conditions, for one product
	maxDifferences = 12 // products that are compared in pairs
)

// An abstraction puts variables in the place of nonlinear terms.
type abstraction struct {
	tb      *term.Table
	rewrite func(*term.Term) *term.Term

	facts      []*term.Term // true when each new variable has the value that it stands for
	identities []identity
	factors    map[*term.Term][]*term.Term // of the variable for a product, in order of ID
	products   map[[2]*term.Term]*term.Term
	quotients  map[[2]*term.Term][2]*term.Term
	fuel       int
}

func newAbstraction(tb *term.Table) *abstraction {
	a := &abstraction{
		tb: tb, factors: map[*term.Term][]*term.Term{},
		products: map[[2]*term.Term]*term.Term{}, quotients: map[[2]*term.Term][2]*term.Term{},
	}
	a.rewrite = tb.Rewriter(func(t *term.Term) *term.Term {
		if !nonlinear(t) {
			return nil
		}
		x, y := a.rewrite(t.Args[0]), a.rewrite(t.Args[1])
		switch {
		case t.Op == term.OpMul:
			return a.product(x, y)
		case y.IsConst():
			return tb.Rebuild(t, []*term.Term{x, y})
		case t.Op == term.OpDiv:
			return a.divide(x, y)[0]
		}
		return a.divide(x, y)[1]
	})
	return a
}

// divide returns variables for the quotient and the remainder.
func (a *abstraction) divide(x, y *term.Term) [2]*term.Term {
	tb, key := a.tb, [2]*term.Term{x, y}
	if _, ok := a.quotients[key]; !ok {
		q, r := tb.Var("quotient", term.Int, term.Range{}), tb.Var("remainder", term.Int, term.Range{})
		a.facts = append(a.facts, tb.Eq(x, tb.Add(a.product(y, q), r)),
			tb.Ite(tb.Eq(y, tb.Zero), tb.Eq(q, tb.Zero), tb.And(tb.Ge(r, tb.Zero), tb.Lt(r, tb.Abs(y)))))
		// Stepping round a ring needs no more than this.
		for _, laps := range []*term.Term{tb.Zero, tb.One} {
			rest := tb.Sub(x, tb.Mul(laps, y))
			a.facts = append(a.facts, tb.Implies(tb.And(tb.Ge(rest, tb.Zero), tb.Lt(rest, y)), tb.And(tb.Eq(q, laps), tb.Eq(r, rest))))
		}
		a.quotients[key] = [2]*term.Term{q, r}
	}
	return a.quotients[key]
}

// product returns x * y in terms of monomials, so that equal polynomials come out equal.
func (a *abstraction) product(x, y *term.Term) *term.Term {
	a.fuel = maxExpansions
	p := a.expand(x, y)
	if a.factors[p] == nil {
		a.identities = append(a.identities, identity{x: x, y: y, product: p})
	}
	return p
}

func (a *abstraction) expand(x, y *term.Term) *term.Term {
	tb := a.tb
	if x.IsConst() || y.IsConst() {
		return tb.Mul(x, y)
	}
	if x.Op != term.OpSum && x.Op != term.OpIte {
		x, y = y, x
	}
	if a.fuel--; a.fuel > 0 && x.Op == term.OpIte {
		if y.Op == term.OpIte && y.Args[0] == x.Args[0] {
			return tb.Ite(x.Args[0], a.expand(x.Args[1], y.Args[1]), a.expand(x.Args[2], y.Args[2]))
		}
		return tb.Ite(x.Args[0], a.expand(x.Args[1], y), a.expand(x.Args[2], y))
	}
	if a.fuel > 0 && x.Op == term.OpSum {
		sum := tb.Scale(x.Value, y)
		for i, atom := range x.Args {
			sum = tb.Add(sum, tb.Scale(x.Coefs[i], a.expand(atom, y)))
		}
		return sum
	}
	factors := slices.Concat(a.factorsOf(x), a.factorsOf(y))
	slices.SortFunc(factors, term.ByID)
	p := factors[0]
	for i, next := range factors[1:] {
		p = a.monomial(p, next, factors[:i+2])
	}
	if p != a.products[[2]*term.Term{x, y}] && p != a.products[[2]*term.Term{y, x}] {
		a.identities = append(a.identities, identity{x: x, y: y, product: p})
	}
	return p
}

func (a *abstraction) factorsOf(t *term.Term) []*term.Term {
	if factors := a.factors[t]; factors != nil {
		return factors
	}
	return []*term.Term{t}
}

func (a *abstraction) monomial(x, y *term.Term, factors []*term.Term) *term.Term {
	key := [2]*term.Term{x, y}
	if _, ok := a.products[key]; !ok {
		p := a.tb.Var("product", term.Int, a.tb.Mul(x, y).Range)
		a.products[key], a.factors[p] = p, factors
		a.identities = append(a.identities, identity{x, y, p, true})
	}
	return a.products[key]
}

// withDifferences returns the identities, with those for the difference of
// two products that share a factor, and of two squares.
func (a *abstraction) withDifferences() []identity {
	tb, all := a.tb, a.identities
	compared := a.identities[:min(len(all), maxDifferences)]
	for i, p := range compared {
		for _, q := range compared[:i] {
			difference := tb.Sub(p.product, q.product)
			if p.x == p.y && q.x == q.y {
				all = append(all, identity{x: tb.Sub(p.x, q.x), y: tb.Add(p.x, q.x), product: difference})
			}
			for _, f := range [][4]*term.Term{{p.x, p.y, q.x, q.y}, {p.x, p.y, q.y, q.x}, {p.y, p.x, q.x, q.y}, {p.y, p.x, q.y, q.x}} {
				if f[0] == f[2] {
					all = append(all, identity{x: f[0], y: tb.Sub(f[1], f[3]), product: difference})
					break
				}
			}
		}
	}
	return all
}
