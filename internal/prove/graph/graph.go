// Package graph lays out the pairs of a location and an automaton state that a
// proof has to cover, with the steps between them. The searches for invariants,
// ranks and modes all work on this graph.
package graph

import (
	"fmt"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/product"
	"github.com/fairprove/fairprove/internal/scc"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/ts"
)

// A Graph is a system in step with one run of an automaton.
type Graph struct {
	System *ts.System
	Terms  *term.Table
	// Nodes is in breadth-first order, so that the head of a loop comes before its body.
	// The first is a root that stands for no location: its edges start the runs.
	Nodes []*Node

	claim   string
	updates *product.Updates
}

// A Node is a location with a state of the automaton, or the part of that pair where Case holds.
type Node struct {
	ID    int
	At    *ts.Location
	State int
	Final bool // the automaton accepts here
	// Pending is the value of `pending` in hints.
	Pending bool
	// FirstRound is set at the head of a loop that has only just been entered: see [Graph.Peel].
	FirstRound bool
	// Scope holds, in order of ID, the variables of the location and those that the loops around it change.
	Scope []*term.Term
	Case  *term.Term
	// Invariant holds whenever a run is here. It only ever gets stronger.
	Invariant *term.Term
	Out       []*Edge
}

// An Edge is the part of a transition on which When holds.
type Edge struct {
	From *Node
	To   *Node // nil for a hazard: a step that a proof must show to be impossible
	Step *ts.Transition
	When *term.Term
}

// Enabled returns the condition under which a run can take e.
func (g *Graph) Enabled(e *Edge) *term.Term {
	return g.Terms.And(e.From.Invariant, e.From.Case, e.Step.Enabled(g.Terms), e.When)
}

// After returns the value of t after step, in terms of the state before.
func (g *Graph) After(step *ts.Transition, t *term.Term) *term.Term {
	if !Changes(step, t) {
		return t
	}
	return g.updates.After(step)(t)
}

// A Strategy resolves the choices of an automaton: it narrows the moves on a step so that they do not overlap.
type Strategy func(t *ts.Transition, moves []product.Move) []product.Move

// A Config says how to build a graph.
type Config struct {
	Claim    string   // picks hints
	Strategy Strategy // nil if the automaton is deterministic
	// Pending gives the value of `pending` at a location. If it is nil, that is where the automaton does not accept.
	Pending func(*ts.Location) bool
}

type builder struct {
	*Graph
	Config
	right  *buchi.Automaton
	reader *product.Reader
	nodes  map[[2]int]*Node
}

// New builds the graph of the pairs that can be reached when all guards are taken to be possible.
func New(left *ts.System, right *buchi.Automaton, c Config) (*Graph, error) {
	reader, err := product.NewReader(left, right)
	if err != nil {
		return nil, err
	}
	tb := left.Terms
	b := builder{&Graph{System: left, Terms: tb, claim: c.Claim, updates: product.NewUpdates(tb)}, c, right, reader, map[[2]int]*Node{}}
	root := b.add(Node{At: &ts.Location{ID: -1, Known: tb.True, Vars: left.Start.Vars}, Case: tb.True, Invariant: tb.True})
	var starts []product.Move
	for _, q := range right.Start {
		starts = append(starts, product.Move{To: q, When: tb.True})
	}
	b.link(root, &ts.Transition{From: root.At, To: left.Start, Known: left.Start.Known, Allowed: tb.True, Guard: left.Init}, starts)
	for i := 1; i < len(b.Nodes); i++ {
		if i > product.MaxLocations {
			return nil, fmt.Errorf("the product with the claim's automaton has more than %d states", product.MaxLocations)
		}
		n := b.Nodes[i]
		for _, t := range n.At.Out {
			b.link(n, t, reader.Moves(n.State, t))
		}
	}
	b.widenScopes()
	return b.Graph, nil
}

// widenScopes lets the body of a loop speak of the values at its head, though the code may be done with them.
func (g *Graph) widenScopes() {
	const maxNodes = 500
	if len(g.Nodes) > maxNodes {
		return
	}
	components, carried := scc.Find(g.Successors()), map[int][]*term.Term{}
	for _, n := range g.Nodes {
		c := components.Of[n.ID]
		n.Scope = slices.Compact(slices.SortedFunc(slices.Values(slices.Concat(n.Scope, carried[c])), term.ByID))
		if _, found := carried[c]; !found && n.At.Loop != nil {
			carried[c] = n.At.Loop.Carried
		}
	}
}

// Successors returns the IDs to which the edges of each node lead.
func (g *Graph) Successors() [][]int {
	next := make([][]int, len(g.Nodes))
	for e := range g.Edges {
		if e.To != nil {
			next[e.From.ID] = append(next[e.From.ID], e.To.ID)
		}
	}
	return next
}

