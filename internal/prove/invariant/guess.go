package invariant

import (
	"math/big"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/query"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A guess is a conjunction that holds of the states seen at a node so far.
type guess struct {
	tb     *term.Table
	facts  []*term.Term
	bounds []bound
	zeros  []*term.Term // independent sums that are zero: an affine hull

	cached *term.Term
}

// A bound says that a sum is at least ladder[0]. The other rungs are what it may be weakened to.
type bound struct {
	sum    *term.Term
	ladder []*big.Int // descending
}

func (g *guess) boundFormula(b bound) *term.Term { return g.tb.Ge(b.sum, g.tb.Big(b.ladder[0])) }

func (g *guess) formula() *term.Term {
	if g.cached == nil {
		g.cached = g.tidy(g.tb.True)
	}
	return g.cached
}

// tidy returns the conjunction, less what known has and what follows from the bounds on single atoms.
func (g *guess) tidy(known *term.Term) *term.Term {
	tb := g.tb
	all := slices.Clone(g.facts)
	for _, z := range g.zeros {
		all = append(all, tb.Eq(z, tb.Zero))
	}
	lowest := map[*term.Term]*big.Int{}
	for _, b := range g.bounds {
		lowest[b.sum] = b.ladder[0]
	}
	for _, b := range g.bounds {
		if !g.followsFromParts(b, lowest) {
			all = append(all, g.boundFormula(b))
		}
	}
	return tb.And(slices.DeleteFunc(all, known.HasConjunct)...)
}

func (g *guess) followsFromParts(b bound, lowest map[*term.Term]*big.Int) bool {
	l, total := b.sum.Linear(), new(big.Int)
	if len(l.Atoms) < 2 {
		return false
	}
	for i, atom := range l.Atoms {
		if l.Coefs[i].Sign() < 0 {
			atom = g.tb.Neg(atom)
		}
		low := lowest[atom]
		if low == nil {
			return false
		}
		total.Add(total, new(big.Int).Mul(low, new(big.Int).Abs(l.Coefs[i])))
	}
	return total.Cmp(b.ladder[0]) >= 0
}

// admit weakens g as little as it can to hold in state, and reports whether it had to.
func (g *guess) admit(state query.Model) bool {
	before := g.size()
	g.facts = slices.DeleteFunc(g.facts, func(f *term.Term) bool { return !state.Holds(f) })
	g.lower(func(b bound) bool {
		value := state(b.sum)
		return value.IsConst() && value.Value.Cmp(b.ladder[0]) >= 0
	})
	g.widenHull(state)
	return g.shrank(before)
}

// keepProved weakens g to what proved accepts, and reports whether it had to.
func (g *guess) keepProved(proved func(*term.Term) bool) bool {
	before := g.size()
	g.facts = slices.DeleteFunc(g.facts, func(f *term.Term) bool { return !proved(f) })
	g.zeros = slices.DeleteFunc(g.zeros, func(z *term.Term) bool { return !proved(g.tb.Eq(z, g.tb.Zero)) })
	g.lower(func(b bound) bool { return proved(g.boundFormula(b)) })
	return g.shrank(before)
}

func (g *guess) size() int {
	n := len(g.facts) + len(g.zeros)
	for _, b := range g.bounds {
		n += len(b.ladder)
	}
	return n
}

func (g *guess) shrank(before int) bool {
	if g.size() == before {
		return false
	}
	g.cached = nil
	return true
}

// lower moves each bound down its ladder until it holds, or drops it.
func (g *guess) lower(holds func(bound) bool) {
	kept := g.bounds[:0]
	for _, b := range g.bounds {
		for len(b.ladder) > 0 && !holds(b) {
			b.ladder = b.ladder[1:]
		}
		if len(b.ladder) > 0 {
			kept = append(kept, b)
		}
	}
	g.bounds = kept
}

// widenHull gives up one equation that state breaks, and uses it to mend the others.
func (g *guess) widenHull(state query.Model) {
	var pivot *term.Term
	kept := g.zeros[:0]
	for _, z := range g.zeros {
		switch off := state(z); {
		case off == g.tb.Zero:
			kept = append(kept, z)
		case !off.IsConst():
		case pivot == nil:
			pivot = z
		default:
			kept = append(kept, g.reduced(g.tb.Sub(g.tb.Scale(state(pivot).Value, z), g.tb.Scale(off.Value, pivot))))
		}
	}
	g.zeros = kept
}

// reduced divides a sum that has an integer root by the common factor of its coefficients.
func (g *guess) reduced(sum *term.Term) *term.Term {
	factor := new(big.Int)
	for _, c := range sum.Linear().Coefs {
		factor.GCD(nil, nil, factor, c)
	}
	if factor.BitLen() <= 1 {
		return sum
	}
	return g.tb.Div(sum, g.tb.Big(factor))
}
