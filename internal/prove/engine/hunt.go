package engine

import (
	"context"

	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/ts"
)

// Hunt runs so many stages of the search for a counterexample, and seeks no proof. It returns nil if it finds none.
func Hunt(ctx context.Context, session *solver.Session, sys *ts.System, c Claim, o Options, stages int) *kernel.Refutation {
	q, err := newQuestion(sys, c)
	if err != nil {
		return nil
	}
	r := refuter{question: q, solver: o.begin(session, sys)}
	return r.run(ctx, stages)
}
