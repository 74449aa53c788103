package hang

import (
	"math/big"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/graph"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A violation that takes many right choices in a row is too deep for a search by breadth, and too narrow for chance.
// A climber explores first the states that are nearest to meeting a comparison which guards the way there.
type climber struct {
	*explorer
	open []climbNode // the best last
	seen int         // the nodes of the explorer that were opened
}

type climbNode struct {
	index int
	gap   *big.Int
}

const (
	maxClimbers = 2
	// leastDepth is the smallest constant that is worth a climb. Other methods count that far.
	leastDepth = 8
)

// climb goes on from where the last stage stopped.
func (h *Search) climb() {
	if h.stage == 0 {
		for _, gap := range h.gaps() {
			h.climbers = append(h.climbers, &climber{explorer: h.newExplorer(gap)})
		}
	}
	const mostSteps, stepsPerLook = 1000, 32
	for _, c := range h.climbers {
		var arrived []int
		for steps := mostSteps << h.stage; steps > 0 && h.going() && len(arrived) < stepsPerLook; steps-- {
			if c.openNew(); len(c.open) == 0 {
				break
			}
			best := c.open[len(c.open)-1].index
			if c.open = c.open[:len(c.open)-1]; h.distance[c.nodes[best].at.ID] == 0 {
				arrived = append(arrived, best)
			}
			c.expand(best)
		}
		if arrived != nil && h.alive() {
			c.findLasso()
		}
		// The states from there on may take long to repeat.
		if arrived != nil && h.alive() {
			run := c.stemTo(arrived[0])
			h.pursue(seed{initial: run.Initial, stem: run.Stem})
		}
	}
}

func (c *climber) openNew() {
	for ; c.seen < len(c.nodes); c.seen++ {
		n, gap := c.nodes[c.seen], big.NewInt(0)
		if value := c.tb.Apply(n.known(), c.gap); value.IsConst() && value.Value.Sign() > 0 && c.distance[n.at.ID] > 0 {
			gap = value.Value
		}
		// Among equals the oldest comes first, so that no endless path is followed for ever.
		at, _ := slices.BinarySearchFunc(c.open, gap, func(n climbNode, gap *big.Int) int { return gap.Cmp(n.gap) })
		c.open = slices.Insert(c.open, at, climbNode{c.seen, gap})
	}
}

// gaps returns terms that must come down to zero for a run to get nearer to where it is a counterexample.
func (h *Search) gaps() []*term.Term {
	var gaps graph.Set
	ideal := graph.Idealizer(h.tb)
	for _, e := range h.edges {
		t := e.Transition
		if h.distance[e.To] < 0 || h.distance[e.To] >= h.distance[e.From] {
			continue
		}
		for _, test := range t.Guard.Conjuncts() {
			if test = ideal(test); !isComparison(test) || !within(test, t.From) {
				continue
			}
			gap := test.Args[0]
			if far := gap.Linear().Const; far.CmpAbs(big.NewInt(leastDepth)) >= 0 && !graph.Huge(far) && slices.ContainsFunc(gap.Vars(), h.isCounted) {
				if test.Op == term.OpEq {
					gap = h.tb.Abs(gap)
				}
				gaps.Add(gap)
			}
		}
	}
	return gaps.First(maxClimbers)
}

// isCounted reports whether some step computes v from itself.
func (h *Search) isCounted(v *term.Term) bool {
	for _, e := range h.edges {
		if value, ok := e.Transition.Update[v]; ok && value != v && value.Mentions(v) {
			return true
		}
	}
	return false
}

// wayDown returns picks with which t narrows the gap, or nil.
func (e *explorer) wayDown(t *ts.Transition, eval func(*term.Term) *term.Term, facts, enabled *term.Term) term.Subst {
	if e.gap == nil || !within(e.gap, t.From) || !within(e.gap, t.To) {
		return nil
	}
	narrows := eval(e.tb.Lt(e.tb.Apply(t.Update, e.gap), e.gap))
	if narrows.IsConst() {
		return nil
	}
	return e.picksFor(t, facts, e.tb.And(enabled, narrows), 0)
}
