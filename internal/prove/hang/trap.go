package hang

import (
	"maps"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A tier is a family of candidates for the sets of a trap.
type tier uint8

const (
	bounds    tier = iota // bounds and remainders of what the guards compare, and of its changes
	relations             // also sums, differences, equations and disjunctions
	horn                  // whatever Spacer finds
)

// A draft is a plan with sets, each a conjunction of candidates.
type draft struct {
	*plan
	initial term.Subst
	entry   *kernel.Walk
	trap    []kernel.TrapNode
	sets    [][]*term.Term // for each node, the plainest first
}

// attempt reports whether the plan leads to a refutation. Counters wrap if that will do.
func (p *plan) attempt(t tier) bool {
	var candidates [][]*term.Term
	order := []bool{false, true}
	if p.lengthens() {
		slices.Reverse(order)
	}
	for _, runOn := range order {
		initial := maps.Clone(p.initial)
		if runOn {
			if !slices.ContainsFunc(p.trap, func(n kernel.TrapNode) bool { return p.sys.RunOn != nil && within(p.sys.RunOn, n.At) }) {
				continue
			}
			initial[p.sys.RunOn] = p.tb.True
		}
		d := p.newDraft(initial)
		if d == nil {
			continue
		}
		if t == horn {
			if !d.askSpacer() {
				continue
			}
		} else {
			if candidates == nil {
				candidates = p.candidates(t)
			}
			for i, set := range candidates {
				d.set(i, slices.Clone(set))
			}
		}
		if d.keepInductive() && d.rank() && d.submit(d.counterexample(p.start, 0)) {
			d.polish()
			return true
		}
	}
	return false
}

// lengthens reports whether the run is making something longer, which only a run that runs on may do for ever.
func (p *plan) lengthens() bool {
	first, last := p.visits[p.start], p.visits[len(p.visits)-1]
	return p.sys.RunOn != nil && p.outcome != repeated && slices.ContainsFunc(last.Transition.Allowed.Conjuncts(), func(c *term.Term) bool {
		return c.Mentions(p.sys.RunOn) && slices.ContainsFunc(c.Vars(), func(v *term.Term) bool { return first.state[v] != last.state[v] })
	})
}

// newDraft fixes the variables that the trap does not change. It returns nil if the run may miss the trap.
func (p *plan) newDraft(initial term.Subst) *draft {
	d := &draft{plan: p, initial: initial, entry: p.walk(initial, p.stemTo(p.start)), sets: make([][]*term.Term, len(p.trap))}
	if !p.never(d.entry.Astray) {
		return nil
	}
	assigned := map[*term.Term]bool{}
	for _, n := range p.trap {
		for _, m := range n.Moves {
			for v := range m.Transition.Update {
				assigned[v] = true
			}
		}
	}
	for _, n := range p.trap {
		n.Fixed, n.Moves = term.Subst{}, slices.Clone(n.Moves)
		for _, v := range n.At.Vars {
			if value := d.entry.Values[v]; !assigned[v] && value != nil && isGround(value) {
				n.Fixed[v] = value
			}
		}
		d.trap = append(d.trap, n)
	}
	return d
}

func (d *draft) set(node int, set []*term.Term) {
	d.sets[node], d.trap[node].Holds = set, d.tb.And(set...)
}

// weaken drops the candidates of a node that are not true by eval, and reports whether there were any.
func (d *draft) weaken(node int, eval func(*term.Term) *term.Term) bool {
	size := len(d.sets[node])
	d.set(node, slices.DeleteFunc(d.sets[node], func(c *term.Term) bool { return !eval(c).IsTrue() }))
	return len(d.sets[node]) < size
}

// simplify drops the candidates that are hard on the solver, and reports whether there were any.
func (d *draft) simplify() (dropped bool) {
	for node := range d.trap {
		dropped = d.weaken(node, func(c *term.Term) *term.Term {
			plain := true
			term.Walk(func(t *term.Term) bool {
				plain = plain && !slices.Contains([]term.Op{term.OpMod, term.OpDiv, term.OpMul, term.OpIte}, t.Op)
				return plain
			}, c)
			return d.tb.Bool(plain)
		}) || dropped
	}
	return dropped
}

// keepInductive drops candidates until the trap holds the run, as Houdini does.
// It fails as soon as the sets have a state from which no move is enabled.
func (d *draft) keepInductive() bool {
	tb := d.tb
	for onEntry := tb.Applier(d.entry.Values); ; {
		r := d.solver.Check(d.ctx, d.entry.Facts, tb.Not(onEntry(d.trap[0].Holds)))
		if r.Status == solver.Unsat {
			break
		}
		eval := solver.Eval(tb, r.Model)
		if r.Status != solver.Sat || !d.weaken(0, func(c *term.Term) *term.Term { return eval(onEntry(c)) }) {
			return false
		}
	}
	open := slices.Repeat([]bool{true}, len(d.trap))
	for i := 0; slices.Contains(open, true); {
		if !open[i] {
			i = (i + 1) % len(open)
			continue
		}
		n := &d.trap[i]
		states, facts, onward := n.Obligation(d.sys, d.trap)
		r := d.solver.Check(d.ctx, states, facts, tb.Not(onward))
		if r.Status == solver.Unsat {
			open[i] = false
			continue
		}
		if r.Status == solver.Unknown && d.finishing() && d.simplify() {
			open = slices.Repeat([]bool{true}, len(d.trap))
			continue
		}
		if r.Status != solver.Sat || !d.finishing() {
			return false
		}
		eval := solver.Eval(tb, r.Model)
		taken := slices.IndexFunc(n.Moves, func(m kernel.TrapMove) bool {
			_, enabled := n.Enabled(d.sys, m.Transition)
			return eval(enabled).IsTrue()
		})
		if taken < 0 {
			return false
		}
		m := n.Moves[taken]
		next := n.After(d.sys, m.Transition)
		if !d.weaken(m.To, func(c *term.Term) *term.Term { return eval(next(c)) }) {
			return false
		}
		open[m.To] = true
	}
	return true
}

func (d *draft) closed() bool {
	for i := range d.trap {
		states, facts, onward := d.trap[i].Obligation(d.sys, d.trap)
		if d.solver.WithLimit(d.query/8).Decide(d.ctx, states, facts, d.tb.Not(onward)) != solver.Unsat {
			return false
		}
	}
	return true
}

// counterexample enters the trap at the given visit and node.
func (d *draft) counterexample(visit, node int) kernel.Counterexample {
	size := len(d.trap)
	trap := slices.Concat(d.trap[node:], d.trap[:node])
	for i := range trap {
		trap[i].Moves = slices.Clone(trap[i].Moves)
		for j := range trap[i].Moves {
			trap[i].Moves[j].To = (trap[i].Moves[j].To + size - node) % size
		}
	}
	return kernel.Counterexample{Initial: d.initial, Stem: d.stemTo(visit), Trap: trap}
}

// polishWork bounds the work spent on making a refutation easier to read.
const polishWork = 150_000

// polish drops what the trap does not need, and enters it as early as the run does.
func (d *draft) polish() {
	// An item is a fixed variable or a candidate. The first ones are dropped first.
	var fixed, items []*term.Term
	place := map[*term.Term]int{}
	for i, n := range d.trap {
		fixed = append(fixed, keys(n.Fixed)...)
		for j, c := range d.sets[i] {
			if _, ok := place[c]; !ok {
				place[c], items = j, append(items, c)
			}
		}
	}
	slices.SortStableFunc(items, func(a, b *term.Term) int { return place[b] - place[a] })
	slices.SortFunc(fixed, term.ByID)
	limit := d.spent() + polishWork
	d.dropAll(slices.Compact(fixed), limit, func(node int, drop func(*term.Term) bool) {
		d.trap[node].Fixed = maps.Clone(d.trap[node].Fixed)
		maps.DeleteFunc(d.trap[node].Fixed, func(v, _ *term.Term) bool { return drop(v) })
	})
	d.dropAll(items, limit+polishWork, func(node int, drop func(*term.Term) bool) {
		d.set(node, slices.DeleteFunc(slices.Clone(d.sets[node]), drop))
	})
	for i, v := range d.visits[:d.start] {
		node := slices.IndexFunc(d.trap, func(n kernel.TrapNode) bool {
			return n.At == v.Transition.From && n.Contains(d.tb, overlay(d.tb, d.runOn(), v.state)).IsTrue()
		})
		if node >= 0 {
			if d.submit(d.counterexample(i, node)) {
				return
			}
			break
		}
	}
	d.submit(d.counterexample(d.start, 0))
}

// runOn returns the value that the draft gives to [ts.System.RunOn]. The run itself was made with false.
func (d *draft) runOn() term.Subst {
	if value := d.initial[d.sys.RunOn]; value != nil {
		return term.Subst{d.sys.RunOn: value}
	}
	return nil
}

// dropAll removes as many items as leave the trap closed, by halves.
func (d *draft) dropAll(items []*term.Term, limit int64, remove func(node int, drop func(*term.Term) bool)) {
	if len(items) == 0 || d.spent() > limit {
		return
	}
	trap, sets := slices.Clone(d.trap), slices.Clone(d.sets)
	for i := range d.trap {
		remove(i, func(t *term.Term) bool { return slices.Contains(items, t) })
	}
	if d.closed() {
		return
	}
	if d.trap, d.sets = trap, sets; len(items) > 1 {
		d.dropAll(items[:len(items)/2], limit, remove)
		d.dropAll(items[len(items)/2:], limit, remove)
	}
}

// askSpacer fills the sets with invariants which show that some move is always enabled.
func (d *draft) askSpacer() bool {
	tb := d.tb
	predicates := make([]solver.Predicate, len(d.trap))
	for i, n := range d.trap {
		predicates[i].Params = slices.DeleteFunc(slices.Clone(n.At.Vars), func(v *term.Term) bool { return n.Fixed[v] != nil })
	}
	at := func(node int, eval func(*term.Term) *term.Term) *solver.Application {
		a := &solver.Application{Predicate: node}
		for _, v := range predicates[node].Params {
			a.Args = append(a.Args, eval(v))
		}
		return a
	}
	clauses := []solver.Clause{{Constraint: d.entry.Facts, Head: at(0, tb.Applier(d.entry.Values))}}
	for i := range d.trap {
		n := &d.trap[i]
		body := []solver.Application{*at(i, tb.Applier(nil))}
		stuck := tb.Apply(n.Fixed, n.At.Known)
		for _, m := range n.Moves {
			fact, enabled := n.Enabled(d.sys, m.Transition)
			stuck = tb.And(stuck, fact)
			clauses = append(clauses, solver.Clause{Body: body, Constraint: tb.And(stuck, enabled), Head: at(m.To, n.After(d.sys, m.Transition))})
			stuck = tb.And(stuck, tb.Not(enabled))
		}
		clauses = append(clauses, solver.Clause{Body: body, Constraint: stuck})
	}
	found, status := d.solver.WithLimit(d.query/2).Horn(d.ctx, predicates, clauses)
	for i, invariant := range found {
		d.set(i, slices.Clone(invariant.Conjuncts()))
	}
	return status == solver.Sat
}
