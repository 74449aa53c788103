package engine

import (
	"context"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/explain"
	"github.com/fairprove/fairprove/internal/prove/precondition"
	"github.com/fairprove/fairprove/internal/prove/query"
	"github.com/fairprove/fairprove/internal/prove/simulation"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/ts"
)

// InferRequires looks for a simple precondition under which the claim holds and the code in
// doubt still runs. It returns the condition as a Go expression, and the proof under it.
func InferRequires(ctx context.Context, session *solver.Session, sys *ts.System, c Claim, o Options) (string, Outcome, bool) {
	s := session.Begin(sys.Terms)
	ask := query.New(ctx, s)
	q, err := newQuestion(sys, c)
	if err != nil {
		return "", Outcome{}, false
	}
	plain, err := newProver(ctx, s, ask, q, o.Effort)
	if err != nil || plain.try(simulation.Guessed, sideWork) != nil {
		return "", Outcome{}, false
	}
	budget := int64(1_500_000)
	if o.Effort != Full {
		budget = 250_000
	}
	search, names := plain.routes[0].search, explain.AtEntry(sys)
	// Where several loops need invariants, the first may not be the one that needs a condition.
	if search.DeadEnd == nil && search.Troubles() > 1 && plain.try(simulation.Linear, budget/2) != nil || search.Obstacle.Node == nil {
		return "", Outcome{}, false
	}
	conditions := precondition.Candidates(search.Graph, search.Obstacle.Node, func(t *term.Term) bool { return names.Writable(t) })
	// A condition that lets a run into a dead end is not worth a try.
	deadEnds := []*simulation.DeadEnd{search.DeadEnd}
	for _, condition := range conditions {
		if s.Spent() > budget || ctx.Err() != nil {
			break
		}
		ask.Allow(sideWork)
		if ask.Never(sys.Init, sys.Start.Known, sys.Terms.Not(condition)) || slices.ContainsFunc(deadEnds, func(d *simulation.DeadEnd) bool { return d != nil && !ask.Never(d.Run.Condition, condition) }) {
			continue
		}
		narrowed := *sys
		narrowed.Init, q.system = sys.Terms.And(sys.Init, condition), &narrowed
		p, err := newProver(ctx, s, ask, q, o.Effort)
		if err != nil {
			break
		}
		if !precondition.Exercises(ask, p.routes[0].search.Graph, search.Obstacle.Node.At, search.Obstacle.Loop != nil) {
			continue
		}
		if found := p.try(simulation.Linear, min(sideWork, budget-s.Spent())); found != nil {
			return names.Text(condition), p.proved(found, o), true
		}
		deadEnds = append(deadEnds, p.routes[0].search.DeadEnd)
	}
	return "", Outcome{}, false
}

// InferAssumption looks for a fairness assumption about one or two of the system's atoms
// under which the claim holds, though not vacuously, and returns it as a formula.
func InferAssumption(ctx context.Context, session *solver.Session, sys *ts.System, c Claim, o Options) (string, bool) {
	const budget, maxLocations = 3_000_000, 1_000_000
	s := session.Begin(sys.Terms)
	ask, given, visited := query.New(ctx, s), c.Assumes, 0
	for _, assumption := range fairnessCandidates(sys, c) {
		if visited += len(sys.Locations); s.Spent() > budget || visited > maxLocations || ctx.Err() != nil {
			break
		}
		c.Assumes = append(slices.Clip(given), assumption)
		q, err := newQuestion(sys, c)
		if err != nil {
			break
		}
		if p, err := newProver(ctx, s, ask, q, o.Effort); err == nil && p.try(simulation.Linear, sideWork) != nil && len(p.vacuity(Options{})) == 0 {
			return assumption.String(), true
		}
	}
	return "", false
}

// fairnessCandidates lists assumptions, the most natural first. None is about what the
// claim itself asks for, unless that is how the function waits.
func fairnessCandidates(sys *ts.System, c Claim) []*ltl.Formula {
	often := func(f *ltl.Formula) *ltl.Formula { return ltl.Always(ltl.Eventually(f)) }
	var waits, events, others []*ltl.Formula
	for _, name := range sys.Atoms {
		atom, err := ltl.ParseAtom(name)
		claimed := c.Formula == nil || slices.Contains(c.Formula.Atoms(), atom)
		switch {
		case err != nil:
		case atom.Kind == ltl.Waiting && !claimed:
			waits = append(waits, often(ltl.Not(ltl.Prop(atom))))
		case atom.Kind == ltl.Closed && !claimed:
			others = append(others, ltl.Eventually(ltl.Prop(atom)))
		case atom.IsEvent() && !claimed:
			events = append(events, ltl.Prop(atom))
		}
	}
	// A bare `waiting` says the most, so it comes after those that name what is waited for.
	slices.SortStableFunc(waits, func(a, b *ltl.Formula) int { return min(len(b.L.L.L.Atom.Arg), 1) - min(len(a.L.L.L.Atom.Arg), 1) })
	all := slices.Concat(waits, others)
	for _, e := range events {
		all = append(all, often(e))
	}
	for _, request := range events {
		for _, grant := range events {
			if request != grant {
				all = append(all, ltl.Implies(often(request), often(grant)))
			}
		}
	}
	return all
}
