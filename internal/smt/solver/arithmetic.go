package solver

import (
	"context"
	"fmt"
	"strings"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// Z3 has two procedures for arithmetic, and each decides queries on which the other gives up.
const (
	simplexArithmetic = 2
	lraArithmetic     = 6
)

// arithmetic gives the procedure to ask first, and the other. In Z3 4.8 the newer one is
// several times slower on remainders, and on products it can run for long within any limit.
func (s *Session) arithmetic() (first, second int) {
	if strings.HasPrefix(s.version, "4.8.") {
		return simplexArithmetic, lraArithmetic
	}
	return lraArithmetic, simplexArithmetic
}

// options sets all that an earlier claim may have set: a reset keeps options.
func (s *Session) options() string {
	first, _ := s.arithmetic()
	return fmt.Sprintf("(set-option :produce-unsat-cores true)\n(set-option :rlimit 0)\n(set-option :smt.arith.solver %d)\n", first)
}

// maxNonlinearWork bounds a second opinion on products, whose numbers grow as it goes on.
const maxNonlinearWork = 40_000

// checkSat asks the first procedure, and if that gives up, the second from scratch.
func (s *Solver) checkSat(ctx context.Context) Result {
	r := s.ask(ctx, plainCheck)
	if r.Err != ErrGaveUp {
		return r
	}
	limit := s.limit / 2
	if s.nonlinear() {
		limit = min(limit, maxNonlinearWork)
	}
	_, second := s.session.arithmetic()
	return s.WithLimit(limit).ask(ctx, fmt.Sprintf("(check-sat-using (then simplify propagate-values solve-eqs (using-params smt :arith.solver %d)))", second))
}

func (s *Solver) nonlinear() (found bool) {
	for f := s.facts; f != nil; f = f.parent {
		term.Walk(func(t *term.Term) bool {
			found = found || t.Op == term.OpMul || (t.Op == term.OpDiv || t.Op == term.OpMod) && !t.Args[1].IsConst()
			return !found
		}, f.formulas...)
	}
	return found
}
