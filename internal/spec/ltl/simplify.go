package ltl

import (
	"cmp"
	"slices"
)

// Simplify returns a formula with the same meaning that is easier to translate.
// It has no -> or <->, and ! only before atoms. Equal subformulas are one node,
// so the result stays small as a graph even where its text would not.
//
// Most rules rest on two classes, after Etessami and Holzmann. An eventual
// formula is unchanged by a leading F, and a universal one by a leading G. One
// that is both, such as G F a, does not depend on any prefix of the word.
func (f *Formula) Simplify() *Formula {
	s := simplifier{
		nodes:   map[Formula]*Formula{},
		facts:   map[*Formula]facts{},
		normal:  map[signed]*Formula{},
		implied: map[[2]*Formula]bool{},
	}
	return s.normalize(f, true)
}

type facts struct {
	age                 int // orders operands
	eventual, universal bool
}

type signed struct {
	f        *Formula
	positive bool
}

type simplifier struct {
	nodes   map[Formula]*Formula
	facts   map[*Formula]facts
	normal  map[signed]*Formula
	implied map[[2]*Formula]bool
}

// dual maps an operator to the one that ! turns it into.
var dual = [...]Op{
	OpTrue: OpFalse, OpFalse: OpTrue, OpNext: OpNext, OpEventually: OpAlways, OpAlways: OpEventually,
	OpAnd: OpOr, OpOr: OpAnd, OpUntil: OpRelease, OpRelease: OpUntil,
}

// normalize returns f, or its negation, in simplified form.
func (s *simplifier) normalize(f *Formula, positive bool) (result *Formula) {
	if known, ok := s.normal[signed{f, positive}]; ok {
		return known
	}
	pick := func(op Op) Op {
		if positive {
			return op
		}
		return dual[op]
	}
	same := func(g *Formula) *Formula { return s.normalize(g, positive) }
	opposite := func(g *Formula) *Formula { return s.normalize(g, !positive) }
	switch f.Op {
	case OpTrue, OpFalse:
		result = s.node(pick(f.Op), nil, nil)
	case OpAtom:
		if result = s.intern(*Prop(f.Atom)); !positive {
			result = s.node(OpNot, result, nil)
		}
	case OpNot:
		result = opposite(f.L)
	case OpNext:
		result = s.next(same(f.L))
	case OpEventually, OpAlways:
		result = s.modal(pick(f.Op), same(f.L))
	case OpAnd, OpOr:
		var parts []*Formula
		for _, part := range f.Operands(f.Op) {
			parts = append(parts, same(part))
		}
		result = s.join(pick(f.Op), parts...)
	case OpImplies:
		result = s.join(pick(OpOr), opposite(f.L), same(f.R))
	case OpIff:
		result = s.join(OpOr, s.join(OpAnd, s.normalize(f.L, true), same(f.R)), s.join(OpAnd, s.normalize(f.L, false), opposite(f.R)))
	case OpUntil, OpRelease:
		result = s.binary(pick(f.Op), same(f.L), same(f.R))
	case OpWeakUntil:
		if positive {
			result = s.binary(OpWeakUntil, same(f.L), same(f.R))
		} else {
			result = s.binary(OpUntil, same(f.R), s.join(OpAnd, same(f.L), same(f.R)))
		}
	}
	s.normal[signed{f, positive}] = result
	return result
}

func (s *simplifier) node(op Op, l, r *Formula) *Formula {
	return s.intern(Formula{Op: op, L: l, R: r})
}

func (s *simplifier) intern(f Formula) *Formula {
	if known, ok := s.nodes[f]; ok {
		return known
	}
	l, r := s.facts[f.L], s.facts[f.R]
	var is facts
	switch f.Op {
	case OpTrue, OpFalse:
		is = facts{eventual: true, universal: true}
	case OpNext:
		is = l
	case OpEventually:
		is = facts{eventual: true, universal: l.universal}
	case OpAlways:
		is = facts{eventual: l.eventual, universal: true}
	case OpAnd, OpOr:
		is = facts{eventual: l.eventual && r.eventual, universal: l.universal && r.universal}
	}
	is.age = len(s.nodes)
	s.nodes[f], s.facts[&f] = &f, is
	return &f
}

// absorbs reports whether f is unchanged by a leading op, which is F or G.
func (s *simplifier) absorbs(op Op, f *Formula) bool {
	return op == OpEventually && s.facts[f].eventual || op == OpAlways && s.facts[f].universal
}

func (s *simplifier) ignoresPrefix(f *Formula) bool {
	return s.facts[f].eventual && s.facts[f].universal
}

func (s *simplifier) next(f *Formula) *Formula {
	if s.ignoresPrefix(f) {
		return f
	}
	return s.node(OpNext, f, nil)
}

// modal builds F f or G f.
func (s *simplifier) modal(op Op, f *Formula) *Formula {
	switch {
	case s.absorbs(op, f):
		return f
	case f.Op == OpNext:
		return s.next(s.modal(op, f.L))
	case op == OpEventually && f.Op == OpUntil, op == OpAlways && f.Op == OpRelease:
		return s.modal(op, f.R)
	case op == OpAlways && f.Op == OpWeakUntil:
		return s.modal(op, s.join(OpOr, f.L, f.R))
	}
	return s.node(op, f, nil)
}

