package rank

import (
	"slices"

	"github.com/fairprove/fairprove/internal/prove/graph"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// Limits on the terms that are read off a component.
const (
	maxCandidates = 48
	maxTermSize   = 30
)

// recentSurveys is how many are kept: a component is surveyed many times in a row.
const recentSurveys = 8

// A survey is what the arcs of a component test and change.
type survey struct {
	edges   []*graph.Edge
	vars    []*term.Term // of its locations, in order of ID
	changed graph.Set    // those that an arc assigns
	guards  graph.Set    // conjuncts of the guards
	tests   []*term.Term // in the guards and the assigned values
}

func (r *ranker) survey(c component) *survey {
	for _, s := range r.surveys[max(0, len(r.surveys)-recentSurveys):] {
		if slices.EqualFunc(s.edges, c.arcs, func(e *graph.Edge, a arc) bool { return e == a.edge }) && len(c.arcs) > 0 {
			return s
		}
	}
	s := &survey{}
	r.surveys = append(r.surveys, s)
	var vars, values graph.Set
	for _, v := range c.vertices {
		vars.Add(v.node.At.Vars...)
	}
	s.vars = slices.SortedFunc(slices.Values(vars.List), term.ByID)
	for _, a := range c.arcs {
		step := a.edge.Step
		s.edges = append(s.edges, a.edge)
		s.guards.Add(step.Guard.Conjuncts()...)
		s.guards.Add(a.edge.When.Conjuncts()...)
		for _, v := range step.Assigned() {
			if step.Update[v] != v {
				s.changed.Add(v)
				values.Add(step.Update[v])
			}
		}
	}
	s.tests = graph.IdealTests(r.Terms, slices.Concat(s.guards.List, values.List)...)
	return s
}

// moves reports whether t is a small term about the state, which the component changes.
func (s *survey) moves(t *term.Term) bool {
	return slices.ContainsFunc(t.Vars(), s.changed.Has) && s.stateOnly(t)
}

func (s *survey) steady(t *term.Term) bool { return !slices.ContainsFunc(t.Vars(), s.changed.Has) }

// roams reports whether t reads an element at an index that the component changes. Such a term jumps about.
func (s *survey) roams(t *term.Term) (found bool) {
	term.Walk(func(t *term.Term) bool {
		found = found || t.Op == term.OpSelect && slices.ContainsFunc(t.Args[1].Vars(), s.changed.Has) && !s.changed.Has(t.Args[0])
		return !found && (t.Sort != term.Bool || t.Op == term.OpSelect || t.Op == term.OpNot)
	}, t)
	return found
}

// Bounds returns the terms that the guards of s keep from going below zero, and the measures of its loops.
func (s *Stuck) Bounds() []*term.Term {
	r, survey := s.ranker, s.ranker.survey(s.component)
	ideal, outward := graph.Idealizer(r.Terms), r.towardHead(s.component)
	var bounds graph.Set
	add := func(t *term.Term) {
		if survey.moves(t) && !survey.roams(t) {
			bounds.Add(t, outward(t))
		}
	}
	for _, guard := range survey.guards.List {
		if guard = ideal(guard); guard.Op == term.OpLe {
			add(r.Terms.Neg(guard.Args[0]))
		} else if guard.Op == term.OpNot && guard.Args[0].Op == term.OpEq {
			gap := guard.Args[0].Args[0]
			moving := slices.DeleteFunc(slices.Clone(gap.Linear().Atoms), survey.steady)
			if len(moving) == 1 && moving[0].Op == term.OpVar && !moving[0].Range.Finite() {
				add(r.Terms.Abs(gap))
				continue
			}
			// With wrap-around, or from both sides, any move may be a step towards equality.
			for _, atom := range moving {
				add(atom)
				add(r.Terms.Neg(atom))
			}
		}
	}
	for _, n := range s.Nodes {
		if n.At.Loop != nil {
			for _, t := range n.At.Loop.Measures {
				if add(t); survey.moves(t) {
					bounds.Add(t) // the extractor knows why this one falls as its index roams
				}
			}
		}
	}
	return bounds.List
}

// Measured returns the terms that a rank for s is likely to be made of.
func (s *Stuck) Measured() []*term.Term {
	survey := s.ranker.survey(s.component)
	var terms []*term.Term
	for _, test := range survey.tests {
		if test.Op != term.OpVar && slices.ContainsFunc(test.Vars(), survey.changed.Has) && !survey.roams(test.Args[0]) {
			terms = append(terms, test.Args[0])
		}
	}
	for _, n := range s.Nodes {
		if n.At.Loop != nil {
			terms = append(terms, n.At.Loop.Measures...)
		}
	}
	return terms
}

func (s *survey) stateOnly(t *term.Term) bool {
	return graph.Over(t, s.vars) && graph.SmallIn(t, maxTermSize, s.changed.Has)
}

// candidates reads likely ranks off c, the likeliest first: a < b suggests b - a.
func (r *ranker) candidates(c component) []*term.Term {
	tb, s := r.Terms, r.survey(c)
	var likely, limits graph.Set
	outward := r.towardHead(c)
	add := func(t *term.Term) {
		for _, t := range []*term.Term{outward(t), t} {
			if t.Sort != term.Int || !s.moves(t) || s.roams(t) {
				continue
			}
			if graph.Huge(t.Linear().Const) {
				limits.Add(t)
			} else {
				likely.Add(t)
			}
		}
	}
	suggest := func(test *term.Term, holds bool) {
		switch {
		case test.Op == term.OpLe && holds:
			add(tb.Sub(tb.One, test.Args[0]))
		case test.Op == term.OpLe || test.Op == term.OpEq:
			add(test.Args[0])
			add(tb.Neg(test.Args[0]))
		case test.Sort == term.Bool && (test.Op == term.OpVar || test.Op == term.OpSelect):
			add(tb.Ite(test, tb.One, tb.Zero))
			add(tb.Ite(test, tb.Zero, tb.One))
		}
	}
	ideal := graph.Idealizer(tb)
	for _, guard := range s.guards.List {
		if guard = ideal(guard); guard.Op == term.OpLe {
			suggest(guard, true)
		}
	}
	for _, v := range c.vertices {
		if loop := v.node.At.Loop; loop != nil {
			for _, t := range loop.Measures {
				if add(t); s.roams(t) && s.moves(t) {
					likely.Add(t) // the extractor knows why this one falls as its index roams
				}
			}
		}
	}
	for _, test := range s.tests {
		suggest(test, false)
	}
	for _, test := range s.tests {
		if test.Op == term.OpEq && (s.guards.Has(tb.Not(test)) || r.Linear) {
			add(tb.Abs(test.Args[0]))
			// Round a ring, the distance to a mark is a remainder too.
			for _, atom := range test.Args[0].Linear().Atoms {
				if atom.Op == term.OpMod && !s.steady(atom) && !(atom.Args[1].IsConst() && vast(atom.Args[1].Value)) {
					gap := tb.Apply(term.Subst{atom: atom.Args[0]}, test.Args[0])
					add(tb.Mod(gap, atom.Args[1]))
					add(tb.Mod(tb.Neg(gap), atom.Args[1]))
				}
				if loop := c.head().node.At.Loop; loop != nil && count(atom.Range) <= maxAskedValues && slices.Contains(loop.Measures, atom) && s.moves(test) {
					ring := tb.Int(int64(count(atom.Range)))
					likely.Add(tb.Mod(test.Args[0], ring), tb.Mod(tb.Neg(test.Args[0]), ring))
				}
			}
		}
	}
	for _, v := range s.changed.List {
		if v.Sort == term.Int {
			add(v)
			add(tb.Neg(v))
			if r.Linear && !v.Range.NonNegative() {
				add(tb.Abs(v))
			}
			if v.Range.Lo != nil {
				add(tb.Sub(v, tb.Big(v.Range.Lo)))
			}
			if v.Range.Hi != nil {
				add(tb.Sub(tb.Big(v.Range.Hi), v))
			}
		}
	}
	for _, v := range c.vertices[:min(len(c.vertices), maxCandidates)] {
		for _, fact := range tb.And(v.node.At.Known, v.node.Invariant).Conjuncts() {
			if fact.Op == term.OpLe {
				add(tb.Neg(fact.Args[0]))
			}
		}
	}
	return slices.Concat(likely.First(maxCandidates), limits.First(maxCandidates/4), r.shiftedOut(c), r.ratios(c, s), r.unrounded(s))
}

// towardHead returns a function that puts, for the variables of the inner loops of c, the values that they start from.
func (r *ranker) towardHead(c component) func(*term.Term) *term.Term {
	tb, head, starts := r.Terms, c.head().node, term.Subst{}
	for _, a := range c.arcs {
		if step := a.edge.Step; a.from.node.ID < a.to.node.ID && a.to.node.At.Loop != head.At.Loop {
			for _, v := range step.Assigned() {
				if starts[v] == nil && !graph.Over(v, a.from.node.At.Vars) && graph.Small(step.Update[v], maxTermSize) {
					starts[v] = tb.Apply(starts, graph.Idealizer(tb)(step.Update[v]))
				}
			}
		}
	}
	return tb.Applier(starts)
}

// bestGuess returns the candidate to show to the user: the first that some round lowers.
func (r *ranker) bestGuess(c component) []*term.Term {
	head := c.head().node.At
	all := slices.DeleteFunc(r.candidates(c), func(t *term.Term) bool { return !graph.Over(t, head.Vars) })
	if len(all) == 0 {
		return nil
	}
	// What the loop's own condition tests comes before what its body does.
	if i := slices.IndexFunc(c.arcs, func(a arc) bool { return a.from == c.head() }); i >= 0 {
		foreign := func(t *term.Term) int {
			return len(slices.DeleteFunc(slices.Clone(t.Vars()), c.arcs[i].edge.Step.Guard.Mentions))
		}
		slices.SortStableFunc(all, func(a, b *term.Term) int { return min(foreign(a), 1) - min(foreign(b), 1) })
	}
	i := max(0, slices.IndexFunc(all[:min(len(all), 4)], func(t *term.Term) bool { return r.narrowsArc(c, uniform(t)) }))
	return all[i : i+1]
}
