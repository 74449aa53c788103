package kernel

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/fairprove/fairprove/internal/scc"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// CheckCounterexample returns a refutation if run is a run of sys, as [Counterexample]
// describes it, and otherwise says what is wrong. The facts of s are ignored.
func CheckCounterexample(ctx context.Context, s *solver.Solver, sys *ts.System, run Counterexample) (*Refutation, error) {
	c := runChecker{ctx: ctx, solver: s.Trusted(), sys: sys, tb: sys.Terms, run: run}
	if err := c.wellFormed(); err != nil {
		return nil, err
	}
	w := NewWalk(sys, run.Initial)
	run.Initial = maps.Clone(w.Values)
	if sys.Plausible != nil && !sys.Plausible(run.Initial) {
		return nil, errors.New("the initial values are not those of a real input")
	}
	if err := c.stem(w); err != nil {
		return nil, err
	}
	for i := range run.Trap {
		if err := c.closed(&run.Trap[i]); err != nil {
			return nil, fmt.Errorf("node %d of the trap: %w", i, err)
		}
	}
	if err := c.cyclesCount(); err != nil {
		return nil, err
	}
	return &Refutation{sys, run}, nil
}

type runChecker struct {
	ctx    context.Context
	solver *solver.Solver
	sys    *ts.System
	tb     *term.Table
	run    Counterexample
}

func (c *runChecker) never(formulas ...*term.Term) bool {
	return c.solver.Decide(c.ctx, formulas...) == solver.Unsat
}

// wellFormed checks that the steps join up, and that each term speaks only of what it may.
func (c *runChecker) wellFormed() error {
	ok := c.constants(c.run.Initial)
	at := c.sys.Start
	for _, leg := range c.run.Stem {
		if at = c.end(leg, at); at == nil {
			return errors.New("the stem is not a path, or one of its terms is out of place")
		}
	}
	trap := c.run.Trap
	if len(trap) == 0 && at.Kind != ts.Failed || len(trap) > 0 && trap[0].At != at {
		return errors.New("the stem ends neither in a failure nor in the trap")
	}
	for _, n := range trap {
		ok = ok && c.constants(n.Fixed) && c.terms(n.Picks, n.At.Vars) && over(n.Holds, term.Bool, n.At.Vars)
		for _, m := range n.Moves {
			if !slices.Contains(n.At.Out, m.Transition) || m.To < 0 || m.To >= len(trap) || trap[m.To].At != m.Transition.To {
				return errors.New("a move of the trap is no transition")
			}
			if to := trap[m.To]; m.Rank != RankFree {
				ok = ok && over(n.Rank, term.Int, n.At.Vars) && over(to.Rank, term.Int, to.At.Vars)
			}
		}
		for v := range n.Fixed {
			ok = ok && over(v, v.Sort, n.At.Vars)
		}
	}
	if !ok {
		return errors.New("a term has the wrong sort, or speaks of what is not in the state")
	}
	return nil
}

// end returns where leg leads from start, or nil if it is not well formed.
func (c *runChecker) end(leg Leg, start *ts.Location) *ts.Location {
	at := start
	for _, step := range leg.Steps {
		if step.Before != nil && c.end(*step.Before, at) != at || !slices.Contains(at.Out, step.Transition) || !c.terms(step.Picks, at.Vars) {
			return nil
		}
		at = step.Transition.To
	}
	for v := range leg.Stride {
		if v.Sort != term.Int {
			return nil
		}
	}
	if leg.Times != nil && (at != start || !over(leg.Times, term.Int, nil) || !c.terms(leg.Stride, at.Vars) || !c.terms(leg.Growth, nil)) {
		return nil
	}
	return at
}

func (c *runChecker) constants(s term.Subst) bool {
	for v, value := range s {
		if !over(value, v.Sort, nil) || !inRange(c.tb, value, v).IsTrue() {
			return false
		}
	}
	return c.terms(s, nil)
}

func (c *runChecker) terms(s term.Subst, scope []*term.Term) bool {
	for v, value := range s {
		if v.Op != term.OpVar || !over(value, v.Sort, scope) {
			return false
		}
		for c.sys.Info[v].Sparse && value.Op == term.OpStore {
			value = value.Args[0]
		}
		if c.sys.Info[v].Sparse && value != c.tb.Fill(c.tb.False) {
			return false
		}
	}
	return true
}

