package exec

import (
	"go/types"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/lemma"
	"github.com/fairprove/fairprove/internal/extract/relation"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A Lender gives a machine the lemmas that other proofs have shown, when it comes to need them.
// A system that has borrowed any serves for proofs only.
type Lender interface {
	// Cursor says where fn stands in its input, or returns nil. It always gives the same answer.
	Cursor(fn *ssa.Function) *lemma.Cursor
	// Progress returns what holds of each call of fn that returns.
	Progress(fn *ssa.Function) []lemma.Progress
	// ConsumesInRounds reports whether each call of fn that goes round one of its loops has consumed input when it returns.
	ConsumesInRounds(fn *ssa.Function) bool
	// Invariants returns those of the type that read the given field, or all for -1.
	Invariants(t *types.Named, field int) []relation.Any
	// Preconditions returns what holds of the arguments of each call of fn.
	Preconditions(fn *ssa.Function) []relation.Any
}

// A Duty lists guesses that the root is to keep, under the goal Ensures. The text of a Failed location is the index of one.
type Duty struct {
	Progress []lemma.Progress
	// AfterRounds limits Progress to the runs that go round a loop.
	AfterRounds bool
	// Relations are invariants of Type, for the updates of Writer: the root, or a function that it calls.
	// If Callee is set instead, they are about the arguments that the root passes to that.
	Relations      []relation.Any
	Type           *types.Named
	Writer, Callee *ssa.Function
}

// borrowing is what a machine keeps for the sake of lemmas.
type borrowing struct {
	stateMachine
	// Lender, if set, lends lemmas, and Duty lists those that the root is to prove.
	Lender Lender
	Duty   *Duty
	// MayLookCloser is set if the highest effort would make more of the lemmas.
	MayLookCloser bool
	// Arguments holds those of the root.
	Arguments []Value
	leaving   *ssa.BasicBlock // the block of the instruction that is being run
	atHead    bool            // the step began at the head of a loop
	split     *Call           // the last call that [Call.splitAtRounds] has left to the runs that go round
}

// check forks off the runs that break the guesses. A nil one is not at stake here.
// Those runs also go on in s, so that no guess is proved from another that then fails.
func (s *State) check(kept []*term.Term) {
	for i, holds := range kept {
		if holds != nil {
			s.Fork(s.Terms.Not(holds)).stop(Stop{Kind: Failed, Pos: s.Root.Pos(), Detail: strconv.Itoa(i)})
		}
	}
}

// beforeCall does what lemmas ask of a call with a known callee. It may take over some of its runs.
func (c *Call) beforeCall() {
	if c.Lender == nil {
		return
	}
	if len(c.Stack) == 1 {
		c.checkCall()
	}
	c.enterState()
	c.splitAtRounds()
}

// checkCall checks what the root owes at a call of its own, or else offers the gauge of the callee as a rank.
func (c *Call) checkCall() {
	args, cursor := c.callReader(c.Callee, c.Args, nil), c.Lender.Cursor(c.Callee)
	switch {
	case c.Duty == nil && cursor != nil && c.repeating():
		c.Suggest(args.level(cursor.Before).left)
	case c.Duty == nil:
	case c.Callee == c.Duty.Callee:
		c.check(args.each(c.Duty.Relations))
	case slices.ContainsFunc(c.Duty.Progress, func(p lemma.Progress) bool { return p.Callee == c.Callee }):
		kept, from, to := make([]*term.Term, len(c.Duty.Progress)), c.levelAtEntry(), args.level(cursor.Before)
		for i, p := range c.Duty.Progress {
			if p.Callee == c.Callee {
				kept[i] = c.moved(p, from, to)
			}
		}
		c.check(kept)
	}
}

// BorrowedPreconditions returns what all the callers of the root guarantee of its arguments.
func (s *State) BorrowedPreconditions() *term.Term {
	if s.Lender == nil {
		return s.Terms.True
	}
	if s.Lender.Cursor(s.Root) != nil {
		s.levelAtEntry() // to have read it early saves passes
	}
	return s.Terms.And(s.callReader(s.Root, s.Arguments, nil).each(s.Lender.Preconditions(s.Root))...)
}

// IsPlain reports whether lemmas can be proved about fn: it is a declared function of the main module, with a body, which is not generic and
// no initializer. In those the variables of the package are not yet what a machine takes them to be.
func (w *World) IsPlain(fn *ssa.Function) bool {
	return fn != nil && fn.Parent() == nil && fn.Synthetic == "" && fn.TypeParams().Len() == 0 && !strings.HasPrefix(fn.Name(), "init#") &&
		w.Program.InMainModule(fn) && w.Program.Build(fn)
}
