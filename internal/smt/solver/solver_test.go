package solver

import (
	"math/big"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/fairprove/fairprove/internal/smt/term"
)

func begin(t testing.TB) (*Solver, *term.Table) {
	session := NewSession("")
	t.Cleanup(session.Close)
	tb := term.NewTable()
	return session.Begin(tb), tb
}

func integer(tb *term.Table, name string) *term.Term { return tb.Var(name, term.Int, term.Range{}) }

func TestModelsRespectRangesAndArrays(t *testing.T) {
	s, tb := begin(t)
	a, i := tb.Var("a", term.IntArray, term.Between(3, 9)), tb.Var("i", term.Int, term.Between(-5, -4))
	inner := tb.Select(a, i)
	f := tb.Gt(tb.Select(a, inner), tb.AddInt(inner, 5))
	r := s.Check(t.Context(), f)
	if r.Status != Sat || !tb.Apply(r.Model, f).IsTrue() || tb.Apply(r.Model, inner) != tb.Int(3) {
		t.Fatalf("got %+v", r)
	}
	if got := s.Decide(t.Context(), f, tb.Ne(inner, tb.Int(3))); got != Unsat {
		t.Errorf("outside the range: got %v", got)
	}
}

func TestSolversTakeTurns(t *testing.T) {
	s, tb := begin(t)
	x := integer(tb, "x")
	above, below := s.With(tb.Gt(x, tb.Int(5))), s.With(tb.Lt(x, tb.Zero))
	seven := above.With(tb.Lt(x, tb.Int(8)), tb.Ne(x, tb.Int(6)))
	for range 2 {
		if !above.Valid(t.Context(), tb.Gt(x, tb.One)) || below.Valid(t.Context(), tb.Gt(x, tb.One)) {
			t.Error("facts leaked from one solver to another")
		}
		if r := seven.Check(t.Context()); r.Model[x] != tb.Int(7) {
			t.Errorf("got %+v", r)
		}
		s.session.Close()
	}
}

func TestConstantsNeedNoProcess(t *testing.T) {
	tb := term.NewTable()
	s := NewSession("no-such-solver").Begin(tb)
	if s.Check(t.Context(), tb.True).Status != Sat || s.Check(t.Context(), tb.False).Status != Unsat || s.Fault() != nil {
		t.Error("a constant formula reached the solver")
	}
}

func TestCore(t *testing.T) {
	s, tb := begin(t)
	x, y := integer(tb, "x"), integer(tb, "y")
	low, other, high := tb.Lt(x, tb.Zero), tb.Gt(y, tb.Zero), tb.Gt(x, tb.One)
	if r := s.CheckAssuming(t.Context(), low, other, high); !slices.Equal(r.Core, []*term.Term{low, high}) {
		t.Errorf("got %+v", r)
	}
	if r := s.CheckAssuming(t.Context(), low, other); r.Status != Sat || len(r.Model) != 2 {
		t.Errorf("got %+v", r)
	}
}

func TestLimitEndsAHardQuery(t *testing.T) {
	s, tb := begin(t)
	cube := func(name string) *term.Term { v := integer(tb, name); return tb.Mul(v, tb.Mul(v, v)) }
	r := s.WithLimit(20_000).Check(t.Context(), tb.Eq(tb.Add(cube("x"), cube("y"), cube("z")), tb.Int(33)))
	if r.Err != ErrGaveUp || s.Spent() > 35_000 || s.Fault() != nil {
		t.Errorf("got %+v after %d units", r, s.Spent())
	}
	if got := s.Decide(t.Context(), tb.Gt(integer(tb, "x"), tb.Zero)); got != Sat {
		t.Errorf("afterwards: got %v", got)
	}
}

