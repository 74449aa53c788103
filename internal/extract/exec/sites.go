package exec

import (
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A Site is the place of one leaf among the frames of a state.
type Site struct {
	Frame int // -1 for [State.Frozen]
	Slot  int // a slot, or thrownSlot, or below that for the deferred calls
	Part  int // which operand of a deferred call
	Leaf  int
}

const thrownSlot = -1

// A Scalar is one leaf of a state.
type Scalar struct {
	Site Site
	Leaf layout.Leaf
	Term *term.Term
}

var anyType = types.Universe.Lookup("any").Type()

// Scalars yields all that the frames of s hold, in a fixed order. A leaf may be set once it has been yielded.
func (s *State) Scalars(yield func(Scalar) bool) {
	more := true
	visit := func(site Site, leaves []layout.Leaf, v Value) {
		for site.Leaf = 0; site.Leaf < len(v) && more; site.Leaf++ {
			more = yield(Scalar{site, leaves[site.Leaf], v[site.Leaf]})
		}
	}
	visit(Site{Frame: -1}, make([]layout.Leaf, len(s.Frozen)), s.Frozen)
	for i, f := range s.Stack {
		for _, slot := range f.slotsInOrder() {
			visit(Site{Frame: i, Slot: slot}, s.slotLeaves(f, slot), f.Slots[slot])
		}
		if f.Thrown != nil {
			visit(Site{Frame: i, Slot: thrownSlot}, s.Layout(anyType).Leaves, f.Thrown)
		}
		for j, d := range f.Defers {
			for k, operand := range operandsOf(&d.Site.Call) {
				visit(Site{Frame: i, Slot: thrownSlot - 1 - j, Part: k}, s.Layout(operand.Type()).Leaves, d.Operands[k])
			}
		}
	}
}

func (f *Frame) slotsInOrder() []int {
	slots := slices.AppendSeq(make([]int, 0, len(f.Slots)), maps.Keys(f.Slots))
	slices.Sort(slots)
	return slots
}

func (m *Machine) slotLeaves(f *Frame, slot int) []layout.Leaf {
	if r, ok := f.Func.Values[slot].(*ssa.Range); ok {
		return m.iteratorLeaves(r)
	}
	return m.Layout(f.SlotType(slot)).Leaves
}

// SlotType gives the type of what f holds in slot.
func (f *Frame) SlotType(slot int) types.Type {
	v := f.Func.Values[slot]
	if _, isRegister := f.Func.PlaceOf(v); isRegister {
		return layout.Elem(v.Type())
	}
	return v.Type()
}

// Set replaces one leaf of s.
func (s *State) Set(site Site, t *term.Term) {
	with := func(v Value) Value {
		v = slices.Clone(v)
		v[site.Leaf] = t
		return v
	}
	if site.Frame < 0 {
		s.Frozen = with(s.Frozen)
		return
	}
	switch f := s.frame(site.Frame); {
	case site.Slot >= 0:
		f.Slots[site.Slot] = with(f.Slots[site.Slot])
	case site.Slot == thrownSlot:
		f.Thrown = with(f.Thrown)
	default:
		d := &f.Defers[thrownSlot-1-site.Slot]
		d.Operands = slices.Clone(d.Operands)
		d.Operands[site.Part] = with(d.Operands[site.Part])
	}
}

// NameOf gives a source name for a leaf of s.
func (s *State) NameOf(sc Scalar) string {
	if sc.Site.Frame < 0 || sc.Site.Slot < 0 {
		return sc.Leaf.Name("saved")
	}
	return sc.Leaf.Name(sourceName(s.Stack[sc.Site.Frame].Func.Values[sc.Site.Slot]))
}

// sourceName names v after the variable that it is or was read from.
func sourceName(v ssa.Value) string {
	switch v := v.(type) {
	case *ssa.Alloc:
		switch v.Comment {
		case "rangeindex", "rangeint.iter":
			return ts.RangeIndex
		case "":
			return "result"
		}
		return v.Comment
	case *ssa.Parameter, *ssa.FreeVar, *ssa.Global:
		return v.Name()
	case *ssa.UnOp:
		return sourceName(v.X)
	case *ssa.FieldAddr:
		return sourceName(v.X) + "." + layout.Core(layout.Elem(v.X.Type())).(*types.Struct).Field(v.Field).Name()
	case *ssa.Phi:
		if v.Pos().IsValid() && len(v.Comment) > 0 && v.Comment != "&&" && v.Comment != "||" {
			return v.Comment
		}
	case *ssa.Range:
		return ts.RangeIndex
	}
	return "value"
}

// Rewrite replaces every term of the frames and the memory of s by f of it.
func (s *State) Rewrite(f func(*term.Term) *term.Term) {
	for sc := range s.Scalars {
		if t := f(sc.Term); t != sc.Term {
			s.Set(sc.Site, t)
		}
	}
	for _, cell := range s.Cells() {
		s.Memory[cell] = f(s.Memory[cell])
	}
}

// dropDeadSlots forgets the values that no frame will read again.
func (s *State) dropDeadSlots() {
	for i := range s.Stack {
		s.trim(i)
	}
}

func (s *State) trim(depth int) {
	f := s.Stack[depth]
	index := f.Index
	if depth < len(s.Stack)-1 && !f.deferring() {
		index++
	}
	live, pinned := f.Func.Live(f.Block, index), s.pins(f.Func)
	dead := func(slot int, _ Value) bool { return !live.Has(slot) && !pinned[slot] }
	for slot := range f.Slots {
		if dead(slot, nil) {
			maps.DeleteFunc(s.frame(depth).Slots, dead)
			return
		}
	}
}

// Collect drops the private objects that neither the frames of s nor the given Object leaves lead to.
func (s *State) Collect(roots ...*term.Term) {
	for sc := range s.Scalars {
		if sc.Leaf.Class == layout.Object {
			roots = append(roots, sc.Term)
		}
	}
	s.KeepReachable(roots)
}
