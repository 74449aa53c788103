package solver

import (
	"math/big"
	"slices"

	"github.com/fairprove/fairprove/internal/smt/quick"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// Hasty returns a solver for a search, whose mistakes cost nothing but a proof. It asks Z3 only what
// package quick cannot decide.
func (s *Solver) Hasty() *Solver {
	derived := *s
	derived.hasty = true
	return &derived
}

// Trusted returns a solver that knows no facts, and whose answers are all Z3's.
func (s *Solver) Trusted() *Solver {
	derived := *s.Bare()
	derived.hasty = false
	return &derived
}

// stepsPerUnit is the number of steps of package quick that count as one unit of work.
const stepsPerUnit = 4

var quickStatuses = map[quick.Status]Status{quick.Sat: Sat, quick.Unsat: Unsat}

// askQuickly answers without Z3 if s is hasty and the query is easy, and otherwise reports false.
func (s *Solver) askQuickly(assumptions []*term.Term, wantModel bool) (r Result, ok bool) {
	if !s.hasty || s.facts == nil && assumptions == nil || s.facts != nil && s.facts.contradictory {
		return r, false
	}
	var formulas []*term.Term
	for f := s.facts; f != nil; f = f.parent {
		formulas = append(formulas, f.formulas...)
	}
	engine := &s.session.quick
	r.Status = s.charge(engine.Check(formulas, assumptions, s.limit*stepsPerUnit))
	if r.Status == Sat && wantModel {
		r.Model = engine.Model(s.tb, slices.Concat(formulas, assumptions))
	}
	for i, a := range assumptions {
		if r.Status == Unsat && engine.Blames(i) {
			r.Core = append(r.Core, a)
		}
	}
	return r, r.Status != Unknown
}

func (s *Solver) solveQuickly(system LinearSystem) ([]*big.Rat, Status) {
	if !s.hasty {
		return nil, Unknown
	}
	values, status := s.session.quick.SolveRational(system.Unknowns, system.demands(), s.limit*stepsPerUnit)
	return values, s.charge(status)
}

// charge counts the work of a query that package quick has answered.
func (s *Solver) charge(status quick.Status) Status {
	if status != quick.Unknown {
		s.account.spent += queryCost + s.session.quick.Work()/stepsPerUnit
	}
	return quickStatuses[status]
}
