package buchi

import (
	"fmt"

	"github.com/fairprove/fairprove/internal/spec/bdd"
	"github.com/fairprove/fairprove/internal/spec/omega"
)

// ForRuns returns a, state for state, without the edges that need two events in
// one letter that exclude each other. Each of exclusive has the bits of some that do. The
// result is deterministic if a has no choice on any letter that a run can have.
func (a *Automaton) ForRuns(exclusive ...uint64) (*Automaton, error) {
	return a.derive(func(s *omega.Automaton) *omega.Automaton {
		s.Letters = s.AtMostOne(exclusive...)
		for q, state := range s.States {
			s.States[q].Edges = nil
			for _, e := range state.Edges {
				if e.Label = s.And(e.Label, s.Letters); e.Label != bdd.False {
					s.States[q].Edges = append(s.States[q].Edges, e)
				}
			}
		}
		return s
	})
}

// CheckSilent returns an error if a counts silent letters: if repeating or
// dropping a repeated letter with no event can change whether it accepts a run.
// A run has at most one of the events in a letter, and after it a silent letter
// with the same state.
//
// The check is exact. It builds an automaton for the runs that differ in this
// way from an accepted one, and looks for one of them that a rejects.
func (a *Automaton) CheckSilent(events uint64) error {
	var stem, loop []uint64
	var counts bool
	finished := bdd.Run(buildSteps, func(space *bdd.Space) {
		s := a.symbolic(space, a.Props).Reduce(reduceSteps)
		stem, loop, counts = omega.Intersect(stuttered(s, len(a.Props), events), s.Complement()).Example()
	})
	switch {
	case !finished:
		return fmt.Errorf("cannot check that it does not count silent letters: %w", ErrTooLarge)
	case counts:
		return fmt.Errorf("it counts silent letters: it rejects the run %s, but accepts it with more or fewer silent letters", a.SpellLasso(stem, loop))
	}
	return nil
}

// stuttered accepts the runs that a accepts with other numbers of silent letters.
// It reads just one letter of each class that a can tell apart.
func stuttered(a *omega.Automaton, props int, events uint64) *omega.Automaton {
	type key struct {
		state    int
		last     uint64 // the letter just read
		started  bool
		accepted bool // the step passed an accepting state
	}
	var start []key
	for _, q := range a.Start {
		start = append(start, key{state: q})
	}
	letters := runLetters(a, events)
	b, _ := omega.Explore(a.Alphabet, start, func(from key, edge func(bdd.Node, key)) bool {
		for _, letter := range letters {
			if from.last&events != 0 && letter != from.last&^events {
				continue
			}
			label := a.Cube(bdd.Cube{Pos: letter, Neg: ^letter & (1<<props - 1)})
			silent := letter&events == 0
			if silent && from.started && letter == from.last {
				edge(label, key{from.state, letter, true, false})
			}
			// A silent letter stands for any number of copies of itself.
			seen := map[key]bool{}
			for queue := []key{{state: from.state}}; len(queue) > 0; queue = queue[1:] {
				for _, e := range a.States[queue[0].state].Edges {
					a.Spend(1)
					to := key{e.To, letter, true, queue[0].accepted || a.States[e.To].Accepting}
					if a.Contains(e.Label, letter) && !seen[to] {
						seen[to] = true
						edge(label, to)
						if silent {
							queue = append(queue, to)
						}
					}
				}
			}
		}
		return from.accepted
	})
	return b
}

// runLetters picks a value of the state atoms from each class that a can tell
// apart, and lists it alone and with each event.
func runLetters(a *omega.Automaton, events uint64) (letters []uint64) {
	choices := []uint64{0}
	for rest := events; rest != 0; rest &= rest - 1 {
		choices = append(choices, rest&-rest)
	}
	var conditions []bdd.Node
	for _, label := range labelsOf(a) {
		for _, event := range choices {
			conditions = append(conditions, a.Restrict(label, bdd.Cube{Pos: event, Neg: events &^ event}))
		}
	}
	for _, block := range a.Partition(bdd.True, conditions) {
		for _, event := range choices {
			letters = append(letters, a.Pick(block.Letters)|event)
		}
	}
	return letters
}
