package exec

import (
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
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
		if name := lastNames(spelling); name != "" && !s.Top().Excused && !s.outOfFocus() && !success.IsConst() && s.mayBeRetried(call) {
			s.System.Leads.Retries = appendNew(s.System.Leads.Retries, name)
		}
		return
	}
	s.System.Assume(s.Succeeds[i] + " fails only finitely often (succeeds)")
	tb, cell := s.Terms, s.Ghost("failures("+s.Succeeds[i]+")")
	left := s.Contents(cell)
	s.Presume(tb.Or(success, tb.Gt(left, tb.Zero)))
	s.Memory[cell] = tb.Ite(success, left, tb.AddInt(left, -1))
}

// success returns the condition that the last of results is true, a nil error or errno 0, or nil if it is of another type.
func (m *Machine) success(call *ssa.Call, results Value) *term.Term {
	types := call.Call.Signature().Results()
	last := types.Len() - 1
	from, _ := m.Layout(types).Field(last)
	switch t := types.At(last).Type(); {
	case isError(t) || effects.IsNamed(t, "syscall", "Errno"):
		return m.Terms.Eq(results[from], m.Terms.Zero)
	case m.Layout(t).Is(layout.Bool):
		return results[from]
	}
	return nil
}

// mayBeRetried reports whether the outcome of call can differ from one try to the next for reasons outside the program.
func (m *Machine) mayBeRetried(call *ssa.Call) bool {
	callee := flow.Callee(&call.Call)
	if results := call.Call.Signature().Results(); m.Layout(results.At(results.Len() - 1).Type()).Is(layout.Bool) {
		return callee != nil && slices.ContainsFunc([]string{"compareandswap", "cas", "try"}, func(prefix string) bool {
			return strings.HasPrefix(strings.ToLower(callee.Name()), prefix)
		})
	}
	if MatchesName(m.Spelling(call), "Unwrap") {
		return false // the error that it gives is no failure of its own
	}
	// Input that has ended fails for good. Only the system calls that a signal can interrupt are tried again.
	if effects.ReadsInput(callee, &call.Call) {
		return effects.IsSystemCall(callee)
	}
	return callee == nil || effects.IsSystemCall(callee) || !m.Program.InMainModule(callee) && m.Library.Function(callee) == nil ||
		m.Effects.Of(callee).Has(effects.Dynamic|effects.System) && !m.Effects.Of(callee).Has(effects.Reads) && !slices.Contains(m.Flows.Cycle(callee), m.Root)
}
