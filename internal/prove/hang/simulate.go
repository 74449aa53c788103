package hang

import (
	"encoding/binary"
	"maps"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A seed is the start of a run, and a plan for going on.
type seed struct {
	initial term.Subst
	stem    []kernel.Leg
	ring    []kernel.Step // the steps to repeat for as long as that works
	picks   term.Subst    // the picks to use otherwise
	order   int           // decides among transitions that are enabled together
}

// key is the same for seeds that give the same run. Steps that pick nothing follow from the rest.
func (s seed) key() string {
	var key []byte
	add := func(values term.Subst) {
		for _, v := range keys(values) {
			key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(v.ID)), uint64(values[v].ID))
		}
	}
	add(s.initial)
	add(s.picks)
	for _, leg := range append(slices.Clip(s.stem), kernel.Leg{Steps: s.ring}) {
		for _, step := range leg.Steps {
			if t := step.Transition; len(t.Inputs) > 0 || len(t.From.Out) > 2 || leg.Times != nil || !t.From.Accepting {
				key = append(key, pathKey([]*ts.Transition{t})...)
				add(step.Picks)
			}
		}
	}
	return string(key)
}

// A visit is one step of a concrete run.
type visit struct {
	kernel.Step
	leap   *kernel.Leg // the rounds that were skipped to get here, or nil
	state  term.Subst
	inputs term.Subst
	mode   uint64 // tells apart the ways through the transition's branches
}

// An outcome is how a concrete run stopped.
type outcome uint8

const (
	ended   outcome = iota // it can be no counterexample
	failed                 // it reached a Failed location
	goingOn                // it reached a limit of the search
	repeated
)

// A run executes a seed with concrete values. Approximate values are made up.
type run struct {
	*Search
	seed
	visits  []visit
	outcome outcome
	settled bool // when last looked at, it was not on its way to anything new
	again   int  // for repeated: the visit whose state came back

	leapt, lastLeap, outerLeap int // how often it has, and the visits after the last leap and the last over inner ones

	position int // in ring, or -1 once the run has left it
	chosen   map[*ts.Location]term.Subst
	made     term.Subst // the last approximate values
	queries  int
	taught   map[*ts.Transition]bool // whose picks the solver has found
	lessons  int
}

// maxRunQueries bounds how often one run asks the solver for approximate values.
const maxRunQueries = 24

// maxBits is the size of number at which a run is taken to grow for ever.
const maxBits = 600

func tooBig(value *term.Term) bool { return value.IsConst() && value.Value.BitLen() > maxBits }

// sample returns concrete values for the state in which w is.
func (h *Search) sample(w *kernel.Walk) term.Subst {
	eval := solver.Eval(h.tb, nil)
	if !eval(w.Facts).IsTrue() {
		eval = solver.Eval(h.tb, h.solver.Check(h.ctx, w.Facts).Model)
	}
	state := term.Subst{}
	for _, v := range w.At.Vars {
		state[v] = eval(valueOr(w.Values, v, v))
	}
	return state
}

// simulate runs on from w, which has followed the stem of s.
func (h *Search) simulate(s seed, w *kernel.Walk) *run {
	r := &run{Search: h, seed: s, outcome: goingOn, chosen: map[*ts.Location]term.Subst{}, made: term.Subst{}, taught: map[*ts.Transition]bool{}}
	if len(s.ring) == 0 {
		r.position = -1
	}
	at, state := w.At, h.sample(w)
	seen := map[string]int{}
	steps := max(h.steps, 8*len(s.ring)) + h.distance[at.ID]
	enough := max(32<<h.stage, 6*len(s.ring)+h.distance[at.ID]) // unless the run is on its way to something new
	for len(r.visits)-r.lastLeap < steps && len(r.visits) < 2*steps && r.queries <= maxRunQueries && h.finishing() {
		if at.Kind == ts.Failed {
			r.outcome = failed
			break
		}
		leap, steady := r.lookBack(state)
		if leap != nil {
			state = r.land(state, leap)
		} else if steady && len(r.visits)-r.lastLeap >= enough {
			break
		}
		key, big := r.key(at, state)
		if first, ok := seen[key]; ok && leap == nil && !r.guesses(first) {
			r.outcome, r.again = repeated, first
			break
		}
		if big {
			break
		}
		seen[key] = len(r.visits)
		v, next := r.step(at, state)
		if next == nil {
			if delete(seen, key); leap == nil {
				if state = r.retake(); state != nil {
					continue
				}
			}
			r.outcome = ended
			break
		}
		v.leap = leap
		r.visits, at, state = append(r.visits, v), v.Transition.To, next
	}
	return r
}

// guesses reports whether the run has made up values since the given visit. Others might have led elsewhere.
func (r *run) guesses(since int) bool {
	return slices.ContainsFunc(r.visits[since:], func(v visit) bool { return len(v.inputs) > len(v.Picks) })
}

func (r *run) key(at *ts.Location, state term.Subst) (key string, big bool) {
	b := binary.AppendVarint(binary.AppendUvarint(nil, uint64(at.ID)), int64(r.position))
	for _, v := range at.Vars {
		b, big = binary.AppendUvarint(b, uint64(state[v].ID)), big || tooBig(state[v])
	}
	return string(b), big
}

