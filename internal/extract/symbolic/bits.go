package symbolic

import (
	"go/token"
	"math/big"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// Bitwise applies &, |, ^ or &^. In two's complement all follow from x & y.
func (s *State) Bitwise(op token.Token, x, y *term.Term, leaf layout.Leaf) *term.Term {
	tb := s.tb
	a, b := s.valueBounds(x, leaf), s.valueBounds(y, leaf)
	if op == token.AND && !leaf.Signed && s.domain.oneBits[s.Complement(y, leaf)] == x {
		op, y = token.AND_NOT, s.Complement(y, leaf)
	}
	both := y
	if s.domain.oneBits[y] != x || !s.Decide(tb.Gt(x, tb.Zero)).IsTrue() {
		both = s.and(x, y, s.valueBounds(x, leaf), s.valueBounds(y, leaf))
	}
	var result *term.Term
	switch op {
	case token.AND:
		return both
	case token.AND_NOT:
		result = tb.Sub(x, both)
	case token.OR:
		result = tb.Sub(tb.Add(x, y), both)
	default:
		result = tb.Sub(tb.Add(x, y), tb.Add(both, both))
	}
	if both.Op == term.OpVar && both != x && both != y {
		s.AssumeOfApprox(tb.In(result, bitRange(a.Join(b))))
	}
	return result
}

// bitRange widens r to all the numbers that need no more bits than its members.
func bitRange(r term.Range) term.Range {
	if !r.Finite() {
		if r.NonNegative() {
			return NaturalRange
		}
		return term.Range{}
	}
	top := term.Pow2(max(r.Hi.BitLen(), new(big.Int).Not(r.Lo).BitLen()))
	if r.NonNegative() {
		return term.Range{Lo: new(big.Int), Hi: new(big.Int).Sub(term.Pow2(r.Hi.BitLen()), big.NewInt(1))}
	}
	return term.Range{Lo: new(big.Int).Neg(top), Hi: new(big.Int).Sub(top, big.NewInt(1))}
}

// and returns x & y, for x in a and y in b.
func (s *State) and(x, y *term.Term, a, b term.Range) *term.Term {
	tb := s.tb
	switch small := term.Between(-128, 255); {
	case x == y:
		return x
	case x.IsConst():
		return s.mask(y, b, x.Value)
	case y.IsConst():
		return s.mask(x, a, y.Value)
	case fitsBelow(a, y), fitsBelow(b, x):
		return tb.Zero
	case a.Within(small) && b.Within(small) && !s.domain.Rough():
		return s.andBitByBit(x, y, a, b)
	}
	var both *term.Term
	if r := bitRange(a.Join(b)); r.Finite() && s.domain.atEffort(MaxEffort) {
		both = s.andBitByBit(x, y, a, b)
	} else {
		both = s.GuessInt("a bitwise operation", r)
	}
	// Where the result is exact, these facts spare the solver its bits.
	for _, v := range []*term.Term{x, y} {
		s.AssumeOfApprox(tb.Implies(s.Decide(tb.Ge(v, tb.Zero)), tb.And(tb.Ge(both, tb.Zero), tb.Le(both, v))))
	}
	s.AssumeOfApprox(tb.Implies(s.Decide(tb.And(tb.Lt(x, tb.Zero), tb.Lt(y, tb.Zero))), tb.And(tb.Le(both, x), tb.Le(both, y), tb.Gt(both, tb.Add(x, y)))))
	// A number and its negation share just its lowest set bit.
	if tb.Add(x, y) == tb.Zero || s.domain.negations[x] == y || s.domain.negations[y] == x {
		s.AssumeOfApprox(tb.Eq(tb.Eq(both, tb.Zero), tb.Eq(x, tb.Zero)))
	}
	return both
}

// andBitByBit returns x & y exactly, for x and y in the finite ranges a and b.
func (s *State) andBitByBit(x, y *term.Term, a, b term.Range) *term.Term {
	tb := s.tb
	bits := bitRange(a.Join(b)).Hi.BitLen()
	for _, r := range []term.Range{a, b} {
		if r.NonNegative() {
			bits = min(bits, r.Hi.BitLen())
		}
	}
	var parts []*term.Term
	if !a.NonNegative() && !b.NonNegative() {
		parts = append(parts, tb.Ite(tb.And(tb.Lt(x, tb.Zero), tb.Lt(y, tb.Zero)), tb.Neg(tb.Big(term.Pow2(bits))), tb.Zero))
	}
	for i := range bits {
		bit := term.Pow2(i)
		parts = append(parts, tb.Ite(tb.Or(tb.Eq(s.mask(x, a, bit), tb.Zero), tb.Eq(s.mask(y, b, bit), tb.Zero)), tb.Zero, tb.Big(bit)))
	}
	return tb.Add(parts...)
}

// fitsBelow reports whether all numbers of low fit in the trailing zero bits of high.
func fitsBelow(low term.Range, high *term.Term) bool {
	return low.NonNegative() && low.Hi != nil && low.Hi.BitLen() <= trailingZeros(high)
}

func trailingZeros(t *term.Term) int {
	const many = 1 << 10
	of := func(n *big.Int) int {
		if n.Sign() == 0 {
			return many
		}
		return int(n.TrailingZeroBits())
	}
	switch t.Op {
	case term.OpConst:
		return of(t.Value)
	case term.OpMod:
		return min(trailingZeros(t.Args[0]), trailingZeros(t.Args[1]))
	case term.OpSum:
		least := of(t.Value)
		for _, k := range t.Coefs {
			least = min(least, of(k))
		}
		return least
	}
	return 0
}

// mask returns x & bits, for x in r, as a sum over the runs of ones in bits.
func (s *State) mask(x *term.Term, r term.Range, bits *big.Int) *term.Term {
	tb := s.tb
	if bits.Sign() < 0 {
		return tb.Sub(x, s.mask(x, r, new(big.Int).Not(bits)))
	}
	sum := tb.Zero
	for from := 0; from < bits.BitLen(); from++ {
		if bits.Bit(from) == 0 {
			continue
		}
		to := from
		for bits.Bit(to) == 1 {
			to++
		}
		run := tb.Div(x, tb.Big(term.Pow2(from)))
		if !r.NonNegative() || r.Hi == nil || r.Hi.BitLen() > to {
			run = tb.Mod(run, tb.Big(term.Pow2(to-from)))
		}
		sum, from = tb.Add(sum, tb.Scale(term.Pow2(from), run)), to
	}
	return sum
}

// NoteSetBit records that the bit with the given index is set in x, unless x is zero. The index must come from [State.Recall].
func (s *State) NoteSetBit(x, index *term.Term) { s.domain.setBits[index] = x }

// Shift applies << or >> with a count that is not negative.
func (s *State) Shift(op token.Token, x, count *term.Term, leaf layout.Leaf) *term.Term {
	tb, whole := s.tb, s.domain.setBits[count]
	if op != token.SHL || x != tb.One || whole == nil || !s.Bounds(whole).Within(s.domain.RangeOf(leaf)) || !s.Decide(tb.Gt(whole, tb.Zero)).IsTrue() {
		return s.shift(op, x, count, leaf)
	}
	bit := s.Recall("a set bit", Shape{Sort: term.Int, Range: s.domain.RangeOf(leaf).Meet(term.AtLeast(1))}, count)
	s.domain.oneBits[bit] = whole
	if s.AssumeOfApprox(tb.Le(bit, whole)); s.domain.Thorough() {
		s.AssumeOfApprox(tb.Eq(bit, s.shift(op, x, count, leaf)))
	}
	return bit
}

func (s *State) shift(op token.Token, x, count *term.Term, leaf layout.Leaf) *term.Term {
	tb := s.tb
	by := func(n int64) *term.Term {
		power := tb.Big(term.Pow2(int(n)))
		if op == token.SHR {
			return tb.Div(x, power)
		}
		return tb.Mul(x, power)
	}
	const widestExact = 256
	limit, bounded := int64(leaf.Bits), s.domain.RangeOf(leaf).Finite()
	counts := s.Bounds(count).Meet(NaturalRange)
	if !bounded && counts.Within(term.Between(0, widestExact)) {
		limit = widestExact
	}
	clamp := func(n *big.Int) int64 {
		if n == nil || !n.IsInt64() {
			return limit
		}
		return max(0, min(n.Int64(), limit))
	}
	least, most := clamp(counts.Lo), clamp(counts.Hi)
	if most-least > 8 && s.domain.Rough() {
		return s.roughShift(op, x, count, leaf)
	}
	result := by(most)
	if !bounded && !counts.Within(term.Between(0, limit)) {
		result = s.roughShift(op, x, count, leaf)
	}
	for n := most - 1; n >= least; n-- {
		result = tb.Ite(tb.Le(count, tb.Int(n)), by(n), result)
	}
	if op == token.SHR {
		return result
	}
	operand := s.valueBounds(x, leaf)
	return s.WrapFrom(result, operand.Times(term.Pow2(int(least))).Join(operand.Times(term.Pow2(int(most)))), leaf)
}

func (s *State) roughShift(op token.Token, x, count *term.Term, leaf layout.Leaf) *term.Term {
	tb := s.tb
	result := s.GuessInt("a shift", s.domain.RangeOf(leaf))
	if op == token.SHR {
		s.AssumeOfApprox(tb.Implies(s.Decide(tb.Ge(x, tb.Zero)), tb.And(tb.Ge(result, tb.Zero), tb.Le(result, x),
			tb.Implies(tb.Gt(count, tb.Zero), tb.Le(tb.Add(result, result), x)))))
	}
	return result
}

// Negate returns -x, as the machine computes it.
func (s *State) Negate(x *term.Term, leaf layout.Leaf) *term.Term {
	negated := s.WrapFrom(s.tb.Neg(x), s.domain.RangeOf(leaf).Times(big.NewInt(-1)), leaf)
	s.domain.negations[negated] = x
	return negated
}

// Complement returns ^x.
func (s *State) Complement(x *term.Term, leaf layout.Leaf) *term.Term {
	if leaf.Signed {
		return s.tb.Sub(s.tb.Int(-1), x)
	}
	return s.tb.Sub(s.tb.Big(s.domain.RangeOf(leaf).Hi), x)
}
