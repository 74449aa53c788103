package exec

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/ghost"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// limitFailures drops the runs on which a call that is declared to succeed in the end fails more
// often than some unknown number. The innermost frame is at the call, which gave results.
func (s *State) limitFailures(results Value) {
	if len(s.Succeeds) == 0 && (s.Goal != Loops || s.Detail != Focused) {
		return
	}
	call, ok := s.Top().Instruction().(*ssa.Call)
	if !ok || len(results) == 0 || !s.repeating() {
		return
	}
	success := s.success(call, results)
	if success == nil {
		return
	}
	spelling := s.Spelling(call)
	i := slices.IndexFunc(s.Succeeds, func(name string) bool { return MatchesName(spelling, name) })
	if i < 0 {
		if !success.IsConst() {
			s.advise(func(a Adviser, v View) { a.Retry(v, call) })
		}
		return
	}
	ghost.Attempt(host{s}, s.Heap, s.Succeeds[i], success)
}

// success returns the condition that the last of results is true, a nil error or errno 0, or nil if it is of another type.
func (m *Machine) success(call *ssa.Call, results Value) *term.Term {
	types := call.Call.Signature().Results()
	last := types.Len() - 1
	from, _ := m.Layout(types).Field(last)
	switch t := types.At(last).Type(); {
	case isError(t) || stdlib.IsNamed(t, "syscall", "Errno"):
		return m.Terms.Eq(results[from], m.Terms.Zero)
	case m.Layout(t).Is(layout.Bool):
		return results[from]
	}
	return nil
}
