package memory

import (
	"fmt"
	"go/types"
	"math/big"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// ObjectsOf lists the objects that the Object leaf t can name.
func (s *State) ObjectsOf(t *term.Term) (ids []int) {
	if s.heap.options.Untracked {
		s.heap.System.Leads.Coarse = true
		return []int{WildObject}
	}
	cases := s.heap.Cases(t)
	for _, c := range cases {
		if c != NoObject && (len(cases) == 1 || !s.Decide(s.heap.IsObject(t, int(c))).IsFalse()) {
			ids = append(ids, int(c))
		}
	}
	return ids
}

// IsObject returns the condition that the Object leaf t names the object id.
func (h *Heap) IsObject(t *term.Term, id int) *term.Term {
	return h.Terms.Eq(t, h.Terms.Int(int64(id)))
}

// Read returns what region r of the given object holds at index.
func (s *State) Read(object *term.Term, r *Region, index *term.Term) symbolic.Value {
	v := make(symbolic.Value, len(r.Leaves))
	ids := s.ObjectsOf(object)
	for i, leaf := range r.Leaves {
		v[i] = s.heap.ZeroLeaf(leaf)
		for n, id := range ids {
			var t *term.Term
			if s.heap.options.Untracked {
				t = s.Draw(leaf.Name(r.Name), s.heap.OutsideShape(leaf), symbolic.Idle)
			} else if id == WildObject && leaf.Class == layout.Source {
				t = s.tb.Int(symbolic.VolatileSource)
			} else if id == WildObject {
				t = s.Guess("memory reached through unsafe", s.heap.OutsideShape(leaf))
			} else {
				cell := Cell{id, r.ID, i}
				t = s.entryOf(s.source(cell, index), index, leaf)
				if t.Op == term.OpSelect && t.Args[1] == index && s.heap.TermName(t) == "" && (s.heap.TermName(index) != "" || r.Kind == layout.PackageVar) {
					s.heap.NameTerm(t, s.heap.CellName(cell, index))
				}
				if t.Op == term.OpSelect && !t.Range.Within(s.heap.RangeOf(leaf)) {
					s.ConstrainInput(s.heap.WithinLimits(t, leaf))
				}
			}
			if n == 0 {
				v[i] = t
			} else {
				v[i] = s.tb.Ite(s.heap.IsObject(object, id), t, v[i])
			}
		}
	}
	s.host.Loaded(object, r, index, v)
	return v
}

// LargestTable is the most constant entries of a table that a read at a computed index tells apart.
const LargestTable = 512

// entryOf returns array[index]. Of a table with more than [largestTable] constant entries,
// a read at a computed index keeps only their range, since a choice among them all is of no use to a proof.
func (s *State) entryOf(array, index *term.Term, leaf layout.Leaf) *term.Term {
	tb := s.tb
	if index.IsConst() || leaf.Class.Enumerated() || array.Op != term.OpStore {
		return tb.Select(array, index)
	}
	table := term.TableOnTop(array)
	if table.Entries <= LargestTable {
		return tb.Select(array, index)
	}
	what := fmt.Sprintf("one of %d entries of a table (more than %d are not told apart)", table.Entries, LargestTable)
	sh := s.heap.ShapeOf(leaf)
	sh.Range = sh.Range.Meet(table.Values)
	entry, below := s.Guess(what, sh), tb.Select(table.Below, index)
	if !table.Dense {
		entry = tb.Ite(s.GuessBool(what), entry, below)
	}
	return s.Pick(tb.In(index, table.Indexes), entry, below)
}

// source returns the contents of a cell that is about to be read at index, or anywhere if that is nil.
func (s *State) source(cell Cell, index *term.Term) *term.Term {
	s.heap.noteRead(cell, index)
	r := s.heap.Regions[cell.Region]
	newlyShared := !IsPrivate(cell.Object) && !r.Shared
	if newlyShared {
		r.Shared = true
		s.heap.learned = s.heap.learned || r.Kind != layout.Immutable && slices.ContainsFunc(s.heap.clobbers, func(chosen func(*Region) bool) bool { return chosen(r) })
	}
	s.host.Using(r, newlyShared)
	return s.Contents(cell)
}

// Update replaces, if when holds, each array of region r in the given object by change of it.
func (s *State) Update(object *term.Term, r *Region, when *term.Term, change func(leaf int, old *term.Term) *term.Term) {
	ids := s.ObjectsOf(object)
	s.host.Changing(r, when)
	for _, id := range ids {
		cond := when
		if len(ids) > 1 {
			cond = s.tb.And(when, s.heap.IsObject(object, id))
		}
		if id == WildObject {
			s.host.HavocAll(cond, "memory written through unsafe")
			continue
		}
		if id == EntryObject && s.heap.Generic && !s.heap.clobbering {
			s.clobberInstances(r, cond)
		}
		for i := range r.Leaves {
			cell := Cell{id, r.ID, i}
			old := s.Contents(cell)
			if changed := s.tb.Ite(cond, change(i, old), old); changed != old {
				s.Memory[cell], s.Wrote = changed, true
			}
		}
	}
}

// clobberInstances lets the memory change that may overlap r in a generic root, since a type parameter may be any type.
func (s *State) clobberInstances(r *Region, when *term.Term) {
	s.HavocRegions(when, "memory that a value of a generic type may overlap", func(other *Region) bool {
		if r.Holds == layout.ParameterKey && other.Addressable() && !layout.IsGeneric(other.Owner) && !layout.IsGeneric(other.Holds) {
			return other.Kind != layout.PackageVar || r.Kind != layout.FieldOf
		}
		return other.Holds != layout.ParameterKey && r.Holds != layout.ParameterKey && layout.MayCoincide(r.Region, other.Region)
	})
}

// Write stores v at index of region r in the given object, if when holds.
func (s *State) Write(object *term.Term, r *Region, index, when *term.Term, v symbolic.Value) {
	if s.mayBeOutside(object) {
		s.escapeLeaves(v, r.Leaves)
		s.host.Storing(object, r, index, when, v)
	}
	s.Update(object, r, when, func(leaf int, old *term.Term) *term.Term { return s.tb.Store(old, index, v[leaf]) })
}

func (s *State) mayBeOutside(object *term.Term) bool {
	return slices.ContainsFunc(s.ObjectsOf(object), func(id int) bool { return !IsPrivate(id) })
}

// A target is a place where a value that is not composite may be, with the condition that it is there.
type target struct {
	Region      *Region
	Index, When *term.Term
}

// Targets finds the places that p can point to, for a layout that is not composite.
// The last is the one that is left if no other condition holds.
func (s *State) Targets(p Pointer, l *layout.Layout) []target {
	tb := s.tb
	element := target{s.heap.ElementRegion(l), p.Address, tb.True}
	if !slices.ContainsFunc(s.ObjectsOf(p.Object), func(id int) bool { return !IsPrivate(id) || !s.heap.ObjectAt(id).Scalar }) {
		return []target{element}
	}
	all := s.enclosedTargets(p, l)
	for _, t := range all {
		element.When = tb.And(element.When, tb.Not(t.When))
	}
	if element.When.IsFalse() {
		return all
	}
	return append(all, element)
}

// enclosedTargets finds the fields and variables of layout l that p can point to.
func (s *State) enclosedTargets(p Pointer, l *layout.Layout) (all []target) {
	tb := s.tb
	offset := tb.Mod(p.Address, tb.Big(Nesting))
	if !offset.IsConst() && !l.Composite() && s.mayBeOutside(p.Object) {
		s.heap.RegionFor(layout.ElsewhereRegion(l.Key), l, "elsewhere")
	}
	s.heap.dispatched[l.Key] = s.heap.dispatched[l.Key] || !offset.IsConst()
	for _, r := range s.heap.Regions {
		if !r.enclosed() || r.Holds != l.Key {
			continue
		}
		if there := tb.Eq(offset, tb.Big(r.offset())); !there.IsFalse() {
			all = append(all, target{r, tb.Div(p.Address, tb.Big(Nesting)), there})
		}
	}
	return all
}

// AssumeElement records that p, which was made by indexing, points to no field or variable.
func (s *State) AssumeElement(p Pointer, l *layout.Layout) {
	if !s.heap.options.Whole || !s.mayBeOutside(p.Object) {
		return
	}
	for _, t := range s.enclosedTargets(p, l) {
		s.AssumeOfApprox(s.tb.Not(t.When))
	}
}

// Load returns the value of type t that p points to. p is not nil.
func (s *State) Load(p Pointer, t types.Type) symbolic.Value {
	return s.LoadAs(p, s.heap.Layout(t), false)
}

// LoadAs is Load. If element is set, p is known to point into an array.
func (s *State) LoadAs(p Pointer, l *layout.Layout, element bool) (v symbolic.Value) {
	switch {
	case len(l.Leaves) == 0:
		// A copy of a large array comes back as approximate values, which must be able to refer to the same things.
		for _, span := range l.Spans {
			if r := s.heap.SpanRegion(span); slices.ContainsFunc(r.Leaves, func(l layout.Leaf) bool { return l.Class == layout.Object }) {
				s.escapeLeaves(s.Arrays(p.Object, r), r.Leaves)
			}
		}
		return symbolic.Value{}
	case l.Composite():
		s.EachPart(p, l, func(p Pointer, part *layout.Layout, r *Region, _ int) {
			if r == nil {
				v = append(v, s.LoadAs(p, part, true)...)
			} else {
				v = append(v, s.Read(p.Object, r, p.Address)...)
			}
		})
		return v
	case element:
		return s.Read(p.Object, s.heap.ElementRegion(l), p.Address)
	}
	for _, t := range slices.Backward(s.Targets(p, l)) {
		if there := s.Read(p.Object, t.Region, t.Index); v == nil {
			v = there
		} else {
			v = s.heap.Choose(t.When, there, v)
		}
	}
	return v
}

// EachPart visits the fields of the struct, or the elements of the small array, at p. For a field that is
// not composite it gives p itself and the region. offset is where the leaves of the part start.
func (s *State) EachPart(p Pointer, l *layout.Layout, visit func(p Pointer, part *layout.Layout, r *Region, offset int)) {
	if array, ok := l.Type.(*types.Array); ok {
		for i := range array.Len() {
			visit(s.heap.ElementAt(p, s.tb.Int(i), l.Parts[0]), l.Parts[0], nil, int(i)*len(l.Parts[0].Leaves))
		}
		return
	}
	for i, part := range l.Parts {
		offset, _ := l.Field(i)
		if r := s.heap.FieldRegion(l, i); part.Composite() {
			visit(Pointer{p.Object, s.heap.Embed(p.Address, r)}, part, nil, offset)
		} else {
			visit(p, part, r, offset)
		}
	}
}

// ElementAt returns a pointer to the element that is i places after first.
func (h *Heap) ElementAt(first Pointer, i *term.Term, elem *layout.Layout) Pointer {
	return Pointer{first.Object, h.Terms.Add(first.Address, h.Terms.Scale(big.NewInt(elem.Width), i))}
}

// Field returns a pointer to field i of the struct of type t at p.
func (s *State) Field(p Pointer, t types.Type, i int) Pointer {
	return Pointer{p.Object, s.heap.Embed(p.Address, s.heap.FieldRegion(s.heap.Layout(t), i))}
}

// Store writes v, of type t, to where p points. p is not nil.
func (s *State) Store(p Pointer, t types.Type, v symbolic.Value) {
	s.StoreAs(p, s.heap.Layout(t), v, false)
}

// StoreAs is Store. If element is set, p is known to point into an array.
func (s *State) StoreAs(p Pointer, l *layout.Layout, v symbolic.Value, element bool) {
	switch {
	case l.Large():
		s.ClobberElements(p, s.tb.One, l.Type, s.tb.True, symbolic.Approximate("a copy of a large array or struct"))
	case l.Composite():
		s.EachPart(p, l, func(p Pointer, part *layout.Layout, r *Region, offset int) {
			if leaves := v[offset : offset+len(part.Leaves)]; r == nil {
				s.StoreAs(p, part, leaves, true)
			} else {
				s.Write(p.Object, r, p.Address, s.tb.True, leaves)
			}
		})
	case element:
		s.Write(p.Object, s.heap.ElementRegion(l), p.Address, s.tb.True, v)
	default:
		for _, t := range s.Targets(p, l) {
			s.Write(p.Object, t.Region, t.Index, t.When, v)
		}
	}
}

// A stretch is the part of one region that some consecutive elements take.
type stretch struct {
	region *Region
	lo, hi *term.Term
	scale  *big.Int
}

func (s *State) stretches(first Pointer, count *term.Term, t types.Type) (all []stretch) {
	tb, l := s.tb, s.heap.Layout(t)
	end := s.heap.ElementAt(first, count, l).Address
	for _, span := range l.Spans {
		scale := new(big.Int).Exp(Nesting, big.NewInt(int64(span.Depth)), nil)
		all = append(all, stretch{s.heap.SpanRegion(span), tb.Scale(scale, first.Address), tb.Scale(scale, end), scale})
	}
	return all
}

// ZeroElements clears count values of type t, from first on.
func (s *State) ZeroElements(first Pointer, count *term.Term, t types.Type) {
	tb := s.tb
	for _, st := range s.stretches(first, count, t) {
		s.Update(first.Object, st.region, tb.True, func(leaf int, old *term.Term) *term.Term {
			return tb.Splice(old, tb.Fill(s.heap.ZeroLeaf(st.region.Leaves[leaf])), st.lo, st.hi, tb.Zero)
		})
	}
	s.pinElements(first, count, s.heap.Layout(t))
}

// pinElements stores again the first few of count elements that were written in bulk.
// That changes nothing, but a loop keeps single stores where it forgets a bulk one.
func (s *State) pinElements(first Pointer, count *term.Term, l *layout.Layout) {
	const pinnedOfMany, mostPinnedWrites = 3, 8
	if l.Lossy() || !s.host.Repeating() {
		return
	}
	n, ok := count.Int64()
	if !ok || n > copiedOneByOne {
		// Each read looks through all the bulk writes before it, at a cost that can double with each.
		if n = 0; s.heap.Count("bulk writes") <= mostPinnedWrites && s.heap.Thorough() {
			n = pinnedOfMany
		}
	}
	for i := range n {
		p := s.heap.ElementAt(first, s.tb.Int(i), l)
		s.StoreAs(p, l, s.LoadAs(p, l, true), true)
	}
}

// copiedOneByOne is the most elements that a copy moves as single values, which stay exact in loops.
const copiedOneByOne = 16

// CopyElements copies count values of type t, as if through a buffer.
func (s *State) CopyElements(dst, src Pointer, count *term.Term, t types.Type) {
	tb, l := s.tb, s.heap.Layout(t)
	if n, ok := count.Int64(); ok && n <= copiedOneByOne && !l.Lossy() {
		values := make([]symbolic.Value, max(n, 0))
		for i := range values {
			values[i] = s.LoadAs(s.heap.ElementAt(src, tb.Int(int64(i)), l), l, true)
		}
		for i, v := range values {
			s.StoreAs(s.heap.ElementAt(dst, tb.Int(int64(i)), l), l, v, true)
		}
		return
	}
	before := s.host.Snapshot()
	for _, st := range s.stretches(dst, count, t) {
		arrays := before.Arrays(src.Object, st.region)
		if s.mayBeOutside(dst.Object) {
			s.escapeLeaves(arrays, st.region.Leaves)
		}
		shift := tb.Scale(st.scale, tb.Sub(src.Address, dst.Address))
		s.Update(dst.Object, st.region, tb.True, func(leaf int, old *term.Term) *term.Term {
			return tb.Splice(old, arrays[leaf], st.lo, st.hi, shift)
		})
	}
	s.pinElements(dst, count, l)
}

// Arrays returns the whole of region r in the given object.
func (s *State) Arrays(object *term.Term, r *Region) symbolic.Value {
	v := make(symbolic.Value, len(r.Leaves))
	for i, leaf := range r.Leaves {
		v[i] = s.tb.Fill(s.heap.ZeroLeaf(leaf))
		for n, id := range s.ObjectsOf(object) {
			var array *term.Term
			if id == WildObject && leaf.Class == layout.Source {
				array = s.tb.Fill(s.tb.Int(symbolic.VolatileSource))
			} else if id == WildObject {
				array = s.Guess("memory reached through unsafe", s.heap.OutsideShape(leaf).Array())
			} else {
				array = s.source(Cell{id, r.ID, i}, nil)
			}
			if n == 0 {
				v[i] = array
			} else {
				v[i] = s.tb.Ite(s.heap.IsObject(object, id), array, v[i])
			}
		}
	}
	return v
}
