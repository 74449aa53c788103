package verify

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/lemma"
	"github.com/fairprove/fairprove/internal/extract/lower"
)

// progressOf returns how fn, which has a cursor, moves it. The functions of a cycle are studied together:
// each may rely on the lemmas of all, since those speak of calls that have returned.
func (c *check) progressOf(fn *ssa.Function) *finished[lemma.Progress] {
	v := c.verifier
	if known, ok := v.shelf.progress.Load(fn); ok {
		return known.(*finished[lemma.Progress])
	}
	if slices.Contains(c.underway, fn) {
		return &finished[lemma.Progress]{basis: &basis{}}
	}
	group := slices.DeleteFunc(slices.Clone(v.lowerer.CycleOf(fn)), func(member *ssa.Function) bool { return v.lowerer.Guesser.Cursor(member) == nil })
	if len(group) == 0 {
		group = []*ssa.Function{fn}
	}
	outer := c.underway
	c.underway = slices.Concat(outer, group)
	defer func() { c.underway = outer }()

	guessed, last := map[*ssa.Function][]lemma.Progress{}, map[*ssa.Function][]sifting{}
	for _, member := range group {
		guessed[member] = v.lowerer.Guesser.Progress(member, v.lowerer.CallsInCycle(member))
	}
	for work := slices.Clone(group); len(work) > 0; work = work[1:] {
		member := work[0]
		before := atReturn(guessed[member])
		guessed[member], last[member] = c.siftProgress(member, group, guessed)
		if slices.Equal(before, atReturn(guessed[member])) {
			continue
		}
		// What may move the cursor that all share to anywhere leaves little to prove of the others.
		if cursor := v.lowerer.Guesser.Cursor(member); len(atReturn(guessed[member])) == 0 && cursor.After == cursor.Before {
			clear(guessed)
			clear(last)
			break
		}
		for _, other := range group {
			relies := slices.ContainsFunc(last[other], func(s sifting) bool { return slices.Contains(s.reliedOn, member) })
			if relies && !slices.Contains(work[1:], other) {
				work = append(work, other)
			}
		}
	}

	shared := &basis{}
	for _, member := range group {
		for _, s := range last[member] {
			shared.absorb(s)
		}
		if cursor := v.lowerer.Guesser.Cursor(member); len(atReturn(guessed[member])) > 0 {
			var texts []string
			for _, p := range atReturn(guessed[member]) {
				texts = append(texts, cursor.Describe(p))
			}
			shared.says = append(shared.says, fmt.Sprintf("%s %s; what is left of its input is %v", v.place(member), strings.Join(texts, ", and "), cursor.Before))
		}
	}
	for _, member := range group {
		if !c.interrupted() {
			v.shelf.progress.LoadOrStore(member, &finished[lemma.Progress]{guessed[member], shared})
		}
	}
	return &finished[lemma.Progress]{guessed[fn], shared}
}

// siftProgress returns the guesses about fn that follow from those about its group, with the checks that show it.
func (c *check) siftProgress(fn *ssa.Function, group []*ssa.Function, guessed map[*ssa.Function][]lemma.Progress) (kept []lemma.Progress, checks []sifting) {
	var question strings.Builder
	for _, member := range group {
		fmt.Fprint(&question, atReturn(guessed[member]))
	}
	open := guessed[fn]
	for effort := 1; effort <= lower.MaxEffort && len(open) > 0; effort++ {
		l := &lender{check: c, progress: guessed}
		s := l.siftDuty(fn, lower.Duty{Progress: open}, len(open), effort, fmt.Sprint(open, question.String()))
		kept, checks = append(kept, without(open, s.broken)...), append(checks, s)
		open = slices.DeleteFunc(slices.Clone(open), func(p lemma.Progress) bool { return slices.Contains(kept, p) })
		// A loop consumes input only because of the test that leads to it, which takes a closer look.
		consumes := func(p lemma.Progress) bool { return p.Move == lemma.Forward && p.Callee == nil }
		keeps := func(p lemma.Progress) bool { return p.Move == lemma.NotBack && p.Callee == nil }
		if slices.ContainsFunc(kept, consumes) || !slices.ContainsFunc(kept, keeps) || !s.coarse {
			break
		}
	}
	return slices.DeleteFunc(slices.Clone(guessed[fn]), func(p lemma.Progress) bool { return !slices.Contains(kept, p) }), checks
}

// roundsOf shows that each call of fn that goes round a loop consumes input, or returns nil.
func (c *check) roundsOf(fn *ssa.Function) *basis {
	l := &lender{check: c}
	s := l.siftDuty(fn, lower.Duty{Progress: []lemma.Progress{{Move: lemma.Forward}}, AfterRounds: true}, 1, 1, "rounds")
	if s.broken[0] {
		return nil
	}
	found := &basis{says: []string{c.verifier.place(fn) + " consumes input if it goes round a loop"}}
	found.absorb(s)
	return found
}
