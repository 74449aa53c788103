package symbolic

import (
	"go/token"
	"slices"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// A Place is where in the code a state is.
type Place interface {
	Pos() token.Pos
	// Repeating reports whether the code can run more than once in one run.
	Repeating() bool
}

// entry is the place of a state that runs no code.
type entry token.Pos

func (e entry) Pos() token.Pos { return token.Pos(e) }
func (entry) Repeating() bool  { return false }

// A State is a set of runs that have come to one place. A copy is independent of it.
type State struct {
	// Path is the condition under which the current step gets here.
	Path *term.Term
	// Facts holds here, whatever path was taken. It helps to simplify, and is no part of any guard.
	Facts *term.Term

	tb     *term.Table
	domain *Domain
	place  Place
}

// Start returns a state of all runs, at the entry.
func (d *Domain) Start() State {
	return State{Path: d.Terms.True, Facts: d.Terms.True, tb: d.Terms, domain: d, place: entry(d.options.Entry)}
}

// SetPlace says whom s asks where it is.
func (s *State) SetPlace(place Place) { s.place = place }

func (s *State) position() token.Position { return s.domain.options.Fset.Position(s.place.Pos()) }

// Join adds the runs of other, whose path excludes that of s. It returns a condition that tells the old runs of s from those.
func (s *State) Join(other *State) (mine *term.Term) {
	tb := s.tb
	s.Path, mine = JoinPaths(tb, s.Path, other.Path)
	if s.Facts != other.Facts {
		facts, _ := partition(s.Facts, other.Facts)
		s.Facts = tb.And(facts...)
	}
	return mine
}

// CountCommon counts the conjuncts that a and b share.
func CountCommon(a, b *term.Term) (n int) {
	for _, c := range a.Conjuncts() {
		if b.HasConjunct(c) {
			n++
		}
	}
	return n
}

// partition splits the conjuncts of a into those that b has too, and the rest.
func partition(a, b *term.Term) (common, rest []*term.Term) {
	all, n := make([]*term.Term, len(a.Conjuncts())), CountCommon(a, b)
	common, rest = all[:0:n], all[n:n]
	for _, c := range a.Conjuncts() {
		if b.HasConjunct(c) {
			common = append(common, c)
		} else {
			rest = append(rest, c)
		}
	}
	return common, rest
}

// JoinPaths returns the disjunction of two paths that exclude each other, and a condition that tells a from b.
func JoinPaths(tb *term.Table, a, b *term.Term) (either, isA *term.Term) {
	common, onlyA := partition(a, b)
	_, onlyB := partition(b, a)
	shared := tb.And(common...)
	for i, c := range onlyA {
		if j := slices.Index(onlyB, tb.Not(c)); j >= 0 {
			return tb.And(shared, tb.Ite(c, tb.And(slices.Delete(onlyA, i, i+1)...), tb.And(slices.Delete(onlyB, j, j+1)...))), c
		}
	}
	isA, isB := tb.And(onlyA...), tb.And(onlyB...)
	if either = tb.And(shared, tb.Or(isA, isB)); len(onlyB) < len(onlyA) {
		return either, tb.Not(isB)
	}
	return either, isA
}

// Restrict gives up the runs on which cond is false. The caller sees to those.
func (s *State) Restrict(cond *term.Term) { s.Path = s.tb.And(s.Path, s.Decide(cond)) }
