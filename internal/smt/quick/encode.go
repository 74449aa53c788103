package quick

import (
	"slices"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// A slot holds what one term has become in one query.
type slot struct {
	query    uint32
	literals [2]literal // that imply it and its negation; always if there is none yet
	x        variable   // plus one
}

// An element is a value read from an array.
type element struct {
	read    *term.Term
	defined literal // holds where the query depends on it
}

func (s *Solver) slot(t *term.Term) *slot {
	if t.ID >= len(s.slots) {
		s.slots = append(s.slots, make([]slot, t.ID+1-len(s.slots))...)
	}
	if s.slots[t.ID].query != s.query {
		s.slots[t.ID] = slot{query: s.query}
	}
	return &s.slots[t.ID]
}

// literal returns one that implies f, or its negation if negated is 1.
func (s *Solver) literal(f *term.Term, negated literal) literal {
	switch {
	case f.IsTrue():
		return always ^ negated
	case f.IsFalse():
		return never ^ negated
	case f.Op == term.OpNot:
		return s.literal(f.Args[0], negated^1)
	}
	if known := s.slot(f).literals[negated]; known != always {
		return known
	}
	var l literal
	switch f.Op {
	case term.OpAnd, term.OpOr, term.OpEq:
		l = s.gate(func(g literal) { s.expand(g, f, negated) })
		s.slot(f).literals[negated] = l
		return l
	case term.OpLe:
		l = s.notAbove(s.form(nil, f.Args[0], one), constantOf(f.Args[0]))
	case term.OpVar:
		l = s.newLiteral(meaning{}, meaning{})
	case term.OpSelect:
		l = s.atMost(s.variable(f), number{}).not()
	default:
		s.unsupported, l = true, s.newLiteral(meaning{}, meaning{})
	}
	s.slot(f).literals = [2]literal{l, l.not()}
	return l ^ negated
}

func (s *Solver) expand(g literal, f *term.Term, negated literal) {
	if opposite := s.slot(f).literals[negated^1]; opposite != always {
		s.add(g.not(), opposite.not())
	}
	if f.Op == term.OpEq {
		below, above := s.sides(f.Args[0], nil)
		if negated == 1 {
			s.require(g, below.not(), above.not())
		} else {
			s.imply(g, []literal{below, above})
		}
		return
	}
	parts := make([]literal, len(f.Args))
	for i, arg := range f.Args {
		parts[i] = s.literal(arg, negated)
	}
	if (f.Op == term.OpAnd) == (negated == 0) {
		s.imply(g, parts)
	} else {
		s.require(g, parts...)
	}
}

func constantOf(t *term.Term) number {
	if t != nil && (t.Op == term.OpSum || t.IsConst()) {
		return numberOf(t.Value)
	}
	return number{}
}

// form adds k times t, less its constant, to parts.
func (s *Solver) form(parts []summand, t *term.Term, k number) []summand {
	switch {
	case t == nil || t.IsConst():
		return parts
	case t.Op != term.OpSum:
		return append(parts, summand{s.variable(t), k})
	}
	parts = slices.Grow(parts, len(t.Args))
	for i, atom := range t.Args {
		parts = append(parts, summand{s.variable(atom), k.mul(numberOf(t.Coefs[i]))})
	}
	return parts
}

// sides returns the literals for x <= y and for x >= y. A nil y is zero.
func (s *Solver) sides(x, y *term.Term) (below, above literal) {
	parts, constant := s.form(s.form(nil, x, one), y, minusOne), constantOf(x).sub(constantOf(y))
	return s.notAbove(slices.Clone(parts), constant), s.notAbove(parts, constant.add(one)).not()
}

// notAbove returns the literal for parts + constant <= 0. It takes over parts.
func (s *Solver) notAbove(parts []summand, constant number) literal {
	if parts = tidy(parts); len(parts) == 0 {
		if constant.compare(number{}) <= 0 {
			return always
		}
		return never
	}
	if parts[0].k.negative() {
		for i := range parts {
			parts[i].k = parts[i].k.neg()
		}
		return s.notAbove(parts, one.sub(constant)).not()
	}
	if len(parts) == 1 {
		return s.atMost(parts[0].x, constant.neg().mul(parts[0].k.inverse()).floor())
	}
	return s.atMost(s.sum(parts), constant.neg())
}

// sum returns the one variable that stands for parts.
func (s *Solver) sum(parts []summand) variable {
	hash := uint64(0)
	for _, part := range parts {
		hash = (hash*31+uint64(part.x))*0x9e3779b97f4a7c15 + part.k.hash()
	}
	same := func(a, b summand) bool { return a.x == b.x && a.k.compare(b.k) == 0 }
	x, ok := s.known[hash]
	if !ok || !slices.EqualFunc(s.sums[x].parts, parts, same) {
		x = s.newUnknown(definition{parts: parts, needs: s.needsOf(parts), integer: true})
		s.known[hash] = x
	}
	return x
}

// variable returns the one that stands for t, which is no sum or constant. A boolean element is 0 or 1.
func (s *Solver) variable(t *term.Term) variable {
	if x := s.slot(t).x; x != 0 {
		return x - 1
	}
	var x variable
	switch {
	case t.Op == term.OpVar:
		x = s.ranged(t.Range, definition{})
	case t.Op == term.OpIte:
		x = s.ranged(t.Range, definition{needs: s.keep(s.gate(func(g literal) { s.choose(g, t) }))})
	case t.Op == term.OpSelect && t.Args[0].Op == term.OpVar:
		x = s.read(t)
	case t.Op == term.OpDiv && t.Args[1].Range.Positive() && t.Args[1].IsConst():
		x = s.divide(t.Args[0], t.Args[1])[0]
	case t.Op == term.OpMod && t.Args[1].Range.Positive() && t.Args[1].IsConst():
		x = s.divide(t.Args[0], t.Args[1])[1]
	default:
		s.unsupported, x = true, s.ranged(t.Range, definition{})
	}
	s.slot(t).x = x + 1
	return x
}

func (s *Solver) ranged(r term.Range, d definition) variable {
	d.integer = true
	x := s.newUnknown(d)
	v := &s.variables[x]
	if r.Lo != nil {
		v.bounds[lower] = bound{numberOf(r.Lo), always, true}
	}
	if r.Hi != nil {
		v.bounds[upper] = bound{numberOf(r.Hi), always, true}
	}
	for side := range int8(2) {
		if v.beyond(side, v.value) {
			v.value = v.bounds[side].at
		}
	}
	return x
}

// choose has g imply that the conditional term t is one of its arms.
func (s *Solver) choose(g literal, t *term.Term) {
	cases := [2]literal{s.literal(t.Args[0], 0), s.literal(t.Args[0], 1)}
	for i, taken := range cases {
		s.add(g.not(), taken.not(), s.equal(t, t.Args[1+i]))
	}
	if cases[0] == cases[1].not() {
		s.meanings[g].choices = s.keep(cases[:]...)
	} else {
		s.require(g, cases[:]...)
	}
}

func (s *Solver) equal(x, y *term.Term) literal {
	return s.gate(func(g literal) {
		below, above := s.sides(x, y)
		s.imply(g, []literal{below, above})
	})
}

func (s *Solver) read(t *term.Term) variable {
	defined := s.gate(func(g literal) {
		index := s.form(nil, t.Args[1], one)
		for _, part := range index {
			s.enliven(part.x)
		}
		s.elements = append(s.elements, element{t, g})
		s.imply(g, s.needsOf(index))
	})
	r := t.Range
	if t.Sort == term.Bool {
		r = truthValues
	}
	return s.ranged(r, definition{needs: s.keep(defined)})
}

var truthValues = term.Between(0, 1)

// divide returns the variables for the quotient and the remainder of x by the positive constant k.
func (s *Solver) divide(x, k *term.Term) [2]variable {
	key := [2]*term.Term{x, k}
	if pair, ok := s.divisions[key]; ok {
		return pair
	}
	// The constant of x is a variable with one value, since a row has none.
	dividend, divisor, constant := s.form(nil, x, one), numberOf(k.Value), x.Linear().Const
	if constant.Sign() != 0 {
		dividend = append(dividend, summand{s.ranged(term.Range{Lo: constant, Hi: constant}, definition{}), one})
	}
	needs := s.needsOf(dividend)
	quotient := s.ranged(term.Range{}, definition{needs: needs})
	rest := s.ranged(term.AtLeast(0), definition{needs: needs, parts: tidy(append(slices.Clone(dividend), summand{quotient, divisor.neg()}))})
	s.variables[rest].bounds[upper] = bound{divisor.sub(one), always, true}
	s.sums[quotient].onUse = func() {
		s.variables[quotient].value = s.total(dividend).mul(divisor.inverse()).floor()
		s.enliven(rest)
	}
	s.divisions[key] = [2]variable{quotient, rest}
	return s.divisions[key]
}
