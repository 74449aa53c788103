package term

import "math/big"

// A Range is an interval of integers. A nil end is infinite, so the zero Range holds all integers.
type Range struct{ Lo, Hi *big.Int }

// Between returns the range from lo to hi, both included.
func Between(lo, hi int64) Range { return Range{number(lo), number(hi)} }

// AtLeast returns the range of all integers from lo up.
func AtLeast(lo int64) Range { return Range{Lo: number(lo)} }

// Contains reports whether n lies in r.
func (r Range) Contains(n *big.Int) bool { return Range{n, n}.Within(r) }

// Equal reports whether r and s have the same ends.
func (r Range) Equal(s Range) bool { return r == s || r.Within(s) && s.Within(r) }

// Within reports whether all of r lies in outer.
func (r Range) Within(outer Range) bool {
	return (outer.Lo == nil || r.Lo != nil && r.Lo.Cmp(outer.Lo) >= 0) &&
		(outer.Hi == nil || r.Hi != nil && r.Hi.Cmp(outer.Hi) <= 0)
}

// NonNegative reports whether r has no negative member.
func (r Range) NonNegative() bool { return r.Lo != nil && r.Lo.Sign() >= 0 }

// Positive reports whether all members of r are above zero.
func (r Range) Positive() bool { return r.Lo != nil && r.Lo.Sign() > 0 }

// NonPositive reports whether r has no positive member.
func (r Range) NonPositive() bool { return r.Hi != nil && r.Hi.Sign() <= 0 }

// Negative reports whether all members of r are below zero.
func (r Range) Negative() bool { return r.Hi != nil && r.Hi.Sign() < 0 }

// Finite reports whether r has both ends.
func (r Range) Finite() bool { return r.Lo != nil && r.Hi != nil }

// Join returns the least range that holds r and s.
func (r Range) Join(s Range) Range {
	if r.Lo != nil && (s.Lo == nil || s.Lo.Cmp(r.Lo) < 0) {
		r.Lo = s.Lo
	}
	if r.Hi != nil && (s.Hi == nil || s.Hi.Cmp(r.Hi) > 0) {
		r.Hi = s.Hi
	}
	return r
}

// Meet returns the members common to r and s. If there are none, its ends are out of order.
func (r Range) Meet(s Range) Range {
	if s.Lo != nil && (r.Lo == nil || s.Lo.Cmp(r.Lo) > 0) {
		r.Lo = s.Lo
	}
	if s.Hi != nil && (r.Hi == nil || s.Hi.Cmp(r.Hi) < 0) {
		r.Hi = s.Hi
	}
	return r
}

// Plus returns the range of the sums of a member of r and a member of s.
func (r Range) Plus(s Range) Range {
	add := func(a, b *big.Int) *big.Int {
		if a == nil || b == nil {
			return nil
		}
		return plus(a, b)
	}
	return Range{add(r.Lo, s.Lo), add(r.Hi, s.Hi)}
}

// Times returns the range of the members of r multiplied by k, which is not zero.
func (r Range) Times(k *big.Int) Range {
	mul := func(a *big.Int) *big.Int {
		if a == nil {
			return nil
		}
		return times(a, k)
	}
	if k.Sign() < 0 {
		return Range{mul(r.Hi), mul(r.Lo)}
	}
	return Range{mul(r.Lo), mul(r.Hi)}
}

func (t *Term) derivedRange() Range {
	if t.Sort != Int && t.Sort != IntArray {
		return Range{}
	}
	switch t.Op {
	case OpConst:
		return Range{t.Value, t.Value}
	case OpSum:
		return t.Linear().Range().shortened()
	case OpIte:
		return t.Args[1].Range.Join(t.Args[2].Range)
	case OpStore:
		return t.Args[0].Range.Join(t.Args[2].Range)
	case OpSplice:
		return t.Args[0].Range.Join(t.Args[1].Range)
	case OpSelect, OpFill:
		return t.Args[0].Range
	case OpMul:
		return productRange(t.Args[0], t.Args[1]).shortened()
	case OpDiv:
		return quotientRange(t.Args[0].Range, t.Args[1].Range)
	case OpMod:
		return remainderRange(t.Args[0].Range, t.Args[1].Range)
	}
	return Range{}
}

// longestEnd is the most bits in an end of a derived range. Repeated sums and products would lengthen them without bound.
const longestEnd = 512

var farthestEnd = Pow2(longestEnd)

// shortened returns a range that holds r, and has no very long end.
func (r Range) shortened() Range {
	if r.Lo != nil && r.Lo.BitLen() > longestEnd {
		if r.Lo.Sign() < 0 {
			r.Lo = nil
		} else {
			r.Lo = farthestEnd
		}
	}
	if r.Hi != nil && r.Hi.BitLen() > longestEnd {
		if r.Hi.Sign() > 0 {
			r.Hi = nil
		} else {
			r.Hi = Negated(farthestEnd)
		}
	}
	return r
}

func productRange(x, y *Term) (r Range) {
	a, b := x.Range, y.Range
	if a.Finite() && b.Finite() {
		corner := func(p, q *big.Int) Range { n := new(big.Int).Mul(p, q); return Range{n, n} }
		r = corner(a.Lo, b.Lo).Join(corner(a.Lo, b.Hi)).Join(corner(a.Hi, b.Lo)).Join(corner(a.Hi, b.Hi))
	}
	if x == y || a.NonNegative() && b.NonNegative() {
		r = r.Meet(Range{Lo: zero})
	}
	return r
}

// Division by zero has no fixed value, so only divisors of one sign give a range.
func quotientRange(x, y Range) Range {
	if !y.Positive() {
		return Range{}
	}
	if y.Hi == nil || y.Lo.Cmp(y.Hi) != 0 {
		return x.Join(Range{zero, zero})
	}
	div := func(a *big.Int) *big.Int {
		if a == nil {
			return nil
		}
		return new(big.Int).Div(a, y.Lo)
	}
	return Range{div(x.Lo), div(x.Hi)}
}

func remainderRange(x, y Range) Range {
	if !y.Positive() {
		return Range{}
	}
	r := Range{Lo: zero}
	if y.Hi != nil {
		r.Hi = new(big.Int).Sub(y.Hi, one)
	}
	if x.NonNegative() {
		r = r.Meet(Range{Hi: x.Hi})
	}
	return r
}
