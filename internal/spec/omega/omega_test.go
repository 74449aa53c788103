package omega_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/fairprove/fairprove/internal/spec/bdd"
	"github.com/fairprove/fairprove/internal/spec/omega"
	"github.com/fairprove/fairprove/internal/spec/spectest"
)

func TestMain(m *testing.M) { spectest.Main(m, 400) }

const ample = 1 << 30 // steps

// A trial draws automata over two propositions, and judges them by the definition of acceptance.
type trial struct {
	*rapid.T
	omega.Alphabet
	letters []uint64
	words   []spectest.Lasso
}

func check(t *testing.T, property func(*trial)) {
	rapid.Check(t, func(rt *rapid.T) {
		finished := bdd.Run(ample, func(space *bdd.Space) {
			// With three letters the propositions exclude each other, as events do.
			tr := &trial{T: rt, Alphabet: omega.Alphabet{Space: space}, letters: spectest.Letters(2)[:rapid.IntRange(2, 4).Draw(rt, "letters")]}
			tr.Letters = tr.label(1<<len(tr.letters) - 1)
			tr.words = spectest.Lassos(rt, 20, tr.letters...)
			property(tr)
		})
		if !finished {
			rt.Fatal("the construction did not finish")
		}
	})
}

// label returns the letters whose bits are set in members.
func (t *trial) label(members int) bdd.Node {
	label := bdd.False
	for _, letter := range t.letters {
		if members>>letter&1 == 1 {
			label = t.Or(label, t.Cube(bdd.Cube{Pos: letter, Neg: 3 &^ letter}))
		}
	}
	return label
}

func (t *trial) below(n int) int { return rapid.IntRange(0, n-1).Draw(t.T, "number") }

// automaton draws one with up to the given number of start states, and of successors on a letter.
func (t *trial) automaton(states, choices int) *omega.Automaton {
	n := 1 + t.below(states)
	draw := func() (targets []int) {
		for range choices {
			if q := t.below(n + 1); q < n && !slices.Contains(targets, q) {
				targets = append(targets, q)
			}
		}
		return targets
	}
	a := &omega.Automaton{Alphabet: t.Alphabet, Start: draw(), States: make([]omega.State, n)}
	for q := range a.States {
		members := make([]int, n)
		for _, letter := range t.letters {
			for _, to := range draw() {
				members[to] |= 1 << letter
			}
		}
		a.States[q].Accepting = t.below(2) == 1
		for to := range members {
			if members[to] != 0 {
				a.States[q].Edges = append(a.States[q].Edges, omega.Edge{Label: t.label(members[to]), To: to})
			}
		}
	}
	return a
}

func (t *trial) successors(a *omega.Automaton, from []int, letters ...uint64) (to []int) {
	for _, q := range from {
		for _, e := range a.States[q].Edges {
			if slices.ContainsFunc(letters, func(letter uint64) bool { return t.Contains(e.Label, letter) }) && !slices.Contains(to, e.To) {
				to = append(to, e.To)
			}
		}
	}
	return to
}

type point struct{ state, index, awaited int }

func points(states []int, index int) (all []point) {
	for _, q := range states {
		all = append(all, point{state: q, index: index})
	}
	return all
}

func (t *trial) accepts(a *omega.Automaton) func(spectest.Lasso) bool {
	return func(w spectest.Lasso) bool {
		return spectest.Recurs(points(a.Start, 0), func(p point) []point {
			letter, next := w.At(p.index)
			return points(t.successors(a, []int{p.state}, letter), next)
		}, func(p point) bool { return a.States[p.state].Accepting })
	}
}

// live reports whether a accepts some word from one of the states.
func (t *trial) live(a *omega.Automaton, states ...int) bool {
	return spectest.Recurs(states, func(q int) []int { return t.successors(a, []int{q}, t.letters...) },
		func(q int) bool { return a.States[q].Accepting })
}

func (t *trial) deterministic(a *omega.Automaton) bool {
	for q := range a.States {
		for _, letter := range t.letters {
			if len(t.successors(a, []int{q}, letter)) > 1 {
				return false
			}
		}
	}
	return len(a.Start) <= 1
}

