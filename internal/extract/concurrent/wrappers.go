package concurrent

import (
	"go/types"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// This file holds the contexts that have no state of their own.

func init() {
	shortcuts["context.Background"] = func(b *builder, c *exec.Call) { c.Return(b.contextValue(c.Results().At(0).Type(), b.nowhere())) }
	shortcuts["context.TODO"] = func(b *builder, c *exec.Call) {
		c.Return(b.contextValue(types.NewPointer(c.Results().At(0).Type()), b.nowhere()))
	}
	shortcuts["context.WithoutCancel"] = func(b *builder, c *exec.Call) { b.wrap(c, b.nowhere()) }
	shortcuts["context.WithValue"] = func(b *builder, c *exec.Call) {
		c.PanicIf(b.unfitKey(c, c.Args[1][0]))
		c.Escape(c.Args[1], c.Types[1])
		c.Escape(c.Args[2], c.Types[2])
		b.wrap(c, exec.AsPointer(c.Args[0][1:]))
	}
}

// wrap returns from c a context that is done when the one at p is. Its type is an approximation, and so is what it equals.
func (b *builder) wrap(c *exec.Call, p exec.Pointer) {
	parent := c.Args[0][0]
	if b.Cases(parent)[0] < 0 {
		c.Fork(b.tb.Lt(parent, b.tb.Zero)).GiveUp(ownContextType)
		c.Restrict(b.tb.Ge(parent, b.tb.Zero))
	}
	c.Check(b.tb.Ne(parent, b.tb.Zero))
	tag := b.Variable("wrapping context", "type(context)", exec.Rigid, exec.Shape{Sort: term.Int, Range: term.AtLeast(1), Cases: []int64{1}})
	b.System.Info[tag] = exec.Approximate("which contexts are equal")
	c.Return(exec.Value{tag, p.Object, p.Address})
}

// unfitKey returns the condition that a key whose type has the given tag is nil, or is not comparable.
func (b *builder) unfitKey(c *exec.Call, tag *term.Term) *term.Term {
	unfit := b.tb.Eq(tag, b.tb.Zero)
	for _, k := range b.Cases(tag) {
		if k < 0 && !types.Comparable(b.TypeOfTag(k)) {
			unfit = b.tb.Or(unfit, b.tb.Eq(tag, b.tb.Int(k)))
		} else if k > 0 && !tag.IsConst() {
			unfit = b.tb.Or(unfit, b.tb.And(b.tb.Gt(tag, b.tb.Zero), c.GuessBool("whether the key of a context is comparable")))
		}
	}
	return unfit
}
