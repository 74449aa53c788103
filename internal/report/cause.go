package report

import (
	"fmt"
	"go/token"
	"slices"
	"strings"
)

// Waits returns the last place where a goroutine of t comes to stay, if one does.
func (t *Trace) Waits() token.Position {
	for _, step := range slices.Backward(slices.Concat(t.Stem, t.Loop)) {
		if strings.Contains(step.Text, "here for ever") {
			return step.Pos
		}
	}
	return token.Position{}
}

// Cause returns the line at which the run of a refuted result goes wrong: a wait, or the first line of its endless loop.
// Results with the same cause mostly need one fix.
func (r *Result) Cause() (at token.Position) {
	if r.Trace == nil {
		return at
	}
	if at = r.Trace.Waits(); !at.IsValid() {
		for _, step := range r.Trace.Loop {
			if !at.IsValid() || step.Pos.Filename == at.Filename && step.Pos.Line < at.Line {
				at = step.Pos
			}
		}
	}
	if len(r.Trace.Loop) == 0 {
		at = r.ReasonPos
	}
	return at
}

// CountProved gives a line such as "proved with no annotations: 2 blocked, 7 loops", or "" if nothing is.
func CountProved(results []*Result) string {
	var names, parts []string
	counts := map[string]int{}
	for _, r := range results {
		if r.Implicit && r.Verdict == Proved {
			names, counts[r.Claim] = append(names, r.Claim), counts[r.Claim]+1
		}
	}
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		parts = append(parts, fmt.Sprintf("%d %s", counts[name], name))
	}
	if parts == nil {
		return ""
	}
	return "proved with no annotations: " + strings.Join(parts, ", ")
}

// Causes holds those of the findings that have been told.
type Causes map[token.Position]bool

// Repeats reports whether r is a claim that nobody wrote, and fails for a cause that has been told. It notes the cause of r.
func (c Causes) Repeats(r *Result) bool {
	cause := r.Cause()
	if !r.Fails() || !cause.IsValid() {
		return false
	}
	cause.Offset, cause.Column = 0, 0
	told := c[cause]
	c[cause] = true
	return told && r.Implicit
}
