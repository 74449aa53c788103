package kernel

import (
	"maps"
	"slices"

	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// Obligation returns what the kernel checks of n, a node of trap: that states and facts imply onward.
func (n *TrapNode) Obligation(sys *ts.System, trap []TrapNode) (states, facts, onward *term.Term) {
	tb := sys.Terms
	facts, onward = tb.True, tb.Bool(n.At.Kind == ts.Failed)
	for _, m := range n.Moves {
		t, to := m.Transition, &trap[m.To]
		fact, enabled := n.Enabled(sys, t)
		after := n.After(sys, t)
		lands := to.Contains(tb, after)
		if m.Rank != RankFree {
			rank := tb.Apply(n.Fixed, n.Rank)
			if lands = tb.And(lands, tb.Le(after(to.Rank), rank)); m.Rank == RankFalls {
				lands = tb.And(lands, tb.Lt(after(to.Rank), rank), tb.Ge(rank, tb.Zero))
			}
		}
		facts, onward = tb.And(facts, fact), tb.Or(onward, tb.And(enabled, tb.Implies(n.drawable(sys, t), lands)))
	}
	return tb.Apply(n.Fixed, tb.And(n.Holds, n.At.Known)), facts, onward
}

// Contains returns the condition that the state which eval describes is in n.
func (n *TrapNode) Contains(tb *term.Table, eval func(*term.Term) *term.Term) *term.Term {
	all := []*term.Term{eval(n.Holds)}
	for _, v := range slices.SortedFunc(maps.Keys(n.Fixed), term.ByID) {
		all = append(all, tb.Eq(eval(v), n.Fixed[v]))
	}
	return tb.And(all...)
}

// Enabled returns what is known of the approximate inputs of t, and the condition
// under which t can be taken from n, whatever random values are drawn.
func (n *TrapNode) Enabled(sys *ts.System, t *ts.Transition) (fact, condition *term.Term) {
	tb := sys.Terms
	eval, witness := n.applier(sys, t, false), n.applier(sys, t, true)
	fact, rest := SplitKnown(sys, t)
	condition = tb.And(witness(t.Allowed), tb.Implies(n.drawable(sys, t), eval(tb.And(rest, t.Guard))))
	for _, in := range t.Inputs {
		if !sys.Info[in].Approx {
			condition = tb.And(condition, inRange(tb, witness(in), in))
		}
	}
	return eval(fact), condition
}

// After returns a function that gives the value of a term once t has been taken from n.
func (n *TrapNode) After(sys *ts.System, t *ts.Transition) func(*term.Term) *term.Term {
	eval, update := n.applier(sys, t, false), sys.Terms.Applier(t.Update)
	return func(u *term.Term) *term.Term { return eval(update(u)) }
}

// drawable returns the condition that the random inputs of t have values which can be drawn.
func (n *TrapNode) drawable(sys *ts.System, t *ts.Transition) *term.Term {
	if !slices.ContainsFunc(t.Inputs, func(in *term.Term) bool { return sys.Info[in].Random }) {
		return sys.Terms.True
	}
	return n.applier(sys, t, false)(t.Allowed)
}

// applier puts the fixed values and the picks of n into the terms of t.
func (n *TrapNode) applier(sys *ts.System, t *ts.Transition, pickRandom bool) func(*term.Term) *term.Term {
	tb := sys.Terms
	values := term.Subst{}
	maps.Copy(values, n.Fixed)
	for _, in := range t.Inputs {
		if info := sys.Info[in]; !info.Approx && (pickRandom || !info.Random) {
			values[in] = tb.Apply(n.Fixed, pick(tb, n.Picks, in))
		}
	}
	return tb.Applier(values)
}
