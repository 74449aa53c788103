package rank

import (
	"math/big"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/graph"
	"github.com/fairprove/fairprove/internal/prove/query"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A path is a convex piece of an arc, read off one model: all its conditions go the way they go there.
// Its terms are linear in their atoms, which are unknowns to Farkas' lemma.
type path struct {
	cube          *term.Term   // the conditions, to find the next path by
	rows          []*term.Term // each is at least zero
	before, after []*term.Term // the values of the features of the arc's two ends
}

// A tracer builds a path.
type tracer struct {
	tb       *term.Table
	model    query.Model
	runOn    *term.Term
	literals []*term.Term
	rows     graph.Set
	traced   map[*term.Term]bool
	resolved map[*term.Term]*term.Term
}

func (r *ranker) trace(a arc, m query.Model, before, after []*term.Term) *path {
	t := tracer{tb: r.Terms, model: m, runOn: r.System.RunOn, traced: map[*term.Term]bool{}, resolved: map[*term.Term]*term.Term{}}
	p := &path{}
	for _, f := range before {
		p.before = append(p.before, t.value(f))
	}
	for _, f := range after {
		p.after = append(p.after, t.value(r.After(a.edge.Step, f)))
	}
	for _, c := range relevant(a.when, slices.Concat(before, after), a) {
		t.condition(c)
	}
	p.cube, p.rows = t.tb.And(t.literals...), t.rows.List
	p.eliminate(t.tb)
	p.rows = slices.DeleteFunc(p.rows, func(row *term.Term) bool { return vast(row.Linear().Const) })
	return p
}

// relevant returns the conjuncts of when that have a bearing on the features. It leaves out
// disjunctions about other things, such as the contents of arrays, which would only multiply the paths.
func relevant(when *term.Term, features []*term.Term, a arc) []*term.Term {
	var matter graph.Set
	note := func(t *term.Term) {
		term.Walk(func(t *term.Term) bool {
			if t.Op == term.OpVar || t.Op == term.OpSelect {
				matter.Add(t)
			}
			return t.Op != term.OpSelect
		}, t)
	}
	for _, f := range features {
		note(f)
		if value, ok := a.edge.Step.Update[f]; ok {
			note(value)
		}
	}
	bears := func(t *term.Term) (found bool) {
		term.Walk(func(t *term.Term) bool {
			found = found || matter.Has(t)
			return !found && t.Op != term.OpSelect
		}, t)
		return found
	}
	var kept []*term.Term
	open := slices.Clone(when.Conjuncts())
	for size := -1; size != len(kept); {
		size = len(kept)
		open = slices.DeleteFunc(open, func(c *term.Term) bool {
			if !bears(c) || c.Op == term.OpOr && slices.ContainsFunc(c.Args, func(t *term.Term) bool { return !bears(t) && t.Op != term.OpVar }) {
				return false
			}
			note(c)
			kept = append(kept, c)
			return true
		})
	}
	return kept
}

// condition adds what makes the formula f as true or as false as it is in the model.
func (t *tracer) condition(f *term.Term) {
	if t.traced[f] || f.IsConst() {
		return
	}
	t.traced[f] = true
	tb, holds := t.tb, t.model.Holds(f)
	switch f.Op {
	case term.OpNot:
		t.condition(f.Args[0])
	case term.OpAnd, term.OpOr:
		t.junction(f, holds)
	case term.OpLe:
		if !holds {
			f = tb.Not(f)
		}
		if f.Op == term.OpLe {
			t.assume(tb.Neg(f.Args[0]))
		}
	case term.OpEq:
		t.sign(f.Args[0], 0)
	default:
		if f != t.runOn {
			t.literals = append(t.literals, tb.Eq(f, tb.Bool(holds)))
		}
	}
}

func (t *tracer) junction(f *term.Term, holds bool) {
	if holds == (f.Op == term.OpAnd) {
		for _, arg := range f.Args {
			t.condition(arg)
		}
		return
	}
	// A counter that does not wrap behaves the same whatever the reason.
	if t.runOn != nil && (slices.Contains(f.Args, t.runOn) && holds || slices.Contains(f.Args, t.tb.Not(t.runOn)) && !holds) {
		t.literals = append(t.literals, t.tb.Eq(f, t.tb.Bool(holds)))
		return
	}
	decides := func(arg *term.Term) bool { return t.model.Holds(arg) == holds }
	i := slices.IndexFunc(f.Args, func(arg *term.Term) bool { return t.traced[arg] && decides(arg) })
	if i < 0 {
		i = slices.IndexFunc(f.Args, decides)
	}
	if i >= 0 {
		t.condition(f.Args[i])
	}
}

// assume adds the condition that x is at least zero.
func (t *tracer) assume(x *term.Term) {
	t.literals = append(t.literals, t.tb.Ge(x, t.tb.Zero))
	t.rows.Add(t.value(x))
}

// sign adds the case that x is in: one of the values from -near to near, or beyond them on one side.
// It returns the bound on x that is nearest to zero, and whether x is just that.
func (t *tracer) sign(x *term.Term, near int64) (bound *term.Term, exact bool) {
	tb, value := t.tb, t.model(x)
	if n, ok := value.Int64(); ok && -near <= n && n <= near {
		t.assume(tb.Sub(x, value))
		t.assume(tb.Sub(value, x))
		return value, true
	}
	if value.IsConst() && value.Value.Sign() > 0 {
		t.assume(tb.AddInt(x, -near-1))
		return tb.Int(near + 1), false
	}
	t.assume(tb.AddInt(tb.Neg(x), -near-1))
	return tb.Int(-near - 1), false
}

// value returns the integer term x as a sum of unknowns.
func (t *tracer) value(x *term.Term) *term.Term {
	if x.IsConst() {
		return x
	}
	v, ok := t.resolved[x]
	if !ok {
		v = t.resolve(x)
		t.resolved[x] = v
	}
	return v
}

func (t *tracer) resolve(x *term.Term) *term.Term {
	tb := t.tb
	switch x.Op {
	case term.OpSum:
		sum := tb.Big(x.Value)
		for i, arg := range x.Args {
			sum = tb.Add(sum, tb.Scale(x.Coefs[i], t.value(arg)))
		}
		return sum
	case term.OpIte:
		if t.condition(x.Args[0]); t.model.Holds(x.Args[0]) {
			return t.value(x.Args[1])
		}
		return t.value(x.Args[2])
	case term.OpMul:
		return t.product(x)
	case term.OpDiv, term.OpMod:
		if x.Args[1].IsConst() {
			return t.byConstant(x)
		}
		return t.byVariable(x)
	case term.OpSelect:
		if index := x.Args[1]; index.Op == term.OpIte {
			x = tb.Select(x.Args[0], t.value(index))
		}
	}
	t.limit(x)
	return x
}

// limit adds the range of the unknown x, less the limits of the machine.
func (t *tracer) limit(x *term.Term) {
	if lo := x.Range.Lo; lo != nil && !vast(lo) {
		t.rows.Add(t.tb.Sub(x, t.tb.Big(lo)))
	}
	if hi := x.Range.Hi; hi != nil && !vast(hi) {
		t.rows.Add(t.tb.Sub(t.tb.Big(hi), x))
	}
}

// byConstant resolves a quotient or remainder by a constant. Both share the unknown quotient.
func (t *tracer) byConstant(x *term.Term) *term.Term {
	tb, dividend, k := t.tb, x.Args[0], x.Args[1]
	quotient := tb.Div(dividend, k)
	n, q := t.value(dividend), quotient
	if t.model(quotient).IsConst() && x.Op == term.OpMod && k.Value.BitLen() > 7 && t.model(quotient).Value.CmpAbs(big.NewInt(1)) <= 0 {
		// Wrapping around once or not at all is a case of its own.
		q = t.model(quotient)
		t.literals = append(t.literals, tb.Eq(quotient, q))
	} else if quotient.Op != term.OpDiv || quotient.Args[0] != dividend {
		q = t.value(quotient)
	}
	rest := tb.Sub(n, tb.Mul(k, q))
	t.rows.Add(rest, tb.Sub(tb.AddInt(k, -1), rest))
	if x.Op == term.OpDiv {
		return q
	}
	return rest
}

// byVariable bounds a quotient or remainder by a variable.
func (t *tracer) byVariable(x *term.Term) *term.Term {
	tb := t.tb
	n, d := t.value(x.Args[0]), t.value(x.Args[1])
	divisor, exact := t.sign(x.Args[1], 1)
	if exact {
		return t.value(tb.Rebuild(x, []*term.Term{x.Args[0], divisor}))
	}
	result := x
	if divisor.Value.Sign() < 0 {
		if d = tb.Neg(d); x.Op == term.OpDiv {
			result = tb.Neg(x)
		}
	}
	natural := tb.Ge(x.Args[0], tb.Zero)
	t.condition(natural)
	switch twice := tb.Add(result, result); {
	case x.Op == term.OpMod:
		t.rows.Add(x, tb.Sub(tb.AddInt(d, -1), x))
		if t.model.Holds(natural) {
			if below := tb.Lt(n, d); t.model.Holds(below) {
				t.condition(below)
				return n
			}
			t.condition(tb.Lt(n, d))
			t.rows.Add(tb.Sub(tb.Sub(n, d), x))
		}
	case t.model.Holds(natural):
		t.rows.Add(result, tb.Sub(n, twice))
	default:
		t.rows.Add(tb.AddInt(tb.Neg(result), -1), tb.Sub(twice, tb.AddInt(n, -1)))
	}
	return x
}

// product bounds a product by the signs and sizes of its factors.
func (t *tracer) product(x *term.Term) *term.Term {
	tb := t.tb
	a, b := t.value(x.Args[0]), t.value(x.Args[1])
	if expanded := tb.Mul(a, b); expanded != x && graph.Small(expanded, maxTermSize) && !mentions(expanded, x) {
		return t.value(expanded)
	}
	nearA, exactA := t.sign(x.Args[0], 1)
	if exactA {
		return tb.Mul(nearA, b)
	}
	nearB, exactB := t.sign(x.Args[1], 1)
	if exactB {
		return tb.Mul(nearB, a)
	}
	// (a - nearA) * (b - nearB) has the sign of the product.
	gap := tb.Add(x, tb.Neg(tb.Mul(nearA, b)), tb.Neg(tb.Mul(nearB, a)), tb.Mul(nearA, nearB))
	if nearA != nearB {
		gap = tb.Neg(gap)
	}
	t.rows.Add(gap)
	return x
}

func mentions(sum, atom *term.Term) bool { return slices.Contains(sum.Linear().Atoms, atom) }

// eliminate solves the equations among the rows, and rounds the others as integers allow.
func (p *path) eliminate(tb *term.Table) {
	for {
		var rows graph.Set
		for _, row := range p.rows {
			rows.Add(tightened(tb, row))
		}
		p.rows = strongest(tb, rows.List)
		atom, equation := solvable(tb, p.rows, &rows)
		if atom == nil {
			return
		}
		for _, terms := range [][]*term.Term{p.rows, p.before, p.after} {
			for i, t := range terms {
				k := new(big.Int).Mul(t.Linear().Coef(atom), equation.Linear().Coef(atom))
				terms[i] = tb.Sub(t, tb.Scale(k, equation))
			}
		}
	}
}

// solvable finds a row whose opposite is a row too, and an atom that it has just once.
func solvable(tb *term.Table, rows []*term.Term, set *graph.Set) (atom, equation *term.Term) {
	for _, row := range rows {
		l := row.Linear()
		if i := slices.IndexFunc(l.Coefs, func(c *big.Int) bool { return c.BitLen() == 1 }); i >= 0 && set.Has(tb.Neg(row)) {
			return l.Atoms[i], row
		}
	}
	return nil, nil
}

// tightened divides row by the common factor of its coefficients, rounding its constant down.
func tightened(tb *term.Table, row *term.Term) *term.Term {
	l, factor := row.Linear(), new(big.Int)
	for _, c := range l.Coefs {
		factor.GCD(nil, nil, factor, c)
	}
	if factor.BitLen() <= 1 {
		return row
	}
	sum := tb.Big(new(big.Int).Div(l.Const, factor))
	for i, atom := range l.Atoms {
		sum = tb.Add(sum, tb.Scale(new(big.Int).Quo(l.Coefs[i], factor), atom))
	}
	return sum
}

// strongest keeps, of the rows that differ only in their constant, the one that implies the rest.
func strongest(tb *term.Table, rows []*term.Term) (kept []*term.Term) {
	place := map[*term.Term]int{}
	for _, row := range rows {
		sum, c := graph.Offset(tb, row)
		if i, ok := place[sum]; !ok {
			place[sum], kept = len(kept), append(kept, row)
		} else if c.Cmp(kept[i].Linear().Const) < 0 {
			kept[i] = row
		}
	}
	return kept
}
