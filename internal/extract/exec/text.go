package exec

import (
	"go/token"
	"go/types"
	"math/big"
	"unicode/utf8"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A Text is a string: Len bytes from Start on, in one of the sources.
type Text struct{ Source, Start, Len *term.Term }

// The sources. Each string constant is a source of its own, from firstConstant up.
const (
	entryText     = 0 // holds all the strings of the input: a counterexample may choose it
	derivedText   = 1 // holds somewhere every string that is computed
	volatileText  = 2 // holds the strings that share their bytes with a slice, through unsafe
	firstConstant = 3
)

// longestTable is the most bytes of a constant that can be read at an unknown index.
const longestTable = 300

// AsText views v as a string.
func AsText(v Value) Text { return Text{v[0], v[1], v[2]} }

// Value returns the leaves of t.
func (t Text) Value() Value { return Value{t.Source, t.Start, t.Len} }

// ConstantText returns the string constant text.
func (m *Machine) ConstantText(text string) Text {
	tb := m.Terms
	if text == "" {
		return Text{tb.Zero, tb.Zero, tb.Zero}
	}
	return Text{tb.Int(int64(firstConstant + indexOf(&m.texts, text))), tb.Zero, tb.Int(int64(len(text)))}
}

// TextValue gives the contents of t, if they are known.
func (m *Machine) TextValue(t Text) (string, bool) {
	if t.Len == m.Terms.Zero {
		return "", true
	}
	source, ok1 := t.Source.Int64()
	start, ok2 := t.Start.Int64()
	length, ok3 := t.Len.Int64()
	if !ok1 || !ok2 || !ok3 || source < firstConstant || start < 0 || length < 0 || start+length > int64(len(m.texts[source-firstConstant])) {
		return "", false
	}
	return m.texts[source-firstConstant][start : start+length], true
}

// DerivedText returns a string of the given length and unknown contents.
func (s *State) DerivedText(what string, length *term.Term) Text {
	return Text{s.Terms.Int(derivedText), s.GuessInt(what, naturalRange), length}
}

// Substring returns t[lo:hi], with no check of bounds.
func (m *Machine) Substring(t Text, lo, hi *term.Term) Text {
	return Text{t.Source, m.Terms.Add(t.Start, lo), m.Terms.Sub(hi, lo)}
}

func (m *Machine) sourceBytes(source int64) *term.Term {
	tb, sh := m.Terms, Shape{Sort: term.IntArray, Range: byteRange}
	switch source {
	case entryText:
		return m.Variable("text", "text", Rigid, sh)
	case derivedText:
		return m.unknowable("computed text", sh)
	case volatileText:
		return m.atThisRead(sh)
	}
	text := m.texts[source-firstConstant]
	if len(text) > longestTable {
		return m.unknowable("long constant "+tb.Int(source).String(), sh)
	}
	bytes := map[*term.Term]*term.Term{}
	for i := range len(text) {
		bytes[tb.Int(int64(i))] = tb.Int(int64(text[i]))
	}
	return m.table(bytes, bytes[tb.Zero])
}

func (m *Machine) textBytes(t Text) (array *term.Term) {
	for _, source := range m.Cases(t.Source) {
		if bytes := m.sourceBytes(source); array == nil {
			array = bytes
		} else {
			array = m.Terms.Ite(m.Terms.Eq(t.Source, m.Terms.Int(source)), bytes, array)
		}
	}
	return array
}

// ByteAt returns t[i], with no check of bounds.
func (m *Machine) ByteAt(t Text, i *term.Term) *term.Term {
	if text, ok := m.TextValue(m.Substring(t, i, m.Terms.AddInt(i, 1))); ok {
		return m.Terms.Int(int64(text[0]))
	}
	return m.Terms.Select(m.textBytes(t), m.Terms.Add(t.Start, i))
}

var byteType = types.Typ[types.Byte]

// CopyText writes the first count bytes of t to dst.
func (s *State) CopyText(dst Pointer, t Text, count *term.Term) {
	tb := s.Terms
	s.update(dst.Object, s.elementRegion(s.Layout(byteType)), tb.True, func(_ int, old *term.Term) *term.Term {
		return tb.Splice(old, s.textBytes(t), dst.Address, tb.Add(dst.Address, count), tb.Sub(t.Start, dst.Address))
	})
	s.pinElements(dst, count, s.Layout(byteType))
}

// pack joins numbers into one. Each but the first must be below 2^100.
func (m *Machine) pack(parts ...*term.Term) *term.Term {
	packed := m.Terms.Zero
	for _, part := range parts {
		packed = m.Terms.Add(m.Terms.Scale(term.Pow2(100), packed), part)
	}
	return packed
}

// longestSpelled is the most bytes of a string whose code spells it out.
const longestSpelled = 7

// textCode gives a number that two strings share just if they are equal. For a short string that is
// its bytes, as the digits after a 1 in base 256. Longer strings have greater numbers.
func (m *Machine) textCode(t Text) *term.Term {
	tb := m.Terms
	spelled := func(length int64) *term.Term {
		code := tb.One
		for i := range length {
			code = tb.Add(tb.Scale(big.NewInt(256), code), m.ByteAt(t, tb.Int(i)))
		}
		return code
	}
	if n, ok := t.Len.Int64(); ok && n <= longestSpelled {
		return spelled(n)
	}
	code := m.longTextCode(t)
	for n := min(m.followedBytes(t.Len), longestSpelled); n >= 0; n-- {
		code = tb.Ite(tb.Eq(t.Len, tb.Int(n)), spelled(n), code)
	}
	return code
}

// longTextCode is textCode for a string of two bytes or more, with no look at its bytes. A constant must be too long to spell.
func (m *Machine) longTextCode(t Text) *term.Term {
	tb := m.Terms
	if text, ok := m.TextValue(t); ok {
		return tb.Add(tb.Big(term.Pow2(64)), m.ConstantText(text).Source)
	}
	sh := Shape{Sort: term.IntArray, Range: term.AtLeast(1 << 16)}
	codes := m.unknowable("the identity of strings", sh)
	if m.IsVolatile(t) {
		codes = m.atThisRead(sh)
	}
	return tb.Select(codes, m.pack(t.Source, t.Start, t.Len))
}

// comparedBytes is the longest string of known length that is compared byte by byte.
const comparedBytes = 32

// EqualText returns a == b.
func (m *Machine) EqualText(a, b Text) *term.Term {
	tb := m.Terms
	if a == b {
		return tb.True
	}
	if !a.Len.IsConst() {
		a, b = b, a
	}
	same := []*term.Term{tb.Eq(a.Len, b.Len)}
	sameAt := func(i int64) *term.Term { return tb.Eq(m.ByteAt(a, tb.Int(i)), m.ByteAt(b, tb.Int(i))) }
	if n, ok := a.Len.Int64(); ok && n <= comparedBytes || same[0].IsFalse() {
		for i := int64(0); i < n && !same[0].IsFalse(); i++ {
			same = append(same, sameAt(i))
		}
		return tb.And(same...)
	}
	n := m.followedBytes(a.Len)
	rest := tb.Or(tb.Eq(a.Len, tb.Int(n)), tb.Eq(m.longTextCode(a), m.longTextCode(b)))
	for i := n - 1; i >= 0; i-- {
		rest = tb.Or(tb.Eq(a.Len, tb.Int(i)), tb.And(sameAt(i), rest))
	}
	return tb.And(same[0], rest)
}

// followedBytes gives the number of leading bytes that are exact in an operation on a string of the given length.
func (m *Machine) followedBytes(length *term.Term) int64 {
	const ofAnyLength = 4
	if n, ok := length.Int64(); ok && n <= comparedBytes {
		return n
	}
	if m.detailed() {
		return ofAnyLength
	}
	return 1
}

// lessText returns a < b. Beyond the first bytes it is approximate.
func (s *State) lessText(a, b Text) *term.Term {
	tb := s.Terms
	shorter := a.Len
	if !a.Len.IsConst() || tb.Lt(b.Len, a.Len).IsTrue() {
		shorter = b.Len
	}
	n := s.followedBytes(shorter)
	less := tb.False
	if shorter != tb.Int(n) {
		less = tb.And(tb.Not(s.EqualText(a, b)), s.GuessBool("the order of two strings"))
	}
	for i := n; i >= 0; i-- {
		at := tb.Int(i)
		if i < n {
			x, y := s.ByteAt(a, at), s.ByteAt(b, at)
			less = tb.Or(tb.Lt(x, y), tb.And(tb.Eq(x, y), less))
		}
		less = tb.And(tb.Gt(b.Len, at), tb.Or(tb.Eq(a.Len, at), less))
	}
	return less
}

func (s *State) textOperation(op token.Token, a, b Text) Value {
	switch op {
	case token.ADD:
		return s.Concatenate(a, b).Value()
	case token.LSS:
		return Value{s.lessText(a, b)}
	case token.GTR:
		return Value{s.lessText(b, a)}
	case token.LEQ:
		return Value{s.Terms.Not(s.lessText(b, a))}
	}
	return Value{s.Terms.Not(s.lessText(a, b))}
}

// Concatenate returns a + b. Its length and first bytes are exact.
func (s *State) Concatenate(a, b Text) Text {
	tb := s.Terms
	x, knownA := s.TextValue(a)
	y, knownB := s.TextValue(b)
	switch {
	case a.Len == tb.Zero:
		return b
	case b.Len == tb.Zero:
		return a
	case knownA && knownB && !s.repeating():
		return s.ConstantText(x + y)
	}
	joined := s.DerivedText("a concatenation", s.Grown(a.Len, b.Len))
	s.knowBytes(joined, func(i *term.Term) *term.Term {
		return s.Pick(tb.Lt(i, a.Len), s.ByteAt(a, i), s.ByteAt(b, tb.Sub(i, a.Len)))
	})
	if s.detailed() {
		whole := s.Choose(s.Decide(tb.Eq(a.Len, tb.Zero)), b.Value(), s.Choose(s.Decide(tb.Eq(b.Len, tb.Zero)), a.Value(), joined.Value()))
		joined.Source, joined.Start = whole[0], whole[1]
	}
	return joined
}

// knowBytes records the first bytes of the computed string t. What follows its end is of no account.
func (s *State) knowBytes(t Text, byteAt func(i *term.Term) *term.Term) {
	for i := range s.followedBytes(t.Len) {
		at := s.Terms.Int(i)
		s.Know(s.Terms.Eq(s.ByteAt(t, at), byteAt(at)))
	}
}

// DecodeRune decodes the UTF-8 sequence at the start of length bytes, where length is positive.
func (s *State) DecodeRune(byteAt func(i *term.Term) *term.Term, length *term.Term) (r, size *term.Term) {
	tb := s.Terms
	first := byteAt(tb.Zero)
	ascii := tb.Lt(first, tb.Int(utf8.RuneSelf))
	if ascii.IsTrue() {
		return first, tb.One
	}
	if first.IsConst() || s.detailed() {
		return s.decodeExactly(byteAt, length)
	}
	r = s.GuessInt("a decoded rune", term.Between(0, utf8.MaxRune))
	size = s.GuessInt("the size of a rune", term.Between(1, utf8.UTFMax))
	s.Know(tb.Implies(tb.Gt(length, tb.Zero), tb.Le(size, length)))
	s.Know(tb.Ite(ascii, tb.And(tb.Eq(r, first), tb.Eq(size, tb.One)),
		tb.And(tb.Ge(r, tb.Int(utf8.RuneSelf)), tb.Ite(tb.Eq(size, tb.One), tb.Eq(r, tb.Int(utf8.RuneError)), tb.Eq(size, s.RuneLen(r))))))
	return r, size
}

// decodeExactly is DecodeRune with no approximation. A sequence is valid if it is the shortest for its rune.
func (m *Machine) decodeExactly(byteAt func(i *term.Term) *term.Term, length *term.Term) (r, size *term.Term) {
	tb := m.Terms
	first := byteAt(tb.Zero)
	r, size = tb.Int(utf8.RuneError), tb.One
	follows, sum := tb.True, first
	for i, form := range []struct{ lead, least, most int64 }{{0xc0, 0x80, 0x7ff}, {0xe0, 0x800, 0xffff}, {0xf0, 0x10000, utf8.MaxRune}} {
		at := tb.Int(int64(i + 1))
		next := byteAt(at)
		follows = tb.And(follows, tb.Lt(at, length), tb.In(next, term.Between(0x80, 0xbf)))
		sum = tb.Add(tb.Scale(big.NewInt(64), sum), tb.AddInt(next, -0x80))
		decoded := tb.AddInt(sum, -form.lead<<(6*(i+1)))
		valid := tb.And(follows, tb.In(decoded, term.Between(form.least, form.most)), tb.Not(tb.In(decoded, term.Between(0xd800, 0xdfff))))
		r, size = tb.Ite(valid, decoded, r), tb.Ite(valid, tb.AddInt(at, 1), size)
	}
	ascii := tb.Lt(first, tb.Int(utf8.RuneSelf))
	return tb.Ite(ascii, first, r), tb.Ite(ascii, tb.One, size)
}

// encodedByte returns byte i of the UTF-8 sequence for r, which has the given size.
func (m *Machine) encodedByte(r, size *term.Term, i int64) *term.Term {
	tb := m.Terms
	valid := tb.And(tb.In(r, term.Between(0, utf8.MaxRune)), tb.Not(tb.In(r, term.Between(0xd800, 0xdfff))))
	r, result := tb.Ite(valid, r, tb.Int(utf8.RuneError)), tb.Zero
	for n := i + 1; n <= utf8.UTFMax; n++ {
		bits := tb.Div(r, tb.Int(1<<(6*(n-1-i))))
		part := tb.AddInt(tb.Mod(bits, tb.Int(64)), 0x80)
		if i == 0 {
			part = tb.AddInt(bits, [...]int64{1: 0, 0xc0, 0xe0, 0xf0}[n])
		}
		result = tb.Ite(tb.Eq(size, tb.Int(n)), part, result)
	}
	return result
}

// RuneLen gives the number of bytes in which r is written, counting an invalid rune as U+FFFD.
func (m *Machine) RuneLen(r *term.Term) *term.Term {
	tb := m.Terms
	size := tb.Int(3)
	for n, runes := range []term.Range{1: term.Between(0, 0x7f), 2: term.Between(0x80, 0x7ff), 4: term.Between(0x10000, utf8.MaxRune)} {
		if runes.Finite() {
			size = tb.Ite(tb.In(r, runes), tb.Int(int64(n)), size)
		}
	}
	return size
}

// convertText converts to or from a string.
func (s *State) convertText(v Value, from, to *layout.Layout) Value {
	tb := s.Terms
	isBytes := func(l *layout.Layout) bool { return s.Layout(layout.Elem(l.Type)).Leaves[0].Bits == 8 }
	switch {
	case from.Is(layout.Integer):
		t := s.DerivedText("a rune as a string", s.RuneLen(v[0]))
		s.knowBytes(t, func(i *term.Term) *term.Term { return s.encodedByte(v[0], t.Len, i.Value.Int64()) })
		return t.Value()
	case from.IsString() && isBytes(to):
		bytes := s.MakeSlice("bytes", byteType, v[2], s.AnySpare())
		s.CopyText(s.FirstElement(bytes), AsText(v), v[2])
		return bytes.Value()
	case from.IsString():
		count := s.GuessInt("the runes of a string", lengthRange)
		s.Know(s.between(count, v[2]))
		runes := s.MakeSlice("runes", layout.Elem(to.Type), count, s.AnySpare())
		s.ClobberElements(s.FirstElement(runes), count, layout.Elem(to.Type), tb.True, Approximate("the runes of a string"))
		if s.detailed() {
			first, size := s.DecodeRune(func(i *term.Term) *term.Term { return s.ByteAt(AsText(v), i) }, v[2])
			s.Know(tb.Implies(tb.Gt(v[2], tb.Zero), tb.And(s.between(tb.AddInt(count, -1), tb.Sub(v[2], size)),
				tb.Eq(s.Element(runes, tb.Zero, layout.Elem(to.Type))[0], first))))
		}
		return runes.Value()
	case isBytes(from):
		return s.TextOfBytes(AsSlice(v)).Value()
	}
	length := s.GuessInt("runes as a string", lengthRange)
	s.Know(s.between(v[2], length))
	return s.DerivedText("runes as a string", length).Value()
}

// between relates the number of runes in a string to its length.
func (m *Machine) between(runes, length *term.Term) *term.Term {
	return m.Terms.And(m.Terms.Le(runes, length), m.Terms.Le(length, m.Terms.Scale(big.NewInt(utf8.UTFMax), runes)))
}

// TextOfBytes returns string(bytes). Its length is exact, and so are its first few bytes.
func (s *State) TextOfBytes(bytes Slice) Text {
	t := s.DerivedText("bytes as a string", bytes.Len)
	s.knowBytes(t, func(i *term.Term) *term.Term { return s.Element(bytes, i, byteType)[0] })
	return t
}
