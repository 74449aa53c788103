package cuts

import (
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// specialise simplifies the state of a stop by its own guard. Merging leaves choices in the values
// that later branches decide, as when a caller tests the flag that its callee returned.
// It returns the function that does the same to other terms.
func specialise(s *exec.State) func(*term.Term) *term.Term {
	tb := s.Terms
	holds := map[*term.Term]bool{}
	simplifier := func() func(*term.Term) *term.Term {
		return tb.Rewriter(func(t *term.Term) *term.Term {
			if t.Sort == term.Bool && (holds[t] || holds[tb.Not(t)]) {
				return tb.Bool(holds[t])
			}
			return nil
		})
	}
	// Each conjunct is simplified by those before it, so the guard keeps its meaning.
	var guard []*term.Term
	simplify := simplifier()
	for _, c := range s.Path.Conjuncts() {
		for _, part := range simplify(c).Conjuncts() {
			holds[part], guard = true, append(guard, part)
			if len(guard) <= mostRestarts {
				simplify = simplifier()
			}
		}
	}
	simplify = simplifier()
	s.Path, s.Facts = tb.And(guard...), simplify(s.Facts)
	s.Rewrite(simplify)
	return simplify
}

// mostRestarts bounds how often the simplifier forgets what it made of shared subterms, to keep its work linear.
const mostRestarts = 40
