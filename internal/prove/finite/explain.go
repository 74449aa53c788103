package finite

import (
	"fmt"
	"strings"

	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/spec/buchi"
)

// Explain returns indented lines that give the reason for a. A proof lists each
// pair (left state, right state) with its mode, and how it answers each move.
func (a *Answer) Explain() string {
	if a.strategy == nil {
		return fmt.Sprintf("  the left start state %d is related to no start state of the right side\n", a.unrelated)
	}
	s := a.strategy
	var b strings.Builder
	if len(s.starts) == 0 {
		b.WriteString("  the left side has no start state\n")
	}
	for _, pair := range s.starts {
		fmt.Fprintf(&b, "  Invariant: the start %s is in the relation\n", s.pairName(pair))
	}
	for _, pair := range s.used.members() {
		fmt.Fprintf(&b, "  %s in mode %v", s.pairName(pair), s.mode(pair))
		if mode := s.mode(pair); mode == kernel.W || mode != kernel.L && !s.final(pair) {
			fmt.Fprintf(&b, ", rank %d", s.rank[pair])
		}
		b.WriteByte('\n')
		s.explainMoves(&b, pair)
	}
	return b.String()
}

func (s *strategy) pairName(pair int32) string {
	state, q := s.split(pair)
	return fmt.Sprintf("(%d, %d)", state, q)
}

func (s *strategy) final(pair int32) bool { return s.right.States[s.pairs[pair].right].Accepting }

// explainMoves writes a line for each pair that follows from, with the letters that lead there.
func (s *strategy) explainMoves(b *strings.Builder, from int32) {
	state, _ := s.split(from)
	var targets []int32
	letters := map[int32][]string{}
	for _, m := range s.movesFrom[state] {
		to := s.answer(from, m)
		if letters[to] == nil {
			targets = append(targets, to)
		}
		letters[to] = append(letters[to], s.left.Spell(s.letters[s.moves[m].letter]))
	}
	if targets == nil {
		b.WriteString("    the left side has no move\n")
	}
	for _, to := range targets {
		fmt.Fprintf(b, "    on %s to %s by %s\n", strings.Join(letters[to], " "), s.pairName(to), s.stepName(from, to))
	}
}

// stepName names a step as the paper does.
func (s *strategy) stepName(from, to int32) string {
	mode, next := s.mode(from), s.mode(to)
	name := s.rule.StepName(mode, s.final(from))
	switch {
	case mode == kernel.W && next != kernel.W:
		return name + ", W-Commit"
	case mode == kernel.L && next == kernel.R:
		return name + ", L-to-R"
	case mode == kernel.R && s.final(from):
		return name + ", Cycle"
	}
	return name
}

// ExplainFailure says why no rule holds: it gives a word that only the left
// side accepts, or says that there is none.
func (g *Game) ExplainFailure() string {
	stem, loop, found, err := buchi.Difference(g.left, g.right)
	switch {
	case err != nil:
		return "no rule holds, and the automata are too large to search for a word that only the left side accepts\n"
	case found:
		return fmt.Sprintf("no rule holds, as only the left side accepts the word %s\n", g.left.SpellLasso(stem, loop))
	}
	return "no rule holds, though the right side accepts every word of the left side: it cannot choose its moves without seeing ahead\n"
}
