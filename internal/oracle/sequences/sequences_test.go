package sequences

import (
	_ "embed"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fairprove/fairprove/internal/oracle/harness"
)

var (
	//go:embed testdata/main.txt
	mainText string
	//go:embed testdata/parts.txt
	partsText string
)

const (
	sample    = 2
	batchSize = 40 // programs in one binary
)

// signatures gives that of each method, by the name of its part.
var signatures = [][2]string{
	{"next", "() rune"}, {"backup", "()"}, {"letters", "()"}, {"scan", "() kind"}, {"advance", "()"}, {"upTo", "(from, to int)"},
	{"Change", "(again func())"}, {"Step", "()"}, {"Drain", "()"}, {"Count", "()"}, {"Value", "() bool"}, {"list", "() bool"}, {"Run", "()"},
}

const preamble = `
type kind int

const (
	kindOther kind = iota
	kindOpen
	kindClose
	kindEOF
)

type state func(*T) state

type T struct {
	src string
	start, pos, width, end int
	tok kind
}

func (l *T) peek() rune { r := l.next(); l.backup(); return r }
`

// A program holds the body of each part.
type program map[string]string

func generate(random *rand.Rand) program {
	const usualOf, unusual = 5, 2
	ways, p := map[string][]string{}, program{}
	var names []string
	for line := range strings.Lines(partsText) {
		if name, body, ok := strings.Cut(strings.TrimSpace(line), "\t"); ok {
			ways[name], names = append(ways[name], body), append(names, name)
		}
	}
	for _, name := range slices.Compact(names) {
		if p[name] = ways[name][0]; random.IntN(usualOf) < unusual || name == "Change" {
			p[name] = ways[name][random.IntN(len(ways[name]))]
		}
	}
	return p
}

// source writes p as a package. If it is counted, the functions tell the main package of their rounds.
func (p program) source(pkg string, counted bool) string {
	text := "package " + pkg + "\n"
	if counted {
		text += "var Enter func(string) func()\nvar Tick func(string)\n"
	}
	text += preamble + "func New(src string) *T { " + p["make"] + " }\n"
	for _, name := range []string{"first", "second"} {
		text += fmt.Sprintf("func %s(l *T) state { %s }\n", name, p[name])
	}
	for _, method := range signatures {
		name, body := pkg+" T."+method[0], p[method[0]]
		if counted && strings.Contains(body, "TICK") {
			body = fmt.Sprintf("defer Enter(%q)(); %s", name, strings.ReplaceAll(body, "TICK", fmt.Sprintf("Tick(%q)", name)))
		}
		text += fmt.Sprintf("func (l *T) %s%s { %s }\n", method[0], method[1], strings.ReplaceAll(body, "TICK", ""))
	}
	return text
}

func TestProofsAgreeWithSequencesOfCalls(t *testing.T) {
	r := harness.Start(t, sample)
	random := rand.New(rand.NewPCG(r.Seed, 0))
	for done := 0; done < r.Count; done += batchSize {
		programs := map[string]program{}
		for i := range min(batchSize, r.Count-done) {
			programs[fmt.Sprint("p", done+i)] = generate(random)
			r.Note("programs")
		}
		hangs := execute(t, programs)
		for _, result := range check(t, r, programs) {
			pkg := filepath.Base(result.Package)
			switch hung := slices.Contains(hangs, pkg+" "+result.Func); {
			case result.Fault() || hung && result.Verdict == harness.Proved:
				r.Contradict(harness.Finding{
					Name: fmt.Sprint("sequences", r.Seed, pkg), Version: harness.Latest, Flags: "-all", Files: []string{programs[pkg].source(pkg, false)},
					Func: result.Func, Want: harness.Refuted, Why: "it hangs after some calls, and is " + string(result.Verdict) + " " + result.Reason,
				})
			case hung:
				r.Note("hangs that are not proved")
			case result.Verdict == harness.Proved:
				r.Note("proofs that the runs bear out")
			default:
				r.Note("other claims")
			}
		}
	}
	r.Require("proofs that the runs bear out")
	r.Require("hangs that are not proved")
}

// execute returns the functions, each after the name of its package, that some sequence of calls makes hang.
func execute(t *testing.T, programs map[string]program) []string {
	dir := harness.Module(t, harness.Latest)
	harness.Write(t, filepath.Join(dir, "main.go"), mainText)
	for pkg, p := range programs {
		harness.Write(t, filepath.Join(dir, pkg, "p.go"), p.source(pkg, true))
		harness.Write(t, filepath.Join(dir, pkg+".go"), fmt.Sprintf(`package main
import p "%s/%s"
func init() {
	p.Enter, p.Tick = enter, tick
	constructors = append(constructors, func(input string) lexer { return p.New(input) })
}
`, harness.ModulePath, pkg))
	}
	return strings.Split(harness.Go(t, dir, "run", "."), "\n")
}

func check(t *testing.T, r *harness.Run, programs map[string]program) []harness.Result {
	dir := harness.Module(t, harness.Latest)
	for pkg, p := range programs {
		harness.Write(t, filepath.Join(dir, pkg, "p.go"), p.source(pkg, false))
	}
	results, err := r.Check(dir, "-all", "./...")
	if err != nil {
		t.Fatal(err)
	}
	return results
}
