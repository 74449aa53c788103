package solver

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// A Predicate is an unknown relation over some variables.
type Predicate struct{ Params []*term.Term }

// An Application is a predicate, by its index, applied to one term for each parameter.
type Application struct {
	Predicate int
	Args      []*term.Term
}

// A Clause says that, for all values of its variables, Body and Constraint imply Head.
type Clause struct {
	Body       []Application
	Constraint *term.Term
	Head       *Application // nil for false
}

// hornOptions keep Spacer from removing predicates, whose solutions would then have quantifiers.
const hornOptions = `(set-logic HORN)
(set-option :fp.engine spacer)
(set-option :fp.xform.inline_linear false)
(set-option :fp.xform.inline_eager false)
(set-option :fp.xform.slice false)
`

// Horn asks Spacer for predicates that meet the clauses; the facts of s play no part.
// For Sat it returns a formula over the Params of each. These are proposals: a
// solution that cannot be read is true. Unsat means that false can be derived.
func (s *Solver) Horn(ctx context.Context, predicates []Predicate, clauses []Clause) ([]*term.Term, Status) {
	defer s.meter()
	var text strings.Builder
	text.WriteString(hornOptions)
	for i, p := range predicates {
		fmt.Fprintf(&text, "(declare-fun p%d (", i)
		for _, v := range p.Params {
			text.WriteString(" " + sortNames[v.Sort])
		}
		text.WriteString(") Bool)\n")
	}
	for _, c := range clauses {
		if err := s.writeClause(&text, c); err != nil {
			return nil, s.failed(err).Status
		}
	}
	// An account of its own has Z3 reset before and after: the logic cannot be changed otherwise.
	if err := s.session.serve(ctx, &account{}); err != nil {
		return nil, s.failed(err).Status
	}
	fault, faults, failure := s.account.fault, s.session.faults, s.session.failure
	if r := s.decide(ctx, text.String()+"(check-sat)"); r.Status != Sat {
		if _, refused := r.Err.(reportedError); refused {
			s.account.fault, s.session.faults, s.session.failure = fault, faults, failure // this is how Spacer gives up
		}
		return nil, r.Status
	}
	answers, err := s.session.exchange(ctx, "(get-model)", 1)
	if err != nil {
		return nil, s.failed(err).Status
	}
	return s.readPredicates(predicates, answers[0]), Sat
}

func (s *Solver) writeClause(out *strings.Builder, c Clause) error {
	formulas := []*term.Term{c.Constraint}
	var named []*term.Term
	// Spacer wants variables as arguments.
	call := func(a Application) string {
		text := fmt.Sprintf("p%d", a.Predicate)
		for _, arg := range a.Args {
			v := arg
			if arg.Op != term.OpVar {
				v = s.tb.Var("arg", arg.Sort, term.Range{})
				formulas = append(formulas, s.tb.Eq(v, arg))
			}
			named = append(named, v)
			text += " " + symbol(v)
		}
		if len(a.Args) == 0 {
			return text
		}
		return "(" + text + ")"
	}
	body, head := "", "false"
	for _, a := range c.Body {
		body += call(a) + " "
	}
	if c.Head != nil {
		head = call(*c.Head)
	}
	p := printer{out: out, known: &symbols{}}
	if err := p.scan(slices.Concat(formulas, named)); err != nil {
		return err
	}
	out.WriteString("(assert (forall ((unused Bool)")
	for _, t := range p.fresh {
		fmt.Fprintf(out, " (%s %s)", symbol(t), sortNames[t.Sort])
	}
	out.WriteString(") (=> (and true " + body)
	p.conjunction(formulas)
	out.WriteString(") " + head + ")))\n")
	return nil
}

func (s *Solver) readPredicates(predicates []Predicate, model sexp) []*term.Term {
	solutions := slices.Repeat([]*term.Term{s.tb.True}, len(predicates))
	for _, def := range model.list {
		if def.head() != "define-fun" || len(def.list) != 5 {
			continue
		}
		var i int
		params := def.list[2].list
		if _, err := fmt.Sscanf(def.list[1].atom, "p%d", &i); err != nil ||
			i < 0 || i >= len(predicates) || len(params) != len(predicates[i].Params) {
			continue
		}
		scope := map[string]*term.Term{}
		for j, param := range params {
			if name := param.head(); name != "" {
				scope[name] = predicates[i].Params[j]
			}
		}
		if t, err := parseTerm(s.tb, def.list[4], scope); err == nil && t.Sort == term.Bool {
			solutions[i] = t
		}
	}
	return solutions
}
