package prove_test

import (
	"context"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/fairprove/fairprove/extract"
	"github.com/fairprove/fairprove/prove"
	"github.com/fairprove/fairprove/spec"
)

func module(t *testing.T, files map[string]string) string {
	dir := t.TempDir()
	files["go.mod"] = "module m\n\ngo 1.26\n"
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestConfig(t *testing.T) {
	dir := module(t, map[string]string{
		"a.go":     "package m\n\n//fair:prove F returned\nfunc First(s []int) int { return s[0] }\n\nfunc Spin(n int) {\n\tfor n == 7 {\n\t}\n}\n",
		"b.go":     "//go:build extra\n\npackage m\n\n//fair:terminates\nfunc Extra() {}\n",
		"accepted": "fairprove baseline 1\nm Spin refuted loops\n",
	})
	for _, c := range []struct {
		config prove.Config
		want   string
	}{
		{prove.Config{}, "First proved"},
		{prove.Config{Strict: true}, "First refuted fails"},
		{prove.Config{Tags: "extra", Jobs: 1}, "First proved, Extra proved"},
		{prove.Config{All: true, Run: regexp.MustCompile("Spin")}, "Spin refuted fails"},
		{prove.Config{Auto: true, Baseline: "accepted"}, "First proved, Spin refuted"},
		{prove.Config{Baseline: "missing"}, "error"},
		{prove.Config{Jobs: -1}, "error"},
	} {
		c.config.Dir = dir
		results, err := prove.Packages(t.Context(), c.config, ".")
		var got []string
		for _, r := range results {
			got = append(got, r.Func+" "+string(r.Verdict)+map[bool]string{true: " fails"}[r.Fails])
		}
		if err != nil {
			got = append(got, "error")
		}
		if strings.Join(got, ", ") != c.want {
			t.Errorf("%+v: got %q (%v), want %q", c.config, got, err, c.want)
		}
	}
}

const unannotated = `package m

func Dip(n int) {
	if n > 0 {
		n -= 2
		n += 2
	}
}

func Pass(in <-chan int, out chan<- int) {
	for v := range in {
		out <- v
	}
}

func Local() int {
	x := 1
	x = 5
	x = 1
	return x
}

type Walker struct{ step int }

func NewWalker(fast bool) *Walker {
	if fast {
		return &Walker{1}
	}
	return &Walker{3}
}

func (w *Walker) Wait() {
	for w.step == 2 {
	}
}
`

func TestSystem(t *testing.T) {
	funcs, err := extract.Load(t.Context(), module(t, map[string]string{"a.go": unannotated}), ".")
	if err != nil {
		t.Fatal(err)
	}
	system := func(name string, texts ...string) (*extract.System, []*spec.Formula) {
		var formulas []*spec.Formula
		var atoms []string
		for _, text := range texts {
			f, err := spec.ParseFormula(text)
			if err != nil {
				t.Fatal(err)
			}
			formulas, atoms = append(formulas, f), append(atoms, f.Atoms()...)
		}
		s, err := funcs[slices.IndexFunc(funcs, func(f *extract.Func) bool { return f.Name == name })].System(t.Context(), atoms...)
		if err != nil {
			t.Fatal(err)
		}
		return s, formulas
	}
	for _, c := range []struct {
		name     string
		formulas []string // the claim, and then its assumptions
		want     prove.Verdict
	}{
		{"Dip", []string{"{n > 1} -> G {n >= 0}"}, prove.Proved},
		{"Dip", []string{"{n > 0} -> G {n >= 0}"}, prove.Refuted},
		{"Local", []string{"G {x < 6}"}, prove.Proved},
		{"Local", []string{"G {x < 5}"}, prove.Refuted},
		{"Pass", []string{"G(recv(in) -> F send(out))"}, prove.Refuted},
		{"Pass", []string{"G(recv(in) -> F send(out))", "G F !waiting(out)"}, prove.Proved},
	} {
		s, formulas := system(c.name, c.formulas...)
		r, err := prove.System(t.Context(), prove.Config{Explain: true}, s, formulas[0], formulas[1:]...)
		if err != nil || r.Verdict != c.want || (r.Trace != nil) != r.Fails || slices.Contains(r.Details, "proof:") == r.Fails {
			t.Errorf("%s %q: got %+v, %v, want %s", c.name, c.formulas, r, err, c.want)
		}
	}

	// No client can make a Walker that hangs.
	s, own := system("Walker.Wait", "F exited")
	if r, err := prove.System(t.Context(), prove.Config{}, s, own[0]); err != nil || r.Verdict == prove.Refuted {
		t.Errorf("Walker.Wait: got %+v, %v", r, err)
	}

	s, own = system("Dip", "F exited")
	_, other := system("Dip", "F returned")
	if _, err := prove.System(t.Context(), prove.Config{}, s, other[0]); err == nil || !strings.Contains(err.Error(), "without the atom returned") {
		t.Errorf("with a missing atom: got %v", err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if r, err := prove.System(cancelled, prove.Config{}, s, own[0]); err == nil {
		t.Errorf("once cancelled: got %+v", r)
	}
}
