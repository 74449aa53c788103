package ltl_test

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/spec/spectest"
)

func TestMain(m *testing.M) { spectest.Main(m, 2000) }

func parse(t rapid.TB, text string) *ltl.Formula {
	t.Helper()
	f, err := ltl.ParsePlain(text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return f
}

func same(f, g *ltl.Formula) bool {
	if f == nil || g == nil {
		return f == g
	}
	return f.Op == g.Op && f.Atom == g.Atom && same(f.L, g.L) && same(f.R, g.R)
}

func TestSyntax(t *testing.T) {
	for text, want := range map[string]string{
		"a <-> b -> c | d & e U !f":                        "a <-> (b -> (c | (d & (e U (!f)))))",
		"!a U b & c | d -> e <-> f":                        "(((((!a) U b) & c) | d) -> e) <-> f",
		"a -> b -> c":                                      "a -> (b -> c)",
		"a U b W c R d":                                    "a U (b W (c R d))",
		"G a U F b":                                        "(G a) U (F b)",
		"[]<>a => <>[]b && c || d":                         "G F a -> F G b & c | d",
		"GF a & FG(b)":                                     "G F a & F G b",
		"□(a ∧ ¬b → ◇c ∨ false)":                           "G(a & !b -> F c | false)",
		"always (a and not b implies eventually c or d)":   "G(a & !b -> F c | d)",
		"a until\ttrue":                                    "a U 1",
		"Flush & Got & Up":                                 `"Flush" & "Got" & "Up"`,
		"closed( ctx . Done() ) & {x>0} & waiting (c [0])": "closed(ctx.Done()) & {x > 0} & waiting(c[0])",
		`{s=="})" && p==T{1}}`:                             `{s == "})" && p == T{1}}`,
	} {
		if f := parse(t, text); !same(f, parse(t, want)) {
			t.Errorf("%s is read as %v, want %s", text, f, want)
		}
	}
}

func TestFormulasOfTheManual(t *testing.T) {
	page, err := os.ReadFile("../../../docs/formulas.md")
	if err != nil {
		t.Fatal(err)
	}
	recipes, _, _ := strings.Cut(string(page), "\n## ")
	rows := regexp.MustCompile("\\| `(.*)` \\|").FindAllStringSubmatch(recipes, -1)
	if len(rows) == 0 {
		t.Fatal("the page has no recipes")
	}
	for _, row := range rows {
		if f, err := ltl.Parse(row[1]); err != nil || f.String() != row[1] {
			t.Errorf("%s is read as %v, %v", row[1], f, err)
		}
	}
}

func TestAtoms(t *testing.T) {
	for text, want := range map[string]ltl.Atom{
		"größe": {ltl.Event, "größe"}, "send": {ltl.Event, "send"}, "call(f)": {ltl.Call, "f"},
		"send(req.Reply)": {ltl.Send, "req.Reply"}, "recv(in)": {ltl.Recv, "in"}, "{x > 0}": {ltl.Expr, "x > 0"},
		"returned": {Kind: ltl.Returned}, "panicked": {Kind: ltl.Panicked}, "exited": {Kind: ltl.Exited},
		"finished": {Kind: ltl.Finished}, "waiting": {Kind: ltl.Waiting}, "waiting(mu)": {ltl.Waiting, "mu"},
		"closed(ch)": {ltl.Closed, "ch"}, "held(s.mu)": {ltl.Held, "s.mu"},
	} {
		if got, err := ltl.ParseAtom(text); err != nil || got != want || got.String() != text {
			t.Errorf("ParseAtom(%q) = %#v, %v; want %#v", text, got, err, want)
		}
	}
	for _, name := range []string{"", "G", "until", "true", "exited", "a b", "1a", "a-b", "(a)"} {
		if ltl.ValidEventName(name) {
			t.Errorf("%q passes as the name of an event", name)
		}
	}
	uses := parse(t, "a U ({ x>0 } & a)").Uses()
	a := ltl.Atom{Arg: "a"}
	if want := []ltl.Use{{Atom: a}, {ltl.Atom{Kind: ltl.Expr, Arg: "x > 0"}, 5, 7, "x>0"}, {Atom: a, Offset: 15}}; !slices.Equal(uses, want) {
		t.Errorf("got uses %v, want %v", uses, want)
	}
}

func TestErrors(t *testing.T) {
	var many []string
	for i := range ltl.MaxAtoms + 1 {
		many = append(many, fmt.Sprintf("e%02d", i))
	}
	for _, c := range []struct {
		text   string
		offset int
		msg    string
	}{
		{"", 0, "expected a formula"},
		{"G(a -> )", 7, `found ")"`},
		{"a U", 3, `after "U"`},
		{"G(a -> F b", 1, `no matching ")"`},
		{"F a)", 3, `no matching "("`},
		{"a b", 2, "expected an operator"},
		{"a untill b", 2, `did you mean "until"?`},
		{"G(a -> eventualy b)", 7, `did you mean "eventually"?`},
		{"f done", 0, `did you mean "F"?`},
		{"g(a)", 0, `did you mean "G"?`},
		{"F receive(in)", 2, `did you mean "recv"?`},
		{"F close(in)", 2, `did you mean "closed"?`},
		{"F flush()", 2, "call(flush)"},
		{"F returned(x)", 2, "takes no argument"},
		{"F call(f())", 7, "name of a function"},
		{"F send()", 7, "expected a Go expression"},
		{"F x > 0", 4, "braces"},
		{"F x != 0", 4, "braces"},
		{"F {x >}", 6, "expected operand"},
		{"F {x > 0", 2, `no matching "}"`},
		{`F "a"`, 2, "unexpected"},
		{"X a", 0, "right behind an event"},
		{"G(a -> X X b)", 9, "right behind an event"},
		{"G(a -> F X b)", 9, "right behind an event"},
		{"G(!a -> X b)", 8, "right behind an event"},
		{"G({p} -> X b)", 9, "right behind an event"},
		{"G(a | exited -> X b)", 16, "right behind an event"},
		{"G(a -> X b U c)", 7, "right behind an event"},
		{strings.Repeat("a&", ltl.MaxBytes) + "a", 0, "too long"},
		{strings.Repeat("(", 1000), ltl.MaxDepth + 1, "nested too deeply"},
		{strings.Repeat("!", 1000), ltl.MaxDepth + 1, "nested too deeply"},
		{strings.Join(many, "&"), 4 * ltl.MaxAtoms, "too many atoms"},
	} {
		_, err := ltl.Parse(c.text)
		if fault, ok := errors.AsType[*ltl.Error](err); !ok || fault.Offset != c.offset || !strings.Contains(fault.Msg, c.msg) {
			t.Errorf("Parse(%.30q): got %v, want %q at offset %d", c.text, err, c.msg, c.offset)
		}
	}
}

// What Parse lets through cannot count the silent letters of a run.
func TestNextCannotCountSilentLetters(t *testing.T) {
	accepted := 0
	rapid.Check(t, func(t *rapid.T) {
		event := ltl.Prop(ltl.Atom{Arg: "a"})
		f := ltl.Always(ltl.Implies(ltl.And(spectest.Formula(t, 1), event), ltl.Or(spectest.Formula(t, 2), ltl.Next(spectest.Formula(t, 2)))))
		if _, err := ltl.Parse(f.String()); err != nil {
			return
		}
		accepted++
		pad := func(word []uint64) (run []uint64) {
			for _, letter := range word {
				if letter != 0 {
					run = append(run, letter)
				}
				run = append(run, make([]uint64, rapid.IntRange(1, 3).Draw(t, "silent"))...)
			}
			return run
		}
		for _, w := range spectest.Lassos(t, 3, 0, 1, 2, 4) {
			var verdicts []bool
			for range 2 {
				verdicts = append(verdicts, f.Holds(spectest.Props, append([]uint64{0}, pad(w.Stem)...), pad(w.Loop)))
			}
			if verdicts[0] != verdicts[1] {
				t.Fatalf("%v counts silent letters in %v", f, w)
			}
		}
	})
	if accepted == 0 {
		t.Error("no formula with X was accepted")
	}
}

func TestHolds(t *testing.T) {
	const a, b = 1, 2
	stem, loop := []uint64{a, a}, []uint64{b, 0, a | b}
	for text, want := range map[string]bool{
		"a U b": true, "b U a": true, "a U (a & b)": false, "a W false": false, "(a | !a) W false": true,
		"b R a": false, "b R (a | b)": true, "X X X X X b": true, "X X X X X a": false,
		"G F(a & b)": true, "F G b": false, "G(a & b -> X b)": true, "G(!a -> F a)": true, "F c": false, "a <-> !b": true,
	} {
		if got := parse(t, text).Holds([]string{"a", "b"}, stem, loop); got != want {
			t.Errorf("%s is %v, want %v", text, got, want)
		}
	}
}

func TestTriggers(t *testing.T) {
	for text, want := range map[string]string{
		"G(a -> F b)":                  "[a]",
		"G(a & {x} -> G(b -> F c))":    "[a & {x} b]",
		"G(!a | F b) & G(F c | !d)":    "[a d]",
		"G F a -> G F b":               "[G F a]",
		"G(a -> b) | G(c -> d)":        "[]",
		"!G(a -> b) & G F a & G(!a|b)": "[]",
	} {
		if got := fmt.Sprint(parse(t, text).Triggers()); got != want {
			t.Errorf("%s has the triggers %s, want %s", text, got, want)
		}
	}
}

func TestPrintingRoundTrips(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		if f := spectest.Formula(t, 8); !same(f, parse(t, f.String())) {
			t.Fatalf("%v is read back as another tree", f)
		}
	})
}

