package guess

import (
	"slices"
	"testing"

	"github.com/fairprove/fairprove/internal/smt/term"
)

func TestGuessesHoldOfTheSamples(t *testing.T) {
	tb := term.NewTable()
	x, y := tb.Var("x", term.Int, term.Range{}), tb.Var("y", term.Int, term.Range{})
	pool := NewPool(tb, func(*term.Term) bool { return true })
	pool.AddCondition(tb.Ne(x, tb.Zero))
	pool.AddValue(y)
	var samples []term.Subst
	for i := range int64(10) {
		samples = append(samples, term.Subst{x: tb.Int(3*i - 7), y: tb.Int(2*i + 5)})
	}
	guesses := pool.Guess(samples, true, nil)
	for _, g := range guesses {
		if slices.ContainsFunc(samples, func(s term.Subst) bool { return !tb.Apply(s, g).IsTrue() }) {
			t.Errorf("%v does not hold of all samples", g)
		}
	}
	line := tb.AddInt(tb.Sub(tb.Add(x, x), tb.Add(y, y, y)), 29)
	for _, want := range []*term.Term{
		tb.Ne(x, tb.Zero), tb.Gt(y, tb.Zero), tb.Ge(y, tb.Int(5)), tb.Eq(tb.Mod(x, tb.Int(3)), tb.Int(2)), tb.Le(line, tb.Zero), tb.Ge(line, tb.Zero),
	} {
		if !slices.Contains(guesses, want) {
			t.Errorf("%v is not among %v", want, guesses)
		}
	}
	if growing := tb.Le(y, tb.Int(23)); slices.Contains(guesses, growing) {
		t.Errorf("%v bounds what is still growing", growing)
	}
}
