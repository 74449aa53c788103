// Package spectest generates formulas, automata and words for property tests.
package spectest

import (
	"flag"
	"os"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// Props names the propositions of everything that is generated.
var Props = []string{"a", "b", "c"}

// Main runs a package's tests with a fixed seed and the given number of cases
// for each property. The -rapid flags on the command line override both.
func Main(m *testing.M, cases int) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.nofailfile": "true", "rapid.checks": strconv.Itoa(cases)} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// Formula draws a formula over Props with the given number of operators.
func Formula(t *rapid.T, operators int) *ltl.Formula {
	if operators == 0 {
		leaves := []*ltl.Formula{}
		for range 6 {
			for _, name := range Props {
				leaves = append(leaves, ltl.Prop(ltl.Atom{Arg: name}))
			}
		}
		return pick(t, append(leaves, ltl.True(), ltl.False()))
	}
	if rapid.Bool().Draw(t, "unary") {
		recurs := func(f *ltl.Formula) *ltl.Formula { return ltl.Always(ltl.Eventually(f)) }
		return pick(t, []func(*ltl.Formula) *ltl.Formula{ltl.Not, ltl.Always, ltl.Eventually, ltl.Next, recurs})(Formula(t, operators-1))
	}
	op := pick(t, []ltl.Op{ltl.OpAnd, ltl.OpOr, ltl.OpUntil, ltl.OpImplies, ltl.OpWeakUntil, ltl.OpRelease, ltl.OpIff, ltl.OpAnd, ltl.OpOr})
	left := rapid.IntRange(0, operators-1).Draw(t, "left")
	return &ltl.Formula{Op: op, L: Formula(t, left), R: Formula(t, operators-1-left)}
}

// pick draws evenly, where rapid would favour the first few choices.
func pick[T any](t *rapid.T, choices []T) T {
	n := 0
	for range 8 {
		if n *= 2; rapid.Bool().Draw(t, "bit") {
			n++
		}
	}
	return choices[n%len(choices)]
}

// Automaton draws an automaton over the first props of Props, with at most the given number of states.
func Automaton(t *rapid.T, props, states int) *buchi.Automaton {
	n := rapid.IntRange(1, states).Draw(t, "states")
	a := &buchi.Automaton{Props: Props[:props], States: make([]buchi.State, n)}
	mask := rapid.Uint64Range(0, 1<<props-1)
	for q := range n {
		if q == 0 || pick(t, []bool{false, false, false, true}) {
			a.Start = append(a.Start, q)
		}
		a.States[q].Accepting = rapid.Bool().Draw(t, "accepting")
		for to := range n {
			var label []buchi.Cube
			for range pick(t, []int{0, 0, 0, 1, 1, 1, 2}) {
				used, value := mask.Draw(t, "used"), mask.Draw(t, "value")
				label = append(label, buchi.Cube{Pos: used & value, Neg: used &^ value})
			}
			if label != nil {
				a.States[q].Edges = append(a.States[q].Edges, buchi.Edge{Label: label, To: to})
			}
		}
	}
	return a
}

// A Lasso is the word that reads Stem once and then Loop for ever.
type Lasso struct{ Stem, Loop []uint64 }

// Lassos draws words over the given letters.
func Lassos(t *rapid.T, count int, letters ...uint64) []Lasso {
	word := func(lengths ...int) (w []uint64) {
		for range pick(t, lengths) {
			w = append(w, pick(t, letters))
		}
		return w
	}
	lassos := make([]Lasso, count)
	for i := range lassos {
		lassos[i] = Lasso{word(0, 1, 2, 3, 4), word(1, 1, 2, 2, 3, 4)}
	}
	return lassos
}

// Letters lists every letter over the first props of Props.
func Letters(props int) (letters []uint64) {
	for letter := range uint64(1) << props {
		letters = append(letters, letter)
	}
	return letters
}
