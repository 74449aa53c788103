package hang

import (
	"maps"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// pursueTargets seeks a path to each failure and to each promise of a hang.
func (h *Search) pursueTargets() {
	if h.unrollers[0] == nil {
		h.unrollers[0] = h.newUnroller(nil)
		for _, l := range h.sys.Locations {
			if l.Kind == ts.Failed {
				h.targets = append(h.targets, &target{at: l, holds: h.tb.True, facts: h.tb.True})
			}
		}
	}
	// Half of the work is kept for new cycles.
	end, old := h.until, h.targets
	h.until -= (end - h.spent()) / 2
	h.seek(old, 0, h.depth)
	h.until = end
	for _, cycle := range h.cycles(h.effort.cycles) {
		if key := pathKey(cycle); !h.examined[key] && h.going() {
			h.examined[key] = true
			targets := h.promises(cycle)
			h.targets = append(h.targets, targets...)
			h.seek(targets, 0, min(h.depth, 6))
		}
	}
	for _, t := range h.targets {
		if h.stage > 0 && t.stage <= h.stage && t.hits == 0 && passes(transitions(t.ring)) <= 1 && h.going() {
			h.aimAt(t)
		}
	}
	if h.accelerate && h.going() {
		if h.unrollers[1] == nil {
			h.unrollers[1] = h.newUnroller(h.shortcuts())
		}
		if len(h.unrollers[1].shortcuts) > 0 {
			h.seek(h.targets, 1, h.depth/3)
		}
	}
	h.seek(h.targets, 0, h.depth)
}

// aimAt runs the inputs that t asks for, in the hope that the loops on the way there take care of themselves.
func (h *Search) aimAt(t *target) {
	tb, distance := h.tb, distancesTo([]int{t.at.ID}, len(h.sys.Locations), h.edges)
	if distance[h.sys.Start.ID] < 0 {
		return
	}
	way := &passage{enabled: h.lastsAWhile(h.depth + 4), values: h.wrapping()}
	for at := h.sys.Start; distance[at.ID] > 0; {
		values := forgetCarried(tb, at, way.values)
		next := at.Out[slices.IndexFunc(at.Out, func(t *ts.Transition) bool { return distance[t.To.ID] == distance[at.ID]-1 && !t.Guard.IsFalse() })]
		p := h.pass([]*ts.Transition{next}, values)
		way, at = &passage{enabled: tb.And(way.enabled, p.facts, p.enabled), values: p.values, steps: append(way.steps, p.steps...)}, next.To
	}
	for _, values := range []term.Subst{way.values, forgetCarried(tb, t.at, way.values)} {
		if model := h.smallModel(tb.And(way.enabled, tb.Apply(values, t.whole(tb)))); model != nil {
			s := seed{initial: h.initialValues(model), picks: term.Subst{}}
			for _, step := range pickValues(slices.Concat(way.steps, t.ring), solver.Eval(tb, model)) {
				maps.Copy(s.picks, step.Picks)
			}
			h.pursue(s)
			return
		}
	}
}

// forgetCarried returns values as they may be after any number of rounds of the loop at l, if there is one.
func forgetCarried(tb *term.Table, l *ts.Location, values term.Subst) term.Subst {
	if l.Loop != nil {
		values = maps.Clone(values)
		for _, v := range l.Loop.Carried {
			values[v] = tb.Fresh(v)
		}
	}
	return values
}

// maxHits bounds the paths to one target that are followed up.
const maxHits = 3

// seek looks for the targets by one of the unrollers, in windows of growing depth.
func (h *Search) seek(targets []*target, by, depth int) {
	u := h.unrollers[by]
	for more := true; more; {
		more = false
		for _, t := range targets {
			if t.stage > h.stage || t.hits >= maxHits || !h.going() {
				continue
			}
			first := u.firstDepth(t.at)
			from := max(t.reached[by], first)
			if first < 0 || from > first+depth {
				continue
			}
			if !t.feasible && h.never(t.whole(h.tb)) {
				t.hits = maxHits
				continue
			}
			t.feasible, more = true, true
			t.reached[by] = min(from+max(1, from-first), first+depth+1)
			if model := h.smallModel(u.reaches(t, from, t.reached[by])); model != nil {
				t.hits++
				h.followUp(t, u.path(t, from, t.reached[by], model), model)
			}
		}
	}
}

// followUp makes a seed of a path to t, whose picks are variables with values in model.
func (h *Search) followUp(t *target, stem []kernel.Leg, model term.Subst) {
	tb := h.tb
	unknown := h.wrapping()
	for _, v := range h.sys.Start.Vars {
		unknown[v] = valueOr(unknown, v, v)
	}
	w := h.walk(unknown, stem)
	onStem, stemFacts := w.Astray, w.Facts
	inState := tb.Applier(w.Values)
	w.Assume(inState(t.facts))
	w.Demand(inState(t.holds))
	if free := slices.Concat(w.Free, t.free); slices.ContainsFunc(free, w.Astray.Mentions) {
		if robust := h.robustModel(w.Facts, w.Astray, free, model); robust != nil {
			model = robust
		} else if t.ring == nil {
			return
		} else if h.stage == 0 {
			t.stage, t.reached, t.hits = 1, [2]int{}, 0
			return
		} else if robust := h.robustModel(stemFacts, onStem, free, model); robust != nil {
			model = robust
		}
	}
	eval := solver.Eval(tb, model)
	s := seed{initial: h.initialValues(model), ring: pickValues(t.ring, eval)}
	for _, leg := range stem {
		if leg.Steps = pickValues(leg.Steps, eval); leg.Times != nil {
			leg.Times = eval(leg.Times)
		}
		s.stem = append(s.stem, leg)
	}
	if t.at.Kind == ts.Failed {
		h.submit(kernel.Counterexample{Initial: s.initial, Stem: s.stem})
		return
	}
	if !t.adaptive {
		h.pursue(s)
		return
	}
	ring := s.ring
	for _, upper := range []bool{false, true} {
		if s.ring = h.adapt(s, ring, upper); s.ring != nil && h.finishing() {
			h.pursue(s)
		}
	}
}

func (h *Search) walk(initial term.Subst, stem []kernel.Leg) *kernel.Walk {
	w := kernel.NewWalk(h.sys, initial)
	for _, leg := range stem {
		w.Follow(leg)
		for _, step := range leg.Steps {
			h.executed += h.cost(step.Transition)
		}
	}
	return w
}

func pickValues(steps []kernel.Step, eval func(*term.Term) *term.Term) []kernel.Step {
	steps = slices.Clone(steps)
	for i := range steps {
		steps[i].Picks = mapValues(steps[i].Picks, eval)
	}
	return steps
}

func transitions(steps []kernel.Step) []*ts.Transition {
	path := make([]*ts.Transition, len(steps))
	for i, step := range steps {
		path[i] = step.Transition
	}
	return path
}
