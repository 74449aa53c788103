// Package simulation searches for a certificate that an automaton simulates a system.
//
// A [Search] climbs through levels of effort. At each it strengthens the
// invariants where it was stuck before, looks for ranks, and derives the modes
// that the rule needs from what could be ranked. It only proposes: the kernel decides.
package simulation

import (
	"slices"

	"github.com/fairprove/fairprove/internal/prove/graph"
	"github.com/fairprove/fairprove/internal/prove/invariant"
	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/prove/query"
	"github.com/fairprove/fairprove/internal/prove/rank"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/ts"
)

// A Level is a set of methods.
type Level uint8

// The levels, cheapest first.
const (
	Hinted    Level = iota // hints alone
	Guessed                // ranks read off guards
	Linear                 // simple invariants, and linear ranks
	Peeled                 // the same, with the first round of inner loops set apart
	Related                // invariants that relate variables, and ranks in phases
	Piecewise              // ranks in pieces
	Demanded               // invariants from Spacer
	Refined                // invariants by cases
	Deep                   // pieces of pieces
)

var rankOptions = [...]rank.Options{
	Hinted:    {},
	Guessed:   {Guess: true},
	Linear:    {Guess: true, Linear: true},
	Peeled:    {Guess: true, Linear: true},
	Related:   {Guess: true, Linear: true, Phases: true},
	Piecewise: {Guess: true, Linear: true, Phases: true, Splits: 1},
	Demanded:  {Guess: true, Linear: true, Splits: 1},
	Refined:   {Guess: true, Linear: true, Phases: true},
	Deep:      {Guess: true, Linear: true, Phases: true, Splits: 3},
}

// Limits on the costly levels.
const (
	maxSpacerCalls = 8
	maxRefinedSize = 400 // nodes
	maxRefinements = 5
	maxPeeled      = 8 // loops
)

// A Search looks for a certificate under one rule.
type Search struct {
	Left  *ts.System
	Right *buchi.Automaton
	Rule  kernel.Rule
	Graph *graph.Graph

	// Hasty makes the search take it for a dead end if some round that can be reached
	// brings none of the loop's guards nearer to failing. Such a loop seldom has a proof.
	Hasty bool

	// Obstacle says why the last attempt failed.
	Obstacle Obstacle
	// DeadEnd is set once it is clear that no level can succeed.
	DeadEnd *DeadEnd
	// The hints that failed in the last attempt.
	BrokenInvariants []invariant.BrokenHint
	BrokenRanks      []rank.Round

	ask     *query.Asker
	delays  *rank.Ranking // of the steps on which the right side does not accept
	stuck   []*rank.Stuck
	hazards []*graph.Edge
}

// An Obstacle is an obligation that no certificate was found for.
type Obstacle struct {
	Obligation string
	Node       *graph.Node
	// At most one of these says more.
	Hazard *graph.Edge // a step that was not shown to be impossible
	Loop   *rank.Stuck // with no rank
}

// New prepares a search. Where right has a choice, the search makes it by looking a few steps ahead.
func New(ask *query.Asker, left *ts.System, right *buchi.Automaton, rule kernel.Rule, c graph.Config) (*Search, error) {
	var err error
	if !right.Deterministic() {
		if c.Strategy, err = eager(left, right); err != nil {
			return nil, err
		}
	}
	g, err := graph.New(left, right, c)
	if err != nil {
		return nil, err
	}
	return &Search{Left: left, Right: right, Rule: rule, Graph: g, ask: ask}, nil
}

// Try looks for a certificate with the methods of one level, building on the attempts before.
// The first level to be tried is Hinted or Guessed.
func (s *Search) Try(level Level) (kernel.Certificate, bool) {
	options := rankOptions[level]
	switch {
	case s.DeadEnd != nil:
		return kernel.Certificate{}, false
	case level == Hinted:
		s.infer(invariant.Hinted, s.Graph.Nodes)
	case level == Guessed:
		return s.guess()
	case level == Linear:
		return s.support(invariant.Simple, options)
	case level == Peeled:
		return s.peel(options)
	case level == Related:
		return s.support(invariant.Rich, options)
	case level == Demanded:
		calls := 0
		options.Exclude = func(regions []invariant.Region) bool {
			calls++
			return calls <= maxSpacerCalls && invariant.Exclude(s.ask, s.Graph, regions)
		}
		var regions []invariant.Region
		for _, e := range s.hazards {
			regions = append(regions, invariant.Region{Node: e.From, When: s.Graph.Enabled(e)})
		}
		options.Exclude(regions)
	case level == Refined:
		return s.refine(options)
	}
	return s.attempt(options)
}

func (s *Search) guess() (kernel.Certificate, bool) {
	if len(s.hinted()) > 0 {
		// A hint may rest on facts that its author took for granted.
		if s.infer(invariant.Simple, nil); len(s.BrokenInvariants) > 0 {
			s.infer(invariant.Rich, nil)
		}
	}
	c, ok := s.attempt(rankOptions[Guessed])
	if !ok {
		s.findDeadEnd()
	}
	return c, ok
}

// support infers invariants for the first loop that is stuck and, only if that gets it ranked, for the others.
func (s *Search) support(depth invariant.Depth, options rank.Options) (kernel.Certificate, bool) {
	if len(s.stuck) > 1 && s.oneMode() {
		first := s.stuck[0].Nodes
		s.infer(depth, s.troubled(1))
		if c, ok := s.attempt(options); ok || len(s.stuck) > 0 && slices.Contains(first, s.stuck[0].Head) {
			return c, ok
		}
	}
	s.infer(depth, s.troubled(len(s.stuck)))
	return s.attempt(options)
}

