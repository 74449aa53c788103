package extract

import (
	"go/token"
	"slices"

	"github.com/fairprove/fairprove/internal/handle"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A System is the behaviour of one function: a graph of locations, whose transitions test and assign variables.
// Package prove decides claims about one. It is not safe for concurrent use.
type System handle.System

func (s *System) model() *ts.System { return handle.Unwrap((*handle.System)(s)) }

// Loops returns, in no set order, the places of the loops and recursive functions that a run may pass, those of callees included.
func (s *System) Loops() []token.Position {
	var heads []token.Position
	for _, l := range s.model().Locations {
		if l.Loop != nil && !slices.Contains(heads, l.Pos) {
			heads = append(heads, l.Pos)
		}
	}
	return heads
}

// Assumes returns, in words, what the system takes for granted.
func (s *System) Assumes() []string { return slices.Clone(s.model().Assumes) }

// String returns the locations and transitions for a person to read, as fairprove -dump does. Its layout may change.
func (s *System) String() string { return s.model().String() }

// A Location is a point at which a run can be between two steps: the entry, the head of a loop, an event, a wait or an end.
type Location struct {
	Pos  token.Position
	Text string // what is here, in words
	// Out holds the steps that lead on. It is empty only where the run crashes, fails an
	// assertion, does not count, or comes to code that is not modelled. Text says which.
	Out []Transition
}

// A Transition stands for all the code between two locations. Its expressions speak of the state
// before the step. They are written as [System.String] writes them, for people, and their wording may change.
type Transition struct {
	To      int               // the index of a location
	Guard   string            // when the step can be taken
	Updates map[string]string // the new value of each variable that it assigns
	Atoms   map[string]string // for each atom that can hold in this step, when it does
}

// Locations returns the graph of s. Every run starts at the first location. How a function
// is divided into locations may change from release to release.
func (s *System) Locations() []Location {
	sys := s.model()
	format := sys.Formatter()
	locations := make([]Location, len(sys.Locations))
	for i, l := range sys.Locations {
		locations[i] = Location{Pos: l.Pos, Text: l.Text}
		for _, t := range l.Out {
			locations[i].Out = append(locations[i].Out, newTransition(t, sys.Atoms, format))
		}
	}
	return locations
}

func newTransition(t *ts.Transition, atoms []string, format func(*term.Term) string) Transition {
	made := Transition{To: t.To.ID, Guard: format(t.Guard), Updates: map[string]string{}, Atoms: map[string]string{}}
	for _, v := range t.Assigned() {
		made.Updates[format(v)] = format(t.Update[v])
	}
	for i, holds := range t.Letter {
		if !holds.IsFalse() {
			made.Atoms[atoms[i]] = format(holds)
		}
	}
	return made
}
