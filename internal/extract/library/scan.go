package library

import (
	"go/types"
	"strings"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// scanning applies the rule of a function of fmt that scans into argument i, if that lists pointers to basic values.
func scanning(i int, apply rule) rule {
	return func(c call) exec.Value {
		operands, ok := c.variadic(i)
		for _, operand := range operands {
			ok = ok && c.scannedType(operand) != nil
		}
		if !ok {
			return c.Decline()
		}
		return apply(c)
	}
}

// scannedType gives the basic type that operand is known to point to, or nil.
func (c call) scannedType(operand exec.Value) *types.Basic {
	if tag, known := operand[0].Int64(); known && tag < 0 {
		if pointer, ok := c.TypeOfTag(tag).(*types.Pointer); ok {
			basic, _ := pointer.Elem().(*types.Basic)
			return basic
		}
	}
	return nil
}

func scanReader(c call) exec.Value {
	return c.readingFrom(c.Args[0], scanOperands)
}

// scanOperands fills the first so many operands. A counterexample may pick integers, unless a format restricts them.
func scanOperands(c call) exec.Value {
	operands, _ := c.variadic(len(c.Args) - 1)
	c.Picked = c.Picked && !strings.HasSuffix(c.Name(), "f")
	n, err := c.ResultInt(term.Between(0, int64(len(operands)))), c.Result(errorType)
	c.Ensure(c.Implies(c.isNil(err), c.is(n, len(operands))))
	if len(operands) > 0 && !strings.HasPrefix(c.Name(), "fmt.Ss") {
		c.Ensure(c.Implies(c.RanOut(), c.is(n, 0)))
	}
	if strings.HasSuffix(c.Name(), "can") {
		c.Ensure(c.Implies(c.is(n, len(operands)), c.isNil(err)))
	}
	for k, operand := range operands {
		t, target, filled := c.scannedType(operand), exec.AsPointer(operand[1:]), c.Gt(n, c.num(k))
		value := c.GuessValue("what "+c.Name()+" reads", t)
		if c.Layout(t).Is(layout.Integer) {
			value = c.Result(t)
		}
		c.Check(c.Or(c.Not(filled), c.Ne(target.Address, c.Zero)))
		c.State.Store(target, t, c.choose(filled, value, c.Load(target, t)))
	}
	return c.Shown(tuple(exec.Value{n}, err))
}
