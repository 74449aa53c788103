package testprogs

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fairprove/fairprove/internal/report"
)

var (
	reproName = regexp.MustCompile(`(?m)^func (TestRepro\w+)`)
	onTiming  = regexp.MustCompile(`cannot force this: (the order in which goroutines move|when a timer fires)`)
)

// Each package's tests cost a link, so most folders are replayed only on request.
var alwaysReplayed = []string{"basic", "channels", "goroutines", "reachable", "tutorial"}

func isChancy(r *report.Result) bool { return strings.Contains(r.Repro, "may pass by chance") }

// isBareRace reports whether the test rests on timing, but has no input by which to vary that. Only luck makes it fail.
func isBareRace(r *report.Result) bool {
	return onTiming.MatchString(r.Repro) && !strings.Contains(r.Repro, "(attempt int)")
}

// confirmRepros runs the tests that -repro writes. Each must fail because the code is still running,
// unless it says that it may pass, and its hang is a bare race or is labelled as rare.
func confirmRepros(t *testing.T, labels []label, results []*report.Result) {
	results = slices.DeleteFunc(slices.Clone(results), func(r *report.Result) bool { return r.Repro == "" })
	// Most hang at once. Those that must try many orders of goroutines get more time.
	for _, patience := range []time.Duration{50 * time.Millisecond, 2 * time.Second, 6 * time.Second} {
		if len(results) == 0 {
			return
		}
		output := runRepros(t, results, patience)
		results = slices.DeleteFunc(results, func(r *report.Result) bool {
			text := output[r.Package+"."+reproName.FindStringSubmatch(r.Repro)[1]]
			// Another order of the goroutines may also be one that crashes.
			if strings.Contains(text, "--- PASS") || isBareRace(r) && strings.Contains(text, "fatal error: sync:") {
				excused := isBareRace(r) || isChancy(r) && slices.ContainsFunc(labels, func(l label) bool { return l.rare && l.covers(r) })
				if excused {
					t.Logf("%s: the test of %s did not meet its race", r.Pos, r.Name())
				}
				return excused
			}
			if !strings.Contains(text, "timed out: ") {
				t.Errorf("%s: the test of %s does not fail by a hang:\n%s\n%s", r.Pos, r.Name(), text, r.Repro)
			}
			return true
		})
	}
	for _, r := range results {
		t.Errorf("%s: the test of %s passes:\n%s", r.Pos, r.Name(), r.Repro)
	}
}

// runRepros lays the tests over their packages, and returns their output by their full names.
func runRepros(t *testing.T, results []*report.Result, patience time.Duration) map[string]string {
	files := report.Files{Repro: t.TempDir()}
	overlay, folders := map[string]string{}, map[string]bool{}
	for _, r := range results {
		hasty := report.Result{Package: r.Package, Func: r.Func, Claim: r.Claim}
		wait := patience
		if isChancy(r) {
			wait = max(wait, time.Second/2) // or its slow attempts would pass for a hang
		}
		hasty.Repro = strings.Replace(r.Repro, "patience = 2 * time.Second", fmt.Sprintf("patience = time.Duration(%d)", wait), 1)
		name, err := files.Write(&hasty)
		if err != nil {
			t.Fatal(err)
		}
		folder := filepath.Dir(r.Pos.Filename)
		overlay[filepath.Join(folder, filepath.Base(name))], folders[folder] = name, true
	}
	text, _ := json.Marshal(map[string]map[string]string{"Replace": overlay})
	overlayFile := filepath.Join(files.Repro, "overlay.json")
	if err := os.WriteFile(overlayFile, text, 0o666); err != nil {
		t.Fatal(err)
	}
	args := []string{"test", "-json", "-vet=off", "-count=1", "-ldflags=-s -w", "-run=^TestRepro", "-overlay=" + overlayFile}
	command := exec.CommandContext(t.Context(), "go", slices.AppendSeq(args, maps.Keys(folders))...)
	command.Stderr = t.Output()
	events, _ := command.Output() // the tests are meant to fail
	output := map[string]string{}
	for line := range strings.Lines(string(events)) {
		var event struct{ Action, Package, Test, Output string }
		if err := json.Unmarshal([]byte(line), &event); err != nil {
			t.Fatal(err)
		}
		if output[event.Package+"."+event.Test] += event.Output; event.Action == "build-output" {
			t.Log(event.Output)
		}
	}
	return output
}
