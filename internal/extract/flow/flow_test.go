package flow

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/extracttest"
)

func describe(t *testing.T, text string) *Func {
	p := extracttest.Load(t, "amd64", text)
	return NewCache(p).Of(extracttest.Func(t, p, "F").SSA)
}

// variables names the source variables of f that are wanted.
func variables(f *Func, wanted func(*ssa.Alloc) bool) string {
	var names []string
	for _, v := range f.Values {
		if variable, ok := v.(*ssa.Alloc); ok && len(variable.Comment) == 1 && wanted(variable) {
			names = append(names, variable.Comment)
		}
	}
	slices.Sort(names)
	return strings.Join(names, " ")
}

func TestEveryCycleHasAHead(t *testing.T) {
	for body, want := range map[string]int{
		"if n > 0 { n++ }":                            0,
		"for range n { for n > 0 { n-- } }":           2,
		"for { if n > 0 { continue }; n++ }":          1,
		"a: n++; if n < 9 { goto a }":                 1,
		"if n > 0 { goto b }; a: n++; b: n--; goto a": 1,
		"for n > 0 { return }":                        0,
	} {
		f := describe(t, "func F(n int) {"+body+"}")
		if len(f.Loops) != want || HasCycle(f.SSA) != (want > 0) {
			t.Errorf("%s has %d loops, want %d", body, len(f.Loops), want)
		}
		for _, b := range f.Blocks {
			for _, next := range b.Succs {
				if loop := f.LoopAt(next); f.Order(next) <= f.Order(b) && (loop == nil || !loop.Contains(b) || loop.Source == nil) {
					t.Errorf("%s: the edge from %v back to %v is in no loop of the source", body, b, next)
				}
			}
		}
	}
}

func TestRegistersAreVariablesWithNoAddress(t *testing.T) {
	f := describe(t, `
type T struct{ x int; ints [2]int }
func (*T) m() {}
func F() {
	var a, b, c int
	var d, e, f, g T
	a++; _ = &b == nil; _ = func() { c++ }
	d.x++; e.m(); f.ints[a]++; _ = &g.x == nil
}`)
	if got := variables(f, func(v *ssa.Alloc) bool { _, ok := f.PlaceOf(v); return ok }); got != "a d" {
		t.Errorf("the registers are %s, want a d", got)
	}
}

func TestCapturedVariablesThatStayTheSameAreRegisters(t *testing.T) {
	for body, want := range map[string]string{
		"a := 1; a++; use(func() int { return a })":                               "a",
		"a := 1; use(func() int { return a }); a++":                               "",
		"a := 1; use(func() int { use(func() int { a++; return 0 }); return 0 })": "",
		"a := 1; for { a++; use(func() int { return a }) }":                       "",
		"for { a := 1; a++; use(func() int { return a }) }":                       "a",
		"for i := 0; ; i++ { use(func() int { return i }) }":                      "i i",
		"for i := 0; ; i++ { use(func() int { return i }); i++ }":                 "",
		"var a struct{ x int }; use(func() int { return a.x }); a.x++":            "",
	} {
		f := describe(t, "func use(func() int) {}\nfunc F() {"+body+"}")
		if got := variables(f, func(v *ssa.Alloc) bool { _, ok := f.PlaceOf(v); return ok }); got != want {
			t.Errorf("%s: the registers are %q, want %q", body, got, want)
		}
	}
}

func TestLiveAtLoopHead(t *testing.T) {
	for text, want := range map[string]string{
		"func F(a, b, c int) int { for a > 0 { b = a; a -= b }; return c }":             "a c",
		"func F(a int, s struct{ x, y int }) int { for a > 0 { s.x = 1 }; return s.y }": "a s",
		// A recovered panic returns the result as it stands.
		"func F(a int) (r int) { defer print(); for a > 0 { r = 1 / a }; return 0 }": "a r",
	} {
		f := describe(t, text)
		live := f.Live(f.Loops[0].Head, 0)
		if got := variables(f, func(v *ssa.Alloc) bool { return live.Has(f.Slot(v)) }); got != want {
			t.Errorf("%s: %s are live, want %s", text, got, want)
		}
	}
}

func TestOnlyCalled(t *testing.T) {
	for body, want := range map[string]bool{
		"func() {}()":                            true,
		"var f func(); f = func() { f() }; f()":  true,
		"f := func() {}; f(); f = nil":           false,
		"f := func() {}; use(f)":                 false,
		"f := func() {}; _ = func() { use(f) }":  false,
		"defer func() {}()":                      false,
		"f := func() {}; p := &f; *p = nil; f()": false,
	} {
		if got := OnlyCalled(describe(t, "func use(func()) {}\nfunc F() {"+body+"}").SSA.AnonFuncs[0]); got != want {
			t.Errorf("%s: got %t", body, got)
		}
	}
}

func TestCycle(t *testing.T) {
	p := extracttest.Load(t, "amd64", `
func self()    { self() }
func ping()    { pong() }
func pong()    { defer ping(); leaf() }
func leaf()    {}
func caller()  { ping() }
func starter() { go starter() }
func ranger(seq func(func() bool)) { for range seq { ranger(seq) } }`)
	cache := NewCache(p)
	for name, want := range map[string]int{"self": 1, "ping": 2, "pong": 2, "leaf": 0, "caller": 0, "starter": 0, "ranger": 2} {
		if got := cache.Cycle(extracttest.Func(t, p, name).SSA); len(got) != want {
			t.Errorf("the cycle of %s is %v, want %d functions", name, got, want)
		}
	}
}
