package hang

import (
	"maps"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/hang/implicant"
	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// adapt returns ring with each pick made a function of the state: the least or the
// greatest value that lets the run go round once more. It returns nil if no pick changes.
func (h *Search) adapt(s seed, ring []kernel.Step, upper bool) (adapted []kernel.Step) {
	state := h.sample(h.walk(s.initial, s.stem))
	path := transitions(ring)
	changed := false
	for i, step := range ring {
		picks := step.Picks
		if len(picks) > 0 {
			if picks, _ = h.pickFor(slices.Concat(path[i:], path[:i+1]), state, picks, upper); picks == nil {
				return nil
			}
			changed = changed || !allConstant(picks)
		}
		adapted = append(adapted, kernel.Step{Transition: step.Transition, Picks: picks})
		state = mapValues(after(step.Transition, overlay(h.tb, step.Picks, state)), solver.Eval(h.tb, nil))
	}
	if !changed {
		return nil
	}
	return adapted
}

func allConstant(s term.Subst) bool {
	return !slices.ContainsFunc(keys(s), func(v *term.Term) bool { return !isGround(s[v]) })
}

// pickFor returns picks for the first step of path, in terms of the state, with which the run
// can follow path from state and from others where the condition holds. It returns nil if
// there are none. The picks that are given say which way through the branches to take.
func (h *Search) pickFor(path []*ts.Transition, state, given term.Subst, upper bool) (picks term.Subst, condition *term.Term) {
	tb := h.tb
	ahead := h.pass(path, h.runningOn(true))
	own, known := ahead.steps[0].Picks, maps.Clone(state)
	for in, value := range given {
		known[own[in]] = value
	}
	model := h.smallModel(tb.Apply(known, tb.And(ahead.facts, ahead.enabled)))
	if model == nil {
		return nil, nil
	}
	maps.Copy(model, known)
	eval := solver.Eval(tb, model)
	cube := implicant.New(tb, eval)
	cube.Add(ahead.enabled)
	later := slices.Concat(ahead.free, ahead.picks[len(own):])
	slices.Reverse(later)
	cube.Eliminate(later)

	always := implicant.New(tb, eval)
	always.Literals = ahead.enabled.Conjuncts()

	picks = term.Subst{}
	solved, inputs := term.Subst{}, keys(own)
	for i, in := range inputs {
		rest := *cube
		for _, other := range slices.Backward(inputs[i+1:]) {
			rest.Eliminate([]*term.Term{own[other]})
		}
		picks[in] = eval(own[in])
		if in.Sort == term.Int {
			value := h.extreme(rest.Bounds(own[in]), upper)
			// An equation that always has to hold serves on every way through the branches.
			if equal := always.Bounds(own[in]).Equal; equal != nil && within(tb.Apply(solved, equal), path[0].From) {
				value = equal
			}
			if value != nil && !isGround(value) {
				picks[in] = tb.Apply(solved, value)
			}
		}
		solved[own[in]] = picks[in]
	}
	return picks, tb.Apply(solved, tb.And(cube.Literals...))
}

// extreme returns the least or the greatest value within b, or nil if only the machine limits it.
func (h *Search) extreme(b implicant.Bounds, upper bool) *term.Term {
	if b.Equal != nil {
		return b.Equal
	}
	isLimit := func(bound *term.Term) bool { return bound.Linear().Const.BitLen() > limitBits }
	bounds, tightest := slices.DeleteFunc(b.Lower, isLimit), h.tb.Max
	if len(bounds) == 0 || upper {
		bounds, tightest = slices.DeleteFunc(b.Upper, isLimit), h.tb.Min
	}
	if len(bounds) == 0 {
		return nil
	}
	value := bounds[0]
	for _, bound := range bounds[1:] {
		value = tightest(value, bound)
	}
	return value
}

// maxLessons bounds how often one run asks the solver for better picks.
const maxLessons = 8

// learn changes the picks at the start of path so that the run can follow it from state, and
// reports whether that is possible. The old picks stay for the states in which the new ones will not do.
func (r *run) learn(path []*ts.Transition, state term.Subst) bool {
	t := path[0]
	if len(r.picked(t)) == 0 || r.lessons >= maxLessons {
		return false
	}
	r.lessons++
	picks, condition := r.pickFor(path, state, nil, false)
	if picks == nil {
		return false
	}
	chosen, old := term.Subst{}, r.picksFor(t)
	maps.Copy(chosen, r.chosen[t.From])
	for _, in := range keys(picks) {
		chosen[in] = picks[in]
		if r.taught[t] && !in.Sort.IsArray() && within(condition, t.From) {
			chosen[in] = r.tb.Ite(condition, picks[in], old[in])
		}
	}
	r.chosen[t.From], r.taught[t] = chosen, true
	return true
}
