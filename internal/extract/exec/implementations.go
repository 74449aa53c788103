package exec

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// ForkOwnTargets is for a call of an unknown target that a hook is about to take for the library's, as that of a lock
// or a context. It forks off the runs on which the target is code of the main module instead.
func (c *Call) ForkOwnTargets() {
	if c.Callee != nil || len(c.Target) != len(c.Layout(anyType).Leaves) {
		return
	}
	isOwn := func(fn *ssa.Function) bool { return fn.Syntax() != nil && c.Program.InMainModule(fn) }
	for _, object := range []int{EntryObject, ForeignObject, WildObject} {
		from := c.Decide(c.IsObject(c.Target[1], object))
		if from.IsFalse() || !c.running() {
			continue
		}
		callees := c.calleesOfTarget(object == EntryObject)
		if !slices.ContainsFunc(callees.All, isOwn) {
			continue
		}
		info := ts.VarInfo{Internal: object == EntryObject, Approx: object != EntryObject, Text: "whether " + c.Name() + " is the main module's"}
		own, other := c.Terms.And(from, c.Draw("own target", Shape{Sort: term.Bool}, info)), *c
		other.State = c.Fork(own)
		other.answerUnknown(callees)
		other.Yield()
		c.Restrict(c.Terms.Not(own))
	}
}
