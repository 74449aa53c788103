package rank

import (
	"slices"

	"github.com/fairprove/fairprove/internal/prove/graph"
	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/scc"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// Limits on the terms whose values are listed.
const (
	maxOrbitTerms  = 3
	maxOrbitValues = 256
	maxTableValues = 32
	maxAskedValues = 12 // if it takes the solver to tell which follows which
	maxOrbitArcs   = 16
)

// byOrbit looks for a term with few values, which follow each other in an order that no formula gives.
// The measure is a table of how far each value is from the last.
func (r *ranker) byOrbit(c component) (component, bool) {
	if c.trial || len(c.arcs) > maxOrbitArcs {
		return c, false
	}
	s := r.survey(c)
	var terms graph.Set
	for _, v := range s.changed.List {
		isDriven := func(a arc) bool {
			return slices.ContainsFunc(r.After(a.edge.Step, v).Vars(), func(u *term.Term) bool { return u != v && u != r.System.RunOn })
		}
		if v.Sort == term.Int && !slices.ContainsFunc(c.arcs, isDriven) && slices.ContainsFunc(s.guards.List, func(guard *term.Term) bool { return guard.Mentions(v) }) {
			terms.Add(v)
		}
	}
	if loop := c.head().node.At.Loop; loop != nil {
		for _, t := range loop.Measures {
			if t.Op == term.OpSelect && count(t.Range) <= maxAskedValues {
				terms.Add(t)
			}
		}
	}
	for _, t := range terms.First(maxOrbitTerms) {
		values, few := r.valuesGiven(c, t)
		if !few {
			continue
		}
		o, ok := r.orbit(c, t, values)
		switch {
		case !ok:
		case o.ends:
			r.takeOrbit(c, o)
			return component{}, true
		case r.Phases && count(values) <= maxTableValues:
			if m := r.tables(c, o); r.neverRises(c, m) && r.narrowsArc(c, m) {
				return r.take(c, m, nil), true
			}
		}
	}
	return c, false
}

// takeOrbit ranks all of c. The solver does better with a case for each value than with a long table.
func (r *ranker) takeOrbit(c component, o orbit) {
	tb, n := r.Terms, count(o.values)
	if n <= maxTableValues {
		c.arcs = nil
		r.take(c, r.tables(c, o), nil)
		return
	}
	for _, v := range c.vertices {
		for i := range n + 1 {
			holds := tb.Eq(o.of, tb.Int(o.values.Lo.Int64()+int64(i)))
			if i == n {
				holds = tb.Not(tb.In(o.of, o.values))
			}
			v.parts = append(v.parts, &vertex{node: v.node, holds: tb.And(v.holds, holds), rank: []kernel.Component{{Term: tb.Int(int64(o.place[o.node(v, i)]))}}})
		}
	}
}

// count gives the number of values in r, or more than maxOrbitValues.
func count(r term.Range) int {
	if !r.Finite() || !r.Within(term.Between(-1<<40, 1<<40)) {
		return maxOrbitValues + 1
	}
	return int(min(r.Hi.Int64()-r.Lo.Int64(), maxOrbitValues)) + 1
}

// An orbit orders the values of a term at each vertex of a component.
type orbit struct {
	of     *term.Term
	values term.Range
	place  []int // by node: no arc leads to a higher one
	ends   bool  // each arc leads to a lower one
}

// node numbers value i at v. One after the last stands for all the others.
func (o orbit) node(v *vertex, i int) int { return v.index*(count(o.values)+1) + i }

func (r *ranker) orbit(c component, t *term.Term, values term.Range) (o orbit, ok bool) {
	if slices.ContainsFunc(c.vertices, func(v *vertex) bool { return !graph.Over(t, v.node.At.Vars) }) {
		return o, false
	}
	c.number()
	o = orbit{of: t, values: values}
	n := count(values)
	next := make([][]int, len(c.vertices)*(n+1))
	for _, a := range c.arcs {
		link := func(i, j int) { next[o.node(a.from, i)] = append(next[o.node(a.from, i)], o.node(a.to, j)) }
		keeps := r.After(a.edge.Step, t) == t
		if keeps {
			link(n, n)
		}
		for i := range n {
			successors, ok := r.successors(a, t, values, i)
			if !ok {
				return o, false
			}
			for _, j := range successors {
				link(i, j)
			}
			if !keeps {
				link(n, i)
			}
		}
	}
	components := scc.Find(next)
	o.place, o.ends = components.Of, !slices.Contains(components.Cyclic, true)
	return o, true
}

// tables returns the places of o as a measure.
func (r *ranker) tables(c component, o orbit) measure {
	tb, n, tables := r.Terms, count(o.values), map[*vertex]*term.Term{}
	for _, v := range c.vertices {
		var tree func(from, to int) *term.Term
		tree = func(from, to int) *term.Term {
			if middle := (from + to) / 2; middle > from {
				return tb.Ite(tb.Lt(o.of, tb.Int(o.values.Lo.Int64()+int64(middle))), tree(from, middle), tree(middle, to))
			}
			return tb.Int(int64(o.place[o.node(v, from)]))
		}
		table := tb.Ite(tb.In(o.of, o.values), tree(0, n), tree(n, n+1))
		if tables[v] = table; !table.IsConst() {
			r.System.Names[table] = "the rounds that are left"
		}
	}
	return func(v *vertex) *term.Term { return tables[v] }
}

// successors returns the places among values of those that a can give t where it has the one at place i.
func (r *ranker) successors(a arc, t *term.Term, values term.Range, i int) (places []int, ok bool) {
	tb, first := r.Terms, values.Lo.Int64()
	value, after := tb.Int(first+int64(i)), r.After(a.edge.Step, t)
	fixed := tb.Applier(term.Subst{t: value})
	switch next, isConstant := fixed(after).Int64(); {
	case fixed(a.when).IsFalse() || isConstant && !values.Contains(fixed(after).Value):
		return nil, true
	case isConstant:
		return []int{int(next - first)}, true
	case count(values) > maxAskedValues:
		return nil, false
	}
	for j := range count(values) {
		if !r.ask.Never(a.when, tb.Eq(t, value), tb.Eq(after, tb.Int(first+int64(j)))) {
			places = append(places, j)
		}
	}
	return places, true
}

// valuesGiven returns the values that the arcs of c give t where they change it, if those are few.
func (r *ranker) valuesGiven(c component, t *term.Term) (values term.Range, ok bool) {
	for _, a := range c.arcs {
		after := r.After(a.edge.Step, t)
		if after == t {
			continue
		}
		given := after.Range.Meet(t.Range)
		if natural := given.Meet(term.AtLeast(0)); given.Finite() && count(given) > count(natural) && r.ask.Never(a.when, r.Terms.Lt(after, r.Terms.Zero)) {
			given = natural
		}
		if ok {
			given = given.Join(values)
		}
		values, ok = given, true
	}
	return values, ok && count(values) > 1 && count(values) <= maxOrbitValues
}
