package exec

import (
	"slices"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// callEnvironment makes a call whose target is not known. If the target came with the input, a counterexample
// may choose what it does. If it came from code that was not followed, it is merely unknown.
func (c *Call) callEnvironment() {
	if c.Goal != Loops {
		c.System.Assume("the callbacks and interface methods that come from outside return")
	}
	switch fn := flow.Callee(c.Common); {
	case fn == nil:
	case c.Goal != Loops:
		c.GiveUp("the variable that holds the function literal of line %d could not be tracked", c.Position(fn.Pos()).Line)
		return
	case c.runsOwnCode(c.Site):
		// The variable holds no other, though what the literal has captured is not known.
		c.Callee, c.Target = fn, Value{c.Target[0], c.Terms.Int(WildObject), c.Target[2]}
		c.follow()
		return
	}
	if c.Goal == Loops && c.losesBody() {
		c.GiveUp("the iterator of this loop hands its body to code that is not followed")
		return
	}
	if body := flow.YieldOf(c.Common); body != nil {
		if c.Goal == Loops && c.recursWith(body) {
			c.GiveUp("the recursion goes through the body of a loop whose iterator is not known")
			return
		}
		if c.Goal == Loops && c.Target != nil && (c.Detail == Outline || !c.Decide(c.IsObject(c.Target[1], EntryObject)).IsTrue()) {
			c.GiveUp("the iterator of this loop comes from code that is not followed")
			return
		}
		if c.Goal != Loops && c.defers(body) {
			c.GiveUp("the body of this loop defers a call, and its iterator is not followed")
			return
		}
		c.System.Assume("iterators from outside end")
	}
	for _, fn := range c.handedCode() {
		if c.Goal == Temporal && c.actsVisibly(fn) {
			c.GiveUp("%s is handed to %s, which is not followed, and it waits or fires events", fn.Name(), c.Name())
			return
		}
	}
	c.letStartedWrite()
	fromInput := c.Terms.True
	if c.Target != nil {
		fromInput = c.isInput(c.Target)
	}
	if c.Goal == Loops || fromInput.IsFalse() {
		c.followUnknown(c.calleesOfTarget(fromInput.IsTrue()))
		return
	}
	forks := false
	apart := func(cond *term.Term, callees *effects.Callees) {
		unknown := *c
		unknown.State, forks = c.Fork(cond), true
		unknown.followUnknown(callees)
		unknown.Yield()
		c.Restrict(c.Terms.Not(cond))
	}
	if !fromInput.IsTrue() {
		apart(c.Terms.Not(fromInput), c.calleesOfTarget(false))
	}
	if stored := c.calleesOfTarget(true); stored.All != nil || !stored.Library.Idle() {
		apart(c.isStored(), stored)
	}
	c.Picked = true
	if c.answer(); forks {
		c.Yield()
	}
}

// answerUnknown makes a call whose target is approximate. Like the environment it may be anything, but it may also be one of callees.
func (c *Call) answerUnknown(callees *effects.Callees) {
	if callees.All != nil {
		c.System.Leads.Coarse = c.Effort < MaxEffort
	}
	if c.Goal == Temporal && c.writesWatched(callees.Effects) && callees.All != nil {
		c.GiveUp("%s may be %s, which changes what the claim observes", c.Name(), callees.All[0].Name())
		return
	}
	if callees.All != nil || !callees.Library.Idle() {
		c.mayFail(c.havoc(effect{summary: effects.Nothing(), callees: callees}))
	}
	c.answer()
}

// callsHandedFunctions accounts for the calls that the environment may make of the function values that it is handed.
// The body of a range cannot make it fail: the loop goes by a variable that the callee may write.
func (c *Call) callsHandedFunctions() {
	var entered []callback
	failures := effects.Nothing()
	for i, arg := range c.Args {
		for _, fn := range c.KnownCode(arg, c.Types[i]) {
			if c.owes(fn) && isFunction(c.Types[i]) {
				entered = append(entered, c.handedClosure(fn, arg))
			} else if c.owes(fn) && c.Goal == Requires {
				entered = append(entered, callback{fn: fn})
			}
			if c.Goal != Loops && isFunction(c.Types[i]) && !flow.IsYield(fn) {
				failures.Flags |= c.Effects.Of(fn).Flags & (effects.Panics | effects.Exits)
			}
		}
	}
	if entered != nil {
		calls := c.GuessBool("whether " + c.Name() + " calls what it is handed")
		inner := *c
		inner.State = c.Fork(calls)
		for i, arg := range c.Args {
			inner.WriteThrough(arg, c.Types[i], c.Terms.True, Approximate(c.Name()))
		}
		for _, back := range entered {
			inner.mayEnter(back)
		}
		inner.Prune()
		c.Restrict(c.Terms.Not(calls))
	}
	c.mayFail(failures)
}

func (c *Call) answer() {
	if c.callsHandedFunctions(); !c.running() {
		return
	}
	var contract *Contract
	if c.Common.IsInvoke() {
		contract = c.Library.Method(c.Common.Method)
	}
	var results Value
	if contract != nil {
		c.System.Assume(c.Common.Method.Name() + " methods from outside keep their documented contract")
		results = c.applyContract(contract)
	} else {
		writes := c.Writes()
		for i, arg := range c.Args {
			if slices.ContainsFunc(c.Layout(c.Types[i]).Leaves, func(l layout.Leaf) bool { return l.Class == layout.Object }) {
				c.WriteThrough(arg, c.Types[i], writes, c.Info())
			}
		}
		results = c.Result(c.Results())
	}
	if c.Strict {
		c.escapeOperands()
		c.ClobberAll(c.Writes(), WrittenBy(c.Name()))
	} else {
		c.assumeOutsideKeepsToArguments()
	}
	// A function value that an iterator calls may be the body of the loop, which is no input.
	results = c.limitInput(results, c.Common.IsInvoke() || c.bodyInPlay() == nil)
	if len(results) > 0 {
		c.noteAnswer(results)
	}
	c.Return(results)
}

// Writes returns the condition that the callee makes use of its right to write.
func (c *Call) Writes() *term.Term {
	if !c.Picked {
		return c.Terms.True
	}
	return c.Draw(c.Name()+" writes", Shape{Sort: term.Bool}, ts.VarInfo{Text: "whether " + c.Name() + " writes through its arguments"})
}