// requireLanguage compares a with want on the trial's words, and on one that a accepts.
func (t *trial) requireLanguage(name string, a *omega.Automaton, want func(spectest.Lasso) bool) {
	words := t.words
	if stem, loop, ok := a.Example(); ok {
		words = append(slices.Clip(words), spectest.Lasso{Stem: stem, Loop: loop})
	}
	for _, w := range words {
		if got := t.accepts(a)(w); got != want(w) {
			t.Fatalf("%s: accepting %v is %v", name, w, got)
		}
	}
	for _, s := range a.States {
		for _, e := range s.Edges {
			if e.Label == bdd.False || !t.Subset(e.Label, t.Letters) {
				t.Fatalf("%s: a label is empty, or leaves the alphabet", name)
			}
		}
	}
}

func TestTrimCompleteAndExample(t *testing.T) {
	check(t, func(t *trial) {
		a := t.automaton(5, 1+t.below(2))
		if a.Deterministic() != t.deterministic(a) {
			t.Fatalf("Deterministic() = %v", a.Deterministic())
		}
		stem, loop, ok := a.Example()
		if ok != t.live(a, a.Start...) || ok && !t.accepts(a)(spectest.Lasso{Stem: stem, Loop: loop}) {
			t.Fatalf("Example() = %v, %v, %v", stem, loop, ok)
		}
		trimmed, complete := a.Trim(), a.Complete()
		t.requireLanguage("Trim", trimmed, t.accepts(a))
		t.requireLanguage("Complete", complete, t.accepts(a))
		for q := range trimmed.States {
			if !t.live(trimmed, q) {
				t.Fatalf("Trim keeps state %d, which accepts nothing", q)
			}
		}
		for q := range complete.States {
			for _, letter := range t.letters {
				if len(complete.Start) == 0 || len(t.successors(complete, []int{q}, letter)) == 0 {
					t.Fatalf("Complete leaves no start, or no move from %d on %d", q, letter)
				}
			}
		}
	})
}

func TestReduce(t *testing.T) {
	check(t, func(t *trial) {
		a := t.automaton(6, 1+t.below(2))
		for _, steps := range []int{t.below(500), ample} {
			reduced := a.Reduce(steps)
			t.requireLanguage("Reduce", reduced, t.accepts(a))
			if len(reduced.States) > len(a.States) || t.deterministic(a) && !t.deterministic(reduced) {
				t.Fatal("Reduce adds states, or choices")
			}
		}
	})
}

// ring draws an automaton that waits in each state for some letters. All states accept
// the same words, but only some can be merged.
func (t *trial) ring(states int) *omega.Automaton {
	a, _ := omega.Explore(t.Alphabet, []int{0}, func(q int, edge func(bdd.Node, int)) bool {
		awaited := t.Letters
		if q > 0 {
			awaited = t.label(1 << t.below(len(t.letters)))
		}
		edge(awaited, (q+1)%states)
		edge(t.Diff(t.Letters, awaited), q)
		return q == 0
	})
	return a
}

func TestMinimize(t *testing.T) {
	check(t, func(t *trial) {
		a := t.automaton(7, 1)
		if t.below(2) == 1 {
			a = t.ring(2 + t.below(5))
		}
		for _, steps := range []int{t.below(2000), ample} {
			small := a.Minimize(steps)
			t.requireLanguage("Minimize", small, t.accepts(a))
			if len(small.States) > len(a.States) || !t.deterministic(small) {
				t.Fatal("Minimize adds states, or choices")
			}
		}
	})
}

func TestIntersect(t *testing.T) {
	check(t, func(t *trial) {
		a, b := t.automaton(4, 1+t.below(2)), t.automaton(4, 1+t.below(2))
		both := omega.Intersect(a, b)
		t.requireLanguage("Intersect", both, func(w spectest.Lasso) bool { return t.accepts(a)(w) && t.accepts(b)(w) })
		if t.deterministic(a) && t.deterministic(b) && !t.deterministic(both) {
			t.Fatal("Intersect adds choices")
		}
	})
}

