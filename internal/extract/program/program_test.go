package program

import (
	"fmt"
	"go/ast"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/txtar"

	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// checkText loads one file that imports nothing.
func checkText(t *testing.T, text string) (*Program, error) {
	src := &Source{ID: "p", Path: "p", Main: true, Files: []File{{Name: "p.go", Text: []byte("package p\n" + text)}}}
	return Check(t.Context(), &Sources{Roots: []*Source{src}, Sizes: types.SizesFor("gc", "amd64")})
}

func mustCheck(t *testing.T, text string) *Program {
	t.Helper()
	p, err := checkText(t, text)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func loadArchive(t *testing.T, cfg Config, archive string) (*Program, error) {
	if !strings.Contains(archive, "-- go.mod --") {
		archive = "-- go.mod --\nmodule m\ngo 1.26\n" + archive
	}
	files, err := txtar.FS(txtar.Parse([]byte(archive)))
	if err != nil {
		t.Fatal(err)
	}
	cfg.Dir = filepath.Join(t.TempDir(), "m")
	if err := os.CopyFS(cfg.Dir, files); err != nil {
		t.Fatal(err)
	}
	return Load(t.Context(), cfg)
}

// calls lists the markers and static calls of fn and its literals, block by block.
func calls(p *Program, fn *ssa.Function) []string {
	var found []string
	p.Build(fn)
	for _, block := range fn.Blocks {
		for _, instr := range block.Instrs {
			call, ok := instr.(*ssa.Call)
			if !ok {
				continue
			}
			switch m := p.Marker(&call.Call); {
			case m != nil && m.Loop != nil:
				found = append(found, fmt.Sprintf("%T+%d", m.Loop.Stmt, len(m.Loop.Hints))[len("*ast."):])
			case m != nil:
				found = append(found, m.Event)
			case call.Call.StaticCallee() != nil, call.Call.Value.Name() == "print":
				found = append(found, call.Call.Value.Name()+"()")
			}
		}
	}
	for _, literal := range fn.AnonFuncs {
		found = append(found, calls(p, literal)...)
	}
	return found
}

func TestMarkers(t *testing.T) {
	for _, c := range []struct{ name, body, want string }{
		{"events", "//fair:event a\n//fair:event b\ng() //fair:event c\nprint(1)\n//fair:event d", "a b g() c print() d"},
		{"empty case", "switch n {\ncase 1:\n//fair:event a\n}", "a"},
		{"loop", "//fair:invariant i >= 0\n//fair:decreases n - i\nfor i := 0; i < n; i++ {\n//fair:event a\n}", "ForStmt+2 a"},
		{"labelled loop", "//fair:decreases n\nL:\nfor range n { continue L }", "RangeStmt+1"},
		{"goto", "//fair:decreases n\nL:\nm := n\nif m > 0 { goto L }", "LabeledStmt+1"},
		{"event at a label", "L:\n//fair:event a\ng()\ngoto L", "LabeledStmt+0 a g()"},
		{"goto and break", "L:\nswitch { case n > 0: goto L\ndefault: break L }\ng()", "LabeledStmt+0 g()"},
		{"break only", "L:\nswitch { default: break L }", ""},
		{"iterator", "for range func(func() bool) {} {\n//fair:event a\n}", "f$1() RangeStmt+0 a"},
		{"print is shadowed", "print := 1\nfor print < n {}", "ForStmt+0"},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := mustCheck(t, "func f(n int) {\n"+c.body+"\n}\nfunc g() {}")
			if got := strings.Join(calls(p, p.Funcs[0].SSA), " "); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

const declarations = `
type node struct{ next *node; size int; out chan int; mu mutex }
type mutex struct{}
func (*mutex) Lock() {}
type context interface{ Done() <-chan struct{}; Read() }
func helper(reply chan int) {
	reply <- 1
	//fair:event helped
}
func unrelated() {
	//fair:event elsewhere
}
`

const annotated = `func f(n int, b byte, old []int, p *node, ctx context, ready bool) int {
	local := 0
	for _, req := range []node{} {
		req.out <- local
	}
	helper(nil)
	ctx.Read()
	return 0
}`

func TestDirectiveChecks(t *testing.T) {
	for _, c := range []struct{ directive, want string }{
		{"requires n > 0 ==> len(old) > int(b)", ""},
		{"requires b < 256 && b+1000 > -1 && n < 1<<70", ""},
		{"requires n - b > 0 && b != len(old) && byte(1) + n < b * 300 + n", ""},
		{"ensures result >= old(n) + len(old(old))", ""},
		{"prove G({local > 0} -> F helped)", ""},
		{"prove G(send(req.out) -> F send(reply))", ""},
		{"prove G(closed(ctx.Done()) -> F !held(p.mu))", ""},
		{"prove G F !waiting(Read)\n//fair:blocks Read", ""},
		{"prove G !call(unrelated)", ""},
		{"acyclic node.next", ""},
		{"acyclic context.Done", ""},
		{"acyclic context, any", ""},
		{"finite ctx.Read", ""},
		{"settles node.size == -1", ""},
		{"settles node.next != nil", ""},

		{"requires m > 0", "p.go:2:17: undefined: m"},
		{"requires redy", `did you mean "ready"?`},
		{"requires local > 0", "it is a local variable"},
		{"requires p.sise > 0", `did you mean "size"?`},
		{"requires n", "n has type int: expected a boolean"},
		{"requires node", "is not a value"},
		{"requires n > \"a\"", "mismatched types"},
		{"requires n & b > 0", "mismatched types"},
		{"requires n - b > p", "mismatched types"},
		{"requires n / 0 > b", "division by zero"},
		{"requires old(n) > 0", "only in //fair:ensures"},
		{"requires result > 0", "only in //fair:ensures"},
		{"requires pending", "only in a hint"},
		{"requires f(0, 0, nil, nil, nil, true) > 0", "cannot call f"},
		{"requires len(append(old, 1)) > 0", "cannot call append"},
		{"decreases n > 0", "expected an integer"},
		{"prove F {req.size > 0}", "it belongs to an inner block"},
		{"prove F send(req.outt)", `did you mean "out"?`},
		{"prove F recv(n)", "expected a channel"},
		{"prove F held(n)", "expected a lock"},
		{"prove F helpd", `did you mean "helped"?`},
		{"prove F retruned", `did you mean "returned"?`},
		{"prove F ready", `did you mean "{ready}"?`},
		{"prove F elsewhere", "nothing that f runs fires the event elsewhere"},
		{"prove F call(helpre)", `did you mean "helper"?`},
		{"prove F waiting(Read)", "add //fair:blocks Read"},
		{"terminates\n//fair:blocks Reed", `did you mean "Read"?`},
		{"finite Reed", `did you mean "Read"?`},
		{"acyclic nod.next", `did you mean "node"?`},
		{"rewrites", "speaks of the links that //fair:acyclic names"},
		{"rewrites node.next", "takes no argument"},
		{"acyclic node.nxt", `did you mean "next"?`},
		{"acyclic node.size", "leads to no other value"},
		{"acyclic node", "is not an interface type"},
		{"acyclic contxt", `did you mean "context"?`},
		{"acyclic successor", "as in Node.next"},
		{"acyclic mutex.Lock", "leads to no other value"},
		{"settles node.sise == 0", `did you mean "size"?`},
		{"settles node.size == n", "constant"},
		{"settles node.size == true", "cannot be compared with true"},
		{"settles mutex.Lock == 0", "as in Lock()"},
		{"settles p.size == 0", "as in node.size"},
		{"settles ctx.Read() == nil", "no result of ctx.Read"},
		{"settles Reed() == 0", `did you mean "Read"?`},
	} {
		_, err := checkText(t, "//fair:"+c.directive+"\n"+annotated+declarations)
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got error %v, want %q", c.directive, err, c.want)
		}
	}
}

func TestNamesAreTheProgramsOwn(t *testing.T) {
	p := mustCheck(t, "//fair:ensures result > old(n) && b < 300\n//fair:prove F send(req.out)\n"+annotated+declarations)
	f := p.Funcs[0]
	post := f.Spec.Post[0]
	for _, id := range freeNames(post.Syntax) {
		obj := post.Info.Uses[id]
		if special := id.Name == "old" || id.Name == "result"; special == obj.Pos().IsValid() || id.Name == "n" && obj != f.SSA.Signature.Params().At(0) {
			t.Errorf("%s is %v", id.Name, obj)
		}
	}
	large := post.Syntax.(*ast.BinaryExpr).Y.(*ast.BinaryExpr).Y
	if got := post.Info.Types[large].Value.String(); got != "300" {
		t.Errorf("the constant 300 is %s", got)
	}
	if !f.Spec.Atoms["send(req.out)"].Inner {
		t.Error("req.out is not Inner")
	}
	if e, err := p.AtomExpr(f, ltl.Atom{Kind: ltl.Waiting, Arg: "p.out"}); err != nil || e.Inner || !isChannel(e.Info.TypeOf(e.Syntax)) {
		t.Errorf("AtomExpr = %+v, %v", e, err)
	}
}

func TestHintScope(t *testing.T) {
	for hint, want := range map[string]string{
		"invariant pending ==> i <= n": "",
		"decreases n - i, outer":       "",
		"invariant inner > 0":          "it is declared in the loop",
		"invariant later > 0":          "undefined: later",
	} {
		_, err := checkText(t, "func f[T ~int](n T) {\nouter := 0\n//fair:"+hint+"\nfor i := T(0); i < n; i++ { inner := outer; _ = inner }\nlater := 0; _ = later }")
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got error %v, want %q", hint, err, want)
		}
	}
}

func TestEnclosing(t *testing.T) {
	p := mustCheck(t, "func f(n int) { for n > 0 { g(n) } }\nfunc g(int) {}")
	call := p.Funcs[0].Decl.Body.List[0].(*ast.ForStmt).Body.List[1].(*ast.ExprStmt).X.(*ast.CallExpr)
	var got []string
	for _, n := range p.Enclosing(call.Lparen) {
		got = append(got, fmt.Sprintf("%T", n)[len("*ast."):])
	}
	if want := strings.Fields("CallExpr ExprStmt BlockStmt ForStmt BlockStmt FuncDecl File"); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestLoadWithTestsAndTags(t *testing.T) {
	p, err := loadArchive(t, Config{Patterns: []string{"./a"}, Tags: "extra", Tests: true}, `
-- a/a.go --
package a
import ("m/b"; "math/bits")
type T[X any] struct{}
func (*T[X]) M() { b.B[int](); bits.Len(0) }
func Use() { new(T[int]).M() }
-- a/extra.go --
//go:build extra
package a
import _ "embed"
//go:embed a.go
var text string
var plain string
func Extra() {}
-- a/a_test.go --
package a
func inside() {}
-- a/x_test.go --
package a_test
func outside() {}
-- b/b.go --
package b
//fair:requires true
func B[X any]() {}
`)
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, f := range p.Funcs {
		names = append(names, f.Package+"."+f.Name)
	}
	if want := strings.Fields("m/a.T.M m/a.Use m/a.Extra m/a.inside m/a_test.outside"); !slices.Equal(names, want) {
		t.Errorf("got %v, want %v", names, want)
	}
	m := p.Funcs[0].SSA
	if !p.Linked(m.Pkg.Var("text")) || p.Linked(m.Pkg.Var("plain")) {
		t.Error("only text is set by the linker")
	}
	p.Build(m)
	var callees []*ssa.Function
	for _, instr := range m.Blocks[0].Instrs {
		if call, ok := instr.(*ssa.Call); ok && call.Call.StaticCallee() != nil {
			callees = append(callees, call.Call.StaticCallee())
		}
	}
	if b, std := callees[0], callees[1]; !p.InMainModule(b) || p.SpecOf(b) == nil || p.InMainModule(std) || !p.Build(std) {
		t.Errorf("%v is annotated and in the main module; %v is not, and has a body", b, std)
	}
}

func TestLoadErrors(t *testing.T) {
	for archive, want := range map[string]string{
		"-- a.go --\npackage a\nfunc f() { x }":    "a.go:2:12: undefined: x",
		"-- a.go --\npackage a\nfunc f( {":         "a.go:2:9: expected ')'",
		"-- a.go --\npackage a\nimport \"m/gone\"": "a.go:2:8: package m/gone is not in std",
		"-- a.go --\n": "a.go:1:1: expected 'package'",
		"-- a.go --\npackage a\n//fair:terminates": "a.go:2:",
		"-- notes.txt --\n":                        "no Go files",
	} {
		if _, err := loadArchive(t, Config{}, archive); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got error %v, want %q", archive, err, want)
		}
	}
}
