package engine

import (
	"errors"
	"fmt"

	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/prove/product"
	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/spec/translate"
	"github.com/fairprove/fairprove/internal/ts"
)

// This file says what the kernel is asked, so it is trusted as the kernel is.

// A goal is a simulation that would prove a claim.
type goal struct {
	left    *ts.System
	right   *buchi.Automaton
	rule    kernel.Rule
	negated bool // left holds the violations of the claim, and right accepts nothing
}

// A question is a claim about a system.
type question struct {
	Claim
	system    *ts.System
	automaton *buchi.Automaton
}

func newQuestion(sys *ts.System, c Claim) (q question, err error) {
	q = question{c, sys, c.Automaton}
	switch {
	case c.Formula != nil:
		q.automaton, err = translate.ForRuns(c.Formula)
	case c.Automaton == nil:
		err = errors.New("the claim has neither a formula nor an automaton")
	}
	if start, _ := c.Rule.Modes(); c.Rule != "" && start == nil {
		err = fmt.Errorf("there is no rule %q", c.Rule)
	}
	return q, err
}

// assuming returns the runs that meet the assumptions. If constrain is set, those
// with the shape of fairness become constraints; the others join as an automaton.
func (q question) assuming(constrain bool) (left *ts.System, err error) {
	left, rest := q.system, q.Assumes
	if constrain {
		if left, rest, err = product.Constrain(left, rest); err != nil {
			return nil, err
		}
	}
	if len(rest) == 0 {
		return left, nil
	}
	assumptions, err := translate.ForRuns(ltl.And(rest...))
	if err != nil {
		return nil, fmt.Errorf("the assumptions: %w", err)
	}
	return product.With(left, assumptions)
}

// simulated returns the goal that the claim's automaton simulates the system under a rule.
func (q question) simulated(rule kernel.Rule, constrain bool) (goal, error) {
	left, err := q.assuming(constrain)
	if err != nil {
		return goal{}, err
	}
	return goal{left: left, right: q.automaton, rule: rule}, nil
}

// violations returns the system whose runs violate the claim.
func (q question) violations(constrain bool) (*ts.System, error) {
	left, err := q.assuming(constrain)
	if err != nil {
		return nil, err
	}
	var negation *buchi.Automaton
	if q.Formula != nil {
		negation, err = translate.ForRuns(ltl.Not(q.Formula))
	} else {
		negation, err = q.automaton.Complement()
	}
	if err != nil {
		return nil, fmt.Errorf("the negated claim: %w", err)
	}
	return product.Violations(left, q.automaton, negation)
}

// negated returns the goal that no run violates the claim.
func (q question) negated() (goal, error) {
	left, err := q.violations(true)
	nothing := &buchi.Automaton{Start: []int{0}, States: []buchi.State{{Edges: []buchi.Edge{{Label: []buchi.Cube{{}}}}}}}
	return goal{left, nothing, kernel.Fair, true}, err
}

// first returns the goal to try first.
func (q question) first() (goal, error) {
	switch {
	case q.Rule != "" && (q.Rule != kernel.Fair || q.automaton.Deterministic()):
		return q.simulated(q.Rule, q.Rule == kernel.Fair)
	case !q.automaton.Deterministic():
		return q.negated()
	case len(q.Assumes) == 0 && len(q.system.Fairness) == 0:
		return q.simulated(kernel.RightBiased, false)
	}
	return q.simulated(kernel.Fair, true)
}

// refutable returns the system in which to look for a counterexample.
func (q question) refutable() (*ts.System, error) {
	// Constraints keep the system small, but do not say whether a run that ends could have met them.
	return q.violations(len(q.Assumes) > 2 && !product.Has(q.system, ts.Crashed) && !product.Has(q.system, ts.Failed))
}
