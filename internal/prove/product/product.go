// Package product runs Büchi automata beside a transition system, and gives the
// result as a transition system again. It is trusted, as the kernel is.
//
// One construction serves three ends. [With] keeps the runs that meet an
// assumption. [Violations] keeps the runs that break a claim. [Constrain] turns
// an assumption of the shape of strong fairness into a [ts.Fairness] constraint.
// A product shares the variables, positions, loops and trails of the system that it comes from.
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

// With returns the system whose counted runs are those of s that a accepts.
// Where a can no longer accept, the run is pruned, even if it was about to crash or fail.
func With(s *ts.System, a *buchi.Automaton) (*ts.System, error) { return run(s, a, prune) }

// Violations returns the system whose counted runs, and whose runs to a Failed
// location, are the runs of s that violate a claim. It has no Crashed location:
// a crash fails if the letters before it cannot be continued to meet the claim,
// and is pruned otherwise. negation must accept just the words that claim does not.
func Violations(s *ts.System, claim, negation *buchi.Automaton) (*ts.System, error) {
	afterwards := prune
	// An assertion can fail after the claim is met. A claim that no word violates is about nothing but
	// assertions, and those may all lie behind an Unmodelled location.
	if live := negation.Live(); Has(s, ts.Failed) || !slices.ContainsFunc(negation.Start, func(q int) bool { return live[q] }) {
		afterwards = carryOn
	}
	if Has(s, ts.Crashed) {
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
func Has(s *ts.System, kind ts.Kind) bool {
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
	to        *ts.System
	automaton *buchi.Automaton
	reader    *Reader
	starts    []int
	policy    policy
	made      map[place]*ts.Location
	places    []place
	pruned    *ts.Location
}

func run(s *ts.System, a *buchi.Automaton, p policy) (*ts.System, error) {
	reader, err := NewReader(s, a)
	if err != nil {
		return nil, err
	}
	b := builder{to: emptyCopy(s), automaton: a, reader: reader, policy: p, made: map[place]*ts.Location{}}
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

// emptyCopy returns a system with the variables and fairness constraints of s, and no locations.
func emptyCopy(s *ts.System) *ts.System {
	made := *s
	made.Locations, made.Start = nil, nil
	return &made
}

// copyLocation adds to s a location like l, with no transitions.
func copyLocation(s *ts.System, l *ts.Location) *ts.Location {
	made := *l
	made.ID, made.Out = len(s.Locations), nil
	s.Locations = append(s.Locations, &made)
	if s.Start == nil {
		s.Start = &made
	}
	return &made
}

// copyTransition adds the part of t on which when holds, and returns it unless it is empty.
func copyTransition(tb *term.Table, t *ts.Transition, source *ts.Location, target func() *ts.Location, when *term.Term) *ts.Transition {
	guard := tb.And(t.Guard, when)
	if guard.IsFalse() {
		return nil
	}
	made := *t
	made.From, made.To, made.Guard = source, target(), guard
	source.Out = append(source.Out, &made)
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
	l := copyLocation(b.to, p.at)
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
			copyTransition(tb, t, from, func() *ts.Location { return b.location(next) }, when)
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
