package memory

import (
	"go/types"
	"math/big"

	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A Slice has its first element just after the address Before, and the capacity Len + Spare.
// It is nil if all three are zero, so any three natural numbers make a slice.
type Slice struct{ Object, Before, Len, Spare *term.Term }

// AsSlice views v as a slice.
func AsSlice(v symbolic.Value) Slice { return Slice{v[0], v[1], v[2], v[3]} }

// Value returns the leaves of sl.
func (sl Slice) Value() symbolic.Value { return symbolic.Value{sl.Object, sl.Before, sl.Len, sl.Spare} }

// IsNilSlice returns sl == nil.
func (h *Heap) IsNilSlice(sl Slice) *term.Term {
	return h.Terms.Eq(h.Terms.Add(sl.Before, sl.Len, sl.Spare), h.Terms.Zero)
}

// FirstElement returns a pointer to element 0 of sl.
func (h *Heap) FirstElement(sl Slice) Pointer {
	return Pointer{sl.Object, h.Terms.AddInt(sl.Before, 1)}
}

// Element returns element i of sl, which has the type elem, with no check of bounds.
func (s *State) Element(sl Slice, i *term.Term, elem types.Type) symbolic.Value {
	l := s.heap.Layout(elem)
	return s.LoadAs(s.heap.ElementAt(s.heap.FirstElement(sl), i, l), l, true)
}

// SetElement assigns element i of sl, with no check of bounds.
func (s *State) SetElement(sl Slice, i *term.Term, elem types.Type, v symbolic.Value) {
	l := s.heap.Layout(elem)
	s.StoreAs(s.heap.ElementAt(s.heap.FirstElement(sl), i, l), l, v, true)
}

// Subslice returns sl[lo:hi], with no check of bounds.
func (h *Heap) Subslice(sl Slice, lo, hi *term.Term, elem types.Type) Slice {
	tb := h.Terms
	before := tb.Add(sl.Before, tb.Scale(big.NewInt(max(h.Layout(elem).Width, 1)), lo))
	return Slice{sl.Object, before, tb.Sub(hi, lo), tb.Sub(tb.Add(sl.Len, sl.Spare), hi)}
}

// MakeSlice returns a new slice of zeros.
func (s *State) MakeSlice(purpose string, elem types.Type, length, spare *term.Term) Slice {
	tb := s.tb
	capacity := tb.Add(length, spare)
	first, zeroed := s.Reserve(purpose, tb.Scale(big.NewInt(s.heap.Layout(elem).Width), capacity))
	if !zeroed {
		s.ZeroElements(first, capacity, elem)
	}
	return Slice{first.Object, tb.AddInt(first.Address, -1), length, spare}
}

// AnySpare returns the capacity that the runtime chooses to add to a new slice.
func (s *State) AnySpare() *term.Term {
	return s.Draw("spare", symbolic.Shape{Sort: term.Int, Range: symbolic.LengthRange}, ts.VarInfo{Unforced: "the capacity that append chooses", Text: "spare capacity"})
}

// Extend returns sl with room for n more elements, in place if it has the capacity.
// The new elements are left for the caller to write.
func (s *State) Extend(sl Slice, n *term.Term, elem types.Type) Slice {
	tb := s.tb
	length := s.Grown(sl.Len, n)
	inPlace := Slice{sl.Object, sl.Before, length, tb.Sub(sl.Spare, n)}
	fits := s.Decide(tb.Le(n, sl.Spare))
	if fits.IsTrue() {
		return inPlace
	}
	before := s.host.Snapshot()
	moved := s.MakeSlice("append", elem, length, s.AnySpare())
	s.CopyElements(s.heap.FirstElement(moved), s.heap.FirstElement(sl), sl.Len, elem)
	if s.host.Repeating() && s.heap.Thorough() {
		// A loop forgets the memory that was copied in bulk, so copy only if there is need.
		for _, cell := range s.Cells() {
			if cell.Region >= 0 && cell.Object == int(moved.Object.Value.Int64()) {
				s.Memory[cell] = tb.Ite(fits, before.Contents(cell), s.Memory[cell])
			}
		}
	}
	return AsSlice(s.heap.Choose(fits, inPlace.Value(), moved.Value()))
}

// CopyInto copies count elements from the start of the slice or string src to dst.
func (s *State) CopyInto(dst Pointer, src symbolic.Value, srcType, elem types.Type, count *term.Term) {
	if s.heap.Layout(srcType).IsString() {
		s.CopyText(dst, symbolic.AsText(src), count)
	} else {
		s.CopyElements(dst, s.heap.FirstElement(AsSlice(src)), count, elem)
	}
}
