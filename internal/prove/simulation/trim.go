package simulation

import (
	"slices"

	"github.com/fairprove/fairprove/internal/prove/graph"
	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// maxTrimChecks bounds the work that goes into making a proof short to read.
const maxTrimChecks = 80

// Trim returns c, the certificate that s found, without the invariants that it does not need.
// valid checks a certificate.
func (s *Search) Trim(c kernel.Certificate, valid func(kernel.Certificate) bool) kernel.Certificate {
	tb := s.Graph.Terms
	var facts []*term.Term
	for _, n := range s.Graph.Nodes {
		facts = append(facts, n.Invariant.Conjuncts()...)
	}
	// What is hardest to read is the first to go.
	slices.SortFunc(facts, func(a, b *term.Term) int {
		if d := len(b.Vars()) - len(a.Vars()); d != 0 {
			return d
		}
		return term.ByID(b, a)
	})
	checks := maxTrimChecks * 100 / (100 + len(c.Cells))
	var drop func(facts []*term.Term)
	drop = func(facts []*term.Term) {
		if checks--; checks < 0 || len(facts) == 0 {
			return
		}
		if lighter := without(tb, c, facts); valid(lighter) {
			c = lighter
		} else if len(facts) > 1 {
			drop(facts[:len(facts)/2])
			drop(facts[len(facts)/2:])
		}
	}
	drop(slices.Compact(facts))
	return c
}

func without(tb *term.Table, c kernel.Certificate, facts []*term.Term) kernel.Certificate {
	var gone graph.Set
	gone.Add(facts...)
	lighter := kernel.Certificate{Rule: c.Rule, Cells: map[kernel.Pair][]kernel.Cell{}}
	for _, pair := range c.Pairs() {
		for _, cell := range c.Cells[pair] {
			cell.Holds = tb.And(slices.DeleteFunc(slices.Clone(cell.Holds.Conjuncts()), gone.Has)...)
			lighter.Cells[pair] = append(lighter.Cells[pair], cell)
		}
	}
	return lighter
}