// step takes the next step. The state after it is nil if no counterexample can go on.
func (r *run) step(at *ts.Location, state term.Subst) (visit, term.Subst) {
	approximate := term.Subst{}
	if r.position >= 0 && r.ring[r.position].Transition.From != at {
		r.position = -1
	}
	if r.position >= 0 {
		step := r.ring[r.position]
		if v, next := r.try(step, state, approximate); next != nil {
			r.position = (r.position + 1) % len(r.ring)
			r.chosen[at] = step.Picks
			return v, next
		}
		r.position = -1
	}
	options := r.options(at)
	for _, t := range options {
		if v, next := r.try(kernel.Step{Transition: t, Picks: r.picksFor(t)}, state, approximate); next != nil {
			return v, next
		}
	}
	for _, t := range options {
		if r.learn([]*ts.Transition{t}, state) {
			return r.try(kernel.Step{Transition: t, Picks: r.picksFor(t)}, state, term.Subst{})
		}
	}
	return visit{}, nil
}

// retake takes the last step again with other picks, so that the run can go on after it.
// It returns the state after that step, or nil.
func (r *run) retake() term.Subst {
	if len(r.visits) == 0 {
		return nil
	}
	last := &r.visits[len(r.visits)-1]
	for _, t := range r.options(last.Transition.To) {
		if r.learn([]*ts.Transition{last.Transition, t}, last.state) {
			v, next := r.try(kernel.Step{Transition: last.Transition, Picks: r.picksFor(last.Transition)}, last.state, term.Subst{})
			if next != nil {
				v.leap = last.leap
				*last = v
			}
			return next
		}
	}
	return nil
}

// options returns the transitions from at that are worth taking, the best first.
func (r *run) options(at *ts.Location) []*ts.Transition {
	options := slices.DeleteFunc(slices.Clone(at.Out), func(t *ts.Transition) bool { return !r.useful(t) })
	if len(options) > 1 {
		k := int(uint32(r.order*(2*at.ID+1))*0x9e3779b1>>16) % len(options)
		options = slices.Concat(options[k:], options[:k])
		slices.SortStableFunc(options, func(a, b *ts.Transition) int { return r.distance[a.To.ID] - r.distance[b.To.ID] })
	}
	return options
}

func (r *run) picksFor(t *ts.Transition) term.Subst {
	picks := term.Subst{}
	for _, in := range r.picked(t) {
		picks[in] = valueOr(r.chosen[t.From], in, valueOr(r.seed.picks, in, r.tb.Default(in)))
	}
	return picks
}

// try takes step if it is enabled. approximate holds the values made up for this step so far.
func (r *run) try(step kernel.Step, state, approximate term.Subst) (visit, term.Subst) {
	tb, t := r.tb, step.Transition
	r.executed += r.cost(t)
	v := visit{Step: step, state: state, inputs: mapValues(step.Picks, tb.Applier(state))}
	for in, value := range v.inputs {
		if in.Sort == term.Int && !(value.IsConst() && in.Range.Contains(value.Value)) {
			return v, nil
		}
	}
	if len(v.inputs) < len(t.Inputs) && !r.makeUp(t, v.inputs, state, approximate) {
		return v, nil
	}
	eval := overlay(tb, v.inputs, state)
	if !eval(t.Guard).IsTrue() || !eval(t.Allowed).IsTrue() || !eval(t.Known).IsTrue() {
		return v, nil
	}
	for _, atom := range r.atomsOf(t) {
		if v.mode *= 0x9e3779b97f4a7c15; eval(atom).IsTrue() {
			v.mode++
		}
	}
	return v, after(t, eval)
}

// makeUp adds values for the approximate inputs of t to inputs: random ones if those can be right.
func (r *run) makeUp(t *ts.Transition, inputs, state, approximate term.Subst) bool {
	tb := r.tb
	fact, _ := kernel.SplitKnown(r.sys, t)
	fact = overlay(tb, inputs, approximate, state)(fact)
	open := slices.DeleteFunc(slices.Clone(t.Inputs), func(in *term.Term) bool { return inputs[in] != nil || approximate[in] != nil })
	guess := term.Subst{}
	for _, in := range open {
		guess[in] = r.near(in, variants[r.random.IntN(len(variants))])
	}
	if !tb.Apply(guess, fact).IsTrue() {
		for _, in := range fact.Vars() {
			guess[in] = valueOr(r.made, in, tb.Default(in))
		}
	}
	if !tb.Apply(guess, fact).IsTrue() {
		r.queries++
		model := r.solver.Check(r.ctx, fact).Model
		if model == nil {
			return false
		}
		maps.Copy(guess, model)
	}
	maps.Copy(r.made, guess)
	maps.Copy(approximate, guess)
	for _, in := range t.Inputs {
		inputs[in] = valueOr(inputs, in, approximate[in])
	}
	return true
}

// stemTo returns the legs that lead to the state of the visit with the given index.
func (r *run) stemTo(end int) []kernel.Leg {
	legs := slices.Clone(r.stem)
	for i, v := range r.visits[:min(end+1, len(r.visits))] {
		if v.leap != nil {
			legs = append(legs, *v.leap)
		}
		if i < end {
			legs = append(legs, kernel.Leg{Steps: []kernel.Step{v.Step}})
		}
	}
	return legs
}
