package trace

import (
	"fmt"
	"go/token"
	"strings"
	"testing"

	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

func line(n int) token.Position { return token.Position{Filename: "a.go", Line: n} }

// The system is of this function, whose run is given with its first ten rounds spelled out:
//
//	1 func F(n int) {
//	2	for i := 0; i < n; {
//	3		if i < 500 { i++ } else {
//	4			n += ask() }
func TestBuild(t *testing.T) {
	tb := term.NewTable()
	sys := ts.New("F", tb, nil)
	n, i := tb.Var("n", term.Int, term.Range{}), tb.Var("i", term.Int, term.Range{})
	asked, spare := tb.Var("ask", term.Int, term.Between(0, 9)), tb.Var("spare", term.Int, term.Between(0, 9))
	sys.Info[asked], sys.Info[spare] = ts.VarInfo{Unforced: "the answer"}, ts.VarInfo{Unforced: "the capacity"}
	bind := func(v *term.Term) ts.Binding { return ts.Binding{Name: v.Name, Terms: []*term.Term{v}} }
	entry, head := sys.AddLocation(ts.Normal, line(1), "entry"), sys.AddLocation(ts.Normal, line(2), "loop")
	sys.Arguments, head.Loop, head.Shown = []ts.Binding{bind(n)}, &ts.Loop{}, []ts.Binding{bind(n), bind(i)}
	enter := sys.AddTransition(entry, head, tb.True)
	enter.Update[i], enter.Trail = tb.Zero, []ts.Mark{{Pos: line(2), When: tb.True}}
	counting := tb.Lt(i, tb.Int(500))
	round := sys.AddTransition(head, head, tb.And(tb.Lt(i, n), tb.Or(counting, tb.Gt(asked, tb.Zero)), tb.Lt(spare, n)))
	round.Update = term.Subst{i: tb.Ite(counting, tb.AddInt(i, 1), i), n: tb.Ite(counting, n, tb.Add(n, asked))}
	round.Trail = []ts.Mark{{Pos: line(3), When: tb.True}, {Pos: line(4), When: tb.Not(counting), Values: []ts.Binding{bind(asked)}}}
	sys.Slice(func(v *term.Term) bool { return v == asked || v == spare }, nil)

	run := kernel.Counterexample{
		Initial: term.Subst{n: tb.Int(501)},
		Stem:    []kernel.Leg{{Steps: []kernel.Step{{Transition: enter}}}},
		Trap: []kernel.TrapNode{{
			At: head, Fixed: term.Subst{i: tb.Int(500)}, Holds: tb.Lt(i, n), Picks: term.Subst{asked: tb.One},
			Moves: []kernel.TrapMove{{Transition: round}},
		}},
	}
	once := kernel.Leg{Steps: []kernel.Step{{Transition: round}}}
	for range 10 {
		run.Stem = append(run.Stem, once)
	}
	run.Stem = append(run.Stem, kernel.Leg{Steps: once.Steps, Times: tb.Int(490), Stride: term.Subst{i: tb.One, n: tb.Zero}})
	session := solver.NewSession("")
	defer session.Close()
	s := session.Begin(tb)
	refutation, err := kernel.CheckCounterexample(t.Context(), s, sys, run)
	if err != nil {
		t.Fatal(err)
	}

	trace := Build(t.Context(), s, refutation)
	got := fmt.Sprintln(trace.Inputs) + lines(trace.Stem) + "for ever\n" + lines(trace.Loop) + strings.Join(trace.Notes, "\n")
	const want = `[{n 501}]
2 [{i 0}]
3 []
2 499 more rounds of this loop[]
for ever
2 [{i 500}]
3 []
4 [{ask 1}]
every round starts with i == 500 && i < n
it needs a choice that a test cannot force: the answer`
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func lines(steps []report.Step) (text string) {
	for _, s := range steps {
		text += fmt.Sprintf("%d %s%v\n", s.Pos.Line, s.Text, s.Values)
	}
	return text
}
