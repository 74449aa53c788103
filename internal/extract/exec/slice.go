package exec

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

func (s *State) makeSlice(instr *ssa.MakeSlice) Value {
	tb := s.Terms
	length, capacity := s.scalar(instr.Len), s.scalar(instr.Cap)
	s.Check(tb.And(tb.Ge(length, tb.Zero), tb.Le(length, capacity)))
	elem, possible := layout.Elem(instr.Type()), s.Allocatable(capacity)
	if !s.Layout(elem).Empty() {
		s.Check(possible)
	} else {
		s.ConstrainInput(possible)
	}
	return s.MakeSlice("make", elem, length, tb.Sub(capacity, length)).Value()
}

// sliceOf views the slice, or the pointer to an array, v as a slice.
func (s *State) sliceOf(v Value, t types.Type) (Slice, types.Type) {
	if pointer, ok := layout.Core(t).(*types.Pointer); ok {
		array := layout.Core(pointer.Elem()).(*types.Array)
		s.checkNotNil(v[1])
		return Slice{Object: v[0], Before: s.Terms.AddInt(v[1], -1), Len: s.Terms.Int(array.Len()), Spare: s.Terms.Zero}, array.Elem()
	}
	return AsSlice(v), layout.Elem(t)
}

func (s *State) checkIndex(i, length *term.Term) {
	s.Check(s.Terms.And(s.Terms.Ge(i, s.Terms.Zero), s.Terms.Lt(i, length)))
}

// isGenericSequence reports whether t is, or points to, a type parameter that may be a slice or an array.
func (m *Machine) isGenericSequence(t types.Type) bool {
	pointer, ok := layout.Core(t).(*types.Pointer)
	return m.Layout(t).Is(layout.Opaque) || ok && m.Layout(pointer.Elem()).Is(layout.Opaque)
}

func (s *State) indexAddress(instr *ssa.IndexAddr) Value {
	if s.isGenericSequence(instr.X.Type()) {
		return s.unmodelledValue(instr)
	}
	sl, elem := s.sliceOf(s.Value(instr.X), instr.X.Type())
	i := s.scalar(instr.Index)
	s.checkIndex(i, sl.Len)
	p := s.ElementAt(s.FirstElement(sl), i, s.Layout(elem))
	// An element that is loaded or stored at once needs no fact, unless it has parts.
	if l := s.Layout(elem); l.Composite() || isKept(instr) {
		s.AssumeElement(p, l)
		s.notePart(instr, p)
	}
	return p.Value()
}

// isKept reports whether address is put to another use than a load or a store through it.
func isKept(address *ssa.IndexAddr) bool {
	return slices.ContainsFunc(*address.Referrers(), func(use ssa.Instruction) bool {
		_, loads := use.(*ssa.UnOp)
		store, stores := use.(*ssa.Store)
		return !loads && (!stores || store.Val == address)
	})
}

func (s *State) index(instr *ssa.Index) Value {
	v, i, l := s.Value(instr.X), s.scalar(instr.Index), s.Layout(instr.X.Type())
	if l.IsString() {
		s.checkIndex(i, v[2])
		return Value{s.ByteAt(AsText(v), i)}
	}
	array, ok := l.Type.(*types.Array)
	if !ok {
		return s.unmodelledValue(instr)
	}
	s.checkIndex(i, s.Terms.Int(array.Len()))
	return s.arrayElement(v, l, i)
}

// arrayElement returns element i of the array value v.
func (s *State) arrayElement(v Value, l *layout.Layout, i *term.Term) Value {
	n := len(l.Parts[0].Leaves)
	if len(v) == 0 {
		return s.GuessValue("an element of a copy of a large array", l.Parts[0].Type)
	}
	element := v[:n]
	for k := 1; k*n < len(v); k++ {
		element = s.Choose(s.Terms.Eq(i, s.Terms.Int(int64(k))), v[k*n:(k+1)*n], element)
	}
	return element
}

func (s *State) slice(instr *ssa.Slice) Value {
	tb, v, l := s.Terms, s.Value(instr.X), s.Layout(instr.X.Type())
	bound := func(operand ssa.Value, otherwise *term.Term) *term.Term {
		if operand == nil {
			return otherwise
		}
		return s.scalar(operand)
	}
	lo := bound(instr.Low, tb.Zero)
	switch {
	case l.Is(layout.Opaque):
		return s.sliceBytestring(instr)
	case l.IsString():
		hi := bound(instr.High, v[2])
		s.Check(tb.And(tb.Ge(lo, tb.Zero), tb.Le(lo, hi), tb.Le(hi, v[2])))
		return s.Substring(AsText(v), lo, hi).Value()
	}
	sl, elem := s.sliceOf(v, instr.X.Type())
	capacity := tb.Add(sl.Len, sl.Spare)
	hi, limit := bound(instr.High, sl.Len), bound(instr.Max, capacity)
	s.Check(tb.And(tb.Ge(lo, tb.Zero), tb.Le(lo, hi), tb.Le(hi, limit), tb.Le(limit, capacity)))
	part := s.Subslice(sl, lo, hi, elem)
	part.Spare = tb.Sub(limit, hi)
	if _, isSlice := l.Type.(*types.Slice); instr.Max != nil || !isSlice {
		// With no capacity left it is still not nil, and its address no longer matters.
		part.Before = s.Pick(tb.And(s.IsNilSlice(part), tb.Or(tb.Bool(!isSlice), tb.Not(s.IsNilSlice(sl)))), tb.One, part.Before)
	}
	return part.Value()
}

func (c *Call) builtinAppend() Value {
	sl, elem, n := AsSlice(c.Args[0]), layout.Elem(c.Types[0]), c.Args[1][2]
	longer := c.Extend(sl, n, elem)
	c.CopyInto(c.ElementAt(c.FirstElement(longer), sl.Len, c.Layout(elem)), c.Args[1], c.Types[1], elem, n)
	return longer.Value()
}

func (c *Call) builtinCopy() Value {
	dst := AsSlice(c.Args[0])
	n := c.Pick(c.Terms.Le(dst.Len, c.Args[1][2]), dst.Len, c.Args[1][2])
	c.CopyInto(c.FirstElement(dst), c.Args[1], c.Types[1], layout.Elem(c.Types[0]), n)
	return Value{n}
}
