package engine

import (
	"context"

	"github.com/fairprove/fairprove/internal/prove/hang"
	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/smt/solver"
)

// A refuter looks for a counterexample to one question, some stages at a time.
type refuter struct {
	question
	solver *solver.Solver
	search *hang.Search // made when it is first needed
	done   bool
}

func (r *refuter) run(ctx context.Context, stages int) *kernel.Refutation {
	for ; stages > 0 && !r.done && ctx.Err() == nil; stages-- {
		if r.search == nil {
			violations, err := r.refutable()
			if r.done = err != nil; r.done {
				break
			}
			r.search = hang.New(r.solver, violations)
		}
		if r.done = r.search.Done(); r.done {
			break
		}
		if found := r.search.Next(ctx); found != nil {
			return found
		}
	}
	return nil
}
