package memory

import (
	"fmt"

	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// shortSplice is the most elements of a bulk copy that stay exact from one round of a loop to the next.
const shortSplice = 2

// WithoutSplices rewrites the new value of the array variable v into terms that solvers take.
// A bulk copy becomes single stores if it is short, and is approximated otherwise.
func (h *Heap) WithoutSplices(v, value *term.Term) *term.Term {
	tb := h.Terms
	var rewrite func(*term.Term) *term.Term
	rewrite = tb.Rewriter(func(t *term.Term) *term.Term {
		if !t.Sort.IsArray() {
			return t
		}
		if t.Op != term.OpSplice {
			return nil
		}
		long := h.Variable(fmt.Sprint("spliced ", t.ID), "copied", symbolic.Input, symbolic.Shape{Sort: t.Sort, Range: v.Range.Meet(t.Range), Coded: h.System.Coded[v]})
		h.System.Info[long] = symbolic.Approximate("memory that a loop copies or clears in bulk")
		if !h.options.Whole || !h.Thorough() {
			return long
		}
		array, src, lo, hi, shift := rewrite(t.Args[0]), t.Args[1], t.Args[2], t.Args[3], t.Args[4]
		for i := range int64(shortSplice) {
			at := tb.AddInt(lo, i)
			array = tb.Ite(tb.Lt(at, hi), tb.Store(array, at, tb.Select(src, tb.Add(at, shift))), array)
		}
		return tb.Ite(tb.Le(hi, tb.AddInt(lo, shortSplice)), array, long)
	})
	return rewrite(value)
}
