// Package finite decides the six simulation rules between two finite Büchi automata.
//
// Each rule is a fixed point over pairs of states, computed with counters so
// that one μ or ν takes time linear in the number of moves. The order in which
// a μ adds pairs is their rank. Where a rule holds, the pairs that the right
// side's strategy can reach make a certificate, and the kernel has the last word.
package finite

import (
	"context"
	"fmt"

	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/spec/buchi"
)

// MaxPositions bounds the size of a Game: the states and distinct moves of the
// left side, times the states of the right side.
const MaxPositions = 100_000_000

// A Game asks whether one automaton simulates another. It is safe for concurrent use.
//
// From a pair of states the left side picks a letter and a successor, a move,
// and the right side answers with a successor on the same letter.
type Game struct {
	left, right *buchi.Automaton // over the same propositions
	letters     []uint64         // one of each class that the labels tell apart
	width       int              // the number of right states

	moves     []move
	movesFrom [][]int   // by left state
	movesInto [][]int   // by left state
	next      [][][]int // by letter and right state
	previous  [][][]int // by letter and right state

	// Pair s*width+q holds left state s and right state q. Challenge m*width+q
	// is move m, waiting for an answer from q. Only reachable ones take part.
	pairs     []int32
	reachable set
}

type move struct {
	letter, to int
	from       []int
}

// NewGame sets up the game in which right must simulate left. Propositions are
// matched by name; an automaton puts no condition on those that it lacks.
func NewGame(left, right *buchi.Automaton) (*Game, error) {
	props, err := buchi.JoinProps(left, right)
	if err != nil {
		return nil, err
	}
	g := &Game{left: left.Over(props), right: right.Over(props), width: len(right.States)}
	if g.letters, err = buchi.Letters(g.left, g.right); err != nil {
		return nil, err
	}
	if !g.tabulate() {
		return nil, fmt.Errorf("the automata are too large: %d and %d states, with %d classes of letters, make more than the limit of %d million positions",
			len(left.States), len(right.States), len(g.letters), MaxPositions/1_000_000)
	}
	g.explore()
	return g, nil
}

// tabulate lists the moves of both sides, and reports whether they fit the limit.
func (g *Game) tabulate() bool {
	const wordsPerEntry = 8
	n := len(g.left.States)
	entries := len(g.letters) * (n + g.width)
	fits := func() bool { return (n+len(g.moves))*g.width+wordsPerEntry*entries <= MaxPositions }
	g.movesFrom, g.movesInto = make([][]int, n), make([][]int, n)
	for letter, bits := range g.letters {
		if !fits() {
			return false
		}
		index := map[int]int{}
		for s := range n {
			for _, to := range g.left.Next(s, bits) {
				m, ok := index[to]
				if !ok {
					m, index[to] = len(g.moves), len(g.moves)
					g.moves = append(g.moves, move{letter: letter, to: to})
					g.movesInto[to] = append(g.movesInto[to], m)
				}
				g.moves[m].from = append(g.moves[m].from, s)
				g.movesFrom[s] = append(g.movesFrom[s], m)
				entries++
			}
		}
		next, previous := make([][]int, g.width), make([][]int, g.width)
		for q := range next {
			next[q] = g.right.Next(q, bits)
			entries += len(next[q])
			for _, to := range next[q] {
				previous[to] = append(previous[to], q)
			}
		}
		g.next, g.previous = append(g.next, next), append(g.previous, previous)
	}
	return fits()
}

// explore finds the pairs that can be reached from the start.
func (g *Game) explore() {
	g.reachable = make(set, len(g.left.States)*g.width)
	asked := make(set, len(g.moves)*g.width)
	var work []int32
	reach := func(s int, answers []int) {
		for _, q := range answers {
			if pair := s*g.width + q; !g.reachable[pair] {
				g.reachable[pair] = true
				work = append(work, int32(pair))
			}
		}
	}
	for _, s := range g.left.Start {
		reach(s, g.right.Start)
	}
	for i := 0; i < len(work); i++ {
		s, q := g.split(work[i])
		for _, m := range g.movesFrom[s] {
			if !asked[m*g.width+q] {
				asked[m*g.width+q] = true
				reach(g.moves[m].to, g.answers(m, q))
			}
		}
	}
	g.pairs = g.reachable.members()
}

// split takes a pair or a challenge apart.
func (g *Game) split(position int32) (stateOrMove, q int) {
	return int(uint32(position) / uint32(g.width)), int(uint32(position) % uint32(g.width))
}

func (g *Game) answers(m, q int) []int { return g.next[g.moves[m].letter][q] }

// An Answer says whether a rule relates each start state of the left side to one of the right side.
type Answer struct {
	Rule kernel.Rule
	// Proof is the kernel's if the rule holds, and otherwise nil.
	Proof *kernel.Proof

	game      *Game
	strategy  *strategy // if the rule holds
	unrelated int       // otherwise, a start state of the left side that has no partner
}

// Decide computes the relation of a rule. An error means that the kernel did
// not accept what was computed, which is a bug.
func (g *Game) Decide(ctx context.Context, rule kernel.Rule) (*Answer, error) {
	a := &Answer{Rule: rule, game: g}
	r := g.solve(rule)
	if a.unrelated = g.unrelatedStart(r.inside); a.unrelated >= 0 {
		return a, nil
	}
	a.strategy = g.play(rule, r)
	var err error
	if a.Proof, err = a.strategy.check(ctx); err != nil {
		return nil, fmt.Errorf("internal error: the kernel rejects the %s simulation that was found: %w", rule, err)
	}
	return a, nil
}

// unrelatedStart returns a start state of the left side that x relates to none of the right side, or -1.
func (g *Game) unrelatedStart(x set) int {
	for _, s := range g.left.Start {
		related := false
		for _, q := range g.right.Start {
			related = related || x[s*g.width+q]
		}
		if !related {
			return s
		}
	}
	return -1
}
