package omega

import (
	"slices"

	"github.com/fairprove/fairprove/internal/scc"
	"github.com/fairprove/fairprove/internal/spec/bdd"
)

// Reduce returns an automaton with the same language and no more states,
// deterministic if a is. It merges states that simulate each other, and drops
// the edges that another edge does at least as well as. It stops with what it
// has after the given number of steps.
func (a *Automaton) Reduce(steps int) *Automaton {
	a = a.Trim()
	a.Within(steps, func() {
		for before := -1; before != a.size(); {
			before = a.size()
			// Where acceptance makes no difference, either choice may let states merge.
			cycles := scc.Find(a.graph(every))
			a = a.withAcceptance(func(q int) bool { return a.accepting(q) && cycles.OnCycle(q) }).reduceOnce()
			cycles = scc.Find(a.graph(a.rejecting))
			a = a.withAcceptance(func(q int) bool { return !cycles.OnCycle(q) }).reduceOnce()
		}
	})
	return a
}

func (a *Automaton) size() int {
	size := len(a.States)
	for _, s := range a.States {
		size += len(s.Edges)
	}
	return size
}

func (a *Automaton) reduceOnce() *Automaton {
	below := a.directSimulation()
	first := make([]int, len(a.States)) // of the states that simulate each other
	for p := range first {
		for !below[p][first[p]] || !below[first[p]][p] {
			first[p]++
		}
	}
	worse := func(p, q int) bool { return below[p][q] && !below[q][p] }
	var start []int
	for _, p := range a.Start {
		if !slices.ContainsFunc(a.Start, func(q int) bool { return worse(p, q) }) {
			start = append(start, first[p])
		}
	}
	b, _ := Explore(a.Alphabet, start, func(q int, edge func(bdd.Node, int)) bool {
		edges := a.States[q].Edges
		a.Spend(len(edges) * len(edges))
		for _, e := range edges {
			label := e.Label
			for _, other := range edges {
				if worse(e.To, other.To) {
					label = a.Diff(label, other.Label)
				}
			}
			edge(label, first[e.To])
		}
		return a.accepting(q)
	})
	return b.Trim()
}

// directSimulation returns the greatest relation in which below[p][q] means
// that q accepts if p does, and answers each move of p with a move that keeps it so.
func (a *Automaton) directSimulation() (below [][]bool) {
	n := len(a.States)
	a.Spend(n * n)
	for p := range n {
		below = append(below, make([]bool, n))
		for q := range n {
			below[p][q] = a.rejecting(p) || a.accepting(q)
		}
	}
	answers := func(q int, move Edge) bool {
		open := move.Label
		a.Spend(1 + len(a.States[q].Edges)/8)
		for _, e := range a.States[q].Edges {
			if below[move.To][e.To] {
				if open = a.Diff(open, e.Label); open == bdd.False {
					return true
				}
			}
		}
		return false
	}
	for changed := true; changed; {
		changed = false
		a.Spend(n * n / 8)
		for p, s := range slices.Backward(a.States) {
			for q := range n {
				if p != q && below[p][q] && slices.ContainsFunc(s.Edges, func(e Edge) bool { return !answers(q, e) }) {
					below[p][q], changed = false, true
				}
			}
		}
	}
	return below
}
