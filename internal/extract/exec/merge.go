package exec

import (
	"slices"

	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// mergeAll joins states with the same key whose paths exclude each other.
// It undoes the latest branches first, so that their conditions cancel.
func mergeAll(states []*State) *State {
	const searched = 12
	for len(states) > 1 {
		bestI, bestJ, most := 0, 0, -1
		from := max(0, len(states)-searched)
		for i := from; i < len(states); i++ {
			for j := i + 1; j < len(states); j++ {
				if n := symbolic.CountCommon(states[i].Path, states[j].Path); n >= most {
					bestI, bestJ, most = i, j, n
				}
			}
		}
		states[bestI].absorb(states[bestJ])
		states = slices.Delete(states, bestJ, bestJ+1)
	}
	return states[0]
}

func (s *State) absorb(other *State) {
	mine := s.Join(&other.State.State)
	s.Frozen = s.Choose(mine, s.Frozen, other.Frozen)
	s.Wrote, s.line = s.Wrote || other.Wrote, 0
	for i, theirs := range other.Stack {
		if s.Stack[i] != theirs {
			s.absorbFrame(s.frame(i), theirs, mine)
		}
	}
	s.JoinMemory(&other.State, mine)
}

func (s *State) absorbFrame(f, theirs *Frame, mine *term.Term) {
	for _, slot := range f.slotsInOrder() {
		if v, ok := theirs.Slots[slot]; ok {
			f.Slots[slot] = s.Choose(mine, f.Slots[slot], v)
		} else {
			delete(f.Slots, slot)
		}
	}
	f.Thrown = s.Choose(mine, f.Thrown, theirs.Thrown)
	for i := range f.Defers {
		operands := slices.Clone(f.Defers[i].Operands)
		for j, v := range theirs.Defers[i].Operands {
			operands[j] = s.Choose(mine, operands[j], v)
		}
		f.Defers[i].Operands = operands
	}
}
