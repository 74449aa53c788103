package term

import (
	"math/big"
	"slices"
)

// Linear is an integer term seen as Const + the sum of Coefs[i] * Atoms[i].
// The atoms are in order of ID, and none is a constant or a sum.
type Linear struct {
	Atoms []*Term
	Coefs []*big.Int
	Const *big.Int
}

var justOne = []*big.Int{one}

// Linear returns the linear form of the integer term t. It must not be modified.
func (t *Term) Linear() Linear {
	switch t.Op {
	case OpConst:
		return Linear{Const: t.Value}
	case OpSum:
		return Linear{t.Args, t.Coefs, t.Value}
	}
	return Linear{t.self[:], justOne, zero}
}

// Coef gives the coefficient of atom in l.
func (l Linear) Coef(atom *Term) *big.Int {
	if i := slices.Index(l.Atoms, atom); i >= 0 {
		return l.Coefs[i]
	}
	return zero
}

// plus returns l + k*m.
func (l Linear) plus(k *big.Int, m Linear) Linear {
	constant := plus(l.Const, times(k, m.Const))
	if len(m.Atoms) == 0 {
		return Linear{l.Atoms, l.Coefs, constant}
	}
	if len(l.Atoms) == 0 && k == one {
		return Linear{m.Atoms, m.Coefs, constant}
	}
	n := len(l.Atoms) + len(m.Atoms)
	sum := roomFor(n, constant)
	for i, j := 0, 0; i < len(l.Atoms) || j < len(m.Atoms); {
		var atom *Term
		var coef *big.Int
		switch {
		case j == len(m.Atoms) || i < len(l.Atoms) && l.Atoms[i].ID < m.Atoms[j].ID:
			atom, coef = l.Atoms[i], l.Coefs[i]
			i++
		case i == len(l.Atoms) || m.Atoms[j].ID < l.Atoms[i].ID:
			atom, coef = m.Atoms[j], times(k, m.Coefs[j])
			j++
		default:
			atom, coef = l.Atoms[i], plus(l.Coefs[i], times(k, m.Coefs[j]))
			i, j = i+1, j+1
		}
		if coef.Sign() != 0 {
			sum.Atoms, sum.Coefs = append(sum.Atoms, atom), append(sum.Coefs, coef)
		}
	}
	return sum
}

// roomFor returns a sum of no atoms, with room for n. A short one takes a single allocation.
func roomFor(n int, constant *big.Int) Linear {
	const short = 2
	if n > short {
		return Linear{make([]*Term, 0, n), make([]*big.Int, 0, n), constant}
	}
	room := new(struct {
		atoms [short]*Term
		coefs [short]*big.Int
	})
	return Linear{room.atoms[:0], room.coefs[:0], constant}
}

// Range gives the values that l can take, going by the ranges of its atoms.
func (l Linear) Range() Range {
	return l.RangeBy(func(atom *Term) Range { return atom.Range })
}

// RangeBy is [Linear.Range] for atoms with the given ranges.
func (l Linear) RangeBy(rangeOf func(atom *Term) Range) Range {
	r := Range{l.Const, l.Const}
	for i := 0; i < len(l.Atoms) && (r.Lo != nil || r.Hi != nil); i++ {
		part := rangeOf(l.Atoms[i])
		if l.Coefs[i].Sign() < 0 {
			part.Lo, part.Hi = part.Hi, part.Lo
		}
		r = Range{plusTimes(r.Lo, l.Coefs[i], part.Lo), plusTimes(r.Hi, l.Coefs[i], part.Hi)}
	}
	return r
}

// Minus returns l - m.
func (l Linear) Minus(m Linear) Linear { return l.plus(minusOne, m) }

// Plus returns l + m.
func (l Linear) Plus(m Linear) Linear { return l.plus(one, m) }

