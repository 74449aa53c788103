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
	maxSize    = 12 // subterms of a condition
	maxTerms   = 8
	maxSteps   = 8 // that are followed back from the trouble
	maxJoined  = 4 // conditions that are tried in pairs
	maxVisited = 200
)

// Candidates returns conditions on the initial state that may remove the trouble at a node, the likeliest first.
// They speak of what is tested and added near that node, traced back to the inputs, and all are writable.
func Candidates(ask *query.Asker, g *graph.Graph, trouble *graph.Node, writable func(*term.Term) bool) []*term.Term {
	tb, back := g.Terms, atEntry(g, trouble)
	tests, strides := material(g, trouble)
	var found, atoms graph.Set
	add := func(conditions ...*term.Term) {
		for _, c := range conditions {
			init := tb.And(g.System.Init, g.System.Start.Known)
			if !c.IsConst() && !found.Has(c) && graph.Over(c, g.System.Start.Vars) && graph.Small(c, maxSize) &&
				writable(c) && !ask.Never(init, c) && !ask.Never(init, tb.Not(c)) {
				found.Add(c)
			}
		}
	}
	for _, stride := range strides {
		add(tb.Gt(back(stride), tb.Zero), tb.Gt(back(stride), tb.One))
	}
	for _, test := range tests {
		test = back(test)
		if test.Op == term.OpEq {
			add(tb.Le(test.Args[0], tb.Zero), tb.Ge(test.Args[0], tb.Zero))
		}
		if test.Op == term.OpLe || test.Op == term.OpEq {
			atoms.Add(test.Args[0].Linear().Atoms...)
		}
	}
	for _, atom := range atoms.First(maxTerms) {
		add(tb.Ge(atom, tb.Zero), tb.Gt(atom, tb.Zero))
	}
	for _, atom := range atoms.First(maxTerms) {
		for _, limit := range limits(atom, tests) {
			add(tb.Le(atom, tb.Big(limit)))
		}
	}
	singles := found.First(maxJoined)
	for _, test := range tests {
		add(back(test), tb.Not(back(test)))
	}
	for i, a := range singles {
		for _, b := range singles[:i] {
			if !slices.Equal(a.Vars(), b.Vars()) {
				found.Add(tb.And(a, b))
			}
		}
	}
	return found.List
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

// material returns the tests on the edges near a node, and the terms by which they move variables.
func material(g *graph.Graph, trouble *graph.Node) (tests, strides []*term.Term) {
	var roots, steps graph.Set
	seen := map[*graph.Node]bool{trouble: true}
	for work := []*graph.Node{trouble}; len(work) > 0 && len(seen) < maxVisited; work = work[1:] {
		for _, e := range work[0].Out {
			roots.Add(e.Step.Guard, e.When)
			effects := graph.Effects(e.Step)
			roots.Add(effects...)
			term.Walk(func(t *term.Term) bool {
				if t.Op == term.OpSum && len(t.Args) > 1 || t.Op == term.OpMul || t.Op == term.OpDiv {
					steps.Add(slices.DeleteFunc(slices.Clone(t.Args), func(arg *term.Term) bool { return graph.Changes(e.Step, arg) })...)
				}
				return t.Sort == term.Int
			}, effects...)
			if e.To != nil && !seen[e.To] {
				seen[e.To], work = true, append(work, e.To)
			}
		}
	}
	return graph.Tests(roots.List...), steps.First(maxTerms)
}

// atEntry returns a function that gives the value that a term has on first reaching a node, in terms of the inputs.
func atEntry(g *graph.Graph, n *graph.Node) func(*term.Term) *term.Term {
	path := g.PathTo(n)
	return func(t *term.Term) *term.Term {
		for _, e := range slices.Backward(path[max(len(path)-maxSteps, 0):]) {
			t = graph.After(g.Terms, e.Step, t)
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
