package sarif

import (
	"fmt"
	"slices"

	"github.com/fairprove/fairprove/internal/report"
)

// GitHub shows only so many steps of one result, and rejects a run with more results.
const (
	maxSteps   = 1000
	maxResults = 25_000
)

// foldTrace shortens a stem and a loop to maxSteps in all. Each has a claim to half.
func foldTrace(t *report.Trace) (stem, loop []report.Step) {
	loop = fold(t.Loop, max(maxSteps/2, maxSteps-len(t.Stem)))
	return fold(t.Stem, maxSteps-len(loop)), loop
}

// fold puts one step in place of the middle of a long run.
func fold(steps []report.Step, limit int) []report.Step {
	if len(steps) <= limit {
		return steps
	}
	head := limit / 2
	omitted := len(steps) - (limit - 1)
	gap := report.Step{
		Pos: steps[head].Pos, Goroutine: steps[head].Goroutine,
		Text: fmt.Sprintf("%d steps of the run are left out here; fairprove's own output has them all", omitted),
	}
	return slices.Concat(steps[:head], []report.Step{gap}, steps[head+omitted:])
}

// mostSevere returns at most maxResults results, and what there is to say about the others.
func mostSevere(all []result) ([]result, []invocation) {
	if len(all) <= maxResults {
		return all, nil
	}
	levels := []string{"error", "warning", "note"}
	slices.SortStableFunc(all, func(a, b result) int { return slices.Index(levels, a.Level) - slices.Index(levels, b.Level) })
	note := fmt.Sprintf("The %d least severe of %d results are left out. Split the run with -shard to get them all.", len(all)-maxResults, len(all))
	return all[:maxResults], []invocation{{Successful: true, Notifications: []notification{{"warning", plain(note)}}}}
}
