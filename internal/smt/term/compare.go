package term

import "math/big"

// Le returns x <= y.
func (tb *Table) Le(x, y *Term) *Term {
	if x.IsConst() && y.IsConst() {
		return tb.Bool(x.Value.Cmp(y.Value) <= 0)
	}
	return tb.atMostZero(x.Linear().Minus(y.Linear()))
}

// Lt returns x < y.
func (tb *Table) Lt(x, y *Term) *Term { return tb.Not(tb.Le(y, x)) }

// Ge returns x >= y.
func (tb *Table) Ge(x, y *Term) *Term { return tb.Le(y, x) }

// Gt returns x > y.
func (tb *Table) Gt(x, y *Term) *Term { return tb.Lt(y, x) }

// Ne returns x != y.
func (tb *Table) Ne(x, y *Term) *Term { return tb.Not(tb.Eq(x, y)) }

// In returns the condition that x lies in r.
func (tb *Table) In(x *Term, r Range) *Term {
	in := tb.True
	if r.Lo != nil {
		in = tb.Le(tb.Big(r.Lo), x)
	}
	if r.Hi != nil {
		in = tb.And(in, tb.Le(x, tb.Big(r.Hi)))
	}
	return in
}

// Eq returns x == y, for two terms of any one sort.
func (tb *Table) Eq(x, y *Term) *Term {
	switch {
	case x == y:
		return tb.True
	case x.Sort == Bool:
		return tb.Ite(x, y, tb.Not(y))
	case x.Sort == Int:
		return tb.isZero(x.Linear().Minus(y.Linear()))
	case y.ID < x.ID:
		x, y = y, x
	}
	return tb.node(OpSame, Bool, x, y)
}

func (tb *Table) atMostZero(l Linear) *Term {
	if known := tb.compared(OpLe, l); known != nil {
		return known
	}
	switch r := l.Range(); {
	case r.NonPositive():
		return tb.True
	case r.Positive():
		return tb.False
	}
	if g := l.content(); g != one {
		// Over the integers the constant rounds up.
		l.Const = new(big.Int).Add(l.Const, new(big.Int).Sub(g, one))
		l = l.dividedBy(g)
	}
	if split := tb.splitChoice(l, tb.atMostZero); split != nil {
		return split
	}
	return tb.node(OpLe, Bool, tb.fromLinear(l))
}

// compared returns the comparison of l with zero if it is constant or has been made before, which saves working out its range.
func (tb *Table) compared(op Op, l Linear) *Term {
	if len(l.Atoms) == 0 {
		return tb.Bool(l.Const.Sign() == 0 || op == OpLe && l.Const.Sign() < 0)
	}
	sum := l.Atoms[0]
	if len(l.Atoms) > 1 || l.Const.Sign() != 0 || l.Coefs[0] != one {
		sum = tb.existing(&Term{Op: OpSum, Sort: Int, Args: l.Atoms, Coefs: l.Coefs, Value: l.Const})
	}
	if sum == nil {
		return nil
	}
	return tb.existing(&Term{Op: op, Sort: Bool, Args: sum.self[:]})
}

func (tb *Table) isZero(l Linear) *Term {
	if known := tb.compared(OpEq, l); known != nil {
		return known
	}
	r := l.Range()
	if !r.Contains(zero) {
		return tb.False
	}
	if g := l.content(); g != one {
		if !divides(g, l.Const) {
			return tb.False
		}
		l = l.dividedBy(g)
		r = l.Range()
	}
	if split := tb.splitChoice(l, tb.isZero); split != nil {
		return split
	}
	// At the end of its range, an equation is an inequality, whose negation is convex too.
	switch {
	case r.NonNegative():
		return tb.atMostZero(l)
	case r.NonPositive():
		return tb.atMostZero(Linear{Const: zero}.Minus(l))
	}
	if l.Coefs[0].Sign() < 0 {
		l = Linear{Const: zero}.Minus(l)
	}
	return tb.node(OpEq, Bool, tb.fromLinear(l))
}

// splitChoice moves a comparison into a condition of which one arm decides it, or returns nil.
func (tb *Table) splitChoice(l Linear, compare func(Linear) *Term) *Term {
	if len(l.Atoms) != 1 || l.Atoms[0].Op != OpIte {
		return nil
	}
	choice := l.Atoms[0]
	if !choice.Args[1].IsConst() && !choice.Args[2].IsConst() {
		return nil
	}
	arm := func(t *Term) *Term { return compare(Linear{Const: l.Const}.plus(l.Coefs[0], t.Linear())) }
	return tb.Ite(choice.Args[0], arm(choice.Args[1]), arm(choice.Args[2]))
}
