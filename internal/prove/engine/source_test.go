package engine_test

import (
	"os"
	"strings"
	"testing"
	"time"

	"github.com/fairprove/fairprove/internal/driver"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/verify"
)

func check(t *testing.T, config driver.Config, dir string, patterns ...string) (results []*report.Result) {
	sources, err := program.List(t.Context(), program.Config{Dir: dir, Patterns: patterns})
	if err != nil {
		t.Fatal(err)
	}
	config.Timeout = time.Minute
	err = driver.Run(t.Context(), config, sources, driver.Listener{Result: func(r *report.Result) error {
		results = append(results, r)
		return nil
	}})
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func written(t *testing.T, r *report.Result) string {
	var out strings.Builder
	if err := (&report.Text{Out: &out, Explain: true}).Write(r); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestAdvice(t *testing.T) {
	source, err := os.ReadFile("testdata/advice/advice.go")
	if err != nil {
		t.Fatal(err)
	}
	lines, options := strings.Split(string(source), "\n"), verify.Options{Infer: true, Explain: true}
	again := check(t, driver.Config{Options: options, Jobs: 3}, "testdata/advice", ".")
	for i, r := range check(t, driver.Config{Options: options, Jobs: 1}, "testdata/advice", ".") {
		text, expected := written(t, r), 0
		for at := r.Pos.Line - 1; lines[at] != ""; at-- {
			if want, ok := strings.CutPrefix(lines[at], "// expect: "); ok {
				if expected++; !strings.Contains(text, want) {
					t.Errorf("%s: no %q in\n%s", r.Func, want, text)
				}
			}
		}
		if expected == 0 {
			t.Errorf("%s expects nothing", r.Func)
		}
		if other := written(t, again[i]); other != text {
			t.Errorf("one worker wrote\n%s\nand three wrote\n%s", text, other)
		}
	}
}

func TestLimitsOfTheMachineGiveNoRank(t *testing.T) {
	results := check(t, driver.Config{Options: verify.Options{Infer: true}, All: true}, "testdata/limits", ".")
	for _, r := range results {
		if (r.Verdict == report.Proved) == strings.HasPrefix(r.Func, "Endless") {
			t.Errorf("%s is %s", r.Func, r.Verdict)
		}
	}
	if len(results) == 0 {
		t.Error("there were no claims")
	}
}
