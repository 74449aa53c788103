package exec

import (
	"go/token"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
)

// unrolledRounds is the highest limit of a callee's loop that is run round by round.
const unrolledRounds = 4

// unrolls reports whether the innermost frame, which is at the head of a loop that needs no proof,
// has a constant counter with a small limit. Running such a loop keeps what a cut would lose.
func (s *State) unrolls(loop *flow.Loop) bool {
	f := s.Top()
	if s.passesHead(loop) {
		return true
	}
	if s.Goal != Loops || !f.Excused {
		return false
	}
	var counter *ssa.Alloc
	var limit ssa.Value
	for _, b := range append([]*ssa.BasicBlock{loop.Head}, loop.Head.Preds...) {
		if branch, ok := b.Instrs[len(b.Instrs)-1].(*ssa.If); ok && loop.Contains(b) {
			if test, ok := branch.Cond.(*ssa.BinOp); ok && test.Op == token.LSS {
				if step, ok := test.X.(*ssa.BinOp); ok && countsRange(step) {
					counter, limit = step.X.(*ssa.UnOp).X.(*ssa.Alloc), test.Y
				}
			}
		}
	}
	if counter == nil || !s.Layout(limit.Type()).Is(layout.Integer) || s.Value(limit) == nil || s.Value(counter) == nil {
		return false
	}
	position, constant := s.Value(counter)[0].Int64()
	if !constant || position >= unrolledRounds {
		return false
	}
	// The limit is often constant on all the paths that are left.
	rounds := s.Bounds(s.Value(limit)[0]).Hi
	return rounds != nil && rounds.IsInt64() && rounds.Int64() <= unrolledRounds
}
