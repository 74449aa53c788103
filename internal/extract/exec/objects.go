package exec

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
	firstPrivate  = 3
)

// firstAddress leaves room for nil, and for the address before a slice's first element.
const firstAddress = 2

// A Cell names one array of memory: one leaf of the values that one region has in one object.
type Cell struct {
	Object, Region, Leaf int
}

// These stand in place of a region, for a scalar that is kept with memory.
const (
	nextAddress = -1 // the first free address of the object
	ghost       = -2 // the hidden counter with the number Leaf
)

// Ghost returns the cell of a hidden counter: a natural number that starts with any value, and that no Go code can write.
func (m *Machine) Ghost(name string) Cell { return Cell{EntryObject, ghost, indexOf(&m.ghosts, name)} }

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

type allocationSite struct {
	context int
	instr   ssa.Instruction
	purpose string
}

type objectKey struct {
	site     allocationSite
	instance int
}

// An Object is the memory of one allocation site.
type Object struct {
	Name string
	// Instr made it. It is nil for a constant table.
	Instr ssa.Instruction

	site     allocationSite
	variable bool // it holds one value that is not composite
	repeated bool // it is allocated in a loop or a recursion
	packed   bool // see [Machine.Pack]
	listing  listing
	constant map[Cell]*term.Term
}

// ObjectAt describes a private object.
func (m *Machine) ObjectAt(id int) *Object { return m.objects[id-firstPrivate] }

// IsPrivate reports whether the object id belongs to one allocation site.
func IsPrivate(id int) bool { return id >= firstPrivate }

// HasObject reports whether the object id exists in s.
func (s *State) HasObject(id int) bool {
	return !IsPrivate(id) || s.ObjectAt(id).constant != nil || s.Memory[Cell{id, nextAddress, 0}] != nil
}

// A Pointer is an address in an object.
type Pointer struct{ Object, Address *term.Term }

// AsPointer views the first two leaves of v as a pointer.
func AsPointer(v Value) Pointer { return Pointer{v[0], v[1]} }

// Value returns the leaves of p.
func (p Pointer) Value() Value { return Value{p.Object, p.Address} }

// Reserve allocates size addresses for the current instruction. It reports whether they
// read as zero already. purpose tells apart the allocations of one instruction.
func (s *State) Reserve(purpose string, size *term.Term) (p Pointer, zeroed bool) {
	site := allocationSite{purpose: purpose}
	if len(s.Stack) > 0 {
		f := s.Stack[len(s.Stack)-1]
		site.context, site.instr = f.context, f.Instruction()
	}
	id := ForeignObject
	if !s.escaped[site] && !s.IsTimeless() {
		for instance := range s.Instances {
			if id = s.privateObject(objectKey{site, instance}); !s.HasObject(id) || s.ObjectAt(id).packed {
				break
			}
		}
	}
	zeroed = !s.HasObject(id)
	counter := Cell{id, nextAddress, 0}
	address := s.Contents(counter)
	s.Memory[counter] = s.Terms.AddInt(s.Terms.Add(address, size), 1)
	s.noteAllocation(id)
	return Pointer{s.Terms.Int(int64(id)), address}, zeroed
}

func (m *Machine) privateObject(key objectKey) int {
	id, ok := m.objectIDs[key]
	if !ok {
		id = firstPrivate + len(m.objects)
		m.objectIDs[key] = id
		m.objects = append(m.objects, &Object{Name: key.site.purpose, Instr: key.site.instr, site: key.site})
	}
	return id
}

// Allocate returns a pointer to a new zero value of type t.
func (s *State) Allocate(name string, t types.Type) Pointer {
	l := s.Layout(t)
	p, zeroed := s.Reserve(name, s.Terms.Int(l.Width))
	if !l.Composite() {
		if id := int(p.Object.Value.Int64()); IsPrivate(id) {
			s.ObjectAt(id).variable = true
		} else {
			p.Address = s.embed(p.Address, s.region(layout.VariableRegion(l), l, name))
		}
	}
	switch {
	case zeroed:
	case l.Lossy():
		s.ZeroElements(p, s.Terms.One, t)
	default:
		s.Store(p, t, s.Zero(t))
	}
	return p
}

// Escape records that unknown code can reach whatever v, of type t, refers to.
func (s *State) Escape(v Value, t types.Type) { s.escapeLeaves(v, s.Layout(t).Leaves) }

func (s *State) escapeLeaves(v Value, leaves []layout.Leaf) {
	var roots []*term.Term
	for i, leaf := range leaves {
		if leaf.Class == layout.Object && (v[i].Range.Hi == nil || v[i].Range.Hi.Int64() >= firstPrivate) {
			roots = append(roots, v[i])
		}
	}
	if len(roots) == 0 || s.Path.IsFalse() {
		return
	}
	for id := range s.reachable(roots) {
		if o := s.ObjectAt(id); o.constant == nil && !s.escaped[o.site] {
			s.escaped[o.site], s.learned = true, true
		}
	}
}

// reachable returns the private objects that the Object leaves in roots lead to.
func (s *State) reachable(roots []*term.Term) map[int]bool {
	links := map[int][]*term.Term{}
	for cell, contents := range s.Memory {
		if IsPrivate(cell.Object) && s.CellLeaf(cell).Class == layout.Object {
			links[cell.Object] = append(links[cell.Object], contents)
		}
	}
	seen := map[int]bool{}
	for work := slices.Clone(roots); len(work) > 0; work = work[1:] {
		for _, c := range s.Cases(work[0]) {
			if id := int(c); IsPrivate(id) && !seen[id] {
				seen[id] = true
				work = append(work, links[id]...)
			}
		}
	}
	return seen
}

// Collect drops the private objects that neither the frames of s nor the given Object leaves lead to.
func (s *State) Collect(roots ...*term.Term) {
	for sc := range s.Scalars {
		if sc.Leaf.Class == layout.Object {
			roots = append(roots, sc.Term)
		}
	}
	live := s.reachable(roots)
	maps.DeleteFunc(s.Memory, func(cell Cell, _ *term.Term) bool { return IsPrivate(cell.Object) && !live[cell.Object] })
}
