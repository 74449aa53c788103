package exec

import (
	"fmt"
	"go/types"
	"math/big"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// objectsOf lists the objects that the Object leaf t can name.
func (s *State) objectsOf(t *term.Term) (ids []int) {
	if s.Detail == Outline {
		s.System.Leads.Coarse = true
		return []int{WildObject}
	}
	cases := s.Cases(t)
	for _, c := range cases {
		if c != NoObject && (len(cases) == 1 || !s.Decide(s.isObject(t, int(c))).IsFalse()) {
			ids = append(ids, int(c))
		}
	}
	return ids
}

func (m *Machine) isObject(t *term.Term, id int) *term.Term {
	return m.Terms.Eq(t, m.Terms.Int(int64(id)))
}

// read returns what region r of the given object holds at index.
func (s *State) read(object *term.Term, r *region, index *term.Term) Value {
	v := make(Value, len(r.leaves))
	ids := s.objectsOf(object)
	for i, leaf := range r.leaves {
		v[i] = s.ZeroLeaf(leaf)
		for n, id := range ids {
			var t *term.Term
			if s.Detail == Outline {
				t = s.Draw(leaf.Name(r.name), s.OutsideShape(leaf), symbolic.Idle)
			} else if id == WildObject && leaf.Class == layout.Source {
				t = s.Terms.Int(symbolic.VolatileSource)
			} else if id == WildObject {
				t = s.Guess("memory reached through unsafe", s.OutsideShape(leaf))
			} else {
				cell := Cell{id, r.id, i}
				t = s.entryOf(s.source(cell, index), index, leaf)
				if t.Op == term.OpSelect && t.Args[1] == index && s.nameOf(t) == "" && (s.nameOf(index) != "" || r.Kind == layout.PackageVar) {
					s.name(t, s.CellName(cell, index))
				}
				if t.Op == term.OpSelect && !t.Range.Within(s.RangeOf(leaf)) {
					s.Allow(s.WithinLimits(t, leaf))
				}
			}
			if n == 0 {
				v[i] = t
			} else {
				v[i] = s.Terms.Ite(s.isObject(object, id), t, v[i])
			}
		}
	}
	s.noteDescent(object, r, index, v)
	return v
}

// entryOf returns array[index]. Of a table with more than [largestTable] constant entries,
// a read at a computed index keeps only their range, since a choice among them all is of no use to a proof.
func (s *State) entryOf(array, index *term.Term, leaf layout.Leaf) *term.Term {
	tb := s.Terms
	if index.IsConst() || leaf.Class.Enumerated() || array.Op != term.OpStore {
		return tb.Select(array, index)
	}
	table := term.TableOnTop(array)
	if table.Entries <= largestTable {
		return tb.Select(array, index)
	}
	what := fmt.Sprintf("one of %d entries of a table (more than %d are not told apart)", table.Entries, largestTable)
	sh := s.ShapeOf(leaf)
	sh.Range = sh.Range.Meet(table.Values)
	entry, below := s.Guess(what, sh), tb.Select(table.Below, index)
	if !table.Dense {
		entry = tb.Ite(s.GuessBool(what), entry, below)
	}
	return s.Pick(tb.In(index, table.Indexes), entry, below)
}

// source returns the contents of a cell that is about to be read at index, or anywhere if that is nil.
func (s *State) source(cell Cell, index *term.Term) *term.Term {
	s.noteRead(cell, index)
	r := s.regions[cell.Region]
	if !r.read {
		r.read = true
		s.learned = s.learned || slices.ContainsFunc(s.weighed, func(summary *effects.Summary) bool { return s.Effects.Writes(summary, r.Region) })
	}
	if !IsPrivate(cell.Object) && !r.shared {
		if r.shared = true; s.callsOutside {
			s.assumeOutsideKeepsToArguments()
		}
		s.learned = s.learned || r.Kind != layout.Immutable && slices.ContainsFunc(s.clobbers, func(chosen func(*region) bool) bool { return chosen(r) })
	}
	if s.observing && !r.watched {
		r.watched, s.learned = true, true
	}
	return s.Contents(cell)
}

// update replaces, if when holds, each array of region r in the given object by change of it.
func (s *State) update(object *term.Term, r *region, when *term.Term, change func(leaf int, old *term.Term) *term.Term) {
	ids := s.objectsOf(object)
	s.loseMarks(r, when)
	for _, id := range ids {
		cond := when
		if len(ids) > 1 {
			cond = s.Terms.And(when, s.isObject(object, id))
		}
		if id == WildObject {
			s.ClobberAll(cond, "memory written through unsafe")
			continue
		}
		if id == EntryObject && s.generic && !s.clobbering {
			s.clobberInstances(r, cond)
		}
		for i := range r.leaves {
			cell := Cell{id, r.id, i}
			old := s.Contents(cell)
			if changed := s.Terms.Ite(cond, change(i, old), old); changed != old {
				s.Memory[cell], s.wrote = changed, true
			}
		}
	}
}

// clobberInstances lets the memory change that may overlap r in a generic root, since a type parameter may be any type.
func (s *State) clobberInstances(r *region, when *term.Term) {
	s.clobberRegions(when, "memory that a value of a generic type may overlap", func(other *region) bool {
		if r.Holds == layout.ParameterKey && other.Addressable() && !layout.IsGeneric(other.Owner) && !layout.IsGeneric(other.Holds) {
			return other.Kind != layout.PackageVar || r.Kind != layout.FieldOf
		}
		return other.Holds != layout.ParameterKey && r.Holds != layout.ParameterKey && layout.MayCoincide(r.Region, other.Region)
	})
}

func (s *State) write(object *term.Term, r *region, index, when *term.Term, v Value) {
	if s.mayBeOutside(object) {
		s.escapeLeaves(v, r.leaves)
		s.noteRelink(object, r, index, when, v)
	}
	s.update(object, r, when, func(leaf int, old *term.Term) *term.Term { return s.Terms.Store(old, index, v[leaf]) })
}

func (s *State) mayBeOutside(object *term.Term) bool {
	return slices.ContainsFunc(s.objectsOf(object), func(id int) bool { return !IsPrivate(id) })
}

// A target is a place where a value that is not composite may be, with the condition that it is there.
type target struct {
	region      *region
	index, when *term.Term
}

// targets finds the places that p can point to, for a layout that is not composite.
// The last is the one that is left if no other condition holds.
func (s *State) targets(p Pointer, l *layout.Layout) []target {
	tb := s.Terms
	element := target{s.elementRegion(l), p.Address, tb.True}
	if !slices.ContainsFunc(s.objectsOf(p.Object), func(id int) bool { return !IsPrivate(id) || !s.ObjectAt(id).variable }) {
		return []target{element}
	}
	all := s.enclosedTargets(p, l)
	for _, t := range all {
		element.when = tb.And(element.when, tb.Not(t.when))
	}
	if element.when.IsFalse() {
		return all
	}
	return append(all, element)
}

// enclosedTargets finds the fields and variables of layout l that p can point to.
func (s *State) enclosedTargets(p Pointer, l *layout.Layout) (all []target) {
	tb := s.Terms
	offset := tb.Mod(p.Address, tb.Big(nesting))
	if !offset.IsConst() && !l.Composite() && s.mayBeOutside(p.Object) {
		s.region(layout.ElsewhereRegion(l.Key), l, "elsewhere")
	}
	s.dispatched[l.Key] = s.dispatched[l.Key] || !offset.IsConst()
	for _, r := range s.regions {
		if !r.enclosed() || r.Holds != l.Key {
			continue
		}
		if there := tb.Eq(offset, tb.Big(r.offset())); !there.IsFalse() {
			all = append(all, target{r, tb.Div(p.Address, tb.Big(nesting)), there})
		}
	}
	return all
}

// knowElement records that p, which was made by indexing, points to no field or variable.
func (s *State) knowElement(p Pointer, l *layout.Layout) {
	if s.Detail != Whole || !s.mayBeOutside(p.Object) {
		return
	}
	for _, t := range s.enclosedTargets(p, l) {
		s.Know(s.Terms.Not(t.when))
	}
}

// Load returns the value of type t that p points to. p is not nil.
func (s *State) Load(p Pointer, t types.Type) Value { return s.load(p, s.Layout(t), false) }

// load is Load. If element is set, p is known to point into an array.
func (s *State) load(p Pointer, l *layout.Layout, element bool) (v Value) {
	switch {
	case len(l.Leaves) == 0:
		// A copy of a large array comes back as approximate values, which must be able to refer to the same things.
		for _, span := range l.Spans {
			if r := s.spanRegion(span); slices.ContainsFunc(r.leaves, func(l layout.Leaf) bool { return l.Class == layout.Object }) {
				s.escapeLeaves(s.arrays(p.Object, r), r.leaves)
			}
		}
		return Value{}
	case l.Composite():
		s.eachPart(p, l, func(p Pointer, part *layout.Layout, r *region, _ int) {
			if r == nil {
				v = append(v, s.load(p, part, true)...)
			} else {
				v = append(v, s.read(p.Object, r, p.Address)...)
			}
		})
		return v
	case element:
		return s.read(p.Object, s.elementRegion(l), p.Address)
	}
	for _, t := range slices.Backward(s.targets(p, l)) {
		if there := s.read(p.Object, t.region, t.index); v == nil {
			v = there
		} else {
			v = s.Choose(t.when, there, v)
		}
	}
	return v
}

// eachPart visits the fields of the struct, or the elements of the small array, at p. For a field that is
// not composite it gives p itself and the region. offset is where the leaves of the part start.
func (s *State) eachPart(p Pointer, l *layout.Layout, visit func(p Pointer, part *layout.Layout, r *region, offset int)) {
	if array, ok := l.Type.(*types.Array); ok {
		for i := range array.Len() {
			visit(s.elementAt(p, s.Terms.Int(i), l.Parts[0]), l.Parts[0], nil, int(i)*len(l.Parts[0].Leaves))
		}
		return
	}
	for i, part := range l.Parts {
		offset, _ := l.Field(i)
		if r := s.fieldRegion(l, i); part.Composite() {
			visit(Pointer{p.Object, s.embed(p.Address, r)}, part, nil, offset)
		} else {
			visit(p, part, r, offset)
		}
	}
}

func (m *Machine) elementAt(first Pointer, i *term.Term, elem *layout.Layout) Pointer {
	return Pointer{first.Object, m.Terms.Add(first.Address, m.Terms.Scale(big.NewInt(elem.Width), i))}
}

// Field returns a pointer to field i of the struct of type t at p.
func (s *State) Field(p Pointer, t types.Type, i int) Pointer {
	return Pointer{p.Object, s.embed(p.Address, s.fieldRegion(s.Layout(t), i))}
}

// Store writes v, of type t, to where p points. p is not nil.
func (s *State) Store(p Pointer, t types.Type, v Value) { s.store(p, s.Layout(t), v, false) }

func (s *State) store(p Pointer, l *layout.Layout, v Value, element bool) {
	switch {
	case l.Large():
		s.ClobberElements(p, s.Terms.One, l.Type, s.Terms.True, Approximate("a copy of a large array or struct"))
	case l.Composite():
		s.eachPart(p, l, func(p Pointer, part *layout.Layout, r *region, offset int) {
			if leaves := v[offset : offset+len(part.Leaves)]; r == nil {
				s.store(p, part, leaves, true)
			} else {
				s.write(p.Object, r, p.Address, s.Terms.True, leaves)
			}
		})
	case element:
		s.write(p.Object, s.elementRegion(l), p.Address, s.Terms.True, v)
	default:
		for _, t := range s.targets(p, l) {
			s.write(p.Object, t.region, t.index, t.when, v)
		}
	}
}

// A stretch is the part of one region that some consecutive elements take.
type stretch struct {
	region *region
	lo, hi *term.Term
	scale  *big.Int
}

func (s *State) stretches(first Pointer, count *term.Term, t types.Type) (all []stretch) {
	tb, l := s.Terms, s.Layout(t)
	end := s.elementAt(first, count, l).Address
	for _, span := range l.Spans {
		scale := new(big.Int).Exp(nesting, big.NewInt(int64(span.Depth)), nil)
		all = append(all, stretch{s.spanRegion(span), tb.Scale(scale, first.Address), tb.Scale(scale, end), scale})
	}
	return all
}

// ZeroElements clears count values of type t, from first on.
func (s *State) ZeroElements(first Pointer, count *term.Term, t types.Type) {
	tb := s.Terms
	for _, st := range s.stretches(first, count, t) {
		s.update(first.Object, st.region, tb.True, func(leaf int, old *term.Term) *term.Term {
			return tb.Splice(old, tb.Fill(s.ZeroLeaf(st.region.leaves[leaf])), st.lo, st.hi, tb.Zero)
		})
	}
	s.pinElements(first, count, s.Layout(t))
}

// pinElements stores again the first few of count elements that were written in bulk.
// That changes nothing, but a loop keeps single stores where it forgets a bulk one.
func (s *State) pinElements(first Pointer, count *term.Term, l *layout.Layout) {
	const pinnedOfMany, mostPinnedWrites = 3, 8
	if l.Lossy() || !s.repeating() {
		return
	}
	n, ok := count.Int64()
	if !ok || n > copiedOneByOne {
		// Each read looks through all the bulk writes before it, at a cost that can double with each.
		if n = 0; s.Count("bulk writes") <= mostPinnedWrites && s.Thorough() {
			n = pinnedOfMany
		}
	}
	for i := range n {
		p := s.elementAt(first, s.Terms.Int(i), l)
		s.store(p, l, s.load(p, l, true), true)
	}
}

// copiedOneByOne is the most elements that a copy moves as single values, which stay exact in loops.
const copiedOneByOne = 16

// CopyElements copies count values of type t, as if through a buffer.
func (s *State) CopyElements(dst, src Pointer, count *term.Term, t types.Type) {
	tb, l := s.Terms, s.Layout(t)
	if n, ok := count.Int64(); ok && n <= copiedOneByOne && !l.Lossy() {
		values := make([]Value, max(n, 0))
		for i := range values {
			values[i] = s.load(s.elementAt(src, tb.Int(int64(i)), l), l, true)
		}
		for i, v := range values {
			s.store(s.elementAt(dst, tb.Int(int64(i)), l), l, v, true)
		}
		return
	}
	before := s.Clone()
	for _, st := range s.stretches(dst, count, t) {
		arrays := before.arrays(src.Object, st.region)
		if s.mayBeOutside(dst.Object) {
			s.escapeLeaves(arrays, st.region.leaves)
		}
		shift := tb.Scale(st.scale, tb.Sub(src.Address, dst.Address))
		s.update(dst.Object, st.region, tb.True, func(leaf int, old *term.Term) *term.Term {
			return tb.Splice(old, arrays[leaf], st.lo, st.hi, shift)
		})
	}
	s.pinElements(dst, count, l)
}

// arrays returns the whole of region r in the given object.
func (s *State) arrays(object *term.Term, r *region) Value {
	v := make(Value, len(r.leaves))
	for i, leaf := range r.leaves {
		v[i] = s.Terms.Fill(s.ZeroLeaf(leaf))
		for n, id := range s.objectsOf(object) {
			var array *term.Term
			if id == WildObject && leaf.Class == layout.Source {
				array = s.Terms.Fill(s.Terms.Int(symbolic.VolatileSource))
			} else if id == WildObject {
				array = s.Guess("memory reached through unsafe", s.OutsideShape(leaf).Array())
			} else {
				array = s.source(Cell{id, r.id, i}, nil)
			}
			if n == 0 {
				v[i] = array
			} else {
				v[i] = s.Terms.Ite(s.isObject(object, id), array, v[i])
			}
		}
	}
	return v
}
