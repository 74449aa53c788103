package testprogs

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fairprove/fairprove/internal/driver"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/verify"
)

var thorough = flag.Bool("thorough", false, "give open claims their whole budget, and run -repro's tests and fairvet on every folder")

var (
	wantLine  = regexp.MustCompile(`(?m)^want: (\w+)$`)
	openLine  = regexp.MustCompile(`(?m)^open: \S`)
	rareLine  = regexp.MustCompile(`(?m)^rare: \S`)
	flagsLine = regexp.MustCompile(`(?m)^flags: (.*)$`)

	solverTerm = regexp.MustCompile(`\bite\(|\b(sema|writerSem|readerSem): `)
)

// A label is the truth about the function that spans some lines of a file.
type label struct {
	name       string
	start, end token.Position
	want       report.Verdict
	open, rare bool
	internal   bool // it is open only because its condition speaks of the module
}

// A suite is packages that are checked with the same flags.
type suite struct {
	sources program.Sources
	labels  []label
}

// suites returns the labelled packages under a folder, by their flags.
func suites(t *testing.T, folder string) map[string]*suite {
	sources, err := program.List(t.Context(), program.Config{Patterns: []string{"./" + folder + "/..."}})
	if err != nil {
		t.Fatal(err)
	}
	byFlags := map[string]*suite{}
	for _, src := range sources.Roots {
		flags, labels := readLabels(t, src)
		if len(labels) == 0 && filepath.Base(src.Files[len(src.Files)-1].Name) != "doc.go" { // the rest may be behind a tag
			t.Errorf("%s has no function with a `// want:` line", src.Path)
		}
		if byFlags[flags] == nil {
			byFlags[flags] = &suite{sources: program.Sources{Sizes: sources.Sizes}}
		}
		s := byFlags[flags]
		s.sources.Roots, s.labels = append(s.sources.Roots, src), append(s.labels, labels...)
	}
	return byFlags
}

func readLabels(t *testing.T, src *program.Source) (flags string, labels []label) {
	fset := token.NewFileSet()
	for _, f := range src.Files {
		file, err := parser.ParseFile(fset, f.Name, f.Text, parser.ParseComments|parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		if m := flagsLine.FindStringSubmatch(file.Doc.Text()); m != nil {
			flags = m[1]
		}
		for _, decl := range file.Decls {
			if fn, ok := decl.(*ast.FuncDecl); ok {
				if m := wantLine.FindStringSubmatch(fn.Doc.Text()); m != nil {
					labels = append(labels, label{fn.Name.Name, fset.Position(fn.Doc.Pos()), fset.Position(fn.End()), report.Verdict(m[1]), openLine.MatchString(fn.Doc.Text()), rareLine.MatchString(fn.Doc.Text()), strings.Contains(fn.Doc.Text(), "open: the condition speaks of the module")})
				}
			}
		}
	}
	return flags, labels
}

func (s *suite) run(t *testing.T, flags string, whole bool) []*report.Result {
	cfg := driver.Config{Options: verify.Options{Infer: true, Certs: true, Repro: true}, CacheDir: cacheDir}
	for flag := range strings.FieldsSeq(flags) {
		switch flag {
		case "-all":
			cfg.All = true
		case "-auto":
			cfg.All, cfg.Auto = true, true
		case "-strict":
			cfg.Strict = true
		case "-infer=false":
			cfg.Infer = false
		default:
			t.Fatalf("unknown flag %s", flag)
		}
	}
	var results []*report.Result
	keep := func(r *report.Result) error {
		if cfg.Auto && r.Claim == "loops" && !r.Fails() {
			return nil // it is conditional for most service loops, whatever their label
		}
		if results = append(results, r); r.Seconds > 2 {
			t.Logf("%s: %s took %.0f s", r.Pos, r.Name(), r.Seconds)
		}
		return nil
	}
	passes := []driver.Config{cfg}
	if open, others := s.names(); open != nil && !whole {
		// An open claim would use up all its budget.
		brief := cfg
		brief.Run, brief.Budget, passes[0].Run = open, time.Second/2, others
		passes = append(passes, brief)
	}
	for _, cfg := range passes {
		if err := driver.Run(t.Context(), cfg, &s.sources, driver.Listener{Result: keep}); err != nil {
			t.Fatal(err)
		}
	}
	return results
}

// names returns patterns for the functions that are labelled as open, and for the others. Both are nil if none is open.
func (s *suite) names() (open, others *regexp.Regexp) {
	var brief, full []string
	for _, l := range s.labels {
		if !l.open || l.internal {
			full = append(full, l.name)
		}
	}
	for _, l := range s.labels {
		if !slices.Contains(full, l.name) {
			brief = append(brief, l.name)
		}
	}
	if brief == nil {
		return nil, nil
	}
	pattern := func(names []string) *regexp.Regexp {
		return regexp.MustCompile(`(^|\.)(` + strings.Join(names, "|") + `)$`)
	}
	return pattern(brief), pattern(full)
}

func (l label) covers(r *report.Result) bool {
	return r.Pos.Filename == l.start.Filename && l.start.Offset <= r.Pos.Offset && r.Pos.Offset < l.end.Offset
}

// judge returns the worst verdict among the claims of l's function, or "" if it has none, and their text.
func (l label) judge(results []*report.Result) (report.Verdict, string) {
	order := []report.Verdict{"", report.Proved, report.Conditional, report.Unknown, report.Refuted}
	var worst int
	var text strings.Builder
	for _, r := range results {
		if l.covers(r) {
			worst = max(worst, slices.Index(order, r.Verdict))
			(&report.Text{Out: &text}).Write(r)
		}
	}
	return order[worst], text.String()
}

func folders(t *testing.T) (names []string) {
	entries, err := os.ReadDir(".")
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		if entry.IsDir() && entry.Name() != "testdata" {
			names = append(names, entry.Name())
		}
	}
	return names
}

