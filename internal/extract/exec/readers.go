package exec

import (
	"slices"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// mostIndexes is the most places at which a cell can be read and still count as a few scalars.
const mostIndexes = 6

// A reading says where the code reads one cell.
type reading struct {
	indexes  []*term.Term
	anywhere bool
	reliedOn bool
}

func (m *Machine) reading(cell Cell) *reading {
	if m.readings[cell] == nil {
		m.readings[cell] = &reading{}
	}
	return m.readings[cell]
}

// noteRead records a read of cell at index, or of all of it if index is nil.
func (m *Machine) noteRead(cell Cell, index *term.Term) {
	r := m.reading(cell)
	if r.anywhere || slices.Contains(r.indexes, index) {
		return
	}
	r.indexes = append(r.indexes, index)
	r.anywhere = index == nil || len(r.indexes) > mostIndexes ||
		slices.ContainsFunc(index.Vars(), func(v *term.Term) bool { return m.RoleOf(v) != Rigid })
	m.learned, r.reliedOn = m.learned || r.reliedOn, false
}

// OnlyReadAt lists the indexes at which the array cell is read, if they are few and are the same
// throughout a run. What it holds elsewhere then makes no difference.
func (m *Machine) OnlyReadAt(cell Cell) ([]*term.Term, bool) {
	r := m.reading(cell)
	r.reliedOn = !r.anywhere
	return r.indexes, !r.anywhere
}
