package graph

import (
	"math/big"
	"slices"

	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// Over reports whether t mentions only the given variables, which are in order of ID.
func Over(t *term.Term, vars []*term.Term) bool {
	return !slices.ContainsFunc(t.Vars(), func(v *term.Term) bool {
		_, found := slices.BinarySearchFunc(vars, v, term.ByID)
		return !found
	})
}

// Changes reports whether step assigns a variable of t.
func Changes(step *ts.Transition, t *term.Term) bool {
	return len(step.Update) > 0 && slices.ContainsFunc(t.Vars(), func(v *term.Term) bool {
		value, ok := step.Update[v]
		return ok && value != v
	})
}

// Tests returns the comparisons, boolean variables and boolean elements in roots, outermost first.
//
//fair:prove drains: G F fresh | F exited
func Tests(roots ...*term.Term) (tests []*term.Term) {
	seen := map[*term.Term]bool{}
	for queue := slices.Clone(roots); len(queue) > 0; queue = queue[1:] {
		t := queue[0]
		if seen[t] {
			continue
		}
		seen[t], queue = true, append(queue, t.Args...) //fair:event fresh
		if t.Op == term.OpLe || t.Op == term.OpEq || t.Sort == term.Bool && (t.Op == term.OpVar || t.Op == term.OpSelect) {
			tests = append(tests, t)
		}
	}
	return tests
}

// Effects returns the values that step assigns, in the order of their variables.
func Effects(step *ts.Transition) []*term.Term {
	values := step.Assigned()
	for i, v := range values {
		values[i] = step.Update[v]
	}
	return values
}

// Offset splits an integer term into a sum with no constant, and its constant.
func Offset(tb *term.Table, t *term.Term) (*term.Term, *big.Int) {
	c := t.Linear().Const
	if c.Sign() == 0 {
		return t, c
	}
	return tb.Sub(t, tb.Big(c)), c
}

// Huge reports whether n is so large that it is more likely a limit of the machine than of the program.
func Huge(n *big.Int) bool { return n.BitLen() > 62 }

// Small reports whether t has at most limit distinct subterms.
func Small(t *term.Term, limit int) bool {
	return SmallIn(t, limit, func(*term.Term) bool { return true })
}

// SmallIn is Small, but counts as one each integer subterm in which no variable changes.
func SmallIn(t *term.Term, limit int, changes func(*term.Term) bool) bool {
	term.Walk(func(t *term.Term) bool {
		limit--
		return limit >= 0 && (t.Sort != term.Int || slices.ContainsFunc(t.Vars(), changes))
	}, t)
	return limit >= 0
}

// A Set holds terms in the order in which they were added, so that searches are repeatable.
type Set struct {
	List []*term.Term
	has  map[*term.Term]bool
}

// Add adds those of terms that are new and not constant.
func (s *Set) Add(terms ...*term.Term) {
	for _, t := range terms {
		if t.IsConst() || s.has[t] {
			continue
		}
		if s.has == nil {
			s.has = map[*term.Term]bool{}
		}
		s.has[t], s.List = true, append(s.List, t)
	}
}

// Has reports whether t is in s.
func (s *Set) Has(t *term.Term) bool { return s.has[t] }

// First returns the first n terms of s, or all if there are fewer.
func (s *Set) First(n int) []*term.Term { return slices.Clip(s.List[:min(n, len(s.List))]) }

// Established returns facts that are likely to hold after step, given some that hold before:
// those facts about the variables to which it copies values, and the values that it assigns.
func Established(tb *term.Table, step *ts.Transition, before []*term.Term) []*term.Term {
	const maxSize = 40
	var facts Set
	copies := term.Subst{}
	for _, v := range step.Assigned() {
		value := step.Update[v]
		if value.Op == term.OpVar {
			copies[value] = v
		} else if v.Sort == term.Int {
			if atom, c := Offset(tb, value); atom.Op != term.OpSum && !atom.IsConst() {
				copies[atom] = tb.Sub(v, tb.Big(c))
			}
		}
		if !v.Sort.IsArray() && !Changes(step, value) {
			facts.Add(tb.Eq(v, value))
		}
	}
	renamed := tb.Applier(copies)
	for _, f := range before {
		lost := func(v *term.Term) bool { return Changes(step, v) && copies[v] == nil }
		if len(copies) > 0 && !slices.ContainsFunc(f.Vars(), lost) && Small(f, maxSize) {
			facts.Add(renamed(f))
		} else if !Changes(step, f) {
			facts.Add(f)
		}
	}
	return facts.List
}
