//go:build unix

package hunt

import (
	"bytes"
	"context"
	"errors"
	"go/ast"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/report"
)

// untilFound is the time for a hunt that ends by itself, once it has found all that it aims at.
const untilFound = 100 * time.Second

// A prey is some packages of testdata, with every function that has a loop left unknown.
type prey struct {
	config  Config
	sources *program.Sources
	results []*report.Result
	wants   map[string]string // by function
}

var wantLine = regexp.MustCompile(`(?m)^want: (.*)$`)

func newPrey(t testing.TB, dir string, duration time.Duration, patterns ...string) *prey {
	t.Helper()
	p := &prey{config: Config{Duration: duration, Load: program.Config{Dir: dir, Patterns: patterns}, Jobs: 2, Partial: true}, wants: map[string]string{}}
	var err error
	if p.sources, err = program.List(t.Context(), p.config.Load); err != nil {
		t.Fatal(err)
	}
	loaded, err := program.Check(t.Context(), p.sources)
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range loaded.Funcs {
		want := wantLine.FindStringSubmatch(f.Decl.Doc.Text())
		open := want != nil
		for n := range ast.Preorder(f.Decl) {
			_, isLoop := n.(*ast.ForStmt)
			open = open || isLoop
		}
		if want != nil {
			p.wants[f.Name] = want[1]
		}
		if open {
			p.results = append(p.results, &report.Result{Package: f.Package, Func: f.Name, Claim: "loops", Pos: f.Pos, Implicit: true, Verdict: report.Unknown})
		}
	}
	return p
}

func (p *prey) hunt(t testing.TB) (map[string]*report.Result, *Summary) {
	t.Helper()
	results, summary, err := Run(t.Context(), p.config, p.sources, p.results)
	if err != nil {
		t.Fatal(err)
	}
	byFunc := map[string]*report.Result{}
	for _, r := range results {
		byFunc[r.Func] = r
	}
	return byFunc, summary
}

// outcome returns what a want line would say of r.
func outcome(r *report.Result) string {
	switch {
	case r.Verdict == report.Refuted:
		return "hang " + r.Entry
	case r.Suspect:
		return "suspect " + r.Entry
	}
	return ""
}

func (p *prey) check(t *testing.T, results map[string]*report.Result) {
	t.Helper()
	for name, r := range results {
		if outcome(r) != p.wants[name] {
			t.Errorf("%s: got %q, want %q: %s\n%s", name, outcome(r), p.wants[name], r.Reason, r.Call)
		}
	}
}

