package solver

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/limit"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// Status is the answer to a query.
type Status uint8

// The answers.
const (
	Unknown Status = iota
	Sat
	Unsat
)

func (s Status) String() string { return [...]string{"unknown", "sat", "unsat"}[s] }

// A Result is an answer with its evidence.
type Result struct {
	Status Status
	// Model, for Sat, gives a value to each variable of the facts and formulas.
	// An array is a Fill under Stores. See also [Eval].
	Model term.Subst
	// Core, for Unsat from [Solver.CheckAssuming], holds assumptions that suffice for it, in their order.
	Core []*term.Term
	// Err, for Unknown, says why.
	Err error
}

// ErrGaveUp is the reason for an Unknown from a solver that is working as it should.
var ErrGaveUp = errors.New("the solver gave up within its limit")

// A Solver answers queries under some facts. It is immutable, and solvers of one
// session may be used in any order, but not at the same time.
type Solver struct {
	session *Session
	account *account
	tb      *term.Table
	facts   *facts
	limit   int64
	haste   haste
}

// An account is shared by all the solvers that stem from one [Session.Begin].
type account struct {
	claim   int // 0 if it shares Z3 with no other
	spent   int64
	metered int64 // the part of spent that the meter of the terms knows of
	queries int
	fault   error
}

// facts is one level of Z3's stack.
type facts struct {
	parent        *facts
	depth         int
	formulas      []*term.Term
	contradictory bool
	symbolsBefore int
}

// queryCost is charged for each query on top of Z3's count, which leaves out parsing and set-up.
const queryCost = 1000

// Terms returns the table whose terms s takes.
func (s *Solver) Terms() *term.Table { return s.tb }

// With returns a solver that also knows formulas. They are sent once for any run of queries to it.
func (s *Solver) With(formulas ...*term.Term) *Solver {
	f := &facts{parent: s.facts, depth: 1}
	for _, t := range formulas {
		if !t.IsTrue() {
			f.formulas = append(f.formulas, t)
		}
	}
	if len(f.formulas) == 0 {
		return s
	}
	f.contradictory = s.tb.And(f.formulas...).IsFalse()
	if s.facts != nil {
		f.depth += s.facts.depth
		f.contradictory = f.contradictory || s.facts.contradictory
	}
	derived := *s
	derived.facts = f
	return &derived
}

// Bare returns a solver that knows no facts.
func (s *Solver) Bare() *Solver {
	derived := *s
	derived.facts = nil
	return &derived
}

// WithLimit returns a solver whose queries each give up after so much work, and up
// to half as much again on a second opinion. See [DefaultLimit].
func (s *Solver) WithLimit(work int64) *Solver {
	derived := *s
	derived.limit = min(max(work, queryCost), 1<<31-1)
	return &derived
}

// Spent gives the work done for all solvers since their [Session.Begin].
func (s *Solver) Spent() int64 { return s.account.spent }

// Queries gives the number of queries that have reached Z3 since [Session.Begin].
func (s *Solver) Queries() int { return s.account.queries }

// Fault returns the first failure of the process since [Session.Begin], or nil.
func (s *Solver) Fault() error { return s.account.fault }

// Valid reports whether the facts are shown to imply formula.
func (s *Solver) Valid(ctx context.Context, formula *term.Term) bool {
	return s.Decide(ctx, s.tb.Not(formula)) == Unsat
}

// Decide is [Solver.Check] without the cost of a model.
func (s *Solver) Decide(ctx context.Context, formulas ...*term.Term) Status {
	defer s.meter()
	q := s.With(formulas...)
	if r, ok := q.askQuickly(nil, false); ok {
		return r.Status
	}
	return q.checkSat(ctx).Status
}

// Check decides whether the facts and formulas can all hold, with every variable in its range.
func (s *Solver) Check(ctx context.Context, formulas ...*term.Term) Result {
	defer s.meter()
	q := s.With(formulas...)
	if r, ok := q.askQuickly(nil, true); ok {
		return r
	}
	return q.withModel(ctx, q.checkSat(ctx))
}

