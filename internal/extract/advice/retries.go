package advice

import (
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
)

// Retry implements [exec.Adviser].
func (a *Standard) Retry(v exec.View, call *ssa.Call) {
	s := scout{v, a}
	if name := exec.DirectiveName(s.Spelling(call)); name != "" && !s.Excused() && !s.OutOfFocus() && s.mayBeRetried(call) {
		s.offer(&s.Leads.Retries, name, s.isOutsideCall(&call.Call))
	}
}

// mayBeRetried reports whether the outcome of call can differ from one try to the next for reasons outside the program.
func (m scout) mayBeRetried(call *ssa.Call) bool {
	callee := flow.Callee(&call.Call)
	if results := call.Call.Signature().Results(); m.Layout(results.At(results.Len() - 1).Type()).Is(layout.Bool) {
		return callee != nil && slices.ContainsFunc([]string{"compareandswap", "cas", "try"}, func(prefix string) bool {
			return strings.HasPrefix(strings.ToLower(callee.Name()), prefix)
		})
	}
	if exec.MatchesName(m.Spelling(call), "Unwrap") {
		return false // the error that it gives is no failure of its own
	}
	// Input that has ended fails for good. Only the system calls that a signal can interrupt are tried again.
	if looksLikeInput(callee, &call.Call) {
		return isSystemCall(callee)
	}
	return callee == nil || isSystemCall(callee) || !m.Program.InMainModule(callee) && m.Library.Function(callee) == nil ||
		(m.Effects.Of(callee).Has(effects.Dynamic) || m.contacts(callee).system) && !m.contacts(callee).reads && !slices.Contains(m.Flows.Cycle(callee), m.Root)
}
