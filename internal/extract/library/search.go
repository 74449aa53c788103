package library

import (
	"unicode/utf8"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// addSearches adds the functions of strings and bytes that find, count and compare.
func addSearches(t table) {
	position := func(find func(c call) *term.Term) rule {
		return func(c call) exec.Value { return exec.Value{find(c)} }
	}
	presence := func(find func(c call) *term.Term) rule {
		return func(c call) exec.Value { return exec.Value{c.Not(c.negative(find(c)))} }
	}
	part := func(c call) *term.Term { return c.text(0).index(c.text(1)) }
	anyOf := func(c call) *term.Term { return c.text(0).indexOf(c.cutset(c.text(1))) }
	oneRune := func(c call) *term.Term { return c.text(0).indexOf(c.oneRune(c.arg(1))) }

	t.add("{strings,bytes,internal/stringslite}.Index", position(part))
	t.add("{strings,bytes}.Contains", presence(part))
	t.add("{strings,bytes}.IndexAny", position(anyOf))
	t.add("{strings,bytes}.ContainsAny", presence(anyOf))
	t.add("{strings,bytes}.IndexRune", position(oneRune))
	t.add("{strings,bytes}.ContainsRune", presence(oneRune))
	t.add("{strings,bytes,internal/stringslite}.IndexByte internal/bytealg.IndexByte{,String}", position(func(c call) *term.Term {
		return c.first("the index of a byte", c.text(0).len(), c.text(0).isByte(c.arg(1)), c.text(0).key(), c.Args[1])
	}))
	t.add("{strings,bytes}.LastIndexByte internal/bytealg.LastIndexByte{,String}", position(func(c call) *term.Term {
		return c.last("the last index of a byte", c.text(0).len(), c.text(0).isByte(c.arg(1)), c.text(0).key(), c.Args[1])
	}))
	t.add("internal/bytealg.Index{,String}", position(part))
	t.add("{strings,bytes}.LastIndex", position(func(c call) *term.Term { return c.text(0).lastIndex(c.text(1)) }))
	t.add("{strings,bytes}.LastIndexAny", position(func(c call) *term.Term { return c.text(0).lastIndexOf(c.cutset(c.text(1))) }))
	t.add("{strings,bytes}.IndexFunc", byPredicate(1, func(c call, set class) exec.Value { return exec.Value{c.text(0).indexOf(set)} }), 1)
	t.add("{strings,bytes}.LastIndexFunc", byPredicate(1, func(c call, set class) exec.Value { return exec.Value{c.text(0).lastIndexOf(set)} }), 1)
	t.add("{strings,bytes}.ContainsFunc", byPredicate(1, func(c call, set class) exec.Value {
		return exec.Value{c.Not(c.negative(c.text(0).indexOf(set)))}
	}), 1)

	t.add("{strings,bytes,internal/stringslite}.HasPrefix", position(func(c call) *term.Term { return c.text(0).hasPrefix(c.text(1)) }))
	t.add("{strings,bytes,internal/stringslite}.HasSuffix", position(func(c call) *term.Term { return c.text(0).hasSuffix(c.text(1)) }))
	t.add("bytes.Equal internal/bytealg.Equal", position(func(c call) *term.Term { return c.text(0).equal(c.text(1)) }))
	t.add("{strings,bytes}.Compare internal/bytealg.Compare{,String}", position(func(c call) *term.Term { return c.text(0).compare(c.text(1)) }))
	t.add("{strings,bytes}.EqualFold", equalFold)
	t.add("{strings,bytes}.Count", position(func(c call) *term.Term { return c.text(0).count(c.text(1)) }))
	t.add("internal/bytealg.Count{,String}", position(func(c call) *term.Term {
		n := c.guess(lengths)
		c.AssumeOfApprox(c.Le(n, c.text(0).len()))
		return n
	}))
}

func (t text) isByte(b *term.Term) test {
	return func(i *term.Term) verdict { return exactly(t.c.Eq(t.at(i), b)) }
}

// places counts the offsets at which part fits into t.
func (t text) places(part text) *term.Term { return t.c.AddInt(t.c.Sub(t.len(), part.len()), 1) }

func (t text) index(part text) *term.Term {
	c := t.c
	i := c.first("the index of a substring", t.places(part), func(i *term.Term) verdict { return t.holds(part, i) }, t.key(), part.key())
	c.knowIf(part.empty(), c.is(i, 0))
	return i
}

func (t text) lastIndex(part text) *term.Term {
	c := t.c
	i := c.last("the last index of a substring", t.places(part), func(i *term.Term) verdict { return t.holds(part, i) }, t.key(), part.key())
	c.knowIf(part.empty(), c.Eq(i, t.len()))
	return i
}

func (t text) indexOf(set class) *term.Term {
	return t.c.first("the index of a rune", t.len(), func(i *term.Term) verdict { return set.has(t.at(i)) }, t.key(), set.key)
}

func (t text) lastIndexOf(set class) *term.Term {
	return t.c.last("the last index of a rune", t.len(), func(i *term.Term) verdict { return set.has(t.at(i)) }, t.key(), set.key)
}

// hasAt returns the condition that part fits into t, and is there at offset.
func (t text) hasAt(part text, offset *term.Term) *term.Term {
	c := t.c
	return c.And(c.Le(part.len(), t.len()), c.settle(t.holds(part, offset), "a comparison of long strings", t.key(), part.key(), exec.Value{offset}))
}

func (t text) hasPrefix(part text) *term.Term { return t.hasAt(part, t.c.Zero) }

func (t text) hasSuffix(part text) *term.Term { return t.hasAt(part, t.c.Sub(t.len(), part.len())) }

func (t text) equal(u text) *term.Term {
	if t.isString() && u.isString() {
		return t.c.EqualText(exec.AsText(t.value), exec.AsText(u.value))
	}
	if t.len().IsConst() {
		t, u = u, t
	}
	return t.c.And(t.c.Eq(t.len(), u.len()), t.hasPrefix(u))
}

func (t text) compare(u text) *term.Term {
	c := t.c
	order := c.recall("the order of two strings", term.Between(-1, 1), t.key(), u.key())
	if c.Detailed() {
		c.AssumeOfApprox(c.Eq(c.is(order, 0), t.equal(u)))
		x, y := c.Ite(t.empty(), c.num(-1), t.byte(0)), c.Ite(u.empty(), c.num(-1), u.byte(0))
		c.knowIf(c.Lt(x, y), c.negative(order))
		c.knowIf(c.Gt(x, y), c.positive(order))
	}
	return order
}

func equalFold(c call) exec.Value {
	s, u := c.text(0), c.text(1)
	x, y := s.byte(0), u.byte(0)
	differ := c.And(c.ascii(x), c.ascii(y), c.Ne(c.lower(x), c.lower(y)))
	possibly := c.And(c.Eq(s.empty(), u.empty()), c.Or(s.empty(), c.Not(differ)))
	return exec.Value{c.settle(verdict{s.equal(u), possibly}, "a comparison that ignores case", s.key(), u.key())}
}

// count returns the number of instances of part in t that do not overlap.
func (t text) count(part text) *term.Term {
	c := t.c
	n, i := c.recall("the count of a substring", term.Between(0, exec.MaxLength+1), t.key(), part.key()), t.index(part)
	c.AssumeOfApprox(c.Eq(c.negative(i), c.is(n, 0)))
	c.knowIf(part.empty(), c.Le(n, c.AddInt(t.len(), 1)), c.Le(t.len(), c.times(utf8.UTFMax, c.AddInt(n, -1))))
	some, rest := c.And(c.Not(part.empty()), c.positive(n)), c.Sub(t.len(), i)
	if part.len().IsConst() {
		c.knowIf(some, c.Le(c.Mul(n, part.len()), rest))
	} else {
		c.knowIf(some, c.Le(c.AddInt(c.Add(n, part.len()), -1), rest))
	}
	if c.Detailed() {
		c.knowIf(c.And(part.empty(), t.shortASCII()), c.Eq(n, c.AddInt(t.len(), 1)))
		c.knowIf(some, c.Eq(c.is(n, 1), c.negative(t.after(part, i).index(part))))
	}
	return n
}

// after returns what follows the instance of part at i.
func (t text) after(part text, i *term.Term) text { return t.from(t.c.Add(i, part.len())) }
