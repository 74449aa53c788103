package concurrent

import (
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

const mostRecoveries = 6

// reach returns the node of a, which it makes or weakens to hold a.
func (a *arrival) reach() *node {
	n := a.nodes[string(a.key)]
	if n == nil {
		n = &node{id: len(a.order), data: slices.Clone(a.data)}
		for i, d := range n.data {
			if !a.rigid(d.value) || d.value.Sort.IsArray() && d.value.Op != term.OpVar && d.value.Op != term.OpFill {
				n.data[i].value = d.variable
			}
		}
		a.nodes[string(a.key)], a.order = n, append(a.order, n)
		a.install(n, a.facts())
		a.noteAlike()
		return n
	}
	before := term.Subst{} // the old values of the data that need a variable now
	now := term.Subst{}
	var demoted []datum
	for i, d := range a.data {
		if now[d.variable] = d.value; n.data[i].value != d.variable && n.data[i].value != d.value {
			before[d.variable], n.data[i].value, demoted = n.data[i].value, d.variable, append(demoted, d)
		}
	}
	old := n.world.s
	facts := a.holding(a.s, now, old.Facts.Conjuncts())
	if len(demoted) == 0 && len(facts) == len(old.Facts.Conjuncts()) {
		return n
	}
	// What is lost may have stood for something weaker that both have. Only so many tries, so that weakening ends.
	if n.weakened++; len(demoted) > 0 || n.weakened < mostRecoveries {
		facts = append(facts, a.holding(old, before, a.holding(a.s, now, a.candidates(demoted, old.Facts)))...)
	}
	a.install(n, facts)
	return n
}

// holding returns the facts that are true in s once the variables have the given values.
func (b *builder) holding(s *exec.State, values term.Subst, facts []*term.Term) []*term.Term {
	apply := b.tb.Applier(values)
	return slices.DeleteFunc(slices.Clone(facts), func(fact *term.Term) bool { return !s.Decide(apply(fact)).IsTrue() })
}

// facts returns what the arrival knows, in terms of the variables of its node.
func (a *arrival) facts() (facts []*term.Term) {
	const mostFacts, mostVariables = 32, 4
	for _, fact := range a.s.Facts.Conjuncts() {
		if len(facts) == mostFacts || len(fact.Vars()) > mostVariables || fact.Op == term.OpOr && !a.System.Init.HasConjunct(fact) {
			continue
		}
		if after := a.translate(fact); after != nil {
			facts = append(facts, after)
		}
	}
	return facts
}

// candidates guesses facts about the data that have just been found to vary: where 1 < n, and i is 1, that i < n.
func (a *arrival) candidates(demoted []datum, old *term.Term) []*term.Term {
	tb := a.tb
	facts := a.facts()
	guesses := slices.DeleteFunc(slices.Clone(facts), old.HasConjunct)
	for _, d := range demoted {
		if d.variable.Sort != term.Int || d.variable.Range.NonNegative() && d.variable.Range.Hi == nil {
			continue
		}
		guesses = append(guesses, tb.Ge(d.variable, tb.Zero), tb.Ge(d.variable, tb.Int(-1)))
		for _, fact := range facts {
			if fact.Op == term.OpLe && a.rigid(d.value) && a.rigid(fact) && isBound(fact) {
				shift := tb.Sub(d.variable, d.value)
				guesses = append(guesses, tb.Le(tb.Add(fact.Args[0], shift), tb.Zero), tb.Le(tb.Sub(fact.Args[0], shift), tb.Zero))
			}
		}
	}
	return guesses
}

// isBound reports whether fact may compare the bound of a loop with a constant, and is no test for nil.
func isBound(fact *term.Term) bool {
	r := fact.Args[0].Range
	return r.Finite() && !r.Within(term.Between(-4, 4)) || r.Lo == nil && r.Hi == nil
}

// install makes the world of n from a, and has n expanded.
func (a *arrival) install(n *node, facts []*term.Term) {
	w := a.clone()
	next, data := 0, n.data
	w.visit(func(piece) *term.Term {
		t := a.terms[next]
		if next++; t == nil {
			t, data = data[0].value, data[1:]
		}
		return t
	})
	for i, g := range w.goroutines {
		if g.moved {
			w.edit(i).moved = false
		}
	}
	// A variable that the node has no use for has no value there.
	facts = slices.DeleteFunc(facts, func(fact *term.Term) bool {
		return slices.ContainsFunc(n.data, func(d datum) bool { return d.value != d.variable && fact.Mentions(d.variable) })
	})
	w.journey, w.s.Facts, w.s.Stack = journey{guard: a.tb.True}, a.tb.And(facts...), nil
	n.world = w
	a.schedule(n)
}
