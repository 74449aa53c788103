// Package product runs Büchi automata beside a transition system, and gives the
// result as a transition system again. It is trusted, as the kernel is.
//
// One construction serves three ends. [With] keeps the runs that meet an
// assumption. [Violations] keeps the runs that break a claim. [Constrain] turns
// an assumption of the shape of strong fairness into a [ts.Fairness] constraint.
package product

import (
	"fmt"
	"go/token"
	"slices"

	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/ts"
)

// MaxLocations bounds the size of a product.
const MaxLocations = 2_000_000

// A System is a transition system that knows which system it was derived from.
// It shares the variables, fairness constraints, loops and trails of that one.
type System struct {
	*ts.System
	locations   map[*ts.Location]*ts.Location
	transitions map[*ts.Transition]*ts.Transition
}

// Of returns sys as the product of itself with nothing.
func Of(sys *ts.System) *System { return &System{System: sys} }

// Origin returns the location of the first system that l stands for.
// The location at which an automaton is left with no move stands for itself.
func (s *System) Origin(l *ts.Location) *ts.Location {
	if origin, ok := s.locations[l]; ok {
		return origin
	}
	return l
}

// Source returns the transition of the first system of which t is a part.
func (s *System) Source(t *ts.Transition) *ts.Transition {
	if source, ok := s.transitions[t]; ok {
		return source
	}
	return t
}

// With returns the system whose counted runs are those of s that a accepts.
// Where a can no longer accept, the run is pruned, even if it was about to crash or fail.
func With(s *System, a *buchi.Automaton) (*System, error) { return run(s, a, prune) }

// Violations returns the system whose counted runs, and whose runs to a Failed
// location, are the runs of s that violate a claim. It has no Crashed location:
// a crash fails if the letters before it cannot be continued to meet the claim,
// and is pruned otherwise. negation must accept just the words that claim does not.
func Violations(s *System, claim, negation *buchi.Automaton) (*System, error) {
	afterwards := prune
	if s.Has(ts.Failed) {
		afterwards = carryOn // an assertion can fail after the claim is met
	}
	if s.Has(ts.Crashed) {
		monitor, err := claim.Monitor()
		if err != nil {
			return nil, err
		}
		if s, err = run(s, monitor, judgeCrashes); err != nil {
			return nil, err
		}
	}
	return run(s, negation, afterwards)
}

// Has reports whether s has a location of the given kind.
func (s *System) Has(kind ts.Kind) bool {
	return slices.ContainsFunc(s.Locations, func(l *ts.Location) bool { return l.Kind == kind })
}

// A policy says what becomes of a run once the automaton can no longer accept.
type policy uint8

const (
	prune        policy = iota // it ends, and does not count
	carryOn                    // it goes on, and is never accepted
	judgeCrashes               // it goes on, and a crash fails; the automaton has no say in acceptance
)

// The states that the construction adds to an automaton.
const (
	starting = -1 // any of several start states
	stuck    = -2
)

type place struct {
	at    *ts.Location
	state int
	// seen records that the system has accepted since the automaton last did.
	seen bool
}

type builder struct {
	from, to  *System
	automaton *buchi.Automaton
	reader    *Reader
	starts    []int
	policy    policy
	made      map[place]*ts.Location
	places    []place
	pruned    *ts.Location
}

func run(s *System, a *buchi.Automaton, p policy) (*System, error) {
	reader, err := NewReader(s.System, a)
	if err != nil {
		return nil, err
	}
	b := builder{from: s, to: s.emptyCopy(), automaton: a, reader: reader, policy: p, made: map[place]*ts.Location{}}
	b.starts = slices.DeleteFunc(slices.Clone(a.Start), func(q int) bool { return !reader.Live[q] })
	start := place{at: s.Start, state: starting}
	if len(b.starts) == 1 {
		start.state = b.starts[0]
	} else if len(b.starts) == 0 {
		start.state = stuck
	}
	b.location(start)
	for i := 0; i < len(b.places); i++ {
		if len(b.places) > MaxLocations {
			return nil, fmt.Errorf("the product with the automaton has more than %d locations", MaxLocations)
		}
		b.expand(b.places[i])
	}
	return b.to, nil
}

func (s *System) emptyCopy() *System {
	sys := *s.System
	sys.Locations, sys.Start = nil, nil
	return &System{&sys, map[*ts.Location]*ts.Location{}, map[*ts.Transition]*ts.Transition{}}
}

// copyLocation adds a location like l, which belongs to from, with no transitions.
func (s *System) copyLocation(from *System, l *ts.Location) *ts.Location {
	made := *l
	made.ID, made.Out = len(s.Locations), nil
	s.Locations = append(s.Locations, &made)
	s.locations[&made] = from.Origin(l)
	if s.Start == nil {
		s.Start = &made
	}
	return &made
}

// copyTransition adds the part of t, which belongs to from, on which when holds, and returns it unless it is empty.
func (s *System) copyTransition(from *System, t *ts.Transition, source *ts.Location, target func() *ts.Location, when *term.Term) *ts.Transition {
	guard := s.Terms.And(t.Guard, when)
	if guard.IsFalse() {
		return nil
	}
	made := *t
	made.From, made.To, made.Guard = source, target(), guard
	source.Out = append(source.Out, &made)
	s.transitions[&made] = from.Source(t)
	return &made
}

func (b *builder) location(p place) *ts.Location {
	if p.state == stuck && b.policy == prune {
		if b.pruned == nil {
			b.pruned = b.to.AddLocation(ts.Pruned, token.Position{}, "the run does not count")
		}
		return b.pruned
	}
	if p.at.Kind != ts.Normal && p.state != stuck {
		p = place{at: p.at, state: starting}
	}
	if l, ok := b.made[p]; ok {
		return l
	}
	l := b.to.copyLocation(b.from, p.at)
	switch {
	case b.policy != judgeCrashes:
		l.Accepting = (p.seen || p.at.Accepting) && p.state >= 0 && b.automaton.States[p.state].Accepting
	case l.Kind == ts.Crashed && p.state == stuck:
		l.Kind, l.Text = ts.Failed, "the claim is already violated when the run crashes: "+l.Text
	case l.Kind == ts.Crashed:
		l.Kind = ts.Pruned
	}
	b.made[p] = l
	b.places = append(b.places, p)
	return l
}

func (b *builder) expand(p place) {
	tb, from := b.to.Terms, b.made[p]
	seen := !from.Accepting && (p.seen || p.at.Accepting) && b.policy != judgeCrashes
	states := []int{p.state}
	if p.state == starting {
		states = b.starts
	} else if p.state == stuck {
		states = nil
	}
	for _, t := range p.at.Out {
		step := func(state int, when *term.Term) {
			// Where the system accepts anyway, there is nothing to remember.
			next := place{t.To, state, seen && !t.To.Accepting && state != stuck}
			b.to.copyTransition(b.from, t, from, func() *ts.Location { return b.location(next) }, when)
		}
		moves := tb.False
		for _, state := range states {
			for _, m := range b.reader.Moves(state, t) {
				if b.reader.Live[m.To] {
					step(m.To, m.When)
					moves = tb.Or(moves, m.When)
				}
			}
		}
		step(stuck, tb.Not(moves))
	}
}
