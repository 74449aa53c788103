package hang

import (
	"maps"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A target is a set of states that is worth reaching: a failure, or a promise that a cycle goes on for ever.
type target struct {
	at    *ts.Location
	holds *term.Term   // over the variables of at, and inputs
	facts *term.Term   // about free
	free  []*term.Term // the approximate inputs
	ring  []kernel.Step
	// adaptive marks a promise whose picks change from round to round.
	adaptive bool

	stage    int    // from which on it is pursued
	feasible bool   // holds has been found satisfiable
	reached  [2]int // the depth below which it has been sought, without and with acceleration
	hits     int
}

// A trial is three rounds of a cycle.
type trial struct {
	*Search
	*passage
	head   *ts.Location
	rounds [3]func(*term.Term) *term.Term // give the value of a term of the passage in each round
	free   []*term.Term
}

// newTrial runs p three times from start. The picks are the same each time unless adaptive is set.
func (h *Search) newTrial(p *passage, start term.Subst, adaptive bool) *trial {
	t := &trial{Search: h, passage: p, head: p.steps[0].Transition.From}
	state := start
	for i := range t.rounds {
		inputs := term.Subst{}
		for _, v := range p.free {
			inputs[v] = h.tb.Fresh(v)
			t.free = append(t.free, inputs[v])
		}
		for _, v := range p.picks {
			random := slices.Contains(p.random, v)
			if (adaptive || random) && i > 0 {
				inputs[v] = h.tb.Fresh(v)
			}
			if random {
				t.free = append(t.free, valueOr(inputs, v, v))
			}
		}
		t.rounds[i] = overlay(h.tb, inputs, state)
		if i+1 < len(t.rounds) {
			state = mapValues(p.values, t.rounds[i])
		}
	}
	return t
}

func (t *trial) target(stage, rounds int, holds *term.Term) *target {
	facts := t.head.Known
	for _, round := range t.rounds[:rounds] {
		facts = t.tb.And(facts, round(t.facts))
	}
	return &target{at: t.head, holds: holds, facts: facts, free: t.free, ring: t.steps, stage: stage}
}

// promises returns the targets for one cycle, the most convincing first.
func (h *Search) promises(cycle []*ts.Transition) []*target {
	tb := h.tb
	// Most cycles of most programs draw nearer to an exit on every round. One query shows it.
	if either := h.newTrial(h.pass(cycle, nil), nil, true); h.never(either.target(0, 2, either.lasts(either.enabled, 2)).whole(tb)) {
		return nil
	}
	p := h.pass(cycle, h.runningOn(true))
	t := h.newTrial(p, nil, false)
	targets := []*target{t.target(0, 1, t.repeats()), t.target(0, 3, tb.And(t.lasts(p.enabled, 3), t.steady()))}
	if len(p.picks) > 0 {
		adaptive := h.newTrial(p, nil, true)
		for stage, holds := range []*term.Term{adaptive.steady(), tb.True} {
			next := adaptive.target(stage, 3, tb.And(adaptive.lasts(p.enabled, 3), holds))
			next.adaptive, targets = true, append(targets, next)
		}
	}
	if passes(cycle) == 1 {
		targets = append(targets, t.target(1, 3, t.lasts(p.enabled, 3)), h.wrapsRound(cycle))
	}
	seen := map[*term.Term]bool{tb.False: true}
	return slices.DeleteFunc(targets, func(t *target) bool {
		old := seen[t.holds]
		seen[t.holds] = true
		return old
	})
}

func (t *target) whole(tb *term.Table) *term.Term { return tb.And(t.holds, t.facts) }

// wrapsRound returns the promise that wrap-around throws a counter back, perhaps after very many
// rounds. That says what the unchanging variables must be, whatever the others start from.
func (h *Search) wrapsRound(cycle []*ts.Transition) *target {
	tb, p := h.tb, h.pass(cycle, h.wrapping())
	later := h.wrapping()
	for _, v := range cycle[0].From.Vars {
		if p.values[v] != v && v != h.sys.RunOn {
			later[v] = tb.Fresh(v)
		}
	}
	now, far := h.newTrial(p, nil, false), h.newTrial(p, later, false)
	t := now.target(0, 1, tb.And(now.rounds[0](p.enabled), far.lasts(p.enabled, 2), tb.Apply(later, now.head.Known)))
	t.facts = tb.And(t.facts, far.rounds[0](p.facts), far.rounds[1](p.facts))
	return t
}

// repeats returns the condition that one round leads back to the same state.
func (t *trial) repeats() *term.Term {
	tb, round := t.tb, t.rounds[0]
	all := []*term.Term{round(t.enabled)}
	for _, v := range t.head.Vars {
		switch next := round(t.values[v]); {
		case v == t.sys.RunOn || slices.ContainsFunc(t.free, next.Mentions):
		case !v.Sort.IsArray():
			all = append(all, tb.Eq(next, v))
		default:
			term.Walk(func(u *term.Term) bool {
				if u.Op == term.OpStore && u.Sort == v.Sort {
					all = append(all, tb.Eq(tb.Select(next, u.Args[1]), tb.Select(v, u.Args[1])))
				}
				return u.Sort.IsArray()
			}, next)
		}
	}
	return tb.And(all...)
}

// steady returns the condition that each branch within the cycle keeps going the same way.
func (t *trial) steady() *term.Term {
	tb := t.tb
	var all []*term.Term
	roots := append(slices.Collect(maps.Values(t.values)), t.enabled)
	slices.SortFunc(roots, term.ByID)
	term.Walk(func(u *term.Term) bool {
		if u.Op == term.OpIte && !checksLimit(u.Args[0]) {
			all = append(all, tb.Or(t.lasts(u.Args[0], 3), t.lasts(tb.Not(u.Args[0]), 3)))
		}
		return true
	}, roots...)
	return tb.And(all...)
}

// limitBits is the size from which a constant is taken for a limit of the machine.
const limitBits = 40

// checksLimit reports whether condition only compares with limits of the machine.
func checksLimit(condition *term.Term) bool {
	if condition.Op == term.OpLe {
		return condition.Args[0].Linear().Const.BitLen() > limitBits
	}
	return (condition.Op == term.OpAnd || condition.Op == term.OpOr) &&
		!slices.ContainsFunc(condition.Args, func(a *term.Term) bool { return !checksLimit(a) })
}

// lasts returns the condition that f holds on the first n rounds, each time for the same
// reason, and that no comparison draws nearer to failing, or is slowing down to do so.
func (t *trial) lasts(f *term.Term, n int) *term.Term {
	tb := t.tb
	done := map[*term.Term]*term.Term{}
	var lasts func(f *term.Term) *term.Term
	each := func(fs []*term.Term, negate bool) (all []*term.Term) {
		for _, f := range fs {
			if negate {
				f = tb.Not(f)
			}
			all = append(all, lasts(f))
		}
		return all
	}
	lasts = func(f *term.Term) (result *term.Term) {
		if result = done[f]; result != nil {
			return result
		}
		switch negated := f.Op == term.OpNot; {
		case f.Op == term.OpAnd:
			result = tb.And(each(f.Args, false)...)
		case f.Op == term.OpOr:
			result = tb.Or(each(f.Args, false)...)
		case negated && f.Args[0].Op == term.OpAnd:
			result = tb.Or(each(f.Args[0].Args, true)...)
		case negated && f.Args[0].Op == term.OpOr:
			result = tb.And(each(f.Args[0].Args, true)...)
		case negated && f.Args[0].Op == term.OpEq:
			e := f.Args[0].Args[0]
			result = tb.Or(t.recedes(tb.Lt(e, tb.Zero), n), t.recedes(tb.Gt(e, tb.Zero), n), t.stepsOver(e, n))
		default:
			result = t.recedes(f, n)
		}
		done[f] = result
		return result
	}
	return lasts(f)
}

func (t *trial) recedes(literal *term.Term, n int) *term.Term {
	tb := t.tb
	var all, values []*term.Term
	for _, round := range t.rounds[:n] {
		if all = append(all, round(literal)); literal.Op == term.OpLe {
			values = append(values, round(literal.Args[0]))
		}
	}
	if literal.Op != term.OpLe || slices.ContainsFunc(t.passage.free, literal.Mentions) || slices.ContainsFunc(t.passage.random, literal.Mentions) {
		return tb.And(all...)
	}
	for len(values) > 1 {
		for i := range values[1:] {
			values[i] = tb.Sub(values[i+1], values[i])
			all = append(all, tb.Le(values[i], tb.Zero))
		}
		values = values[:len(values)-1]
	}
	return tb.And(all...)
}

// stepsOver returns the condition that e keeps a remainder other than zero, if its stride is a constant.
func (t *trial) stepsOver(e *term.Term, n int) *term.Term {
	tb := t.tb
	stride := tb.Sub(t.rounds[1](e), t.rounds[0](e))
	if !stride.IsConst() || stride == tb.Zero {
		stride = tb.Int(2)
	}
	rest := tb.Mod(t.rounds[0](e), stride)
	all := tb.Ne(rest, tb.Zero)
	for _, round := range t.rounds[1:n] {
		all = tb.And(all, tb.Eq(tb.Mod(round(e), stride), rest))
	}
	return all
}
