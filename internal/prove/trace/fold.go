package trace

import "github.com/fairprove/fairprove/internal/smt/term"

// Limits of folding.
const (
	maxFoldedRound  = 16
	minFoldedRounds = 4
)

// fold leaves out all but the first of many rounds that take the same transitions, inner loops first.
func fold(tb *term.Table, moments []Moment) []Moment {
	for {
		folded := foldOnce(tb, moments)
		if len(folded) == len(moments) {
			return folded
		}
		moments = folded
	}
}

func foldOnce(tb *term.Table, moments []Moment) (folded []Moment) {
	for len(moments) > 0 {
		length, taken, rounds := 1, 1, tb.One
		for p := 1; p <= min(maxFoldedRound, len(moments)); p++ {
			if n, count := repetitions(tb, moments, p); !tb.Lt(count, tb.Int(minFoldedRounds)).IsTrue() {
				length, taken, rounds = p, n, count
				break
			}
		}
		if folded = append(folded, moments[:length]...); rounds != tb.One {
			last := &folded[len(folded)-1]
			last.Skipped, last.first = tb.AddInt(rounds, -1), moments[0].Transition
		}
		moments = moments[taken:]
	}
	return folded
}

// repetitions gives how many of moments repeat the first p, and how many rounds those stand for.
func repetitions(tb *term.Table, moments []Moment, p int) (taken int, rounds *term.Term) {
	rounds = tb.Zero
	for ; taken+p <= len(moments); taken += p {
		count := tb.One
		for i, m := range moments[taken : taken+p] {
			switch own := i == p-1 && m.Skipped != nil && m.first == moments[0].Transition; {
			case m.Transition != moments[i].Transition || !own && m.Skipped != nil && i == p-1 || i < p-1 && m.Skipped != moments[i].Skipped:
				return taken, rounds
			case own:
				count = tb.Add(count, m.Skipped)
			}
		}
		rounds = tb.Add(rounds, count)
	}
	return taken, rounds
}