func TestVerdicts(t *testing.T) {
	for _, folder := range folders(t) {
		t.Run(folder, func(t *testing.T) {
			byFlags := suites(t, folder)
			var all []*report.Result
			var labels []label
			for _, flags := range slices.Sorted(maps.Keys(byFlags)) {
				results := byFlags[flags].run(t, flags, *thorough)
				checkLabels(t, byFlags[flags].labels, results)
				all, labels = append(all, results...), append(labels, byFlags[flags].labels...)
			}
			if *thorough || slices.Contains(alwaysReplayed, folder) {
				t.Run("repro", func(t *testing.T) { confirmRepros(t, labels, all) })
			}
			t.Run("cvc5", func(t *testing.T) { confirmCertificates(t, all) })
		})
	}
}

func checkLabels(t *testing.T, labels []label, results []*report.Result) {
	decided := 0
	for _, l := range labels {
		switch got, text := l.judge(results); {
		case solverTerm.MatchString(text):
			t.Errorf("%s: the report on %s has a term of the solver, or the inside of a lock\n%s", l.start, l.name, text)
		case got == l.want:
			decided++
			if l.open {
				t.Logf("%s: %s is decided now: remove its `// open:` line", l.start, l.name)
			}
		case got == report.Unknown && l.internal && !strings.Contains(text, "holds with"):
			t.Errorf("%s: no directive is offered for %s\n%s", l.start, l.name, text)
		case got == report.Unknown && l.open && !strings.Contains(text, "internal error"):
		case got == report.Unknown:
			t.Errorf("%s: %s is undecided, want %s\n%s", l.start, l.name, l.want, text)
		default:
			t.Errorf("%s: %s has the WRONG verdict %q, want %s\n%s", l.start, l.name, got, l.want, text)
		}
	}
	t.Logf("%d of %d decided", decided, len(labels))
}

// confirmCertificates has a second solver check each proof's obligations.
func confirmCertificates(t *testing.T, results []*report.Result) {
	if _, err := exec.LookPath("cvc5"); err != nil {
		t.Skip("cvc5 is not installed")
	}
	proofs := slices.DeleteFunc(slices.Clone(results), func(r *report.Result) bool { return r.Verdict != report.Proved && r.Verdict != report.Conditional })
	// To start cvc5 takes longer than most proofs do.
	if len(proofs) == 0 || askCvc5(t, proofs...) == nil {
		return
	}
	t.Error("cvc5 does not confirm all the proofs together")
	for _, r := range proofs {
		if err := askCvc5(t, r); err != nil {
			t.Errorf("%s: %s: %s: %v", r.Pos, r.Name(), r.Claim, err)
		}
	}
}

func askCvc5(t *testing.T, proofs ...*report.Result) error {
	var script strings.Builder
	for _, r := range proofs {
		if !strings.Contains(r.Certificate, "(check-sat)") {
			return errors.New("the certificate has no obligations")
		}
		script.WriteString(r.Certificate + "(reset)\n")
	}
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	cvc5 := exec.CommandContext(ctx, "cvc5", "--incremental", "--lang=smt2")
	cvc5.Stdin = strings.NewReader(script.String())
	out, err := cvc5.Output()
	if queries := strings.Count(script.String(), "(check-sat)"); err != nil || string(out) != strings.Repeat("unsat\n", queries) {
		return fmt.Errorf("cvc5 does not confirm the %d obligations: %v\n%.500s", queries, err, out)
	}
	return nil
}

func TestHintsAloneSuffice(t *testing.T) {
	s := suites(t, "hints")[""]
	results := s.run(t, "-infer=false", true)
	for _, l := range s.labels {
		if got, text := l.judge(results); (got == report.Proved) != (l.want == report.Proved) {
			t.Errorf("%s: with -infer=false, %s is %s, want %s\n%s", l.start, l.name, got, l.want, text)
		}
	}
}
