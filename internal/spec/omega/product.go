package omega

import (
	"slices"

	"github.com/fairprove/fairprove/internal/scc"
	"github.com/fairprove/fairprove/internal/spec/bdd"
)

type pair struct{ left, right int }

func allPairs(left, right []int) []pair {
	var pairs []pair
	for _, l := range left {
		for _, r := range right {
			pairs = append(pairs, pair{l, r})
		}
	}
	return pairs
}

// product runs a and b side by side from the given pairs. A pair accepts if its left state does.
func product(a, b *Automaton, start []pair) (*Automaton, []pair) {
	return Explore(a.Alphabet, start, func(p pair, edge func(bdd.Node, pair)) bool {
		for _, e := range a.States[p.left].Edges {
			for _, f := range b.States[p.right].Edges {
				edge(a.And(e.Label, f.Label), pair{e.To, f.To})
			}
		}
		return a.accepting(p.left)
	})
}

// escapes reports, for each state of the product of a and d, whether a accepts
// a word from there that the complete deterministic automaton d does not.
func escapes(a, d *Automaton, start []pair) []bool {
	p, pairs := product(a, d, start)
	cycles := scc.Find(p.graph(func(i int) bool { return d.rejecting(pairs[i].right) }))
	return scc.Reaching(p.graph(every), func(i int) bool { return p.accepting(i) && cycles.OnCycle(i) })
}

// includedIn reports whether the complete deterministic automaton d accepts every word that a does.
func (a *Automaton) includedIn(d *Automaton) bool {
	return !slices.Contains(escapes(a, d, allPairs(a.Start, d.Start)), true)
}

// Intersect returns an automaton for the words that both a and b accept.
// It is deterministic if they are.
func Intersect(a, b *Automaton) *Automaton {
	p, pairs := product(a, b, allPairs(a.Start, b.Start))
	g := &Generalized{Alphabet: a.Alphabet, Start: p.Start, Sets: 2, Edges: make([][]MarkedEdge, len(p.States))}
	for i, s := range p.States {
		for _, e := range s.Edges {
			marks := make([]bdd.Node, 2)
			if a.accepting(pairs[e.To].left) {
				marks[0] = e.Label
			}
			if b.accepting(pairs[e.To].right) {
				marks[1] = e.Label
			}
			g.Edges[i] = append(g.Edges[i], MarkedEdge{e, marks})
		}
	}
	return g.Degeneralize().Trim()
}

// Example returns a word that a accepts, as a stem and a loop, if there is one.
func (a *Automaton) Example() (stem, loop []uint64, ok bool) {
	cycles := scc.Find(a.graph(every))
	stem, knot, ok := a.shortestPath(a.Start, func(q int) bool { return a.accepting(q) && cycles.OnCycle(q) })
	if ok {
		loop, _, _ = a.shortestPath([]int{knot}, func(q int) bool { return q == knot })
	}
	return stem, loop, ok
}

// shortestPath spells a path of at least one edge to a goal.
func (a *Automaton) shortestPath(start []int, goal func(q int) bool) (word []uint64, end int, ok bool) {
	words := make([][]uint64, len(a.States))
	queue := slices.Clone(start)
	seen := make([]bool, len(a.States))
	for _, q := range start {
		seen[q] = true
	}
	for i := 0; i < len(queue); i++ {
		for _, e := range a.States[queue[i]].Edges {
			if goal(e.To) || !seen[e.To] {
				a.Spend(len(words[queue[i]]))
				word = append(slices.Clip(words[queue[i]]), a.Pick(e.Label))
				if goal(e.To) {
					return word, e.To, true
				}
				seen[e.To], words[e.To], queue = true, word, append(queue, e.To)
			}
		}
	}
	return nil, 0, false
}
