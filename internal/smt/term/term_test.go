package term_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A sample is an expression three times over: as the table simplified it, as
// SMT-LIB that nothing has simplified, and as its value under the generator's values.
type sample struct {
	term  *term.Term
	text  string
	value *big.Int           // a boolean is 0 or 1
	at    func(int64) sample // for an array: only value is set in the result
}

type generator struct {
	*rand.Rand
	tb     *term.Table
	values term.Subst
	vars   map[term.Sort][]sample
	script strings.Builder // declares the variables with their values
}

func numeral(n int64) string {
	if n < 0 {
		return fmt.Sprintf("(- %d)", -n)
	}
	return fmt.Sprint(n)
}

func truth(b bool) *big.Int {
	if b {
		return big.NewInt(1)
	}
	return new(big.Int)
}

func newGenerator(seed uint64) *generator {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0)), tb: term.NewTable(), values: term.Subst{}, vars: map[term.Sort][]sample{}}
	declare := func(name, sort string, v, value *term.Term, text string, s sample) {
		s.term, s.text, g.values[v] = v, name, value
		g.vars[v.Sort] = append(g.vars[v.Sort], s)
		fmt.Fprintf(&g.script, "(define-fun %s () %s %s)\n", name, sort, text)
	}
	for _, name := range []string{"x", "y", "z"} {
		n := g.Int64N(13) - 6
		r := term.Between(n-g.Int64N(4), n+g.Int64N(4))
		if g.IntN(3) == 0 {
			r.Lo = nil
		}
		if g.IntN(3) == 0 {
			r.Hi = nil
		}
		declare(name, "Int", g.tb.Var(name, term.Int, r), g.tb.Int(n), numeral(n), sample{value: big.NewInt(n)})
	}
	b := g.IntN(2) == 0
	declare("p", "Bool", g.tb.Var("p", term.Bool, term.Range{}), g.tb.Bool(b), fmt.Sprint(b), sample{value: truth(b)})
	declare("a", "(Array Int Int)", g.tb.Var("a", term.IntArray, term.Between(0, 5)), g.tb.Store(g.tb.Fill(g.tb.Int(2)), g.tb.One, g.tb.Int(5)),
		"(store ((as const (Array Int Int)) 2) 1 5)",
		sample{at: func(i int64) sample { return sample{value: big.NewInt(2 + 3*truth(i == 1).Int64())} }})
	return g
}

func call(op string, args ...sample) string {
	for _, a := range args {
		op += " " + a.text
	}
	return "(" + op + ")"
}

func (g *generator) variable(sort term.Sort) sample { return g.vars[sort][g.IntN(len(g.vars[sort]))] }

func (g *generator) ite(depth int, arm func(int) sample) sample {
	c, x, y := g.boolean(depth-1), arm(depth-1), arm(depth-1)
	chosen := y
	if c.value.Sign() != 0 {
		chosen = x
	}
	return sample{g.tb.Ite(c.term, x.term, y.term), call("ite", c, x, y), chosen.value, chosen.at}
}

func (g *generator) integer(depth int) sample {
	tb, n := g.tb, new(big.Int)
	if depth <= 0 || g.IntN(5) == 0 {
		if k := g.Int64N(14) - 5; g.IntN(2) == 0 {
			return sample{term: tb.Int(k), text: numeral(k), value: big.NewInt(k)}
		}
		return g.variable(term.Int)
	}
	x, y := g.integer(depth-1), g.integer(g.IntN(depth))
	switch g.IntN(8) {
	case 0:
		return sample{term: tb.Add(x.term, y.term), text: call("+", x, y), value: n.Add(x.value, y.value)}
	case 1:
		return sample{term: tb.Sub(x.term, y.term), text: call("-", x, y), value: n.Sub(x.value, y.value)}
	case 2:
		return sample{term: tb.Mul(x.term, y.term), text: call("*", x, y), value: n.Mul(x.value, y.value)}
	case 3:
		if y.value.Sign() != 0 {
			n.Div(x.value, y.value)
		}
		return sample{term: tb.Div(x.term, y.term), text: fmt.Sprintf("(ite (= %s 0) 0 %s)", y.text, call("div", x, y)), value: n}
	case 4, 5:
		if n.Set(x.value); y.value.Sign() != 0 {
			n.Mod(x.value, y.value)
		}
		return sample{term: tb.Mod(x.term, y.term), text: fmt.Sprintf("(ite (= %s 0) %s %s)", y.text, x.text, call("mod", x, y)), value: n}
	case 6:
		a := g.array(depth - 1)
		return sample{term: tb.Select(a.term, y.term), text: call("select", a, y), value: a.at(y.value.Int64()).value}
	}
	return g.ite(depth, g.integer)
}

func (g *generator) array(depth int) sample {
	switch kind := g.IntN(5); {
	case depth <= 0 || kind == 0:
		return g.variable(term.IntArray)
	case kind == 1:
		x := g.integer(0)
		return sample{term: g.tb.Fill(x.term), text: call("(as const (Array Int Int))", x), at: func(int64) sample { return x }}
	case kind == 2:
		return g.ite(depth, g.array)
	}
	a, i, x := g.array(depth-1), g.integer(0), g.integer(depth-1)
	return sample{term: g.tb.Store(a.term, i.term, x.term), text: call("store", a, i, x), at: func(j int64) sample {
		if j == i.value.Int64() {
			return x
		}
		return a.at(j)
	}}
}

