package omega

import (
	"slices"

	"github.com/fairprove/fairprove/internal/scc"
	"github.com/fairprove/fairprove/internal/spec/bdd"
)

// A Generalized automaton accepts a run that meets each of several sets of
// transitions infinitely often.
type Generalized struct {
	Alphabet
	Start []int
	Sets  int
	Edges [][]MarkedEdge // by source state
}

// A MarkedEdge is an edge of a Generalized automaton.
type MarkedEdge struct {
	Edge
	Marks []bdd.Node // for each set, the letters of Label on which the edge is in it
}

// Degeneralize returns an automaton with the same language, deterministic if g is.
//
// A state is paired with a level, which counts the sets that have been met in
// order, and accepts at the top level. Each strongly connected component counts
// only the sets that make a difference in it.
func (g *Generalized) Degeneralize() *Automaton {
	next := make([][]int, len(g.Edges))
	for q, edges := range g.Edges {
		for _, e := range edges {
			next[q] = append(next[q], e.To)
		}
	}
	components := scc.Find(next)
	inner := make([][]MarkedEdge, len(components.Cyclic))
	for q, edges := range g.Edges {
		for _, e := range edges {
			if c := components.Of[q]; c == components.Of[e.To] {
				inner[c] = append(inner[c], e)
			}
		}
	}
	awaited, fair := make([][]int, len(inner)), make([]bool, len(inner))
	for c, edges := range inner {
		awaited[c], fair[c] = g.awaitedSets(edges)
	}

	type copyOf struct{ state, level int }
	var start []copyOf
	for _, q := range g.Start {
		start = append(start, copyOf{q, 0})
	}
	a, copies := Explore(g.Alphabet, start, func(from copyOf, edge func(bdd.Node, copyOf)) bool {
		c := components.Of[from.state]
		top := len(awaited[c])
		for _, e := range g.Edges[from.state] {
			if components.Of[e.To] != c || top == 0 {
				edge(e.Label, copyOf{e.To, 0})
				continue
			}
			letters := e.Label
			for level := from.level % top; level < top && letters != bdd.False; level++ {
				mark := e.Marks[awaited[c][level]]
				edge(g.Diff(letters, mark), copyOf{e.To, level})
				letters = g.And(letters, mark)
			}
			edge(letters, copyOf{e.To, top})
		}
		return fair[c] && from.level == top
	})
	original := make([]int, len(copies))
	for i, c := range copies {
		original[i] = c.state
	}
	return a.skipTransients(original)
}

// awaitedSets says whether a component with these edges has an accepting cycle,
// and if so which sets are not met for free along with another.
func (g *Generalized) awaitedSets(edges []MarkedEdge) (sets []int, fair bool) {
	implies := func(i, j int) bool {
		return !slices.ContainsFunc(edges, func(e MarkedEdge) bool { return !g.Subset(e.Marks[i], e.Marks[j]) })
	}
	for set := range g.Sets {
		g.Spend(len(edges))
		if !slices.ContainsFunc(edges, func(e MarkedEdge) bool { return e.Marks[set] != bdd.False }) {
			return nil, false
		}
		always := !slices.ContainsFunc(edges, func(e MarkedEdge) bool { return e.Marks[set] != e.Label })
		if !always && !slices.ContainsFunc(sets, func(other int) bool { return implies(other, set) }) {
			sets = append(slices.DeleteFunc(sets, func(other int) bool { return implies(set, other) }), set)
		}
	}
	return sets, len(edges) > 0
}

// skipTransients uses that states of one class accept the same words: a run
// that enters a component may as well enter the last one that holds the class.
func (a *Automaton) skipTransients(class []int) *Automaton {
	component := scc.Find(a.graph(every)).Of
	last := map[int]int{}
	for q := range a.States {
		if best, ok := last[class[q]]; !ok || component[q] < component[best] {
			last[class[q]] = q
		}
	}
	entry := func(q int) int {
		if best := last[class[q]]; component[best] < component[q] {
			return best
		}
		return q
	}
	start := make([]int, len(a.Start))
	for i, q := range a.Start {
		start[i] = entry(q)
	}
	b, _ := Explore(a.Alphabet, start, func(q int, edge func(bdd.Node, int)) bool {
		for _, e := range a.States[q].Edges {
			if component[e.To] == component[q] {
				edge(e.Label, e.To)
			} else {
				edge(e.Label, entry(e.To))
			}
		}
		return a.accepting(q)
	})
	return b
}
