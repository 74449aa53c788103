// Package smt decides formulas over booleans and unbounded integers, with the
// terms and the Z3 sessions that fairprove itself uses.
//
// Terms are simplified as they are built. A query is limited by Z3's own count
// of its work and not by the clock, so its answer does not depend on load.
package smt

import (
	"context"
	"math/big"

	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A Solver makes terms, and decides formulas in a Z3 process. Neither it nor its
// terms are safe for concurrent use, and terms of different solvers must not be mixed.
type Solver struct {
	session *solver.Session
	z3      *solver.Solver
	tb      *term.Table
}

// Start runs the Z3 that command names, or "z3" if it is empty. If that is missing
// or too old, the error says how to install it. The caller must call [Solver.Close].
func Start(ctx context.Context, command string) (*Solver, error) {
	session, tb := solver.NewSession(command), term.NewTable()
	if _, err := session.Version(ctx); err != nil {
		return nil, err
	}
	return &Solver{session, session.Begin(tb), tb}, nil
}

// Close ends the process.
func (s *Solver) Close() { s.session.Close() }

// An Int is an integer term. The zero Int is not valid.
type Int struct {
	tb *term.Table
	t  *term.Term
}

// A Bool is a formula. The zero Bool is not valid.
type Bool struct {
	tb *term.Table
	t  *term.Term
}

// Int returns a new integer variable. The name is only for printing.
func (s *Solver) Int(name string) Int { return Int{s.tb, s.tb.Var(name, term.Int, term.Range{})} }

// Bool returns a new boolean variable. The name is only for printing.
func (s *Solver) Bool(name string) Bool { return Bool{s.tb, s.tb.Var(name, term.Bool, term.Range{})} }

// Const returns the integer n.
func (s *Solver) Const(n int64) Int { return Int{s.tb, s.tb.Int(n)} }

// Add returns x + y.
func (x Int) Add(y Int) Int { return Int{x.tb, x.tb.Add(x.t, y.t)} }

// Sub returns x - y.
func (x Int) Sub(y Int) Int { return Int{x.tb, x.tb.Sub(x.t, y.t)} }

// Mul returns x * y.
func (x Int) Mul(y Int) Int { return Int{x.tb, x.tb.Mul(x.t, y.t)} }

// Less returns x < y.
func (x Int) Less(y Int) Bool { return Bool{x.tb, x.tb.Lt(x.t, y.t)} }

// Equal returns x == y.
func (x Int) Equal(y Int) Bool { return Bool{x.tb, x.tb.Eq(x.t, y.t)} }

// String writes x in the manner of a Go expression.
func (x Int) String() string { return x.t.String() }

// Not returns !p.
func (p Bool) Not() Bool { return Bool{p.tb, p.tb.Not(p.t)} }

// And returns p && q.
func (p Bool) And(q Bool) Bool { return Bool{p.tb, p.tb.And(p.t, q.t)} }

// Or returns p || q.
func (p Bool) Or(q Bool) Bool { return Bool{p.tb, p.tb.Or(p.t, q.t)} }

// String writes p in the manner of a Go expression.
func (p Bool) String() string { return p.t.String() }

// A Model gives a value to every variable.
type Model struct {
	eval func(*term.Term) *term.Term
}

// Solve returns a model in which all the formulas hold, or nil if there is none.
// It returns an error if that was not decided: Z3 gave up or failed, or ctx was cancelled.
func (s *Solver) Solve(ctx context.Context, formulas ...Bool) (*Model, error) {
	terms := make([]*term.Term, len(formulas))
	for i, f := range formulas {
		terms[i] = f.t
	}
	r := s.z3.Check(ctx, terms...)
	if r.Status != solver.Sat {
		return nil, r.Err
	}
	return &Model{solver.Eval(s.tb, r.Model)}, nil
}

// Int gives the value of x.
func (m *Model) Int(x Int) *big.Int { return new(big.Int).Set(m.eval(x.t).Value) }

// Bool gives the value of p.
func (m *Model) Bool(p Bool) bool { return m.eval(p.t).IsTrue() }
