package symbolic

import (
	"go/token"
	"math/big"
	"slices"
	"unicode/utf8"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// A Text is a string: Len bytes from Start on, in one of the sources.
type Text struct{ Source, Start, Len *term.Term }

// The sources. Each string constant is a source of its own, from firstConstant up.
const (
	entryText      = 0 // holds all the strings of the input: a counterexample may choose it
	ComputedSource = 1 // holds somewhere every string that is computed
	VolatileSource = 2 // holds the strings that share their bytes with a slice, through unsafe
	firstConstant  = 3
)

// longestTable is the most bytes of a constant that can be read at an unknown index.
const longestTable = 300

// AsText views v as a string.
func AsText(v Value) Text { return Text{v[0], v[1], v[2]} }

// Value returns the leaves of t.
func (t Text) Value() Value { return Value{t.Source, t.Start, t.Len} }

// ConstantText returns the string constant text.
func (d *Domain) ConstantText(text string) Text {
	tb := d.Terms
	if text == "" {
		return Text{tb.Zero, tb.Zero, tb.Zero}
	}
	i := slices.Index(d.texts, text)
	if i < 0 {
		i, d.texts = len(d.texts), append(d.texts, text)
	}
	return Text{tb.Int(int64(firstConstant + i)), tb.Zero, tb.Int(int64(len(text)))}
}

// TextConstants lists the string constants that have been used.
func (d *Domain) TextConstants() []string { return d.texts }

// TextValue gives the contents of t, if they are known.
func (d *Domain) TextValue(t Text) (string, bool) {
	if t.Len == d.Terms.Zero {
		return "", true
	}
	source, ok1 := t.Source.Int64()
	start, ok2 := t.Start.Int64()
	length, ok3 := t.Len.Int64()
	if !ok1 || !ok2 || !ok3 || source < firstConstant || start < 0 || length < 0 || start+length > int64(len(d.texts[source-firstConstant])) {
		return "", false
	}
	return d.texts[source-firstConstant][start : start+length], true
}

// DerivedText returns a string of the given length and unknown contents.
func (s *State) DerivedText(what string, length *term.Term) Text {
	return Text{s.tb.Int(ComputedSource), s.GuessInt(what, NaturalRange), length}
}

// Substring returns t[lo:hi], with no check of bounds.
func (d *Domain) Substring(t Text, lo, hi *term.Term) Text {
	return Text{t.Source, d.Terms.Add(t.Start, lo), d.Terms.Sub(hi, lo)}
}

func (d *Domain) sourceBytes(source int64) *term.Term {
	tb, sh := d.Terms, Shape{Sort: term.IntArray, Range: byteRange}
	switch source {
	case entryText:
		return d.Variable("text", "text", Rigid, sh)
	case ComputedSource:
		return d.Unknowable("computed text", sh)
	case VolatileSource:
		return d.atThisRead(sh)
	}
	text := d.texts[source-firstConstant]
	if len(text) > longestTable {
		return d.Unknowable("long constant "+tb.Int(source).String(), sh)
	}
	bytes := map[*term.Term]*term.Term{}
	for i := range len(text) {
		bytes[tb.Int(int64(i))] = tb.Int(int64(text[i]))
	}
	return d.Table(bytes, bytes[tb.Zero])
}

// TextBytes returns the array in which t lies.
func (d *Domain) TextBytes(t Text) (array *term.Term) {
	for _, source := range d.Cases(t.Source) {
		if bytes := d.sourceBytes(source); array == nil {
			array = bytes
		} else {
			array = d.Terms.Ite(d.Terms.Eq(t.Source, d.Terms.Int(source)), bytes, array)
		}
	}
	return array
}

// ByteAt returns t[i], with no check of bounds.
func (d *Domain) ByteAt(t Text, i *term.Term) *term.Term {
	if text, ok := d.TextValue(d.Substring(t, i, d.Terms.AddInt(i, 1))); ok {
		return d.Terms.Int(int64(text[0]))
	}
	return d.Terms.Select(d.TextBytes(t), d.Terms.Add(t.Start, i))
}

// JoinNumbers joins numbers into one. Each but the first must be below 2^100.
func (d *Domain) JoinNumbers(parts ...*term.Term) *term.Term {
	packed := d.Terms.Zero
	for _, part := range parts {
		packed = d.Terms.Add(d.Terms.Scale(term.Pow2(100), packed), part)
	}
	return packed
}

// longestSpelled is the most bytes of a string whose code spells it out.
const longestSpelled = 7

// TextCode gives a number that two strings share just if they are equal. For a short string that is
// its bytes, as the digits after a 1 in base 256. Longer strings have greater numbers.
func (d *Domain) TextCode(t Text) *term.Term {
	tb := d.Terms
	spelled := func(length int64) *term.Term {
		code := tb.One
		for i := range length {
			code = tb.Add(tb.Scale(big.NewInt(256), code), d.ByteAt(t, tb.Int(i)))
		}
		return code
	}
	if n, ok := t.Len.Int64(); ok && n <= longestSpelled {
		return spelled(n)
	}
	code := d.longTextCode(t)
	for n := min(d.followedBytes(t.Len), longestSpelled); n >= 0; n-- {
		code = tb.Ite(tb.Eq(t.Len, tb.Int(n)), spelled(n), code)
	}
	return code
}

// longTextCode is textCode for a string of two bytes or more, with no look at its bytes. A constant must be too long to spell.
func (d *Domain) longTextCode(t Text) *term.Term {
	tb := d.Terms
	if text, ok := d.TextValue(t); ok {
		return tb.Add(tb.Big(term.Pow2(64)), d.ConstantText(text).Source)
	}
	sh := Shape{Sort: term.IntArray, Range: term.AtLeast(1 << 16)}
	codes := d.Unknowable("the identity of strings", sh)
	if d.IsVolatile(t) {
		codes = d.atThisRead(sh)
	}
	return tb.Select(codes, d.JoinNumbers(t.Source, t.Start, t.Len))
}

// comparedBytes is the longest string of known length that is compared byte by byte.
const comparedBytes = 32

// EqualText returns a == b.
func (d *Domain) EqualText(a, b Text) *term.Term {
	tb := d.Terms
	if a == b {
		return tb.True
	}
	if !a.Len.IsConst() {
		a, b = b, a
	}
	same := []*term.Term{tb.Eq(a.Len, b.Len)}
	sameAt := func(i int64) *term.Term { return tb.Eq(d.ByteAt(a, tb.Int(i)), d.ByteAt(b, tb.Int(i))) }
	if n, ok := a.Len.Int64(); ok && n <= comparedBytes || same[0].IsFalse() {
		for i := int64(0); i < n && !same[0].IsFalse(); i++ {
			same = append(same, sameAt(i))
		}
		return tb.And(same...)
	}
	n := d.followedBytes(a.Len)
	rest := tb.Or(tb.Eq(a.Len, tb.Int(n)), tb.Eq(d.longTextCode(a), d.longTextCode(b)))
	for i := n - 1; i >= 0; i-- {
		rest = tb.Or(tb.Eq(a.Len, tb.Int(i)), tb.And(sameAt(i), rest))
	}
	return tb.And(same[0], rest)
}

// followedBytes gives the number of leading bytes that are exact in an operation on a string of the given length.
func (d *Domain) followedBytes(length *term.Term) int64 {
	const ofAnyLength = 4
	if n, ok := length.Int64(); ok && n <= comparedBytes {
		return n
	}
	if d.Thorough() {
		return ofAnyLength
	}
	return 1
}

// lessText returns a < b. Beyond the first bytes it is approximate.
func (s *State) lessText(a, b Text) *term.Term {
	tb := s.tb
	shorter := a.Len
	if !a.Len.IsConst() || tb.Lt(b.Len, a.Len).IsTrue() {
		shorter = b.Len
	}
	n := s.domain.followedBytes(shorter)
	less := tb.False
	if shorter != tb.Int(n) {
		less = tb.And(tb.Not(s.domain.EqualText(a, b)), s.GuessBool("the order of two strings"))
	}
	for i := n; i >= 0; i-- {
		at := tb.Int(i)
		if i < n {
			x, y := s.domain.ByteAt(a, at), s.domain.ByteAt(b, at)
			less = tb.Or(tb.Lt(x, y), tb.And(tb.Eq(x, y), less))
		}
		less = tb.And(tb.Gt(b.Len, at), tb.Or(tb.Eq(a.Len, at), less))
	}
	return less
}

// TextOperation applies + or an operator of order to two strings.
func (s *State) TextOperation(op token.Token, a, b Text) Value {
	switch op {
	case token.ADD:
		return s.Concatenate(a, b).Value()
	case token.LSS:
		return Value{s.lessText(a, b)}
	case token.GTR:
		return Value{s.lessText(b, a)}
	case token.LEQ:
		return Value{s.tb.Not(s.lessText(b, a))}
	}
	return Value{s.tb.Not(s.lessText(a, b))}
}

// Concatenate returns a + b. Its length and first bytes are exact.
func (s *State) Concatenate(a, b Text) Text {
	tb := s.tb
	x, knownA := s.domain.TextValue(a)
	y, knownB := s.domain.TextValue(b)
	switch {
	case a.Len == tb.Zero:
		return b
	case b.Len == tb.Zero:
		return a
	case knownA && knownB && !s.place.Repeating():
		return s.domain.ConstantText(x + y)
	}
	joined := s.DerivedText("a concatenation", s.Grown(a.Len, b.Len))
	s.AssumeBytes(joined, func(i *term.Term) *term.Term {
		return s.Pick(tb.Lt(i, a.Len), s.domain.ByteAt(a, i), s.domain.ByteAt(b, tb.Sub(i, a.Len)))
	})
	if s.domain.Thorough() {
		whole := s.domain.Choose(s.Decide(tb.Eq(a.Len, tb.Zero)), b.Value(), s.domain.Choose(s.Decide(tb.Eq(b.Len, tb.Zero)), a.Value(), joined.Value()))
		joined.Source, joined.Start = whole[0], whole[1]
	}
	return joined
}

// AssumeBytes records the first bytes of the computed string t. What follows its end is of no account.
func (s *State) AssumeBytes(t Text, byteAt func(i *term.Term) *term.Term) {
	for i := range s.domain.followedBytes(t.Len) {
		at := s.tb.Int(i)
		s.AssumeOfApprox(s.tb.Eq(s.domain.ByteAt(t, at), byteAt(at)))
	}
}

// DecodeRune decodes the UTF-8 sequence at the start of length bytes, where length is positive.
func (s *State) DecodeRune(byteAt func(i *term.Term) *term.Term, length *term.Term) (r, size *term.Term) {
	tb := s.tb
	first := byteAt(tb.Zero)
	ascii := tb.Lt(first, tb.Int(utf8.RuneSelf))
	if ascii.IsTrue() {
		return first, tb.One
	}
	if first.IsConst() || s.domain.Thorough() {
		return s.domain.decodeExactly(byteAt, length)
	}
	r = s.GuessInt("a decoded rune", term.Between(0, utf8.MaxRune))
	size = s.GuessInt("the size of a rune", term.Between(1, utf8.UTFMax))
	s.AssumeOfApprox(tb.Implies(tb.Gt(length, tb.Zero), tb.Le(size, length)))
	s.AssumeOfApprox(tb.Ite(ascii, tb.And(tb.Eq(r, first), tb.Eq(size, tb.One)),
		tb.And(tb.Ge(r, tb.Int(utf8.RuneSelf)), tb.Ite(tb.Eq(size, tb.One), tb.Eq(r, tb.Int(utf8.RuneError)), tb.Eq(size, s.domain.RuneLen(r))))))
	return r, size
}

// decodeExactly is DecodeRune with no approximation. A sequence is valid if it is the shortest for its rune.
func (d *Domain) decodeExactly(byteAt func(i *term.Term) *term.Term, length *term.Term) (r, size *term.Term) {
	tb := d.Terms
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

// EncodedByte returns byte i of the UTF-8 sequence for r, which has the given size.
func (d *Domain) EncodedByte(r, size *term.Term, i int64) *term.Term {
	tb := d.Terms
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
func (d *Domain) RuneLen(r *term.Term) *term.Term {
	tb := d.Terms
	size := tb.Int(3)
	for n, runes := range []term.Range{1: term.Between(0, 0x7f), 2: term.Between(0x80, 0x7ff), 4: term.Between(0x10000, utf8.MaxRune)} {
		if runes.Finite() {
			size = tb.Ite(tb.In(r, runes), tb.Int(int64(n)), size)
		}
	}
	return size
}

// RunesFit relates the number of runes in a string to its length.
func (d *Domain) RunesFit(runes, length *term.Term) *term.Term {
	return d.Terms.And(d.Terms.Le(runes, length), d.Terms.Le(length, d.Terms.Scale(big.NewInt(utf8.UTFMax), runes)))
}

// IsVolatile reports whether the bytes of t may change.
func (d *Domain) IsVolatile(t Text) bool { return slices.Contains(d.Cases(t.Source), VolatileSource) }

// atThisRead returns an approximate array that no other read shares.
func (d *Domain) atThisRead(sh Shape) *term.Term {
	const what = "the bytes of a string that is made with unsafe"
	if d.step == nil {
		return d.Unknowable(what, sh)
	}
	s := d.Start()
	return s.Guess(what, sh)
}
