package engine

import (
	"context"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/query"
	"github.com/fairprove/fairprove/internal/prove/simulation"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/ts"
)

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
