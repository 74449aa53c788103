// Package implicant reads formulas in the light of one model: it finds the
// literals that make a formula true there, and eliminates variables from them.
// The results hold in that model and imply what they came from.
package implicant

import (
	"math/big"
	"slices"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// A Cube collects the literals that decide formulas and conditional terms in a model.
type Cube struct {
	// Literals are free of conditions. A disequality is replaced by the inequality that holds.
	Literals []*term.Term

	tb      *term.Table
	eval    func(*term.Term) *term.Term
	resolve func(*term.Term) *term.Term
	added   map[*term.Term]bool
}

// New returns an empty cube for the model in which eval gives the values.
func New(tb *term.Table, eval func(*term.Term) *term.Term) *Cube {
	c := &Cube{tb: tb, eval: eval, added: map[*term.Term]bool{}}
	c.resolve = tb.Rewriter(func(t *term.Term) *term.Term {
		if t.Op != term.OpIte {
			return nil
		}
		if c.Add(t.Args[0]); eval(t.Args[0]).IsTrue() {
			return c.resolve(t.Args[1])
		}
		return c.resolve(t.Args[2])
	})
	return c
}

// Resolve returns t with each condition replaced by the arm that the model takes, and adds the reasons.
func (c *Cube) Resolve(t *term.Term) *term.Term { return c.resolve(t) }

// Add adds literals which imply that f has the truth value that it has in the model.
func (c *Cube) Add(f *term.Term) {
	if f.IsConst() || c.added[f] {
		return
	}
	c.added[f] = true
	holds := c.eval(f).IsTrue()
	switch {
	case f.Op == term.OpNot:
		c.Add(f.Args[0])
	case f.Op == term.OpAnd && holds, f.Op == term.OpOr && !holds:
		for _, a := range f.Args {
			c.Add(a)
		}
	case f.Op == term.OpAnd, f.Op == term.OpOr:
		if i := slices.IndexFunc(f.Args, func(a *term.Term) bool { return c.eval(a).IsTrue() == holds }); i >= 0 {
			c.Add(f.Args[i])
		}
	case holds:
		c.literal(c.resolve(f))
	case f.Op == term.OpEq:
		e := c.resolve(f.Args[0])
		if below := c.tb.Lt(e, c.tb.Zero); c.eval(below).IsTrue() {
			c.literal(below)
		} else {
			c.literal(c.tb.Gt(e, c.tb.Zero))
		}
	default:
		c.literal(c.tb.Not(c.resolve(f)))
	}
}

func (c *Cube) literal(l *term.Term) {
	if !l.IsTrue() && !slices.Contains(c.Literals, l) {
		c.Literals = append(c.Literals, l)
	}
}

// Eliminate replaces each of vars by a term without it: by what an equation says, by its
// tightest bound, or else by its value. Each element read from an array counts as a variable.
func (c *Cube) Eliminate(vars []*term.Term) {
	for _, v := range vars {
		if !slices.ContainsFunc(c.Literals, func(l *term.Term) bool { return l.Mentions(v) }) {
			continue
		}
		var reads []*term.Term
		term.Walk(func(t *term.Term) bool {
			if t.Op == term.OpSelect && t.Args[0] == v {
				reads = append(reads, t)
			}
			return t.Mentions(v)
		}, c.Literals...)
		for _, atom := range append(reads, v) {
			c.substitute(atom, c.witness(atom))
		}
	}
}

func (c *Cube) witness(v *term.Term) *term.Term {
	if v.Sort != term.Int {
		return c.eval(v)
	}
	bounds := c.Bounds(v)
	if bounds.Equal != nil {
		return bounds.Equal
	}
	if bounds.Tangled {
		return c.eval(v)
	}
	tighter := func(a, b *term.Term) int { return c.eval(a).Value.Cmp(c.eval(b).Value) }
	if v.Range.Lo != nil {
		bounds.Lower = append(bounds.Lower, c.tb.Big(v.Range.Lo))
	}
	switch {
	case len(bounds.Lower) > 0:
		return slices.MaxFunc(bounds.Lower, tighter)
	case len(bounds.Upper) > 0 && v.Range.Hi == nil:
		return slices.MinFunc(bounds.Upper, tighter)
	}
	return c.eval(v)
}

func (c *Cube) substitute(v, by *term.Term) {
	apply, old := c.tb.Applier(term.Subst{v: by}), c.Literals
	c.Literals = nil
	for _, l := range old {
		c.literal(apply(l))
	}
	if v.Sort == term.Int {
		for _, l := range c.tb.In(by, v.Range).Conjuncts() {
			c.literal(l)
		}
	}
}

// Bounds is what literals say of one integer.
type Bounds struct {
	Equal        *term.Term // or nil
	Lower, Upper []*term.Term
	Tangled      bool // it also occurs inside products, remainders or indexes
}

// Bounds solves the literals for v.
func (c *Cube) Bounds(v *term.Term) (b Bounds) {
	tb := c.tb
	for _, l := range c.Literals {
		if !contains(l, v) {
			continue
		}
		if l.Op != term.OpLe && l.Op != term.OpEq {
			b.Tangled = true
			continue
		}
		k := l.Args[0].Linear().Coef(v)
		rest := tb.Sub(l.Args[0], tb.Scale(k, v))
		if contains(rest, v) {
			b.Tangled = true
			continue
		}
		// k*v + rest <= 0, or == 0.
		size := tb.Big(new(big.Int).Abs(k))
		bound := tb.Div(tb.Neg(rest), size)
		if k.Sign() < 0 {
			bound = tb.Neg(bound)
		}
		switch {
		case l.Op == term.OpEq:
			b.Equal = bound
		case k.Sign() < 0:
			b.Lower = append(b.Lower, bound)
		default:
			b.Upper = append(b.Upper, bound)
		}
	}
	return b
}

func contains(t, part *term.Term) (found bool) {
	if part.Op == term.OpVar {
		return t.Mentions(part)
	}
	term.Walk(func(u *term.Term) bool {
		found = found || u == part
		return !found && u.ID > part.ID
	}, t)
	return found
}
