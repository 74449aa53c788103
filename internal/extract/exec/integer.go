package exec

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
func (s *State) Wrap(x *term.Term, leaf layout.Leaf) *term.Term { return s.wrap(x, term.Range{}, leaf) }

// wrap is Wrap for an x that is known to lie in known.
func (s *State) wrap(x *term.Term, known term.Range, leaf layout.Leaf) *term.Term {
	tb, r := s.Terms, s.RangeOf(leaf)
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
		s.promised[wrapped] = r
	}
	return wrapped
}

// valueBounds is Bounds for a value of the given leaf.
func (s *State) valueBounds(x *term.Term, leaf layout.Leaf) term.Range {
	return s.Bounds(x).Meet(s.RangeOf(leaf))
}

// add returns x + y, or x - y if sign is negative, as the machine computes it.
func (s *State) add(x, y *term.Term, sign int64, leaf layout.Leaf) *term.Term {
	tb, k := s.Terms, big.NewInt(sign)
	sum := tb.Add(x, tb.Scale(k, y))
	if sum.Range.Within(s.RangeOf(leaf)) {
		return sum
	}
	counter, step := s.valueBounds(x, leaf), s.valueBounds(y, leaf).Times(k)
	wrapped := s.wrap(sum, counter.Plus(step), leaf)
	if counter.Within(smallStep) && sign > 0 {
		x, step = y, counter
	}
	if wrapped == sum || sum.IsConst() || leaf.Bits < 64 || !step.Within(smallStep) || !leaf.Signed && !step.NonNegative() || !s.repeating() {
		return wrapped
	}
	// The counter may also run on: centuries are for ever.
	s.run.far = append(s.run.far, fact{s.Path, tb.In(x, farFromLimit)})
	if wrapped.Op == term.OpIte && wrapped.Args[1] == sum {
		return tb.Ite(tb.Or(s.RunOn(), wrapped.Args[0]), sum, wrapped.Args[2])
	}
	return tb.Ite(s.RunOn(), sum, wrapped)
}

// Arithmetic applies a binary operator of Go to two integers. The count of a shift may be of another type.
func (s *State) Arithmetic(op token.Token, x, y *term.Term, leaf layout.Leaf) *term.Term {
	tb := s.Terms
	switch op {
	case token.ADD:
		return s.add(x, y, 1, leaf)
	case token.SUB:
		return s.add(x, y, -1, leaf)
	case token.MUL:
		if s.rough() && !x.IsConst() && !y.IsConst() {
			return s.GuessInt("a product", s.RangeOf(leaf))
		}
		return s.wrap(tb.Mul(x, y), s.productBounds(x, y, leaf), leaf)
	case token.QUO:
		s.Check(tb.Ne(y, tb.Zero))
		if !s.valueBounds(y, leaf).Contains(big.NewInt(-1)) {
			return s.quotient(x, y)
		}
		dividend := s.valueBounds(x, leaf)
		return s.wrap(s.quotient(x, y), dividend.Join(dividend.Times(big.NewInt(-1))), leaf)
	case token.REM:
		s.Check(tb.Ne(y, tb.Zero))
		return s.remainder(x, y)
	case token.SHL, token.SHR:
		s.Check(tb.Ge(y, tb.Zero))
		return s.shift(op, x, y, leaf)
	}
	return s.bitwise(op, x, y, leaf)
}

// rough reports whether costly arithmetic is to be approximated, and notes that it was.
func (m *Machine) rough() bool { return m.usesBulkBudget() && !m.detailed() }

// detailed reports whether to follow what seldom matters, such as the later bytes of a computed string. It notes if not.
func (m *Machine) detailed() bool { return m.atEffort(1) }

func (m *Machine) atEffort(least int) bool {
	m.System.Leads.Coarse = m.System.Leads.Coarse || m.Effort < least
	return m.Effort >= least
}

func (s *State) productBounds(x, y *term.Term, leaf layout.Leaf) term.Range {
	a, b := s.valueBounds(x, leaf), s.valueBounds(y, leaf)
	if !a.Finite() || !b.Finite() {
		return term.Range{}
	}
	return a.Times(b.Lo).Join(a.Times(b.Hi))
}

// quotient divides as Go does, toward zero. For x >= 0 that is the Euclidean quotient.
func (s *State) quotient(x, y *term.Term) *term.Term {
	return s.oddInDividend(x, func(x *term.Term) *term.Term { return s.withoutZeroDivisor(s.Terms.Div(x, y), y) })
}

func (s *State) remainder(x, y *term.Term) *term.Term {
	return s.oddInDividend(x, func(x *term.Term) *term.Term { return s.withoutZeroDivisor(s.Terms.Mod(x, y), y) })
}

func (s *State) oddInDividend(x *term.Term, f func(*term.Term) *term.Term) *term.Term {
	tb := s.Terms
	natural := s.Decide(tb.Ge(x, tb.Zero))
	if natural.IsTrue() {
		return f(x)
	}
	return tb.Ite(natural, f(x), tb.Neg(f(tb.Neg(x))))
}

func (s *State) withoutZeroDivisor(result, divisor *term.Term) *term.Term {
	if result.Op == term.OpIte && result.Args[0] == s.Terms.Eq(divisor, s.Terms.Zero) {
		return s.Pick(result.Args[0], result.Args[1], result.Args[2])
	}
	return result
}

// Compare applies a comparison operator to two integers.
func (m *Machine) Compare(op token.Token, x, y *term.Term) *term.Term {
	switch tb := m.Terms; op {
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
	sum := s.Terms.Add(length, more)
	for _, v := range sum.Vars() {
		if s.roles[v] == Carried && v.Range.NonNegative() {
			s.growing[v] = true
		}
	}
	return sum
}

// Allocatable returns the condition that there can be n elements. If n goes by a length
// that a loop carries, the limit must not be what ends that loop.
func (s *State) Allocatable(n *term.Term) *term.Term {
	tb, fits := s.Terms, s.Terms.Le(n, s.Terms.Int(MaxLength))
	if !fits.IsTrue() && slices.ContainsFunc(n.Vars(), func(v *term.Term) bool { return s.roles[v] == Carried && v.Range.NonNegative() }) {
		fits = tb.Or(s.RunOn(), tb.Le(s.Grown(n, tb.Zero), tb.Int(MaxLength)))
	}
	return tb.And(tb.Ge(n, tb.Zero), fits)
}

// Growing reports whether the variable v is part of a length that was added to.
func (m *Machine) Growing(v *term.Term) bool { return m.growing[v] }

// WithinLimits returns the condition that t fits leaf, unless the run ignores the limits of the machine.
func (m *Machine) WithinLimits(t *term.Term, leaf layout.Leaf) *term.Term {
	return m.Terms.Or(m.RunOn(), m.Terms.In(t, m.RangeOf(leaf)))
}
