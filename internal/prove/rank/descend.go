package rank

import (
	"cmp"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/graph"
	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/prove/query"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// maxPartial bounds the steps in a row that only narrow arcs.
const maxPartial = 8

// maxInward bounds the candidates that are also read over the variables of inner loops.
const maxInward = 12

// A measure gives a term for each vertex of a component.
type measure func(*vertex) *term.Term

func uniform(t *term.Term) measure { return func(*vertex) *term.Term { return t } }

func (r *ranker) hinted(loop *ts.Loop, t *term.Term) measure {
	if loop == nil {
		return uniform(t)
	}
	return func(v *vertex) *term.Term { return r.HintAt(v.node, loop, t) }
}

func (r *ranker) rankHints(v *vertex) []ts.Hint {
	return slices.DeleteFunc(r.Hints(v.node), func(h ts.Hint) bool { return h.Rank == nil })
}

// descend finds one term of the rank of c, and returns what is left of c.
func (r *ranker) descend(c component) (component, bool) {
	if rest, ok := r.byHints(c); ok {
		return rest, true
	}
	if !r.Guess || c.partial >= maxPartial {
		return c, false
	}
	if m := r.bySizes(c); m != nil {
		return r.take(c, m, nil), true
	}
	candidates := slices.DeleteFunc(r.candidates(c), func(t *term.Term) bool { return slices.Contains(c.used, t) })
	whole, steady := r.sift(c, candidates, uniform)
	if whole != nil {
		return r.take(c, uniform(whole), whole), true
	}
	// One linear term reads better than several that each remove a part of an arc.
	if m := r.linear(c, everyPath); m != nil {
		return r.take(c, m, nil), true
	}
	if rest, ok := r.byOrbit(c); ok {
		return rest, true
	}
	if t := r.firstToNarrow(c, steady, uniform); t != nil {
		return r.take(c, uniform(t), t), true
	}
	inward := r.inward(c)
	whole, steady = r.sift(c, candidates[:min(len(candidates), maxInward)], inward)
	if t := cmp.Or(whole, r.firstToNarrow(c, steady, inward)); t != nil {
		return r.take(c, inward(t), t), true
	}
	for _, shape := range []shape{somePath, twoPhases, threePhases, fourPhases, largerOfTwo} {
		if m := r.linear(c, shape); m != nil {
			return r.take(c, m, nil), true
		}
	}
	return c, false
}

// sift returns the first of terms that never rises and removes an arc, or else all that never rise.
// read gives the measure for a term, or nil to pass it over.
func (r *ranker) sift(c component, terms []*term.Term, read func(*term.Term) measure) (whole *term.Term, steady []*term.Term) {
	for _, t := range terms {
		if m := read(t); m != nil && r.neverRises(c, m) {
			if r.removesArc(c, m) {
				return t, nil
			}
			steady = append(steady, t)
		}
	}
	return nil, steady
}

func (r *ranker) firstToNarrow(c component, terms []*term.Term, read func(*term.Term) measure) *term.Term {
	if i := slices.IndexFunc(terms, func(t *term.Term) bool { return r.narrowsArc(c, read(t)) }); i >= 0 {
		return terms[i]
	}
	return nil
}

// byHints takes the first term of a hint that helps, and records it if the outermost loop's hint has none.
func (r *ranker) byHints(c component) (component, bool) {
	for _, v := range c.vertices {
		for _, h := range r.rankHints(v) {
			for _, t := range h.Rank {
				m := r.hinted(v.node.At.Loop, t)
				if !slices.Contains(c.used, t) && r.neverRises(c, m) && r.narrowsArc(c, m) {
					return r.take(c, m, t), true
				}
			}
		}
	}
	for _, h := range r.rankHints(c.head()) {
		if !c.trial && !slices.ContainsFunc(r.Broken, func(b Round) bool { return b.Hint.Pos == h.Pos }) {
			round := r.failingRound(c, h.Rank)
			round.Hint = &h
			r.Broken = append(r.Broken, round)
		}
	}
	return c, false
}

// values returns m before and after a, both in terms of the state before.
func (r *ranker) values(m measure, a arc) (before, after *term.Term) {
	return m(a.from), r.After(a.edge.Step, m(a.to))
}

func (r *ranker) drops(before, after *term.Term) *term.Term {
	if before == after {
		return r.Terms.False
	}
	key := [2]*term.Term{before, after}
	if r.dropping[key] == nil {
		r.dropping[key] = r.Terms.And(r.Terms.Ge(before, r.Terms.Zero), r.Terms.Lt(after, before))
	}
	return r.dropping[key]
}

// rise looks for a state in which an arc raises m.
func (r *ranker) rise(c component, m measure) (query.Model, solver.Status) {
	var rises graph.Set
	seen := map[[3]*term.Term]bool{}
	for _, a := range c.arcs {
		if before, after := r.values(m, a); before != after && !seen[[3]*term.Term{a.when, before, after}] {
			seen[[3]*term.Term{a.when, before, after}] = true
			rise := r.Terms.And(a.when, r.Terms.Gt(after, before))
			if rise.IsTrue() {
				return r.ask.Find(rise)
			}
			rises.Add(rise)
		}
	}
	return r.ask.FindAny(rises.List)
}

func (r *ranker) neverRises(c component, m measure) bool {
	_, status := r.rise(c, m)
	return status == solver.Unsat
}

func (r *ranker) removesArc(c component, m measure) bool {
	return !r.leansOnLimit(c, m) && slices.ContainsFunc(c.arcs, func(a arc) bool {
		drops := r.drops(r.values(m, a))
		return !drops.IsFalse() && r.ask.Never(a.when, r.Terms.Not(drops))
	})
}

func (r *ranker) narrowsArc(c component, m measure) bool {
	return !r.leansOnLimit(c, m) && slices.ContainsFunc(c.arcs, func(a arc) bool {
		_, status := r.ask.Find(a.when, r.drops(r.values(m, a)))
		return status == solver.Sat
	}) || r.removesArc(c, m)
}

// take adds m, which never rises, to the ranks of c, and returns the part of c on which it does not fall.
func (r *ranker) take(c component, m measure, t *term.Term) component {
	for _, v := range c.vertices {
		v.rank = append(v.rank, kernel.Component{Term: m(v)})
	}
	rest := c
	rest.arcs, rest.used = nil, append(slices.Clip(c.used), t)
	if head := c.head(); head.node.At.Loop != nil && m(head).Op == term.OpVar && slices.Contains(head.node.At.Loop.Measures, m(head)) {
		rest.supply = m
	}
	for _, a := range c.arcs {
		if drops := r.drops(r.values(m, a)); !drops.IsFalse() && !r.ask.Never(a.when, r.Terms.Not(drops)) {
			if !r.ask.Never(a.when, drops) {
				a.when = r.Terms.And(a.when, r.Terms.Not(drops))
			}
		} else if !drops.IsFalse() {
			continue
		}
		rest.arcs = append(rest.arcs, a)
	}
	if rest.partial++; len(rest.arcs) < len(c.arcs) {
		rest.partial = 0
	}
	return rest
}
