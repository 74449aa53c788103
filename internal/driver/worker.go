package driver

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"runtime"
	"sync"

	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/verify"
)

func (r *run) workers(jobs int) int {
	if r.Memory > 0 {
		jobs = min(jobs, r.Memory.mostWorkers())
	}
	return min(cmp.Or(r.Jobs, runtime.GOMAXPROCS(0)), jobs)
}

// A worker checks one claim after another, with a solver of its own.
type worker struct {
	*run
	session *solver.Session
	team    int           // how many workers there are
	turns   *sync.RWMutex // a claim that is to have all the memory locks it for writing
}

// An answer is the result for a claim, or why the run cannot go on.
type answer struct {
	*report.Result
	err error
}

// checkAll returns the answers to the claims one at a time, in order.
func (r *run) checkAll(ctx context.Context, claims []verify.Claim) (next func() (int, answer, bool), stop func()) {
	team, turns := make([]*worker, r.workers(len(claims))), &sync.RWMutex{}
	for i := range team {
		team[i] = &worker{r, solver.NewSession(r.Solver), len(team), turns}
	}
	check := func(ctx context.Context, i int, claim verify.Claim) answer { return team[i].check(ctx, claim) }
	done := 0
	finished := func() {
		if done++; r.listener.Progress != nil {
			r.listener.Progress(done, len(claims))
		}
	}
	next, stopWorkers := iter.Pull2(inOrder(ctx, len(team), claims, check, finished))
	return next, func() {
		stopWorkers()
		for _, w := range team {
			w.session.Close()
		}
	}
}

func (w *worker) check(ctx context.Context, claim verify.Claim) answer {
	if !w.turns.TryRLock() {
		w.release()
		w.turns.RLock()
	}
	w.session.Memory = w.Memory.forSolver(w.team)
	t := w.try(ctx, claim)
	w.turns.RUnlock()

	if t.outOfMemory {
		w.release()
		w.turns.Lock()
		defer w.turns.Unlock()
		// Another claim may have taken the memory.
		if w.team > 1 && !w.Memory.exceeded() {
			w.session.Memory = w.Memory.forSolver(1)
			t = w.try(ctx, claim)
			w.release()
		}
		if w.Memory.exceeded() {
			return answer{err: w.Memory.tooSmallForPackages()}
		}
	}
	if t.failure != nil && !errors.Is(t.failure, solver.ErrOutOfMemory) {
		return answer{t.result, w.session.Probe(ctx)}
	}
	return answer{Result: t.result}
}

// release frees the memory of the solver, and the terms that its session remembers.
func (w *worker) release() {
	w.session.Close()
	*w.session = *solver.NewSession(w.Solver)
}
