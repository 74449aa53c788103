package exec

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// In the concurrent model, a small private map that holds channels, pointers or the like is a list
// of slots. Its keys and values then come back as they went in, so that a range loop over
// subscribers knows whom it sends to. A map that turns out not to be small loses its list for good.

// mapSlotKeys is the region of the keys of listed maps. Those of layout.MapKeys and layout.MapValues are indexed by slot.
const mapSlotKeys = layout.MapJustGrew + 1

const mostSlots = 6

// A listing is what is known of the listed maps of one site.
type listing struct {
	slots   int // that have been used
	dropped bool
}

// listing returns the listing of m, or nil if it is no listed map.
func (m Map) listing() *listing {
	s := m.s
	refers := func(t types.Type) bool {
		return slices.ContainsFunc(s.Layout(t).Leaves, func(l layout.Leaf) bool { return l.Class == layout.Object })
	}
	if s.Instances == 1 || !refers(m.Type.Key()) && !refers(m.Type.Elem()) {
		return nil
	}
	ids := s.ObjectsOf(m.Object)
	var found *listing
	for _, id := range ids {
		if !IsPrivate(id) || s.IsTable(id) {
			continue
		}
		first := s.ObjectAt(s.Instance(id, 0))
		if s.listings[first] == nil {
			s.listings[first] = &listing{}
		}
		if found = s.listings[first]; len(ids) > 1 || first.Packed {
			s.dropListing(found)
		}
	}
	if found == nil || found.dropped {
		return nil
	}
	return found
}

func (m *Machine) dropListing(l *listing) {
	if !l.dropped {
		l.dropped, m.learned = true, true
	}
}

func (m Map) slotKeys() *memory.Region {
	return m.s.RegionOfLeaves(layout.MapRegion(m.layout, mapSlotKeys), m.s.Layout(m.Type.Key()).Leaves, "key")
}

func (m Map) slot(r *memory.Region, i int) Value {
	return m.s.Read(m.Object, r, m.s.Terms.Int(int64(i)))
}

func (m Map) used(i int) *term.Term {
	return m.s.Decide(m.s.Terms.And(m.s.Terms.Ne(m.Address, m.s.Terms.Zero), m.slot(m.region(layout.MapKeys), i)[0]))
}

// holds returns, for each slot, the condition that it has key.
func (m Map) holds(l *listing, key Value) []*term.Term {
	conds := make([]*term.Term, l.slots)
	for i := range conds {
		if conds[i] = m.used(i); !conds[i].IsFalse() {
			conds[i] = m.s.Decide(m.s.Terms.And(conds[i], m.s.Equal(key, m.slot(m.slotKeys(), i), m.Type.Key())))
		}
	}
	return conds
}

func (m Map) setSlot(i int, when, used *term.Term, key, value Value) {
	if index := m.s.Terms.Int(int64(i)); !when.IsFalse() {
		m.s.Write(m.Object, m.region(layout.MapKeys), index, when, Value{used})
		m.s.Write(m.Object, m.slotKeys(), index, when, key)
		m.s.Write(m.Object, m.region(layout.MapValues), index, when, value)
	}
}

func (m Map) lookupListed(l *listing, key Value) (Value, *term.Term) {
	v, holds := m.s.Zero(m.Type.Elem()), m.holds(l, key)
	for i, there := range holds {
		v = m.s.Choose(there, m.slot(m.region(layout.MapValues), i), v)
	}
	return v, m.s.Terms.Or(holds...)
}

func (m Map) assignListed(l *listing, key, value Value) {
	s, tb := m.s, m.s.Terms
	holds := m.holds(l, key)
	isNew := tb.Not(tb.Or(holds...))
	homeless := isNew
	for i, there := range holds {
		used := m.used(i)
		m.setSlot(i, tb.Or(there, tb.And(homeless, tb.Not(used))), tb.True, key, value)
		homeless = tb.And(homeless, used)
	}
	if !s.Decide(homeless).IsFalse() {
		m.setSlot(l.slots, homeless, tb.True, key, value)
		// Code that ran earlier in this pass looked at fewer slots, and may be reached again with this one.
		s.learned = true
		if l.slots++; l.slots > mostSlots {
			s.dropListing(l)
		}
	}
	m.set(layout.MapLength, tb.Add(m.Len(), tb.Ite(isNew, tb.One, tb.Zero)))
	if slices.ContainsFunc(s.Stack, func(f *Frame) bool { return f.ranges(m) }) && !isNew.IsFalse() {
		s.dropListing(l)
	}
}

// ranges reports whether f may be in a range loop over m.
func (f *Frame) ranges(m Map) bool {
	for slot, v := range f.Slots {
		if _, isIterator := f.Func.Values[slot].(*ssa.Range); isIterator && v[0] == m.Object {
			return true
		}
	}
	return false
}

// deleteListed removes key, or all keys if that is nil.
func (m Map) deleteListed(l *listing, key Value) {
	tb := m.s.Terms
	length, holds := tb.Zero, slices.Repeat([]*term.Term{tb.True}, l.slots)
	if key != nil {
		holds = m.holds(l, key)
		length = tb.Sub(m.Len(), tb.Ite(tb.Or(holds...), tb.One, tb.Zero))
	}
	for i, there := range holds {
		m.setSlot(i, there, tb.False, m.s.Zero(m.Type.Key()), m.s.Zero(m.Type.Elem()))
	}
	m.set(layout.MapLength, length)
}

// nextListed visits any entry that is not yet visited. The iterator counts no rounds, but has a bit for each slot that is.
func (m Map) nextListed(l *listing, iterator Value) (more *term.Term, key, value Value) {
	s, tb := m.s, m.s.Terms
	visited := iterator[2]
	more, key, value = tb.False, s.Zero(m.Type.Key()), s.Zero(m.Type.Elem())
	for i := range l.slots {
		bit := tb.Int(1 << i)
		due := s.Decide(tb.And(m.used(i), tb.Eq(tb.Mod(tb.Div(visited, bit), tb.Int(2)), tb.Zero)))
		next := due
		if !due.IsFalse() && !more.IsFalse() {
			next = tb.And(due, tb.Or(tb.Not(more), s.Draw("sooner", Shape{Sort: term.Bool}, ts.VarInfo{Unforced: "the order of a map"})))
		}
		iterator[2] = tb.Ite(next, tb.Add(visited, bit), iterator[2])
		key, value = s.Choose(next, m.slot(m.slotKeys(), i), key), s.Choose(next, m.slot(m.region(layout.MapValues), i), value)
		more = tb.Or(more, due)
	}
	return more, key, value
}
