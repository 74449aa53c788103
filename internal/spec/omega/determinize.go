package omega

import (
	"maps"
	"slices"

	"github.com/fairprove/fairprove/internal/scc"
	"github.com/fairprove/fairprove/internal/spec/bdd"
)

// moves splits the alphabet by where each of the given sets of states can go,
// and calls visit with each part and, for each set, its sorted successors.
func (a *Automaton) moves(sets [][]int, visit func(letters bdd.Node, successors [][]int)) {
	var labels []bdd.Node
	var targets []pair // a set and one of its successors
	for i, set := range sets {
		into := map[int]bdd.Node{}
		for _, q := range set {
			for _, e := range a.States[q].Edges {
				into[e.To] = a.Or(into[e.To], e.Label)
			}
		}
		for _, to := range slices.Sorted(maps.Keys(into)) {
			labels, targets = append(labels, into[to]), append(targets, pair{i, to})
		}
	}
	for _, block := range a.Partition(a.Letters, labels) {
		a.Spend(len(sets) + len(block.In))
		successors := make([][]int, len(sets))
		for _, i := range block.In {
			successors[targets[i].left] = append(successors[targets[i].left], targets[i].right)
		}
		visit(block.Letters, successors)
	}
}

func (a *Automaton) startKey() string { return SetKey(slices.Sorted(slices.Values(a.Start))) }

// subsets is the subset construction. A state accepts unless its set is empty.
func (a *Automaton) subsets() (*Automaton, []string) {
	return Explore(a.Alphabet, []string{a.startKey()}, func(set string, edge func(bdd.Node, string)) bool {
		a.moves([][]int{Members(set)}, func(letters bdd.Node, next [][]int) { edge(letters, SetKey(next[0])) })
		return set != ""
	})
}

// Monitor returns a deterministic automaton, all of whose states accept, that
// can read just the prefixes of the words that a accepts.
func (a *Automaton) Monitor() *Automaton {
	m, _ := a.Trim().subsets()
	return m.Trim()
}

// Determinize returns a deterministic automaton for the language of a, or nil
// if there is none. negation must accept just the words that a does not.
//
// A language has a deterministic Büchi automaton just when its complement has a
// co-Büchi one, and Boker and Kupferman's augmented subset construction finds
// that: pair each state of negation with the set of all states that the same
// prefix leads to, and accept the runs that end up in a component with an
// accepting cycle. Miyano and Hayashi's breakpoints then make it deterministic.
// The candidate never accepts a word of negation, and it is returned only if it
// accepts every word of a.
func Determinize(a, negation *Automaton) *Automaton {
	subsets, keys := negation.subsets()
	augmented, pairs := product(negation, subsets, allPairs(negation.Start, subsets.Start))
	components := scc.Find(augmented.graph(every))
	fair := make([]bool, len(components.Cyclic))
	for i := range pairs {
		if augmented.accepting(i) && components.OnCycle(i) {
			fair[components.Of[i]] = true
		}
	}
	type member struct {
		state int
		set   string
	}
	inFair := map[member]bool{}
	for i, p := range pairs {
		inFair[member{p.left, keys[p.right]}] = fair[components.Of[i]]
	}

	// watched holds the runs that have stayed in fair components since it was last empty.
	type breakpoint struct{ all, watched string }
	d, _ := Explore(a.Alphabet, []breakpoint{{all: negation.startKey()}}, func(from breakpoint, edge func(bdd.Node, breakpoint)) bool {
		negation.moves([][]int{Members(from.all), Members(from.watched)}, func(letters bdd.Node, next [][]int) {
			all, watched := SetKey(next[0]), next[1]
			if from.watched == "" {
				watched = next[0]
			}
			watched = slices.DeleteFunc(watched, func(q int) bool { return !inFair[member{q, all}] })
			edge(letters, breakpoint{all, SetKey(watched)})
		})
		return from.watched == ""
	})
	if !a.includedIn(d) || len(Intersect(d, negation).Start) > 0 {
		return nil
	}
	return d.Trim()
}
