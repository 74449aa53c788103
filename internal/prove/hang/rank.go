package hang

import (
	"slices"

	"github.com/fairprove/fairprove/internal/prove/hang/streett"
	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// rank gives ranks to the inner cycles of the trap that are not accepting or not fair, and reports whether all have one.
func (d *draft) rank() bool {
	var edges []streett.Edge
	var moves []*kernel.TrapMove
	for i, n := range d.trap {
		for j, m := range n.Moves {
			if _, enabled := n.Enabled(d.sys, m.Transition); len(n.Moves) > 1 && d.never(d.tb.And(d.tb.Apply(n.Fixed, n.Holds), enabled)) {
				n.Moves[j].Transition = nil
			}
		}
		d.trap[i].Moves = slices.DeleteFunc(n.Moves, func(m kernel.TrapMove) bool { return m.Transition == nil })
		for j, m := range d.trap[i].Moves {
			edges, moves = append(edges, streett.Edge{From: i, To: m.To, Transition: m.Transition}), append(moves, &d.trap[i].Moves[j])
		}
	}
	// cut ranks the cycles of transitions that are within, and of which one is marked.
	cut := func(within, marked func(*ts.Transition) bool) bool {
		var chosen []int
		for i, e := range edges {
			if within(e.Transition) {
				chosen = append(chosen, i)
			}
		}
		for _, part := range streett.Components(edges, chosen) {
			bad := slices.ContainsFunc(part, func(i int) bool { return marked(edges[i].Transition) })
			if bad && moves[part[0]].Rank == kernel.RankFree && !d.rankPart(edges, moves, part) {
				return false
			}
		}
		return true
	}
	for k := range d.sys.Fairness {
		if !cut(func(t *ts.Transition) bool { return !slices.Contains(t.Grants, k) }, func(t *ts.Transition) bool { return slices.Contains(t.Requests, k) }) {
			return false
		}
	}
	return cut(func(t *ts.Transition) bool { return !t.To.Accepting }, func(*ts.Transition) bool { return true })
}

// rankPart tries as a rank the distance from failing of each comparison in a strongly connected set of moves.
func (d *draft) rankPart(edges []streett.Edge, moves []*kernel.TrapMove, part []int) bool {
	tb := d.tb
	var ranks []*term.Term
	for _, i := range part {
		for _, atom := range atomsIn(edges[i].Guard) {
			if isComparison(atom) {
				ranks = append(ranks, tb.Neg(atom.Args[0]), atom.Args[0])
			}
		}
	}
	for _, rank := range ranks[:min(len(ranks), 16)] {
		if slices.ContainsFunc(part, func(i int) bool { return !within(rank, edges[i].Transition.From) }) {
			continue
		}
		var staying []int
		rises := slices.ContainsFunc(part, func(i int) bool {
			n := &d.trap[edges[i].From]
			fact, enabled := n.Enabled(d.sys, edges[i].Transition)
			s := d.solver.With(tb.Apply(n.Fixed, tb.And(n.Holds, n.At.Known)), fact, enabled)
			before, after := tb.Apply(n.Fixed, rank), n.After(d.sys, edges[i].Transition)(rank)
			if s.Valid(d.ctx, tb.And(tb.Lt(after, before), tb.Ge(before, tb.Zero))) {
				return false
			}
			staying = append(staying, i)
			return !s.Valid(d.ctx, tb.Le(after, before))
		})
		if rises || len(streett.Components(edges, staying)) > 0 {
			continue
		}
		for _, i := range part {
			if d.trap[edges[i].From].Rank, moves[i].Rank = rank, kernel.RankFalls; slices.Contains(staying, i) {
				moves[i].Rank = kernel.RankStays
			}
		}
		return true
	}
	return false
}
