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
	modes := slices.Repeat([]kernel.Mode{s.firstMode()}, len(g.Nodes))
	if s.delays == nil {
		s.delays = s.ranking(func(e *graph.Edge) bool { return !e.From.Final && s.Rule != kernel.Direct })
	}
	options.AllOrNothing = s.oneMode() && options.Guess && len(s.hinted()) == 0
	s.delays.Extend(options)
	s.stuck, s.BrokenRanks = s.delays.Stuck, s.delays.Broken
	if s.oneMode() {
		if !s.unstuck(s.delays, s.Rule.StepName(s.firstMode(), false)) {
			return nil, nil, false
		}
		return modes, s.delays.Pieces(), true
	}
	s.demote(modes, s.delays.Stuck)
	waiting := func(n *graph.Node) bool { return modes[n.ID] == kernel.W }
	pieces := s.delays.Pieces()
	if start, _ := s.Rule.Modes(); !slices.Contains(start, kernel.W) {
		if !slices.ContainsFunc(g.Nodes[1:], waiting) {
			s.BrokenRanks = nil
			return modes, pieces, true
		}
		if s.unstuck(s.delays, "R-Delay") {
			unmatched := func(n *graph.Node) bool { return waiting(n) && n.At.Accepting && !n.Final }
			s.Obstacle = Obstacle{Obligation: "L-Step", Node: g.Nodes[max(1, slices.IndexFunc(g.Nodes, unmatched))]}
		}
		return nil, nil, false
	}
	waits := s.ranking(func(e *graph.Edge) bool { return waiting(e.From) && waiting(e.To) })
	if waits.Extend(options); !s.unstuck(waits, "W-Wait") {
		s.stuck = slices.Concat(s.stuck, waits.Stuck)
		// Waiting was only tried because some loop delays. Unless it is the same loop, that one is to blame.
		same := func(delay *rank.Stuck) bool { return slices.Contains(delay.Nodes, waits.Stuck[0].Head) }
		if !slices.ContainsFunc(s.delays.Stuck, same) || !slices.ContainsFunc(g.Nodes[1:], func(n *graph.Node) bool { return !n.At.Accepting }) {
			s.unstuck(s.delays, "R-Delay")
		}
		return nil, nil, false
	}
	s.BrokenRanks = waits.Broken
	for id, waited := range waits.Pieces() {
		if modes[id] == kernel.W {
			pieces[id] = waited
		}
	}
	return modes, pieces, true
}

// oneMode reports whether the rule has a single mode, so that every cycle that owes progress needs a rank.
func (s *Search) oneMode() bool { return s.Rule == kernel.Fair || s.Rule == kernel.RightBiased }

func (s *Search) firstMode() kernel.Mode {
	if s.Rule == kernel.Fair {
		return kernel.I
	}
	return kernel.R
}

// ranking poses the problem of ranking the chosen edges.
func (s *Search) ranking(chosen func(*graph.Edge) bool) *rank.Ranking {
	p := rank.Problem{Nodes: s.Graph.Nodes[1:], Owes: func(e *graph.Edge) bool { return s.Rule != kernel.Fair || e.From.At.Accepting }}
	for e := range s.Graph.Edges {
		if e.From.ID != 0 && e.To != nil && chosen(e) {
			p.Edges = append(p.Edges, e)
		}
	}
	return rank.New(s.ask, s.Graph, p)
}

// unstuck reports whether all of a problem was ranked, and otherwise makes the first loop left the obstacle.
func (s *Search) unstuck(ranking *rank.Ranking, obligation string) bool {
	if len(ranking.Stuck) > 0 {
		s.Obstacle = Obstacle{Obligation: obligation, Node: ranking.Stuck[0].Head, Loop: ranking.Stuck[0]}
	}
	return len(ranking.Stuck) == 0
}

// demote starts from mode R everywhere, and moves nodes on to L and to W until all keep their obligations.
func (s *Search) demote(modes []kernel.Mode, stuck []*rank.Stuck) {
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
