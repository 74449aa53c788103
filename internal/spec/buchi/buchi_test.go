package buchi_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/spec/spectest"
	"github.com/fairprove/fairprove/internal/spec/translate"
)

func TestMain(m *testing.M) { spectest.Main(m, 500) }

func TestConstructions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		must := func(a *buchi.Automaton, err error) *buchi.Automaton {
			if err != nil {
				t.Fatal(err)
			}
			return a
		}
		a, b := spectest.Automaton(t, 2, 4), spectest.Automaton(t, 3, 3).Over([]string{"c", "b", "a"})
		reduced, complete, complement := a.Reduce(), must(a.Complete()), must(a.Complement())
		both := must(buchi.Intersect(a, b))
		b = b.Over(both.Props)
		for _, w := range spectest.Lassos(t, 30, spectest.Letters(3)...) {
			accepts := func(a *buchi.Automaton) bool { return a.Accepts(w.Stem, w.Loop) }
			for name, ok := range map[string]bool{
				"Reduce":     accepts(reduced) == accepts(a),
				"Complete":   accepts(complete) == accepts(a),
				"Complement": accepts(complement) != accepts(a),
				"Intersect":  accepts(both) == (accepts(a) && accepts(b)),
			} {
				if !ok {
					t.Fatalf("%s is wrong on %v", name, w)
				}
			}
		}
		if len(reduced.States) > len(a.States) || a.Deterministic() && !(reduced.Deterministic() && complete.Deterministic()) {
			t.Fatal("a construction added states or choices")
		}
		for q := range complete.States {
			if slices.ContainsFunc(spectest.Letters(2), func(letter uint64) bool { return complete.Next(q, letter) == nil }) {
				t.Fatalf("state %d is not complete", q)
			}
		}
		if stem, loop, found, _ := buchi.Difference(a.Over(both.Props), b); found && (!a.Accepts(stem, loop) || b.Accepts(stem, loop)) {
			t.Fatalf("%v, %v is not in the difference", stem, loop)
		}
	})
}

func TestLiveAndMonitor(t *testing.T) {
	after := func(a *buchi.Automaton, prefix []uint64) []int {
		states := a.Start
		for _, letter := range prefix {
			var next []int
			for _, q := range states {
				next = append(next, a.Next(q, letter)...)
			}
			states = next
		}
		return states
	}
	rapid.Check(t, func(t *rapid.T) {
		a := spectest.Automaton(t, 2, 4)
		live := a.Live()
		for q := range a.States {
			from := &buchi.Automaton{Props: a.Props, Start: []int{q}, States: a.States}
			if _, _, found, _ := buchi.Difference(from, &buchi.Automaton{}); found != live[q] {
				t.Fatalf("state %d: live is %v, but a word was found: %v", q, live[q], found)
			}
		}
		monitor, err := a.Monitor()
		if err != nil || !monitor.Deterministic() {
			t.Fatalf("no deterministic monitor (error: %v)", err)
		}
		for _, w := range spectest.Lassos(t, 20, spectest.Letters(2)...) {
			hope := slices.ContainsFunc(after(a, w.Stem), func(q int) bool { return live[q] })
			if slices.ContainsFunc(after(monitor, w.Stem), func(q int) bool { return monitor.States[q].Accepting }) != hope {
				t.Fatalf("the prefix %v can be continued: %v, but the monitor disagrees", w.Stem, hope)
			}
		}
	})
}

func TestForRuns(t *testing.T) {
	on := func(events uint64, to int) buchi.Edge { return buchi.Edge{Label: []buchi.Cube{{Pos: events}}, To: to} }
	a := &buchi.Automaton{Props: []string{"a", "b"}, Start: []int{0}, States: []buchi.State{
		{Edges: []buchi.Edge{on(0b01, 1), on(0b10, 2)}},
		{Edges: []buchi.Edge{on(0b11, 2)}},
		{Accepting: true, Edges: []buchi.Edge{on(0, 2)}},
	}}
	b, err := a.ForRuns(0b11)
	if err != nil || !b.Deterministic() || !slices.Equal(b.Live(), []bool{true, false, true}) || !slices.Equal(b.Next(0, 0b10), []int{2}) {
		t.Errorf("got %+v, %v", b, err)
	}
}

// checkSilent takes a and b for events, and c for a state atom.
func checkSilent(t rapid.TB, f *ltl.Formula) error {
	a, err := translate.ToBuchi(f)
	if err != nil {
		t.Fatal(err)
	}
	return a.Over(spectest.Props).CheckSilent(0b011)
}

func TestCheckSilent(t *testing.T) {
	for text, counts := range map[string]bool{
		"G(a -> F b)": false, "G(a -> X(!a U b))": false, "F G c": false, "G(a & c -> X c)": false,
		"G(c -> X c)": false, "G(a -> X b)": false, "F G(a -> X F b) | F G c": false,
		"X a": true, "X c": true, "G(a -> X X b)": true, "F(c & X c & X X !c)": true,
		"F G(a -> X X !b)": true, "G F(!a & !b & X(!a & !b)) ": true, "G(c -> X !c)": true,
	} {
		f, err := ltl.ParsePlain(text)
		if err != nil {
			t.Fatal(err)
		}
		if err := checkSilent(t, f); (err != nil) != counts || counts && !strings.Contains(err.Error(), "it rejects the run") {
			t.Errorf("%s: got %v, want counts = %v", text, err, counts)
		}
	}
}

func TestCheckSilentAgreesWithSampling(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := spectest.Formula(t, 4)
		if err := checkSilent(t, f); err != nil {
			if !strings.Contains(f.String(), "X") {
				t.Fatalf("%v has no X, but: %v", f, err)
			}
			return
		}
		run := func(word []uint64, copies func() int) (letters []uint64) {
			for _, letter := range word {
				if letter&0b011 != 0 {
					letters = append(letters, letter)
				}
				letters = append(letters, slices.Repeat([]uint64{letter & 0b100}, copies())...)
			}
			return letters
		}
		one, some := func() int { return 1 }, func() int { return rapid.IntRange(1, 3).Draw(t, "copies") }
		for _, w := range spectest.Lassos(t, 20, 0, 1, 2, 4, 5, 6) {
			if f.Holds(spectest.Props, run(w.Stem, one), run(w.Loop, one)) != f.Holds(spectest.Props, run(w.Stem, some), run(w.Loop, some)) {
				t.Fatalf("%v passed the check, but counts silent letters in %v", f, w)
			}
		}
	})
}
