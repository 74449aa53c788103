package lemma

import (
	"go/types"
	"strings"
	"testing"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/extracttest"
	"github.com/fairprove/fairprove/internal/extract/flow"
)

func load(t *testing.T, text string) (*Prover, *ssa.Function) {
	p := extracttest.Load(t, "amd64", text)
	fn := extracttest.Func(t, p, "f").SSA
	p.Build(fn)
	return New(p), fn
}

func check(t *testing.T, code string, fact *Fact, want string) {
	t.Helper()
	if fact == nil && want != "" || fact != nil && (want == "" || !strings.Contains(fact.Text, want)) {
		t.Errorf("%s\ngives %+v, want %q", code, fact, want)
	}
}

func TestParameters(t *testing.T) {
	for callers, want := range map[string]string{
		"":                                                                             "",
		"func A() { f(1); f(4) }":                                                      "n is 1 to 4 ",
		"func A(n int) { f(n) }":                                                       "",
		"func A(n int) { go f(max(n, 1)) }":                                            "n is at least 1 ",
		"func A(n int) { if n > 0 { f(n) } }":                                          "n is at least 1 ",
		"func A(n int) { if n > 0 { f(n+1) }}":                                         "",
		"func A(n int) { if n <= 0 { n = 8 }; f(n) }":                                  "n is at least 1 ",
		"func A(n int) { if n > 0 { n--; f(n) } }":                                     "n is 0 to ",
		"func A(n int) { if n > 0 { func() { n = -1 }(); f(n) } }":                     "",
		"func A(n int, g func(*int)) { if n > 0 { g(&n); f(n) } }":                     "",
		"func A(s string) { if s != \"\" { f(len(s)) } }":                              "n is at least 1 ",
		"func A(s []int) { if s != nil { f(len(s)) } }":                                "n is at least 0 ",
		"func A(n int) { for i := 0; i < n; i++ { f(i) } }":                            "n is at least 0 ",
		"func A(n int) { for i := 1; i != n; i++ { f(i) } }":                           "",
		"func A(n uint8) { f(int(n)) }":                                                "n is 0 to 255 ",
		"func A(n uint64) { f(int(n)) }":                                               "",
		"func A() func(int) { f(1); return f }":                                        "",
		"func A() { g(2) }; func g(n int) { f(3*n) }":                                  "n is 6 ",
		"func A() { G(2) }; func G(n int) { f(n) }":                                    "",
		"func A() { var n int; g := func() { f(n) }; g(); n = 2; g() }":                "n is 0 to 2 ",
		"func A() { f(g()) }; func g() (n int) { defer func() { n = 0 }(); return 1 }": "",
	} {
		prover, f := load(t, "func f(n int) {}\n"+callers)
		check(t, callers, prover.Parameter(f.Params[0]), want)
	}
}

func TestFields(t *testing.T) {
	const constructor = "func New() *T { return &T{n: 2} }\n"
	for code, want := range map[string]string{
		"":          "",
		constructor: "T.n is 2, as its package only ever assigns such values (made by New)",
		constructor + "func (t *T) Set(n int) { if n > 0 { t.n = n } }":      "T.n is at least 1",
		constructor + "func (t *T) Set(n int) { t.n = n }":                   "",
		constructor + "func (t *T) Next() { t.n++ }":                         "",
		constructor + "func (t *T) Reset() { *t = T{} }":                     "T.n is 0 to 2",
		constructor + "func (t *T) At() *int { return &t.n }":                "",
		constructor + "var all [3]T":                                         "T.n is 0 to 2",
		constructor + "func Many() []T { return make([]T, 2) }":              "T.n is 0 to 2",
		constructor + "type U T; func (u *U) Set(n int) { u.n = n }":         "",
		constructor + "func z[X any]() *X { return new(X) }; var _ = z[T]()": "T.n is 0 to 2",
		"func New() *T { t := new(T); t.n = 2; return t }":                   "T.n is 2",
		"func New() *T { t := new(T); f(t); t.n = 2; return t }":             "T.n is 0 to 2",
		"func New(b bool) *T { t := new(T); if b { t.n = 2 }; return t }":    "T.n is 0 to 2",
		"func Start() { go f(&T{n: 2}) }":                                    "T.n is 2",
		"func Start() { go f(&T{n: 2}) }; func (t *T) Run() { f(t) }":        "",
	} {
		prover, f := load(t, "type T struct{ n int }\nfunc f(t *T) {}\n"+code)
		check(t, code, prover.Field(f, f.Pkg.Type("T").Type().Underlying().(*types.Struct).Field(0), 0), want)
	}
}

func TestChannels(t *testing.T) {
	for code, want := range map[string][2]bool{
		"":                                  {true, true},
		"func (t *T) Stop() { close(t.c) }": {false, true},
		"func (t *T) Stop() { c := t.c; defer close(c) }":          {false, true},
		"func (t *T) Put() { select { case t.c <- 1: default: } }": {true, false},
		"func (t *T) C() <-chan int { return t.c }":                {true, true},
		"func (t *T) C() chan<- int { return t.c }":                {false, false},
		"func (t *T) Use(c chan int) { t.c = c }":                  {false, false},
		"func (t *T) Any() any { return t.c }":                     {false, false},
	} {
		prover, f := load(t, "type T struct{ c chan int }\nfunc New() *T { return &T{make(chan int)} }\nfunc f(t *T) { print(len(t.c)) }\n"+code)
		length := flow.Instructions(f, func(instr ssa.Instruction) bool {
			call, ok := instr.(*ssa.Call)
			return ok && call.Call.Value.Name() == "len"
		})[0].(*ssa.Call)
		if use := prover.Channel(f, length.Call.Args[0]); [2]bool{use.NeverClosed, use.NeverSentTo} != want {
			t.Errorf("%s: %+v, want %v", code, use, want)
		}
	}
}
