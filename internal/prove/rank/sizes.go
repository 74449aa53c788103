package rank

import (
	"slices"

	"github.com/fairprove/fairprove/internal/prove/graph"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// Functions that call each other each have a parameter of their own for the tree or the number that shrinks.
// This file picks one for each, after the size-change principle (Lee, Jones and Ben-Amram).

// Limits on the choice.
const (
	maxSizes    = 6 // at one vertex
	maxAttempts = 400
)

// bySizes returns a measure that is one size at each vertex of c, never rises and falls somewhere, or nil.
func (r *ranker) bySizes(c component) measure {
	if len(c.vertices) < 2 || !slices.ContainsFunc(c.vertices, func(v *vertex) bool { return v.node.At.Loop != nil && v.node.At.Loop.Recursion }) {
		return nil
	}
	choice := sizeChoice{r, c, maxAttempts}
	options := make([][]*term.Term, len(c.vertices))
	for i, v := range c.vertices {
		options[i] = r.sizesAt(c, v)
	}
	return choice.pick(options)
}

// sizesAt lists the measures and the numbers of the loops of c that have a value at v.
func (r *ranker) sizesAt(c component, v *vertex) []*term.Term {
	var measures, numbers graph.Set
	for _, other := range slices.Insert(slices.Clone(c.vertices), 0, v) {
		loop := other.node.At.Loop
		if loop == nil || other != v && !loop.Recursion {
			continue
		}
		for _, t := range loop.Measures {
			if graph.Over(t, v.node.At.Vars) {
				measures.Add(t)
			}
		}
		for _, t := range loop.Carried {
			if t.Sort == term.Int && !r.System.Coded[t] && graph.Over(t, v.node.At.Vars) {
				numbers.Add(t)
			}
		}
	}
	measures.Add(numbers.First(maxSizes / 2)...)
	return measures.First(2 * maxSizes)
}

type sizeChoice struct {
	*ranker
	component
	attempts int
}

// pick narrows the options of each vertex down to one.
func (s *sizeChoice) pick(options [][]*term.Term) measure {
	if s.attempts--; s.attempts < 0 || !s.narrow(options) {
		return nil
	}
	open := slices.IndexFunc(options, func(sizes []*term.Term) bool { return len(sizes) > 1 })
	if open < 0 {
		chosen := map[*vertex]*term.Term{}
		for i, v := range s.vertices {
			chosen[v] = options[i][0]
		}
		if m := func(v *vertex) *term.Term { return chosen[v] }; s.narrowsArc(s.component, m) {
			return m
		}
		return nil
	}
	for _, size := range options[open] {
		fewer := slices.Clone(options)
		fewer[open] = []*term.Term{size}
		if m := s.pick(fewer); m != nil {
			return m
		}
	}
	return nil
}

// narrow drops the options that some arc raises whatever is picked at its other end. It reports whether all vertices keep one.
func (s *sizeChoice) narrow(options [][]*term.Term) bool {
	for changed := true; changed; {
		changed = false
		for _, a := range s.arcs {
			fits := func(before, after *term.Term) bool {
				return (a.from != a.to || before == after) && s.ask.Never(a.when, s.Terms.Gt(s.After(a.edge.Step, after), before))
			}
			from, to := options[a.from.index], options[a.to.index]
			keptFrom := slices.DeleteFunc(slices.Clone(from), func(before *term.Term) bool {
				return !slices.ContainsFunc(to, func(after *term.Term) bool { return fits(before, after) })
			})
			keptTo := slices.DeleteFunc(slices.Clone(to), func(after *term.Term) bool {
				return !slices.ContainsFunc(keptFrom, func(before *term.Term) bool { return fits(before, after) })
			})
			if len(keptFrom) == 0 || len(keptTo) == 0 {
				return false
			}
			changed = changed || len(keptFrom) < len(from) || len(keptTo) < len(to)
			options[a.from.index], options[a.to.index] = keptFrom, keptTo
		}
	}
	return true
}
