package term

import "slices"

// Vars returns the variables of t in order of ID. The result is shared and must not be modified.
func (t *Term) Vars() []*Term {
	if t.hasVars {
		return t.vars
	}
	if t.Op == OpVar {
		t.vars = t.self[:]
	}
	// The last argument is the latest, and often has the variables of all.
	for _, a := range slices.Backward(t.Args) {
		t.vars = union(t.vars, a.Vars())
	}
	t.hasVars = true
	return t.vars
}

// Mentions reports whether the variable v occurs in t.
func (t *Term) Mentions(v *Term) bool { return holds(t.Vars(), v) }

// union merges two sorted sets, and returns one of them where it holds the other.
func union(a, b []*Term) []*Term {
	if len(a) < len(b) {
		a, b = b, a
	}
	if !slices.ContainsFunc(b, func(t *Term) bool { return !holds(a, t) }) {
		return a
	}
	both := make([]*Term, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		if a[0].ID > b[0].ID {
			a, b = b, a
		}
		if a[0] == b[0] {
			b = b[1:]
		}
		both, a = append(both, a[0]), a[1:]
	}
	return append(append(both, a...), b...)
}

// Walk calls visit once on each subterm of roots, parents first.
// It does not enter a term for which visit returns false.
func Walk(visit func(*Term) bool, roots ...*Term) {
	w := walkers.Get().(*walker)
	w.walk++
	w.visit(visit, roots)
	walkers.Put(w)
}

// A Subst replaces terms, usually variables, by others of the same sort.
// A replacement must lie in the range of what it replaces wherever the result is relied on.
type Subst map[*Term]*Term

// Apply returns t with all the replacements of s made at once, and simplified.
// Replacing every variable by a constant evaluates t.
func (tb *Table) Apply(s Subst, t *Term) *Term { return tb.Applier(s)(t) }

// Applier is [Table.Apply] for many terms that share subterms. s must not change while it is in use.
func (tb *Table) Applier(s Subst) func(*Term) *Term {
	return tb.Rewriter(func(t *Term) *Term { return s[t] })
}

// Rewriter returns a function that rebuilds terms, putting replace(t) for each
// outermost subterm t where that is not nil.
func (tb *Table) Rewriter(replace func(*Term) *Term) func(*Term) *Term {
	var done memo
	var rewrite func(*Term) *Term
	rewrite = func(t *Term) *Term {
		if t.IsConst() {
			return t
		}
		r := tb.byID[done.get(t.ID)]
		if r == nil {
			if r = replace(t); r == nil {
				r = tb.mapArgs(t, rewrite)
			}
			done.put(t.ID, r.ID)
		}
		return r
	}
	return rewrite
}

func (tb *Table) mapArgs(t *Term, f func(*Term) *Term) *Term {
	if t.Op == OpIte {
		if c := f(t.Args[0]); c.IsTrue() {
			return f(t.Args[1])
		} else if c.IsFalse() {
			return f(t.Args[2])
		}
	}
	var room [8]*Term
	args := room[:0]
	for _, a := range t.Args {
		a = f(a)
		if t.Op == OpAnd && a == tb.False || t.Op == OpOr && a == tb.True {
			return a
		}
		args = append(args, a)
	}
	if slices.Equal(args, t.Args) {
		return t
	}
	return tb.Rebuild(t, args)
}

// Rebuild returns the operator of t, which is no constant or variable, applied to args.
func (tb *Table) Rebuild(t *Term, args []*Term) *Term {
	switch t.Op {
	case OpNot:
		return tb.Not(args[0])
	case OpAnd:
		return tb.And(args...)
	case OpOr:
		return tb.Or(args...)
	case OpIte:
		return tb.Ite(args[0], args[1], args[2])
	case OpLe:
		return tb.atMostZero(args[0].Linear())
	case OpEq:
		return tb.isZero(args[0].Linear())
	case OpSame:
		return tb.Eq(args[0], args[1])
	case OpSum:
		sum := Linear{Const: t.Value}
		for i, a := range args {
			sum = sum.plus(t.Coefs[i], a.Linear())
		}
		return tb.fromLinear(sum)
	case OpMul:
		return tb.Mul(args[0], args[1])
	case OpDiv:
		return tb.Div(args[0], args[1])
	case OpMod:
		return tb.Mod(args[0], args[1])
	case OpSelect:
		return tb.Select(args[0], args[1])
	case OpStore:
		return tb.Store(args[0], args[1], args[2])
	case OpFill:
		return tb.Fill(args[0])
	}
	return tb.Splice(args[0], args[1], args[2], args[3], args[4])
}

// Default returns the value nearest to zero, or false, that the variable v can take.
func (tb *Table) Default(v *Term) *Term {
	value := tb.False
	if v.Sort == Int || v.Sort == IntArray {
		switch value = tb.Zero; {
		case v.Range.Positive():
			value = tb.Big(v.Range.Lo)
		case v.Range.Negative():
			value = tb.Big(v.Range.Hi)
		}
	}
	if v.Sort.IsArray() {
		return tb.Fill(value)
	}
	return value
}
