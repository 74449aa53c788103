package library

import (
	"go/token"
	"go/types"
	"math"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A big.Int is its number. The field neg holds the sign, and the start of the slice abs, which is any natural
// number, holds the magnitude. No other code sees that, since the source of math/big is never followed.

// addBig adds the arithmetic of big.Int.
func addBig(t table) {
	add := func(name string, apply rule, written ...int) {
		t.add(name, abstractly(func(c call) exec.Value {
			if !has(types.NewPointer(c.libraryType("math/big", "Int")), "neg", "abs") || c.sharesDigits(c.Root) || c.sharesDigits(c.Top().Func.SSA) {
				return c.Decline()
			}
			c.System.Assume("no other package shares the digits of a big.Int, by a copy of the struct, Bits or SetBits")
			return apply(c)
		}), written...)
	}
	reads := func(name string, result func(c call, x *term.Term) *term.Term) {
		add("(*math/big.Int)."+name, func(c call) exec.Value { return exec.Value{result(c, c.bigArg(0))} })
	}
	sets := func(name string, result func(c call) *term.Term) {
		add("(*math/big.Int)."+name, func(c call) exec.Value {
			value := result(c)
			c.receiver().setBig(value)
			return c.Args[0]
		}, 0)
	}
	add("math/big.NewInt", func(c call) exec.Value {
		z := c.allocate(c.result(0))
		z.setBig(c.arg(0))
		return z.pointer.Value()
	})
	reads("Sign", call.sign)
	add("(*math/big.Int).Cmp", func(c call) exec.Value {
		// A number equals itself, even if it is nil.
		return c.split(c.Equal(c.Args[0], c.Args[1], c.Types[0]), func(c call) exec.Value { return exec.Value{c.Zero} },
			func(c call) exec.Value { return exec.Value{c.sign(c.Sub(c.bigArg(0), c.bigArg(1)))} })
	})
	reads("Bit", func(c call, x *term.Term) *term.Term {
		c.PanicIf(c.negative(c.arg(1)))
		return c.Pick(c.is(c.arg(1), 0), c.Mod(x, c.num(2)), c.guess(term.Between(0, 1)))
	})
	reads("BitLen", func(c call, x *term.Term) *term.Term {
		n := c.guess(term.Between(0, math.MaxInt64).Meet(c.rangeOf(intType)))
		c.AssumeOfApprox(c.And(c.Eq(c.is(x, 0), c.is(n, 0)), c.Le(n, c.Abs(x))))
		return n
	})
	reads("{Int64,Uint64}", func(c call, x *term.Term) *term.Term {
		fits := c.rangeOf(c.result(0)).Meet(term.Between(math.MinInt64, math.MaxInt64))
		return c.Pick(c.In(x, fits), x, c.guess(c.rangeOf(c.result(0))))
	})
	sets("Set{Int64,Uint64}", func(c call) *term.Term { return c.arg(1) })
	for name, f := range map[string]func(*term.Table, *term.Term) *term.Term{"Abs": (*term.Table).Abs, "Neg": (*term.Table).Neg} {
		sets(name, func(c call) *term.Term { return f(c.Table, c.bigArg(1)) })
	}
	add("(*math/big.Int).Set", func(c call) exec.Value {
		return c.split(c.Equal(c.Args[0], c.Args[1], c.Types[0]), func(c call) exec.Value { return c.Args[0] }, func(c call) exec.Value {
			value := c.bigArg(1)
			c.receiver().setBig(value)
			return c.Args[0]
		})
	}, 0)
	sets("Add", func(c call) *term.Term { return c.Add(c.bigArg(1), c.bigArg(2)) })
	sets("Sub", func(c call) *term.Term { return c.Sub(c.bigArg(1), c.bigArg(2)) })
	sets("Mul", func(c call) *term.Term {
		x, y := c.bigArg(1), c.bigArg(2)
		if x.IsConst() || y.IsConst() {
			return c.Mul(x, y)
		}
		return c.guess(term.Range{})
	})
	sets("{Lsh,Rsh}", shiftBig)
	for name, part := range map[string]int{"{Quo,Div}": 0, "{Rem,Mod}": 1} {
		sets(name, func(c call) *term.Term { return c.divideBig()[part] })
	}
	add("(*math/big.Int).{QuoRem,DivMod}", func(c call) exec.Value {
		results := c.divideBig()
		apart := c.Not(c.Equal(c.Args[0], c.Args[3], c.Types[0]))
		for i, arg := range []int{0, 3} {
			// The rest must be neither the quotient nor, for DivMod, the divisor.
			sound := c.And(apart, c.Or(c.Bool(c.Callee.Name() == "QuoRem"), c.Not(c.Equal(c.Args[2], c.Args[3], c.Types[0]))))
			c.record(c.Args[arg], c.Types[arg]).setBig(c.Pick(sound, results[i], c.guess(term.Range{})))
		}
		return tuple(c.Args[0], c.Args[3])
	}, 0, 3)
}

func (c call) sign(x *term.Term) *term.Term {
	return c.Ite(c.positive(x), c.One, c.Ite(c.negative(x), c.num(-1), c.Zero))
}

// bigArg returns the number that argument i points to.
func (c call) bigArg(i int) *term.Term {
	x := c.record(c.Args[i], c.Types[i])
	magnitude := exec.AsSlice(x.get("abs")).Before
	return c.Pick(x.number("neg"), c.Neg(magnitude), magnitude)
}

func (z record) setBig(x *term.Term) {
	c, digits := z.c, exec.AsSlice(z.get("abs"))
	negative := c.Decide(c.negative(x))
	digits.Before = c.Max(c.Ite(negative, c.Neg(x), x), c.Zero)
	z.set("neg", negative)
	z.set("abs", digits.Value()...)
}

func shiftBig(c call) *term.Term {
	const widestExact = 256
	x := c.bigArg(1)
	n, isConstant := c.arg(2).Int64()
	switch {
	case !isConstant || n > widestExact:
		return c.guess(term.Range{})
	case c.Callee.Name() == "Lsh":
		return c.Mul(x, c.pow2(int(n)))
	}
	return c.Div(x, c.pow2(int(n)))
}

// divideBig returns the quotient and the rest of arguments 1 and 2. Div and Mod are Euclidean.
func (c call) divideBig() [2]*term.Term {
	x, y := c.bigArg(1), c.bigArg(2)
	c.PanicIf(c.is(y, 0))
	if name := c.Callee.Name(); name == "Quo" || name == "Rem" || name == "QuoRem" {
		return [2]*term.Term{c.Quotient(x, y), c.Remainder(x, y)}
	}
	return [2]*term.Term{c.Div(x, y), c.Mod(x, y)}
}

// sharesDigits reports whether the package of fn may let two numbers have the same digits, so that a change to one changes the other.
func (c call) sharesDigits(fn *ssa.Function) bool {
	if fn = flow.Outermost(fn); fn.Origin() != nil {
		fn = fn.Origin()
	}
	number := c.Layout(c.libraryType("math/big", "Int")).Key
	return fn.Pkg != nil && c.Program.PackageHas(fn.Pkg, "shares the digits of a big.Int", func(instr ssa.Instruction) bool {
		switch instr := instr.(type) {
		case *ssa.UnOp:
			return instr.Op == token.MUL && slices.ContainsFunc(c.Layout(instr.Type()).Spans, func(span layout.Span) bool { return span.Field != nil && span.Region.Owner == number })
		case *ssa.Call:
			return calleeOf(instr) == "(*math/big.Int).Bits" || calleeOf(instr) == "(*math/big.Int).SetBits"
		}
		return false
	})
}