func TestHorn(t *testing.T) {
	s, tb := begin(t)
	x, y := integer(tb, "x"), integer(tb, "y")
	at := func(args ...*term.Term) Application { return Application{Args: args} }
	clauses := func(bad *term.Term) []Clause {
		return []Clause{
			{Constraint: tb.True, Head: new(at(tb.Zero, tb.Zero))},
			{Body: []Application{at(x, y)}, Constraint: tb.True, Head: new(at(tb.AddInt(x, 1), tb.AddInt(y, 3)))},
			{Body: []Application{at(x, y)}, Constraint: bad},
		}
	}
	predicates := []Predicate{{Params: []*term.Term{x, y}}}
	found, status := s.Horn(t.Context(), predicates, clauses(tb.Lt(y, tb.Zero)))
	if status != Sat || !s.With(found[0]).Valid(t.Context(), tb.Ge(y, tb.Zero)) {
		t.Errorf("got %v, %v, %v", found, status, s.Fault())
	}
	if _, status := s.Horn(t.Context(), predicates, clauses(tb.Eq(y, tb.Int(3)))); status != Unsat {
		t.Errorf("a reachable state: got %v", status)
	}
	if _, status := s.WithLimit(5000).Horn(t.Context(), predicates, clauses(tb.Eq(y, tb.Int(3000000)))); status != Unknown || s.Fault() != nil {
		t.Errorf("past the limit: got %v, %v", status, s.Fault())
	}
}

func TestSolveLinear(t *testing.T) {
	s, _ := begin(t)
	third := Row{Sum: []Summand{{Coef: big.NewInt(3)}}, Const: big.NewInt(1), Equal: true}
	positive := Row{Sum: []Summand{{Coef: big.NewInt(1)}}}
	values, status := s.SolveLinear(t.Context(), LinearSystem{Unknowns: 1, Rows: []Row{third}, Choices: [][][]Row{{{positive}, {third}}}})
	if status != Sat || values[0].Cmp(big.NewRat(-1, 3)) != 0 {
		t.Errorf("got %v, %v, %v", values, status, s.Fault())
	}
	if _, status := s.SolveLinear(t.Context(), LinearSystem{Unknowns: 1, Rows: []Row{third, positive}}); status != Unsat {
		t.Errorf("got %v", status)
	}
}

func TestScriptsAreStandard(t *testing.T) {
	tb := term.NewTable()
	a, x := tb.Var("m|\\é", term.IntArray, term.AtLeast(0)), integer(tb, "and")
	var script Script
	script.Comment("two\r(lines")
	for _, f := range []*term.Term{tb.Lt(tb.Add(tb.Select(a, x), tb.Mod(x, tb.Int(3))), tb.Min(x, tb.Zero)), tb.False, tb.Lt(tb.Neg(x), tb.Zero)} {
		if err := script.Check(f); err != nil {
			t.Fatal(err)
		}
	}
	for _, command := range [][]string{{"z3", "-in"}, {"cvc5", "--incremental", "--lang=smt2"}} {
		t.Run(command[0], func(t *testing.T) {
			if _, err := exec.LookPath(command[0]); err != nil {
				t.Skip(err)
			}
			cmd := exec.CommandContext(t.Context(), command[0], command[1:]...)
			cmd.Stdin = strings.NewReader(script.String())
			if out, err := cmd.CombinedOutput(); err != nil || strings.Join(strings.Fields(string(out)), " ") != "unsat unsat sat" {
				t.Errorf("got %s, %v for\n%s", out, err, &script)
			}
		})
	}
}

func BenchmarkSmallQuery(b *testing.B) {
	s, tb := begin(b)
	x, y := integer(tb, "x"), integer(tb, "y")
	for b.Loop() {
		s.Decide(b.Context(), tb.Lt(x, y), tb.Lt(y, tb.AddInt(x, -1)))
	}
}

// BenchmarkSmallClaim shows what it costs to keep one claim from influencing the next.
func BenchmarkSmallClaim(b *testing.B) {
	s, tb := begin(b)
	x, y := integer(tb, "x"), integer(tb, "y")
	for b.Loop() {
		s.session.Begin(tb).Decide(b.Context(), tb.Lt(x, y), tb.Lt(y, tb.AddInt(x, -1)))
	}
}
