package hang

import (
	"slices"

	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// An unroller describes all runs up to some length by one graph of terms.
// It lets the solver pick approximate values too, so a path that it finds is only a proposal.
type unroller struct {
	*Search
	shortcuts map[*ts.Location][]*shortcut
	layers    []map[*ts.Location]*arrival // by depth
	last      []*arrival
	size      int
}

// An arrival is the runs that are at one location after one number of steps.
type arrival struct {
	at     *ts.Location
	when   *term.Term
	values term.Subst
	ways   []way
}

// A way is the last leg of some runs. Its picks are variables.
type way struct {
	from *arrival
	leg  kernel.Leg
	when *term.Term
}

func (h *Search) newUnroller(shortcuts map[*ts.Location][]*shortcut) *unroller {
	start := &arrival{at: h.sys.Start, values: h.wrapping()}
	start.when = h.tb.Apply(start.values, h.initially())
	return &unroller{Search: h, shortcuts: shortcuts, last: []*arrival{start}, layers: []map[*ts.Location]*arrival{{start.at: start}}}
}

// arrival returns nil if no run is at l at that depth, or if the unrolling would grow too large.
func (u *unroller) arrival(l *ts.Location, depth int) *arrival {
	for len(u.layers) <= depth && len(u.last) > 0 && u.size < 150*u.depth && u.finishing() {
		u.extend()
	}
	if depth >= len(u.layers) {
		return nil
	}
	return u.layers[depth][l]
}

// firstDepth gives the least depth at which a run may be at l, or -1.
func (u *unroller) firstDepth(l *ts.Location) int {
	for depth := 0; depth <= len(u.layers) && depth <= 8*u.depth+16; depth++ {
		if u.arrival(l, depth) != nil {
			return depth
		}
	}
	return -1
}

func (u *unroller) extend() {
	tb := u.tb
	layer, sources := map[*ts.Location]*arrival{}, u.last
	u.layers, u.last = append(u.layers, layer), nil
	choice := tb.Var("choice", term.Int, term.Range{})
	for _, from := range sources {
		var passages []*passage
		var legs []kernel.Leg
		for _, t := range from.at.Out {
			if u.useful(t) {
				p := u.pass([]*ts.Transition{t}, from.values)
				passages, legs = append(passages, p), append(legs, kernel.Leg{Steps: p.steps})
			}
		}
		for _, s := range u.shortcuts[from.at] {
			p, leg := s.take(tb, from.values)
			passages, legs = append(passages, p), append(legs, leg)
		}
		for i, p := range passages {
			when := tb.And(from.when, p.facts, p.enabled)
			if len(passages) > 1 {
				when = tb.And(when, tb.Eq(choice, tb.Int(int64(i))))
			}
			if u.size++; when.IsFalse() {
				continue
			}
			to := p.steps[len(p.steps)-1].Transition.To
			a := layer[to]
			if a == nil {
				a = &arrival{at: to, when: tb.False, values: p.values}
				layer[to], u.last = a, append(u.last, a)
			}
			for _, v := range to.Vars {
				a.values[v] = tb.Ite(when, p.values[v], a.values[v])
			}
			a.when, a.ways = tb.Or(a.when, when), append(a.ways, way{from, legs[i], when})
		}
	}
}

// reaches returns the condition that a run is in t at a depth from from up to, but not including, to.
func (u *unroller) reaches(t *target, from, to int) *term.Term {
	some := u.tb.False
	for depth := from; depth < to; depth++ {
		if a := u.arrival(t.at, depth); a != nil {
			some = u.tb.Or(some, u.hit(t, a))
		}
	}
	return some
}

func (u *unroller) hit(t *target, a *arrival) *term.Term {
	return u.tb.And(a.when, u.tb.Apply(a.values, t.whole(u.tb)))
}

// path returns the legs of the shortest run to t in a model of [unroller.reaches].
func (u *unroller) path(t *target, from, to int, model term.Subst) (legs []kernel.Leg) {
	eval := solver.Eval(u.tb, model)
	for depth := from; depth < to; depth++ {
		a := u.arrival(t.at, depth)
		if a == nil || !eval(u.hit(t, a)).IsTrue() {
			continue
		}
		for len(a.ways) > 0 {
			w := a.ways[max(0, slices.IndexFunc(a.ways, func(w way) bool { return eval(w.when).IsTrue() }))]
			legs, a = append(legs, w.leg), w.from
		}
		slices.Reverse(legs)
		break
	}
	return legs
}
