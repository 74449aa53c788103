// Package query is how the searches for a proof talk to the solver: within a
// budget, never asking the same thing twice, and trying recent models first.
//
// When the budget is spent every new question is answered Unknown at once, so a
// search needs no other way to stop.
package query

import (
	"context"
	"math/big"
	"slices"

	"github.com/fairprove/fairprove/internal/smt/linearize"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A Model gives the value of any term.
type Model func(*term.Term) *term.Term

// Holds reports whether formula is true in m.
func (m Model) Holds(formula *term.Term) bool { return m(formula).IsTrue() }

// After returns the model of the state that t leads to.
func (m Model) After(tb *term.Table, t *ts.Transition) Model {
	return tb.Rewriter(func(v *term.Term) *term.Term {
		if v.Op != term.OpVar {
			return nil
		}
		if value, ok := t.Update[v]; ok {
			return m(value)
		}
		return m(v)
	})
}

// An Asker answers questions about the terms of one table.
type Asker struct {
	Terms *term.Table

	ctx      context.Context
	solver   *solver.Solver
	deadline int64 // in the solver's count of work
	answers  map[*term.Term]answer
	recent   []Model
}

type answer struct {
	status solver.Status
	model  Model
}

const (
	recentModels = 6
	heavySize    = 150 // subterms
	smallValue   = 200
	// queryLimit bounds the work of one query. A search does better to try something else than to wait.
	queryLimit = 150_000
	// nonlinearLimit is low because Z3 counts little of its work on products.
	nonlinearLimit = 3_000
)

// New returns an asker with no budget yet.
func New(ctx context.Context, s *solver.Solver) *Asker {
	return &Asker{Terms: s.Terms(), ctx: ctx, solver: s.Hasty(), answers: map[*term.Term]answer{}}
}

// Allow sets the work that questions may take from now on.
func (a *Asker) Allow(work int64) { a.deadline = a.solver.Spent() + work }

// Left gives the work that is still allowed.
func (a *Asker) Left() int64 {
	if a.ctx.Err() != nil {
		return 0
	}
	return max(a.deadline-a.solver.Spent(), 0)
}

// Exhausted reports whether the budget is spent.
func (a *Asker) Exhausted() bool { return a.Left() == 0 }

// Find looks for a model of all the formulas.
func (a *Asker) Find(formulas ...*term.Term) (Model, solver.Status) {
	f := a.Terms.And(formulas...)
	if f.IsFalse() {
		return nil, solver.Unsat
	}
	known, ok := a.answers[f]
	if !ok {
		if i := slices.IndexFunc(a.recent, func(m Model) bool { return m.Holds(f) }); i >= 0 {
			known = answer{solver.Sat, a.recent[i]}
		} else if !f.IsTrue() && a.Exhausted() {
			return nil, solver.Unknown
		} else {
			known = a.solve(f)
		}
		a.answers[f] = known
	}
	return known.model, known.status
}

func (a *Asker) solve(f *term.Term) answer {
	// The small conjuncts alone often have no model, or one that suits the others too.
	if light := a.Terms.And(slices.DeleteFunc(slices.Clone(f.Conjuncts()), heavy)...); light != f && !light.IsTrue() {
		if m, status := a.Find(light); status == solver.Unsat || m != nil && m.Holds(f) {
			return answer{status, m}
		}
	}
	r := linearize.Check(a.ctx, a.solver.WithLimit(queryLimit), f)
	if r.Status == solver.Unknown && linearize.Nonlinear(f) && a.solver.WithLimit(nonlinearLimit).Decide(a.ctx, f) == solver.Unsat {
		r.Status = solver.Unsat
	}
	if r.Status != solver.Sat {
		return answer{status: r.Status}
	}
	m := Model(solver.Eval(a.Terms, r.Model))
	a.recent = slices.Insert(a.recent[:min(len(a.recent), recentModels-1)], 0, m)
	return answer{solver.Sat, m}
}

func heavy(t *term.Term) bool {
	size := 0
	term.Walk(func(*term.Term) bool { size++; return size <= heavySize }, t)
	return size > heavySize
}

// Example returns a model of formula for people to read, with small numbers if it can, or nil.
func (a *Asker) Example(formula *term.Term) Model {
	small := []*term.Term{formula}
	for _, v := range formula.Vars() {
		if v.Sort == term.Int {
			small = append(small, a.Terms.In(v, term.Between(-smallValue, smallValue)))
		}
	}
	m, _ := a.Find(small...)
	if m == nil {
		m, _ = a.Find(formula)
	}
	return m
}

// Never reports whether the formulas are shown not to hold together.
func (a *Asker) Never(formulas ...*term.Term) bool {
	if a.Terms.And(formulas...).IsTrue() {
		return false
	}
	_, status := a.Find(formulas...)
	return status == solver.Unsat
}

// FindAny looks for a model of one of the formulas. It asks about them together, and apart if that is too hard.
func (a *Asker) FindAny(formulas []*term.Term) (Model, solver.Status) {
	m, status := a.Find(a.Terms.Or(formulas...))
	if status != solver.Unknown {
		return m, status
	}
	for _, f := range formulas {
		if m, status = a.Find(f); status != solver.Unsat {
			break
		}
	}
	return m, status
}

// Linear solves a problem over the rationals, or returns nil.
func (a *Asker) Linear(system solver.LinearSystem) []*big.Rat {
	if a.Exhausted() {
		return nil
	}
	values, status := a.solver.WithLimit(2*queryLimit).SolveLinear(a.ctx, system)
	if status != solver.Sat {
		return nil
	}
	return values
}

// Horn solves clauses with at most the given work, or returns nil.
func (a *Asker) Horn(predicates []solver.Predicate, clauses []solver.Clause, work int64) []*term.Term {
	if a.Exhausted() {
		return nil
	}
	solutions, status := a.solver.WithLimit(min(work, a.Left())).Horn(a.ctx, predicates, clauses)
	if status != solver.Sat {
		return nil
	}
	return solutions
}
