package rank

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/graph"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A shape is a kind of linear rank to solve for.
type shape struct {
	phases int
	all    bool // it must fall on every path back to the head, not just on one path
	larger bool // its terms are no phases: the rank is the largest of them
}

var (
	everyPath   = shape{phases: 1, all: true}
	somePath    = shape{phases: 1}
	twoPhases   = shape{phases: 2}
	threePhases = shape{phases: 3}
	fourPhases  = shape{phases: 4}
	largerOfTwo = shape{phases: 2, all: true, larger: true}
)

// Limits on the linear problems.
const (
	maxFeatures    = 16
	maxLinearArcs  = 80
	maxEagerPaths  = 12 // of an arc; more are added as they are needed
	maxRefinements = 12
	maxPhasedPaths = 24 // times the phases
)

type pathsKey struct {
	when     *term.Term
	edge     *graph.Edge
	features *term.Term // a signature
}

// A synthesis is the search for a linear measure on one component.
type synthesis struct {
	*ranker
	component
	features [][]*term.Term // by vertex: the terms of which its measure is a combination
	keys     []pathsKey     // by arc
}

// linear returns a measure that never rises on c and falls somewhere, or nil.
// For several phases it is the first: the others are found in their turn.
func (r *ranker) linear(c component, shape shape) measure {
	if !r.Linear || shape.phases > 1 && !r.Phases || shape.larger && (c.trial || r.Splits == 0) || r.ask.Exhausted() {
		return nil
	}
	if len(c.arcs) <= maxLinearArcs {
		return r.synthesize(c, shape)
	}
	small := r.collapse(c)
	if len(small.arcs) > maxLinearArcs || shape.all {
		return nil
	}
	if m := r.synthesize(small, shape); m != nil {
		return uniform(m(small.vertices[0]))
	}
	return nil
}

// collapse returns a component with one vertex for all those of c, and one arc for all that do the same.
func (r *ranker) collapse(c component) component {
	at := ts.Location{Vars: r.survey(c).vars}
	one := &vertex{node: &graph.Node{At: &at}}
	small := component{vertices: []*vertex{one}}
	seen := map[[2]*term.Term]bool{}
	signature := r.signature(slices.DeleteFunc(slices.Clone(at.Vars), func(v *term.Term) bool { return v.Sort != term.Int }))
	for _, a := range c.arcs {
		key := [2]*term.Term{a.when, r.After(a.edge.Step, signature)}
		if key[1] != signature && !seen[key] {
			a.from, a.to, seen[key] = one, one, true
			small.arcs = append(small.arcs, a)
		}
	}
	return small
}

// signature returns a term that stands for a list of integer terms.
func (r *ranker) signature(terms []*term.Term) *term.Term {
	sum := r.Terms.Zero
	for i, t := range terms {
		sum = r.Terms.Add(sum, r.Terms.Scale(term.Pow2(8*i), t))
	}
	return sum
}

func (r *ranker) synthesize(c component, shape shape) measure {
	s := synthesis{ranker: r, component: c, features: r.features(c)}
	count := 0
	for i := range c.arcs {
		count += s.enumerate(i)
	}
	if shape == somePath && count == 1 || shape.phases > 1 && (count*shape.phases > maxPhasedPaths || shape.phases > s.moving()) {
		return nil
	}
	for range maxRefinements {
		m := s.solve(shape)
		if m == nil {
			return nil
		}
		switch model, status := r.rise(c, m); {
		case status == solver.Unsat && r.narrowsArc(c, m):
			return m
		case status != solver.Sat:
			return nil
		default:
			for i, a := range c.arcs {
				if before, after := r.values(m, a); model.Holds(r.Terms.And(a.when, r.Terms.Gt(after, before))) {
					r.paths[s.keys[i]] = append(r.paths[s.keys[i]], r.trace(a, model, s.features[a.from.index], s.features[a.to.index]))
				}
			}
		}
	}
	return nil
}

// moving counts the features of the head that some arc changes.
func (s *synthesis) moving() (n int) {
	for _, f := range s.features[s.head().index] {
		if slices.ContainsFunc(s.arcs, func(a arc) bool { return graph.Changes(a.edge.Step, f) }) {
			n++
		}
	}
	return n
}

// features returns for each vertex the integer variables there, and the elements and products that are tested.
func (r *ranker) features(c component) [][]*term.Term {
	s := r.survey(c)
	var all graph.Set
	for _, v := range s.changed.List {
		if v.Sort == term.Int {
			all.Add(v)
		}
	}
	for _, test := range s.tests {
		if test.Op != term.OpLe && test.Op != term.OpEq {
			continue
		}
		for _, atom := range test.Args[0].Linear().Atoms {
			cell := atom.Op == term.OpSelect && s.steady(atom.Args[1])
			if (atom.Op == term.OpVar || atom.Op == term.OpMul || cell || s.steady(atom) && !s.steady(test)) && s.stateOnly(atom) {
				all.Add(atom)
			}
		}
	}
	if loop := c.head().node.At.Loop; loop != nil {
		for _, t := range loop.Measures {
			if t.Op == term.OpSelect && s.steady(t) && len(s.changed.List) < maxFeatures/2 {
				all.Add(t)
			}
		}
	}
	for _, v := range s.vars {
		if v.Sort == term.Int {
			all.Add(v)
		}
	}
	features := make([][]*term.Term, len(c.vertices))
	for i, v := range c.vertices {
		for _, f := range all.List {
			if len(features[i]) < maxFeatures && graph.Over(f, v.node.At.Vars) {
				features[i] = append(features[i], f)
			}
		}
	}
	return features
}

