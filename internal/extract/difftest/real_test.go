package difftest

import (
	_ "embed"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

//go:embed testdata/prelude.txt
var prelude string

// A record is one line of the trace of a real run.
type record struct {
	kind string // event, atom, probe or end
	text string // the name of the event, the value of the atom, the line of the probe, or how the run ended
	// values holds what a probe showed, with "_" for an expression that panics.
	values []string
}

// inHelper reports whether rec is a probe in a helper of s.
func (s *sample) inHelper(rec record) bool {
	line, _ := strconv.Atoi(rec.text)
	return rec.kind == "probe" && line > s.rootLines
}

const harness = `package main

import "runtime"

var watched func() bool
var last string

func show(print func()) {
	defer func() {
		if recover() != nil {
			println("value _")
		}
	}()
	print()
}

func watch() {
	if watched == nil {
		return
	}
	now := "false"
	if watched() {
		now = "true"
	}
	if now != last {
		last = now
		println("atom", now)
	}
}

func run(f func()) {
	watched, last = nil, ""
	defer func() {
		switch r := recover(); r.(type) {
		case nil:
			println("end returned")
		case *runtime.PanicNilError:
			println("end panicked")
		case runtime.Error:
			println("end crashed")
		default:
			println("end panicked")
		}
	}()
	f()
}

type environment struct{}

func init() { Env = environment{} }

func (environment) Get(n int) int        { return n ^ 5 }
func (environment) Set(p *int) *int      { *p = 77; return p }
func (environment) Fill(s []int)         { s[:cap(s)][cap(s)-1], s[0] = 8, 9 }
func (environment) Put(m map[int]int)    { m[2]++ }
func (environment) Call(f func(int) int) { f(2) }
func (environment) Use(s Stepper)        { s.Step(2) }

func (environment) Touch(r *Rec) {
	if r.arr[1]++; r.next != nil {
		r.next.a++
	}
}

func (e environment) Open(v any) {
	switch v := v.(type) {
	case *int:
		e.Set(v)
	case *Rec:
		e.Touch(v)
	case *Holder:
		e.Use(v.stepper)
	}
}

func memory(a int64, c bool) (p *int, t, u *Rec, s []int) {
	t, u, s = new(Rec), new(Rec), make([]int, 2, 3)
	if c {
		u = t
	}
	if p = &Shared; a%4 >= 0 {
		p = []*int{&s[1], &t.a, &u.arr[1], p}[a%4]
	}
	return p, t, u, s
}
`

// writeModule writes the samples and the prelude, each passed through rewrite, to a new folder.
func writeModule(t *testing.T, samples []*sample, main string, rewrite func(string) string) string {
	dir := t.TempDir()
	files := map[string]string{"go.mod": "module sample\n\ngo 1.26\n", "main.go": main, "prelude.go": rewrite(prelude)}
	for _, s := range samples {
		files[s.name+".go"] = rewrite(s.file())
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func (s *sample) file() string {
	return "package main\n\nimport (\"errors\"; \"unsafe\")\n\nvar _, _ = errors.New, unsafe.Pointer(nil)\n\n" + s.source
}

// runCompiled returns the trace of each sample on each of its inputs.
func runCompiled(t *testing.T, samples []*sample) map[*sample][][]record {
	main := harness + "\nfunc main() {\n"
	for _, s := range samples {
		for _, in := range s.inputs {
			call := fmt.Sprintf("%s(%d, %d, %t)", s.name, in.a, in.b, in.c)
			if s.entryMemory {
				call = fmt.Sprintf("p, t, u, s := memory(%d, %t); %s, p, t, u, s, \"aé\", map[int]int{1: 1})", in.a, in.c, call[:len(call)-1])
			}
			main += "run(func() { " + call + " })\n"
		}
	}
	cmd := exec.CommandContext(t.Context(), "go", "run", "-gcflags=-N -l", ".")
	cmd.Dir = writeModule(t, samples, main+"}\n", func(source string) string { return instrument(t, source) })
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out[max(0, len(out)-3000):])
	}
	traces, all := readTraces(string(out)), map[*sample][][]record{}
	for _, s := range samples {
		all[s], traces = traces[:len(s.inputs)], traces[len(s.inputs):]
	}
	return all
}

func readTraces(out string) (traces [][]record) {
	var trace []record
	var values []string
	for line := range strings.Lines(out) {
		kind, text, _ := strings.Cut(strings.TrimSpace(line), " ")
		if kind == "value" {
			values = append(values, text)
			continue
		}
		if trace, values = append(trace, record{kind, text, values}), nil; kind == "end" {
			traces, trace = append(traces, trace), nil
		}
	}
	return traces
}

// instrument makes source print its trace. Every line keeps its number.
func instrument(t *testing.T, source string) string {
	lines := strings.Split(watchStatements(t, source), "\n")
	show := func(e string) string { return "show(func() { println(\"value\", " + e + ") }); " }
	for i, line := range lines {
		directive, rest, _ := strings.Cut(line, " ")
		switch {
		case line == probeLoop:
			lines[i] = fmt.Sprintf("println(\"probe\", %d)", i+1)
		case directive == "//fair:event":
			name, watched, isFirst := strings.Cut(rest, " // ")
			if lines[i] = "println(\"event " + name + "\")"; isFirst {
				lines[i] += "; watched = func() bool { return " + watched + " }; watch()"
			}
		case directive == "//fair:decreases", directive == "//fair:invariant":
			lines[i] = ""
			for e := range strings.SplitSeq(rest, ", ") {
				lines[i] += show(e)
			}
		}
	}
	return strings.Join(lines, "\n")
}

// watchStatements reads the observed expression after each statement, and at the start of each block.
func watchStatements(t *testing.T, source string) string {
	file, err := parser.ParseFile(token.NewFileSet(), "", source, parser.SkipObjectResolution)
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	var ends []token.Pos
	for n := range ast.Preorder(file) {
		var list []ast.Stmt
		switch n := n.(type) {
		case *ast.BlockStmt:
			list = n.List
		case *ast.CaseClause:
			list = n.Body
		case *ast.RangeStmt:
			ends = append(ends, n.Body.Lbrace+1)
		}
		for _, stmt := range list {
			switch stmt := stmt.(type) {
			case *ast.AssignStmt, *ast.IncDecStmt:
				ends = append(ends, stmt.End())
			case *ast.ExprStmt:
				if !strings.HasPrefix(source[stmt.Pos()-file.FileStart:], "panic(") {
					ends = append(ends, stmt.End())
				}
			}
		}
	}
	slices.Sort(ends)
	for _, end := range slices.Backward(ends) {
		source = source[:end-file.FileStart] + "; watch(); " + source[end-file.FileStart:]
	}
	return strings.ReplaceAll(source, "watch(); ;", "watch();")
}
