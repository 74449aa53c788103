package hang

import (
	"fmt"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/hang/streett"
	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// Limits on listing cycles.
const (
	maxCycleLength = 16
	maxRegionEdges = 400
)

// cycles returns up to limit accepting and fair cycles, shortest first. They may pass a location more than once.
func (h *Search) cycles(limit int) (cycles [][]*ts.Transition) {
	regions := h.regions[:min(len(h.regions), 4*limit)]
	var listers []*cycleLister
	for _, region := range regions {
		if len(region) <= maxRegionEdges {
			listers = append(listers, h.listers(region)...)
		}
	}
	tries := 2000 * limit
	for length := 1; length <= maxCycleLength && len(cycles) < limit; length++ {
		for _, l := range listers {
			l.list(nil, l.head, length, &tries, func(cycle []*ts.Transition) bool {
				if passes(cycle) <= h.powers && streett.Counts(cycle) {
					cycles = append(cycles, slices.Clone(cycle))
				}
				return len(cycles) < limit
			})
		}
	}
	// A fair cycle may be too long to be listed.
	for _, region := range regions[:min(len(regions), limit)] {
		var cycle []*ts.Transition
		for _, i := range streett.Cycle(h.edges, region) {
			cycle = append(cycle, h.edges[i].Transition)
		}
		cycles = append(cycles, cycle)
	}
	return cycles
}

// passes gives how often cycle comes to its first location.
func passes(cycle []*ts.Transition) (n int) {
	for _, t := range cycle {
		if t.To == cycle[0].From {
			n++
		}
	}
	return n
}

// A cycleLister lists the cycles of a region whose least location is head.
type cycleLister struct {
	head     int
	out      map[int][]streett.Edge
	distance map[int]int // to head
}

func (h *Search) listers(region []int) (listers []*cycleLister) {
	for j, first := range region {
		head := h.edges[first].From
		if j > 0 && h.edges[region[j-1]].From == head {
			continue
		}
		l := &cycleLister{head, map[int][]streett.Edge{}, map[int]int{head: 0}}
		for d, grew := 0, true; grew; d++ {
			grew = false
			for _, i := range region[j:] {
				e := h.edges[i]
				if to, ok := l.distance[e.To]; ok && to == d {
					l.out[e.From] = append(l.out[e.From], e)
					if _, ok := l.distance[e.From]; !ok {
						l.distance[e.From], grew = d+1, true
					}
				}
			}
		}
		if len(l.out[head]) > 0 {
			listers = append(listers, l)
		}
	}
	return listers
}

// list yields each way to close path with just so many more steps, until yield returns false or tries run out.
func (l *cycleLister) list(path []*ts.Transition, at, steps int, tries *int, yield func([]*ts.Transition) bool) {
	if steps == 0 {
		if !yield(path) {
			*tries = 0
		}
		return
	}
	for _, e := range l.out[at] {
		if *tries--; *tries > 0 && l.distance[e.To] < steps {
			l.list(append(path, e.Transition), e.To, steps-1, tries, yield)
		}
	}
}

func pathKey(path []*ts.Transition) string {
	var key []byte
	for _, t := range path {
		key = fmt.Appendf(key, "%d.%d ", t.From.ID, slices.Index(t.From.Out, t))
	}
	return string(key)
}

// A passage is the effect of a path, in terms of the variables at its start and of fresh inputs.
type passage struct {
	steps   []kernel.Step // each pick is a variable
	enabled *term.Term
	facts   *term.Term // about free
	values  term.Subst // at the end
	picks   []*term.Term
	free    []*term.Term // the approximate inputs
	random  []*term.Term // those of picks that are free on a loop
}

// pass takes path from the given values.
func (h *Search) pass(path []*ts.Transition, values term.Subst) *passage {
	tb := h.tb
	p := &passage{enabled: tb.True, facts: tb.True, values: values}
	for _, t := range path {
		inputs, picks := term.Subst{}, term.Subst{}
		for _, in := range t.Inputs {
			if inputs[in] = tb.Fresh(in); h.sys.Info[in].Approx {
				p.free = append(p.free, inputs[in])
			} else {
				picks[in], p.picks = inputs[in], append(p.picks, inputs[in])
			}
			if h.sys.Info[in].Random {
				p.random = append(p.random, inputs[in])
			}
		}
		eval := overlay(tb, inputs, p.values)
		fact, rest := kernel.SplitKnown(h.sys, t)
		p.steps = append(p.steps, kernel.Step{Transition: t, Picks: picks})
		p.facts = tb.And(p.facts, eval(fact))
		p.enabled = tb.And(p.enabled, eval(rest), eval(t.Guard))
		for _, c := range eval(t.Allowed).Conjuncts() {
			if slices.ContainsFunc(p.random, c.Mentions) {
				p.facts = tb.And(p.facts, c)
			} else {
				p.enabled = tb.And(p.enabled, c)
			}
		}
		if p.values = after(t, eval); values[h.sys.RunOn] != nil {
			p.values[h.sys.RunOn] = values[h.sys.RunOn]
		}
		h.executed += h.cost(t)
	}
	return p
}

// wrapping returns the substitution under which counters wrap.
func (h *Search) wrapping() term.Subst { return h.runningOn(false) }

// runningOn returns the substitution that gives [ts.System.RunOn] a value.
func (h *Search) runningOn(on bool) term.Subst {
	if h.sys.RunOn == nil {
		return term.Subst{}
	}
	return term.Subst{h.sys.RunOn: h.tb.Bool(on)}
}

// cost gives the work of executing t once, in the solver's units.
func (h *Search) cost(t *ts.Transition) int64 {
	cost, ok := h.costs[t]
	if !ok {
		cost = int64(10 + 2*len(t.To.Vars))
		roots := []*term.Term{t.Guard, t.Known, t.Allowed}
		for _, value := range t.Update {
			roots = append(roots, value)
		}
		term.Walk(func(u *term.Term) bool { cost += int64(1 + len(u.Args)); return true }, roots...)
		h.costs[t] = cost
	}
	return cost
}
