// Package hang searches a transition system for a counterexample: a run that reaches
// a Failed location, or that goes on for ever and is accepting and fair.
//
// Nothing here is trusted: whatever it finds goes to the kernel. There are two ways in.
//
// Systems that are mostly control, as concurrent ones are, are explored state by state
// with small values, and the graph of states is searched for a fair cycle (explore.go).
// Where a counter guards the way, the states in which it has got furthest come first (climb.go).
//
// For systems that are mostly data, one concrete run is made into a set of states:
//
//   - A seed is an input that looks likely to hang. It comes from asking the solver for
//     a state that a cycle repeats, or moves away from every exit (promise.go), and for
//     a path to it (unroll.go, accelerate.go); or from trying values at random (fuzz.go).
//   - The seed is executed, leaping over long counted loops (simulate.go, leap.go). Where
//     constant inputs will not do, they are made functions of the state (adapt.go).
//   - If it does not end, the shape of the run gives the shape of a trap (plan.go), and
//     what held all along it gives candidates for the trap's sets (candidates.go).
//     The inductive ones are kept, and then the needless ones are dropped (trap.go).
package hang

import (
	"context"
	"math/rand/v2"

	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// An effort is the set of limits of one stage. Work is in the solver's units, so no limit depends on the clock.
type effort struct {
	work       int64 // for the whole stage
	query      int64
	cycles     int // how many cycles are examined
	powers     int // how often one may pass its first location
	depth      int // of unrolling
	states     int // explored one by one, beyond the number of locations
	seeds      int // tried at random
	steps      int // of one concrete run
	leaps      int
	accelerate bool
	tier       tier
}

var stages = [...]effort{
	{work: 150_000, query: 50_000, cycles: 6, depth: 4, states: 2_000, steps: 100, powers: 2, leaps: 3},
	{work: 700_000, query: 150_000, cycles: 24, depth: 10, states: 10_000, seeds: 40, steps: 1200, powers: 2, leaps: 12, accelerate: true, tier: relations},
	{work: 2_500_000, query: 400_000, cycles: 60, depth: 24, states: 60_000, seeds: 300, steps: 4000, powers: 4, leaps: 30, accelerate: true, tier: horn},
	{work: 5_000_000, query: 1_000_000, cycles: 200, depth: 70, states: 400_000, seeds: 2000, steps: 12000, powers: 6, leaps: 300, accelerate: true, tier: horn},
}

// Stages is how often [Search.Next] can be called. Each stage may cost some four times the one before.
const Stages = len(stages)

// A Search is the state of the search in one system, between its stages.
type Search struct {
	sys    *ts.System
	tb     *term.Table
	base   *solver.Solver
	random *rand.Rand

	stage int
	effort
	ctx      context.Context // of the current stage
	solver   *solver.Solver
	executed int64 // work done without the solver
	until    int64 // the work at which the current part of the stage ends

	*shape
	atoms     map[*ts.Transition][]*term.Term
	costs     map[*ts.Transition]int64
	explorer  *explorer
	climbers  []*climber
	targets   []*target
	examined  map[string]bool // cycles
	unrollers [2]*unroller    // without and with acceleration
	failures  map[string]int  // how often runs of one kind could not be made into a trap
	pursued   map[string]bool // the seeds of this stage
	constants []*term.Term

	found *kernel.Refutation
}

// New returns a search of sys, whose terms s must take. It does no work yet.
func New(s *solver.Solver, sys *ts.System) *Search {
	return &Search{
		sys: sys, tb: sys.Terms, base: s.Bare().Hasty(), random: rand.New(rand.NewPCG(1, 2)),
		atoms: map[*ts.Transition][]*term.Term{}, costs: map[*ts.Transition]int64{}, examined: map[string]bool{},
	}
}

// Done reports whether no stage is left that could find anything.
func (h *Search) Done() bool { return h.stage >= Stages }

// Next runs the next stage, and returns the refutation that it finds, or nil.
func (h *Search) Next(ctx context.Context) *kernel.Refutation {
	if h.Done() {
		return nil
	}
	h.ctx, h.effort, h.failures, h.pursued = ctx, stages[h.stage], map[string]int{}, map[string]bool{}
	h.solver = h.base.WithLimit(h.query)
	if h.shape == nil {
		h.shape = shapeOf(h.sys)
	}
	if h.distance[h.sys.Start.ID] < 0 {
		h.stage = Stages
		return nil
	}
	switch {
	case h.ground:
		h.part(1, h.explore)
	case h.mostlyControl():
		h.part(0.5, h.explore)
		h.part(0.4, h.pursueTargets)
		h.part(0.3, h.climb)
		h.part(0.2, h.fuzz)
	default:
		h.part(0.6, h.pursueTargets)
		h.part(0.5, h.climb)
		h.part(0.4, h.fuzz)
		if h.stage > 0 {
			h.part(0.1, h.explore)
		}
	}
	if h.stage++; h.found != nil || h.ground && ctx.Err() == nil {
		h.stage = Stages
	}
	return h.found
}

// part runs one method with its share of the stage's work.
func (h *Search) part(share float64, method func()) {
	if h.until = h.spent() + int64(share*float64(h.work)); h.going() {
		method()
	}
}

// termCost is the work of making one term, and of the others that are looked up on the way.
const termCost = 6

func (h *Search) spent() int64 { return h.base.Spent() + h.executed + termCost*int64(h.tb.Size()) }

// going reports whether another attempt should be started.
func (h *Search) going() bool { return h.alive() && h.spent() < h.until }

// finishing reports whether an attempt that is under way may go on.
func (h *Search) finishing() bool { return h.alive() && h.spent() < h.until+h.work }

func (h *Search) alive() bool { return h.found == nil && h.ctx.Err() == nil }

// submit hands run to the kernel, and reports whether it was accepted.
func (h *Search) submit(run kernel.Counterexample) bool {
	r, err := kernel.CheckCounterexample(h.ctx, h.base.WithLimit(4*h.query), h.sys, run)
	if err == nil {
		h.found = r
	}
	return err == nil
}
