// Package invariant finds facts that hold whenever a run is at a node of a graph.
//
// [Infer] follows Houdini (Flanagan and Leino): it guesses many facts, and weakens
// or drops those that some step breaks, until none does. The guesses are hints,
// facts carried along edges, bounds that slide down a ladder of thresholds,
// congruences, implications, and the affine hull of the states seen (Karr).
// [Exclude] asks Spacer for an invariant that rules out given states.
package invariant

import (
	"slices"

	"github.com/fairprove/fairprove/internal/prove/graph"
	"github.com/fairprove/fairprove/internal/prove/query"
	"github.com/fairprove/fairprove/internal/scc"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// Depth says how much to guess.
type Depth uint8

// The depths. Each guesses all that the one before does.
const (
	Hinted Depth = iota // hints, and what they and the guards say between loop heads
	Simple              // signs, guards, entry values and parities
	Rich                // pairs of variables, linear equations, congruences and implications
)

// A BrokenHint is an invariant hint that was not shown to hold.
type BrokenHint struct {
	Hint  ts.Hint
	Edge  *graph.Edge // a step after which it may be false
	Model query.Model // the state before that step, or nil if the solver gave up
}

type inference struct {
	*graph.Graph
	ask     *query.Asker
	depth   Depth
	pool    *pool
	guesses []*guess // by node; nil while it is not reached
	broken  []BrokenHint
	// kept holds the guards, with facts before and after, that are known to fit. Large graphs have few different ones.
	kept map[[3]*term.Term]bool
}

// Infer strengthens the invariants of the wanted nodes and of all that lead to them,
// and removes from g what they show to be out of reach. At depth Simple it keeps to
// what flows into the given terms, if there are any.
func Infer(ask *query.Asker, g *graph.Graph, depth Depth, wanted []*graph.Node, about []*term.Term) []BrokenHint {
	inf := inference{Graph: g, ask: ask, depth: depth, guesses: make([]*guess, len(g.Nodes)), kept: map[[3]*term.Term]bool{}}
	groups, included := upstream(g, wanted)
	inf.pool = newPool(g, slices.Concat(groups...), depth, about)
	inf.guesses[0] = &guess{tb: g.Terms}
	for _, group := range groups {
		inf.settle(group, included)
	}
	for _, n := range g.Nodes {
		if found := inf.guesses[n.ID]; found != nil {
			n.Invariant = g.Terms.And(n.Invariant, found.tidy(n.At.Known))
		} else if included[n.ID] {
			n.Invariant = g.Terms.False
		}
	}
	g.Prune(func(e *graph.Edge) bool {
		return included[e.From.ID] && (e.To == nil || included[e.To.ID]) && ask.Never(g.Enabled(e))
	})
	return inf.broken
}

// upstream returns the strongly connected components from which a wanted node can be reached, sources first.
func upstream(g *graph.Graph, wanted []*graph.Node) (groups [][]*graph.Node, included []bool) {
	next := g.Successors()
	goal := make([]bool, len(g.Nodes))
	for _, n := range wanted {
		if g.Has(n) {
			goal[n.ID] = true
		}
	}
	included = scc.Reaching(next, func(id int) bool { return goal[id] })
	components := scc.Find(next)
	groups = make([][]*graph.Node, len(components.Cyclic))
	for _, n := range g.Nodes {
		if c := components.Of[n.ID]; included[n.ID] {
			groups[c] = append(groups[c], n)
		}
	}
	groups = slices.DeleteFunc(groups, func(group []*graph.Node) bool { return group == nil })
	slices.Reverse(groups)
	return groups, included
}

// settle weakens the guesses of one component until its edges keep them, and then follows the edges that leave it.
func (inf *inference) settle(group []*graph.Node, included []bool) {
	queued := make(map[*graph.Node]bool, len(group)) // has a key for each member
	for _, n := range group {
		queued[n] = true
	}
	for work := slices.Clone(group); len(work) > 0; work = work[1:] {
		queued[work[0]] = false
		for _, e := range work[0].Out {
			if waiting, inside := queued[e.To]; inside && inf.follow(e) && !waiting {
				queued[e.To], work = true, append(work, e.To)
			}
		}
	}
	for _, n := range group {
		for _, e := range n.Out {
			if _, inside := queued[e.To]; !inside && e.To != nil && included[e.To.ID] {
				inf.follow(e)
			}
		}
	}
}

// follow weakens the guess at the target of e until e keeps it, and reports whether it changed.
func (inf *inference) follow(e *graph.Edge) (changed bool) {
	tb, from, to := inf.Terms, inf.guesses[e.From.ID], inf.guesses[e.To.ID]
	if from == nil {
		return false
	}
	enabled := inf.Enabled(e)
	if to == nil {
		m, status := inf.ask.Find(enabled, from.formula())
		if status == solver.Unsat {
			return false
		}
		to, changed = inf.seed(e, m), true
		inf.guesses[e.To.ID] = to
		if m != nil {
			inf.weaken(e, m)
		}
	}
	for {
		triple := [3]*term.Term{enabled, from.formula(), inf.After(e.Step, to.formula())}
		if inf.kept[triple] {
			return changed
		}
		premise := tb.And(enabled, from.formula())
		m, status := inf.ask.Find(premise, inf.violation(e.Step, premise, to.formula()))
		switch {
		case status == solver.Unsat:
			inf.kept[triple] = true
			return changed
		case status == solver.Unknown || !inf.weaken(e, m):
			// One at a time, the solver may manage what it could not all together.
			dropped := to.keepProved(func(f *term.Term) bool { return inf.ask.Never(premise, inf.violation(e.Step, premise, f)) })
			inf.report(e, nil)
			return changed || dropped
		}
		changed = true
	}
}

// violation returns the condition that formula is false after step, leaving out the conjuncts that premise has.
func (inf *inference) violation(step *ts.Transition, premise, formula *term.Term) *term.Term {
	var open []*term.Term
	for _, c := range inf.After(step, formula).Conjuncts() {
		if !premise.HasConjunct(c) {
			open = append(open, inf.Terms.Not(c))
		}
	}
	return inf.Terms.Or(open...)
}

func (inf *inference) weaken(e *graph.Edge, before query.Model) bool {
	changed := inf.guesses[e.To.ID].admit(before.After(inf.Terms, e.Step))
	inf.report(e, before)
	return changed
}

// report records the hints that the target of e has just lost.
func (inf *inference) report(e *graph.Edge, before query.Model) {
	for _, h := range inf.Hints(e.To) {
		if h.Invariant == nil || slices.ContainsFunc(inf.broken, func(b BrokenHint) bool { return b.Hint.Pos == h.Pos }) {
			continue
		}
		lost := func(c *term.Term) bool { return !slices.Contains(inf.guesses[e.To.ID].facts, c) }
		if slices.ContainsFunc(inf.HintAt(e.To, e.To.At.Loop, h.Invariant).Conjuncts(), lost) {
			inf.broken = append(inf.broken, BrokenHint{h, e, before})
		}
	}
}
