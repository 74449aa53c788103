package report

import (
	"fmt"
	"strings"
)

// A Suppression says why a result does not fail the run, whatever its verdict. The zero value suppresses nothing.
type Suppression struct {
	By     Suppressor `json:"by"`
	Reason string     `json:"reason,omitempty"`
}

// A Suppressor is a way to suppress a result.
type Suppressor string

// The suppressors.
const (
	ByDirective Suppressor = "ignore"
	ByBaseline  Suppressor = "baseline"
	ByGenerator Suppressor = "generated"
)

var suppressorTexts = map[Suppressor]string{ByDirective: "by //fair:ignore", ByBaseline: "by the baseline", ByGenerator: "in generated code"}

// String gives words such as "by the baseline", or "" for no suppression.
func (s Suppression) String() string {
	if s.Reason == "" {
		return suppressorTexts[s.By]
	}
	return suppressorTexts[s.By] + ": " + s.Reason
}

// CountSuppressed gives a line such as "suppressed: 2 by the baseline", or "" if no finding is.
func CountSuppressed(results []*Result) string {
	counts := map[Suppressor]int{}
	for _, r := range results {
		if r.IsFinding() {
			counts[r.Suppressed.By]++
		}
	}
	var parts []string
	for _, by := range []Suppressor{ByDirective, ByBaseline, ByGenerator} {
		if counts[by] > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", counts[by], suppressorTexts[by]))
		}
	}
	if parts == nil {
		return ""
	}
	return "suppressed: " + strings.Join(parts, ", ")
}
