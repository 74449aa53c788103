package hang

import (
	"slices"

	"github.com/fairprove/fairprove/internal/prove/hang/implicant"
	"github.com/fairprove/fairprove/internal/prove/hang/streett"
	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A shortcut is any number of rounds of a cycle that go the same way, and add the same to each variable.
type shortcut struct {
	*passage
	// guard is convex along the rounds, so it holds on all if it does on the first and the last.
	guard  *term.Term
	stride term.Subst
	lost   []*term.Term // the variables that change in other ways
}

// Limits on the search for shortcuts.
const (
	maxShortcutCycles = 24
	maxModes          = 6
)

// shortcuts returns the shortcuts of the short cycles of the system, by their first location.
func (h *Search) shortcuts() map[*ts.Location][]*shortcut {
	var useful []int
	for i, e := range h.edges {
		if h.useful(e.Transition) {
			useful = append(useful, i)
		}
	}
	var cycles [][]*ts.Transition
	for _, part := range streett.Components(h.edges, useful) {
		if len(part) > maxRegionEdges {
			continue
		}
		for _, l := range h.listers(part) {
			for length, tries := 1, 1000; length <= 6; length++ {
				l.list(nil, l.head, length, &tries, func(cycle []*ts.Transition) bool {
					if simple(cycle) || length == 2 {
						cycles = append(cycles, slices.Clone(cycle))
					}
					return true
				})
			}
		}
	}
	slices.SortStableFunc(cycles, func(a, b []*ts.Transition) int { return len(a) - len(b) })
	found := map[*ts.Location][]*shortcut{}
	for _, cycle := range cycles[:min(len(cycles), maxShortcutCycles)] {
		if head := cycle[0].From; simple(cycle) || len(found[head]) == 0 {
			if modes := h.modes(cycle); len(modes) > 0 {
				found[head] = append(found[head], modes...)
			}
		}
	}
	return found
}

func simple(cycle []*ts.Transition) bool {
	seen := map[*ts.Location]bool{}
	for _, t := range cycle {
		seen[t.From] = true
	}
	return len(seen) == len(cycle)
}

// modes returns a shortcut for each way through the branches of cycle that has one.
func (h *Search) modes(cycle []*ts.Transition) (modes []*shortcut) {
	tb := h.tb
	p := h.pass(cycle, h.wrapping())
	trial := h.newTrial(p, nil, false)
	twice := trial.target(0, 2, tb.And(trial.rounds[0](p.enabled), trial.rounds[1](p.enabled)))
	rest := h.solver.With(twice.whole(tb))
	for range maxModes {
		r := rest.Check(h.ctx)
		if r.Status != solver.Sat || !h.going() {
			break
		}
		cube := implicant.New(tb, solver.Eval(tb, r.Model))
		cube.Add(p.enabled)
		next := mapValues(p.values, cube.Resolve)
		if s := h.shortcutFor(p, cube.Literals, next); s != nil {
			modes = append(modes, s)
		}
		rest = rest.With(tb.Not(tb.And(cube.Literals...)))
	}
	return modes
}

func (h *Search) shortcutFor(p *passage, literals []*term.Term, next term.Subst) *shortcut {
	tb := h.tb
	changing := slices.DeleteFunc(keys(next), func(v *term.Term) bool { return next[v] == v || v == h.sys.RunOn })
	s := &shortcut{passage: p, guard: tb.And(literals...), stride: term.Subst{}}
	moves := false
	for _, v := range kernel.Assigned(p.steps) {
		if next[v] == nil {
			continue
		}
		if v.Sort == term.Int {
			by := tb.Sub(next[v], v)
			if !slices.ContainsFunc(slices.Concat(changing, p.free, p.picks), by.Mentions) {
				s.stride[v], moves = by, moves || by != tb.Zero
				continue
			}
		}
		s.lost = append(s.lost, v)
	}
	if !moves || slices.ContainsFunc(slices.Concat(s.lost, p.free), s.guard.Mentions) {
		return nil
	}
	// A comparison that is not linear in the number of rounds is checked at its ends all the same: the kernel has the last word.
	return s
}

// take returns the effect of s from the given values, for a number of rounds that the solver picks.
func (s *shortcut) take(tb *term.Table, values term.Subst) (*passage, kernel.Leg) {
	times := tb.Var("times", term.Int, term.AtLeast(2))
	inputs := term.Subst{}
	for _, v := range s.picks {
		inputs[v] = tb.Fresh(v)
	}
	before := overlay(tb, inputs, values)
	advanced := func(rounds *term.Term) term.Subst {
		state := term.Subst{}
		for _, v := range s.steps[0].Transition.From.Vars {
			if state[v] = before(v); s.stride[v] != nil {
				state[v] = tb.Add(state[v], tb.Mul(rounds, before(s.stride[v])))
			}
		}
		return state
	}
	p := &passage{steps: pickValues(s.steps, before), facts: tb.True, values: advanced(times)}
	p.enabled = tb.And(before(s.guard), overlay(tb, inputs, advanced(tb.AddInt(times, -1)))(s.guard))
	for _, v := range keys(s.stride) {
		p.enabled = tb.And(p.enabled, tb.In(p.values[v], v.Range))
	}
	for _, v := range s.lost {
		p.values[v] = tb.Fresh(v)
	}
	return p, kernel.Leg{Steps: p.steps, Times: times, Stride: s.stride}
}
