package exec

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/lemma"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// This file uses and checks the lemmas on how far a function gets in its input.

// moved returns the condition that p holds of a way from one level to another, but for its outcome.
func (m *Machine) moved(p lemma.Progress, from, to level) *term.Term {
	tb := m.Terms
	forward := tb.Lt(to.left, from.left)
	holds := [...]*term.Term{
		lemma.OneBack: tb.Le(to.left, tb.AddInt(from.left, 1)), lemma.NotBack: tb.Le(to.left, from.left), lemma.Forward: forward,
		lemma.NotAtEnd: to.more, lemma.ForwardOrOpen: tb.Or(forward, to.more), lemma.Inside: tb.Ge(to.unread, tb.Zero),
	}[p.Move]
	if p.IfMore {
		return tb.Implies(from.more, holds)
	}
	return holds
}

// returned gives the conditions that a call of fn, from the state before to s, keeps the lemmas about its return.
func (s *State) returned(lemmas []lemma.Progress, before *State, fn *ssa.Function, args []Value, results Value) []*term.Term {
	kept, cursor := make([]*term.Term, len(lemmas)), s.Lender.Cursor(fn)
	if cursor.After == nil {
		return kept
	}
	after := s.callReader(fn, args, results)
	from, to := before.callReader(fn, args, nil).level(cursor.Before), after.level(cursor.After)
	for i, p := range lemmas {
		if p.Callee != nil {
			continue
		}
		if kept[i] = s.moved(p, from, to); p.Outcome > 0 {
			kept[i] = s.Terms.Implies(after.all(cursor.Outcomes[p.Outcome-1]), kept[i])
		}
	}
	return kept
}

// borrowedProgress returns the lemmas about a call by name that is passed over.
func (c *Call) borrowedProgress() []lemma.Progress {
	if c.Lender == nil || c.Callee == nil || c.Common.StaticCallee() != c.Callee || c.outOfFocus() {
		return nil
	}
	if c.split == c {
		return append(slices.Clip(c.Lender.Progress(c.Callee)), lemma.Progress{Move: lemma.Forward})
	}
	return c.Lender.Progress(c.Callee)
}

func (c *Call) keepProgress(before *State, results Value) {
	if lemmas := c.borrowedProgress(); len(lemmas) > 0 {
		c.Citing(ts.Provenance{Source: "the progress of " + c.Name(), Lemma: true}, func() {
			for _, holds := range c.returned(lemmas, before, c.Callee, c.Args, results) {
				c.AssumeOfApprox(holds)
			}
		})
	}
}

// atEntry returns s with the memory that the root began with.
func (s *State) atEntry() *State {
	entry := s.Clone()
	entry.Memory = map[Cell]*term.Term{}
	return entry
}

// levelAtEntry reads the gauge of the root as it was at first.
func (s *State) levelAtEntry() level {
	return s.atEntry().callReader(s.Root, s.Arguments, nil).level(s.Lender.Cursor(s.Root).Before)
}

// checkReturn checks the duty of a root that returns results.
func (s *State) checkReturn(results Value) {
	if len(s.Duty.Progress) > 0 && (s.atHead || !s.Duty.AfterRounds) {
		s.check(s.returned(s.Duty.Progress, s.atEntry(), s.Root, s.Arguments, results))
	}
}

// beginStep offers the gauge as a rank for the loop that s is in, or invariants that compare it with that at entry.
func (s *State) beginStep() {
	if s.ranStates, s.headRuns = nil, 0; s.Lender == nil {
		return
	}
	if len(s.Stack) > 1 && s.Stack[1].isState {
		s.suggestGauge(s.Stack[1])
	}
	if s.Lender.Cursor(s.Root) == nil {
		return
	}
	f := s.Stack[0]
	if s.atHead = s.Top().Func.LoopAt(s.Top().Block) != nil; !s.atHead || f.Func.SSA != s.Root || f.Descended {
		return
	}
	now := s.callReader(s.Root, f.currentArguments(s.Arguments), nil).level(s.Lender.Cursor(s.Root).Before)
	if s.Duty == nil {
		s.Suggest(now.left)
		return
	}
	if len(s.Duty.Progress) == 0 {
		return
	}
	tb, entry := s.Terms, s.levelAtEntry()
	for _, p := range s.Duty.Progress {
		if p.Move <= lemma.Forward {
			s.run.Likely = appendNew(s.run.Likely, s.moved(p, entry, now))
		}
	}
	for _, open := range now.pending {
		s.run.Likely = append(s.run.Likely, tb.Implies(open, tb.Lt(now.left, entry.left)))
	}
	// A position that stays near the end cannot wrap.
	const overshoot = 2
	s.run.Likely = append(s.run.Likely, tb.Implies(entry.more, tb.Ge(now.unread, tb.Zero)), tb.Implies(entry.more, tb.Ge(now.unread, tb.Int(-overshoot))))
}

// currentArguments returns what the parameters of f hold now, as far as that is known, and otherwise first.
// One that is a position is mostly assigned as the function goes on.
func (f *Frame) currentArguments(first []Value) []Value {
	args := slices.Clone(first)
	for i, p := range f.Func.SSA.Params {
		for _, holder := range f.Func.Declared(p.Pos()) {
			_, inRegister := f.Func.PlaceOf(holder)
			if v := f.Slots[f.Func.Slot(holder)]; v != nil && (inRegister || holder == ssa.Value(p) && args[i] == nil) {
				args[i] = v
			}
		}
	}
	return args
}

// A helper such as a lexer's "skip the digits" consumes input only because its caller has seen one. So at the highest effort
// its call is split: the runs that never go round its loops are followed, and a lemma says that all others move forward.

// splitAtRounds forks off the first kind of runs, and leaves the second to c.
func (c *Call) splitAtRounds() {
	const largest, deepest = 400, 3
	if c.Detail != Focused || !c.running() || len(c.Stack) > deepest || c.outOfFocus() || c.Common.StaticCallee() != c.Callee || c.Lender.Cursor(c.Callee) == nil {
		return
	}
	body := c.Flows.Of(c.Callee)
	if len(body.Loops) == 0 || body.Size > largest || c.cycle() != nil || slices.Contains(c.Lender.Progress(c.Callee), lemma.Progress{Move: lemma.Forward}) {
		return
	}
	if c.Effort < MaxEffort {
		c.MayLookCloser = true
	} else if c.Lender.ConsumesInRounds(c.Callee) {
		rounds := c.GuessBool("whether " + c.Name() + " goes round a loop")
		inner := *c
		inner.State = c.Fork(c.Terms.Not(rounds))
		inner.Enter().onePass = true
		inner.Yield()
		c.Restrict(rounds)
		c.split = c
	}
}

// passesHead reports whether s, which has come to the head of a loop, makes no stop there. It prunes the runs that a lemma stands for.
func (s *State) passesHead(loop *flow.Loop) bool {
	f := s.Top()
	if !f.onePass && !f.isState && (s.Duty == nil || !s.Duty.AfterRounds || len(s.Stack) > 1) {
		return s.runsThrough(loop)
	}
	enters := f.Func.Order(s.leaving) < f.Func.Order(loop.Head)
	if !enters && f.onePass {
		s.Prune()
	}
	return enters
}
