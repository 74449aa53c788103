// Package translate turns LTL formulas into small Büchi automata.
//
// A formula is simplified, expanded by a tableau and reduced by simulation. If
// the result still guesses, the automaton of the negated formula yields a
// deterministic one where any exists, and that is minimised. Each improvement
// has a budget of steps, past which the automaton is kept as it is.
package translate

import (
	"fmt"

	"github.com/fairprove/fairprove/internal/spec/bdd"
	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/spec/omega"
)

// Budgets of the optional stages, in steps of a bdd.Space.
const (
	reduceSteps      = 2_000_000
	determinizeSteps = 3_000_000
	minimizeSteps    = 2_000_000
)

// ToBuchi returns an automaton that accepts just the words that satisfy f.
//
// Its Props are the names of f.Atoms(). It has one start state and no rejecting
// sink. A deterministic one rejects only in states where a word can stay for
// ever and fail, that is, where something is owed. If the automaton would
// explode, the error wraps buchi.ErrTooLarge.
func ToBuchi(f *ltl.Formula) (*buchi.Automaton, error) {
	return build(f, func([]ltl.Atom) []uint64 { return nil })
}

// ForRuns is like ToBuchi, but the automaton is right only on words in whose letters
// no two events exclude each other, as the runs of a program are. It can be smaller.
func ForRuns(f *ltl.Formula) (*buchi.Automaton, error) {
	return build(f, ltl.Exclusions)
}

func build(f *ltl.Formula, exclusions func([]ltl.Atom) []uint64) (*buchi.Automaton, error) {
	atoms := f.Atoms()
	if len(atoms) > buchi.MaxProps {
		return nil, fmt.Errorf("%d atoms are too many for one automaton: the limit is %d", len(atoms), buchi.MaxProps)
	}
	var props []string
	for _, atom := range atoms {
		props = append(props, atom.String())
	}
	a, err := buchi.Build(props, func(space *bdd.Space) *omega.Automaton {
		t := translator{omega.Alphabet{Space: space, Letters: space.AtMostOne(exclusions(atoms)...)}, atoms}
		return t.translate(f)
	})
	if err != nil {
		return nil, fmt.Errorf("%w; split the formula into smaller ones", err)
	}
	return a, nil
}

type translator struct {
	omega.Alphabet
	atoms []ltl.Atom
}

func (t translator) translate(f *ltl.Formula) *omega.Automaton {
	a := t.nondeterministic(f)
	d, decided := t.determinize(f, a)
	if !decided {
		t.Within(determinizeSteps, func() { d = t.byConjuncts(f) })
	}
	if d == nil {
		return a
	}
	return d.Minimize(minimizeSteps)
}

func (t translator) nondeterministic(f *ltl.Formula) *omega.Automaton {
	return expand(f.Simplify(), t.atoms, t.Alphabet).Degeneralize().Reduce(reduceSteps)
}

// determinize returns a deterministic equivalent of f's automaton a. The result
// is nil if there is none, or if that could not be decided within the budget.
func (t translator) determinize(f *ltl.Formula, a *omega.Automaton) (d *omega.Automaton, decided bool) {
	if a.Deterministic() {
		return a, true
	}
	decided = t.Within(determinizeSteps, func() {
		if candidate := omega.Determinize(a, t.nondeterministic(ltl.Not(f))); candidate != nil {
			d = candidate.Reduce(reduceSteps)
		}
	})
	return d, decided
}

// byConjuncts returns the product of deterministic automata for the conjuncts
// of f, or nil. It reaches formulas whose negation has too many subsets.
func (t translator) byConjuncts(f *ltl.Formula) *omega.Automaton {
	conjuncts := f.Operands(ltl.OpAnd)
	if len(conjuncts) == 1 {
		return nil
	}
	var easy []*ltl.Formula // these need no determinisation, and one tableau joins them best
	var parts []*omega.Automaton
	for _, conjunct := range conjuncts {
		if a := t.nondeterministic(conjunct); a.Deterministic() {
			easy = append(easy, conjunct)
		} else if d, _ := t.determinize(conjunct, a); d != nil {
			parts = append(parts, d.Minimize(minimizeSteps))
		} else {
			return nil
		}
	}
	product := t.nondeterministic(ltl.And(easy...))
	for _, part := range parts {
		product = omega.Intersect(product, part).Reduce(reduceSteps)
	}
	if !product.Deterministic() {
		return nil
	}
	return product
}
