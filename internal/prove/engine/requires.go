package engine

import (
	"context"
	"fmt"
	"math/bits"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/fairprove/fairprove/internal/prove/explain"
	"github.com/fairprove/fairprove/internal/prove/precondition"
	"github.com/fairprove/fairprove/internal/prove/query"
	"github.com/fairprove/fairprove/internal/prove/simulation"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// mostConditions bounds the parts of a precondition, each of which removes some trouble.
const mostConditions = 4

// An abduction is the search for a precondition.
type abduction struct {
	question
	ctx    context.Context
	solver *solver.Solver
	ask    *query.Asker
	effort Effort
	budget int64
	names  explain.Names
}

// A trial is an attempt at a proof under some conditions.
type trial struct {
	*prover
	conditions []*term.Term
	found      *success
}

func (t trial) search() *simulation.Search { return t.routes[0].search }

// InferRequires looks for a simple precondition under which the claim holds and the code in
// doubt still runs. It returns the condition as a Go expression, and the proof under it.
func InferRequires(ctx context.Context, session *solver.Session, sys *ts.System, c Claim, o Options) (string, Outcome, bool) {
	s := o.begin(session, sys)
	q, err := newQuestion(sys, c)
	if err != nil {
		return "", Outcome{}, false
	}
	a := &abduction{q, ctx, s, query.New(ctx, s), o.Effort, 1_500_000, explain.AtEntry(sys)}
	if o.Effort != Full {
		a.budget = 300_000
	}
	best, ok := a.begin(nil)
	if !ok || best.try(simulation.Guessed, sideWork) != nil {
		return "", Outcome{}, false
	}
	// Where several loops need invariants, the first may not be the one that needs a condition.
	if best.search().DeadEnd == nil && best.search().Troubles() > 1 && best.try(simulation.Linear, a.budget/4) != nil {
		return "", Outcome{}, false
	}
	for ok && best.found == nil && len(best.conditions) < mostConditions {
		best, ok = a.extend(best)
	}
	if best.found == nil || contradicted(sys) != nil {
		return "", Outcome{}, false
	}
	best = a.weaken(best)
	texts := make([]string, len(best.conditions))
	for i, condition := range best.conditions {
		if texts[i] = a.names.Text(condition); condition.Op == term.OpOr && len(texts) > 1 {
			texts[i] = "(" + texts[i] + ")"
		}
	}
	return largeNumber.ReplaceAllStringFunc(strings.Join(texts, " && "), asShift), best.proved(best.found, o), true
}

var largeNumber = regexp.MustCompile(`[<>=] -?\d{9,}`)

// asShift writes a power of two behind a comparison as one.
func asShift(text string) string {
	start := strings.LastIndexAny(text, " -") + 1
	if n, err := strconv.ParseUint(text[start:], 10, 64); err == nil && bits.OnesCount64(n) == 1 {
		return fmt.Sprintf("%s1<<%d", text[:start], bits.TrailingZeros64(n))
	}
	return text
}

func (a *abduction) begin(conditions []*term.Term) (trial, bool) {
	narrowed, q := *a.system, a.question
	narrowed.Init, q.system = narrowed.Terms.And(append(slices.Clip(conditions), narrowed.Init)...), &narrowed
	p, err := newProver(a.ctx, a.solver, a.ask, q, a.effort)
	return trial{prover: p, conditions: conditions}, err == nil
}

// extend adds a condition to those of stuck. It returns a trial that succeeds, or else one that gets further.
func (a *abduction) extend(stuck trial) (further trial, ok bool) {
	search := stuck.search()
	trouble, tb := search.Obstacle.Node, a.system.Terms
	if trouble == nil {
		return stuck, false
	}
	// A condition that lets a run into a dead end is not worth a try.
	deadEnds := []*simulation.DeadEnd{search.DeadEnd}
	given := tb.And(stuck.system.Init, a.system.Start.Known)
	for _, condition := range precondition.Candidates(search.Graph, trouble, func(t *term.Term) bool { return a.names.Writable(t) }) {
		if a.solver.Spent() > a.budget || a.ctx.Err() != nil {
			break
		}
		a.ask.Allow(sideWork)
		admits := func(d *simulation.DeadEnd) bool { return d != nil && !a.ask.Never(d.Run.Condition, condition) }
		if a.ask.Never(given, tb.Not(condition)) || admits(deadEnds[0]) || ok && slices.ContainsFunc(deadEnds, admits) {
			continue
		}
		next, begun := a.begin(append(slices.Clip(stuck.conditions), condition))
		if !begun || !precondition.Exercises(a.ask, next.search().Graph, trouble.At, search.Obstacle.Loop != nil) {
			continue
		}
		if next.found = next.try(simulation.Linear, min(sideWork, a.budget-a.solver.Spent())); next.found != nil {
			return next, true
		}
		after := next.search()
		deadEnds = append(deadEnds, after.DeadEnd)
		if !ok && after.Obstacle.Node != nil && (search.DeadEnd != nil || after.Obstacle.Node.At != trouble.At) {
			// For one claim of thousands, the likeliest way on is the only one.
			if further, ok = next, true; a.effort != Full {
				break
			}
		}
	}
	if !ok {
		return stuck, false
	}
	return further, true
}

// weaken drops the parts of the conditions that the proof can do without.
func (a *abduction) weaken(best trial) trial {
	var parts []*term.Term
	for _, condition := range best.conditions {
		parts = append(parts, condition.Conjuncts()...)
	}
	if len(best.conditions) == 1 && len(parts) <= 2 {
		return best
	}
	for i, stop := len(parts)-1, a.solver.Spent()+a.budget; i >= 0 && len(parts) > 1 && a.solver.Spent() < stop; i-- {
		if fewer, ok := a.begin(slices.Delete(slices.Clone(parts), i, i+1)); ok {
			if fewer.found = fewer.try(simulation.Linear, sideWork); fewer.found != nil {
				best, parts = fewer, fewer.conditions
			}
		}
	}
	return best
}
