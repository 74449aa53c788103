package solver

import (
	"math/big"
	"slices"

	"github.com/fairprove/fairprove/internal/smt/quick"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// haste says which queries a solver keeps from Z3.
type haste uint8

const (
	none       haste = iota
	easyOnes         // those that package quick decides
	linearOnes       // those too that it gives up on
)

// Hasty returns a solver for a search, whose mistakes cost nothing but a proof. It asks Z3 only what
// package quick cannot decide.
func (s *Solver) Hasty() *Solver {
	derived := *s
	derived.haste = max(s.haste, easyOnes)
	return &derived
}

// Impatient is [Solver.Hasty], but gives up where package quick does. Z3 seldom does better there, and takes long to try.
func (s *Solver) Impatient() *Solver {
	derived := *s
	derived.haste = linearOnes
	return &derived
}

// Trusted returns a solver that knows no facts, and whose answers are all Z3's.
func (s *Solver) Trusted() *Solver {
	derived := *s.Bare()
	derived.haste = none
	return &derived
}

// stepsPerUnit is the number of steps of package quick that count as one unit of work.
const stepsPerUnit = 4

var quickStatuses = map[quick.Status]Status{quick.Sat: Sat, quick.Unsat: Unsat}

// askQuickly answers without Z3 if s is hasty and the query is easy, and otherwise reports false.
func (s *Solver) askQuickly(assumptions []*term.Term, wantModel bool) (r Result, ok bool) {
	if s.haste == none || s.facts == nil && assumptions == nil || s.facts != nil && s.facts.contradictory {
		return r, false
	}
	var formulas []*term.Term
	for f := s.facts; f != nil; f = f.parent {
		formulas = append(formulas, f.formulas...)
	}
	engine := &s.session.quick
	if r.Status, ok = s.charge(engine.Check(formulas, assumptions, s.limit*stepsPerUnit)); r.Status == Unknown {
		r.Err = ErrGaveUp
	}
	if r.Status == Sat && wantModel {
		r.Model = engine.Model(s.tb, slices.Concat(formulas, assumptions))
	}
	for i, a := range assumptions {
		if r.Status == Unsat && engine.Blames(i) {
			r.Core = append(r.Core, a)
		}
	}
	return r, ok
}

func (s *Solver) solveQuickly(system LinearSystem) (values []*big.Rat, status Status, ok bool) {
	if s.haste == none {
		return nil, Unknown, false
	}
	values, answer := s.session.quick.SolveRational(system.Unknowns, system.demands(), s.limit*stepsPerUnit)
	status, ok = s.charge(answer)
	return values, status, ok
}

// charge reports whether an answer of package quick stands, and if so counts its work.
func (s *Solver) charge(answer quick.Status) (Status, bool) {
	if answer == quick.Unsupported || answer == quick.Unknown && s.haste != linearOnes {
		return Unknown, false
	}
	s.account.spent += queryCost + s.session.quick.Work()/stepsPerUnit
	return quickStatuses[answer], true
}
