package ts

import (
	"go/token"
	"slices"
	"testing"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// countdown lowers n by an approximate positive amount while it is positive, and sums up what nothing reads.
func countdown() (s *System, n, step *term.Term) {
	tb := term.NewTable()
	s = New("countdown", tb, []string{"exited"})
	n, step = tb.Var("n", term.Int, term.Range{}), tb.Var("step", term.Int, term.Range{})
	sum, unused := tb.Var("sum", term.Int, term.Range{}), tb.Var("unused", term.Int, term.Range{})
	s.Info[step] = VarInfo{Approx: true}
	head, exit := s.AddLocation(Normal, token.Position{}, "loop"), s.AddLocation(Normal, token.Position{}, "exit")
	round := s.AddTransition(head, head, tb.Gt(n, tb.Zero))
	round.Update = term.Subst{n: tb.Sub(n, step), sum: tb.Add(sum, unused)}
	round.Known = tb.And(tb.Gt(step, tb.Zero), tb.Gt(unused, tb.Zero))
	s.AddTransition(head, exit, tb.Le(n, tb.Zero))
	s.AddTransition(exit, exit, tb.True).Letter[0] = tb.True
	s.Slice(func(v *term.Term) bool { return v == step || v == unused }, nil)
	return s, n, step
}

func TestSliceKeepsOnlyWhatMatters(t *testing.T) {
	s, _, _ := countdown()
	const want = `system countdown
L0 loop (n)
  -> L0
      draw ~step
      known ~step > 0
      when n > 0
      n := n - ~step
  -> L1
      when n <= 0
L1 exit ()
  -> L1
      emit exited
`
	if got := s.String(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestTakeExecutesAStep(t *testing.T) {
	s, n, step := countdown()
	tb := s.Terms
	var seen []string
	for state := (State{s.Start, term.Subst{n: tb.Int(5)}}); len(seen) < 9; {
		next, enabled := s.Take(state, s.Start.Out[0], term.Subst{step: tb.Int(2)})
		if enabled.IsFalse() {
			break
		}
		state, seen = next, append(seen, next.Values[n].String())
	}
	if want := []string{"3", "1", "-1"}; !slices.Equal(seen, want) {
		t.Errorf("got %v, want %v", seen, want)
	}
}
