package symbolic

import (
	"go/token"
	"math"
	"math/big"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A float is kept as a code: its bits without the sign, negated for negative numbers. Codes are
// ordered as the numbers are, so comparisons are exact. Both zeros are 0, and NaN follows +Inf.
// Arithmetic is approximated, with facts about the direction in which it moves a number.

// FloatCode gives the code of f as a float of the given width.
func FloatCode(f float64, bits int) int64 {
	switch {
	case math.IsNaN(f):
		return FloatCode(math.Inf(1), bits) + 1
	case f < 0:
		return -FloatCode(-f, bits)
	case bits == 32:
		return int64(math.Float32bits(float32(math.Abs(f))))
	}
	return int64(math.Float64bits(math.Abs(f)))
}

// FloatOf is the inverse of [FloatCode].
func FloatOf(code int64, bits int) float64 {
	switch {
	case code < 0:
		return -FloatOf(-code, bits)
	case bits == 32:
		return float64(math.Float32frombits(uint32(code)))
	}
	return math.Float64frombits(uint64(code))
}

func floatRange(bits int) term.Range {
	return term.Between(FloatCode(math.Inf(-1), bits), FloatCode(math.NaN(), bits))
}

// Float returns the code of f.
func (d *Domain) Float(f float64, bits int) *term.Term { return d.Terms.Int(FloatCode(f, bits)) }

// IsNumber returns the condition that x is not NaN.
func (d *Domain) IsNumber(x *term.Term, bits int) *term.Term {
	return d.Terms.Le(x, d.Float(math.Inf(1), bits))
}

// CompareFloats applies a comparison operator to two floats.
func (d *Domain) CompareFloats(op token.Token, x, y *term.Term, bits int) *term.Term {
	if op == token.NEQ {
		return d.Terms.Not(d.CompareFloats(token.EQL, x, y, bits))
	}
	return d.Terms.And(d.IsNumber(x, bits), d.IsNumber(y, bits), d.Compare(op, x, y))
}

// NegateFloat returns -x.
func (d *Domain) NegateFloat(x *term.Term, bits int) *term.Term {
	return d.Terms.Ite(d.IsNumber(x, bits), d.Terms.Neg(x), x)
}

// FloatArithmetic applies +, -, * or / to two floats.
func (s *State) FloatArithmetic(op token.Token, x, y *term.Term, bits int) *term.Term {
	if op == token.SUB {
		op, y = token.ADD, s.domain.NegateFloat(y, bits)
	}
	if x.IsConst() && op != token.QUO {
		x, y = y, x
	}
	if op == token.ADD && y == s.tb.Zero || op != token.ADD && y == s.domain.Float(1, bits) {
		return x
	}
	result := s.floatResult(op, x, y, bits)
	code, constant := y.Int64()
	c := FloatOf(code, bits)
	if !constant || c == 0 || math.IsInf(c, 0) || math.IsNaN(c) {
		if !s.domain.Rough() {
			s.AssumeOfApprox(s.domain.generalFacts(op, x, y, result, bits))
		}
		return result
	}
	if code, ok := x.Int64(); ok {
		return s.domain.foldFloats(op, FloatOf(code, bits), c, bits)
	}
	tb, number := s.tb, s.domain.IsNumber(x, bits)
	s.AssumeOfApprox(tb.Eq(number, s.domain.IsNumber(result, bits)))
	if s.place.Repeating() && s.domain.Thorough() {
		for _, f := range smallNumbers {
			s.AssumeOfApprox(tb.Implies(tb.Eq(x, s.domain.Float(f, bits)), tb.Eq(result, s.domain.foldFloats(op, f, c, bits))))
		}
	}
	if op == token.ADD {
		s.AssumeOfApprox(tb.Implies(number, s.domain.sumFacts(x, c, result, bits)))
	} else if c > 0 {
		s.AssumeOfApprox(tb.Implies(number, s.domain.scalingFacts(x, op == token.MUL, c, result, bits)))
	}
	return result
}

// smallNumbers are those at which a count that is scaled and rounded down gets stuck.
var smallNumbers = []float64{0, 1, 2, 3}

// foldFloats computes in double precision, which holds the exact result closely enough for single precision to round it right.
func (d *Domain) foldFloats(op token.Token, x, y float64, bits int) *term.Term {
	return d.Float(map[token.Token]float64{token.ADD: x + y, token.MUL: x * y, token.QUO: x / y}[op], bits)
}

// generalFacts says what zero, one and NaN do to any number, and in which direction a finite summand moves it.
func (d *Domain) generalFacts(op token.Token, x, y, result *term.Term, bits int) *term.Term {
	tb := d.Terms
	finite := func(v *term.Term) *term.Term { return tb.Lt(tb.Abs(v), d.Float(math.Inf(1), bits)) }
	oneWay := func(x, y *term.Term) *term.Term {
		if op != token.ADD {
			return tb.Implies(tb.Eq(y, d.Float(1, bits)), tb.Eq(result, x))
		}
		return tb.Implies(tb.And(finite(y), d.IsNumber(x, bits)), tb.And(d.IsNumber(result, bits),
			tb.Implies(tb.Ge(y, tb.Zero), tb.Ge(result, x)), tb.Implies(tb.Le(y, tb.Zero), tb.Le(result, x))))
	}
	facts := tb.And(oneWay(x, y), tb.Implies(d.IsNumber(result, bits), tb.And(d.IsNumber(x, bits), d.IsNumber(y, bits))))
	if op == token.MUL {
		facts = tb.And(facts, tb.Implies(tb.And(finite(x), finite(y), tb.Or(tb.Eq(x, tb.Zero), tb.Eq(y, tb.Zero))), tb.Eq(result, tb.Zero)))
	}
	if op == token.QUO {
		return facts
	}
	return tb.And(facts, oneWay(y, x))
}

// sumFacts says that x + c moves toward c's side, strictly if x is small, and not at all if it is large.
func (d *Domain) sumFacts(x *term.Term, c float64, sum *term.Term, bits int) *term.Term {
	tb, precision := d.Terms, 53
	if bits == 32 {
		precision = 24
	}
	moved := tb.Scale(big.NewInt(int64(math.Copysign(1, c))), tb.Sub(sum, x))
	size := tb.Abs(x)
	return tb.And(tb.Ge(moved, tb.Zero),
		tb.Implies(tb.Lt(size, d.Float(math.Ldexp(math.Abs(c), precision-2), bits)), tb.Gt(moved, tb.Zero)),
		tb.Implies(tb.Ge(size, d.Float(math.Ldexp(math.Abs(c), precision+3), bits)), tb.Eq(sum, x)))
}

// scalingFacts says that a positive factor keeps the sign of x, and how it changes its size.
func (d *Domain) scalingFacts(x *term.Term, multiplies bool, c float64, scaled *term.Term, bits int) *term.Term {
	tb := d.Terms
	if !multiplies {
		c = 1 / c
	}
	size, newSize, infinity := tb.Abs(x), tb.Abs(scaled), d.Float(math.Inf(1), bits)
	ordinary := tb.And(tb.Gt(size, tb.Zero), tb.Lt(size, infinity))
	facts := tb.And(tb.Implies(tb.Ge(x, tb.Zero), tb.Ge(scaled, tb.Zero)), tb.Implies(tb.Le(x, tb.Zero), tb.Le(scaled, tb.Zero)),
		tb.Implies(tb.Eq(size, infinity), tb.Eq(scaled, x)))
	// A factor near one may leave a number as it is, but only one with few significant bits, and so a low code.
	normal := tb.And(tb.Ge(size, tb.Int(1<<20)), tb.Lt(size, infinity))
	switch {
	case c >= 2:
		return tb.And(facts, tb.Implies(ordinary, tb.Gt(newSize, size)))
	case c <= 0.5:
		return tb.And(facts, tb.Implies(ordinary, tb.Lt(newSize, size)))
	case c > 1.0001:
		return tb.And(facts, tb.Ge(newSize, size), tb.Implies(normal, tb.Gt(newSize, size)))
	case c < 0.9999:
		return tb.And(facts, tb.Le(newSize, size), tb.Implies(normal, tb.Lt(newSize, size)))
	}
	return facts
}

// ConvertNumber converts between two types of which at least one is a float.
func (s *State) ConvertNumber(x *term.Term, from, to layout.Leaf) *term.Term {
	if from == to {
		return x
	}
	if n, ok := x.Int64(); ok && to.Class == layout.Float {
		if from.Class == layout.Float {
			return s.domain.Float(FloatOf(n, from.Bits), to.Bits)
		} else if term.Between(-1<<53, 1<<53).Contains(x.Value) {
			return s.domain.Float(float64(n), to.Bits)
		}
	}
	tb := s.tb
	if code, ok := x.Int64(); ok && to.Class == layout.Integer {
		// Out of range, the result depends on the machine.
		if f := FloatOf(code, from.Bits); math.Abs(f) < 1<<63 && s.domain.RangeOf(to).Contains(big.NewInt(int64(f))) {
			return tb.Int(int64(f))
		}
	}
	var result *term.Term
	if from.Class == layout.Integer && to.Bits == 64 {
		result = s.floatOfInteger(x)
	} else if result = s.GuessInt("a floating-point conversion", s.domain.RangeOf(to)); to.Class == layout.Integer {
		s.boundScaled(x, result, to)
	}
	if from.Class == layout.Integer && s.domain.RangeOf(from).Finite() {
		s.AssumeOfApprox(tb.And(tb.Lt(tb.Abs(result), s.domain.Float(math.Inf(1), to.Bits)),
			tb.Eq(tb.Gt(x, tb.Zero), tb.Gt(result, tb.Zero)), tb.Eq(tb.Lt(x, tb.Zero), tb.Lt(result, tb.Zero))))
	}
	if !s.place.Repeating() || !s.domain.Thorough() {
		return result
	}
	for _, f := range smallNumbers {
		is, becomes := tb.Eq(x, tb.Int(int64(f))), tb.Int(int64(f))
		if to.Class == layout.Float {
			becomes = s.domain.Float(f, to.Bits)
		}
		if from.Class == layout.Float && to.Class == layout.Float {
			is = tb.Eq(x, s.domain.Float(f, from.Bits))
		} else if from.Class == layout.Float {
			is = tb.And(tb.Ge(x, s.domain.Float(f, from.Bits)), tb.Lt(x, s.domain.Float(f+1, from.Bits)))
		}
		s.AssumeOfApprox(tb.Implies(is, tb.Eq(result, becomes)))
	}
	return result
}
