package translate

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/spec/spectest"
)

func TestMain(m *testing.M) { spectest.Main(m, 400) }

type translation func(*ltl.Formula) (*buchi.Automaton, error)

func mustTranslate(t testing.TB, translate translation, text string) (*ltl.Formula, *buchi.Automaton) {
	t.Helper()
	f, err := ltl.ParsePlain(text)
	if err != nil {
		t.Fatal(err)
	}
	a, err := translate(f)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return f, a
}

func TestAgreesWithEvaluation(t *testing.T) {
	for name, c := range map[string]struct {
		translate translation
		letters   []uint64
	}{
		"ToBuchi": {ToBuchi, spectest.Letters(3)},
		"ForRuns": {ForRuns, []uint64{0, 1, 2, 4}},
	} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			f := spectest.Formula(t, 12-rapid.IntRange(0, 11).Draw(t, "fewer"))
			a, err := c.translate(f)
			if err != nil {
				t.Fatalf("%v: %v", f, err)
			}
			a = a.Over(spectest.Props)
			for _, w := range spectest.Lassos(t, 40, c.letters...) {
				if want := f.Holds(a.Props, w.Stem, w.Loop); a.Accepts(w.Stem, w.Loop) != want {
					t.Fatalf("%v is %v on %v, but its automaton disagrees", f, want, w)
				}
			}
		}))
	}
}

// Every formula G(p -> F q), with p and q built from F, X, & and |, is a
// recurrence, and so has a deterministic automaton.
func TestRecurrencesAreDeterministic(t *testing.T) {
	var guarantee func(t *rapid.T, depth int) *ltl.Formula
	guarantee = func(t *rapid.T, depth int) *ltl.Formula {
		if depth == 0 {
			return ltl.Prop(ltl.Atom{Arg: rapid.SampledFrom(spectest.Props).Draw(t, "atom")})
		}
		l, r := guarantee(t, depth-1), guarantee(t, depth-1)
		return rapid.SampledFrom([]*ltl.Formula{ltl.And(l, ltl.Next(r)), ltl.Until(l, r), ltl.Or(ltl.Eventually(l), r)}).Draw(t, "shape")
	}
	rapid.Check(t, func(t *rapid.T) {
		f := ltl.Always(ltl.Implies(guarantee(t, 1), ltl.Eventually(guarantee(t, 2))))
		if a, err := ForRuns(f); err != nil || !a.Deterministic() {
			t.Fatalf("%v: no deterministic automaton (error: %v)", f, err)
		}
	})
}

// family joins copies of pattern, with # replaced by 1 to n.
func family(pattern, op string, n int) string {
	var parts []string
	for i := range n {
		parts = append(parts, "("+strings.ReplaceAll(pattern, "#", fmt.Sprint(i+1))+")")
	}
	return strings.Join(parts, op)
}

func TestSizes(t *testing.T) {
	for _, c := range []struct {
		formula       string
		states        int
		deterministic bool
	}{
		{"true", 1, true},
		{"G a & F !a", 1, true},
		{"G a | G b", 3, true},
		{"G(a -> F b)", 2, true},
		{"G F a | G F b", 2, true},
		{"G F(a & X b)", 3, true},
		{"F G a", 2, false},
		{"F G a & F G b & F G c", 2, false},
		{"G F a -> G F b", 4, false},
		{family("G F a#", "&", 30), 31, true},
		{family("F a#", "&", 6), 64, true},
		{family("G(a# -> F b#)", "&", 3), 16, true},
		{family("G F a# -> G F b#", "&", 3), 1 + 8 + 3*4, false},
		{family("G F a# -> G F b#", "&", 7), 1 + 128 + 7*64, false},
		{"!(" + family("G F a# -> G F b#", "&", 20) + ")", 41, false},
		{family("G F a#", "&", 10) + " -> G F b", 13, false},
	} {
		_, a := mustTranslate(t, ToBuchi, c.formula)
		if len(a.States) > c.states || a.Deterministic() != c.deterministic {
			t.Errorf("%s: %d states, deterministic %v; want at most %d, %v", c.formula, len(a.States), a.Deterministic(), c.states, c.deterministic)
		}
	}
}

