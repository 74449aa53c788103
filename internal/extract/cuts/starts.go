package cuts

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// Start returns the state at the entry of m's root and its arguments, and sets the initial condition of the system.
func Start(m *exec.Machine) (*exec.State, []exec.Value) {
	s, args := m.EnterRoot()
	m.Arguments = args
	var pre *term.Term
	facts := m.Timeless("requires", func() {
		// A part must hold of the calls that recursion makes, and does not check those.
		// Nor are they checked before a lemma is used.
		if pre = s.BorrowedPreconditions(); m.Part == exec.BothParts && m.Duty == nil {
			pre = m.Terms.And(pre, s.Precondition(m.Root, args))
		}
	})
	m.System.Init = m.Terms.And(pre, facts)
	s.Facts = m.System.Init
	return s, args
}

// literalEntries gives a start for each function literal whose loops no call from the root leads to.
func (b *builder) literalEntries() (starts []*exec.State) {
	var visit func(fn *ssa.Function)
	visit = func(fn *ssa.Function) {
		for _, literal := range fn.AnonFuncs {
			if b.NeedsOwnStart(literal) {
				s := b.FirstState()
				b.Timeless(literal.Name(), func() { s.EnterUnknown(literal) })
				if isOnlyHandedOn(literal) {
					s.Then = func(s *exec.State) { s.Check(s.GuessBool("whether " + literal.Name() + " is ever called")) }
				}
				starts = append(starts, s)
			}
			visit(literal)
		}
	}
	visit(b.Root)
	return starts
}

// isOnlyHandedOn reports whether a literal is just an argument of a known function, which no client can make call it.
func isOnlyHandedOn(literal *ssa.Function) bool {
	uses := flow.Uses(literal)
	if len(uses) == 1 {
		if closure, ok := uses[0].(*ssa.MakeClosure); ok {
			uses = *closure.Referrers()
		}
	}
	return !flow.IsYield(literal) && !slices.ContainsFunc(uses, func(use ssa.Instruction) bool {
		call, ok := use.(*ssa.Call)
		return !ok || call.Call.StaticCallee() == nil || call.Call.StaticCallee() == literal || stdlib.RunsLater(call.Call.StaticCallee())
	})
}

// cycleEntries gives a start at each declared function of the root's cycle.
func (b *builder) cycleEntries() (starts []*exec.State) {
	for _, fn := range b.Flows.Cycle(b.Root) {
		if fn.Parent() == nil {
			s := b.FirstState()
			b.Timeless(fn.String(), func() { s.EnterUnknown(fn) })
			s.Then = (*exec.State).StopAtEntry
			starts = append(starts, s)
		}
	}
	return starts
}

// alternatives makes the paths of several starts exclude each other.
func (b *builder) alternatives(starts []*exec.State) []*exec.State {
	if len(starts) > 1 {
		which := b.Variable("which literal", "literal", exec.Rigid, exec.Shape{Sort: term.Int, Range: term.Between(0, int64(len(starts)-1))})
		for i, s := range starts {
			starts[i] = s.Fork(b.tb.Eq(which, b.tb.Int(int64(i))))
		}
	}
	return starts
}
