package symbolic

import (
	"go/token"
	"math/big"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

var (
	// smallStep holds the steps with which a counter that starts in farFromLimit
	// needs over 2^40 rounds to overflow.
	smallStep    = term.Between(-1<<20, 1<<20)
	farFromLimit = term.Between(-1<<62, 1<<62)
)

// Wrap brings x into the range of the integer leaf, as a conversion does.
func (s *State) Wrap(x *term.Term, leaf layout.Leaf) *term.Term {
	return s.WrapFrom(x, term.Range{}, leaf)
}

// WrapFrom is Wrap for an x that is known to lie in known.
func (s *State) WrapFrom(x *term.Term, known term.Range, leaf layout.Leaf) *term.Term {
	tb, r := s.tb, s.domain.RangeOf(leaf)
	if known = known.Meet(x.Range); known.Within(r) {
		return x
	}
	if known = known.Meet(s.Bounds(x)); known.Within(r) {
		return x
	}
	modulus := term.Pow2(leaf.Bits)
	if x.IsConst() || !known.Within(r.Plus(term.Range{Lo: term.Negated(modulus), Hi: modulus})) {
		lo := tb.Big(r.Lo)
		return tb.Add(tb.Mod(tb.Sub(x, lo), tb.Big(modulus)), lo)
	}
	wrapped := x
	if known.Hi.Cmp(r.Hi) > 0 {
		wrapped = tb.Ite(tb.Le(x, tb.Big(r.Hi)), wrapped, tb.Sub(x, tb.Big(modulus)))
	}
	if known.Lo.Cmp(r.Lo) < 0 {
		wrapped = tb.Ite(tb.Ge(x, tb.Big(r.Lo)), wrapped, tb.Add(x, tb.Big(modulus)))
	}
	if wrapped.Op == term.OpIte && wrapped != x {
		s.domain.promised[wrapped] = r
	}
	return wrapped
}

// valueBounds is Bounds for a value of the given leaf.
func (s *State) valueBounds(x *term.Term, leaf layout.Leaf) term.Range {
	return s.Bounds(x).Meet(s.domain.RangeOf(leaf))
}

// add returns x + y, or x - y if sign is negative, as the machine computes it.
func (s *State) add(x, y *term.Term, sign int64, leaf layout.Leaf) *term.Term {
	tb, k := s.tb, big.NewInt(sign)
	sum := tb.Add(x, tb.Scale(k, y))
	if sum.Range.Within(s.domain.RangeOf(leaf)) {
		return sum
	}
	counter, step := s.valueBounds(x, leaf), s.valueBounds(y, leaf).Times(k)
	wrapped := s.WrapFrom(sum, counter.Plus(step), leaf)
	if counter.Within(smallStep) && sign > 0 {
		x, step = y, counter
	}
	if wrapped == sum || sum.IsConst() || leaf.Bits < 64 || !step.Within(smallStep) || !leaf.Signed && !step.NonNegative() || !s.place.Repeating() {
		return wrapped
	}
	// The counter may also run on: centuries are for ever.
	s.NoteCounter(x)
	if wrapped.Op == term.OpIte && wrapped.Args[1] == sum {
		return tb.Ite(tb.Or(s.domain.RunOn(), wrapped.Args[0]), sum, wrapped.Args[2])
	}
	return tb.Ite(s.domain.RunOn(), sum, wrapped)
}

// IntegerArithmetic applies a binary operator of Go to two integers. The count of a shift may be of another type.
// The caller sees to it that no divisor is zero, and no count negative.
func (s *State) IntegerArithmetic(op token.Token, x, y *term.Term, leaf layout.Leaf) *term.Term {
	tb := s.tb
	switch op {
	case token.ADD:
		return s.add(x, y, 1, leaf)
	case token.SUB:
		return s.add(x, y, -1, leaf)
	case token.MUL:
		if s.domain.Rough() && !x.IsConst() && !y.IsConst() {
			return s.GuessInt("a product", s.domain.RangeOf(leaf))
		}
		return s.WrapFrom(tb.Mul(x, y), s.productBounds(x, y, leaf), leaf)
	case token.QUO:
		if !s.valueBounds(y, leaf).Contains(big.NewInt(-1)) {
			return s.Quotient(x, y)
		}
		dividend := s.valueBounds(x, leaf)
		return s.WrapFrom(s.Quotient(x, y), dividend.Join(dividend.Times(big.NewInt(-1))), leaf)
	case token.REM:
		return s.Remainder(x, y)
	case token.SHL, token.SHR:
		return s.Shift(op, x, y, leaf)
	}
	return s.Bitwise(op, x, y, leaf)
}

// Rough reports whether costly arithmetic is to be approximated, and notes that it was.
func (d *Domain) Rough() bool { return d.options.Frugal && !d.Thorough() }

// Thorough reports whether to follow what seldom matters, such as the later bytes of a computed string. It notes if not.
func (d *Domain) Thorough() bool { return d.atEffort(1) }

func (d *Domain) atEffort(least int) bool {
	d.System.Leads.Coarse = d.System.Leads.Coarse || d.options.Effort < least
	return d.options.Effort >= least
}

func (s *State) productBounds(x, y *term.Term, leaf layout.Leaf) term.Range {
	a, b := s.valueBounds(x, leaf), s.valueBounds(y, leaf)
	if !a.Finite() || !b.Finite() {
		return term.Range{}
	}
	return a.Times(b.Lo).Join(a.Times(b.Hi))
}

// Quotient divides as Go does, toward zero. For x >= 0 that is the Euclidean quotient.
func (s *State) Quotient(x, y *term.Term) *term.Term {
	return s.oddInDividend(x, func(x *term.Term) *term.Term { return s.withoutZeroDivisor(s.tb.Div(x, y), y) })
}

// Remainder goes with [State.Quotient].
func (s *State) Remainder(x, y *term.Term) *term.Term {
	return s.oddInDividend(x, func(x *term.Term) *term.Term { return s.withoutZeroDivisor(s.tb.Mod(x, y), y) })
}

func (s *State) oddInDividend(x *term.Term, f func(*term.Term) *term.Term) *term.Term {
	tb := s.tb
	natural := s.Decide(tb.Ge(x, tb.Zero))
	if natural.IsTrue() {
		return f(x)
	}
	return tb.Ite(natural, f(x), tb.Neg(f(tb.Neg(x))))
}

func (s *State) withoutZeroDivisor(result, divisor *term.Term) *term.Term {
	if result.Op == term.OpIte && result.Args[0] == s.tb.Eq(divisor, s.tb.Zero) {
		return s.Pick(result.Args[0], result.Args[1], result.Args[2])
	}
	return result
}

// Compare applies a comparison operator to two integers.
func (d *Domain) Compare(op token.Token, x, y *term.Term) *term.Term {
	switch tb := d.Terms; op {
	case token.EQL:
		return tb.Eq(x, y)
	case token.NEQ:
		return tb.Ne(x, y)
	case token.LSS:
		return tb.Lt(x, y)
	case token.LEQ:
		return tb.Le(x, y)
	case token.GTR:
		return tb.Gt(x, y)
	default:
		return tb.Ge(x, y)
	}
}

// Grown returns length + more for a slice, string or map that grows. A loop that
// carries such a length may take it past [MaxLength].
func (s *State) Grown(length, more *term.Term) *term.Term {
	sum := s.tb.Add(length, more)
	for _, v := range sum.Vars() {
		if s.domain.roles[v] == Carried && v.Range.NonNegative() {
			s.domain.growing[v] = true
		}
	}
	return sum
}

// Allocatable returns the condition that there can be n elements. If n goes by a length
// that a loop carries, the limit must not be what ends that loop.
func (s *State) Allocatable(n *term.Term) *term.Term {
	tb, fits := s.tb, s.tb.Le(n, s.tb.Int(MaxLength))
	if !fits.IsTrue() && slices.ContainsFunc(n.Vars(), func(v *term.Term) bool { return s.domain.roles[v] == Carried && v.Range.NonNegative() }) {
		fits = tb.Or(s.domain.RunOn(), tb.Le(s.Grown(n, tb.Zero), tb.Int(MaxLength)))
	}
	return tb.And(tb.Ge(n, tb.Zero), fits)
}

// Growing reports whether the variable v is part of a length that was added to.
func (d *Domain) Growing(v *term.Term) bool { return d.growing[v] }

// WithinLimits returns the condition that t fits leaf, unless the run ignores the limits of the machine.
func (d *Domain) WithinLimits(t *term.Term, leaf layout.Leaf) *term.Term {
	return d.Terms.Or(d.RunOn(), d.Terms.In(t, d.RangeOf(leaf)))
}
