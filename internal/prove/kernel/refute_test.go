package kernel_test

import (
	"go/token"
	"strings"
	"testing"

	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// An escape is a system with a valid counterexample, for tests to spoil:
//
//	for ; x < 1000; x += 2 {}
//	for x > 0 { x += in }   // in is an input between 0 and 9
type escape struct {
	*term.Table
	sys                *ts.System
	x, in              *term.Term
	count, enter, grow *ts.Transition
	run                kernel.Counterexample
	node               *kernel.TrapNode
}

func newEscape() *escape {
	tb := term.NewTable()
	sys := ts.New("escape", tb, nil)
	e := &escape{Table: tb, sys: sys, x: tb.Var("x", term.Int, term.Range{}), in: tb.Var("in", term.Int, term.Between(0, 9))}
	first, second := sys.AddLocation(ts.Normal, token.Position{}, ""), sys.AddLocation(ts.Normal, token.Position{}, "")
	sys.Init = tb.Lt(e.x, tb.Int(5))
	e.count = sys.AddTransition(first, first, tb.Lt(e.x, tb.Int(1000)))
	e.count.Update[e.x] = tb.AddInt(e.x, 2)
	e.enter = sys.AddTransition(first, second, tb.Not(e.count.Guard))
	e.grow = sys.AddTransition(second, second, tb.Gt(e.x, tb.Zero))
	e.grow.Update[e.x] = tb.Add(e.x, e.in)
	sys.Slice(func(v *term.Term) bool { return v == e.in }, nil)
	e.run = kernel.Counterexample{
		Initial: term.Subst{e.x: tb.Zero},
		Stem: []kernel.Leg{
			{Steps: []kernel.Step{{Transition: e.count}}, Times: tb.Int(500), Stride: term.Subst{e.x: tb.Int(2)}},
			{Steps: []kernel.Step{{Transition: e.enter}}},
		},
		Trap: []kernel.TrapNode{{At: second, Holds: e.grow.Guard, Picks: term.Subst{e.in: tb.One}, Moves: []kernel.TrapMove{{Transition: e.grow}}}},
	}
	e.node = &e.run.Trap[0]
	return e
}

// runOn sets System.RunOn, with the given limit for the first round.
func (e *escape) runOn(far int64) {
	e.sys.RunOn = e.Var("runOn", term.Bool, term.Range{})
	for _, l := range e.sys.Locations {
		l.Vars = append(l.Vars, e.sys.RunOn)
	}
	e.run.Initial[e.sys.RunOn], e.grow.Far = e.True, e.Lt(e.x, e.Int(far))
}

// failAt makes the second loop count for nothing, and fail once x has reached limit.
func (e *escape) failAt(limit int64) {
	at, failure := e.node.At, e.sys.AddLocation(ts.Failed, token.Position{}, "")
	at.Accepting, e.grow.Guard = false, e.Lt(e.x, e.Int(limit))
	e.node.Rank = e.Sub(e.Int(limit), e.x)
	e.node.Moves = []kernel.TrapMove{
		{Transition: e.grow, Rank: kernel.RankFalls},
		{Transition: e.sys.AddTransition(at, failure, e.Not(e.grow.Guard)), To: 1},
	}
	e.run.Trap = append(e.run.Trap, kernel.TrapNode{At: failure, Holds: e.True})
	e.node = &e.run.Trap[0]
}

// nest takes the first loop ten times over: so many rounds, and one more.
func (e *escape) nest(inner int64) {
	rounds := e.run.Stem[0]
	rounds.Times = e.Int(inner)
	e.run.Stem[0] = kernel.Leg{Steps: []kernel.Step{{Transition: e.count, Before: &rounds}}, Times: e.Int(10), Stride: term.Subst{e.x: e.Int(100)}}
}

func TestCheckCounterexample(t *testing.T) {
	session := solver.NewSession("")
	defer session.Close()
	for _, test := range []struct {
		name, want string // want is part of the error, or "" for none
		change     func(*escape)
	}{
		{"as it is", "", func(*escape) {}},
		{"an input outside Init", "leave the stem", func(e *escape) { e.run.Initial[e.x], e.run.Stem[0].Times = e.Int(6), e.Int(497) }},
		{"an implausible input", "real input", func(e *escape) { e.sys.Plausible = func(term.Subst) bool { return false } }},
		{"an approximate input", "leave the stem", func(e *escape) { e.sys.Info[e.x] = ts.VarInfo{Approx: true} }},
		{"a round too many", "leave the stem", func(e *escape) { e.run.Stem[0].Times = e.Int(501) }},
		{"a round too few", "leave the stem", func(e *escape) { e.run.Stem[0].Times = e.Int(499) }},
		{"no rounds", "leave the stem", func(e *escape) { e.run.Stem[0].Times = e.Int(-500); e.run.Stem[0].Stride[e.x] = e.Int(-2) }},
		{"a wrong stride", "leave the stem", func(e *escape) { e.run.Stem[0].Times = e.Int(250); e.run.Stem[0].Stride[e.x] = e.Int(4) }},
		{"a wrong growth", "leave the stem", func(e *escape) { e.run.Stem[0].Growth = term.Subst{e.x: e.One} }},
		{"a forgotten counter", "leave the stem", func(e *escape) { e.run.Stem[0].Stride = nil }},
		{"rounds within rounds", "", func(e *escape) { e.nest(49) }},
		{"an inner round too many", "leave the stem", func(e *escape) { e.nest(50) }},
		{"a gap in the stem", "neither", func(e *escape) { e.run.Stem = e.run.Stem[:1] }},
		{"no trap", "neither", func(e *escape) { e.run.Trap = nil }},
		{"a guard excused by what follows it", "leave the stem", func(e *escape) {
			e.run.Stem, e.node.At.Known = e.run.Stem[1:], e.enter.Guard
		}},
		{"a set that is missed", "miss the trap", func(e *escape) { e.node.Holds = e.False }},
		{"a set that is too large", "may leave it", func(e *escape) { e.node.Holds = e.True }},
		{"a set that is too small", "may leave it", func(e *escape) { e.node.Fixed = term.Subst{e.x: e.Int(1000)} }},
		{"a state that repeats", "", func(e *escape) { e.node.Fixed, e.node.Picks = term.Subst{e.x: e.Int(1000)}, nil }},
		{"a set that speaks of an input", "not in the state", func(e *escape) { e.node.Holds = e.Gt(e.x, e.in) }},
		{"no moves", "may leave it", func(e *escape) { e.node.Moves = nil }},
		{"a foreign move", "no transition", func(e *escape) { e.node.Moves[0].Transition = e.enter }},
		{"a pick out of range", "may leave it", func(e *escape) { e.node.Picks[e.in] = e.x }},
		{"a pick that is not allowed", "may leave it", func(e *escape) { e.grow.Allowed = e.Ne(e.in, e.One) }},
		{"a pick that breaks a fact", "may leave it", func(e *escape) { e.grow.Known = e.Ne(e.in, e.One) }},
		{"an approximation that does not matter", "", func(e *escape) { e.sys.Info[e.in] = ts.VarInfo{Approx: true} }},
		{"an approximation that matters", "may leave it", func(e *escape) {
			e.sys.Info[e.in], e.grow.Guard = ts.VarInfo{Approx: true}, e.Eq(e.in, e.One)
		}},
		{"contradictory facts", "contradictory", func(e *escape) {
			e.sys.Info[e.in], e.grow.Known = ts.VarInfo{Approx: true}, e.And(e.Gt(e.in, e.Int(5)), e.Lt(e.in, e.Int(3)))
		}},
		{"endless bad luck", "may leave it", func(e *escape) { e.sys.Info[e.in], e.grow.Guard = ts.VarInfo{Random: true}, e.Eq(e.in, e.One) }},
		{"luck that cannot be had", "may leave it", func(e *escape) { e.sys.Info[e.in], e.grow.Allowed = ts.VarInfo{Random: true}, e.False }},
		{"not accepting", "not accepting", func(e *escape) { e.node.At.Accepting = false }},
		{"unfair", "not fair", func(e *escape) { e.sys.Fairness, e.grow.Requests = []ts.Fairness{{}}, []int{0} }},
		{"fair", "", func(e *escape) {
			e.sys.Fairness, e.grow.Requests, e.grow.Grants = []ts.Fairness{{}}, []int{0}, []int{0}
		}},
		{"far from the limit", "", func(e *escape) { e.runOn(2000) }},
		{"near the limit", "near the limit", func(e *escape) { e.runOn(1000) }},
		{"a rank that leads to a failure", "", func(e *escape) { e.failAt(1 << 30) }},
		{"a rank that does not fall", "may leave it", func(e *escape) { e.failAt(1 << 30); e.node.Picks = nil }},
		{"a rank that only stays", "not accepting", func(e *escape) { e.failAt(1 << 30); e.node.Moves[0].Rank = kernel.RankStays }},
		{"a way into the unmodelled", "may leave it", func(e *escape) { e.failAt(1 << 30); e.run.Trap[1].At.Kind = ts.Unmodelled }},
	} {
		t.Run(test.name, func(t *testing.T) {
			e := newEscape()
			test.change(e)
			r, err := kernel.CheckCounterexample(t.Context(), session.Begin(e.Table), e.sys, e.run)
			if (r != nil) != (test.want == "") || r == nil && !strings.Contains(err.Error(), test.want) {
				t.Errorf("got %v, want %q", err, test.want)
			}
		})
	}
}

func TestNoCounterexampleWithoutASolver(t *testing.T) {
	e := newEscape()
	if r, _ := kernel.CheckCounterexample(t.Context(), solver.NewSession("no-such-solver").Begin(e.Table), e.sys, e.run); r != nil {
		t.Error("an obligation that was not decided counted as met")
	}
}
