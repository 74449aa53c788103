package cuts

import (
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// join checks a later arrival against the state of the node, and learns from where they differ.
func (a *arrival) join() {
	n := a.to
	here := map[exec.Site]*term.Term{}
	for sc := range n.State.Scalars {
		here[sc.Site] = sc.Term
	}
	for sc := range a.s.Scalars {
		if kept := here[sc.Site]; kept != nil {
			a.match(part{site: sc.Site}, sc.Leaf, kept, sc.Term)
		}
	}
	cells := n.State.Cells()
	for _, cell := range a.s.Cells() {
		if n.State.Memory[cell] == nil {
			cells = append(cells, cell)
		}
	}
	for _, cell := range cells {
		if a.s.HasObject(cell.Object) {
			a.joinCell(cell)
		}
	}
	for _, fact := range n.State.Facts.Conjuncts() {
		if !a.s.Decide(fact).IsTrue() {
			n.unsure[fact] = true
			a.revise(a.to)
		}
	}
}

// match assigns the variable of p, or learns that p needs one.
func (a *arrival) match(p part, leaf layout.Leaf, kept, arriving *term.Term) {
	if v := a.to.own.of[p]; v != nil {
		if a.widen(p, leaf, arriving) {
			a.revise(a.to)
		}
		a.assign(v, leaf, arriving)
	} else if kept != arriving {
		a.widen(p, leaf, arriving)
		a.revise(a.to)
	}
}

// mostEntries is the number of entries of one cell that may become scalars.
const mostEntries = 16

func (a *arrival) joinCell(cell exec.Cell) {
	n, leaf := a.to, a.CellLeaf(cell)
	kept, arriving := n.State.Contents(cell), a.s.Contents(cell)
	whole := part{cell: cell, whole: true}
	if kept != arriving && !slices.Contains(n.cells, cell) {
		n.cells = append(n.cells, cell)
	}
	if !kept.Sort.IsArray() || a.varies(whole) {
		a.match(whole, leaf, kept, arriving)
		return
	}
	if kept == arriving && len(n.indexes[cell]) == 0 {
		return
	}
	if read, few := a.OnlyReadAt(cell); few {
		for _, index := range read {
			if n.own.of[part{cell: cell, index: index}] != nil || a.tb.Select(kept, index) != a.tb.Select(arriving, index) {
				a.matchEntry(cell, index)
			}
		}
		return
	}
	var indexes []*term.Term
	for _, index := range n.indexes[cell] {
		if n.own.of[part{cell: cell, index: index}] != nil {
			indexes = append(indexes, index)
		}
	}
	if without(a.tb, kept, indexes) != without(a.tb, arriving, indexes) {
		indexes = a.changedEntries(kept, arriving, indexes)
		if len(indexes) > mostEntries || without(a.tb, kept, indexes) != without(a.tb, arriving, indexes) {
			a.match(whole, leaf, kept, arriving)
			return
		}
		a.revise(a.to)
	}
	for _, index := range indexes {
		a.matchEntry(cell, index)
	}
}

func (a *arrival) matchEntry(cell exec.Cell, index *term.Term) {
	n, p, leaf := a.to, part{cell: cell, index: index}, a.CellLeaf(cell)
	if !slices.Contains(n.indexes[cell], index) {
		n.indexes[cell] = append(n.indexes[cell], index)
	}
	a.widen(p, leaf, a.tb.Select(n.State.Contents(cell), index))
	a.match(p, leaf, nil, a.tb.Select(a.s.Contents(cell), index))
}

// changedEntries adds to indexes the stable ones at which the two arrays are not written alike.
func (a *arrival) changedEntries(kept, arriving *term.Term, indexes []*term.Term) []*term.Term {
	stores := func(array *term.Term) (all [][2]*term.Term) {
		term.Walk(func(t *term.Term) bool {
			if t.Op == term.OpStore {
				all = append(all, [2]*term.Term{t.Args[1], t.Args[2]})
			}
			return t.Op == term.OpStore || t.Op == term.OpIte && t.Sort.IsArray()
		}, array)
		return all
	}
	before, after := stores(kept), stores(arriving)
	for _, store := range slices.Concat(before, after) {
		index := store[0]
		if (!slices.Contains(before, store) || !slices.Contains(after, store) || a.tb.Select(kept, index) != a.tb.Select(arriving, index) && index.IsConst()) &&
			a.stable(index) && !slices.Contains(indexes, index) {
			indexes = append(indexes, index)
		}
	}
	return indexes
}

// without returns an array that agrees with the given one except at indexes, where it has no stores.
func without(tb *term.Table, array *term.Term, indexes []*term.Term) *term.Term {
	if len(indexes) == 0 {
		return array
	}
	done := map[*term.Term]*term.Term{}
	var strip func(t *term.Term) *term.Term
	strip = func(t *term.Term) *term.Term {
		if done[t] == nil {
			switch done[t] = t; {
			case t.Op == term.OpIte:
				done[t] = tb.Ite(t.Args[0], strip(t.Args[1]), strip(t.Args[2]))
			case t.Op == term.OpStore && slices.Contains(indexes, t.Args[1]):
				done[t] = strip(t.Args[0])
			case t.Op == term.OpStore:
				done[t] = tb.Store(strip(t.Args[0]), t.Args[1], t.Args[2])
			}
		}
		return done[t]
	}
	return strip(array)
}
