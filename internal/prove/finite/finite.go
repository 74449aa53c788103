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
	"slices"

	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/spec/buchi"
)

// The limits on a Game, which bound its memory.
const (
	// MaxPositions bounds the states and distinct moves of the left side, times the states of the right side.
	MaxPositions = 1_000_000_000
	// MaxReachable bounds those positions that can be reached from the start.
	MaxReachable = 12_000_000
	// maxEntries bounds the edges of both sides, once spelled out for each class of letters.
	maxEntries = 12_000_000
)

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

	// A pair holds a left state and a right state. A challenge is a move, waiting
	// for an answer from a right state. Only the reachable ones have numbers.
	pairIndex, challengeIndex *index
	pairs                     []states // by number
	challenges                int
}

type states struct{ left, right int32 }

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
		return nil, fmt.Errorf("the automata are too large: %d and %d states, with %d classes of letters, pass the limit of %d million positions or %d million moves",
			len(left.States), len(right.States), len(g.letters), MaxPositions/1_000_000, maxEntries/1_000_000)
	}
	if !g.explore() {
		return nil, fmt.Errorf("the automata are too large: %d and %d states, side by side, can reach more than the limit of %d million positions",
			len(left.States), len(right.States), MaxReachable/1_000_000)
	}
	return g, nil
}

// Reachable counts the positions that can be reached. The memory that [Game.Decide] needs grows in step with it.
func (g *Game) Reachable() int { return len(g.pairs) + g.challenges }

// tabulate lists the moves of both sides, and reports whether they fit the limit.
func (g *Game) tabulate() bool {
	n := len(g.left.States)
	entries := len(g.letters) * (n + g.width)
	fits := func() bool { return int64(n+len(g.moves))*int64(g.width) <= MaxPositions && entries <= maxEntries }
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

// explore numbers the positions that can be reached from the start, and reports whether they fit the limit.
func (g *Game) explore() bool {
	g.pairIndex, g.challengeIndex = newIndex(len(g.left.States), g.width), newIndex(len(g.moves), g.width)
	var found []states
	reach := func(s int, answers []int) {
		for _, q := range answers {
			if len(found) <= MaxReachable && g.pairIndex.add(s, q) {
				found = append(found, states{int32(s), int32(q)})
			}
		}
	}
	for _, s := range g.left.Start {
		reach(s, g.right.Start)
	}
	for i := 0; i < len(found); i++ {
		s, q := int(found[i].left), int(found[i].right)
		for _, m := range g.movesFrom[s] {
			if g.challengeIndex.add(m, q) {
				g.challenges++
				reach(g.moves[m].to, g.answers(m, q))
			}
		}
		if len(found)+g.challenges > MaxReachable {
			return false
		}
	}
	g.pairIndex.seal()
	g.challengeIndex.seal()
	g.pairs = make([]states, len(found))
	for _, p := range found {
		g.pairs[g.pair(int(p.left), int(p.right))] = p
	}
	return true
}

func (g *Game) pair(s, q int) int32 { return g.pairIndex.number(s, q) }

func (g *Game) challenge(m, q int) int32 { return g.challengeIndex.number(m, q) }

func (g *Game) split(pair int32) (s, q int) { return int(g.pairs[pair].left), int(g.pairs[pair].right) }

// pairCount is one more than the number of the last pair.
func (g *Game) pairCount() int32 { return int32(len(g.pairs)) }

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
		if !slices.ContainsFunc(g.right.Start, func(q int) bool { return x[g.pair(s, q)] }) {
			return s
		}
	}
	return -1
}
