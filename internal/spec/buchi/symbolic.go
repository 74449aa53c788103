package buchi

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/fairprove/fairprove/internal/spec/bdd"
	"github.com/fairprove/fairprove/internal/spec/omega"
)

// Budgets, in steps of a bdd.Space.
const (
	buildSteps  = 30_000_000
	reduceSteps = 5_000_000
)

// ErrTooLarge says that a construction was given up.
var ErrTooLarge = fmt.Errorf("the automaton would be too large: the limits are %d states and %d million steps to build it", omega.MaxStates, buildSteps/1_000_000)

// Build runs a construction within the limits, and returns its result with
// cubes for labels. Variable i stands for props[i].
//
// What the result does on letters outside the construction's alphabet is chosen
// to keep labels short. It stays deterministic, and complete, where it was.
func Build(props []string, construct func(*bdd.Space) *omega.Automaton) (*Automaton, error) {
	a := &Automaton{Props: props}
	finished := bdd.Run(buildSteps, func(space *bdd.Space) {
		symbolic := construct(space)
		a.Start = slices.Clone(symbolic.Start)
		for q, s := range symbolic.States {
			a.States = append(a.States, State{s.Accepting, coverEdges(symbolic, q)})
		}
	})
	if !finished {
		return nil, ErrTooLarge
	}
	if len(a.States) == 0 { // the empty language still has a state to start in
		a.Start, a.States = []int{0}, []State{{}}
	}
	return a, nil
}

func coverEdges(a *omega.Automaton, q int) (edges []Edge) {
	spare := a.Not(a.Letters)
	for i, e := range a.States[q].Edges {
		lower, upper := e.Label, a.Or(e.Label, spare)
		if spare != bdd.False && i == len(a.States[q].Edges)-1 && a.Missing(q) == bdd.False {
			lower = upper
		}
		cubes, covered := a.Cover(lower, upper)
		spare = a.Diff(spare, covered)
		a.Spend(len(cubes))
		label := make([]Cube, len(cubes))
		for j, c := range cubes {
			label[j] = Cube(c)
		}
		edges = append(edges, Edge{label, e.To})
	}
	return edges
}

// symbolic returns a with decision diagrams for labels, in which variable i
// stands for props[i]. Every proposition of a must be among props.
func (a *Automaton) symbolic(space *bdd.Space, props []string) *omega.Automaton {
	s := &omega.Automaton{Alphabet: omega.Alphabet{Space: space, Letters: bdd.True}}
	s.Start = slices.Compact(slices.Sorted(slices.Values(a.Start)))
	for _, state := range a.Over(props).States {
		var edges []omega.Edge
		for _, e := range state.Edges {
			label := bdd.False
			for _, c := range e.Label {
				label = space.Or(label, space.Cube(bdd.Cube(c)))
			}
			if label != bdd.False {
				edges = append(edges, omega.Edge{Label: label, To: e.To})
			}
		}
		s.States = append(s.States, omega.State{Accepting: state.Accepting, Edges: edges})
	}
	return s
}

// Over returns a with its labels renumbered for props, which must hold each of a.Props.
func (a *Automaton) Over(props []string) *Automaton {
	var position [MaxProps]int
	for i, name := range a.Props {
		position[i] = slices.Index(props, name)
	}
	move := func(mask uint64) (moved uint64) {
		for ; mask != 0; mask &= mask - 1 {
			moved |= 1 << position[bits.TrailingZeros64(mask)]
		}
		return moved
	}
	b := &Automaton{Props: props, Start: a.Start, States: make([]State, len(a.States))}
	for q, s := range a.States {
		b.States[q].Accepting = s.Accepting
		for _, e := range s.Edges {
			label := make([]Cube, len(e.Label))
			for i, c := range e.Label {
				label[i] = Cube{move(c.Pos), move(c.Neg)}
			}
			b.States[q].Edges = append(b.States[q].Edges, Edge{label, e.To})
		}
	}
	return b
}

// JoinProps lists the propositions of all the automata, each once, in the order in which they occur.
func JoinProps(automata ...*Automaton) ([]string, error) {
	var props []string
	for _, a := range automata {
		for _, name := range a.Props {
			if !slices.Contains(props, name) {
				props = append(props, name)
			}
		}
	}
	if len(props) > MaxProps {
		return nil, fmt.Errorf("the automata have %d propositions between them: the limit is %d", len(props), MaxProps)
	}
	return props, nil
}

// Letters returns one letter of each class that the automata's labels can tell
// apart. The automata must have the same Props.
func Letters(automata ...*Automaton) (letters []uint64, err error) {
	finished := bdd.Run(buildSteps, func(space *bdd.Space) {
		var labels []bdd.Node
		for _, a := range automata {
			labels = append(labels, labelsOf(a.symbolic(space, a.Props))...)
		}
		slices.Sort(labels)
		for _, block := range space.Partition(bdd.True, slices.Compact(labels)) {
			letters = append(letters, space.Pick(block.Letters))
		}
	})
	if !finished {
		return nil, fmt.Errorf("the labels tell too many letters apart: the limit is %d million steps to list them", buildSteps/1_000_000)
	}
	slices.Sort(letters)
	return letters, nil
}

// labelsOf lists the distinct labels of a.
func labelsOf(a *omega.Automaton) (labels []bdd.Node) {
	for _, s := range a.States {
		for _, e := range s.Edges {
			labels = append(labels, e.Label)
		}
	}
	slices.Sort(labels)
	return slices.Compact(labels)
}
