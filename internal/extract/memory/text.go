package memory

import (
	"go/types"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// ByteType is the type of the elements that a string converts to.
var ByteType = types.Typ[types.Byte]

// CopyText writes the first count bytes of t to dst.
func (s *State) CopyText(dst Pointer, t symbolic.Text, count *term.Term) {
	tb := s.tb
	s.Update(dst.Object, s.heap.ElementRegion(s.heap.Layout(ByteType)), tb.True, func(_ int, old *term.Term) *term.Term {
		return tb.Splice(old, s.heap.TextBytes(t), dst.Address, tb.Add(dst.Address, count), tb.Sub(t.Start, dst.Address))
	})
	s.pinElements(dst, count, s.heap.Layout(ByteType))
}

// ConvertText converts to or from a string.
func (s *State) ConvertText(v symbolic.Value, from, to *layout.Layout) symbolic.Value {
	tb := s.tb
	isBytes := func(l *layout.Layout) bool { return s.heap.Layout(layout.Elem(l.Type)).Leaves[0].Bits == 8 }
	switch {
	case from.Is(layout.Integer):
		t := s.DerivedText("a rune as a string", s.heap.RuneLen(v[0]))
		s.AssumeBytes(t, func(i *term.Term) *term.Term { return s.heap.EncodedByte(v[0], t.Len, i.Value.Int64()) })
		return t.Value()
	case from.IsString() && isBytes(to):
		bytes := s.MakeSlice("bytes", ByteType, v[2], s.AnySpare())
		s.CopyText(s.heap.FirstElement(bytes), symbolic.AsText(v), v[2])
		return bytes.Value()
	case from.IsString():
		count := s.GuessInt("the runes of a string", symbolic.LengthRange)
		s.AssumeOfApprox(s.heap.RunesFit(count, v[2]))
		runes := s.MakeSlice("runes", layout.Elem(to.Type), count, s.AnySpare())
		s.ClobberElements(s.heap.FirstElement(runes), count, layout.Elem(to.Type), tb.True, symbolic.Approximate("the runes of a string"))
		if s.heap.Thorough() {
			first, size := s.DecodeRune(func(i *term.Term) *term.Term { return s.heap.ByteAt(symbolic.AsText(v), i) }, v[2])
			s.AssumeOfApprox(tb.Implies(tb.Gt(v[2], tb.Zero), tb.And(s.heap.RunesFit(tb.AddInt(count, -1), tb.Sub(v[2], size)),
				tb.Eq(s.Element(runes, tb.Zero, layout.Elem(to.Type))[0], first))))
		}
		return runes.Value()
	case isBytes(from):
		return s.TextOfBytes(AsSlice(v)).Value()
	}
	length := s.GuessInt("runes as a string", symbolic.LengthRange)
	s.AssumeOfApprox(s.heap.RunesFit(v[2], length))
	return s.DerivedText("runes as a string", length).Value()
}

// TextOfBytes returns string(bytes). Its length is exact, and so are its first few bytes.
func (s *State) TextOfBytes(bytes Slice) symbolic.Text {
	t := s.DerivedText("bytes as a string", bytes.Len)
	s.AssumeBytes(t, func(i *term.Term) *term.Term { return s.Element(bytes, i, ByteType)[0] })
	return t
}