func TestConjunctsAreDeterminizedApart(t *testing.T) {
	f, a := mustTranslate(t, ToBuchi, family("G F a#", "&", 12)+" & G(p -> F(q & X r))")
	if !a.Deterministic() {
		t.Error("the automaton is not deterministic")
	}
	checkOnRandomWords(t, f, a)
}

// The meaning of "pending" in hints rests on these shapes.
func TestRejectingStatesOweSomething(t *testing.T) {
	for _, c := range []struct {
		formula string
		word    []string
		owes    string // before each letter and at the end
	}{
		{"G(request -> F reply)", []string{"", "request", "", "request", "reply", "", "reply"}, "--+++---"},
		{"G(open -> X(!open U shut))", []string{"shut", "", "open", "", "shut", ""}, "---++--"},
		{"G F done", []string{"", "done", "", "done"}, "++-+-"},
		{"F exited", []string{"", "exited", "exited"}, "++--"},
	} {
		_, a := mustTranslate(t, ForRuns, c.formula)
		if len(a.States) != 2 || !a.Deterministic() {
			t.Fatalf("%s: want a deterministic automaton of 2 states, got %+v", c.formula, a)
		}
		q := a.Start[0]
		for i, owes := range c.owes {
			if a.States[q].Accepting == (owes == '+') {
				t.Errorf("%s: after %q, accepting is %v", c.formula, c.word[:i], a.States[q].Accepting)
			}
			if i < len(c.word) {
				q = a.Next(q, uint64(1)<<(slices.Index(a.Props, c.word[i])+1)>>1)[0]
			}
		}
	}
}

func TestExplosionIsRefused(t *testing.T) {
	for _, text := range []string{family("F a#", "&", 40), family("a#", "<->", 60), "G(a -> " + strings.Repeat("X ", 40) + "b)"} {
		f, err := ltl.ParsePlain(text)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := ToBuchi(f); !errors.Is(err, buchi.ErrTooLarge) {
			t.Errorf("%s: got error %v, want ErrTooLarge", text, err)
		}
	}
}

func dwyerPatterns(t testing.TB) (patterns []string) {
	data, err := os.ReadFile("testdata/dwyer.ltl")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(data)) {
		if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
			patterns = append(patterns, line)
		}
	}
	return patterns
}

func checkOnRandomWords(t *testing.T, f *ltl.Formula, a *buchi.Automaton) {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		word := make([]uint64, 1+random.IntN(8))
		for i := range word {
			word[i] = random.Uint64()
		}
		cut := random.IntN(len(word))
		if a.Accepts(word[:cut], word[cut:]) != f.Holds(a.Props, word[:cut], word[cut:]) {
			t.Fatalf("%v and its automaton disagree on %v, %v", f, word[:cut], word[cut:])
		}
	}
}

func TestDwyerPatterns(t *testing.T) {
	const limit = 214 * 5 / 4 // a quarter more than Spot needs
	patterns := dwyerPatterns(t)
	states, deterministic := 0, 0
	for _, text := range patterns {
		f, a := mustTranslate(t, ToBuchi, text)
		checkOnRandomWords(t, f, a)
		states += len(a.States)
		if a.Deterministic() {
			deterministic++
		}
		t.Logf("%2d states, deterministic %-5v %s", len(a.States), a.Deterministic(), text)
	}
	t.Logf("%d patterns: %d states in all, %d deterministic", len(patterns), states, deterministic)
	if len(patterns) != 55 || states > limit {
		t.Errorf("%d patterns take %d states; want 55 in at most %d", len(patterns), states, limit)
	}
}

func BenchmarkDwyerPatterns(b *testing.B) {
	patterns := dwyerPatterns(b)
	for b.Loop() {
		for _, text := range patterns {
			mustTranslate(b, ToBuchi, text)
		}
	}
	b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N*len(patterns)), "ms/formula")
}