func (g *generator) boolean(depth int) sample {
	tb := g.tb
	if depth <= 0 {
		return g.variable(term.Bool)
	}
	if kind := g.IntN(9); kind < 4 {
		x, y := g.integer(depth-1), g.integer(depth-1)
		c := x.value.Cmp(y.value)
		return []sample{
			{term: tb.Le(x.term, y.term), text: call("<=", x, y), value: truth(c <= 0)},
			{term: tb.Lt(x.term, y.term), text: call("<", x, y), value: truth(c < 0)},
			{term: tb.Eq(x.term, y.term), text: call("=", x, y), value: truth(c == 0)},
			{term: tb.Ne(x.term, y.term), text: call("distinct", x, y), value: truth(c != 0)},
		}[kind]
	} else if kind == 4 {
		return g.ite(depth, g.boolean)
	}
	p, q := g.boolean(depth-1), g.boolean(depth-1)
	a, b := p.value.Sign() != 0, q.value.Sign() != 0
	return []sample{
		{term: tb.And(p.term, q.term), text: call("and", p, q), value: truth(a && b)},
		{term: tb.Or(p.term, q.term), text: call("or", p, q), value: truth(a || b)},
		{term: tb.Eq(p.term, q.term), text: call("=", p, q), value: truth(a == b)},
		{term: tb.Not(p.term), text: call("not", p), value: truth(!a)},
	}[g.IntN(4)]
}

func (g *generator) scalar() sample {
	if g.IntN(2) == 0 {
		return g.boolean(4)
	}
	return g.integer(4)
}

func TestSimplifiedTermsKeepTheirValuesAndRanges(t *testing.T) {
	for seed := range uint64(4000) {
		g := newGenerator(seed)
		for range 5 {
			s := g.scalar()
			if got := g.tb.Apply(g.values, s.term); !got.IsConst() || got.Value.Cmp(s.value) != 0 {
				t.Fatalf("seed %d: %s became %v, which is %v, want %v\n%s", seed, s.text, s.term, got, s.value, &g.script)
			}
			if !s.term.Range.Contains(s.value) {
				t.Fatalf("seed %d: %v is %v, outside its range %v", seed, s.term, s.value, s.term.Range)
			}
		}
	}
}

// Z3 evaluates both the text that nothing has simplified and the term as the solver package prints it.
func TestZ3Agrees(t *testing.T) {
	session := solver.NewSession("")
	defer session.Close()
	var script strings.Builder
	const seeds, each = 60, 5
	for seed := range uint64(seeds) {
		g := newGenerator(seed)
		z3 := session.Begin(g.tb)
		for _, v := range append(g.vars[term.Int], g.vars[term.Bool][0], g.vars[term.IntArray][0]) {
			z3 = z3.With(g.tb.Eq(v.term, g.values[v.term]))
		}
		script.WriteString("(push 1)\n" + g.script.String())
		for range each {
			s := g.scalar()
			value := g.tb.Apply(g.values, s.term)
			text := value.String()
			if n, ok := value.Int64(); ok {
				text = numeral(n)
			}
			fmt.Fprintf(&script, "(simplify (= %s %s))\n", s.text, text)
			if z3.WithLimit(50_000).Decide(t.Context(), g.tb.Ne(s.term, value)) == solver.Sat || z3.Fault() != nil {
				t.Errorf("seed %d: Z3 does not find that %v is %v: %v", seed, s.term, value, z3.Fault())
			}
		}
		script.WriteString("(pop 1)\n")
	}
	cmd := exec.CommandContext(t.Context(), "z3", "-in")
	cmd.Stdin = strings.NewReader(script.String())
	if out, err := cmd.CombinedOutput(); err != nil || strings.Count(string(out), "true") != seeds*each {
		t.Errorf("got %v and\n%s", err, out)
	}
}

func TestEqualTermsAreOnePointer(t *testing.T) {
	tb := term.NewTable()
	x, y := tb.Var("x", term.Int, term.Range{}), tb.Var("y", term.Int, term.Range{})
	for _, pair := range [][2]*term.Term{
		{tb.Add(x, y), tb.Sub(tb.Add(y, x, x), x)},
		{tb.Lt(x, y), tb.Not(tb.Ge(x, y))},
		{tb.Le(tb.Add(x, x), tb.Int(5)), tb.Lt(x, tb.Int(3))},
		{tb.Mod(tb.AddInt(x, 8), tb.Int(4)), tb.Mod(x, tb.Int(4))},
		{tb.Store(tb.Store(tb.Fill(tb.Zero), x, y), x, tb.Zero), tb.Fill(tb.Zero)},
	} {
		if pair[0] != pair[1] {
			t.Errorf("%v is not %v", pair[0], pair[1])
		}
	}
}

func TestSpliceIsReadThrough(t *testing.T) {
	tb := term.NewTable()
	dst, src := tb.Var("dst", term.IntArray, term.Range{}), tb.Var("src", term.IntArray, term.Range{})
	spliced := tb.Splice(dst, src, tb.Int(2), tb.Int(4), tb.Int(10))
	for i, want := range []string{"dst[0]", "dst[1]", "src[12]", "src[13]", "dst[4]"} {
		if got := tb.Select(spliced, tb.Int(int64(i))).String(); got != want {
			t.Errorf("at %d: got %s, want %s", i, got, want)
		}
	}
}
