package graph

import (
	"maps"
	"slices"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// A Run is a path from the start, executed on symbols.
type Run struct {
	At        *Node
	Condition *term.Term // on the initial state and the inputs, for the path to be taken
	// Inputs holds, for each symbol that stands for an input of some step, that input.
	Inputs term.Subst

	graph  *Graph
	values term.Subst // of the variables that have been assigned
}

// Start returns the run that has taken no step.
func (g *Graph) Start() Run {
	return Run{At: g.Nodes[0], Condition: g.Terms.True, Inputs: term.Subst{}, graph: g, values: term.Subst{}}
}

// Value returns what t is at the end of r.
func (r Run) Value(t *term.Term) *term.Term { return r.graph.Terms.Apply(r.values, t) }

// Then returns r followed by the edges.
func (r Run) Then(edges ...*Edge) Run {
	tb := r.graph.Terms
	r.values, r.Inputs = maps.Clone(r.values), maps.Clone(r.Inputs)
	for _, e := range edges {
		for _, input := range e.Step.Inputs {
			r.values[input] = tb.Fresh(input)
			r.Inputs[r.values[input]] = input
		}
		now, assigned := tb.Applier(r.values), term.Subst{}
		r.At, r.Condition = e.To, tb.And(r.Condition, now(e.From.Case), now(e.Step.Enabled(tb)), now(e.When))
		for _, v := range e.Step.Assigned() {
			assigned[v] = now(e.Step.Update[v])
		}
		maps.Copy(r.values, assigned)
	}
	return r
}

// Path returns a shortest path between two nodes along the edges that next gives, and whether there is one.
func Path(from, to *Node, next func(*Node) []*Edge) ([]*Edge, bool) {
	arrival := map[*Node]*Edge{from: nil}
	for work := []*Node{from}; len(work) > 0; work = work[1:] {
		if work[0] == to {
			var path []*Edge
			for e := arrival[to]; e != nil; e = arrival[e.From] {
				path = append(path, e)
			}
			slices.Reverse(path)
			return path, true
		}
		for _, e := range next(work[0]) {
			if _, seen := arrival[e.To]; !seen && e.To != nil {
				arrival[e.To], work = e, append(work, e.To)
			}
		}
	}
	return nil, false
}

// PathTo returns a shortest path from the start to n.
func (g *Graph) PathTo(n *Node) []*Edge {
	path, _ := Path(g.Nodes[0], n, func(n *Node) []*Edge { return n.Out })
	return path
}

// Has reports whether n is a node of g that has not been pruned.
func (g *Graph) Has(n *Node) bool { return n.ID < len(g.Nodes) && g.Nodes[n.ID] == n }
