package omega

import "github.com/fairprove/fairprove/internal/scc"

// Minimize shrinks a deterministic automaton, and stops with what it has after
// the given number of steps.
//
// Finding the smallest is NP-hard, so it merges states that accept the same
// words, chooses the accepting states afresh, and keeps the result if the
// language is unchanged. It first tries all merges at once, which is optimal
// where it works (as for every weak automaton), and then one at a time.
func (a *Automaton) Minimize(steps int) *Automaton {
	best := a.Complete()
	a.Within(steps, func() {
		for {
			smaller := best.mergeSome()
			if smaller == nil {
				return
			}
			best = smaller
		}
	})
	return best.Trim()
}

// mergeSome returns a smaller equivalent of the complete deterministic automaton a, or nil.
func (a *Automaton) mergeSome() *Automaton {
	class := a.residuals()
	current := a
	// representative maps the states of a to those that stand for them in current.
	representative := make([]int, len(a.States))
	for q := range representative {
		representative[q] = q
	}
	try := func(target func(q int) int) bool {
		merged := a.redirect(target)
		if len(merged.States) >= len(current.States) {
			return false
		}
		if merged = merged.fitTo(current); merged != nil {
			current = merged
		}
		return merged != nil
	}
	if try(func(q int) int { return class[q] }) {
		return current
	}
	if direct := a.skipTransients(class); len(direct.States) < len(a.States) {
		return direct
	}
	for gone := len(a.States) - 1; gone >= 0; gone-- {
		for kept := range a.States {
			if kept == gone || class[kept] != class[gone] || representative[kept] != kept {
				continue
			}
			target := func(q int) int {
				if representative[q] == gone {
					return kept
				}
				return representative[q]
			}
			if try(target) {
				for q := range representative {
					representative[q] = target(q)
				}
				break
			}
		}
	}
	if current == a {
		return nil
	}
	return current
}

// residuals returns, for each state of the complete deterministic automaton a,
// the first state that accepts the same words.
func (a *Automaton) residuals() []int {
	n := len(a.States)
	a.Spend(n * n)
	class := make([]int, n)
	for q := range class {
		class[q] = q
	}
	more := escapes(a, a, allPairs(class, class)) // the pair (p, q) has the number p*n + q
	for p := range class {
		q := 0
		for more[p*n+q] || more[q*n+p] {
			q++
		}
		class[p] = q
	}
	return class
}

// fitTo chooses accepting states that give a the language of model, or returns
// nil if there are none. Both are complete and deterministic. A state accepts
// unless some word that model rejects passes it for ever.
func (a *Automaton) fitTo(model *Automaton) *Automaton {
	p, pairs := product(model, a, allPairs(model.Start, a.Start))
	rejected := scc.Find(p.graph(p.rejecting))
	owes := make([]bool, len(a.States))
	for i, pair := range pairs {
		owes[pair.right] = owes[pair.right] || rejected.OnCycle(i)
	}
	lost := scc.Find(p.graph(func(i int) bool { return owes[pairs[i].right] }))
	for i := range pairs {
		if p.accepting(i) && lost.OnCycle(i) {
			return nil
		}
	}
	return a.withAcceptance(func(q int) bool { return !owes[q] })
}
