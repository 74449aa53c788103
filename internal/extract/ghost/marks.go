package ghost

import (
	"fmt"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A hidden counter holds how many marks a search can still make. Memory that is there before its loops is finite, and
// so are the nodes and strings of the input. So it is a fact that only finitely many of those can be marked, until some
// write takes a mark away. Of any other set, the directive `finite` can say so.

// Marks is what has been learned about the sets that a search marks.
type Marks struct {
	heap     *memory.Heap
	counters map[*memory.Region][]counter
	// keeps is set during a write that may leave the counters of some regions as they are.
	keeps func(r *memory.Region, declared bool) bool
}

// A counter holds how many marks are left to make in a region: as a fact, or as declared.
type counter struct {
	memory.Cell
	declared bool
}

// NewMarks returns marks of which nothing is known.
func NewMarks(heap *memory.Heap) *Marks {
	return &Marks{heap: heap, counters: map[*memory.Region][]counter{}}
}

// IsRenewed reports whether the set at p is seen to be made again and again. No directive should excuse a loop that marks such sets.
func (m *Marks) IsRenewed(run Run, p memory.Pointer) bool {
	return slices.ContainsFunc(run.State().ObjectsOf(p.Object), func(id int) bool { return memory.IsPrivate(id) && m.heap.ObjectAt(id).Repeated })
}

// CountDeclared counts a mark in r, made if isNew holds, in a set that is declared finite under name.
func (m *Marks) CountDeclared(run Run, r *memory.Region, name string, isNew *term.Term) {
	m.heap.System.Assume(name + " gains only finitely many members, and loses none unseen (finite)")
	m.count(run, r, counter{SourceNamed(m.heap, name).left, true}, isNew)
}

// Count counts a mark in r, made if isNew holds, in a set that is known to be finite where finite holds.
func (m *Marks) Count(run Run, r *memory.Region, isNew, finite *term.Term) {
	if finite = run.State().Decide(finite); run.Sequential() && !finite.IsFalse() {
		m.count(run, r, counter{m.heap.Ghost(fmt.Sprintf("the number of entries of %s that are not yet marked#%d", r.Name, r.ID)), false}, m.heap.Terms.And(isNew, finite))
	}
}

func (m *Marks) count(run Run, r *memory.Region, from counter, when *term.Term) {
	if !slices.Contains(m.counters[r], from) {
		m.counters[r] = append(m.counters[r], from)
		m.heap.Learn()
	}
	s, tb := run.State(), m.heap.Terms
	left := s.Contents(from.Cell)
	run.PruneUnless(tb.Or(tb.Not(when), tb.Gt(left, tb.Zero)))
	s.Memory[from.Cell] = tb.Ite(when, lessOne(tb, left), left)
}

// Keeping runs write, which takes no mark out of the regions for which keeps holds.
func (m *Marks) Keeping(keeps func(r *memory.Region, declared bool) bool, write func()) {
	m.keeps = keeps
	defer func() { m.keeps = nil }()
	write()
}

// Marking runs write, which makes a mark in r that has been counted.
func (m *Marks) Marking(r *memory.Region, write func()) {
	m.Keeping(func(written *memory.Region, _ bool) bool { return m.countedAs(written) == r }, write)
}

// countedAs returns the region under which the marks in r are counted, or nil.
func (m *Marks) countedAs(r *memory.Region) *memory.Region {
	if r.Kind == layout.MapContents {
		return m.heap.RegionByKey[layout.Region{Kind: r.Kind, Owner: r.Owner, Index: layout.MapKeys, Holds: r.Holds}]
	}
	return r
}

// Lose accounts for a write to r, made if when holds, that may take marks away.
func (m *Marks) Lose(run Run, r *memory.Region, when *term.Term) {
	if when.IsFalse() {
		return
	}
	for _, c := range m.counters[m.countedAs(r)] {
		if s := run.State(); m.keeps == nil || !m.keeps(r, c.declared) {
			left := anyCount(s, "unmarked")
			s.Memory[c.Cell] = m.heap.Terms.Ite(when, left, s.Contents(c.Cell))
		}
	}
}

// horizon holds the end of the escaped memory that was allocated outside all loops.
func (m *Marks) horizon() memory.Cell { return m.heap.Ghost("horizon") }

// Allocated records whether the object id, which has just grown, does so again and again.
func (m *Marks) Allocated(run Run, id int) {
	switch s := run.State(); {
	case memory.IsPrivate(id) && run.Repeating():
		m.heap.ObjectAt(id).Repeated = true
	case id == memory.ForeignObject && !run.Repeating() && run.Sequential() && len(m.counters) > 0:
		s.Memory[m.horizon()] = s.Contents(memory.Cell{Object: id, Region: memory.NextAddress})
	}
}

// IsOld returns a condition under which p points into a part of memory that stays finite however long the run.
func (m *Marks) IsOld(run Run, p memory.Pointer) *term.Term {
	s, h, tb := run.State(), m.heap, m.heap.Terms
	old := tb.False
	for _, id := range s.ObjectsOf(p.Object) {
		switch {
		case id == memory.EntryObject || memory.IsPrivate(id) && !h.ObjectAt(id).Repeated:
			old = tb.Or(old, h.IsObject(p.Object, id))
		case id == memory.ForeignObject && run.Sequential():
			old = tb.Or(old, tb.And(h.IsObject(p.Object, id), tb.Lt(p.Address, s.Contents(m.horizon()))))
		}
	}
	return old
}

// IsOldKey returns a condition under which key, of layout l, is one of finitely many that a run can have.
func (m *Marks) IsOldKey(run Run, key symbolic.Value, l *layout.Layout) *term.Term {
	const mostBits = 16
	switch tb := m.heap.Terms; {
	case l.IsString():
		return tb.Not(tb.In(symbolic.AsText(key).Source, term.Between(symbolic.ComputedSource, symbolic.VolatileSource)))
	case l.PointerShaped() && l.Leaves[0].Class == layout.Object:
		return tb.Or(m.IsOld(run, memory.AsPointer(key)), tb.Eq(key[1], tb.Zero))
	default:
		return tb.Bool(l.Is(layout.Integer) && l.Leaves[0].Bits <= mostBits)
	}
}
