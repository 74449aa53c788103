package invariant

import (
	"slices"

	"github.com/fairprove/fairprove/internal/prove/graph"
	"github.com/fairprove/fairprove/internal/prove/query"
	"github.com/fairprove/fairprove/internal/smt/linearize"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// Limits on one call to Spacer.
const (
	hornWork     = 400_000
	maxHornNodes = 200
)

// A Region is the states at a node from which some inputs satisfy When.
type Region struct {
	Node *graph.Node
	When *term.Term
}

// Exclude strengthens the invariants of g so that they rule out all the regions, and reports whether it could.
func Exclude(ask *query.Asker, g *graph.Graph, regions []Region) bool {
	tb := g.Terms
	var wanted []*graph.Node
	for _, r := range regions {
		wanted = append(wanted, r.Node)
	}
	groups, included := upstream(g, wanted)
	nodes := slices.Concat(groups...)
	if len(nodes) == 0 || len(nodes) > maxHornNodes {
		return false
	}
	nodes = nodes[1:] // the root
	index := map[*graph.Node]int{}
	predicates := make([]solver.Predicate, len(nodes))
	for i, n := range nodes {
		index[n], predicates[i].Params = i, n.At.Vars
	}
	body := func(n *graph.Node) []solver.Application {
		if n.ID == 0 {
			return nil
		}
		return []solver.Application{{Predicate: index[n], Args: n.At.Vars}}
	}
	var clauses []solver.Clause
	var edges []*graph.Edge
	for e := range g.Edges {
		if e.To != nil && included[e.To.ID] {
			head := &solver.Application{Predicate: index[e.To]}
			for _, v := range e.To.At.Vars {
				head.Args = append(head.Args, g.After(e.Step, v))
			}
			clauses, edges = append(clauses, solver.Clause{Body: body(e.From), Constraint: g.Enabled(e), Head: head}), append(edges, e)
		}
	}
	for _, r := range regions {
		clauses = append(clauses, solver.Clause{Body: body(r.Node), Constraint: r.When})
	}
	if slices.ContainsFunc(clauses, func(c solver.Clause) bool {
		return linearize.Nonlinear(c.Constraint) || c.Head != nil && slices.ContainsFunc(c.Head.Args, linearize.Nonlinear)
	}) {
		return false // Spacer gives up on these, but slowly
	}
	solutions := ask.Horn(predicates, clauses, hornWork)
	if solutions == nil {
		return false
	}
	found := func(n *graph.Node) *term.Term {
		if n.ID == 0 {
			return tb.True
		}
		return solutions[index[n]]
	}
	// An invariant that is not inductive would spoil every later certificate.
	for _, e := range edges {
		if !ask.Never(g.Enabled(e), found(e.From), tb.Not(g.After(e.Step, found(e.To)))) {
			return false
		}
	}
	for _, n := range nodes {
		n.Invariant = tb.And(n.Invariant, found(n))
	}
	return !slices.ContainsFunc(regions, func(r Region) bool { return !ask.Never(r.Node.Invariant, r.When) })
}