// enumerate finds the first paths of an arc, and returns their number.
func (s *synthesis) enumerate(i int) int {
	tb, a := s.Terms, s.arcs[i]
	before, after := s.features[a.from.index], s.features[a.to.index]
	key := pathsKey{a.when, a.edge, s.signature(slices.Concat(before, after))}
	s.keys = append(s.keys, key)
	paths, known := s.paths[key]
	for open := a.when; !known && len(paths) < maxEagerPaths; {
		m, _ := s.ask.Find(open)
		if m == nil {
			break
		}
		p := s.trace(a, m, before, after)
		paths, open = append(paths, p), tb.And(open, tb.Not(p.cube))
	}
	s.paths[key] = paths
	return len(paths)
}

// solve poses the conditions of a nested ranking function (Leike and Heizmann) on the known paths.
func (s *synthesis) solve(shape shape) measure {
	var lp farkas
	unknowns := make([][]int, shape.phases) // by phase and vertex: the first coefficient; the constant is last
	for phase := range unknowns {
		for _, features := range s.features {
			unknowns[phase] = append(unknowns[phase], lp.fresh(len(features)+1))
		}
	}
	var targets [][]solver.Row
	for i, a := range s.arcs {
		for _, p := range s.paths[s.keys[i]] {
			before := func(phase int) form { return combination(unknowns[phase][a.from.index], p.before, 1) }
			fall := func(phase int) form {
				return slices.Concat(before(phase), combination(unknowns[phase][a.to.index], p.after, -1))
			}
			if shape.larger {
				lp.largest(p, a.to == s.head(), unknowns, a)
				continue
			}
			margin := lp.fresh(1)
			lp.Rows = append(lp.Rows, atLeast(margin, 0))
			lp.Rows = append(lp.Rows, lp.implied(p, fall(0).less(margin))...)
			target := append(lp.implied(p, before(shape.phases-1)), atLeast(margin, 1))
			for phase := 1; phase < shape.phases; phase++ {
				nested := lp.implied(p, slices.Concat(fall(phase), before(phase-1)).less(margin))
				target = append(target, nested...)
				lp.Choices = append(lp.Choices, [][]solver.Row{nested, lp.implied(p, fall(phase))})
			}
			if !shape.all {
				targets = append(targets, target)
			} else if a.to == s.head() {
				lp.Rows = append(lp.Rows, target...)
			}
		}
	}
	if !shape.all {
		lp.Choices = append(lp.Choices, targets)
	}
	values := s.ask.Linear(lp.LinearSystem)
	if values == nil {
		return nil
	}
	if !shape.larger {
		unknowns = unknowns[:1]
	}
	terms := s.integral(values, unknowns)
	// The vertices are numbered anew in each component.
	measures := make(map[*vertex]*term.Term, len(terms))
	for i, v := range s.vertices {
		measures[v] = terms[i]
	}
	return func(v *vertex) *term.Term { return measures[v] }
}

// largest demands of each term after a that some term before it is no less, and more if it must fall.
func (f *farkas) largest(p *path, falls bool, unknowns [][]int, a arc) {
	margin := f.fresh(1)
	if f.Rows = append(f.Rows, atLeast(margin, 0)); falls {
		f.Rows = append(f.Rows, atLeast(margin, 1))
	}
	var bounded [][]solver.Row
	for _, later := range unknowns {
		var above [][]solver.Row
		for _, earlier := range unknowns {
			fall := slices.Concat(combination(earlier[a.from.index], p.before, 1), combination(later[a.to.index], p.after, -1))
			above = append(above, f.implied(p, fall.less(margin)))
		}
		f.Choices, bounded = append(f.Choices, above), append(bounded, f.implied(p, combination(later[a.from.index], p.before, 1)))
	}
	if falls {
		f.Choices = append(f.Choices, bounded)
	}
}

// integral scales a solution to integer coefficients, and returns the largest of the terms at each vertex.
func (s *synthesis) integral(values []*big.Rat, unknowns [][]int) []*term.Term {
	tb, scale := s.Terms, big.NewInt(1)
	for _, first := range unknowns {
		for i, features := range s.features {
			for _, x := range values[first[i]:][:len(features)+1] {
				scale.Mul(scale, new(big.Int).Quo(x.Denom(), new(big.Int).GCD(nil, nil, scale, x.Denom())))
			}
		}
	}
	terms := make([]*term.Term, len(s.features))
	for _, first := range unknowns {
		for i, features := range s.features {
			sum := tb.Zero
			for j, f := range append(slices.Clip(features), tb.One) {
				x := new(big.Rat).Mul(values[first[i]+j], new(big.Rat).SetInt(scale))
				sum = tb.Add(sum, tb.Scale(x.Num(), f))
			}
			terms[i] = tb.Max(cmp.Or(terms[i], sum), sum)
		}
	}
	if len(terms) == 1 {
		terms[0] = tightened(tb, terms[0])
	}
	return terms
}
