package exec

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
)

// A loop such as "for state != nil { state = state(l) }" is a machine of state functions. One state often consumes input
// only because of what the one before has seen. So a step runs on through the head of such a loop, from state to state,
// and is cut at the entry of a state that it has run before. Any choice of cuts is sound, since every step ends.

// stateMachine is what a machine knows of the state functions that it follows.
type stateMachine struct {
	// RunsThroughHeads is set if some loop may go round with no stop at its head.
	RunsThroughHeads bool

	cutStates []*ssa.Function
	ranStates []*ssa.Function // in this step
	headRuns  int             // how often this step has run through a head
}

// callsState reports whether instr calls a function value that gives another of its own type.
func callsState(instr ssa.Instruction) bool {
	call, ok := instr.(*ssa.Call)
	return ok && flow.Callee(&call.Call) == nil && !call.Call.IsInvoke() && types.Identical(call.Type(), call.Call.Value.Type())
}

func (m *Machine) followsStates() bool {
	return m.Lender != nil && m.Goal == Loops && m.Part != Recursion
}

// runsThrough reports whether s makes no stop at the head of loop, because that runs state functions.
func (s *State) runsThrough(loop *flow.Loop) bool {
	const mostHeadRuns = 64
	if !s.followsStates() || len(s.Stack) > 1 || s.headRuns == mostHeadRuns ||
		!slices.ContainsFunc(s.Top().Func.Blocks, func(b *ssa.BasicBlock) bool { return loop.Contains(b) && slices.ContainsFunc(b.Instrs, callsState) }) {
		return false
	}
	if s.Effort < MaxEffort {
		s.MayLookCloser = true
		return false
	}
	s.RunsThroughHeads, s.headRuns = true, s.headRuns+1
	return true
}

// enterState follows c if it is the call of a state function. c is then left with no runs.
func (c *Call) enterState() {
	if !c.followsStates() || c.Effort < MaxEffort || len(c.Stack) > 1 || !callsState(c.Site) || !c.IsPlain(c.Callee) || c.cycle() != nil || c.Lender.Cursor(c.Callee) == nil {
		return
	}
	inner := *c
	inner.State = c.Clone()
	c.Abandon()
	inner.Enter().isState = true
	if slices.Contains(c.ranStates, c.Callee) || slices.Contains(c.cutStates, c.Callee) {
		c.cutStates = appendNew(c.cutStates, c.Callee)
		inner.stop(Stop{Kind: AtEntry, Pos: c.Callee.Pos()})
		return
	}
	c.ranStates = append(c.ranStates, c.Callee)
	inner.Yield()
}

// suggestGauge offers the gauge of the state function that runs in f as a rank.
func (s *State) suggestGauge(f *Frame) {
	fn := f.Func.SSA
	if args := f.currentArguments(make([]Value, len(fn.Params))); !slices.ContainsFunc(args, func(v Value) bool { return v == nil }) {
		s.Suggest(s.callReader(fn, args, nil).level(s.Lender.Cursor(fn).Before).left)
	}
}
