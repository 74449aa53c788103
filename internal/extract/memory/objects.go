package memory

import (
	"cmp"
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// The objects. Each allocation site whose memory no unknown code can reach has its own, from firstPrivate up.
const (
	NoObject      = symbolic.NoObject // of a nil value
	EntryObject   = 0                 // all memory that existed at entry: a counterexample may choose its contents
	ForeignObject = 1                 // memory made by code that was not followed, or handed to such code
	WildObject    = 2                 // reached through unsafe: reads give anything, and writes change everything
	FirstPrivate  = 3
)

// FirstAddress leaves room for nil, and for the address before a slice's first element.
const FirstAddress = 2

// A Cell names one array of memory: one leaf of the values that one region has in one object.
type Cell struct {
	Object, Region, Leaf int
}

// These stand in place of a region, for a scalar that is kept with memory.
const (
	NextAddress = -1 // the first free address of the object
	ghost       = -2 // the hidden counter with the number Leaf
)

// Ghost returns the cell of a hidden counter: a natural number that starts with any value, and that no Go code can write.
func (h *Heap) Ghost(name string) Cell {
	i := slices.Index(h.Ghosts, name)
	if i < 0 {
		i, h.Ghosts = len(h.Ghosts), append(h.Ghosts, name)
	}
	return Cell{EntryObject, ghost, i}
}

// IsGhost reports whether c is a hidden counter.
func (c Cell) IsGhost() bool { return c.Region == ghost }

func compareCells(a, b Cell) int {
	return cmp.Or(a.Object-b.Object, a.Region-b.Region, a.Leaf-b.Leaf)
}

// Cells lists the cells of s that are not as they were at entry, in a fixed order.
func (s *State) Cells() []Cell {
	cells := slices.AppendSeq(make([]Cell, 0, len(s.Memory)), maps.Keys(s.Memory))
	slices.SortFunc(cells, compareCells)
	return cells
}

// A Site is an instruction in one context of calls. Its purpose tells apart what it allocates.
type Site struct {
	Context int
	Instr   ssa.Instruction
	Purpose string
}

type objectKey struct {
	site     Site
	instance int
}

// An Object is the memory of one allocation site.
type Object struct {
	Name string
	// Instr made it. It is nil for a constant table.
	Instr ssa.Instruction

	site     Site
	Scalar   bool // it holds one value that is not composite
	Repeated bool // it is allocated in a loop or a recursion
	Packed   bool // see [Heap.Pack]
	Constant map[Cell]*term.Term
}

// ObjectAt describes a private object.
func (h *Heap) ObjectAt(id int) *Object { return h.objects[id-FirstPrivate] }

// IsPrivate reports whether the object id belongs to one allocation site.
func IsPrivate(id int) bool { return id >= FirstPrivate }

// HasObject reports whether the object id exists in s.
func (s *State) HasObject(id int) bool {
	return !IsPrivate(id) || s.heap.ObjectAt(id).Constant != nil || s.Memory[Cell{id, NextAddress, 0}] != nil
}

// A Pointer is an address in an object.
type Pointer struct{ Object, Address *term.Term }

// AsPointer views the first two leaves of v as a pointer.
func AsPointer(v symbolic.Value) Pointer { return Pointer{v[0], v[1]} }

// Value returns the leaves of p.
func (p Pointer) Value() symbolic.Value { return symbolic.Value{p.Object, p.Address} }

// Reserve allocates size addresses for the current instruction. It reports whether they
// read as zero already. purpose tells apart the allocations of one instruction.
func (s *State) Reserve(purpose string, size *term.Term) (p Pointer, zeroed bool) {
	site := s.host.Site(purpose)
	id := ForeignObject
	if !s.heap.Escaped[site] && !s.heap.IsTimeless() {
		for instance := range s.heap.Instances {
			if id = s.heap.privateObject(objectKey{site, instance}); !s.HasObject(id) || s.heap.ObjectAt(id).Packed {
				break
			}
		}
	}
	zeroed = !s.HasObject(id)
	counter := Cell{id, NextAddress, 0}
	address := s.Contents(counter)
	s.Memory[counter] = s.tb.AddInt(s.tb.Add(address, size), 1)
	s.host.Allocated(id)
	return Pointer{s.tb.Int(int64(id)), address}, zeroed
}

// ObjectOf returns the first private object of site.
func (h *Heap) ObjectOf(site Site) int { return h.privateObject(objectKey{site, 0}) }

func (h *Heap) privateObject(key objectKey) int {
	id, ok := h.objectIDs[key]
	if !ok {
		id = FirstPrivate + len(h.objects)
		h.objectIDs[key] = id
		h.objects = append(h.objects, &Object{Name: key.site.Purpose, Instr: key.site.Instr, site: key.site})
	}
	return id
}

// Allocate returns a pointer to a new zero value of type t.
func (s *State) Allocate(name string, t types.Type) Pointer {
	l := s.heap.Layout(t)
	p, zeroed := s.Reserve(name, s.tb.Int(l.Width))
	if !l.Composite() {
		if id := int(p.Object.Value.Int64()); IsPrivate(id) {
			s.heap.ObjectAt(id).Scalar = true
		} else {
			p.Address = s.heap.Embed(p.Address, s.heap.RegionFor(layout.VariableRegion(l), l, name))
		}
	}
	switch {
	case zeroed:
	case l.Lossy():
		s.ZeroElements(p, s.tb.One, t)
	default:
		s.Store(p, t, s.heap.Zero(t))
	}
	return p
}

// Escape records that unknown code can reach whatever v, of type t, refers to.
func (s *State) Escape(v symbolic.Value, t types.Type) { s.escapeLeaves(v, s.heap.Layout(t).Leaves) }

func (s *State) escapeLeaves(v symbolic.Value, leaves []layout.Leaf) {
	var roots []*term.Term
	for i, leaf := range leaves {
		if leaf.Class == layout.Object && (v[i].Range.Hi == nil || v[i].Range.Hi.Int64() >= FirstPrivate) {
			roots = append(roots, v[i])
		}
	}
	if len(roots) == 0 || s.Path.IsFalse() {
		return
	}
	for id := range s.ReachableFrom(roots) {
		if o := s.heap.ObjectAt(id); o.Constant == nil && !s.heap.Escaped[o.site] {
			s.heap.Escaped[o.site], s.heap.learned = true, true
		}
	}
}

// ReachableFrom returns the private objects that the Object leaves in roots lead to.
func (s *State) ReachableFrom(roots []*term.Term) map[int]bool {
	links := map[int][]*term.Term{}
	for cell, contents := range s.Memory {
		if IsPrivate(cell.Object) && s.heap.CellLeaf(cell).Class == layout.Object {
			links[cell.Object] = append(links[cell.Object], contents)
		}
	}
	seen := map[int]bool{}
	for work := slices.Clone(roots); len(work) > 0; work = work[1:] {
		for _, c := range s.heap.Cases(work[0]) {
			if id := int(c); IsPrivate(id) && !seen[id] {
				seen[id] = true
				work = append(work, links[id]...)
			}
		}
	}
	return seen
}

// KeepReachable drops the private objects that the given Object leaves do not lead to.
func (s *State) KeepReachable(roots []*term.Term) {
	live := s.ReachableFrom(roots)
	maps.DeleteFunc(s.Memory, func(cell Cell, _ *term.Term) bool { return IsPrivate(cell.Object) && !live[cell.Object] })
}

// ConstantObject returns a new object that no code writes. Its caller fills in [Object.Constant].
func (h *Heap) ConstantObject(name string, variable bool) Pointer {
	id := FirstPrivate + len(h.objects)
	h.objects = append(h.objects, &Object{Name: name, Scalar: variable, Constant: map[Cell]*term.Term{}})
	return Pointer{h.Terms.Int(int64(id)), h.Terms.Int(FirstAddress)}
}

// Exposed reports whether unknown code can reach objects of the site of the private object id.
func (h *Heap) Exposed(id int) bool { return h.Escaped[h.ObjectAt(id).site] }

// IsTable reports whether the private object id is a constant table, which no state holds.
func (h *Heap) IsTable(id int) bool { return h.ObjectAt(id).Constant != nil }

// Instance returns the object with the number n among those of the site of the private object id.
func (h *Heap) Instance(id, n int) int {
	o := h.ObjectAt(id)
	other := h.privateObject(objectKey{o.site, n})
	h.ObjectAt(other).Scalar = o.Scalar
	return other
}

// FreeInstance returns an object of the site of id that s does not have, if there is one.
func (s *State) FreeInstance(id int) (int, bool) {
	for n := range s.heap.Instances {
		if other := s.heap.Instance(id, n); !s.HasObject(other) {
			return other, true
		}
	}
	return id, false
}

// Pack keeps all the objects of the site of id in one from now on. It reports whether that is new.
func (h *Heap) Pack(id int) bool {
	first := h.ObjectAt(h.Instance(id, 0))
	was := first.Packed
	first.Packed = true
	return !was
}

// Claim makes the private object id exist in s.
func (s *State) Claim(id int) { s.Memory[Cell{id, NextAddress, 0}] = s.tb.Int(FirstAddress) }
