package library

import (
	"math"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// addMath adds math. A float is a code that is ordered as the numbers are: see [exec.FloatCode].
func addMath(t table) {
	unary := func(name string, real func(float64) float64, facts func(c call, x, y *term.Term) *term.Term) {
		t.add("math."+name, func(c call) exec.Value {
			x := c.arg(0)
			if code, ok := x.Int64(); ok {
				return exec.Value{c.float(real(exec.FloatOf(code, 64)))}
			}
			y := c.recall(c.Name(), c.rangeOf(c.Types[0]), c.Args[0])
			c.AssumeOfApprox(c.Ite(c.isNaN(x), c.isNaN(y), facts(c, x, y)))
			return exec.Value{y}
		})
	}
	unary("Floor", math.Floor, func(c call, x, y *term.Term) *term.Term { return c.And(c.Le(y, x), c.rounds(x, y)) })
	unary("Ceil", math.Ceil, func(c call, x, y *term.Term) *term.Term { return c.And(c.Ge(y, x), c.rounds(x, y)) })
	unary("Trunc", math.Trunc, func(c call, x, y *term.Term) *term.Term { return c.And(c.Le(c.Abs(y), c.Abs(x)), c.rounds(x, y)) })
	unary("Round", math.Round, call.rounds)
	unary("Sqrt", math.Sqrt, func(c call, x, y *term.Term) *term.Term {
		one := c.float(1)
		fixed := c.Or(c.is(x, 0), c.Eq(x, one), c.Eq(x, c.float(math.Inf(1))))
		return c.Ite(c.negative(x), c.isNaN(y), c.Ite(fixed, c.Eq(y, x),
			c.Ite(c.Gt(x, one), c.And(c.Le(one, y), c.Lt(y, x)), c.And(c.Le(x, y), c.Le(y, one)))))
	})
	t.add("math.Abs", func(c call) exec.Value { return exec.Value{c.Abs(c.arg(0))} })
	t.add("math.IsNaN", func(c call) exec.Value { return exec.Value{c.isNaN(c.arg(0))} })
	t.add("math.NaN", func(c call) exec.Value { return exec.Value{c.float(math.NaN())} })
	t.add("math.Inf", func(c call) exec.Value {
		return exec.Value{c.Ite(c.negative(c.arg(0)), c.float(math.Inf(-1)), c.float(math.Inf(1)))}
	})
	t.add("math.IsInf", func(c call) exec.Value {
		x, sign := c.arg(0), c.arg(1)
		return exec.Value{c.Or(c.And(c.Ge(sign, c.Zero), c.Eq(x, c.float(math.Inf(1)))), c.And(c.Le(sign, c.Zero), c.Eq(x, c.float(math.Inf(-1)))))}
	})
	t.add("math.Max", func(c call) exec.Value { return extreme(c, c.Max(c.arg(0), c.arg(1)), math.Inf(1)) })
	t.add("math.Min", func(c call) exec.Value { return extreme(c, c.Min(c.arg(0), c.arg(1)), math.Inf(-1)) })
	t.add("math.{Pow,Pow10,Exp,Exp2,Log,Log2,Log10,Mod,Hypot,Sin,Cos,Tan,Atan,Atan2,Copysign,Signbit,Nextafter,Float64bits,Float64frombits,Float32bits,Float32frombits}",
		anything)
}

func (c call) float(f float64) *term.Term { return c.Int(exec.FloatCode(f, 64)) }

func (c call) isNaN(x *term.Term) *term.Term { return c.Gt(x, c.float(math.Inf(1))) }

// rounds says that y is a whole number next to the number x.
func (c call) rounds(x, y *term.Term) *term.Term {
	const whole = 1 << 52
	facts := c.Implies(c.Ge(c.Abs(x), c.float(whole)), c.Eq(y, x))
	for _, n := range []float64{-whole, -2, -1, 0, 1, 2, whole} {
		facts = c.And(facts, c.Implies(c.Ge(x, c.float(n)), c.Ge(y, c.float(n))), c.Implies(c.Le(x, c.float(n)), c.Le(y, c.float(n))))
	}
	return c.And(facts, c.Or(c.is(y, 0), c.Ge(c.Abs(y), c.float(1))))
}

// extreme is Max or Min, where the infinity on that side wins even over NaN.
func extreme(c call, ofNumbers *term.Term, infinity float64) exec.Value {
	x, y, winner := c.arg(0), c.arg(1), c.float(infinity)
	return exec.Value{c.Ite(c.Or(c.Eq(x, winner), c.Eq(y, winner)), winner, c.Ite(c.Or(c.isNaN(x), c.isNaN(y)), c.float(math.NaN()), ofNumbers))}
}
