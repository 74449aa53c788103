package engine

import (
	"context"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/invariant"
	"github.com/fairprove/fairprove/internal/prove/query"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/ts"
)

// Sift gives up the assertions of sys that it cannot prove, and returns the texts of their Failed locations. It reports
// whether all the others are then proved. A run must be free to pass over each assertion, so that none rests on another.
func Sift(ctx context.Context, session *solver.Session, sys *ts.System, o Options) (broken []string, proved bool) {
	const work = 300_000
	s, claim := o.begin(session, sys), Claim{Formula: ltl.True()}
	ask := query.New(ctx, s)
	q, err := newQuestion(sys, claim)
	if err != nil {
		return nil, false
	}
	p, err := newProver(ctx, s, ask, q, o.Effort)
	if err != nil {
		return nil, false
	}
	g := p.routes[0].search.Graph
	ask.Allow(work)
	invariant.Infer(ask, g, invariant.Simple, g.Nodes, nil)
	ask.Allow(work)
	for e := range g.Edges {
		if e.To == nil && !ask.Never(g.Enabled(e)) {
			broken = append(broken, e.Step.To.Text)
		}
	}
	for _, l := range sys.Locations {
		if l.Kind == ts.Failed && slices.Contains(broken, l.Text) {
			l.Kind = ts.Pruned
		}
	}
	return broken, decide(ctx, s, ask, sys, claim, o).Proof != nil
}
