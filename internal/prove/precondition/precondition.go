// Package precondition proposes conditions on a function's inputs under which a claim may hold.
package precondition

import (
	"math/big"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/graph"
	"github.com/fairprove/fairprove/internal/prove/query"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// Limits on the proposals.
const (
	maxSize    = 16 // subterms of a condition
	maxTerms   = 8
	maxSteps   = 8 // that are followed back from the trouble
	maxJoined  = 4 // conditions that are tried in pairs
	maxVisited = 200
)

// Candidates returns conditions on the initial state that may remove the trouble at a node, the likeliest first.
// They speak of what is tested and added near that node, traced back to the inputs, and all are writable.
func Candidates(g *graph.Graph, trouble *graph.Node, writable func(*term.Term) bool) []*term.Term {
	tb, back := g.Terms, atEntry(g, trouble)
	tests, strides, leaps := material(g, trouble)
	var found, atoms graph.Set
	add := func(conditions ...*term.Term) {
		for _, c := range conditions {
			if !c.IsConst() && !found.Has(c) && graph.Over(c, g.System.Start.Vars) && graph.Small(c, maxSize) && writable(c) {
				found.Add(c)
			}
		}
	}
	for _, stride := range strides {
		add(tb.Gt(back(stride), tb.Zero), tb.Gt(back(stride), tb.One))
	}
	var landings []*term.Term
	ideal := graph.Idealizer(tb)
	for _, test := range tests {
		if test = ideal(back(test)); test.Op == term.OpLe || test.Op == term.OpEq {
			atoms.Add(test.Args[0].Linear().Atoms...)
		}
		if test.Op == term.OpEq {
			add(tb.Le(test.Args[0], tb.Zero), tb.Ge(test.Args[0], tb.Zero))
			landings = append(landings, test.Args[0])
		}
	}
	signed := atoms.First(maxTerms)
	// A stride can also carry a counter past the largest integer.
	for _, stride := range strides {
		for _, bound := range signed {
			if s := back(stride); s != bound && s.Range.Hi != nil {
				add(tb.And(tb.Gt(s, tb.Zero), tb.Le(tb.Add(s, bound), tb.Big(s.Range.Hi))))
			}
		}
	}
	for _, atom := range signed {
		add(tb.Ge(atom, tb.Zero), tb.Gt(atom, tb.Zero))
	}
	for _, atom := range signed {
		for _, limit := range limits(atom, tests) {
			add(tb.Le(atom, tb.Big(limit)))
		}
	}
	singles := found.First(maxJoined)
	if loop := trouble.At.Loop; loop != nil {
		// What starts above zero may be taken from another variable on each round.
		var starts []*term.Term
		for _, v := range loop.Carried[:min(len(loop.Carried), maxJoined)] {
			if v.Sort == term.Int && slices.ContainsFunc(tests, func(test *term.Term) bool { return test.Mentions(v) }) {
				starts = append(starts, tb.Gt(ideal(back(v)), tb.Zero))
			}
		}
		add(starts...)
		add(tb.And(starts...))
	}
	modest, natural := modesty(g, slices.Concat(signed, mapped(strides, back)), writable)
	if !modest.IsConst() {
		found.Add(modest, natural)
	}
	for i, a := range signed {
		for _, b := range signed[:i] {
			add(tb.And(tb.Gt(a, tb.Zero), tb.Gt(b, tb.Zero)))
		}
	}
	for _, distance := range landings {
		for _, leap := range leaps {
			exact := tb.Eq(tb.Mod(distance, leap), tb.Zero)
			add(tb.And(tb.Ge(distance, tb.Zero), exact), tb.And(tb.Le(distance, tb.Zero), exact))
		}
	}
	for _, test := range tests {
		add(back(test), tb.Not(back(test)))
	}
	for i, a := range singles {
		for _, b := range singles[:i] {
			if !slices.Equal(a.Vars(), b.Vars()) {
				add(tb.And(a, b))
			}
		}
	}
	return found.List
}

func mapped(terms []*term.Term, f func(*term.Term) *term.Term) (all []*term.Term) {
	for _, t := range terms {
		all = append(all, f(t))
	}
	return all
}

// modesty returns the condition that the inputs in terms are far from the limits of their types, so that sums of a few do not overflow.
// The second condition also keeps them from being negative, as indexes are.
func modesty(g *graph.Graph, terms []*term.Term, writable func(*term.Term) bool) (modest, natural *term.Term) {
	const headroom = 4 // bits
	tb := g.Terms
	var bounds, naturalBounds graph.Set
	term.Walk(func(t *term.Term) bool {
		if t.Op != term.OpVar && t.Op != term.OpSelect {
			return true
		}
		if t.Sort == term.Int && t.Range.Finite() && graph.Over(t, g.System.Start.Vars) && writable(t) {
			if width := graph.Width(tb.AddInt(tb.Sub(tb.Big(t.Range.Hi), tb.Big(t.Range.Lo)), 1).Value); width >= 16 {
				limit := tb.Big(term.Pow2(width - headroom))
				bounds.Add(tb.Le(t, limit), tb.Ge(t, tb.Neg(limit)))
				naturalBounds.Add(tb.Le(t, limit), tb.Ge(t, tb.Zero))
			}
		}
		return false
	}, terms...)
	return tb.And(bounds.First(2 * maxTerms)...), tb.And(naturalBounds.First(2 * maxTerms)...)
}

// limits returns upper bounds for atom that keep the counters compared with it from wrapping around, the weakest first.
func limits(atom *term.Term, tests []*term.Term) (bounds []*big.Int) {
	tops := []*big.Int{atom.Range.Hi}
	for _, test := range tests {
		if test.Op == term.OpLe {
			for _, counter := range test.Args[0].Linear().Atoms {
				tops = append(tops, counter.Range.Hi)
			}
		}
	}
	tops = slices.DeleteFunc(tops, func(top *big.Int) bool { return top == nil })
	if len(tops) == 0 {
		return nil
	}
	top := slices.MinFunc(tops, (*big.Int).Cmp)
	return []*big.Int{top, new(big.Int).Sub(top, big.NewInt(1)), term.Pow2(max(top.BitLen()-1, 0))}
}

// material returns the tests on the edges near a node, the terms by which
// they move variables, and the constants above 1 by which they do.
func material(g *graph.Graph, trouble *graph.Node) (tests, strides, leaps []*term.Term) {
	tb, ideal := g.Terms, graph.Idealizer(g.Terms)
	var roots, steps graph.Set
	seen := map[*graph.Node]bool{trouble: true}
	for work := []*graph.Node{trouble}; len(work) > 0 && len(seen) < maxVisited; work = work[1:] {
		for _, e := range work[0].Out {
			roots.Add(ideal(e.Step.Guard), ideal(e.When))
			for _, value := range graph.Effects(e.Step) {
				roots.Add(ideal(value))
				term.Walk(func(t *term.Term) bool {
					if t.Op == term.OpSum && len(t.Args) > 1 || t.Op == term.OpMul || t.Op == term.OpDiv || t.Op == term.OpIte {
						steps.Add(slices.DeleteFunc(slices.Clone(t.Args), func(arg *term.Term) bool {
							return arg.Sort != term.Int || graph.Changes(e.Step, arg)
						})...)
					}
					if t.Op == term.OpSum && t.Value.BitLen() > 1 && len(leaps) < maxJoined {
						leaps = append(leaps, tb.Abs(tb.Big(t.Value)))
					}
					return t.Sort == term.Int
				}, ideal(value))
			}
			if e.To != nil && !seen[e.To] {
				seen[e.To], work = true, append(work, e.To)
			}
		}
	}
	return graph.Tests(roots.List...), steps.First(maxTerms), leaps
}

// atEntry returns a function that gives the value that a term has on first reaching a node, in terms of the inputs.
func atEntry(g *graph.Graph, n *graph.Node) func(*term.Term) *term.Term {
	path := g.PathTo(n)
	return func(t *term.Term) *term.Term {
		for _, e := range slices.Backward(path[max(len(path)-maxSteps, 0):]) {
			t = g.After(e.Step, t)
		}
		return t
	}
}

// Exercises reports whether some run of g reaches the place of a location and, if it is a loop, comes
// back to it twice more. A precondition that fails this only keeps the code from being run.
func Exercises(ask *query.Asker, g *graph.Graph, at *ts.Location, loop bool) bool {
	const maxDepth = 12
	visits, fuel := 1, maxVisited
	if loop {
		visits = 3
	}
	var explore func(run graph.Run, visits, depth int) bool
	explore = func(run graph.Run, visits, depth int) bool {
		if here := run.At.At; run.At.ID != 0 && here.Pos == at.Pos && here.Loop == at.Loop {
			visits--
		}
		if visits == 0 || depth == 0 {
			return visits == 0
		}
		for _, e := range run.At.Out {
			if fuel--; fuel < 0 || e.To == nil {
				continue
			}
			longer := run.Then(e)
			if _, status := ask.Find(longer.Condition); status == solver.Sat && explore(longer, visits, depth-1) {
				return true
			}
		}
		return false
	}
	// Deepening by steps keeps an earlier loop from using up the fuel.
	for depth := visits + 1; depth <= maxDepth && fuel > 0; depth += 2 {
		if explore(g.Start(), visits, depth) {
			return true
		}
	}
	return false
}
