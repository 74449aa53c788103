package rank

import (
	"slices"

	"github.com/fairprove/fairprove/internal/prove/graph"
	"github.com/fairprove/fairprove/internal/smt/linearize"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// Limits on splitting.
const (
	maxPredicates = 14
	maxSplitArcs  = 200
	maxResidues   = 8
	maxRounds     = 16 // for which a loop is unrolled to see it end
)

// A division gives the cases of a vertex, which cover all its states.
type division func(*vertex) []*term.Term

// split tries to rank c piece by piece.
func (r *ranker) split(c component) bool {
	if c.splits == 0 || len(c.arcs) > maxSplitArcs {
		return false
	}
	divisions := []division{r.byContinuing(c)}
	for _, p := range r.predicates(c) {
		divisions = append(divisions, r.byPredicate(p))
	}
	divisions = slices.Insert(divisions, min(3, len(divisions)), r.byArriving(c))
	if !c.trial && r.endsSoon(c, maxRounds) {
		return true
	}
	// All the shallow splits come before any deep one.
	for depth := range c.splits {
		for _, d := range divisions {
			if r.ask.Exhausted() {
				return false
			}
			pieces, parts := r.divide(c, d)
			if pieces.splits = depth; len(pieces.vertices) > len(c.vertices) && r.order(pieces) {
				c.adopt(parts)
				return true
			}
		}
	}
	return false
}

// splitAtEnd tries to rank c apart for an input that has ended and for one that has not, given that no arc takes any.
func (r *ranker) splitAtEnd(c component, supply measure) bool {
	pieces, parts := r.divide(c, func(v *vertex) []*term.Term { return Cases(r.Terms, r.Terms.Le(supply(v), r.Terms.Zero)) })
	if len(pieces.vertices) == len(c.vertices) || !r.order(pieces) {
		return false
	}
	c.adopt(parts)
	return true
}

func (c component) adopt(parts [][]*vertex) {
	for i, v := range c.vertices {
		v.parts = parts[i]
	}
}

// divide returns a copy of c whose vertices are divided by d, and the parts of each vertex.
func (r *ranker) divide(c component, d division) (component, [][]*vertex) {
	tb := r.Terms
	c.number()
	pieces := component{trial: true}
	parts, cases := make([][]*vertex, len(c.vertices)), make([][]*term.Term, len(c.vertices))
	for i, v := range c.vertices {
		possible := 0
		for _, holds := range d(v) {
			if !r.ask.Never(v.node.Invariant, v.node.Case, v.node.At.Known, v.holds, holds) {
				possible++
			}
		}
		if cases[i] = d(v); possible <= 1 {
			cases[i] = []*term.Term{tb.True}
		}
		for _, holds := range cases[i] {
			parts[i] = append(parts[i], &vertex{node: v.node, holds: tb.And(v.holds, holds)})
		}
		pieces.vertices = append(pieces.vertices, parts[i]...)
	}
	for _, a := range c.arcs {
		from, to := a.from.index, a.to.index
		for j, target := range parts[to] {
			arrives := tb.And(a.when, r.After(a.edge.Step, cases[to][j]))
			for i, source := range parts[from] {
				if when := tb.And(arrives, cases[from][i]); !r.ask.Never(when) {
					pieces.arcs = append(pieces.arcs, arc{source, target, a.edge, when, a.owes})
				}
			}
		}
	}
	return pieces, parts
}

// Cases returns the cases into which a predicate divides the states: the three
// signs for an equation. A remainder by a small constant has a case for each value.
func Cases(tb *term.Table, p *term.Term) (cases []*term.Term) {
	if p.Op == term.OpMod {
		for value := range p.Args[1].Value.Int64() {
			cases = append(cases, tb.Eq(p, tb.Int(value)))
		}
		return cases
	}
	if p.Op == term.OpEq {
		return []*term.Term{tb.Lt(p.Args[0], tb.Zero), p, tb.Gt(p.Args[0], tb.Zero)}
	}
	return []*term.Term{p, tb.Not(p)}
}

func (r *ranker) byPredicate(p *term.Term) division {
	return func(v *vertex) []*term.Term {
		if !graph.Over(p, v.node.At.Vars) {
			return nil
		}
		return Cases(r.Terms, p)
	}
}

// byContinuing sets apart the states from which no arc leads on. The arcs into the others then know more.
func (r *ranker) byContinuing(c component) division {
	return r.byCondition(c, func(a arc) (*vertex, *term.Term) {
		return a.from, r.about(a.from, slices.DeleteFunc(slices.Clone(a.when.Conjuncts()), a.from.given))
	})
}

// byArriving sets apart the states to which no arc leads. The arcs from the others then know more.
func (r *ranker) byArriving(c component) division {
	return r.byCondition(c, func(a arc) (*vertex, *term.Term) {
		var facts []*term.Term
		for _, t := range r.candidates(c) {
			fact := r.Terms.Ge(t, r.Terms.Zero)
			if graph.Over(fact, a.to.node.At.Vars) && r.ask.Never(a.when, r.Terms.Not(r.After(a.edge.Step, fact))) {
				facts = append(facts, fact)
			}
		}
		return a.to, r.about(a.to, append(facts, graph.Established(r.Terms, a.edge.Step, a.when.Conjuncts())...))
	})
}

// byCondition divides each vertex by whether one of the conditions that the arcs give it holds.
func (r *ranker) byCondition(c component, condition func(arc) (*vertex, *term.Term)) division {
	var conditions map[*vertex][]*term.Term
	return func(v *vertex) []*term.Term {
		if conditions == nil {
			conditions = map[*vertex][]*term.Term{}
			for _, a := range c.arcs {
				at, holds := condition(a)
				conditions[at] = append(conditions[at], holds)
			}
		}
		some := r.Terms.Or(conditions[v]...)
		return []*term.Term{some, r.Terms.Not(some)}
	}
}

func (v *vertex) given(fact *term.Term) bool {
	return v.node.Invariant.HasConjunct(fact) || v.node.At.Known.HasConjunct(fact) || v.holds.HasConjunct(fact)
}

// about returns the conjunction of the facts that speak of the state at v.
func (r *ranker) about(v *vertex, facts []*term.Term) *term.Term {
	return r.Terms.And(slices.DeleteFunc(facts, func(f *term.Term) bool { return !graph.Over(f, v.node.At.Vars) })...)
}

// idlesOnce ranks what is left of a plain loop in which a round without progress cannot follow another.
// So it is where each round ends by finding what the next one consumes.
func (r *ranker) idlesOnce(c component) bool {
	return r.Guess && r.Splits == 0 && !c.trial && c.used != nil && len(c.arcs) == 1 && r.endsSoon(c, 1)
}

// endsSoon ranks a component that cannot be run for more than a few rounds.
func (r *ranker) endsSoon(c component, rounds int) bool {
	const work = 150_000
	if slices.ContainsFunc(c.arcs, func(a arc) bool { return linearize.Nonlinear(a.when) }) {
		return false
	}
	stop := r.ask.Left() - work
	var unroll func(c component, rounds int) bool
	unroll = func(c component, rounds int) bool {
		if rounds == 0 || r.ask.Left() <= max(stop, 0) {
			return false
		}
		pieces, parts := r.divide(c, r.byContinuing(c))
		if len(pieces.vertices) == len(c.vertices) {
			return false
		}
		for _, rest := range r.place(pieces) {
			if !unroll(rest, rounds-1) {
				return false
			}
		}
		c.adopt(parts)
		return true
	}
	trial, parts := r.divide(c, func(*vertex) []*term.Term { return nil })
	if !unroll(trial, rounds) {
		return false
	}
	c.adopt(parts)
	return true
}

// predicates returns conditions on the state that may decide how c behaves, the likeliest first.
func (r *ranker) predicates(c component) []*term.Term {
	tb, s := r.Terms, r.survey(c)
	var found graph.Set
	add := func(p *term.Term) {
		if p.Op == term.OpNot {
			p = p.Args[0]
		}
		if p.IsConst() || !s.stateOnly(p) || found.Has(tb.Not(p)) || len(found.List) >= maxPredicates ||
			p == r.System.RunOn || p.Op == term.OpLe && graph.Huge(p.Args[0].Linear().Const) {
			return
		}
		// A predicate that all arcs agree on divides nothing that matters.
		sides := 0
		for _, holds := range Cases(tb, p) {
			if slices.ContainsFunc(c.arcs, func(a arc) bool { return graph.Over(p, a.from.node.At.Vars) && !r.ask.Never(a.when, holds) }) {
				sides++
			}
		}
		if sides > 1 {
			found.Add(p)
		}
	}
	if len(c.arcs) > maxSplitArcs {
		return nil
	}
	term.Walk(func(t *term.Term) bool {
		if t.Op == term.OpMod && t.Args[1].IsConst() && t.Args[1].Value.IsInt64() && t.Args[1].Value.Int64() <= maxResidues &&
			t.Args[0].Op == term.OpVar && s.moves(t) {
			add(t)
		}
		return len(found.List) < 2
	}, s.tests...)
	for _, test := range s.tests {
		// A counter that wraps round to a mark is on one side of it or the other.
		if test.Op == term.OpEq && slices.ContainsFunc(test.Args[0].Linear().Atoms, func(a *term.Term) bool { return a.Op != term.OpVar && !s.steady(a) }) {
			for _, mark := range test.Args[0].Linear().Atoms {
				if i := slices.IndexFunc(s.changed.List, test.Mentions); i >= 0 && s.steady(mark) && s.changed.List[i].Sort == term.Int && len(found.List) < maxPredicates/2 {
					add(tb.Eq(s.changed.List[i], mark))
				}
			}
		}
		if len(found.List) < maxPredicates/2 {
			add(test)
		}
	}
	var bounded []*term.Term
	for _, guard := range s.guards.List {
		if guard.Op == term.OpLe && s.moves(guard) {
			bounded = append(bounded, guard.Args[0])
		}
	}
	// Whether a step raises or lowers what a guard tests.
	for _, t := range slices.Concat(bounded, s.changed.List) {
		for _, a := range c.arcs {
			if t.Sort == term.Int && len(found.List) < maxPredicates-3 {
				for _, after := range branches(tb, r.After(a.edge.Step, t)) {
					add(tb.Eq(after, t))
				}
			}
		}
	}
	for i, t := range bounded {
		for _, u := range bounded[:i] {
			add(tb.Le(t, u))
		}
	}
	for _, v := range s.vars {
		if v.Sort == term.Int {
			add(tb.Eq(v, tb.Zero))
		}
	}
	return found.List
}

// branches returns a few of the values that t takes as its conditions go one way or the other.
func branches(tb *term.Table, t *term.Term) []*term.Term {
	const most = 6
	var done []*term.Term
	for open := []*term.Term{t}; len(open) > 0 && len(done) < most; open = open[1:] {
		atoms := open[0].Linear().Atoms
		i := slices.IndexFunc(atoms, func(a *term.Term) bool { return a.Op == term.OpIte })
		if i < 0 {
			done = append(done, open[0])
		} else if len(open) < 2*most {
			for _, arm := range atoms[i].Args[1:] {
				open = append(open, tb.Apply(term.Subst{atoms[i]: arm}, open[0]))
			}
		}
	}
	return done
}