func TestSimplify(t *testing.T) {
	for text, want := range map[string]string{
		"!G(a -> F b)":     "F(a & G !b)",
		"F F G F X a":      "G F a",
		"F G a & F G b":    "F(G a & G b)",
		"G F a | G F b":    "G F(a | b)",
		"G a & a & F a":    "G a",
		"a & (b | c) & !a": "false",
		"F(a U b)":         "F b",
		"a U F b":          "F b",
	} {
		if got := parse(t, text).Simplify().String(); got != want {
			t.Errorf("%s is simplified to %s, want %s", text, got, want)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		f := spectest.Formula(t, 10-rapid.IntRange(0, 8).Draw(t, "fewer"))
		simple := f.Simplify()
		for _, w := range spectest.Lassos(t, 10, spectest.Letters(3)...) {
			if f.Holds(spectest.Props, w.Stem, w.Loop) != simple.Holds(spectest.Props, w.Stem, w.Loop) {
				t.Fatalf("%v and %v differ on %v", f, simple, w)
			}
		}
	})
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"G(recv(in) -> F(send(out) | returned))", "□◇{a ==> b[i] > 0} U !waiting(c.x)", `"a b" W X 1`, "e & X call(f)"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, read := range []func(string) (*ltl.Formula, error){ltl.Parse, ltl.ParsePlain} {
			formula, err := read(text)
			if err != nil {
				if fault, ok := errors.AsType[*ltl.Error](err); !ok || fault.Offset < 0 || fault.Offset > len(text) {
					t.Fatalf("the error %#v has no position in the text", err)
				}
				continue
			}
			formula.Simplify()
			if printed := formula.String(); len(printed) <= ltl.MaxBytes {
				if again, err := read(printed); err != nil || !same(formula, again) {
					t.Fatalf("%q is printed as %q, which is read as %v, %v", text, printed, again, err)
				}
			}
		}
	})
}
