package exec

import (
	"go/types"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"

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

// isStored returns the condition that the target, which came with the input, is code that the main module has stored.
// Where the module lets clients store their own instead, a counterexample may choose that.
func (c *Call) isStored() *term.Term {
	stored := c.GuessBool("whether " + c.Name() + " is what the main module has stored")
	if !c.Effects.MayBeOfClient(c.Common) {
		return stored
	}
	ofClient := c.Draw("client's target", Shape{Sort: term.Bool}, ts.VarInfo{Internal: true, Text: "whether " + c.Name() + " is a client's"})
	if c.Common.IsInvoke() && c.Target != nil {
		ofClient = c.Terms.And(ofClient, c.Terms.Ge(c.Target[0], c.Terms.Int(firstClientTag)))
	}
	return c.Terms.And(stored, c.Terms.Not(ofClient))
}

// mostTargets bounds the functions into which one call of an unknown target is followed.
const mostTargets = 4

// followUnknown is [Call.answerUnknown], except that it follows each of a few callees if the claim has to see one run.
func (c *Call) followUnknown(callees *effects.Callees) {
	if c.Goal != Temporal || c.Target == nil || len(callees.Direct) > mostTargets || !callees.OnlyDirect || !slices.ContainsFunc(callees.All, c.actsVisibly) ||
		slices.ContainsFunc(callees.Direct, func(fn *ssa.Function) bool { return !c.canStandFor(fn) }) {
		c.answerUnknown(callees)
		return
	}
	for _, fn := range callees.Direct {
		known, is := *c, c.GuessBool("whether "+c.Name()+" is "+fn.Name())
		if known.Callee = fn; c.Common.IsInvoke() {
			held := fn.Signature.Recv().Type()
			// The target may also be a struct that passes the call on to an interface which it embeds.
			receiver := c.Choose(c.HasType(c.Target, held), c.Unbox(c.Target, held), c.GuessValue("the receiver of "+fn.Name(), held))
			known.Args, known.Types = append([]Value{receiver}, c.Args...), append([]types.Type{held}, c.Types...)
		}
		known.State = c.Fork(is)
		known.Make()
		known.Yield()
		c.Restrict(c.Terms.Not(is))
	}
	c.answer()
}

// canStandFor reports whether fn takes and gives just the values that the call does.
func (c *Call) canStandFor(fn *ssa.Function) bool {
	sig, recv := fn.Signature, fn.Signature.Recv()
	return (recv != nil) == c.Common.IsInvoke() && (recv == nil || !mentionsTypeParameter(recv.Type())) && !mentionsTypeParameter(sig) && !flow.IsYield(fn) &&
		types.Identical(sig, c.Common.Signature())
}
