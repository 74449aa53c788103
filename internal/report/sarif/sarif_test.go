package sarif

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/report/reporttest"
)

func write(t *testing.T, root string, results []*report.Result) run {
	t.Helper()
	var out bytes.Buffer
	if err := Write(&out, root, results, nil); err != nil {
		t.Fatal(err)
	}
	var written log
	if err := json.Unmarshal(out.Bytes(), &written); err != nil {
		t.Fatal(err)
	}
	return written.Runs[0]
}

func TestWrite(t *testing.T) {
	root, results := reporttest.Sample(t)
	found := write(t, root, results).Results
	var levels []string
	for _, r := range found {
		levels = append(levels, r.RuleID+"="+r.Level)
	}
	if want := strings.Fields("refuted=error conditional=note unknown=warning annotation=warning"); !slices.Equal(levels, want) {
		t.Fatalf("got %v, want %v", levels, want)
	}

	threads := found[0].CodeFlows[0].Threads
	if len(threads) != 2 || len(threads[0].Steps) != 2 {
		t.Fatalf("threads: %+v", threads)
	}
	want := flowStep{location{
		physical{artifact{"my%20p.go", rootID}, region{7, 14, 7, 56}}, // é is two bytes, but one column
		message{`for ever: waits; s = </script><img src=x> \[a\](b) {{0}}`},
	}, 3}
	if got := threads[1].Steps[0]; got != want {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestNoFindingsIsAnEmptyList(t *testing.T) {
	var out strings.Builder
	if err := Write(&out, "/", nil, nil); err != nil || !strings.Contains(out.String(), `"results": []`) {
		t.Errorf("%v\n%s", err, &out)
	}
}

func TestEveryBraceIsDoubled(t *testing.T) {
	if got, want := plain("for { G {n > 0} {1} }}").Text, "for {{ G {{n > 0}} {{1}} }}}}"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestRulesHaveWhatGitHubRequires(t *testing.T) {
	for _, r := range write(t, "/", nil).Tool.Driver.Rules {
		if r.Short.Text == "" || r.Full.Text == "" || r.Help.Text == "" || len(r.Short.Text) > 1024 || len(r.Full.Text) > 1024 {
			t.Errorf("a text is empty or too long: %+v", r)
		}
	}
}

func TestLongRunsAreFolded(t *testing.T) {
	steps := func(name string, n int) (run []report.Step) {
		for i := range n {
			run = append(run, report.Step{Goroutine: fmt.Sprint("go ", i%200), Text: fmt.Sprint(name, i)})
		}
		return run
	}
	root, results := reporttest.Sample(t)
	for _, size := range [][2]int{{999, 1}, {1000, 1}, {14000, 200}, {1, 14000}, {7000, 7000}, {14000, 0}} {
		stem, loop := size[0], size[1]
		results[0].Trace = &report.Trace{Stem: steps("stem", stem), Loop: steps("loop", loop)}
		shown, accounted := map[string]bool{}, 0
		for _, thread := range write(t, root, results).Results[0].CodeFlows[0].Threads {
			for _, step := range thread.Steps {
				text, standsFor := step.Location.Message.Text, 1
				fmt.Sscanf(strings.TrimPrefix(text, "for ever: "), "%d steps", &standsFor)
				shown[text], accounted = true, accounted+standsFor
			}
		}
		if len(shown) != maxSteps || accounted != stem+loop {
			t.Errorf("of %v steps, %d are shown, and stand for %d", size, len(shown), accounted)
		}
		if !shown["stem0"] || !shown[fmt.Sprint("stem", stem-1)] || loop > 0 && (!shown["for ever: loop0"] || !shown[fmt.Sprint("for ever: loop", loop-1)]) {
			t.Errorf("of %v steps, an end is missing", size)
		}
	}
}

func TestTooManyResultsLoseTheLeastSevere(t *testing.T) {
	root, results := reporttest.Sample(t)
	refuted, conditional := results[0], results[2]
	got := write(t, root, append(slices.Repeat([]*report.Result{conditional}, maxResults), refuted))
	if len(got.Results) != maxResults || got.Results[0].Level != "error" || !strings.Contains(fmt.Sprint(got.Invocations), "1 least severe of 25001") {
		t.Errorf("got %d results, the first of level %s, and %v", len(got.Results), got.Results[0].Level, got.Invocations)
	}
}
