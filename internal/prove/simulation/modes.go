package simulation

import (
	"slices"

	"github.com/fairprove/fairprove/internal/prove/graph"
	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/prove/rank"
)

// modes gives each node a mode and a rank, by its ID, and reports whether they meet the rule.
//
// Mode R goes to all the nodes that can have it, L to the rest that can have that,
// and W to what remains. As the automaton has no choice left, no other way does better.
func (s *Search) modes(options rank.Options) ([]kernel.Mode, [][]rank.Piece, bool) {
	g := s.Graph
	modes := make([]kernel.Mode, len(g.Nodes))
	if s.Rule == kernel.Fair {
		for i := range modes {
			modes[i] = kernel.I
		}
	}
	delays := s.rank(options, func(e *graph.Edge) bool { return !e.From.Final && s.Rule != kernel.Direct })
	s.BrokenRanks = delays.Broken
	if s.Rule == kernel.Fair || s.Rule == kernel.RightBiased {
		return modes, delays.Pieces, s.unstuck(delays, s.Rule.StepName(modes[0], false))
	}
	s.demote(modes, delays.Stuck)
	waiting := func(n *graph.Node) bool { return modes[n.ID] == kernel.W }
	if start, _ := s.Rule.Modes(); !slices.Contains(start, kernel.W) {
		if !slices.ContainsFunc(g.Nodes[1:], waiting) {
			s.BrokenRanks = nil
			return modes, delays.Pieces, true
		}
		if s.unstuck(delays, "R-Delay") {
			unmatched := func(n *graph.Node) bool { return waiting(n) && n.At.Accepting && !n.Final }
			s.Obstacle = Obstacle{Obligation: "L-Step", Node: g.Nodes[max(1, slices.IndexFunc(g.Nodes, unmatched))]}
		}
		return modes, nil, false
	}
	waits := s.rank(options, func(e *graph.Edge) bool { return waiting(e.From) && waiting(e.To) })
	if len(waits.Stuck) > 0 {
		// With nothing assumed there is no point in waiting: the loop that delays is to blame.
		if !slices.ContainsFunc(g.Nodes[1:], func(n *graph.Node) bool { return !n.At.Accepting }) {
			return modes, nil, s.unstuck(delays, "R-Delay")
		}
		return modes, nil, s.unstuck(waits, "W-Wait")
	}
	s.BrokenRanks = waits.Broken
	for _, n := range g.Nodes {
		if waiting(n) {
			delays.Pieces[n.ID] = waits.Pieces[n.ID]
		}
	}
	return modes, delays.Pieces, true
}

// rank ranks the chosen edges.
func (s *Search) rank(options rank.Options, chosen func(*graph.Edge) bool) rank.Result {
	p := rank.Problem{Nodes: s.Graph.Nodes[1:], Owes: func(e *graph.Edge) bool { return s.Rule != kernel.Fair || e.From.At.Accepting }}
	for e := range s.Graph.Edges {
		if e.From.ID != 0 && e.To != nil && chosen(e) {
			p.Edges = append(p.Edges, e)
		}
	}
	found := rank.Find(s.ask, s.Graph, p, options)
	s.stuck = append(s.stuck, found.Stuck...)
	return found
}

// unstuck reports whether all of a problem was ranked, and otherwise makes the first loop left the obstacle.
func (s *Search) unstuck(found rank.Result, obligation string) bool {
	if len(found.Stuck) == 0 {
		return true
	}
	first := slices.MinFunc(found.Stuck, func(a, b rank.Stuck) int { return a.Head.ID - b.Head.ID })
	s.Obstacle = Obstacle{Obligation: obligation, Node: first.Head, Round: &first.Round}
	return false
}

// demote starts from mode R everywhere, and moves nodes on to L and to W until all keep their obligations.
func (s *Search) demote(modes []kernel.Mode, stuck []rank.Stuck) {
	g := s.Graph
	into := make([][]*graph.Node, len(g.Nodes))
	for e := range g.Edges {
		if e.To != nil && e.From.ID != 0 && !s.ask.Never(g.Enabled(e)) {
			into[e.To.ID] = append(into[e.To.ID], e.From)
		}
	}
	var work []*graph.Node
	demote := func(n *graph.Node, to kernel.Mode) {
		if n.At.Accepting {
			to = kernel.W
		}
		if modes[n.ID] < to {
			modes[n.ID], work = to, append(work, n)
		}
	}
	for _, component := range stuck {
		for _, n := range component.Nodes {
			demote(n, kernel.L)
		}
	}
	for _, n := range g.Nodes[1:] {
		if s.Rule == kernel.Direct && !n.Final {
			demote(n, kernel.L)
		}
	}
	for ; len(work) > 0; work = work[1:] {
		mode := modes[work[0].ID]
		for _, n := range into[work[0].ID] {
			// From an accepting state the right side may go on in L, and under repeated delay in W too.
			if !n.Final || mode == kernel.W && s.Rule != kernel.RepeatedDelay {
				demote(n, mode)
			}
		}
	}
}
