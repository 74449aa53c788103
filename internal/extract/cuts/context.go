package cuts

import (
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// specialise simplifies the state of a stop by its own guard. Merging leaves choices in the values
// that later branches decide, as when a caller tests the flag that its callee returned.
// What the step left as it was in from stays so, which saves work and keeps it the same on every arrival.
func specialise(s, from *exec.State) {
	tb := s.Terms
	var holds map[*term.Term]bool
	replace := func(t *term.Term) *term.Term {
		if t.Sort == term.Bool && (holds[t] || holds[tb.Not(t)]) {
			return tb.Bool(holds[t])
		}
		return nil
	}
	const mostRounds, mostRestarts = 4, 24
	for round, before := 0, tb.False; round < mostRounds && s.Path != before; round++ {
		// Each conjunct is simplified by those before it, so the guard keeps its meaning.
		conjuncts := slices.Clone(s.Path.Conjuncts())
		slices.SortStableFunc(conjuncts, func(a, b *term.Term) int { return intricacy(a) - intricacy(b) })
		var guard []*term.Term
		holds = map[*term.Term]bool{}
		simplify, restarts := tb.Rewriter(replace), 0
		for _, c := range conjuncts {
			if intricacy(c) > 0 && restarts < mostRestarts {
				// It forgets what it made of shared subterms, which costs time.
				simplify, restarts = tb.Rewriter(replace), restarts+1
			}
			for _, part := range simplify(c).Conjuncts() {
				holds[part], guard = true, append(guard, part)
			}
		}
		before, s.Path = s.Path, tb.And(guard...)
	}
	untouched := map[*term.Term]bool{}
	for sc := range from.Scalars {
		untouched[sc.Term] = sc.Term.Sort != term.Bool
	}
	for _, contents := range from.Memory {
		untouched[contents] = true
	}
	var simplify func(*term.Term) *term.Term
	simplify = tb.Rewriter(func(t *term.Term) *term.Term {
		if untouched[t] {
			return t
		}
		if t.Op != term.OpIte || t.Sort != term.Int {
			return replace(t)
		}
		switch cond := simplify(t.Args[0]); {
		case cond.Op != term.OpLe && cond.Op != term.OpEq:
		case s.Decide(cond).IsTrue():
			return simplify(t.Args[1])
		case s.Decide(cond).IsFalse():
			return simplify(t.Args[2])
		}
		return nil
	})
	s.Facts = tb.Rewriter(replace)(s.Facts)
	s.Rewrite(simplify)
}

// intricacy is 0 for a plain test, which no other can simplify, and 1 for the rest.
func intricacy(c *term.Term) int {
	if c.Op == term.OpNot {
		c = c.Args[0]
	}
	if c.Op == term.OpVar || (c.Op == term.OpLe || c.Op == term.OpEq) &&
		!slices.ContainsFunc(c.Args[0].Linear().Atoms, func(a *term.Term) bool { return a.Op != term.OpVar && a.Op != term.OpSelect }) {
		return 0
	}
	return 1
}

// aboutArguments returns what is allowed on t, a recursive call, less the depths of what the other calls of its step pass on.
func (b *builder) aboutArguments(t *ts.Transition) *term.Term {
	var passed []*term.Term
	for _, v := range t.Assigned() {
		passed = append(passed, t.Update[v].Vars()...)
	}
	// A link is read after those above it, so the later facts tell which of the earlier ones matter.
	var kept []*term.Term
	for _, fact := range slices.Backward(t.Allowed.Conjuncts()) {
		var ordered []*term.Term
		term.Walk(func(part *term.Term) bool {
			if part.Op == term.OpSelect && part.Args[0] == b.Depths() {
				ordered = append(ordered, part.Args[1].Vars()...)
			}
			return true
		}, fact)
		ordered = slices.DeleteFunc(ordered, func(v *term.Term) bool { return b.RoleOf(v) != exec.Input })
		if len(ordered) == 0 || slices.Contains(passed, slices.MaxFunc(ordered, term.ByID)) {
			kept, passed = append(kept, fact), append(passed, ordered...)
		}
	}
	return b.tb.And(kept...)
}
