package symbolic

import (
	"go/token"
	"math/big"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// Codes say nothing of products, so a float64 that is an integer times a constant is remembered as such.
// That bounds the integer which it is converted back to, as in time.Duration(float64(d) * 1.5).

// A scaled float is integer times factor, with a rounding before and after. The factor is nil if there is none yet.
type scaled struct {
	integer *term.Term
	factor  *big.Rat
}

// fractionBits is the precision of the factors in facts.
const fractionBits = 20

// floatOfInteger returns an approximate float64(x).
func (s *State) floatOfInteger(x *term.Term) *term.Term {
	f := s.Recall("a floating-point conversion", Shape{Sort: term.Int, Range: floatRange(64)}, x)
	s.domain.scalings[f] = scaled{integer: x}
	return f
}

// floatResult returns an approximate x op y.
func (s *State) floatResult(op token.Token, x, y *term.Term, bits int) *term.Term {
	const what = "floating-point arithmetic"
	from, isKnown := s.domain.scalings[x]
	code, isConstant := y.Int64()
	if c := FloatOf(code, bits); isKnown && from.factor == nil && isConstant && op != token.ADD && c > 1.0/(1<<fractionBits) && c < 1<<fractionBits {
		if from.factor = new(big.Rat).SetFloat64(c); op == token.QUO {
			from.factor.Inv(from.factor)
		}
		result := s.Recall(what, Shape{Sort: term.Int, Range: floatRange(bits)}, x, y, s.tb.Int(int64(op)))
		s.domain.scalings[result] = from
		return result
	}
	return s.GuessInt(what, floatRange(bits))
}

// boundScaled states what is known of result, which is the float f converted to an integer.
func (s *State) boundScaled(f, result *term.Term, to layout.Leaf) {
	from, tb, limit := s.domain.scalings[f], s.tb, s.domain.RangeOf(to).Hi
	if from.factor == nil {
		return
	}
	if limit == nil {
		limit = signedRanges[to.Bits/8].Hi
	}
	unit, n := term.Pow2(fractionBits), from.integer
	floor := new(big.Int).Mul(from.factor.Num(), unit)
	low := tb.Scale(floor.Div(floor, from.factor.Denom()), n)
	high := tb.Add(low, n, n)
	// Rounding never passes an integer that a float holds exactly. Elsewhere it is off by far less than one unit.
	exact := tb.And(tb.Le(n, tb.Int(1<<53)), tb.Le(high, tb.Scale(unit, tb.Int(1<<53))))
	above := tb.Scale(unit, tb.AddInt(result, 1))
	s.AssumeOfApprox(tb.Implies(tb.And(tb.Ge(n, tb.Zero), tb.Le(high, tb.Scale(unit, tb.Big(limit)))),
		tb.And(tb.Ge(result, tb.Zero), tb.Le(tb.Scale(unit, result), high), tb.Gt(above, tb.Sub(low, n)), tb.Implies(exact, tb.Gt(above, low)))))
}
