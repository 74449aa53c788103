package solver

import (
	"context"
	"errors"
	"slices"

	"github.com/fairprove/fairprove/internal/smt/term"
)

var errBadModel = errors.New("the solver's model does not satisfy the query")

// Eval returns a function that gives the values of terms in model.
// A variable that the model leaves out has its default value.
func Eval(tb *term.Table, model term.Subst) func(*term.Term) *term.Term {
	return tb.Rewriter(func(t *term.Term) *term.Term {
		if value, ok := model[t]; ok || t.Op != term.OpVar {
			return value
		}
		return tb.Default(t)
	})
}

// withModel adds the model to a result of Sat, having checked it by evaluation.
func (s *Solver) withModel(ctx context.Context, r Result) Result {
	if r.Status != Sat {
		return r
	}
	if r.Model = (term.Subst{}); s.facts == nil {
		return r
	}
	if err := s.readModel(ctx, r.Model); err != nil {
		s.session.Close()
		return s.failed(err)
	}
	eval := s.tb.Applier(r.Model)
	for f := s.facts; f != nil; f = f.parent {
		if slices.ContainsFunc(f.formulas, func(t *term.Term) bool { return eval(t).IsFalse() }) {
			s.session.Close()
			return s.failed(errBadModel)
		}
	}
	return r
}

// readModel builds each array from the elements that the query reads, which keeps it small.
func (s *Solver) readModel(ctx context.Context, model term.Subst) error {
	var scalars, arrays []*term.Term
	var names []string
	for _, t := range s.session.known.order {
		if t.Sort.IsArray() {
			arrays = append(arrays, t)
		} else {
			scalars, names = append(scalars, t), append(names, symbol(t))
		}
	}
	values, err := s.values(ctx, names)
	if err != nil {
		return err
	}
	found := term.Subst{}
	for i, t := range scalars {
		value, err := parseTerm(s.tb, values[i], nil)
		if err != nil || !value.IsConst() || value.Sort != t.Sort || t.Sort == term.Int && !t.Range.Contains(value.Value) {
			return errNonsense
		}
		found[t] = value
	}
	for _, a := range arrays {
		model[a] = s.tb.Default(a)
	}
	eval := s.tb.Applier(found)
	for _, t := range scalars {
		if t.Op == term.OpVar {
			model[t] = found[t]
		} else if a, index := t.Args[0], eval(t.Args[1]); s.tb.Select(model[a], index) != found[t] {
			model[a] = s.tb.Store(model[a], index, found[t])
		}
	}
	return nil
}
