package engine

import (
	"context"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/graph"
	"github.com/fairprove/fairprove/internal/prove/invariant"
	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/prove/query"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/ts"
)

// Sift gives up the assertions of sys that it cannot prove, and returns the texts of their Failed locations. It reports
// whether all the others are then proved. A run must be free to pass over each assertion, so that none rests on another.
func Sift(ctx context.Context, session *solver.Session, sys *ts.System, o Options) (broken []string, proved bool) {
	const work = 300_000
	s := o.begin(session, sys)
	ask := query.New(ctx, s)
	q, err := newQuestion(sys, Claim{Formula: ltl.True()})
	if err != nil {
		return nil, false
	}
	p, err := newProver(ctx, s, ask, q, o.Effort)
	if err != nil {
		return nil, false
	}
	r := p.routes[0]
	g := r.search.Graph
	// What the hints show is kept even if the search for more runs out of work.
	if slices.ContainsFunc(g.Nodes, func(n *graph.Node) bool { return len(g.Hints(n)) > 0 }) {
		ask.Allow(work)
		invariant.Infer(ask, g, invariant.Hinted, g.Nodes, nil)
	}
	if slices.ContainsFunc(g.Nodes, func(n *graph.Node) bool { return n.At.Loop != nil }) {
		ask.Allow(work)
		invariant.Infer(ask, g, invariant.Simple, g.Nodes, nil)
	}
	ask.Allow(work)
	for e := range g.Edges {
		if e.To == nil && !slices.Contains(broken, e.Step.To.Text) && !ask.Never(g.Enabled(e)) {
			broken = append(broken, e.Step.To.Text)
		}
	}
	for _, l := range r.left.Locations {
		if l.Kind == ts.Failed && slices.Contains(broken, l.Text) {
			l.Kind = ts.Pruned
		}
	}
	// The claim accepts everything, so the invariants are the whole certificate.
	c := kernel.Certificate{Rule: kernel.RightBiased, Cells: map[kernel.Pair][]kernel.Cell{}}
	for _, n := range g.Nodes[1:] {
		pair := kernel.Pair{Location: n.At.ID, State: n.State}
		c.Cells[pair] = append(c.Cells[pair], kernel.Cell{Holds: n.Invariant, Mode: kernel.R})
	}
	_, err = kernel.Check(ctx, s.WithLimit(solver.DefaultLimit/4), r.left, r.right, c)
	return broken, err == nil && contradicted(sys) == nil
}
