package kernel

import (
	"math/big"
	"slices"

	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A Counterexample describes a run that reaches a Failed location, or that goes on
// for ever, is accepting infinitely often and meets every fairness constraint.
//
// It picks what may be picked, and must work whatever the approximate values are.
// A variable or input that it leaves out has its default value.
type Counterexample struct {
	Initial term.Subst // constants
	Stem    []Leg
	// Trap is where the run stays once the stem has led it to Trap[0].
	// It is empty if the stem ends at a Failed location.
	Trap []TrapNode
}

// A Leg is a part of a stem: some steps, taken once or many times over.
type Leg struct {
	Steps []Step
	// Times, if not nil, is how often the steps, which then form a cycle, are taken.
	Times *term.Term
	// Stride says what each of those rounds adds to a variable, in terms of the state
	// before the first. Nothing is remembered of the other variables that they assign.
	Stride term.Subst
	// Growth holds constants, by which the stride of a variable grows from one round to the next.
	Growth term.Subst
}

// Gain gives what the first so many rounds of l add to v, if the first adds stride.
func (l *Leg) Gain(tb *term.Table, v, stride, rounds *term.Term) *term.Term {
	gain := tb.Mul(rounds, stride)
	if growth, ok := l.Growth[v]; ok {
		gain = tb.Add(gain, tb.Mul(growth, tb.Div(tb.Mul(rounds, tb.AddInt(rounds, -1)), tb.Int(2))))
	}
	return gain
}

// A Step is a transition with values for its inputs, in terms of the state before it.
type Step struct {
	Transition *ts.Transition
	Picks      term.Subst
	// Before, if not nil, is many rounds of an inner loop that come first. It is for a step that is itself repeated.
	Before *Leg
}

// A TrapNode is a set of states at one location. From each of them, with the picked
// inputs, one of the moves is enabled and leads into the set of its target.
type TrapNode struct {
	At    *ts.Location
	Fixed term.Subst // the variables that have one constant value
	Holds *term.Term // what holds besides
	Rank  *term.Term // may be nil if no move speaks of it
	// Picks are in terms of the state. The pick of a random input
	// only shows that there is a value: the moves must work for all.
	Picks term.Subst
	Moves []TrapMove // none at a Failed location
}

// A TrapMove leads to the node with the index To.
type TrapMove struct {
	Transition *ts.Transition
	To         int
	Rank       RankChange
}

// A RankChange is what a move does to the rank. A cycle on which the rank
// falls and never rises cannot last, so it need not be accepting or fair.
type RankChange uint8

// The changes.
const (
	RankFree  RankChange = iota
	RankStays            // it does not rise
	RankFalls            // it drops, from a value that is not negative
)

// A Refutation is a counterexample that the kernel has accepted. Only [CheckCounterexample] makes one.
type Refutation struct {
	system *ts.System
	run    Counterexample
}

// System returns the system that has the run.
func (r *Refutation) System() *ts.System { return r.system }

// Run returns the counterexample, with a value for each initial variable that is picked. It must not be modified.
func (r *Refutation) Run() Counterexample { return r.run }

// A Walk executes steps symbolically. Each value that cannot be picked is a free variable.
type Walk struct {
	At     *ts.Location
	Values term.Subst // a variable with no entry stands for itself
	// Facts is what the extractor vouches for about the free variables.
	Facts *term.Term
	// Astray is the condition under which the run does not take these steps.
	// Each step is judged on the facts up to it: later ones hold only of a run that gets there.
	Astray *term.Term
	// Free lists the variables that the steps have introduced.
	Free []*term.Term

	sys   *ts.System
	runOn *term.Term
}

// NewWalk starts a run of sys from the given values.
func NewWalk(sys *ts.System, initial term.Subst) *Walk {
	tb := sys.Terms
	w := &Walk{At: sys.Start, Values: term.Subst{}, Facts: tb.True, Astray: tb.False, sys: sys, runOn: tb.False}
	for _, v := range sys.Start.Vars {
		if sys.Info[v].Approx {
			w.Free = append(w.Free, v)
			continue
		}
		if w.Values[v] = pick(tb, initial, v); v == sys.RunOn {
			w.runOn = w.Values[v]
		}
	}
	eval := tb.Applier(w.Values)
	w.Assume(eval(sys.Start.Known))
	w.Demand(eval(sys.Init))
	return w
}

func pick(tb *term.Table, picks term.Subst, v *term.Term) *term.Term {
	if value, ok := picks[v]; ok {
		return value
	}
	return tb.Default(v)
}

// Assume adds a fact.
func (w *Walk) Assume(fact *term.Term) { w.Facts = w.sys.Terms.And(w.Facts, fact) }

// Demand counts the run as astray unless condition holds.
func (w *Walk) Demand(condition *term.Term) {
	if tb := w.sys.Terms; !condition.IsTrue() {
		w.Astray = tb.Or(w.Astray, tb.And(w.Facts, tb.Not(condition)))
	}
}

// Take takes the transition of step from w.At. It returns the values of its inputs.
func (w *Walk) Take(step Step) term.Subst { return w.take(step, w.Demand) }

func (w *Walk) take(step Step, enabled func(*term.Term)) term.Subst {
	tb, t := w.sys.Terms, step.Transition
	inputs, inState := term.Subst{}, tb.Applier(w.Values)
	for _, in := range t.Inputs {
		if w.sys.Info[in].Approx {
			inputs[in] = w.free(in)
		} else {
			inputs[in] = inState(pick(tb, step.Picks, in))
			w.Demand(inRange(tb, inputs[in], in))
		}
	}
	eval := tb.Rewriter(func(v *term.Term) *term.Term {
		if value, ok := inputs[v]; ok {
			return value
		}
		return w.Values[v]
	})
	fact, rest := SplitKnown(w.sys, t)
	w.Assume(eval(fact))
	enabled(eval(tb.And(rest, t.Allowed, t.Guard)))
	if t.Far != nil && !w.runOn.IsFalse() {
		w.Demand(tb.Implies(w.runOn, eval(t.Far)))
	}
	assigned := t.Assigned()
	values := make([]*term.Term, len(assigned))
	for i, v := range assigned {
		values[i] = eval(t.Update[v])
	}
	for i, v := range assigned {
		w.Values[v] = values[i]
	}
	w.At = t.To
	w.Assume(tb.Apply(w.Values, t.To.Known))
	return inputs
}

// Follow takes the steps of a leg. Many rounds are taken as one that stands for any of them.
func (w *Walk) Follow(leg Leg) {
	if leg.Times == nil {
		for _, step := range leg.Steps {
			if step.Before != nil {
				w.Follow(*step.Before)
			}
			w.Take(step)
		}
		return
	}
	tb := w.sys.Terms
	changed := Assigned(leg.Steps)
	start, stride, inState := term.Subst{}, term.Subst{}, tb.Applier(w.Values)
	for _, v := range changed {
		if by, ok := leg.Stride[v]; ok {
			start[v], stride[v] = inState(v), inState(by)
		}
	}
	after := func(rounds, v *term.Term) *term.Term { return tb.Add(start[v], leg.Gain(tb, v, stride[v], rounds)) }
	skip := func(rounds *term.Term) {
		for _, v := range changed {
			if stride[v] != nil {
				w.Values[v] = after(rounds, v)
			} else {
				w.Values[v] = w.free(v)
			}
		}
		w.Assume(tb.Apply(w.Values, w.At.Known))
	}
	round := w.free(tb.Var("round", term.Int, term.Range{Lo: new(big.Int)}))
	w.Demand(tb.Gt(leg.Times, tb.Zero))
	w.Assume(tb.Lt(round, leg.Times))
	before := w.Facts
	skip(round)
	w.Follow(Leg{Steps: leg.Steps})
	for _, v := range changed {
		if stride[v] != nil {
			w.Demand(tb.Eq(w.Values[v], after(tb.AddInt(round, 1), v)))
		}
	}
	// What is known of one round must not excuse another from its demands, or the steps after it.
	w.Facts = before
	skip(leg.Times)
}

func (w *Walk) free(like *term.Term) *term.Term {
	v := w.sys.Terms.Fresh(like)
	w.Free = append(w.Free, v)
	return v
}

// Assigned returns the variables that steps assign, each once.
func Assigned(steps []Step) (vars []*term.Term) {
	seen := map[*term.Term]bool{}
	for _, step := range steps {
		assigned := step.Transition.Assigned()
		if step.Before != nil {
			assigned = append(assigned, Assigned(step.Before.Steps)...)
		}
		for _, v := range assigned {
			if !seen[v] {
				seen[v], vars = true, append(vars, v)
			}
		}
	}
	return vars
}

// SplitKnown divides t.Known into the fact about approximate values, which a counterexample
// may rely on, and the rest, which it must meet: picks that broke it would prove anything.
func SplitKnown(sys *ts.System, t *ts.Transition) (fact, rest *term.Term) {
	var facts, others []*term.Term
	for _, c := range t.Known.Conjuncts() {
		if slices.ContainsFunc(c.Vars(), func(v *term.Term) bool { return sys.Info[v].Approx }) {
			facts = append(facts, c)
		} else {
			others = append(others, c)
		}
	}
	return sys.Terms.And(facts...), sys.Terms.And(others...)
}

// inRange returns the condition that value is one that v can have.
func inRange(tb *term.Table, value, v *term.Term) *term.Term {
	if v.Sort == term.Int {
		return tb.In(value, v.Range)
	}
	return tb.Bool(value.Range.Within(v.Range))
}