// binary builds l U r, l W r or l R r.
func (s *simplifier) binary(op Op, l, r *Formula) *Formula {
	if op == OpRelease {
		switch {
		case s.facts[r].universal || s.implies(r, l):
			return r
		case l.Op == OpFalse:
			return s.modal(OpAlways, r)
		}
		return s.node(op, l, r)
	}
	switch {
	case s.implies(l, r), op == OpUntil && s.facts[r].eventual:
		return r
	case op == OpUntil && l.Op == OpTrue:
		return s.modal(OpEventually, r)
	case op == OpWeakUntil && s.facts[l].universal:
		return s.join(OpOr, l, r)
	case op == OpWeakUntil && r.Op == OpFalse:
		return s.modal(OpAlways, l)
	}
	return s.node(op, l, r)
}

// join builds the conjunction or the disjunction of parts.
func (s *simplifier) join(op Op, parts ...*Formula) *Formula {
	var flat []*Formula
	for _, part := range parts {
		flat = append(flat, part.Operands(op)...)
	}
	if op == OpOr {
		flat = s.gatherRecurrences(flat)
	}
	flat = s.gatherEventualities(op, flat)
	slices.SortFunc(flat, func(f, g *Formula) int { return cmp.Compare(s.facts[f].age, s.facts[g].age) })

	// covers says that g adds nothing beside f.
	covers, neutral := s.implies, OpTrue
	if op == OpOr {
		covers, neutral = func(f, g *Formula) bool { return s.implies(g, f) }, OpFalse
	}
	var kept []*Formula
	for _, f := range flat {
		if f.Op == OpNot && slices.Contains(flat, f.L) {
			return s.node(dual[neutral], nil, nil)
		}
		if !slices.ContainsFunc(kept, func(g *Formula) bool { return covers(g, f) }) {
			kept = append(slices.DeleteFunc(kept, func(g *Formula) bool { return covers(f, g) }), f)
		}
	}
	result := kept[0]
	for _, f := range kept[1:] {
		result = s.node(op, result, f)
	}
	return result
}

// gatherRecurrences rewrites G F a | G F b to G F (a | b).
func (s *simplifier) gatherRecurrences(parts []*Formula) []*Formula {
	var rest, bodies []*Formula
	for _, f := range parts {
		if f.Op == OpAlways && f.L.Op == OpEventually {
			bodies = append(bodies, f.L.L)
		} else {
			rest = append(rest, f)
		}
	}
	if len(bodies) < 2 {
		return parts
	}
	return append(rest, s.modal(OpAlways, s.modal(OpEventually, s.join(OpOr, bodies...))))
}

// gatherEventualities puts operands under one F, so that an automaton guesses
// one moment in place of several: F a | F b is F(a | b), and so is F a & F b
// for universal a and b. What ignores prefixes goes under an F G as well.
func (s *simplifier) gatherEventualities(op Op, parts []*Formula) []*Formula {
	guesses := func(f *Formula) bool { return f.Op == OpEventually && s.facts[f.L].universal }
	anyGuess := slices.ContainsFunc(parts, guesses)
	var rest, bodies []*Formula
	for _, f := range parts {
		switch {
		case guesses(f), op == OpOr && f.Op == OpEventually && !anyGuess:
			bodies = append(bodies, f.L)
		case anyGuess && s.ignoresPrefix(f):
			bodies = append(bodies, f)
		default:
			rest = append(rest, f)
		}
	}
	if len(bodies) < 2 {
		return parts
	}
	return append(rest, s.modal(OpEventually, s.join(op, bodies...)))
}

// maxImplications bounds the search, which is quadratic in the size of the formula.
const maxImplications = 200_000

// implies reports whether the shapes of f and g show that f implies g.
func (s *simplifier) implies(f, g *Formula) bool {
	if f == g || f.Op == OpFalse || g.Op == OpTrue {
		return true
	}
	result, ok := s.implied[[2]*Formula{f, g}]
	if !ok && len(s.implied) < maxImplications {
		result = s.impliesByParts(f, g)
		s.implied[[2]*Formula{f, g}] = result
	}
	return result
}

func (s *simplifier) impliesByParts(f, g *Formula) bool {
	switch {
	case g.Op == OpAnd:
		return s.implies(f, g.L) && s.implies(f, g.R)
	case f.Op == OpOr:
		return s.implies(f.L, g) && s.implies(f.R, g)
	case f.Op == OpAnd && (s.implies(f.L, g) || s.implies(f.R, g)),
		g.Op == OpOr && (s.implies(f, g.L) || s.implies(f, g.R)),
		f.Op == OpAlways && s.implies(f.L, g),
		g.Op == OpEventually && s.implies(f, g.L),
		f.Op == OpRelease && s.implies(f.R, g),
		(g.Op == OpUntil || g.Op == OpWeakUntil) && s.implies(f, g.R),
		g.Op == OpAlways && s.facts[f].universal && s.implies(f, g.L),
		f.Op == OpEventually && s.facts[g].eventual && s.implies(f.L, g),
		f.Op == OpUntil && s.facts[g].eventual && s.implies(f.R, g):
		return true
	case f.Op == OpNext && g.Op == OpNext:
		return s.implies(f.L, g.L)
	case f.R != nil && f.Op == g.Op, f.Op == OpUntil && g.Op == OpWeakUntil:
		return s.implies(f.L, g.L) && s.implies(f.R, g.R)
	}
	return false
}
