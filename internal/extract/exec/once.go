package exec

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// What holds for one call of a function may be stated of the whole run, if that makes no other such call.

// CalledOnce reports whether a run makes only one call of the function of frame i from where that frame was called.
func (s *State) CalledOnce(i int) bool {
	mayRecur := func(f *Frame) bool { return f.Descended || f.Block == nil || s.Flows.Cycle(f.Func.SSA) != nil }
	return s.Instances == 1 && !slices.ContainsFunc(s.Stack[:i+1], mayRecur) &&
		!slices.ContainsFunc(s.Stack[:i], func(f *Frame) bool { return f.Func.InLoop(f.Block) })
}

// SiteNumber tells instr, of the innermost frame, from all others and from itself in other contexts of calls.
func (s *State) SiteNumber(instr ssa.Instruction) *term.Term {
	return s.Terms.Int(int64(s.Top().context)<<40 + int64(instr.Block().Index)<<20 + int64(slices.Index(instr.Block().Instrs, instr)))
}
