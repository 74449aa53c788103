package hang

import (
	"maps"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/hang/implicant"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// sizes are the ranges that a value is asked to lie in, one after the other.
var sizes = []term.Range{
	term.Between(0, 0), term.Between(0, 1), term.Between(-1, 2), term.Between(-4, 4),
	term.Between(-16, 16), term.Between(-300, 300), term.Between(-70_000, 70_000),
}

// smallModel returns a model of f in which each value is about as near to zero as it can be, or nil.
func (h *Search) smallModel(f *term.Term) term.Subst {
	s := h.solver.With(f)
	first := s.Check(h.ctx)
	if first.Status != solver.Sat {
		return nil
	}
	unknowns := h.unknowns(f)
	level := make([]int, len(unknowns))
	for range 8 * len(sizes) {
		wishes := make([]*term.Term, len(unknowns))
		for i, u := range unknowns {
			switch {
			case u.Sort == term.Bool:
				wishes[i] = h.tb.Or(h.tb.Not(u), h.tb.Bool(level[i] > 0))
			case level[i] < len(sizes):
				wishes[i] = h.tb.In(u, sizes[level[i]])
			default:
				wishes[i] = h.tb.True
			}
		}
		r := s.CheckAssuming(h.ctx, wishes...)
		if r.Status == solver.Sat {
			return r.Model
		}
		if len(r.Core) == 0 {
			break
		}
		for i, wish := range wishes {
			if slices.Contains(r.Core, wish) {
				level[i]++
			}
		}
	}
	return first.Model
}

// unknowns returns the scalar variables and the array elements in f that may be picked.
func (h *Search) unknowns(f *term.Term) (unknowns []*term.Term) {
	term.Walk(func(t *term.Term) bool {
		if t.Op == term.OpVar && !t.Sort.IsArray() && !h.sys.Info[t].Approx || t.Op == term.OpSelect {
			unknowns = append(unknowns, t)
		}
		return true
	}, f)
	return unknowns
}

// wishedModel returns a model of f that meets as many wishes as comes easily, or nil.
func (h *Search) wishedModel(f *term.Term, wishes []*term.Term) term.Subst {
	s := h.solver.With(f)
	// What no wish settles should at least be small.
	var modest []*term.Term
	for _, u := range h.unknowns(f) {
		if u.Sort == term.Int {
			modest = append(modest, h.tb.In(u, term.Between(-4, 4)), h.tb.In(u, term.Between(-300, 300)))
		}
	}
	for tries := 0; ; tries++ {
		r := s.CheckAssuming(h.ctx, wishes...)
		if r.Status == solver.Sat {
			return h.mostOf(s.With(wishes...), modest, r.Model)
		}
		if len(r.Core) == 0 {
			return nil
		}
		if tries < 4 {
			r.Core = r.Core[h.random.IntN(len(r.Core)):][:1]
		}
		wishes = without(wishes, r.Core)
	}
}

// mostOf returns a model of s that meets the wishes which are in no conflict, or else the given one.
func (h *Search) mostOf(s *solver.Solver, wishes []*term.Term, model term.Subst) term.Subst {
	eval := solver.Eval(h.tb, model)
	for tries := 0; tries < 6 && slices.ContainsFunc(wishes, func(w *term.Term) bool { return !eval(w).IsTrue() }); tries++ {
		r := s.CheckAssuming(h.ctx, wishes...)
		if r.Status == solver.Sat {
			return r.Model
		}
		if len(r.Core) == 0 {
			break
		}
		wishes = without(wishes, r.Core)
	}
	return model
}

func without(all, some []*term.Term) []*term.Term {
	return slices.DeleteFunc(slices.Clone(all), func(t *term.Term) bool { return slices.Contains(some, t) })
}

// maxRefinements bounds the guesses of [Search.robustModel].
const maxRefinements = 8

// robustModel returns values for the variables that are not free, such that astray is false
// whatever the free ones are, or nil. It starts from guess. Each time that fails, the reason is
// generalised to a condition on the other variables, and ruled out.
func (h *Search) robustModel(facts, astray *term.Term, free []*term.Term, guess term.Subst) term.Subst {
	tb := h.tb
	wanted := tb.And(facts, tb.Not(astray))
	for range maxRefinements {
		if guess == nil {
			if guess = h.smallModel(wanted); guess == nil {
				break
			}
		}
		picks := term.Subst{}
		for _, v := range astray.Vars() {
			if !slices.Contains(free, v) {
				picks[v] = valueOr(guess, v, tb.Default(v))
			}
		}
		r := h.solver.Check(h.ctx, tb.Apply(picks, astray))
		if r.Status == solver.Unsat {
			return guess
		}
		if r.Status != solver.Sat || !h.finishing() {
			break
		}
		maps.Copy(r.Model, picks)
		cube := implicant.New(tb, solver.Eval(tb, r.Model))
		cube.Add(astray)
		cube.Eliminate(free)
		wanted, guess = tb.And(wanted, tb.Not(tb.And(cube.Literals...))), nil
	}
	return nil
}

func valueOr(s term.Subst, v, otherwise *term.Term) *term.Term {
	if value, ok := s[v]; ok {
		return value
	}
	return otherwise
}

// mapValues returns s with f applied to each value, in an order that does not depend on the map.
func mapValues(s term.Subst, f func(*term.Term) *term.Term) term.Subst {
	mapped := make(term.Subst, len(s))
	for _, v := range keys(s) {
		mapped[v] = f(s[v])
	}
	return mapped
}

func keys(s term.Subst) []*term.Term { return slices.SortedFunc(maps.Keys(s), term.ByID) }