// content gives the greatest common divisor of the coefficients.
func (l Linear) content() *big.Int {
	if slices.ContainsFunc(l.Coefs, func(c *big.Int) bool { return c.CmpAbs(one) == 0 }) {
		return one
	}
	g := new(big.Int)
	for _, c := range l.Coefs {
		g.GCD(nil, nil, g, c)
	}
	return g
}

// dividedBy divides the coefficients exactly and the constant rounding down.
func (l Linear) dividedBy(k *big.Int) Linear {
	q := Linear{l.Atoms, make([]*big.Int, len(l.Coefs)), new(big.Int).Div(l.Const, k)}
	for i, c := range l.Coefs {
		q.Coefs[i] = new(big.Int).Quo(c, k)
	}
	return q
}

func (tb *Table) fromLinear(l Linear) *Term {
	switch {
	case len(l.Atoms) == 0:
		return tb.Big(l.Const)
	case len(l.Atoms) == 1 && l.Const.Sign() == 0 && l.Coefs[0].Cmp(one) == 0:
		return l.Atoms[0]
	}
	return tb.intern(OpSum, Int, l.Atoms, l.Coefs, l.Const)
}

// Add returns the sum of xs.
func (tb *Table) Add(xs ...*Term) *Term {
	sum := Linear{Const: zero}
	for _, x := range xs {
		sum = sum.plus(one, x.Linear())
	}
	return tb.fromLinear(sum)
}

// AddInt returns x + n.
func (tb *Table) AddInt(x *Term, n int64) *Term {
	return tb.fromLinear(x.Linear().Plus(Linear{Const: number(n)}))
}

// Sub returns x - y.
func (tb *Table) Sub(x, y *Term) *Term { return tb.fromLinear(x.Linear().Minus(y.Linear())) }

// Neg returns -x.
func (tb *Table) Neg(x *Term) *Term { return tb.Scale(minusOne, x) }

// Scale returns k * x.
func (tb *Table) Scale(k *big.Int, x *Term) *Term {
	return tb.fromLinear(Linear{Const: zero}.plus(k, x.Linear()))
}

// maxExpansion bounds the number of monomials made by multiplying out two sums.
const maxExpansion = 16

// Mul returns x * y, multiplied out where that stays small.
func (tb *Table) Mul(x, y *Term) *Term {
	if y.IsConst() || !x.IsConst() && y.Op == OpSum {
		x, y = y, x
	}
	l := x.Linear()
	switch {
	case x.IsConst():
		return tb.Scale(x.Value, y)
	case x.Op == OpSum && len(l.Atoms)*len(y.Linear().Atoms) <= maxExpansion:
		sum := Linear{Const: zero}.plus(l.Const, y.Linear())
		for i, a := range l.Atoms {
			sum = sum.plus(l.Coefs[i], tb.Mul(a, y).Linear())
		}
		return tb.fromLinear(sum)
	case isChoiceOfConstants(x):
		return tb.Ite(x.Args[0], tb.Mul(x.Args[1], y), tb.Mul(x.Args[2], y))
	case isChoiceOfConstants(y):
		return tb.Mul(y, x)
	case y.ID < x.ID:
		x, y = y, x
	}
	return tb.node(OpMul, Int, x, y)
}

// isChoiceOfConstants reports whether t is a chain of conditions that picks among constants.
func isChoiceOfConstants(t *Term) bool {
	for t.Op == OpIte {
		switch {
		case t.Args[1].IsConst():
			t = t.Args[2]
		case t.Args[2].IsConst():
			t = t.Args[1]
		default:
			return false
		}
		if t.IsConst() {
			return true
		}
	}
	return false
}

