package simulation

import (
	"slices"

	"github.com/fairprove/fairprove/internal/prove/graph"
	"github.com/fairprove/fairprove/internal/prove/product"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/ts"
)

// Limits on looking ahead.
const (
	maxLookahead  = 64
	maxSafetySize = 200 // subterms
)

// eager returns the strategy that takes, of the moves after which the automaton
// is not about to get stuck, the one that is nearest to an accepting state.
func eager(left *ts.System, right *buchi.Automaton) (graph.Strategy, error) {
	reader, err := product.NewReader(left, right)
	if err != nil {
		return nil, err
	}
	tb, distance, safe := left.Terms, distances(right), safety(left, right, reader)
	return func(t *ts.Transition, moves []product.Move) (chosen []product.Move) {
		slices.SortStableFunc(moves, func(a, b product.Move) int { return distance[a.To] - distance[b.To] })
		taken := tb.False
		choose := func(to int, when *term.Term) {
			chosen, taken = append(chosen, product.Move{To: to, When: tb.And(when, tb.Not(taken))}), tb.Or(taken, when)
		}
		for _, m := range moves {
			choose(m.To, tb.And(m.When, tb.Apply(t.Update, safe[t.To.ID][m.To])))
		}
		// If no move looks safe, the most cautious one may still be.
		for _, m := range slices.Backward(moves) {
			choose(m.To, m.When)
		}
		return chosen
	}, nil
}

// distances gives for each state the length of a shortest path to an accepting one.
func distances(a *buchi.Automaton) []int {
	distance := slices.Repeat([]int{len(a.States)}, len(a.States))
	for changed := true; changed; {
		changed = false
		for q, state := range a.States {
			best := distance[q]
			for _, e := range state.Edges {
				best = min(best, distance[e.To]+1)
			}
			if state.Accepting {
				best = 0
			}
			changed, distance[q] = changed || best < distance[q], best
		}
	}
	return distance
}

// safety estimates, by location and state, where the automaton can answer all that comes next.
func safety(left *ts.System, right *buchi.Automaton, reader *product.Reader) [][]*term.Term {
	tb := left.Terms
	safe := make([][]*term.Term, len(left.Locations))
	for i := range safe {
		safe[i] = slices.Repeat([]*term.Term{tb.True}, len(right.States))
	}
	for round, changed := 0, true; changed && round < maxLookahead; round++ {
		changed = false
		for _, l := range slices.Backward(left.Locations) {
			for q := range right.States {
				all := tb.True
				for _, t := range l.Out {
					answered := tb.Bool(t.To.Kind == ts.Pruned)
					for _, m := range reader.Moves(q, t) {
						answered = tb.Or(answered, tb.And(m.When, tb.Apply(t.Update, safe[t.To.ID][m.To])))
					}
					all = tb.And(all, forSomeInputs(tb, t, tb.Implies(t.Guard, answered)))
				}
				if all != safe[l.ID][q] && graph.Small(all, maxSafetySize) {
					safe[l.ID][q], changed = all, true
				}
			}
		}
	}
	return safe
}

// forSomeInputs stands in for "f holds whatever the inputs of t" by trying two sets of them.
func forSomeInputs(tb *term.Table, t *ts.Transition, f *term.Term) *term.Term {
	low, high := term.Subst{}, term.Subst{}
	for _, v := range t.Inputs {
		if low[v], high[v] = tb.Default(v), tb.Default(v); v.Sort == term.Bool {
			high[v] = tb.True
		} else if v.Sort == term.Int && v.Range.Contains(tb.One.Value) {
			high[v] = tb.One
		}
	}
	return tb.And(tb.Apply(low, f), tb.Apply(high, f))
}