func over(t *term.Term, sort term.Sort, scope []*term.Term) bool {
	return t != nil && t.Sort == sort && !slices.ContainsFunc(t.Vars(), func(v *term.Term) bool {
		_, found := slices.BinarySearchFunc(scope, v, term.ByID)
		return !found
	})
}

func (c *runChecker) stem(w *Walk) error {
	for _, leg := range c.run.Stem {
		w.Follow(leg)
	}
	if len(c.run.Trap) > 0 {
		w.Demand(c.run.Trap[0].Contains(c.tb, c.tb.Applier(w.Values)))
	}
	if !c.never(w.Astray) {
		return errors.New("the run may leave the stem, or miss the trap")
	}
	if c.solver.Decide(c.ctx, w.Facts) != solver.Sat {
		return errors.New("what is known along the stem may be contradictory")
	}
	if len(c.run.Trap) > 0 && w.runOn.IsTrue() && !c.staysFar(w, 0, map[int]bool{}) {
		return errors.New("a counter that runs on is near the limit of the machine")
	}
	return nil
}

// staysFar checks Far on the first round: on each move, along one path to it.
func (c *runChecker) staysFar(from *Walk, node int, seen map[int]bool) bool {
	seen[node] = true
	n := c.run.Trap[node]
	for _, m := range n.Moves {
		w := *from
		w.Values, w.Astray, w.Free = maps.Clone(from.Values), c.tb.False, nil
		w.take(Step{Transition: m.Transition, Picks: n.Picks}, w.Assume)
		if !c.never(w.Astray) || !seen[m.To] && !w.Facts.IsFalse() && !c.staysFar(&w, m.To, seen) {
			return false
		}
	}
	return true
}

// closed checks that the run can go on from each state of n.
func (c *runChecker) closed(n *TrapNode) error {
	states, facts, onward := n.Obligation(c.sys, c.run.Trap)
	if !c.never(states, facts, c.tb.Not(onward)) {
		return errors.New("the run may leave it")
	}
	if !facts.IsTrue() && c.solver.Decide(c.ctx, states, facts) != solver.Sat && !c.never(states) {
		return errors.New("what is known of its moves may be contradictory")
	}
	return nil
}

// cyclesCount checks that every endless path through the trap is accepting and fair.
func (c *runChecker) cyclesCount() error {
	if c.lasts(func(t *ts.Transition) bool { return !t.To.Accepting }, func(*ts.Transition) bool { return true }) {
		return errors.New("the trap has a cycle that is not accepting")
	}
	requested := make([]bool, len(c.sys.Fairness))
	for _, n := range c.run.Trap {
		for _, m := range n.Moves {
			for _, k := range m.Transition.Requests {
				requested[k] = true
			}
		}
	}
	for k, f := range c.sys.Fairness {
		withholds := func(t *ts.Transition) bool { return !slices.Contains(t.Grants, k) }
		requests := func(t *ts.Transition) bool { return slices.Contains(t.Requests, k) }
		if requested[k] && c.lasts(withholds, requests) {
			return fmt.Errorf("the trap has a cycle that is not fair: %s", f.Text)
		}
	}
	return nil
}

// lasts reports whether a path may keep to the transitions that are within, and take marked ones for ever.
func (c *runChecker) lasts(within, marked func(*ts.Transition) bool) bool {
	type edge struct {
		from int
		TrapMove
	}
	var edges []edge
	for i, n := range c.run.Trap {
		for _, m := range n.Moves {
			if within(m.Transition) {
				edges = append(edges, edge{i, m})
			}
		}
	}
	for {
		next := make([][]int, len(c.run.Trap))
		for _, e := range edges {
			next[e.from] = append(next[e.from], e.To)
		}
		of := scc.Find(next).Of
		edges = slices.DeleteFunc(edges, func(e edge) bool { return of[e.from] != of[e.To] })
		mayRise := map[int]bool{}
		for _, e := range edges {
			mayRise[of[e.from]] = mayRise[of[e.from]] || e.Rank != RankStays && e.Rank != RankFalls
		}
		before := len(edges)
		edges = slices.DeleteFunc(edges, func(e edge) bool { return e.Rank == RankFalls && !mayRise[of[e.from]] })
		if len(edges) == before {
			return slices.ContainsFunc(edges, func(e edge) bool { return marked(e.Transition) })
		}
	}
}
