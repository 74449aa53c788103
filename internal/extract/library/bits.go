package library

import (
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// addBits adds math/bits.
func addBits(t table) {
	const widths = "{,8,16,32,64}"
	t.add("math/bits.Len"+widths, func(c call) exec.Value { return exec.Value{bitLength(c)} })
	t.add("math/bits.LeadingZeros"+widths, func(c call) exec.Value { return exec.Value{c.Sub(c.num(c.width()), bitLength(c))} })
	t.add("math/bits.TrailingZeros"+widths, trailingZeros)
	t.add("math/bits.OnesCount"+widths, func(c call) exec.Value {
		x, n := c.arg(0), c.recall("the number of ones", term.Between(0, int64(c.width())), c.Args[0])
		c.AssumeOfApprox(c.And(c.Eq(c.is(x, 0), c.is(n, 0)), c.Le(n, x)))
		return exec.Value{n}
	})
	t.add("math/bits.{Reverse,RotateLeft}"+widths+" math/bits.ReverseBytes{,16,32,64}", func(c call) exec.Value {
		moved := c.guess(c.rangeOf(c.Types[0]))
		c.AssumeOfApprox(c.Eq(c.is(c.arg(0), 0), c.is(moved, 0)))
		return exec.Value{moved}
	})
	t.add("math/bits.Add{,32,64}", func(c call) exec.Value {
		sum := c.Add(c.arg(0), c.arg(1), c.arg(2))
		return withCarry(c, sum, c.Ge(sum, c.pow2(c.width())), -1)
	})
	t.add("math/bits.Sub{,32,64}", func(c call) exec.Value {
		difference := c.Sub(c.arg(0), c.Add(c.arg(1), c.arg(2)))
		return withCarry(c, difference, c.negative(difference), 1)
	})
	t.add("math/bits.Mul{,32,64}", func(c call) exec.Value {
		x, y, product := c.arg(0), c.arg(1), anything(c)
		if x.IsConst() || y.IsConst() {
			c.AssumeOfApprox(c.Eq(c.Add(c.Scale(term.Pow2(c.width()), product[0]), product[1]), c.Mul(x, y)))
		}
		c.AssumeOfApprox(c.And(c.Le(product[0], x), c.Le(product[0], y)))
		return product
	})
	t.add("math/bits.Div{,32,64}", func(c call) exec.Value {
		c.Check(c.Lt(c.arg(0), c.arg(2)))
		results := anything(c)
		c.AssumeOfApprox(c.Lt(results[1], c.arg(2)))
		return results
	})
}

// width gives the number of bits of argument 0.
func (c call) width() int { return c.Layout(c.Types[0]).Leaves[0].Bits }

func (c call) pow2(n int) *term.Term { return c.Big(term.Pow2(n)) }

func bitLength(c call) *term.Term {
	x, values := c.arg(0), term.Between(0, int64(c.width()))
	if c.Decide(c.positive(x)).IsTrue() {
		values = values.Meet(term.AtLeast(1))
	}
	n := c.recall("the length in bits", values, c.Args[0])
	c.NoteSetBit(x, c.AddInt(n, -1))
	c.AssumeOfApprox(c.And(c.Eq(c.is(x, 0), c.is(n, 0)), c.Le(n, x)))
	if c.Detailed() {
		for k := 1; k < c.width(); k++ {
			c.AssumeOfApprox(c.Eq(c.Ge(x, c.pow2(k)), c.Gt(n, c.num(k))))
		}
	}
	return n
}

func trailingZeros(c call) exec.Value {
	x, n := c.arg(0), c.recall("the trailing zeros", term.Between(0, int64(c.width())), c.Args[0])
	c.NoteSetBit(x, n)
	c.AssumeOfApprox(c.Ite(c.is(x, 0), c.is(n, c.width()), c.And(c.Lt(n, c.num(c.width())), c.Lt(n, x))))
	if c.Detailed() {
		for k := 1; k <= scanned; k++ {
			c.AssumeOfApprox(c.Eq(c.is(c.Mod(x, c.pow2(k)), 0), c.Ge(n, c.num(k))))
		}
	}
	return exec.Value{n}
}

// withCarry returns a sum or a difference that is brought into range where it overflows, and the carry.
// That is defined only if the carry that came in is 0 or 1.
func withCarry(c call, exact, overflows *term.Term, direction int) exec.Value {
	results, carry := anything(c), c.Ite(overflows, c.One, c.Zero)
	c.knowIf(c.Le(c.arg(2), c.One), c.Eq(results[1], carry), c.Eq(results[0], c.Add(exact, c.Mul(c.times(direction, c.pow2(c.width())), carry))))
	return results
}