// Troubles counts the loops and hazards that the last attempt left.
func (s *Search) Troubles() int { return len(s.stuck) + len(s.hazards) }

func (s *Search) hinted() []*graph.Node {
	return slices.DeleteFunc(slices.Clone(s.Graph.Nodes), func(n *graph.Node) bool { return len(s.Graph.Hints(n)) == 0 })
}

// troubled returns the nodes at which better invariants may help with the hazards and so many of the stuck loops.
func (s *Search) troubled(loops int) (nodes []*graph.Node) {
	for _, stuck := range s.stuck[:loops] {
		nodes = append(nodes, stuck.Nodes...)
	}
	for _, e := range s.hazards {
		nodes = append(nodes, e.From)
	}
	if !s.oneMode() {
		return s.Graph.Nodes // any impossible edge can spoil the modes
	}
	return nodes
}

func (s *Search) infer(depth invariant.Depth, wanted []*graph.Node) {
	var about []*term.Term
	hinted := s.hinted()
	if depth == invariant.Simple && len(s.hazards)+len(hinted) == 0 {
		for _, stuck := range s.stuck {
			if slices.Contains(wanted, stuck.Head) {
				about = append(about, stuck.Measured()...)
			}
		}
	}
	// Invariants are no use with nothing left to find a rank with.
	reserve := s.ask.Left() / 4
	s.ask.Allow(s.ask.Left() - reserve)
	s.BrokenInvariants = invariant.Infer(s.ask, s.Graph, depth, append(hinted, wanted...), about)
	s.ask.Allow(s.ask.Left() + reserve)
}

// attempt builds a certificate on the invariants as they are.
func (s *Search) attempt(options rank.Options) (kernel.Certificate, bool) {
	g := s.Graph
	s.stuck, s.hazards, s.Obstacle = nil, nil, Obstacle{}
	for e := range g.Edges {
		if e.To == nil && !s.ask.Never(g.Enabled(e)) {
			s.hazards = append(s.hazards, e)
		}
	}
	if len(s.hazards) > 0 {
		options = rank.Options{Guess: options.Guess} // enough to learn where else invariants are needed
	}
	modes, pieces, ok := s.modes(options)
	if len(s.hazards) > 0 {
		s.Obstacle = s.hazardous(s.hazards[0])
		return kernel.Certificate{}, false
	}
	if !ok {
		return kernel.Certificate{}, false
	}
	c := kernel.Certificate{Rule: s.Rule, Cells: make(map[kernel.Pair][]kernel.Cell, len(g.Nodes))}
	for _, n := range g.Nodes[1:] {
		pair := kernel.Pair{Location: n.At.ID, State: n.State}
		for _, p := range pieces[n.ID] {
			c.Cells[pair] = append(c.Cells[pair], kernel.Cell{Holds: g.Terms.And(n.Invariant, n.Case, p.Holds), Mode: modes[n.ID], Rank: p.Rank})
		}
	}
	return c, true
}

func (s *Search) hazardous(e *graph.Edge) Obstacle {
	return Obstacle{Obligation: s.Rule.StepName(s.firstMode(), e.From.Final), Node: e.From, Hazard: e}
}

// peel is for an outer loop that makes progress only because an inner one runs at least once.
func (s *Search) peel(options rank.Options) (kernel.Certificate, bool) {
	var inner []*graph.Node
	for _, stuck := range s.stuck {
		for _, n := range stuck.Nodes {
			if n != stuck.Head && n.At.Loop != nil && n.At != stuck.Head.At && !n.At.Loop.Recursion {
				inner = append(inner, n)
			}
		}
	}
	if len(inner) == 0 || len(inner) > maxPeeled {
		return kernel.Certificate{}, false
	}
	finer := *s
	finer.Graph, finer.delays = s.Graph.Peel(inner), nil
	finer.attempt(rankOptions[Guessed])
	c, ok := finer.support(invariant.Simple, options)
	if ok {
		*s = finer
	}
	return c, ok
}

// refine divides the whole graph by predicates, so that each case gets invariants of its own.
func (s *Search) refine(options rank.Options) (kernel.Certificate, bool) {
	var predicates graph.Set
	for _, stuck := range s.stuck {
		predicates.Add(stuck.Predicates()...)
	}
	for _, e := range s.hazards {
		predicates.Add(s.branches(e.From)...)
	}
	tries := [][]*term.Term{predicates.First(3)}
	for _, p := range predicates.First(maxRefinements) {
		tries = append(tries, []*term.Term{p})
	}
	for _, try := range tries {
		if len(try) == 0 || s.ask.Exhausted() || len(s.Graph.Nodes) > maxRefinedSize {
			break
		}
		finer := *s
		finer.delays = nil
		for _, p := range try {
			finer.Graph = finer.Graph.Split(func(n *graph.Node) []*term.Term {
				if !graph.Over(p, n.At.Vars) {
					return nil
				}
				return rank.Cases(s.Graph.Terms, p)
			})
		}
		invariant.Infer(s.ask, finer.Graph, invariant.Rich, finer.Graph.Nodes, nil)
		if c, ok := finer.attempt(options); ok {
			*s = finer
			return c, true
		}
	}
	return kernel.Certificate{}, false
}

// branches returns the tests in the graph that speak of the state at n.
func (s *Search) branches(n *graph.Node) []*term.Term {
	var roots graph.Set
	for e := range s.Graph.Edges {
		roots.Add(e.Step.Guard)
		roots.Add(graph.Effects(e.Step)...)
	}
	return slices.DeleteFunc(graph.Tests(roots.List...), func(t *term.Term) bool { return !graph.Over(t, n.At.Vars) || t == s.Left.RunOn })
}
