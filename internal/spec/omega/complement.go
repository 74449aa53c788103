package omega

import (
	"slices"

	"github.com/fairprove/fairprove/internal/spec/bdd"
)

// Complement returns an automaton for the words that a does not accept.
func (a *Automaton) Complement() *Automaton {
	if a = a.Trim(); a.Deterministic() {
		return a.Complete().complementDeterministic().Trim()
	}
	return a.complementSlices().Trim()
}

// complementDeterministic guesses when the run has seen its last accepting state.
func (a *Automaton) complementDeterministic() *Automaton {
	type key struct {
		state   int
		guessed bool
	}
	c, _ := Explore(a.Alphabet, []key{{a.Start[0], false}}, func(from key, edge func(bdd.Node, key)) bool {
		for _, e := range a.States[from.state].Edges {
			if !from.guessed {
				edge(e.Label, key{e.To, false})
			}
			if a.rejecting(e.To) {
				edge(e.Label, key{e.To, true})
			}
		}
		return from.guessed
	})
	return c
}

// A branch is one node in a level of the tree of runs.
type branch struct {
	states []int
	fate   int
}

const (
	lasting = iota // has not turned to an accepting child since the guess
	doomed         // has, so it must die out
	watched        // is doomed, and must die out before the next accepting state
)

// complementSlices follows the tree of all runs level by level, as in the
// slice-based constructions. A node has a child for its accepting successors
// and then one for the others, and a state is kept only in the first node that
// reaches it. The word is accepted just when some path turns to an accepting
// child infinitely often. So the complement guesses a level after which every
// such turn leads to a dead end, and checks that with breakpoints.
func (a *Automaton) complementSlices() *Automaton {
	type key struct {
		level   string
		guessed bool
	}
	start := key{level: packLevel([]branch{{states: a.Start}})}
	c, _ := Explore(a.Alphabet, []key{start}, func(from key, edge func(bdd.Node, key)) bool {
		level := unpackLevel(from.level)
		var sets [][]int
		for _, b := range level {
			sets = append(sets, b.states)
		}
		breakpoint := !slices.ContainsFunc(level, func(b branch) bool { return b.fate == watched })
		a.moves(sets, func(letters bdd.Node, successors [][]int) {
			next := a.nextLevel(level, successors, breakpoint)
			edge(letters, key{packLevel(next), true})
			if !from.guessed {
				for i := range next {
					next[i].fate = lasting
				}
				edge(letters, key{packLevel(next), false})
			}
		})
		return from.guessed && breakpoint
	})
	return c
}

func (a *Automaton) nextLevel(level []branch, successors [][]int, breakpoint bool) (next []branch) {
	taken := map[int]bool{}
	for i, parent := range level {
		children := [2]branch{{fate: max(parent.fate, doomed)}, {fate: parent.fate}}
		for _, q := range successors[i] {
			if taken[q] {
				continue
			}
			taken[q] = true
			child := &children[1]
			if a.accepting(q) {
				child = &children[0]
			}
			child.states = append(child.states, q)
		}
		for _, child := range children {
			if breakpoint && child.fate == doomed {
				child.fate = watched
			}
			if len(child.states) > 0 {
				next = append(next, child)
			}
		}
	}
	return next
}

func packLevel(level []branch) string {
	var numbers []int
	for _, b := range level {
		numbers = append(append(numbers, b.fate, len(b.states)), b.states...)
	}
	return SetKey(numbers)
}

func unpackLevel(key string) (level []branch) {
	for numbers := Members(key); len(numbers) > 0; numbers = numbers[2+numbers[1]:] {
		level = append(level, branch{numbers[2 : 2+numbers[1]], numbers[0]})
	}
	return level
}
