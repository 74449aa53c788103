package kernel

import (
	"context"
	"fmt"
	"slices"

	"github.com/fairprove/fairprove/internal/smt/linearize"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/ts"
)

// A Proof shows that the right side accepts every counted run of the left side,
// that it can continue the letters of every run that crashes, and that no run
// reaches a Failed or Unmodelled location.
type Proof struct {
	rule   Rule
	system string
	terms  *term.Table
	solved []Obligation // those that were not ground
	ground int
}

// Rule returns the rule of the proof.
func (p *Proof) Rule() Rule { return p.rule }

// A Failure says which obligation a certificate does not meet.
type Failure struct {
	Obligation
	// Undecided is set if the obligation may hold, but was not shown to.
	Undecided bool
	// Model holds values that break the obligation, if there are any to give.
	Model term.Subst
}

func (f *Failure) Error() string {
	if f.Undecided {
		return fmt.Sprintf("the solver could not decide obligation %s", f.Obligation)
	}
	return fmt.Sprintf("obligation %s does not hold", f.Obligation)
}

// batchSize is the number of obligations that share a query.
const batchSize = 24

// Check returns a proof if c is a simulation of left by right. Otherwise the error is a
// [*Failure], or says that c does not fit the two sides. s may be nil if all obligations are ground.
func Check(ctx context.Context, s *solver.Solver, left *ts.System, right *buchi.Automaton, c Certificate) (*Proof, error) {
	g, err := newGenerator(left, right, c)
	if err != nil {
		return nil, err
	}
	proof := &Proof{rule: c.Rule, system: left.Name, terms: left.Terms}
	asked := map[*term.Term]bool{}
	for o := range g.obligations {
		switch {
		case o.violation.IsFalse():
			proof.ground++
		case o.violation.IsTrue() || s == nil:
			return nil, &Failure{Obligation: o, Undecided: !o.violation.IsTrue()}
		case !asked[o.violation]:
			asked[o.violation] = true
			proof.solved = append(proof.solved, o)
		}
	}
	for batch := range slices.Chunk(proof.solved, batchSize) {
		if failure := discharge(ctx, s.Trusted(), batch); failure != nil {
			return nil, failure
		}
	}
	return proof, nil
}

func discharge(ctx context.Context, s *solver.Solver, batch []Obligation) *Failure {
	violations := make([]*term.Term, len(batch))
	for i, o := range batch {
		violations[i] = o.violation
	}
	// A batch gets little time: what is hard is easier alone.
	if len(batch) > 1 && linearize.Check(ctx, s.WithLimit(solver.DefaultLimit/20), s.Terms().Or(violations...)).Status == solver.Unsat {
		return nil
	}
	for _, o := range batch {
		r := linearize.Check(ctx, s, o.violation)
		if r.Status == solver.Unknown && linearize.Nonlinear(o.violation) {
			r = s.WithLimit(solver.DefaultLimit/40).Check(ctx, o.violation)
		}
		if r.Status != solver.Unsat {
			return &Failure{Obligation: o, Undecided: r.Status == solver.Unknown, Model: r.Model}
		}
	}
	return nil
}

// Script returns the obligations of p as stand-alone SMT-LIB in which every check-sat is unsat.
func (p *Proof) Script() (string, error) {
	var script solver.Script
	script.Comment(fmt.Sprintf("A proof about %s by rule %s.\nEach query asks for a way to break an obligation, and is unsat.\n"+
		"%d more obligations hold by evaluation.", p.system, p.rule, p.ground))
	// SMT-LIB leaves division by zero open, and building a quotient anew spells that case out.
	var total func(*term.Term) *term.Term
	total = p.terms.Rewriter(func(t *term.Term) *term.Term {
		if t.Op != term.OpDiv && t.Op != term.OpMod {
			return nil
		}
		return p.terms.Rebuild(t, []*term.Term{total(t.Args[0]), total(t.Args[1])})
	})
	for _, o := range p.solved {
		script.Comment(o.String())
		if err := script.Check(total(o.violation)); err != nil {
			return "", err
		}
	}
	if len(p.solved) == 0 {
		script.Comment("All that is left of their violations:")
		if err := script.Check(p.terms.False); err != nil {
			return "", err
		}
	}
	return script.String(), nil
}
