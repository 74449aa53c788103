package linearize_test

import (
	"math/rand/v2"
	"testing"

	"github.com/fairprove/fairprove/internal/smt/linearize"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
)

func TestTheorems(t *testing.T) {
	session := solver.NewSession("")
	defer session.Close()
	tb := term.NewTable()
	x, y, z := tb.Var("x", term.Int, term.Range{}), tb.Var("y", term.Int, term.Range{}), tb.Var("z", term.Int, term.Range{})
	natural := func(t *term.Term) *term.Term { return tb.Ge(t, tb.Zero) }
	for _, theorem := range []*term.Term{
		tb.Ge(tb.Mul(x, x), x),
		tb.Implies(tb.And(tb.Gt(x, tb.Zero), tb.Gt(y, tb.One)), tb.Lt(tb.Div(x, y), x)),
		tb.Implies(tb.And(natural(x), tb.Gt(y, tb.Zero)), tb.Le(tb.Mod(x, y), x)),
		tb.Implies(tb.And(natural(x), tb.Le(y, z)), tb.Le(tb.Mul(x, y), tb.Mul(x, z))),
		tb.Implies(tb.And(natural(x), tb.Lt(x, y)), tb.Lt(tb.Mul(x, x), tb.Mul(y, y))),
		tb.Eq(tb.Mul(x, tb.Mul(y, z)), tb.Mul(z, tb.Mul(x, y))),
	} {
		if r := linearize.Check(t.Context(), session.Begin(tb), tb.Not(theorem)); r.Status != solver.Unsat {
			t.Errorf("%v: its negation is %v", theorem, r.Status)
		}
	}
}

func TestLongRowOfChoices(t *testing.T) {
	session := solver.NewSession("")
	defer session.Close()
	tb := term.NewTable()
	start := tb.Var("i", term.Int, term.Range{})
	i := start
	const choices = 300
	for range choices {
		i = tb.Ite(tb.Var("c", term.Bool, term.Range{}), tb.AddInt(i, 2), i)
	}
	for gain, want := range map[int64]solver.Status{-1: solver.Unsat, 0: solver.Sat, 2*choices + 1: solver.Unsat} {
		if r := linearize.Check(t.Context(), session.Begin(tb), tb.Eq(i, tb.AddInt(start, gain))); r.Status != want {
			t.Errorf("a gain of %d is %v, want %v", gain, r.Status, want)
		}
	}
}

// A formula that some values satisfy must never be called unsatisfiable: that is all that the kernel relies on.
func TestWhatHoldsSomewhereIsNeverUnsat(t *testing.T) {
	session := solver.NewSession("")
	defer session.Close()
	tb, random := term.NewTable(), rand.New(rand.NewPCG(1, 2))
	s := session.Begin(tb).WithLimit(50_000)
	vars := []*term.Term{tb.Var("x", term.Int, term.Range{}), tb.Var("y", term.Int, term.Between(-9, 9)), tb.Var("z", term.Int, term.Range{})}
	small := func() *term.Term { return tb.Int(random.Int64N(15) - 7) }
	var draw func(depth int) *term.Term
	draw = func(depth int) *term.Term {
		if depth == 0 {
			return tb.Add(vars[random.IntN(len(vars))], tb.Int(random.Int64N(3)/2))
		}
		operators := []func(x, y *term.Term) *term.Term{tb.Mul, tb.Mul, tb.Div, tb.Mod, tb.Sub, tb.Max}
		return operators[random.IntN(len(operators))](draw(depth-1), draw(random.IntN(depth)))
	}
	found := 0
	const cases = 200
	for range cases {
		witness := term.Subst{vars[0]: small(), vars[1]: small(), vars[2]: small()}
		formula := tb.True
		for _, x := range []*term.Term{draw(2), draw(1), vars[random.IntN(len(vars))], vars[random.IntN(len(vars))]} {
			formula = tb.And(formula, tb.Eq(x, tb.Apply(witness, x)))
		}
		r := linearize.Check(t.Context(), s, formula)
		if r.Status == solver.Unsat || r.Status == solver.Sat && !solver.Eval(tb, r.Model)(formula).IsTrue() {
			t.Fatalf("%v holds for %v, but got %v %v", formula, witness, r.Status, r.Model)
		}
		if r.Status == solver.Sat {
			found++
		}
	}
	if found < cases*9/10 {
		t.Errorf("found models of only %d of %d formulas", found, cases)
	}
}
