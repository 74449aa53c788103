package exec

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/lemma"
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// What the rest of its package guarantees of an input narrows the range of that input, for proofs and counterexamples alike.

func (m *Machine) usesLemmas() bool { return m.Lemmas != nil && !m.Strict && !m.Math }

// narrowed returns the shape of leaf i of an input of type t, of which fact holds.
func (m *Machine) narrowed(t types.Type, i int, fact *lemma.Fact) Shape {
	shape := m.OutsideShape(m.Layout(t).Leaves[i])
	if fact == nil || shape.Sort != term.Int {
		return shape
	}
	bounds := fact.Range
	if !m.Layout(t).Measurable() && bounds.Positive() {
		bounds = term.AtLeast(1)
	}
	if met := shape.Range.Meet(bounds); i == measuredLeaf(m.Layout(t)) && !met.Equal(shape.Range) && (!met.Finite() || met.Lo.Cmp(met.Hi) <= 0) {
		shape.Range = met
		m.System.Assume(fact.Text)
	}
	return shape
}

// measuredLeaf gives the leaf that holds a number, the length of a sequence, or whether a reference is nil.
func measuredLeaf(l *layout.Layout) int {
	switch {
	case l.Measurable():
		return min(len(l.Leaves)-1, 2)
	case l.PointerShaped():
		return 1
	}
	return 0
}

// argumentShape is [Machine.narrowed] for a parameter of the root. That a pointer is not nil seldom tells more than a crash would.
func (m *Machine) argumentShape(p *ssa.Parameter, i int) Shape {
	var fact *lemma.Fact
	if _, isPointer := p.Type().Underlying().(*types.Pointer); m.usesLemmas() && !isPointer {
		fact = m.Lemmas.Parameter(p)
	}
	return m.narrowed(p.Type(), i, fact)
}

// contentsShape is [Machine.narrowed] for what a region holds in the memory of the input.
func (m *Machine) contentsShape(r *memory.Region, i int) Shape {
	if r.Field == nil || !m.usesLemmas() || r.Kind != layout.FieldOf || len(m.Layout(r.Field.Type()).Leaves) != len(r.Leaves) {
		return m.OutsideShape(r.Leaves[i])
	}
	return m.narrowed(r.Field.Type(), i, m.Lemmas.Field(m.Root, r.Field, r.Index))
}

// ChannelUse returns what the package never does with the channel that the operand v holds.
func (m *Machine) ChannelUse(v ssa.Value) lemma.ChannelUse {
	if !m.usesLemmas() {
		return lemma.ChannelUse{}
	}
	return m.Lemmas.Channel(m.Root, v)
}
