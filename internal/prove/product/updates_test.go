package product_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/fairprove/fairprove/internal/prove/product"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A term after a transition must have the value that the term has in the next state.
func TestAfter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		tb := term.NewTable()
		x, y, z := tb.Var("x", term.Int, term.Range{}), tb.Var("y", term.Int, term.Range{}), tb.Var("z", term.Int, term.Range{})
		set := tb.Var("set", term.Bool.Array(), term.Range{})
		number := func() *term.Term { return pick(t, x, y, z, tb.One, tb.Add(x, y), tb.Add(y, z), tb.Add(x, y, z)) }
		constant := func() *term.Term { return tb.Int(rapid.Int64Range(0, 2).Draw(t, "value")) }
		state := term.Subst{x: constant(), y: constant(), z: constant(), set: tb.Store(tb.Default(set), constant(), tb.True)}

		updates := product.NewUpdates(tb)
		for range 6 {
			step := &ts.Transition{Update: term.Subst{}}
			for _, v := range []*term.Term{x, y, z} {
				if value := pick(t, tb.Ite(pick(t, tb.Lt(x, y), tb.Lt(y, z)), number(), number()), number(), v); value != v {
					step.Update[v] = value
				}
			}
			if rapid.Bool().Draw(t, "stores") {
				step.Update[set] = tb.Store(set, number(), tb.True)
			}
			next := term.Subst{}
			for v := range state {
				next[v] = tb.Apply(state, tb.Apply(step.Update, v))
			}
			for _, f := range []*term.Term{number(), tb.Select(set, number()), tb.Select(set, tb.Add(x, y, z))} {
				if got, want := tb.Apply(state, updates.After(step)(f)), tb.Apply(next, f); got != want {
					t.Fatalf("after %v from %v, %v is %v, want %v", step.Update, state, f, got, want)
				}
			}
		}
	})
}
