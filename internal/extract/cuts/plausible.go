package cuts

import (
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// plausible returns the test of a counterexample's inputs. Where the system guesses a length, it turns down
// numbers beyond all lengths: a loop that waits for the guess to reach one would only seem to hang.
func (b *builder) plausible() func(term.Subst) bool {
	sys, limit := b.System, term.Between(-exec.MaxLength, exec.MaxLength)
	isGuessedLength := func(v *term.Term) bool {
		return sys.Info[v].Approx && !sys.Coded[v] && v.Range.NonNegative() && v.Range.Hi != nil && v.Range.Hi.Cmp(limit.Hi) == 0
	}
	guesses := false
	for _, l := range sys.Locations {
		for _, t := range l.Out {
			guesses = guesses || slices.ContainsFunc(t.Inputs, isGuessedLength)
		}
	}
	return func(initial term.Subst) bool {
		for v, value := range initial {
			if guesses && !sys.Coded[v] && !value.Range.Within(limit) && (v.Sort == term.Int || v.Sort == term.IntArray) {
				return false
			}
		}
		return b.Plausible(initial)
	}
}
