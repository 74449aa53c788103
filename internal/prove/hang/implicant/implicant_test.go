package implicant

import (
	"testing"

	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
)

func TestEliminate(t *testing.T) {
	tb := term.NewTable()
	integer := func(name string) *term.Term { return tb.Var(name, term.Int, term.Range{}) }
	x, y, v := integer("x"), integer("y"), integer("v")
	model := term.Subst{x: tb.Int(2), y: tb.Int(9), v: tb.Int(3)}
	for want, f := range map[string]*term.Term{
		"x <= y - 2":     tb.And(tb.Lt(x, v), tb.Lt(v, y)),
		"3*x <= y - 3":   tb.And(tb.Eq(v, tb.AddInt(x, 1)), tb.Le(tb.Add(v, v, v), y)),
		"x < y":          tb.Or(tb.Eq(v, y), tb.Ne(x, y)),
		"3*x < y":        tb.Lt(tb.Mul(v, x), y),
		"x < y && x > 0": tb.And(tb.Gt(tb.Min(y, x), tb.Zero), tb.Ne(y, x)),
	} {
		eval := solver.Eval(tb, model)
		cube := New(tb, eval)
		cube.Add(f)
		cube.Eliminate([]*term.Term{v})
		if got := tb.And(cube.Literals...); got.String() != want || !eval(got).IsTrue() {
			t.Errorf("%v: got %v, want %s", f, got, want)
		}
	}
}