// CheckAssuming is [Solver.Check], and for Unsat also says which assumptions were needed.
func (s *Solver) CheckAssuming(ctx context.Context, assumptions ...*term.Term) Result {
	defer s.meter()
	if slices.Contains(assumptions, s.tb.False) {
		return Result{Status: Unsat, Core: []*term.Term{s.tb.False}}
	}
	if r, ok := s.askQuickly(assumptions, true); ok {
		return r
	}
	var open, switches, links []*term.Term
	var names []string
	for _, a := range assumptions {
		if !a.IsTrue() {
			on := s.tb.Var("assume", term.Bool, term.Range{})
			open, switches, links = append(open, a), append(switches, on), append(links, s.tb.Implies(on, a))
			names = append(names, symbol(on))
		}
	}
	if len(open) == 0 {
		return s.Check(ctx)
	}
	q := s.With(links...)
	r := q.withModel(ctx, q.ask(ctx, "(check-sat-assuming ("+strings.Join(names, " ")+"))"))
	for _, on := range switches {
		delete(r.Model, on)
	}
	if r.Status != Unsat || q.facts.contradictory {
		return r
	}
	answers, err := s.session.exchange(ctx, "(get-unsat-core)", 1)
	if err != nil {
		return s.failed(err)
	}
	for i, name := range names {
		if slices.ContainsFunc(answers[0].list, func(e sexp) bool { return e.atom == name }) {
			r.Core = append(r.Core, open[i])
		}
	}
	return r
}

// meter comes after a whole question, so that a budget never runs out in the middle of one.
func (s *Solver) meter() {
	s.tb.Meter.Charge(s.account.spent-s.account.metered, limit.SolverUnit)
	s.account.metered = s.account.spent
}

func (s *Solver) ask(ctx context.Context, command string) Result {
	switch {
	case s.facts == nil:
		return Result{Status: Sat}
	case s.facts.contradictory:
		return Result{Status: Unsat}
	}
	if command == plainCheck && s.haste == none && s.session.opening && s.account.claim != 0 {
		return s.askOpening(ctx)
	}
	if err := s.prepare(ctx); err != nil {
		return s.failed(err)
	}
	return s.decide(ctx, command)
}

const plainCheck = "(check-sat)"

// borrowedShare divides the limit for a borrowed Z3, so that what it finds a reset one would find too.
const borrowedShare = 8

// askOpening first asks a Z3 that may have served other claims, which saves a reset. Its models and its count
// of work would depend on those claims, so only an Unsat is taken. Whichever Z3 gives the Unsat,
// it has a fixed price and is forgotten before any other answer: what comes later cannot tell the difference.
func (s *Solver) askOpening(ctx context.Context) Result {
	before, status := s.account.spent, Unknown
	if s.session.borrow(ctx) == nil && s.session.hold(s.facts) == nil {
		status, _, _ = s.session.decide(ctx, plainCheck, s.limit/borrowedShare)
	}
	if status == Unsat {
		s.account.queries++
	} else if err := s.prepare(ctx); err != nil {
		return s.failed(err)
	} else if r := s.decide(ctx, plainCheck); r.Status != Unsat {
		return r
	}
	s.account.spent, s.session.owner, s.session.opening = before+queryCost, borrowed, true
	return Result{Status: Unsat}
}

// prepare makes Z3 hold the facts of s.
func (s *Solver) prepare(ctx context.Context) error {
	if err := s.session.serve(ctx, s.account); err != nil {
		return err
	}
	return s.session.hold(s.facts)
}

func (s *Solver) decide(ctx context.Context, command string) Result {
	status, work, err := s.session.decide(ctx, command, s.limit)
	s.account.spent += work
	if err != nil {
		return s.failed(err)
	}
	s.account.spent += queryCost
	s.account.queries++
	if status == Unknown {
		return Result{Err: ErrGaveUp}
	}
	return Result{Status: status}
}

func (s *Solver) failed(err error) Result {
	if s.account.spent += queryCost; errors.Is(err, ErrGaveUp) || errors.Is(err, context.Canceled) && s.tb.Meter.IsEmpty() {
		return Result{Err: ErrGaveUp}
	}
	if s.session.faults++; s.account.fault == nil {
		s.account.fault = err
	}
	if !errors.Is(err, context.Canceled) && !errors.Is(err, context.DeadlineExceeded) && s.session.failure != ErrOutOfMemory {
		s.session.failure = err
	}
	return Result{Err: err}
}

// values asks for the values of the named constants.
func (s *Solver) values(ctx context.Context, names []string) ([]sexp, error) {
	if len(names) == 0 {
		return nil, nil
	}
	answers, err := s.session.exchange(ctx, fmt.Sprintf("(get-value (%s))", strings.Join(names, " ")), 1)
	if err != nil {
		return nil, err
	}
	pairs := answers[0].list
	if len(pairs) != len(names) {
		return nil, errNonsense
	}
	values := make([]sexp, len(names))
	for i, pair := range pairs {
		if len(pair.list) != 2 || pair.head() != names[i] {
			return nil, errNonsense
		}
		values[i] = pair.list[1]
	}
	return values, nil
}