// scratch returns a copy of testdata, in which MARKER is the name of a file that is not there.
func scratch(t *testing.T) (dir, marker string) {
	dir, marker = t.TempDir(), filepath.Join(t.TempDir(), "m")
	for name, text := range tree(t, "testdata") {
		name = filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o777), os.WriteFile(name, []byte(strings.ReplaceAll(text, "MARKER", marker)), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	return dir, marker
}

func tree(t *testing.T, dir string) map[string]string {
	files := map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			var text []byte
			text, err = os.ReadFile(filepath.Join(dir, name))
			files[name] = string(text)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func TestFindsEachKindAndWritesItsTest(t *testing.T) {
	dir, _ := scratch(t)
	before := tree(t, dir)
	p := newPrey(t, dir, untilFound, "./hangs/...")
	p.config.Repro = true
	results, _ := p.hunt(t)
	p.check(t, results)
	if !maps.Equal(before, tree(t, dir)) {
		t.Error("the hunt changed the tree")
	}
	if call := results["Words"].Call; call != `hangs.Words("<!pragma")` {
		t.Errorf("the input was not shrunk: %s", call)
	}

	for _, r := range results {
		// Each test waits for its hang, so less patience keeps this one short.
		r.Repro = strings.Replace(r.Repro, "2 * time.Second", "time.Second / 4", 1)
		if _, err := (&report.Files{Repro: filepath.Dir(r.Pos.Filename)}).Write(r); err != nil {
			t.Fatal(err)
		}
	}
	cmd := exec.Command("go", "test", "./hangs/...")
	cmd.Dir = dir
	out, _ := cmd.CombinedOutput()
	if n := bytes.Count(out, []byte("timed out")); n != len(p.wants) {
		t.Errorf("%d of %d tests hang:\n%s", n, len(p.wants), out)
	}
}

func TestAccusesNoRunThatIsOnlyLong(t *testing.T) {
	p := newPrey(t, "testdata", 3*time.Second, "./calm")
	p.config.Partial = false
	results, summary := p.hunt(t)
	p.check(t, results)
	if summary.Reached == 0 {
		t.Errorf("nothing was tried: %v", summary)
	}
}

func TestOutlivesItsChildren(t *testing.T) {
	p := newPrey(t, "testdata", untilFound, "./rough")
	results, _ := p.hunt(t)
	p.check(t, results)
}

func TestServesWrittenClaimsAndExposesWrongProofs(t *testing.T) {
	p := newPrey(t, "testdata", untilFound, "./hangs/sub/...")
	loops := p.results[0]
	loops.Verdict = report.Proved
	written := &report.Result{Package: loops.Package, Func: loops.Func, Claim: "terminates", Verdict: report.Unknown}
	results, _, err := Run(t.Context(), p.config, p.sources, []*report.Result{written, loops})
	if err != nil {
		t.Fatal(err)
	}
	if outcome(results[0]) != "hang Halve" || len(results[0].Warnings) > 0 {
		t.Errorf("terminates: got %+v", results[0])
	}
	if r := results[1]; outcome(r) != "hang Halve" || len(r.Warnings) != 1 || !strings.HasPrefix(r.Warnings[0].Text, "FAULT IN FAIRPROVE") {
		t.Errorf("loops: got %+v", r)
	}
}

func hasSandbox() bool {
	return runtime.GOOS == "linux" && (runtime.GOARCH == "amd64" || runtime.GOARCH == "arm64")
}

func absent(t *testing.T, marker string) {
	t.Helper()
	if _, err := os.Lstat(marker); err == nil {
		t.Error("the marker file was made")
	}
}

func TestCallsNothingThatReachesOutside(t *testing.T) {
	if !hasSandbox() {
		t.Skip("one of the functions can be stopped only by the sandbox")
	}
	dir, marker := scratch(t)
	p := newPrey(t, dir, 2*time.Second, "./outward")
	results, summary := p.hunt(t)
	absent(t, marker)
	for name, call := range p.wants {
		if r := results[name]; outcome(r) != "" || len(r.Warnings) != 1 || !strings.HasSuffix(r.Warnings[0].Text, " by "+call) {
			t.Errorf("%s: got %q and %v, want it left out for %s", name, outcome(r), r.Warnings, call)
		}
	}
	if summary.Unsafe != len(p.wants) || summary.Crashes == 0 || outcome(results["Disguised"])+outcome(results["Log.Skip"]) != "" {
		t.Errorf("got %+v", summary)
	}
	if strings.Contains(results["Store"].Call, "Disk") {
		t.Errorf("Store was given a Disk")
	}
}

func TestInitialisersReachNothingEither(t *testing.T) {
	dir, marker := scratch(t)
	for pkg, want := range map[string]string{"./starts": "suspect Spin", "./needs": ""} {
		if !hasSandbox() {
			want = ""
		}
		results, summary := newPrey(t, dir, untilFound, pkg).hunt(t)
		absent(t, marker)
		if r := results["Spin"]; outcome(r) != want || len(summary.Notes) != 1 || want == "" && len(r.Warnings) != 1 {
			t.Errorf("%s: got %q, %v and %q", pkg, outcome(r), r.Warnings, summary.Notes)
		}
	}
}

func TestInterruptLeavesNothing(t *testing.T) {
	p := newPrey(t, "testdata", untilFound, "./calm")
	for _, stage := range []string{"compiling", "hunting"} {
		temp := t.TempDir()
		t.Setenv("TMPDIR", temp)
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		p.config.Progress = func(text string) {
			if strings.HasPrefix(text, stage) {
				time.AfterFunc(100*time.Millisecond, cancel)
			}
		}
		if _, _, err := Run(ctx, p.config, p.sources, p.results); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", stage, err)
		}
		if left, _ := os.ReadDir(temp); len(left) > 0 {
			t.Errorf("%s: %v is left", stage, left)
		}
		commands, _ := filepath.Glob("/proc/[0-9]*/cmdline")
		for _, name := range commands {
			if line, _ := os.ReadFile(name); bytes.Contains(line, []byte(temp)) {
				t.Errorf("%s: %q is still running", stage, line)
			}
		}
	}
}

func TestGoesOnFromTheCachedCorpus(t *testing.T) {
	t.Setenv("FAIRPROVE_CACHE_SECRET", "test")
	p := newPrey(t, "testdata", untilFound, "./rough")
	p.config.CacheDir = t.TempDir()
	p.hunt(t)
	if kept := tree(t, p.config.CacheDir); len(kept) != 1 || !strings.Contains(strings.Join(slices.Collect(maps.Values(kept)), ""), "spinfast") {
		t.Error("the input that came nearest to the hang was not kept")
	}
	results, _ := p.hunt(t)
	p.check(t, results)
}
