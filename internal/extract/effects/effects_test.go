package effects

import (
	"go/types"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/extracttest"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/program"
)

// analyse returns the analysis of a package, and its function F.
func analyse(t *testing.T, text string) (*Analysis, *ssa.Function) {
	p := extracttest.Load(t, "amd64", text)
	a := New(p, flow.NewCache(p), layout.NewCache(p.Sizes), func(*ssa.Function) *Contract { return nil })
	return a, extracttest.Func(t, p, "F").SSA
}

const memory = `
type T struct{ x, y int }
var g int
func setX(t *T) { t.x = 1 }
func outside(*T)
`

func TestWrites(t *testing.T) {
	for body, want := range map[string]string{
		"_ = t.x + *p + s[0] + m[0] + g":          "",
		"u := &T{}; u.x++; v := []int{1}; v[0]++": "",
		"t.y++":            "elsewhere y",
		"setX(t)":          "elsewhere x",
		"*t = T{}":         "elsewhere x y",
		"outside(t)":       "elsewhere x y",
		"g++":              "elsewhere g",
		"_ = append(s, 1)": "elements",
		"v := []int{1}; if g > 0 { v = s }; v[0]++": "elements",
		"delete(m, 1)":             "map",
		"*p = 1":                   "elements elsewhere g x y",
		"defer func() { t.y++ }()": "elsewhere y",
	} {
		a, f := analyse(t, memory+"func F(t *T, p *int, s []int, m map[int]int) {"+body+"}")
		integer, record := a.layouts.Of(types.Typ[types.Int]), a.layouts.Of(f.Pkg.Type("T").Type())
		var written []string
		for name, r := range map[string]layout.Region{
			"x": layout.FieldRegion(record, 0), "y": layout.FieldRegion(record, 1), "g": layout.PackageRegion("p.g", integer),
			"elements": layout.ElementRegion(integer), "elsewhere": layout.ElsewhereRegion(integer.Key),
			"map": layout.MapRegion(a.layouts.Of(f.Params[3].Type()), 2),
		} {
			if a.Writes(a.Of(f), r) {
				written = append(written, name)
			}
		}
		slices.Sort(written)
		if got := strings.Join(written, " "); got != want {
			t.Errorf("%s writes %q, want %q", body, got, want)
		}
	}
}

func TestFlags(t *testing.T) {
	const tested = Dynamic | Loops | Synchronises | Panics | Faults
	for body, want := range map[string]Flags{
		"n++":                   0,
		"n /= 2":                0,
		"n /= n":                Faults,
		"for n > 0 {}":          Loops,
		"F(n, f, c)":            Loops,
		"func() { panic(1) }()": Panics,
		"f()":                   Dynamic | Faults,
		"<-c":                   Synchronises,
	} {
		a, f := analyse(t, "func F(n int, f func(), c chan int) {"+body+"}")
		if got := a.Of(f).Flags & tested; got != want {
			t.Errorf("%s has the flags %b, want %b", body, got, want)
		}
	}
}

func TestTargetsOfDynamicCalls(t *testing.T) {
	const code = `
type I interface{ a(); b() }
type T struct{ f func(bool) }
func (t T) a() { t.f(true) }
func (T) b()   {}
func flag(bool)  {}
func number(int) {}
var table = []func(int){number}
`
	for body, want := range map[string]string{
		"i.a()":                    "a", // only T has that unexported method
		"i = T{}; i.b()":           "b",
		"i = T{flag}; i.a()":       "a flag",
		"f := flag; _ = f; i.a()":  "a flag",
		"table[0](1)":              "number",
		"v := any(T{}); v.(I).b()": "b",
	} {
		a, f := analyse(t, code+"func F(i I) {"+body+"}")
		var names []string
		for _, fn := range a.Callees(a.Of(f), nil, Nothing()).All {
			names = append(names, fn.Name())
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("%s may call %q, want %q", body, got, want)
		}
	}
}