func (g *Graph) add(n Node) *Node {
	n.ID = len(g.Nodes)
	g.Nodes = append(g.Nodes, &n)
	return &n
}

func (b *builder) link(from *Node, t *ts.Transition, moves []product.Move) {
	if t.To.Kind == ts.Pruned {
		return
	}
	if b.Strategy != nil && t.To.Kind == ts.Normal {
		moves = b.Strategy(t, moves)
	}
	answered := b.Terms.False
	for _, m := range moves {
		if t.To.Kind == ts.Normal && !b.Terms.And(t.Guard, m.When).IsFalse() {
			from.Out = append(from.Out, &Edge{from, b.node(t.To, m.To), t, m.When})
		}
		if t.To.Kind == ts.Normal || t.To.Kind == ts.Crashed && b.reader.Live[m.To] {
			answered = b.Terms.Or(answered, m.When)
		}
	}
	if hazard := b.Terms.Not(answered); !b.Terms.And(t.Guard, hazard).IsFalse() {
		from.Out = append(from.Out, &Edge{from, nil, t, hazard})
	}
}

func (b *builder) node(at *ts.Location, state int) *Node {
	n, ok := b.nodes[[2]int{at.ID, state}]
	if !ok {
		final := b.right.States[state].Accepting
		n = b.add(Node{At: at, State: state, Final: final, Pending: !final, Scope: at.Vars, Case: b.Terms.True, Invariant: b.Terms.True})
		if b.Pending != nil {
			n.Pending = b.Pending(at)
		}
		b.nodes[[2]int{at.ID, state}] = n
	}
	return n
}

// Edges yields every edge, hazards included.
func (g *Graph) Edges(yield func(*Edge) bool) {
	for _, n := range g.Nodes {
		for _, e := range n.Out {
			if !yield(e) {
				return
			}
		}
	}
}

// Hints returns the hints at n that are for the claim.
func (g *Graph) Hints(n *Node) []ts.Hint {
	if n.At.Loop == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(n.At.Loop.Hints), func(h ts.Hint) bool { return h.Claim != "" && h.Claim != g.claim })
}

// HintAt returns what t, a term of a hint of loop, means at n.
func (g *Graph) HintAt(n *Node, loop *ts.Loop, t *term.Term) *term.Term {
	if loop.Pending == nil || !t.Mentions(loop.Pending) {
		return t
	}
	return g.Terms.Apply(term.Subst{loop.Pending: g.Terms.Bool(n.Pending)}, t)
}

// Prune removes the edges that are impossible, and the nodes that no edge leads to any more.
func (g *Graph) Prune(impossible func(*Edge) bool) {
	reached := make([]bool, len(g.Nodes))
	kept := []*Node{g.Nodes[0]}
	for i := 0; i < len(kept); i++ {
		kept[i].Out = slices.DeleteFunc(kept[i].Out, impossible)
		for _, e := range kept[i].Out {
			if e.To != nil && !reached[e.To.ID] {
				reached[e.To.ID], kept = true, append(kept, e.To)
			}
		}
	}
	for i, n := range kept {
		n.ID = i
	}
	g.Nodes = kept
}

// Split returns a copy of g in which each node is divided by its cases, which must cover all states.
// A node with no cases stays whole.
func (g *Graph) Split(cases func(*Node) []*term.Term) *Graph {
	tb, split := g.Terms, &Graph{System: g.System, Terms: g.Terms, claim: g.claim, updates: g.updates}
	parts, divisions := make([][]*Node, len(g.Nodes)), make([][]*term.Term, len(g.Nodes))
	for _, n := range g.Nodes {
		if divisions[n.ID] = cases(n); n.ID == 0 || len(divisions[n.ID]) == 0 {
			divisions[n.ID] = []*term.Term{tb.True}
		}
		for _, c := range divisions[n.ID] {
			part := *n
			part.Case, part.Out = tb.And(n.Case, c), nil
			parts[n.ID] = append(parts[n.ID], split.add(part))
		}
	}
	for e := range g.Edges {
		after := g.updates.After(e.Step)
		for _, from := range parts[e.From.ID] {
			if e.To == nil {
				from.Out = append(from.Out, &Edge{from, nil, e.Step, e.When})
				continue
			}
			for i, to := range parts[e.To.ID] {
				from.Out = append(from.Out, &Edge{from, to, e.Step, tb.And(e.When, after(divisions[e.To.ID][i]))})
			}
		}
	}
	split.Prune(func(e *Edge) bool { return split.Enabled(e).IsFalse() })
	return split
}
