package solver

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// formulas makes random linear formulas of the kinds that programs give.
type formulas struct {
	*rand.Rand
	tb                  *term.Table
	ints, flags, arrays []*term.Term
}

func newFormulas(tb *term.Table, seed uint64) *formulas {
	g := &formulas{Rand: rand.New(rand.NewPCG(seed, 2)), tb: tb}
	for _, r := range []term.Range{{}, term.AtLeast(1), term.Between(0, 255), term.Between(math.MinInt64, math.MaxInt64)} {
		g.ints, g.flags = append(g.ints, tb.Var("x", term.Int, r)), append(g.flags, tb.Var("b", term.Bool, term.Range{}))
	}
	g.arrays = []*term.Term{tb.Var("a", term.IntArray, term.Between(0, 3)), tb.Var("m", term.BoolArray, term.Range{})}
	return g
}

func (g *formulas) constant() *term.Term {
	if g.IntN(8) == 0 {
		return g.tb.Big(term.Pow2([]int{8, 63, 64, 76, 400}[g.IntN(5)]))
	}
	return g.tb.Int(1 + g.Int64N(4))
}

func (g *formulas) integer(depth int) *term.Term {
	tb := g.tb
	switch kind := g.IntN(9); {
	case depth == 0 || kind == 0:
		return tb.AddInt(g.ints[g.IntN(len(g.ints))], g.Int64N(5)-2)
	case kind == 1:
		return tb.Ite(g.boolean(depth-1), g.integer(depth-1), g.integer(depth-1))
	case kind == 2:
		return tb.Div(g.integer(depth-1), g.constant())
	case kind == 3:
		return tb.Mod(g.integer(depth-1), g.constant())
	case kind == 4:
		return tb.Mul(g.integer(depth-1), g.constant())
	case kind < 7:
		return tb.Select(g.arrays[0], g.integer(depth-1))
	}
	return tb.Sub(g.integer(depth-1), g.integer(depth-1))
}

func (g *formulas) boolean(depth int) *term.Term {
	tb := g.tb
	switch kind := g.IntN(9); {
	case depth == 0:
		return g.flags[g.IntN(len(g.flags))]
	case kind == 0:
		return tb.Select(g.arrays[1], g.integer(depth-1))
	case kind == 1:
		return tb.Or(g.boolean(depth-1), g.boolean(depth), g.boolean(depth-1))
	case kind == 2:
		return tb.And(g.boolean(depth-1), g.boolean(depth))
	case kind < 5:
		return tb.Not(g.boolean(depth))
	case kind < 7:
		return tb.Eq(g.integer(depth-1), g.integer(depth-1))
	}
	return tb.Le(g.integer(depth-1), g.integer(depth-1))
}

func TestQuickAnswersAgreeWithZ3(t *testing.T) {
	z3, tb := begin(t)
	counts := map[Status]int{}
	for seed := range uint64(1500) {
		g := newFormulas(tb, seed)
		var parts []*term.Term
		for range 2 + g.IntN(10) {
			parts = append(parts, g.boolean(3))
		}
		facts, assumed := parts[:len(parts)/2], parts[len(parts)/2:]
		r, _ := z3.Hasty().WithLimit(100_000).With(facts...).askQuickly(assumed, true)
		switch counts[r.Status]++; r.Status {
		case Sat:
			if !Eval(tb, r.Model)(tb.And(parts...)).IsTrue() {
				t.Errorf("seed %d: %v is no model of %v", seed, r.Model, tb.And(parts...))
			}
			for v, value := range r.Model {
				if !value.Range.Within(v.Range) {
					t.Errorf("seed %d: %v is out of the range of %v", seed, value, v)
				}
			}
		case Unsat:
			if z3.WithLimit(50_000).With(facts...).Decide(t.Context(), r.Core...) == Sat {
				t.Errorf("seed %d: %v has a model with the core %v", seed, facts, r.Core)
			}
		}
	}
	if counts[Sat] < 300 || counts[Unsat] < 300 || counts[Unknown] > 300 {
		t.Errorf("the answers were %v", counts)
	}
}

func TestQuickRationalAnswersAgreeWithZ3(t *testing.T) {
	z3, _ := begin(t)
	counts := map[Status]int{}
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 3))
		system := LinearSystem{Unknowns: 3}
		rows := func(n int) (all []Row) {
			for range n {
				row := Row{Const: big.NewInt(r.Int64N(7) - 4), Equal: r.IntN(4) == 0}
				for range r.IntN(4) + min(n-1, 1) {
					row.Sum = append(row.Sum, Summand{Coef: big.NewInt(r.Int64N(7) - 3), Unknown: r.IntN(system.Unknowns)})
				}
				all = append(all, row)
			}
			return all
		}
		system.Rows, system.Choices = rows(3), [][][]Row{{rows(2), rows(1)}, {rows(2), rows(2), rows(3)}}
		values, status, _ := z3.Hasty().solveQuickly(system)
		for i, value := range values {
			system.Rows = append(system.Rows, Row{Sum: []Summand{{Coef: new(big.Int).Neg(value.Denom()), Unknown: i}}, Const: value.Num(), Equal: true})
		}
		if _, want := z3.SolveLinear(t.Context(), system); status != want {
			t.Errorf("seed %d: got %v with %v, want %v", seed, status, values, want)
		}
		counts[status]++
	}
	if counts[Sat] < 50 || counts[Unsat] < 50 {
		t.Errorf("the answers were %v", counts)
	}
}

func TestOnlyAHastySolverSparesZ3(t *testing.T) {
	s, tb := begin(t)
	x, y := integer(tb, "x"), integer(tb, "y")
	linear := tb.And(tb.Lt(x, y), tb.Lt(y, tb.AddInt(x, -1)))
	if status := s.Hasty().Decide(t.Context(), linear); status != Unsat || s.Queries() != 0 {
		t.Errorf("a hasty solver says %v after %d queries to Z3", status, s.Queries())
	}
	if status := s.Hasty().Trusted().Decide(t.Context(), linear); status != Unsat || s.Queries() != 1 {
		t.Errorf("a trusted solver says %v after %d queries to Z3", status, s.Queries())
	}
	if status := s.Hasty().Decide(t.Context(), tb.Eq(tb.Mul(x, y), tb.Int(6))); status != Sat || s.Queries() != 2 {
		t.Errorf("a hasty solver says %v of a product after %d queries to Z3", status, s.Queries())
	}
}

func TestAClaimGetsTheSameModelAndCountWhateverCameBefore(t *testing.T) {
	ask := func(session *Session, seed uint64) string {
		tb := term.NewTable()
		session.BeginClaim()
		g, s := newFormulas(tb, seed), session.Begin(tb)
		if s.Decide(t.Context(), tb.Lt(g.ints[0], g.ints[1]), tb.Lt(g.ints[1], tb.AddInt(g.ints[0], -1))) != Unsat {
			t.Errorf("seed %d: two numbers are each less than the other", seed)
		}
		r := s.Check(t.Context(), g.boolean(3), g.boolean(3))
		return r.Status.String() + Eval(tb, r.Model)(tb.Add(g.ints...)).String() + fmt.Sprint(" after the work ", s.Spent())
	}
	first, second := NewSession(""), NewSession("")
	defer first.Close()
	defer second.Close()
	for seed := range uint64(10) {
		if seed%2 == 0 {
			first.Close() // as for the first claim of a worker
		}
		ask(second, 200+seed)
		if a, b := ask(first, seed), ask(second, seed); a != b {
			t.Errorf("seed %d: got %s and %s", seed, a, b)
		}
	}
}