func TestFixed(t *testing.T) {
	for code, want := range map[string][2]bool{
		"func F() int { return g[0] + len(g[1:]) }":                   {true, true},
		"func F() { g[0] = 2 }":                                       {true, false},
		"func F() []int { return g }":                                 {true, false},
		"var h = g; func F() {}":                                      {true, false},
		"func F() { g = nil }":                                        {false, true},
		"func F() {}; func init() { g = nil }":                        {false, true},
		"func F() { _ = func() *[]int { return &g } }":                {false, true},
		"type T[U any] int; func (T[U]) m() { g = nil }; func F() {}": {false, true},
	} {
		a, f := analyse(t, "var g = []int{1}\n"+code)
		if variable, elements := a.Fixed(f.Pkg.Var("g")); [2]bool{variable, elements} != want {
			t.Errorf("%s: the variable is fixed: %t, its elements: %t; want %v", code, variable, elements, want)
		}
	}
}

func TestInitial(t *testing.T) {
	for declaration, want := range map[string]InitialKind{
		"int":             Zero,
		"= 3":             Constant,
		"= [2]int{1, 2}":  Composite,
		"= []int{1}":      SliceOf,
		"= F":             Function,
		"any = 3":         Boxed,
		"= other":         SameAs,
		"= F()":           SameAs,
		"= new(int)":      NewObject,
		"= map[int]int{}": MapOf,
		"= other == nil":  Unknown,
	} {
		a, f := analyse(t, "var other error\nfunc F() error { return other }\nvar g "+declaration)
		if got := a.Initial(f.Pkg.Var("g")).Kind; got != want {
			t.Errorf("var g %s has the kind %d, want %d", declaration, got, want)
		}
	}
}

func TestSettled(t *testing.T) {
	for body, want := range map[string]bool{
		"u := &T{x: 1}; u.x = t.x": true,
		"t.y = 1":                  true,
		"t.x = 1":                  false,
		"*t = T{}":                 false,
		"print(&t.x)":              false,
	} {
		a, f := analyse(t, "type T struct{ x, y int }\nfunc F(t *T) {"+body+"}")
		if got := a.Settled(f.Pkg.Type("T").Type().Underlying().(*types.Struct).Field(0)); got != want {
			t.Errorf("%s: x is settled: %t", body, got)
		}
	}
}

func TestZeroSummaryMayDoAnything(t *testing.T) {
	a, _ := analyse(t, "func F() {}")
	widened := Nothing()
	widened.Add(new(Summary))
	for _, s := range []*Summary{new(Summary), widened} {
		if !a.Writes(s, layout.ElementRegion(a.layouts.Of(types.Typ[types.Int]))) || s.Idle() || !s.Has(Loops) || !s.Has(Blocks) || !s.Has(CallsAnything) {
			t.Errorf("%+v rules something out", s)
		}
	}
}

func TestALibraryThatWaitsInALiteralBlocks(t *testing.T) {
	source := func(path, text string) *program.Source {
		return &program.Source{ID: path, Path: path, Files: []program.File{{Name: path + ".go", Text: []byte("package " + path + "\n" + text)}}}
	}
	sync := source("sync", "type WaitGroup struct{ n int }\nfunc (*WaitGroup) Wait() {}")
	library := source("library", `import "sync"
		func Captures() { var wg sync.WaitGroup; func() { wg.Wait() }() }
		func Defers(wg *sync.WaitGroup) { defer wg.Wait() }
		func Returns() {}`)
	main := source("p", `import "library"
		func Captures() { library.Captures() }
		func Defers() { library.Defers(nil) }
		func Returns() { library.Returns() }`)
	library.Imports, main.Imports, main.Main = map[string]*program.Source{"sync": sync}, map[string]*program.Source{"library": library}, true
	p, err := program.Check(t.Context(), &program.Sources{Roots: []*program.Source{main}, Sizes: types.SizesFor("gc", "amd64")})
	if err != nil {
		t.Fatal(err)
	}
	a := New(p, flow.NewCache(p), layout.NewCache(p.Sizes), func(*ssa.Function) *Contract { return nil })
	for name, want := range map[string]bool{"Captures": true, "Defers": true, "Returns": false} {
		if got := a.Of(extracttest.Func(t, p, name).SSA).Has(Blocks); got != want {
			t.Errorf("%s blocks: %t", name, got)
		}
	}
}
