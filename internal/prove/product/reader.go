package product

import (
	"fmt"
	"slices"

	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/ts"
)

// A Reader moves an automaton along the letters of a system.
type Reader struct {
	Live []bool // by state: whether some word is accepted from there

	tb        *term.Table
	automaton *buchi.Automaton
	atom      []int // the system's index of each proposition
}

// A Move of an automaton is possible where When holds.
type Move struct {
	To   int
	When *term.Term
}

// NewReader fails if a has a proposition that is no atom of sys.
func NewReader(sys *ts.System, a *buchi.Automaton) (*Reader, error) {
	r := &Reader{tb: sys.Terms, automaton: a, Live: a.Live()}
	for _, prop := range a.Props {
		i, err := atomIndex(sys, prop)
		if err != nil {
			return nil, err
		}
		r.atom = append(r.atom, i)
	}
	return r, nil
}

func atomIndex(sys *ts.System, name string) (int, error) {
	i := slices.Index(sys.Atoms, name)
	if i < 0 {
		return 0, fmt.Errorf("the model of %s does not observe %s", sys.Name, name)
	}
	return i, nil
}

// Moves lists where the automaton can go from state on the letter of t.
func (r *Reader) Moves(state int, t *ts.Transition) []Move {
	var moves []Move
	for _, e := range r.automaton.States[state].Edges {
		when := r.tb.False
		for _, cube := range e.Label {
			when = r.tb.Or(when, r.matches(cube, t))
		}
		if !when.IsFalse() {
			moves = append(moves, Move{e.To, when})
		}
	}
	return moves
}

func (r *Reader) matches(c buchi.Cube, t *ts.Transition) *term.Term {
	all := r.tb.True
	for bit, atom := range r.atom {
		if c.Pos>>bit&1 != 0 {
			all = r.tb.And(all, t.Letter[atom])
		}
		if c.Neg>>bit&1 != 0 {
			all = r.tb.And(all, r.tb.Not(t.Letter[atom]))
		}
	}
	return all
}
