package lower

import (
	"go/token"
	"slices"
	"strings"
	"testing"

	"github.com/fairprove/fairprove/internal/extract/extracttest"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/ts"
)

func load(t *testing.T, text, name string) (*Lowerer, *program.Func) {
	p := extracttest.Load(t, "amd64", text)
	return New(p), extracttest.Func(t, p, name)
}

func TestHasLoops(t *testing.T) {
	for body, want := range map[string]bool{
		"n++":                                 false,
		"for n > 0 { n-- }":                   true,
		"again: if n > 0 { n--; goto again }": true,
		"if n > 0 { F(n-1, c) }":              true,
		"go func() { for n > 0 {} }()":        true,
		"for { <-c }":                         false,
		"for { if <-c == 0 { return } }":      true,
	} {
		if l, f := load(t, "func F(n int, c chan int) {"+body+"}", "F"); l.HasLoops(f) != want {
			t.Errorf("%s: has loops: %t", body, !want)
		}
	}
}

func TestOwesRequires(t *testing.T) {
	const code = `
//fair:requires n > 0
func share(n int) {}
func other(string) {}
func helper() { share(1) }
var table = map[int]func(int){0: share}
var others = []func(string){other}
`
	for body, want := range map[string]bool{
		"other(``)":     false,
		"others[0](``)": false,
		"share(1)":      true,
		"helper()":      true,
		"table[0](0)":   true,
		"go share(0)":   true,
	} {
		if l, f := load(t, code+"func F() {"+body+"}", "F"); l.OwesRequires(f) != want {
			t.Errorf("%s: owes a precondition: %t", body, !want)
		}
	}
}

func TestStrictUsesNoLemma(t *testing.T) {
	l, f := load(t, "func f(n int) { for n != 0 { n-- } }\nfunc A() { f(3) }", "f")
	for _, strict := range []bool{false, true} {
		sys, err := l.Lower(t.Context(), f, Request{Goal: Temporal, Strict: strict})
		if err != nil {
			t.Fatal(err)
		}
		if listed := slices.ContainsFunc(sys.Assumes, func(text string) bool { return strings.HasPrefix(text, "n is 3") }); listed == strict {
			t.Errorf("with strict %t, it assumes %q", strict, sys.Assumes)
		}
	}
}

// A promise that is guessed of a generic method must be checked of its body, and not of the wrapper that calls it by the same name.
func TestCalleeOfGenericMethodIsItsBody(t *testing.T) {
	l, f := load(t, `
type Q[T any] struct{ n int }
func (q *Q[T]) step() { for q.n < 0 { q.n++ } }
func (q *Q[T]) Run() { for q.n > 0 { q.step() } }`, "Q.Run")
	sys, err := l.Lower(t.Context(), f, Request{Goal: Loops, Detail: Focused})
	if err != nil || len(sys.Leads.Skipped) != 1 {
		t.Fatal(err, sys.Leads.Skipped)
	}
	callee, err := l.Lower(t.Context(), f, Request{Goal: Ensures, Callee: sys.Leads.Skipped[0].Name, Owed: []ts.Promise{{Field: 1}}})
	if err != nil {
		t.Fatal(err)
	}
	if root := calleeNamed(l.world, f.SSA, sys.Leads.Skipped[0].Name); root.Origin() != nil || callee.Leads.Promised != nil {
		t.Errorf("the promise is checked of %s (%s), given %q", root, root.Synthetic, callee.Leads.Promised)
	}
	if _, err := l.Lower(t.Context(), f, Request{Goal: Ensures, Callee: "p.gone"}); err == nil {
		t.Error("a callee that does not exist has a system")
	}
}

func TestReturnedCode(t *testing.T) {
	for body, want := range map[string]bool{
		"return func() {}":             false,
		"return func() { for {} }":     true,
		"return func() { <-c }":        true,
		"func() { <-c }(); return nil": false,
	} {
		if l, f := load(t, "func F(c chan int) func() {"+body+"}", "F"); l.ReturnedCode(f) != (token.Position{}) != want {
			t.Errorf("%s: warns: %t", body, !want)
		}
	}
}