// Div returns the Euclidean quotient of x and y, which rounds down for positive y.
// Division by zero gives 0.
func (tb *Table) Div(x, y *Term) *Term {
	return tb.byDivisor(y, tb.Zero, func(y *Term) *Term {
		if !y.IsConst() {
			return tb.node(OpDiv, Int, x, y)
		}
		if y.Value.Sign() < 0 {
			return tb.Neg(tb.Div(x, tb.Neg(y)))
		}
		if q := quotientRange(x.Range, y.Range); q.Finite() && q.Lo.Cmp(q.Hi) == 0 {
			return tb.Big(q.Lo)
		}
		if l := x.Linear(); divides(y.Value, l.content()) {
			return tb.fromLinear(l.dividedBy(y.Value))
		}
		if x.Op == OpDiv && x.Args[1].IsConst() {
			return tb.Div(x.Args[0], tb.Mul(x.Args[1], y))
		}
		return tb.node(OpDiv, Int, x, y)
	})
}

// Mod returns the Euclidean remainder of x and y, which is never negative for y other than zero.
// The remainder by zero is x.
func (tb *Table) Mod(x, y *Term) *Term {
	return tb.byDivisor(y, x, func(y *Term) *Term {
		if !y.IsConst() {
			return tb.node(OpMod, Int, x, y)
		}
		m := new(big.Int).Abs(y.Value)
		rest := tb.withoutMultiples(x, m)
		if q := quotientRange(rest.Range, Range{m, m}); q.Finite() && q.Lo.Cmp(q.Hi) == 0 {
			return tb.Sub(rest, tb.Big(new(big.Int).Mul(q.Lo, m)))
		}
		// A factor that both share comes out: 2x % 8 is 2 * (x % 4).
		if l := rest.Linear(); l.Const.Sign() == 0 {
			if g := new(big.Int).GCD(nil, nil, l.content(), m); g.Cmp(one) > 0 {
				return tb.Scale(g, tb.Mod(tb.fromLinear(l.dividedBy(g)), tb.Big(new(big.Int).Quo(m, g))))
			}
		}
		return tb.node(OpMod, Int, rest, tb.Big(m))
	})
}

// byDivisor applies op to y. Solvers leave division by zero open, so that case is spelled out.
func (tb *Table) byDivisor(y, byZero *Term, op func(y *Term) *Term) *Term {
	switch {
	case y == tb.Zero:
		return byZero
	case isChoiceOfConstants(y):
		return tb.Ite(y.Args[0], tb.byDivisor(y.Args[1], byZero, op), tb.byDivisor(y.Args[2], byZero, op))
	}
	return tb.Ite(tb.Eq(y, tb.Zero), byZero, op(y))
}

// withoutMultiples returns a term congruent to x modulo m.
func (tb *Table) withoutMultiples(x *Term, m *big.Int) *Term {
	l := x.Linear()
	rest := Linear{Const: l.Const}
	if l.Const.CmpAbs(m) >= 0 || len(l.Atoms) == 0 {
		rest.Const = new(big.Int).Mod(l.Const, m)
	}
	for i, a := range l.Atoms {
		if a.Op == OpMod && a.Args[1].IsConst() && divides(m, a.Args[1].Value) && a.Args[1].Value.Cmp(m) != 0 {
			a = a.Args[0]
		}
		if a.Op == OpIte {
			if gap := a.Args[1].Linear().Minus(a.Args[2].Linear()); len(gap.Atoms) == 0 && divides(m, gap.Const) {
				a = tb.withoutMultiples(a.Args[1], m) // wrapping around changes no remainder
			}
		}
		if !divides(m, l.Coefs[i]) {
			rest = rest.plus(l.Coefs[i], a.Linear())
		}
	}
	return tb.fromLinear(rest)
}

func divides(d, n *big.Int) bool { return new(big.Int).Rem(n, d).Sign() == 0 }

// Min returns the smaller of x and y.
func (tb *Table) Min(x, y *Term) *Term { return tb.Ite(tb.Le(x, y), x, y) }

// Max returns the larger of x and y.
func (tb *Table) Max(x, y *Term) *Term { return tb.Ite(tb.Le(x, y), y, x) }

// Abs returns the absolute value of x.
func (tb *Table) Abs(x *Term) *Term { return tb.Ite(tb.Le(tb.Zero, x), x, tb.Neg(x)) }
