package symbolic

import (
	"iter"
	"math/big"
	"slices"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// Bounds gives a range in which the integer t lies here. It looks one inequality
// of the path deep, which is enough to see that i+1 cannot overflow where i < n.
func (s *State) Bounds(t *term.Term) term.Range {
	const choicesOpened = 3
	if t.IsConst() {
		return t.Range
	}
	// Each pass asks much the same again.
	key := [3]int32{int32(t.ID), int32(s.Path.ID), int32(s.Facts.ID)}
	r, known := s.domain.bounded[key]
	if !known {
		r = (&bounder{State: s, effort: new(int)}).bounds(t, choicesOpened)
		s.domain.bounded[key] = r
	}
	return r
}

// mostAtoms bounds the work of one call of Bounds.
const mostAtoms = 48

type bounder struct {
	*State
	extra  []*term.Term // conditions of the choices that were opened
	effort *int         // atoms looked at so far
}

func (b *bounder) conjuncts() iter.Seq[*term.Term] {
	return func(yield func(*term.Term) bool) {
		for _, list := range [][]*term.Term{b.Path.Conjuncts(), b.Facts.Conjuncts(), b.extra} {
			for _, c := range list {
				if !yield(c) {
					return
				}
			}
		}
	}
}

func (b *bounder) bounds(t *term.Term, depth int) term.Range {
	if t.IsConst() {
		return t.Range
	}
	l := t.Linear()
	r := b.sumBounds(l, depth)
	for c := range b.conjuncts() {
		if c.Op != term.OpLe && c.Op != term.OpEq || *b.effort > mostAtoms {
			continue
		}
		// The other side is at most zero, so t <= t - other and t >= t + other.
		other := c.Args[0].Linear()
		if len(other.Atoms) < 2 || !slices.ContainsFunc(other.Atoms, func(a *term.Term) bool { return slices.Contains(l.Atoms, a) }) {
			continue
		}
		less, more := b.sumBounds(l.Minus(other), 0), b.sumBounds(l.Plus(other), 0)
		if c.Op == term.OpLe {
			less.Lo, more.Hi = nil, nil
		}
		r = r.Meet(less).Meet(more)
	}
	return r
}

func (b *bounder) sumBounds(l term.Linear, depth int) term.Range {
	return l.RangeBy(func(atom *term.Term) term.Range { return b.atomBounds(atom, depth) })
}

func (b *bounder) atomBounds(atom *term.Term, depth int) term.Range {
	r := atom.Range.Meet(b.domain.promised[atom])
	if *b.effort++; *b.effort > mostAtoms {
		return r
	}
	switch {
	case depth == 0:
	case atom.Op == term.OpIte:
		arm := func(cond, t *term.Term) term.Range {
			return (&bounder{b.State, slices.Concat(b.extra, cond.Conjuncts()), b.effort}).bounds(t, depth-1)
		}
		r = r.Meet(arm(atom.Args[0], atom.Args[1]).Join(arm(b.domain.Terms.Not(atom.Args[0]), atom.Args[2])))
	case atom.Op == term.OpDiv && atom.Args[1].IsConst():
		x, k := b.bounds(atom.Args[0], depth-1), atom.Args[1].Value
		if x.Finite() {
			r = r.Meet(term.Range{Lo: new(big.Int).Div(x.Lo, k), Hi: new(big.Int).Div(x.Hi, k)})
		}
	}
	var excluded []*big.Int
	for c := range b.conjuncts() {
		test := c
		if c.Op == term.OpNot {
			test = c.Args[0]
		}
		if test.Op != term.OpLe && test.Op != term.OpEq {
			continue
		}
		l := test.Args[0]
		if l != atom && (l.Op != term.OpSum || len(l.Args) != 1 || l.Args[0] != atom) {
			continue
		}
		// Comparisons are normalised, so the coefficient of a lone atom is 1 or -1.
		form := l.Linear()
		edge := form.Const
		if form.Coefs[0].Sign() > 0 {
			edge = term.Negated(edge)
		}
		switch {
		case c.Op == term.OpNot:
			excluded = append(excluded, edge)
		case c.Op == term.OpEq:
			r = r.Meet(term.Range{Lo: edge, Hi: edge})
		case form.Coefs[0].Sign() > 0:
			r = r.Meet(term.Range{Hi: edge})
		default:
			r = r.Meet(term.Range{Lo: edge})
		}
	}
	for _, n := range excluded {
		if r.Lo != nil && r.Lo.Cmp(n) == 0 {
			r.Lo = new(big.Int).Add(n, big.NewInt(1))
		}
	}
	return r
}

// Decide simplifies the condition c by what holds here.
func (s *State) Decide(c *term.Term) *term.Term {
	const depth = 2
	return s.decide(c, depth)
}

func (s *State) decide(c *term.Term, depth int) *term.Term {
	tb := s.tb
	if c.IsConst() {
		return c
	}
	if s.Path.HasConjunct(c) || s.Facts.HasConjunct(c) {
		return tb.True
	}
	if not := tb.Not(c); s.Path.HasConjunct(not) || s.Facts.HasConjunct(not) {
		return tb.False
	}
	switch c.Op {
	case term.OpLe:
		if r := s.Bounds(c.Args[0]); r.NonPositive() || r.Positive() {
			return tb.Bool(r.NonPositive())
		}
	case term.OpEq:
		if r := s.Bounds(c.Args[0]); r.Positive() || r.Negative() {
			return tb.False
		}
	case term.OpNot:
		return tb.Not(s.decide(c.Args[0], depth))
	case term.OpAnd, term.OpOr:
		if depth > 0 {
			args := make([]*term.Term, len(c.Args))
			for i, a := range c.Args {
				args[i] = s.decide(a, depth-1)
			}
			return tb.Rebuild(c, args)
		}
	}
	return c
}

// Pick is "if cond then x else y", simplified by what holds here.
func (s *State) Pick(cond, x, y *term.Term) *term.Term { return s.tb.Ite(s.Decide(cond), x, y) }
