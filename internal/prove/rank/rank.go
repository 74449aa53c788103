// Package rank finds lexicographic ranks that rule out the cycles of a graph.
//
// It works on one strongly connected component at a time. It drops the edges that
// request a fairness constraint which the component never grants. Failing that, it
// looks for a term that no edge raises and some edge lowers from zero or above,
// and narrows each edge to the states where it does not. What is left falls into
// smaller components, and so on until no cycle owes progress. The numbers of the
// components and the terms, in that order, are the rank. A term with no lower bound
// leaves the states where it is negative, which gives ranks in several phases.
//
// Terms come from hints, from guards, and from Farkas' lemma. Where there is none,
// the component is split by a predicate, which gives ranks in pieces.
package rank

import (
	"slices"

	"github.com/fairprove/fairprove/internal/prove/graph"
	"github.com/fairprove/fairprove/internal/prove/invariant"
	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/prove/query"
	"github.com/fairprove/fairprove/internal/scc"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A Problem asks for a rank that falls on the edges that owe progress, and falls or stays on the others.
type Problem struct {
	Nodes []*graph.Node
	Edges []*graph.Edge // between Nodes
	Owes  func(*graph.Edge) bool
}

// Options say which methods to use. Hints are always used.
type Options struct {
	Guess  bool // terms read off the program
	Linear bool // linear terms by Farkas' lemma
	Phases bool // linear terms that only begin to fall after others have
	Splits int  // how many times over a component may be split
	// AllOrNothing leaves all other components alone once one is stuck.
	AllOrNothing bool
	// Exclude, if not nil, tries to strengthen the invariants of the graph so that they rule out the regions.
	Exclude func([]invariant.Region) bool
}

// A Piece is the rank of the states of a node where Holds is true.
type Piece struct {
	Holds *term.Term
	Rank  []kernel.Component
}

// A Ranking is a rank in the making. It meets its problem except on the stuck components.
type Ranking struct {
	Stuck  []*Stuck // in the order of their heads
	Broken []Round  // of the ranking hints that fail

	ask      *query.Asker
	graph    *graph.Graph
	vertices []*vertex
	surveys  []*survey
	dropping map[[2]*term.Term]*term.Term // see ranker.drops
}

// Stuck is a component for which no rank was found.
type Stuck struct {
	Nodes []*graph.Node
	Head  *graph.Node // of its outermost loop

	component component
	ranker    *ranker
}

// A Round is a step into a loop's head on which a rank does not fall.
type Round struct {
	Edge  *graph.Edge
	Hint  *ts.Hint     // if the rank is one
	Rank  []*term.Term // empty if there was no candidate
	Model query.Model  // the state before the step, or nil
}

// A vertex is the part of a node where holds is true.
type vertex struct {
	node  *graph.Node
	holds *term.Term
	rank  []kernel.Component
	parts []*vertex // if it was split; their ranks continue its own
	index int       // in the component that it was last put in
}

// An arc is the part of an edge on which no term so far falls.
type arc struct {
	from, to *vertex
	edge     *graph.Edge
	when     *term.Term
	owes     bool
}

// A component is a set of vertices with arcs among them, and how the search came to it.
type component struct {
	vertices []*vertex
	arcs     []arc
	used     []*term.Term // the terms that were taken already
	partial  int          // how many steps in a row removed no arc
	splits   int          // how many more splits it may have
	supply   measure      // a count of input that was taken, and that c is not yet split by
	trial    bool         // it is part of a split that may be abandoned
}

type ranker struct {
	*graph.Graph
	*Ranking
	Options
	paths map[pathsKey][]*path
}

// New returns a ranking in which all the cycles of a problem are stuck.
func New(ask *query.Asker, g *graph.Graph, p Problem) *Ranking {
	ranking := &Ranking{ask: ask, graph: g, dropping: map[[2]*term.Term]*term.Term{}}
	vertices := make([]*vertex, len(g.Nodes))
	for _, n := range p.Nodes {
		vertices[n.ID] = &vertex{node: n, holds: g.Terms.True}
		ranking.vertices = append(ranking.vertices, vertices[n.ID])
	}
	all := component{vertices: ranking.vertices}
	for _, e := range p.Edges {
		all.arcs = append(all.arcs, arc{vertices[e.From.ID], vertices[e.To.ID], e, g.Enabled(e), p.Owes(e)})
	}
	r := &ranker{Graph: g, Ranking: ranking}
	for _, c := range r.place(all) {
		r.giveUp(c)
	}
	return ranking
}

// Extend goes on with the stuck components. The invariants of the graph may have got stronger since.
func (k *Ranking) Extend(o Options) {
	r := &ranker{Graph: k.graph, Ranking: k, Options: o, paths: map[pathsKey][]*path{}}
	stuck := k.Stuck
	k.Stuck = nil
	for _, s := range stuck {
		c, _ := s.component.without(func(a arc) bool { return !r.Has(a.from.node) || !r.Has(a.to.node) })
		for i, a := range c.arcs {
			c.arcs[i].when = r.Terms.And(a.when, a.from.node.Invariant)
		}
		// A hint gets another chance, unless something else has taken its place.
		k.Broken = slices.DeleteFunc(k.Broken, func(b Round) bool { return b.Edge != nil && b.Edge.To == s.Head })
		c.splits, c.partial = o.Splits, 0
		r.order(c)
	}
	slices.SortStableFunc(k.Stuck, func(a, b *Stuck) int { return a.Head.ID - b.Head.ID })
}

// Pieces returns the pieces of each node, by its ID.
func (k *Ranking) Pieces() [][]Piece {
	pieces := make([][]Piece, len(k.graph.Nodes))
	for _, v := range k.vertices {
		if k.graph.Has(v.node) {
			pieces[v.node.ID] = v.pieces(nil)
		}
	}
	return pieces
}

func (v *vertex) pieces(prefix []kernel.Component) []Piece {
	rank := v.rank
	if prefix != nil {
		rank = slices.Concat(prefix, rank)
	}
	if v.parts == nil {
		return []Piece{{v.holds, rank}}
	}
	var all []Piece
	for _, part := range v.parts {
		all = append(all, part.pieces(rank)...)
	}
	return all
}

// place ranks the components of c by their place, and returns those that owe progress.
func (r *ranker) place(c component) []component {
	parts, place := c.decompose()
	for i, v := range c.vertices {
		v.rank = append(v.rank, kernel.Component{Term: r.Terms.Int(int64(place[i]))})
	}
	return parts
}

// order ranks the components of c by their place, and then each within itself.
func (r *ranker) order(c component) bool {
	ranked := true
	for _, part := range r.place(c) {
		if ranked = r.rank(part) && ranked; !ranked && c.trial {
			break
		}
	}
	return ranked
}

// decompose returns the strongly connected parts of c that owe progress, and the place of each vertex.
func (c component) decompose() (parts []component, place []int) {
	c.number()
	next := make([][]int, len(c.vertices))
	for _, a := range c.arcs {
		next[a.from.index] = append(next[a.from.index], a.to.index)
	}
	components := scc.Find(next)
	place = components.Of
	slot := make([]int, len(components.Cyclic)) // 1 + the index in parts
	for _, a := range c.arcs {
		if at := place[a.from.index]; a.owes && at == place[a.to.index] && slot[at] == 0 {
			part := c
			part.vertices, part.arcs = nil, nil
			parts = append(parts, part)
			slot[at] = len(parts)
		}
	}
	for i, v := range c.vertices {
		if s := slot[place[i]]; s > 0 {
			parts[s-1].vertices = append(parts[s-1].vertices, v)
		}
	}
	for _, a := range c.arcs {
		if at := place[a.from.index]; at == place[a.to.index] && slot[at] > 0 {
			parts[slot[at]-1].arcs = append(parts[slot[at]-1].arcs, a)
		}
	}
	return parts, place
}

func (c component) number() {
	for i, v := range c.vertices {
		v.index = i
	}
}

// without returns c less the arcs for which gone is true, and whether there were any.
func (c component) without(gone func(arc) bool) (component, bool) {
	before := len(c.arcs)
	if slices.ContainsFunc(c.arcs, gone) {
		c.arcs = slices.DeleteFunc(slices.Clone(c.arcs), gone)
	}
	return c, len(c.arcs) < before
}

// rank ranks one strongly connected component.
func (r *ranker) rank(c component) bool {
	if r.AllOrNothing && len(r.Stuck) > 0 {
		r.giveUp(c)
		return false
	}
	c.number()
	if rest, ok := c.without(func(a arc) bool { return r.ask.Never(a.when) }); ok {
		return r.order(rest)
	}
	if starved := c.starved(); len(starved.Counters) > 0 {
		for _, v := range c.vertices {
			v.rank = append(v.rank, starved)
		}
		rest, _ := c.without(func(a arc) bool { return starved.Counts(a.edge.Step.Requests) })
		return r.order(rest)
	}
	if supply := c.supply; supply != nil {
		if c.supply = nil; len(c.vertices) > 1 && r.splitAtEnd(c, supply) {
			return true
		}
	}
	if rest, ok := r.descend(c); ok {
		return r.order(rest)
	}
	if r.idlesOnce(c) || r.split(c) || r.exclude(c) {
		return true
	}
	r.giveUp(c)
	return false
}

// starved returns the counters of the fairness constraints that c requests and never grants.
func (c component) starved() (counters kernel.Component) {
	granted := map[int]bool{}
	for _, a := range c.arcs {
		for _, k := range a.edge.Step.Grants {
			granted[k] = true
		}
	}
	for _, a := range c.arcs {
		for _, k := range a.edge.Step.Requests {
			if !granted[k] {
				granted[k], counters.Counters = true, append(counters.Counters, k)
			}
		}
	}
	slices.Sort(counters.Counters)
	return counters
}

// exclude tries to show that no run takes any arc of c.
func (r *ranker) exclude(c component) bool {
	if r.Exclude == nil {
		return false
	}
	var regions []invariant.Region
	for _, a := range c.arcs {
		if a.owes {
			regions = append(regions, invariant.Region{Node: a.from.node, When: a.when})
		}
	}
	if !r.Exclude(regions) {
		return false
	}
	rest, _ := c.without(func(a arc) bool { return a.owes })
	return r.order(rest)
}

// head returns the vertex of the outermost loop of c, or its first if it has none.
func (c component) head() *vertex {
	if i := slices.IndexFunc(c.vertices, func(v *vertex) bool { return v.node.At.Loop != nil }); i >= 0 {
		return c.vertices[i]
	}
	return c.vertices[0]
}

func (r *ranker) giveUp(c component) {
	if c.trial {
		return
	}
	s := &Stuck{Head: c.head().node, component: c, ranker: r}
	for _, v := range c.vertices {
		s.Nodes = append(s.Nodes, v.node)
	}
	r.Stuck = append(r.Stuck, s)
}

// Edges returns the parts of edges on which no rank falls yet.
func (s *Stuck) Edges() []*graph.Edge {
	edges := make([]*graph.Edge, len(s.component.arcs))
	for i, a := range s.component.arcs {
		edges[i] = &graph.Edge{From: a.from.node, To: a.to.node, Step: a.edge.Step, When: a.when}
	}
	return edges
}

// Predicates returns those by which it may help to split the whole graph.
func (s *Stuck) Predicates() []*term.Term { return s.ranker.predicates(s.component) }

// Round returns a round on which the hint, or else the best candidate, fails.
func (s *Stuck) Round() Round {
	r, c := s.ranker, s.component
	if hints := r.rankHints(c.head()); len(hints) > 0 {
		round := r.failingRound(c, hints[0].Rank)
		round.Hint = &hints[0]
		return round
	}
	return r.failingRound(c, r.bestGuess(c))
}

// failingRound looks for a step back into the head of c on which rank does not fall.
func (r *ranker) failingRound(c component, rank []*term.Term) Round {
	tb, head := r.Terms, c.head().node
	round := Round{Rank: rank}
	for _, a := range c.arcs {
		if a.to.node.At.Loop != head.At.Loop || head.At.Loop == nil && a.to.node != head {
			continue
		}
		falls, stays := tb.False, tb.True
		for _, t := range rank {
			before, after := r.values(r.hinted(head.At.Loop, t), a)
			falls, stays = tb.Or(falls, tb.And(stays, r.drops(before, after))), tb.And(stays, tb.Le(after, before))
		}
		round.Edge = a.edge
		if round.Model = r.ask.Example(tb.And(a.when, tb.Not(falls))); round.Model != nil {
			break
		}
	}
	return round
}
