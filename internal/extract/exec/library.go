package exec

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// This file holds what contracts need of the machine beyond its values and memory.

// Detailed reports whether facts that seldom matter are worth their cost. If not, it notes that a higher effort would add them.
func (s *State) Detailed() bool { return !s.Rough() }

// Backing returns the arrays that hold the elements of sl, whose type elem is not composite.
func (s *State) Backing(sl Slice, elem types.Type) Value {
	return s.Arrays(sl.Object, s.ElementRegion(s.Layout(elem)))
}

// PanicIf raises an explicit panic on the runs where cond holds. s goes on with the others.
func (s *State) PanicIf(cond *term.Term) {
	if cond = s.Decide(cond); !cond.IsFalse() && s.running() {
		s.Fork(cond).Raise(Explicit, s.somePanic())
		s.Restrict(s.Terms.Not(cond))
	}
}

// PruneUnless drops the runs on which the invariant of a library type is broken: no real run is among them.
func (s *State) PruneUnless(invariant *term.Term) {
	if invariant = s.Decide(invariant); !invariant.IsTrue() && s.running() {
		s.Fork(s.Terms.Not(invariant)).Prune()
		s.Restrict(invariant)
	}
}

// Split carries out a contract one way where cond holds and another way elsewhere, and ends c.
func (c *Call) Split(cond *term.Term, then, otherwise func(*Call) Value) Value {
	switch cond = c.Decide(cond); {
	case cond.IsTrue():
		return then(c)
	case cond.IsFalse():
		return otherwise(c)
	}
	c.branch(cond, func(fork *Call) { fork.endContract(then(fork)) })
	c.branch(c.Terms.Not(cond), func(fork *Call) { fork.endContract(otherwise(fork)) })
	c.Abandon()
	return nil
}

func (c *Call) branch(cond *term.Term, carryOut func(*Call)) {
	fork := *c
	if fork.State = c.Fork(cond); c.running() && fork.running() {
		carryOut(&fork)
		fork.Yield()
	}
}

// instead ends a contract by making the call in another way.
func (c *Call) instead(carryOut func(*Call)) Value {
	c.branch(c.Terms.True, carryOut)
	c.Abandon()
	return nil
}

// Decline ends a contract that does not fit this call, which is then made as if it had none.
func (c *Call) Decline() Value {
	return c.instead((*Call).followSource)
}

// Inline ends a contract by following the callee's source, whatever the effort.
func (c *Call) Inline() Value {
	if c.readable(c.Top().Func.SSA) == nil || c.onStack(c.Callee) || len(c.Stack) >= deepestStack {
		return c.Decline()
	}
	return c.instead(func(c *Call) { c.enterAs(!c.mayPoll()) })
}

// endContract ends a call with the results that its contract gives. The callbacks of the callee
// are accounted for here, so that no contract can forget them.
func (c *Call) endContract(results Value) {
	if c.underContract && c.running() {
		if callees, closed := c.callbacksOfLibrary(); callees.All != nil || !callees.Library.Idle() {
			c.mayFail(c.havoc(effect{summary: effects.Nothing(), callees: callees, handed: closed}))
		}
	}
	c.Return(results)
}

// Models says that the contract itself carries out the methods of the argument v, which holds a type of the library.
func (c *Call) Models(v Value) {
	if i := slices.IndexFunc(c.Args, func(arg Value) bool { return slices.Equal(arg, v) }); i >= 0 {
		c.modelled = append(slices.Clip(c.modelled), i)
	}
}

// MustFollow reports whether the callee may call back code that is better followed than passed over: a contract should decline.
func (c *Call) MustFollow() bool {
	callees, _ := c.callbacksOfLibrary()
	if c.Goal == Loops {
		return slices.ContainsFunc(callees.Direct, c.recursWith)
	}
	return c.obstacle(effect{summary: effects.Nothing(), callees: callees}) != "" || slices.ContainsFunc(callees.Direct, c.owes)
}

// Recur accounts for one call that the callee is sure to make of a method of receiver, if that method
// is running already. As for any recursion, the run may go in and never come back. It reports false if it does nothing.
func (c *Call) Recur(method *ssa.Function, receiver Value, t types.Type) bool {
	if method == nil || !c.onStack(method) || c.mayFire(method) || c.Effects.Of(method).Has(effects.Synchronises) {
		return false
	}
	inner := *c
	inner.Callee, inner.Target, inner.Args, inner.Types = method, nil, []Value{receiver}, []types.Type{t}
	inner.mayDescend()
	return true
}

// FromOutside returns the condition that the interface v came with the input, so that its methods are the environment's.
func (s *State) FromOutside(v Value) *term.Term {
	return s.Decide(s.Terms.And(s.Terms.Gt(v[0], s.Terms.Zero), s.isInput(v)))
}

// CallsOutside accounts for calls that the callee makes into the environment, apart from what their arguments reach.
func (c *Call) CallsOutside() {
	if c.Goal != Loops {
		c.System.Assume("the callbacks and interface methods that come from outside return")
	}
	if c.Strict {
		c.escapeOperands()
		c.ClobberAll(c.Writes(), WrittenBy(c.Name()))
	} else {
		c.assumeOutsideKeepsToArguments()
	}
}

// Answer returns the results of a call that reads input, which report its end at last if it is declared finite.
func (c *Call) Answer(results ...Value) Value {
	return c.Shown(c.limitInput(slices.Concat(results...), true))
}

// RanOut counts c as a read of input, and returns the condition that the input is declared finite and has ended.
func (c *Call) RanOut() *term.Term {
	if !c.repeating() {
		return c.Terms.False
	}
	return c.exhausts(c.Spelling(c.Site))
}

// Shown returns the results of c, and has traces show them.
func (c *Call) Shown(results Value) Value {
	if len(results) > 0 && c.Callee != nil && c.Program.InMainModule(c.Top().Func.SSA) {
		c.noteAnswer(results)
	}
	return results
}

// ClobberField lets field i change to anything in all structs of type t that unknown code can reach.
func (s *State) ClobberField(t types.Type, i int, what string) {
	field := s.FieldRegion(s.Layout(t), i)
	s.HavocRegions(s.Terms.True, what, func(r *memory.Region) bool { return r == field })
}

// Suggest proposes a rank for the loop that the step starts from.
func (s *State) Suggest(measure *term.Term) { s.run.Measures = appendNew(s.run.Measures, measure) }

// FirstSentinel gives the address of the first sentinel error. The others follow it.
func (m *Machine) FirstSentinel() int64 { return sentinelAddresses }

// Outgrowing returns the integer x for the given leaf, as a counter that would need centuries to leave the leaf's range.
// It runs on past the limits of the machine where those are ignored. Elsewhere such a run does not count.
func (s *State) Outgrowing(x *term.Term, leaf layout.Leaf) *term.Term {
	if s.Bounds(x).Within(s.RangeOf(leaf)) {
		return x
	}
	s.NoteCounter(x)
	s.PruneUnless(s.WithinLimits(x, leaf))
	// Both arms are x. That the value mentions RunOn is what frees a variable that holds it from the limits.
	r := s.RangeOf(leaf)
	return s.Terms.Ite(s.RunOn(), x, s.Terms.Max(s.Terms.Min(x, s.Terms.Big(r.Hi)), s.Terms.Big(r.Lo)))
}
