package library

import (
	"unicode"
	"unicode/utf8"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

var runeTests = map[string]func(rune) bool{
	"unicode.IsControl": unicode.IsControl, "unicode.IsDigit": unicode.IsDigit, "unicode.IsGraphic": unicode.IsGraphic,
	"unicode.IsLetter": unicode.IsLetter, "unicode.IsLower": unicode.IsLower, "unicode.IsMark": unicode.IsMark,
	"unicode.IsNumber": unicode.IsNumber, "unicode.IsPrint": unicode.IsPrint, "unicode.IsPunct": unicode.IsPunct,
	"unicode.IsSpace": unicode.IsSpace, "unicode.IsSymbol": unicode.IsSymbol, "unicode.IsTitle": unicode.IsTitle,
	"unicode.IsUpper": unicode.IsUpper,
}

const (
	firstSurrogate, lastSurrogate = 0xd800, 0xdfff
)

var runes = term.Between(0, unicode.MaxRune)

// addUnicode adds unicode, unicode/utf8 and unicode/utf16.
func addUnicode(t table) {
	for name, member := range runeTests {
		t.add(name, func(c call) exec.Value { return exec.Value{c.testRune(name, member, c.arg(0))} })
	}
	t.add("unicode.ToLower", func(c call) exec.Value { return mapRune(c, c.lower) })
	t.add("unicode.To{Upper,Title}", func(c call) exec.Value { return mapRune(c, c.upper) })
	t.add("unicode.Is", func(c call) exec.Value { c.receiver(); return exec.Value{c.GuessBool(c.Name())} })
	t.add("unicode.In", func(c call) exec.Value { return inTables(c, 1) })
	t.add("unicode.IsOneOf", func(c call) exec.Value { return inTables(c, 0) })

	t.add("unicode/utf8.DecodeRune{,InString}", func(c call) exec.Value { r, size := c.text(0).decode(); return exec.Value{r, size} })
	t.add("unicode/utf8.DecodeLastRune{,InString}", decodeLast)
	t.add("unicode/utf8.RuneCount{,InString}", func(c call) exec.Value { return exec.Value{c.text(0).runeCount()} })
	t.add("unicode/utf8.FullRune{,InString}", func(c call) exec.Value { return exec.Value{c.text(0).fullRune()} })
	t.add("unicode/utf8.Valid{,String}", func(c call) exec.Value {
		s := c.text(0)
		_, size := s.decode()
		starts := c.Or(s.empty(), c.ascii(s.byte(0)), c.Gt(size, c.One))
		return exec.Value{c.settle(verdict{c.Or(s.shortASCII(), c.And(starts, c.Eq(size, s.len()))), starts}, "whether a string is UTF-8", s.key())}
	})
	t.add("unicode/utf8.ValidRune", func(c call) exec.Value { return exec.Value{c.validRune(c.arg(0))} })
	t.add("unicode/utf8.RuneStart", func(c call) exec.Value { return exec.Value{c.Not(c.continuation(c.arg(0)))} })
	t.add("unicode/utf8.RuneLen", func(c call) exec.Value {
		return exec.Value{c.Ite(c.validRune(c.arg(0)), c.RuneLen(c.arg(0)), c.num(-1))}
	})
	t.add("unicode/utf8.AppendRune", func(c call) exec.Value { return c.encoded(c.arg(1)).appendTo(c.Args[0]) }, 0)
	t.add("unicode/utf8.EncodeRune", func(c call) exec.Value {
		encoded := c.encoded(c.arg(1))
		c.Check(c.Le(encoded.len(), c.text(0).len()))
		encoded.copyTo(c.FirstElement(exec.AsSlice(c.Args[0])), encoded.len())
		return exec.Value{encoded.len()}
	}, 0)

	t.add("unicode/utf16.{IsSurrogate,DecodeRune,EncodeRune,RuneLen}", inline)
	t.add("unicode/utf16.Encode", func(c call) exec.Value {
		n, count := c.Args[0][2], c.guess(lengths)
		c.AssumeOfApprox(c.And(c.Le(n, count), c.Le(count, c.times(2, n))))
		return c.someList(count).Value()
	})
	t.add("unicode/utf16.Decode", func(c call) exec.Value {
		n, count := c.Args[0][2], c.guess(lengths)
		c.AssumeOfApprox(c.And(c.Le(count, n), c.Le(n, c.times(2, count))))
		return c.someList(count).Value()
	})
}

// inTables looks a rune up in the tables of argument i, and fails if it comes to one that is nil.
func inTables(c call, i int) exec.Value {
	tables, listed := c.variadic(i)
	present := c.Bool(listed)
	for _, table := range tables {
		present = c.And(present, c.Ne(table[1], c.Zero))
	}
	c.Check(c.Or(present, c.GuessBool("whether a table of runes is nil")))
	return exec.Value{c.GuessBool(c.Name())}
}

// testRune is exact on ASCII, on U+FFFD, and on what is no rune, as the -1 that stands for the end of input.
func (c call) testRune(name string, member func(rune) bool, r *term.Term) *term.Term {
	listed := c.Or(c.among(r, utf8.RuneSelf, member), c.And(c.Bool(member(utf8.RuneError)), c.is(r, utf8.RuneError)))
	open := c.And(c.within(r, utf8.RuneSelf, unicode.MaxRune), c.Not(c.is(r, utf8.RuneError)))
	if name == "unicode.IsSpace" {
		const lastSpace = 0x3000
		return c.among(r, lastSpace+1, member)
	}
	return c.settle(verdict{listed, c.Or(listed, open)}, name, exec.Value{r})
}

func mapRune(c call, change func(*term.Term) *term.Term) exec.Value {
	r := c.arg(0)
	return exec.Value{c.Pick(c.within(r, utf8.RuneSelf, unicode.MaxRune), c.recall(c.Name(), term.Between(1, unicode.MaxRune), c.Args[0]), change(r))}
}

func (c call) validRune(r *term.Term) *term.Term {
	return c.And(c.In(r, runes), c.Not(c.within(r, firstSurrogate, lastSurrogate)))
}

func (c call) continuation(b *term.Term) *term.Term { return c.within(b, 0x80, 0xbf) }

// encoded returns string(r).
func (c call) encoded(r *term.Term) text {
	if value, ok := r.Int64(); ok {
		return c.literal(string(rune(value)))
	}
	s := c.someString(c.RuneLen(r))
	if c.Detailed() {
		c.AssumeOfApprox(c.Ite(c.ascii(r), c.Eq(s.byte(0), r), c.Not(c.ascii(s.byte(0)))))
	}
	return s
}

// sequences lists the first bytes of the UTF-8 sequences of each length, and the marker bits in them.
var sequences = []struct{ size, lo, hi, marker int }{{2, 0xc2, 0xdf, 0xc0}, {3, 0xe0, 0xef, 0xe0}, {4, 0xf0, 0xf4, 0xf0}}

// continues returns the condition that byte i of t goes on with the sequence that t starts.
func (t text) continues(i int) *term.Term {
	c, first, b := t.c, t.byte(0), t.byte(i)
	if i > 1 {
		return c.continuation(b)
	}
	// These exclude sequences that are longer than need be, surrogates, and what is past the last rune.
	return c.And(c.continuation(b),
		c.Implies(c.is(first, 0xe0), c.Ge(b, c.num(0xa0))), c.Implies(c.is(first, 0xed), c.Lt(b, c.num(0xa0))),
		c.Implies(c.is(first, 0xf0), c.Ge(b, c.num(0x90))), c.Implies(c.is(first, 0xf4), c.Lt(b, c.num(0x90))))
}

// sequence returns the condition that t starts with a valid sequence of the k-th kind, and its rune.
func (t text) sequence(k int) (valid, r *term.Term) {
	c, kind := t.c, sequences[k]
	valid = c.And(c.Ge(t.len(), c.num(kind.size)), c.within(t.byte(0), kind.lo, kind.hi))
	r = c.AddInt(t.byte(0), int64(-kind.marker))
	for i := 1; i < kind.size; i++ {
		valid, r = c.And(valid, t.continues(i)), c.AddInt(c.Add(c.times(64, r), t.byte(i)), -0x80)
	}
	return valid, r
}

// decode returns the first rune of t and its size.
func (t text) decode() (r, size *term.Term) {
	return t.decodeAt("the first rune", t.byte(0), func(int) text { return t })
}

func decodeLast(c call) exec.Value {
	s := c.text(0)
	r, size := s.decodeAt("the last rune", s.fromEnd(c.Zero), func(size int) text {
		return s.from(c.Sub(s.len(), c.least(c.num(size), s.len())))
	})
	return exec.Value{r, size}
}

// decodeAt decodes a rune at one end of t, where the byte outer is. place gives where a sequence of some size would be.
func (t text) decodeAt(what string, outer *term.Term, place func(size int) text) (r, size *term.Term) {
	c := t.c
	plain := c.Decide(c.And(c.Not(t.empty()), c.ascii(outer)))
	if plain.IsTrue() {
		return outer, c.One
	}
	r, size = c.recall(what, runes, t.key()), c.recall("the size of "+what, term.Between(0, utf8.UTFMax), t.key())
	c.AssumeOfApprox(c.And(c.Le(size, t.len()), c.Eq(t.empty(), c.is(size, 0))))
	c.AssumeOfApprox(c.Ite(plain, c.And(c.Eq(r, outer), c.is(size, 1)), c.Ite(c.Le(size, c.One), c.is(r, utf8.RuneError), c.Eq(size, c.RuneLen(r)))))
	if c.Detailed() {
		for k, kind := range sequences {
			valid, decoded := place(kind.size).sequence(k)
			c.AssumeOfApprox(c.Ite(valid, c.And(c.is(size, kind.size), c.Eq(r, decoded)), c.Not(c.is(size, kind.size))))
		}
	}
	return r, size
}

// fullRune returns the condition that more bytes would not change the first rune of t.
func (t text) fullRune() *term.Term {
	c, short := t.c, t.empty()
	for _, kind := range sequences {
		begun := c.And(c.Lt(t.len(), c.num(kind.size)), c.within(t.byte(0), kind.lo, kind.hi))
		for i := 1; i < kind.size-1; i++ {
			begun = c.And(begun, c.Or(c.Le(t.len(), c.num(i)), t.continues(i)))
		}
		short = c.Or(short, begun)
	}
	return c.Not(short)
}
