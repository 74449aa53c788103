package engine_test

import (
	"fmt"
	"go/token"
	"testing"

	"github.com/fairprove/fairprove/internal/prove/engine"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/ts"
)

// workers returns the interleavings of n goroutines that each go round three places, under a fair
// scheduler. The first fires done on each round. If counted, it does so only once it has used up a
// stock in steps whose size the others raise, so that the proof needs an invariant and a rank.
func workers(n int, counted bool) *ts.System {
	tb := term.NewTable()
	sys := ts.New("workers", tb, []string{"done"})
	stock, step, input := tb.Var("stock", term.Int, term.Range{}), tb.Var("step", term.Int, term.Range{}), tb.Var("input", term.Int, term.Range{})
	size := 1
	for range n {
		size, sys.Fairness = size*3, append(sys.Fairness, ts.Fairness{Text: "a goroutine runs"})
	}
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	for range size {
		if l := sys.AddLocation(ts.Normal, token.Position{}, ""); counted {
			l.Vars, sys.Init = []*term.Term{stock, step}, tb.Gt(step, tb.Zero)
		}
	}
	for _, from := range sys.Locations {
		for i, unit := 0, 1; i < n; i, unit = i+1, unit*3 {
			at := from.ID / unit % 3
			move := func(guard *term.Term) *ts.Transition {
				t := sys.AddTransition(from, sys.Locations[from.ID+((at+1)%3-at)*unit], guard)
				t.Requests, t.Grants = all, all[i:i+1]
				return t
			}
			switch {
			case at == 0 && i == 0 && counted:
				move(tb.Gt(stock, tb.Zero)).Update[stock] = tb.Sub(stock, step)
				refill := move(tb.Le(stock, tb.Zero))
				refill.Inputs, refill.Update[stock], refill.Letter[0] = []*term.Term{input}, input, tb.True
			case at == 0 && counted:
				move(tb.True).Update[step] = tb.AddInt(step, 1)
			default:
				move(tb.True).Letter[0] = tb.Bool(at == 0 && i == 0)
			}
		}
	}
	return sys
}

func proveWorkers(t testing.TB, session *solver.Session, sys *ts.System) {
	claim := engine.Claim{Formula: ltl.Always(ltl.Eventually(ltl.Prop(ltl.Atom{Arg: "done"})))}
	if out := engine.Decide(t.Context(), session, sys, claim, engine.Options{Infer: true}); out.Proof == nil || len(out.Fairness) == 0 {
		t.Fatalf("got %v using %v: %+v", out.Verdict(), out.Fairness, out.Stuck)
	}
}

func TestFairSchedulerWithData(t *testing.T) {
	session := solver.NewSession("")
	defer session.Close()
	proveWorkers(t, session, workers(5, true))
}

func TestGroundSystemNeedsNoSolver(t *testing.T) {
	session := solver.NewSession("no-such-solver")
	defer session.Close()
	proveWorkers(t, session, workers(5, false))
}

func BenchmarkWorkers(b *testing.B) {
	session := solver.NewSession("")
	defer session.Close()
	for _, counted := range []bool{false, true} {
		for _, n := range []int{7, 9} {
			sys := workers(n, counted)
			b.Run(fmt.Sprintf("counted=%v/locations=%d", counted, len(sys.Locations)), func(b *testing.B) {
				for b.Loop() {
					proveWorkers(b, session, sys)
				}
			})
		}
	}
}
