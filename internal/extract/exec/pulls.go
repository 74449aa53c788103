package exec

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/ghost"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// limitPull makes the function next of iter.Pull report the end at last, if its sequence is one of the library's
// that ends. One counter serves all its calls, so the Pull must be one that a run makes only once.
func (c *Call) limitPull(ended *term.Term) bool {
	next, _ := flow.Sole(c.Common.Value)
	part, ok := next.(*ssa.Extract)
	if !ok || part.Index != 0 || c.Common.IsInvoke() {
		return false
	}
	pull, ok := part.Tuple.(*ssa.Call)
	if !ok || !stdlib.RunsLater(pull.Call.StaticCallee()) || flow.PackagePath(pull.Call.StaticCallee()) != "iter" {
		return false
	}
	sequence, _ := flow.Sole(pull.Call.Args[0])
	made, ok := sequence.(*ssa.Call)
	if !ok || !stdlib.MakesFiniteSequence(made.Call.StaticCallee()) {
		return false
	}
	at := slices.IndexFunc(c.Stack, func(f *Frame) bool { return f.Func.SSA == pull.Parent() })
	if at < 0 || !c.CalledOnce(at) || c.Stack[at].Func.InLoop(pull.Block()) {
		return false
	}
	source := ghost.HiddenSource(c.Heap, "the sequence of "+c.Spelling(c.Site))
	c.Citing(ts.Provenance{Source: "the built-in contract of iter.Pull"}, func() {
		c.Ensure(c.Terms.Implies(source.Take(host{c.State}, c.Terms.True), ended))
	})
	return true
}
