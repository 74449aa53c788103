// Package guess proposes formulas that hold of all of some sample states, in the
// manner of Daikon: bounds and remainders of the quantities that a program
// compares, linear equations, and disjunctions of two of its conditions.
package guess

import (
	"math/big"
	"slices"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// Limits on the size of a pool.
const (
	maxQuantities = 48
	maxConditions = 48
	maxThresholds = 5  // of one quantity
	maxPaired     = 6  // values whose sums and differences are tried
	maxClausal    = 10 // conditions whose disjunctions are tried
	maxTermSize   = 60
)

// A Pool holds the material for guesses about the states at one place.
type Pool struct {
	tb         *term.Table
	inScope    func(*term.Term) bool
	conditions []*term.Term
	quantities []*quantity
	compared   int // how many of the first quantities occur in conditions
}

// A quantity is a sum with no constant, with the values that are worth comparing it with.
type quantity struct {
	sum        *term.Term
	thresholds []*big.Int
}

// NewPool returns a pool that takes only the terms that are in scope.
func NewPool(tb *term.Table, inScope func(*term.Term) bool) *Pool {
	return &Pool{tb: tb, inScope: inScope}
}

// AddCondition adds the conjuncts of f, and the comparisons within them.
func (p *Pool) AddCondition(f *term.Term) {
	for _, c := range f.Conjuncts() {
		p.condition(c)
	}
	term.Walk(func(t *term.Term) bool {
		switch {
		case t.Op == term.OpLe || t.Op == term.OpEq:
			if crowded := p.quantity(t.Args[0]); !crowded {
				p.condition(t)
			}
		case t.Op == term.OpSelect:
			p.AddValue(t)
		}
		return true
	}, f)
}

// AddValue adds a term whose value may matter.
func (p *Pool) AddValue(t *term.Term) {
	switch t.Sort {
	case term.Bool:
		p.condition(t)
	case term.Int:
		p.quantity(t)
	}
}

func (p *Pool) fits(t *term.Term) bool {
	size := 0
	term.Walk(func(*term.Term) bool { size++; return size <= maxTermSize }, t)
	return size <= maxTermSize && len(t.Vars()) > 0 && degree(t) <= 3 && p.inScope(t)
}

func degree(t *term.Term) (d int) {
	switch t.Op {
	case term.OpMul:
		return degree(t.Args[0]) + degree(t.Args[1])
	case term.OpSum, term.OpLe, term.OpEq, term.OpNot:
		for _, a := range t.Args {
			d = max(d, degree(a))
		}
		return d
	}
	return 1
}

func (p *Pool) condition(c *term.Term) {
	if len(p.conditions) < maxConditions && !slices.Contains(p.conditions, c) && !slices.Contains(p.conditions, p.tb.Not(c)) && p.fits(c) {
		p.conditions = append(p.conditions, c)
	}
}

// quantity adds e, to be compared with zero. It reports whether that is one comparison too many, as in a table.
func (p *Pool) quantity(e *term.Term) (crowded bool) {
	if !p.fits(e) {
		return false
	}
	l := e.Linear()
	unit := new(big.Int)
	for _, k := range l.Coefs {
		unit.GCD(nil, nil, unit, k)
	}
	if l.Coefs[0].Sign() < 0 {
		unit.Neg(unit)
	}
	sum := p.tb.Div(p.tb.Sub(e, p.tb.Big(l.Const)), p.tb.Big(unit))
	i := slices.IndexFunc(p.quantities, func(q *quantity) bool { return q.sum == sum })
	if i < 0 {
		if len(p.quantities) >= maxQuantities {
			return false
		}
		i, p.quantities = len(p.quantities), append(p.quantities, &quantity{sum: sum, thresholds: []*big.Int{new(big.Int)}})
	}
	q, at := p.quantities[i], new(big.Int).Quo(new(big.Int).Neg(l.Const), unit)
	if slices.ContainsFunc(q.thresholds, func(k *big.Int) bool { return k.Cmp(at) == 0 }) {
		return false
	}
	if crowded = len(q.thresholds) >= maxThresholds; !crowded {
		q.thresholds = append(q.thresholds, at)
	}
	return crowded
}

// Pull adds what later holds, seen from before a step. effect gives the value of a term after that step.
func (p *Pool) Pull(later *Pool, effect func(*term.Term) *term.Term) {
	for _, c := range slices.Clone(later.conditions) {
		if p.inScope(c) {
			p.AddCondition(c)
		}
		if p == later && len(p.conditions) > maxConditions/4 {
			continue
		}
		p.AddCondition(effect(c))
	}
	for _, q := range slices.Clone(later.quantities) {
		if p != later {
			p.quantity(effect(q.sum))
		}
	}
}

// AddChanges adds by how much a round changes each quantity, and by how much it changes that.
func (p *Pool) AddChanges(round func(*term.Term) *term.Term) {
	if p.compared == 0 {
		p.compared = len(p.quantities)
	}
	var changes []*term.Term
	for _, q := range p.quantities[:p.compared] {
		changes = append(changes, q.sum)
	}
	for range 3 {
		for i, e := range changes {
			if p.fits(e) {
				changes[i] = p.tb.Sub(round(e), e)
				p.quantity(changes[i])
			}
		}
	}
}

// Guess returns formulas that hold of all samples, the plainest first. With relations it tries more of them.
// Remainders are tried by moduli and, if there are any or with relations, by the common divisor of a quantity's changes.
func (p *Pool) Guess(samples []term.Subst, relations bool, moduli []*big.Int) []*term.Term {
	g := guesser{tb: p.tb, seen: map[*term.Term]bool{p.tb.True: true}}
	for _, s := range samples {
		g.samples = append(g.samples, p.tb.Applier(s))
	}
	var varying []*term.Term
	for _, c := range p.conditions {
		if holds, fails := g.try(c), g.try(p.tb.Not(c)); !holds && !fails {
			varying = append(varying, c)
		}
	}
	if len(samples) == 0 {
		return g.found
	}
	quantities := p.quantities
	var changing []*term.Term
	for _, q := range quantities {
		if values := g.values(q.sum); relations && q.sum.Op != term.OpSum && values != nil && spacing(values).Sign() != 0 {
			changing = append(changing, q.sum)
		}
	}
	changing = changing[:min(len(changing), maxPaired)]
	for i, a := range changing {
		for _, b := range changing[:i] {
			zero := []*big.Int{new(big.Int)}
			quantities = append(slices.Clip(quantities), &quantity{p.tb.Sub(a, b), zero}, &quantity{p.tb.Add(a, b), zero})
		}
	}
	for _, q := range quantities {
		g.thresholds(q)
	}
	for _, q := range quantities {
		g.remainders(q.sum, moduli, relations)
	}
	for _, q := range quantities {
		g.extremes(q.sum)
	}
	if relations {
		g.equations(changing)
		g.clauses(varying[:min(len(varying), maxClausal)])
	}
	return g.found
}

type guesser struct {
	tb      *term.Table
	samples []func(*term.Term) *term.Term
	seen    map[*term.Term]bool
	found   []*term.Term
}

// try adds f if it holds of all samples, and reports whether it does.
func (g *guesser) try(f *term.Term) bool {
	for _, eval := range g.samples {
		if !eval(f).IsTrue() {
			return false
		}
	}
	g.add(f)
	return true
}

func (g *guesser) add(f *term.Term) {
	if !g.seen[f] {
		g.seen[f], g.found = true, append(g.found, f)
	}
}

// values returns nil unless e has a value in each sample.
func (g *guesser) values(e *term.Term) (values []*big.Int) {
	for _, eval := range g.samples {
		value := eval(e)
		if !value.IsConst() {
			return nil
		}
		values = append(values, value.Value)
	}
	return values
}

func (g *guesser) thresholds(q *quantity) {
	tb, values := g.tb, g.values(q.sum)
	if values == nil {
		return
	}
	least, most := slices.MinFunc(values, (*big.Int).Cmp), slices.MaxFunc(values, (*big.Int).Cmp)
	for _, k := range q.thresholds {
		at := tb.Big(k)
		if c := least.Cmp(k); c >= 0 {
			if g.add(tb.Ge(q.sum, at)); c > 0 {
				g.add(tb.Gt(q.sum, at))
			}
		}
		if c := most.Cmp(k); c <= 0 {
			if g.add(tb.Le(q.sum, at)); c < 0 {
				g.add(tb.Lt(q.sum, at))
			}
		}
	}
}

// extremes bounds e by its least and greatest values, unless they are still moving at the end.
func (g *guesser) extremes(e *term.Term) {
	values := g.values(e)
	if values == nil {
		return
	}
	early := values[:(len(values)+1)/2]
	if least := slices.MinFunc(values, (*big.Int).Cmp); least.Cmp(slices.MinFunc(early, (*big.Int).Cmp)) == 0 {
		g.add(g.tb.Ge(e, g.tb.Big(least)))
	}
	if most := slices.MaxFunc(values, (*big.Int).Cmp); most.Cmp(slices.MaxFunc(early, (*big.Int).Cmp)) == 0 {
		g.add(g.tb.Le(e, g.tb.Big(most)))
	}
}

// spacing gives the greatest common divisor of the differences of values.
func spacing(values []*big.Int) *big.Int {
	gcd := new(big.Int)
	for _, v := range values[1:] {
		gcd.GCD(nil, nil, gcd, new(big.Int).Sub(v, values[0]))
	}
	return gcd
}

func (g *guesser) remainders(e *term.Term, moduli []*big.Int, always bool) {
	values := g.values(e)
	if len(moduli) == 0 && !always || values == nil || degree(e) > 1 {
		return
	}
	gcd := spacing(values)
	if gcd.Sign() == 0 && e.Op == term.OpSum {
		return
	}
	for _, m := range append(slices.Clip(moduli), gcd) {
		if m.BitLen() > 1 && m.BitLen() < 32 && new(big.Int).Rem(gcd, m).Sign() == 0 {
			g.add(g.tb.Eq(g.tb.Mod(e, g.tb.Big(m)), g.tb.Big(new(big.Int).Mod(values[0], m))))
		}
	}
}

func (g *guesser) clauses(conditions []*term.Term) {
	tb := g.tb
	for i, a := range conditions {
		for _, b := range conditions[:i] {
			for _, a := range []*term.Term{a, tb.Not(a)} {
				g.try(tb.Or(a, b))
				g.try(tb.Or(a, tb.Not(b)))
			}
		}
	}
}