func TestComplementAndDeterminize(t *testing.T) {
	check(t, func(t *trial) {
		a := t.automaton(3, 1+t.below(2))
		negation := a.Complement()
		t.requireLanguage("Complement", negation, func(w spectest.Lasso) bool { return !t.accepts(a)(w) })
		switch d := omega.Determinize(a, negation.Reduce(ample)); {
		case d == nil && t.deterministic(a):
			t.Fatal("Determinize finds nothing for a deterministic automaton")
		case d != nil && !t.deterministic(d):
			t.Fatal("Determinize leaves choices")
		case d != nil:
			t.requireLanguage("Determinize", d, t.accepts(a))
		}
	})
}

func TestPersistenceHasNoDeterministicAutomaton(t *testing.T) {
	bdd.Run(ample, func(space *bdd.Space) {
		p := space.Var(0)
		a := &omega.Automaton{Alphabet: omega.Alphabet{Space: space, Letters: bdd.True}, Start: []int{0}, States: []omega.State{
			{Edges: []omega.Edge{{Label: bdd.True, To: 0}, {Label: p, To: 1}}},
			{Edges: []omega.Edge{{Label: p, To: 1}}, Accepting: true},
		}}
		if d := omega.Determinize(a, a.Complement()); d != nil {
			t.Errorf("F G p is determinised to %v", d.States)
		}
	})
}

func TestMonitor(t *testing.T) {
	check(t, func(t *trial) {
		a := t.automaton(5, 2)
		monitor := a.Monitor()
		if !t.deterministic(monitor) || slices.ContainsFunc(monitor.States, func(s omega.State) bool { return !s.Accepting }) {
			t.Fatal("the monitor has choices, or a state that does not accept")
		}
		for _, w := range t.words {
			states, watching := a.Start, monitor.Start
			for i, letter := range slices.Concat(w.Stem, w.Loop, w.Loop) {
				if (len(watching) > 0) != t.live(a, states...) {
					t.Fatalf("after %d letters of %v, the monitor is in %v", i, w, watching)
				}
				states, watching = t.successors(a, states, letter), t.successors(monitor, watching, letter)
			}
		}
	})
}

func TestDegeneralize(t *testing.T) {
	check(t, func(t *trial) {
		shape := t.automaton(4, 1+t.below(2))
		g := &omega.Generalized{Alphabet: t.Alphabet, Start: shape.Start, Sets: t.below(4), Edges: make([][]omega.MarkedEdge, len(shape.States))}
		for q, s := range shape.States {
			for _, e := range s.Edges {
				marks := make([]bdd.Node, g.Sets)
				for set := range marks {
					marks[set] = t.Diff(e.Label, t.label(t.below(16)))
				}
				g.Edges[q] = append(g.Edges[q], omega.MarkedEdge{Edge: e, Marks: marks})
			}
		}
		a := g.Degeneralize()
		// A run meets every set infinitely often if it can tick them off in turn, again and again.
		t.requireLanguage("Degeneralize", a, func(w spectest.Lasso) bool {
			return spectest.Recurs(points(g.Start, 0), func(p point) (next []point) {
				letter, index := w.At(p.index)
				for _, e := range g.Edges[p.state] {
					awaited := p.awaited
					if awaited == g.Sets || t.Contains(e.Marks[awaited], letter) {
						awaited = (awaited + 1) % (g.Sets + 1)
					}
					if t.Contains(e.Label, letter) {
						next = append(next, point{e.To, index, awaited})
					}
				}
				return next
			}, func(p point) bool { return p.awaited == g.Sets })
		})
		if t.deterministic(shape) && !t.deterministic(a) {
			t.Fatal("Degeneralize adds choices")
		}
	})
}

func TestExploreStopsAtTheLimit(t *testing.T) {
	for states, want := range map[int]bool{omega.MaxStates: true, omega.MaxStates + 1: false} {
		finished := bdd.Run(ample, func(space *bdd.Space) {
			omega.Explore(omega.Alphabet{Space: space, Letters: bdd.True}, []int{0}, func(q int, edge func(bdd.Node, int)) bool {
				edge(bdd.True, (q+1)%states)
				return true
			})
		})
		if finished != want {
			t.Errorf("with %d states, finished is %v", states, finished)
		}
	}
}
