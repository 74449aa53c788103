package memory

import (
	"slices"

	"github.com/fairprove/fairprove/internal/extract/symbolic"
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

func (h *Heap) reading(cell Cell) *reading {
	if h.readings[cell] == nil {
		h.readings[cell] = &reading{}
	}
	return h.readings[cell]
}

// noteRead records a read of cell at index, or of all of it if index is nil.
func (h *Heap) noteRead(cell Cell, index *term.Term) {
	r := h.reading(cell)
	if r.anywhere || slices.Contains(r.indexes, index) {
		return
	}
	r.indexes = append(r.indexes, index)
	r.anywhere = index == nil || len(r.indexes) > mostIndexes ||
		slices.ContainsFunc(index.Vars(), func(v *term.Term) bool { return h.RoleOf(v) != symbolic.Rigid })
	h.learned, r.reliedOn = h.learned || r.reliedOn, false
}

// OnlyReadAt lists the indexes at which the array cell is read, if they are few and are the same
// throughout a run. What it holds elsewhere then makes no difference.
func (h *Heap) OnlyReadAt(cell Cell) ([]*term.Term, bool) {
	r := h.reading(cell)
	r.reliedOn = !r.anywhere
	return r.indexes, !r.anywhere
}
