package verify

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/lemma"
	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/prove/engine"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// byDescent tries to prove that the recursion of a cycle ends because it consumes input. The lemmas on the calls within
// the cycle make a size-change graph (Lee, Jones and Ben-Amram), which is put to the prover as a system of one variable.
func (c *check) byDescent(request lower.Request) attempt {
	lowerer := c.verifier.lowerer
	cycle := lowerer.CycleOf(c.function.SSA)
	if !c.verifier.mayDescend(c.function.SSA) {
		return attempt{}
	}
	c.shared, c.borrowed = true, &basis{}
	g := newDescent(request.Atoms)
	for _, fn := range cycle {
		for _, more := range []bool{false, true} {
			at := g.AddLocation(ts.Normal, c.verifier.program.Fset.Position(fn.Pos()), "call of "+fn.Name())
			at.Loop, at.Shown = &ts.Loop{Recursion: true, Carried: []*term.Term{g.left}, Measures: []*term.Term{g.left}}, []ts.Binding{{Name: g.left.Name, Terms: []*term.Term{g.left}}}
			g.entries[entry{fn, more}] = at
			g.AddTransition(g.Start, at, g.Terms.True)
			g.AddTransition(at, g.done, g.Terms.True)
		}
	}
	for _, fn := range cycle {
		found := c.progressOf(fn)
		c.borrowed.restOn(found.basis)
		for _, callee := range lowerer.CallsInCycle(fn) {
			g.addCalls(fn, callee, found.lemmas)
		}
	}
	g.Slice(func(v *term.Term) bool { return v == g.next }, nil)
	options := c.options
	options.Refute, options.Effort = false, engine.Quick
	return c.decide(attempt{request: request, system: g.System}, options)
}

// mayDescend reports whether fn is in a cycle that [check.byDescent] can be tried on.
func (v *Verifier) mayDescend(fn *ssa.Function) bool {
	cycle, cursor := v.lowerer.CycleOf(fn), v.lowerer.Guesser.Cursor
	return v.Infer && !v.Strict && !slices.ContainsFunc(cycle, func(fn *ssa.Function) bool { return cursor(fn) == nil || v.lowerer.CallsInCycle(fn) == nil }) &&
		slices.ContainsFunc(cycle, func(fn *ssa.Function) bool { return cursor(fn).After != nil })
}

// A descent is the system of the calls within a cycle.
type descent struct {
	*ts.System
	left, next *term.Term // what is left of the input at one call, and at the next
	entries    map[entry]*ts.Location
	done       *ts.Location
}

// An entry is a call of fn. more is set if it is known to come before the end of the input.
type entry struct {
	fn   *ssa.Function
	more bool
}

func newDescent(atoms []string) *descent {
	tb := term.NewTable()
	g := &descent{System: ts.New("recursion", tb, atoms), entries: map[entry]*ts.Location{}}
	g.left, g.next = tb.Var("the input that is left", term.Int, term.AtLeast(0)), tb.Var("rest", term.Int, term.AtLeast(0))
	g.AddLocation(ts.Normal, token.Position{}, "entry")
	g.done = g.AddLocation(ts.Normal, token.Position{}, "done")
	g.AddTransition(g.done, g.done, tb.True).Letter = slices.Repeat([]*term.Term{tb.True}, len(atoms))
	return g
}

// addCalls adds the ways from the entry of fn to that of callee which the lemmas about fn leave.
func (g *descent) addCalls(fn, callee *ssa.Function, lemmas []lemma.Progress) {
	tb := g.Terms
	for _, more := range []bool{false, true} {
		holds := func(move lemma.Move) bool {
			wanted := lemma.Progress{Move: move, IfMore: more, Callee: callee}
			return slices.ContainsFunc(lemmas, func(p lemma.Progress) bool { return p.Implies(wanted) })
		}
		add := func(stillMore, forward bool) {
			guard := tb.True
			if forward {
				guard = tb.Lt(g.next, g.left)
			} else if holds(lemma.NotBack) {
				guard = tb.Le(g.next, g.left)
			}
			g.AddTransition(g.entries[entry{fn, more}], g.entries[entry{callee, stillMore}], guard).Update[g.left] = g.next
		}
		add(holds(lemma.NotAtEnd), holds(lemma.Forward) || !holds(lemma.NotAtEnd) && holds(lemma.ForwardOrOpen))
		if !holds(lemma.NotAtEnd) && !holds(lemma.Forward) && holds(lemma.ForwardOrOpen) {
			add(true, false)
		}
	}
}
