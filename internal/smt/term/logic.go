package term

import "slices"

// Not returns the negation of x.
func (tb *Table) Not(x *Term) *Term {
	if x.negation == nil {
		switch x.Op {
		case OpConst:
			x.negation = tb.Bool(x.IsFalse())
		case OpLe:
			x.negation = tb.atMostZero(Linear{Const: one}.Minus(x.Args[0].Linear()))
		default:
			x.negation = tb.node(OpNot, Bool, x)
		}
		if x.negation.negation == nil && !x.negation.IsConst() {
			x.negation.negation = x
		}
	}
	return x.negation
}

// And returns the conjunction of xs.
func (tb *Table) And(xs ...*Term) *Term { return tb.junction(OpAnd, tb.True, tb.False, xs) }

// Or returns the disjunction of xs.
func (tb *Table) Or(xs ...*Term) *Term { return tb.junction(OpOr, tb.False, tb.True, xs) }

// Implies returns x -> y.
func (tb *Table) Implies(x, y *Term) *Term { return tb.Or(tb.Not(x), y) }

// widestFlattened is the size from which a junction stays whole inside another.
// Without it, a junction that is built one term at a time would cost the square of its size.
const widestFlattened = 512

func (tb *Table) junction(op Op, neutral, decisive *Term, xs []*Term) *Term {
	var room [32]*Term // most junctions fold away or are known, and need no allocation
	args := room[:0]
	for _, x := range xs {
		switch {
		case x == decisive:
			return decisive
		case x == neutral:
		case x.Op == op && len(x.Args) < widestFlattened:
			args = append(args, x.Args...)
		case x.Op == OpNot && x.Args[0].Op == OpAnd+OpOr-op && len(x.Args[0].Args) < widestFlattened:
			for _, a := range x.Args[0].Args {
				if a = tb.Not(a); a.Op == op {
					args = append(args, a.Args...)
				} else {
					args = append(args, a)
				}
			}
		default:
			args = append(args, x)
		}
	}
	sortByID(args)
	args = slices.Compact(args)
	switch len(args) {
	case 0:
		return neutral
	case 1:
		return args[0]
	}
	for _, a := range args {
		if a.negation != nil && holds(args, a.negation) {
			return decisive
		}
	}
	return tb.node(op, Bool, args...)
}

func holds(sorted []*Term, t *Term) bool {
	lo, hi := 0, len(sorted)
	for lo < hi {
		if middle := (lo + hi) / 2; sorted[middle].ID < t.ID {
			lo = middle + 1
		} else {
			hi = middle
		}
	}
	return lo < len(sorted) && sorted[lo] == t
}

// sortByID is quick on what it mostly gets: a sorted list with a few more terms behind it.
func sortByID(terms []*Term) {
	moves := 0
	for i, t := range terms {
		for ; i > 0 && terms[i-1].ID > t.ID; i-- {
			terms[i], moves = terms[i-1], moves+1
		}
		if terms[i] = t; moves > 16*len(terms) {
			slices.SortFunc(terms, ByID)
			return
		}
	}
}

// Conjuncts returns the terms of which t is the conjunction, in order of ID. It must not be modified.
func (t *Term) Conjuncts() []*Term {
	switch {
	case t.Op == OpAnd:
		return t.Args
	case t.IsTrue():
		return nil
	}
	return t.self[:]
}

// HasConjunct reports whether c is t or one of its conjuncts.
func (t *Term) HasConjunct(c *Term) bool { return t == c || t.Op == OpAnd && holds(t.Args, c) }

// Ite returns "if c then x else y", for x and y of any one sort.
func (tb *Table) Ite(c, x, y *Term) *Term {
	if c.Op == OpNot {
		c, x, y = c.Args[0], y, x
	}
	if x.Op == OpIte && x.Args[0] == c {
		x = x.Args[1]
	}
	if y.Op == OpIte && y.Args[0] == c {
		y = y.Args[2]
	}
	switch {
	case c.IsTrue() || x == y:
		return x
	case c.IsFalse():
		return y
	case x.Sort != Bool:
		return tb.node(OpIte, x.Sort, c, x, y)
	case x.IsTrue() || x == c:
		return tb.Or(c, y)
	case y.IsTrue():
		return tb.Or(tb.Not(c), x)
	}
	return tb.Or(tb.And(c, x), tb.And(tb.Not(c), y))
}
