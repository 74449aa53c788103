package finite

import (
	"context"
	"fmt"
	"go/token"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/ts"
)

// A strategy is the part of a relation that the right side needs, to answer
// every sequence of moves from the start.
type strategy struct {
	*Game
	relation
	rule   kernel.Rule
	back   []kernel.Mode
	used   set
	starts []int32 // one for each start state of the left side
}

func (g *Game) play(rule kernel.Rule, r relation) *strategy {
	s := &strategy{Game: g, relation: r, rule: rule, used: make(set, len(g.pairs))}
	_, s.back = rule.Modes()
	var work []int32
	use := func(pair int32) {
		if pair >= 0 && !s.used[pair] { // with no answer, it is for the kernel to object
			s.used[pair], work = true, append(work, pair)
		}
	}
	for _, start := range g.left.Start {
		pair := s.choose(start, g.right.Start, func(int32) bool { return true })
		s.starts = append(s.starts, pair)
		use(pair)
	}
	for i := 0; i < len(work); i++ {
		state, _ := g.split(work[i])
		for _, m := range g.movesFrom[state] {
			use(s.answer(work[i], m))
		}
	}
	return s
}

// answer returns the pair that the strategy goes to when the left side makes move m.
func (s *strategy) answer(from int32, m int) int32 {
	_, q := s.split(from)
	return s.choose(s.moves[m].to, s.answers(m, q), func(to int32) bool { return s.permits(from, to) })
}

// choose pairs state with one of the candidates, or returns -1. It prefers a
// pair that is already in use, to keep the certificate small.
func (s *strategy) choose(state int, candidates []int, allowed func(pair int32) bool) int32 {
	best := int32(-1)
	for _, q := range candidates {
		if pair := s.pair(state, q); s.inside[pair] && allowed(pair) {
			if s.used[pair] {
				return pair
			}
			if best < 0 || s.rank[pair] < s.rank[best] {
				best = pair
			}
		}
	}
	return best
}

// permits reports whether the rule allows a step between two pairs of the relation.
func (s *strategy) permits(from, to int32) bool {
	state, q := s.split(from)
	mode, next := s.mode(from), s.mode(to)
	switch {
	case s.right.States[q].Accepting && (mode == kernel.R || mode == kernel.I):
		return slices.Contains(s.back, next)
	case mode == kernel.L, mode == kernel.W && next != kernel.W:
		return next != kernel.W
	case mode == kernel.I && !s.left.States[state].Accepting:
		return s.rank[to] <= s.rank[from]
	}
	return next == mode && s.rank[to] < s.rank[from]
}

// check puts the strategy before the kernel.
func (s *strategy) check(ctx context.Context) (*kernel.Proof, error) {
	sys, right := s.system(), s.right
	tb := sys.Terms
	pairs, top := s.used.members(), int32(1)
	for _, pair := range pairs {
		top = max(top, s.rank[pair]+1)
	}
	ranks := make([][]kernel.Component, top+1)
	cells := func(mode kernel.Mode, rank int32) []kernel.Cell {
		if ranks[rank] == nil {
			ranks[rank] = []kernel.Component{{Term: tb.Int(int64(rank))}}
		}
		return []kernel.Cell{{Holds: tb.True, Mode: mode, Rank: ranks[rank]}}
	}
	certificate := kernel.Certificate{Rule: s.rule, Cells: make(map[kernel.Pair][]kernel.Cell, len(pairs))}
	for _, pair := range pairs {
		state, q := s.split(pair)
		certificate.Cells[kernel.Pair{Location: state, State: q}] = cells(s.mode(pair), s.rank[pair])
	}

	// The kernel knows of one start. For any other number, both sides get a new
	// first state that steps to the old ones. Its mode asks no more of that step than of a start.
	if len(s.left.Start) != 1 {
		sys.Start = sys.AddLocation(ts.Normal, token.Position{}, "the start")
		for _, state := range append(slices.Clone(s.left.Start), len(s.left.States)) {
			sys.AddTransition(sys.Start, sys.Locations[state], tb.True)
		}
		first := buchi.State{Accepting: true}
		for _, q := range right.Start {
			first.Edges = append(first.Edges, buchi.Edge{Label: []buchi.Cube{{}}, To: q})
		}
		right = &buchi.Automaton{Props: right.Props, Start: []int{s.width}, States: append(slices.Clip(right.States), first)}
		mode := s.back[len(s.back)-1]
		if s.rule == kernel.DoubleDelay {
			mode = kernel.W
		}
		certificate.Cells[kernel.Pair{Location: sys.Start.ID, State: s.width}] = cells(mode, top)
	}
	return kernel.Check(ctx, nil, sys, right, certificate)
}

// system returns the left side as a transition system with a location for each
// state, and after them one for the runs that meet a dead end, which do not count.
func (g *Game) system() *ts.System {
	tb := term.NewTable()
	sys := ts.New("the left automaton", tb, g.left.Props)
	for i, state := range g.left.States {
		sys.AddLocation(ts.Normal, token.Position{}, fmt.Sprint("state ", i)).Accepting = state.Accepting
	}
	deadEnd := sys.AddLocation(ts.Pruned, token.Position{}, "a dead end")
	if len(g.left.Start) > 0 {
		sys.Start = sys.Locations[g.left.Start[0]]
	}
	// The transitions come from the automaton, not from the tables that the search used.
	for i, from := range sys.Locations[:len(g.left.States)] {
		for _, letter := range g.letters {
			for _, to := range g.left.Next(i, letter) {
				t := sys.AddTransition(from, sys.Locations[to], tb.True)
				for bit := range t.Letter {
					t.Letter[bit] = tb.Bool(letter>>bit&1 == 1)
				}
			}
		}
		if len(from.Out) == 0 {
			sys.AddTransition(from, deadEnd, tb.True)
		}
	}
	return sys
}
