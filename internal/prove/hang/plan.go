package hang

import (
	"fmt"
	"maps"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/hang/streett"
	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A plan is the shape of a trap, laid over the end of a concrete run.
type plan struct {
	*run
	start int   // the visit at which the run enters the trap
	nodes []int // the node of each visit from start on
	trap  []kernel.TrapNode
}

// maxFailures bounds the attempts, in one stage, on runs that go the same ways.
const maxFailures = 2

// pursue executes s, and tries to show that it goes on for ever.
func (h *Search) pursue(s seed) {
	key := s.key()
	if h.pursued[key] {
		return
	}
	h.pursued[key] = true
	w := h.walk(s.initial, s.stem)
	for !h.never(w.Astray) {
		// Where the stem depends on an approximation, the trap must start before that.
		if len(s.stem) == 0 || len(s.stem) > 16 {
			return
		}
		picks := term.Subst{}
		for _, step := range s.ring {
			maps.Copy(picks, step.Picks)
		}
		maps.Copy(picks, s.picks)
		s.picks = picks
		s.ring, s.stem = s.stem[len(s.stem)-1].Steps, s.stem[:len(s.stem)-1]
		w = h.walk(s.initial, s.stem)
	}
	r := h.simulate(s, w)
	switch {
	case r.outcome == failed:
		h.submit(kernel.Counterexample{Initial: s.initial, Stem: r.stemTo(len(r.visits))})
	case r.outcome != ended && len(r.visits) > 0:
		if kind := r.kind(); h.failures[kind] < maxFailures {
			h.failures[kind]++
			r.generalise()
		} else if exact := r.exactRing(); exact != nil {
			h.submit(*exact)
		}
	}
}

func (h *Search) never(f *term.Term) bool { return h.solver.Decide(h.ctx, f) == solver.Unsat }

// kind describes the ways that the run goes in the end, and the directions in which its variables move.
func (r *run) kind() string {
	tail := r.visits[len(r.visits)/2:]
	var ways []string
	for _, v := range tail {
		ways = append(ways, fmt.Sprint(v.Transition.From.ID, v.Transition.To.ID, v.mode))
	}
	slices.Sort(ways)
	var directions []int
	first, last := tail[0], tail[len(tail)-1]
	for _, v := range first.Transition.From.Vars {
		if a, b := first.state[v], last.state[v]; b != nil && a.IsConst() && b.IsConst() {
			directions = append(directions, b.Value.Cmp(a.Value))
		}
	}
	return fmt.Sprint(slices.Compact(ways), directions)
}

// maxPlainRing is the length up to which a loop that repeats its state needs no better explanation.
const maxPlainRing = 8

// generalise tries the plans that fit the run, the one with the shortest loop first.
func (r *run) generalise() {
	exact := r.exactRing()
	if exact != nil && len(exact.Trap) <= maxPlainRing && r.submit(*exact) {
		return
	}
	if exact != nil {
		// Going round again shows the period, and changes nothing else.
		for loop := slices.Clone(r.visits[r.again:]); len(r.visits)-r.again < 3*len(loop) || len(r.visits) < 2*r.again; {
			r.visits = append(r.visits, loop...)
		}
	} else if r.outcome == repeated && !streett.Counts(r.path(r.again)) {
		return
	}
	plans := append(r.ringPlans(), r.regionPlans()...)
	for t := bounds; t <= r.tier; t++ {
		for _, p := range plans {
			if !r.finishing() || p.attempt(t) {
				break
			}
		}
		if exact != nil && r.found == nil && r.ctx.Err() == nil && r.submit(*exact) {
			return
		}
	}
}

func (r *run) path(from int) (path []*ts.Transition) {
	for _, v := range r.visits[from:] {
		path = append(path, v.Transition)
	}
	return path
}

// exactRing returns the counterexample that lists each state of a run that has come back to one, or nil.
func (r *run) exactRing() *kernel.Counterexample {
	if r.outcome != repeated || !streett.Counts(r.path(r.again)) {
		return nil
	}
	loop := r.visits[r.again:]
	if slices.ContainsFunc(loop[1:], func(v visit) bool { return v.leap != nil }) {
		return nil
	}
	p := r.ringPlan(r.again, len(loop))
	for i, v := range loop {
		p.trap[i].Fixed = v.state
	}
	return &kernel.Counterexample{Initial: r.initial, Stem: r.stemTo(r.again), Trap: p.trap}
}

// maxRing bounds the nodes of a trap whose sets are searched for.
const maxRing = 32

// ringPlans returns the plans that follow a period of the run.
func (r *run) ringPlans() (plans []*plan) {
	n := len(r.visits)
	type ring struct{ start, period int }
	var rings []ring
	stepStart, stepPeriod := period(r.visits, sameStep)
	modeStart, modePeriod := period(r.visits[r.lastLeap:], sameMode)
	if modeStart += r.lastLeap; modePeriod > 0 {
		rings = append(rings, ring{modeStart, modePeriod})
	}
	if stepPeriod > 0 {
		rings = append(rings, ring{stepStart, stepPeriod})
		if modePeriod != stepPeriod {
			slices.Reverse(rings)
		}
	}
	// A run may take a while to settle, and a value may swing from round to round.
	for _, early := range slices.Clone(rings) {
		rings = append(rings, ring{early.start + (n-early.start)/early.period/2*early.period, early.period})
	}
	if stepPeriod > 0 && r.tier > bounds {
		rings = append(rings, ring{stepStart + (n-stepStart)/stepPeriod/4*stepPeriod, 2 * stepPeriod})
	}
	seen := map[ring]bool{}
	for _, ring := range rings {
		if !seen[ring] && ring.period <= maxRing && ring.start+ring.period <= n && streett.Counts(r.path(ring.start)) {
			seen[ring], plans = true, append(plans, r.ringPlan(ring.start, ring.period))
		}
	}
	return plans
}

// regionPlans returns the plans that have a node for each location.
func (r *run) regionPlans() (plans []*plan) {
	n := len(r.visits)
	guesses := r.guesses(0) || slices.ContainsFunc(r.path(0), r.drawsRandom)
	// A run that was cut short may be bound for loops that it has not seen.
	unfinished := r.outcome == goingOn && !r.settled && r.tier == horn
	if _, p := period(r.visits, sameStep); p == 1 && !guesses && !unfinished {
		return nil
	}
	settled := n / 2
	for tail := r.path(n / 2); settled > 0 && slices.Contains(tail, r.visits[settled-1].Transition); {
		settled--
	}
	starts := []int{settled, n / 2}
	if guesses {
		starts = []int{settled, 0}
	}
	for _, start := range slices.Compact(starts) {
		if p := r.regionPlan(start, guesses || unfinished); p != nil {
			plans = append(plans, p)
		}
	}
	return plans
}

func (h *Search) drawsRandom(t *ts.Transition) bool {
	return slices.ContainsFunc(t.Inputs, func(in *term.Term) bool { return h.sys.Info[in].Random })
}

// ringPlan has a node for each step of a period.
func (r *run) ringPlan(start, period int) *plan {
	p := &plan{run: r, start: start}
	for i, v := range r.visits[start:] {
		if p.nodes = append(p.nodes, i%period); i < period {
			p.trap = append(p.trap, kernel.TrapNode{
				At: v.Transition.From, Holds: r.tb.True, Picks: v.Picks,
				Moves: []kernel.TrapMove{{Transition: v.Transition, To: (i + 1) % period}},
			})
		}
	}
	return p
}

// regionPlan has a node for each location that the run visits, and if open is set, for those that it might.
func (r *run) regionPlan(start int, open bool) *plan {
	p := &plan{run: r, start: start}
	index := map[*ts.Location]int{}
	node := func(l *ts.Location) int {
		if _, ok := index[l]; !ok {
			index[l] = len(p.trap)
			p.trap = append(p.trap, kernel.TrapNode{At: l, Holds: r.tb.True, Picks: term.Subst{}})
		}
		return index[l]
	}
	move := func(t *ts.Transition) {
		from, to := node(t.From), node(t.To)
		if m := (kernel.TrapMove{Transition: t, To: to}); !slices.Contains(p.trap[from].Moves, m) {
			p.trap[from].Moves = append(p.trap[from].Moves, m)
		}
	}
	for _, v := range r.visits[start:] {
		move(v.Transition)
		p.nodes = append(p.nodes, index[v.Transition.From])
		maps.Copy(p.trap[index[v.Transition.From]].Picks, v.Picks)
	}
	if !streett.Counts(r.path(start)) {
		return nil
	}
	for i := 0; i < len(p.trap) && len(p.trap) <= maxRing; i++ {
		for _, t := range p.trap[i].At.Out {
			_, visited := index[t.To]
			if harmless := visited && t.To.Accepting && len(r.sys.Fairness) == 0; r.useful(t) && (open || harmless) {
				move(t)
				for in, value := range r.picksFor(t) {
					p.trap[i].Picks[in] = valueOr(p.trap[i].Picks, in, value)
				}
			}
		}
	}
	if len(p.trap) > maxRing {
		return nil
	}
	return p
}
