package library

import (
	"slices"
	"unicode/utf8"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// addSplits adds the functions of strings and bytes that cut a text into many, or join them.
func addSplits(t table) {
	t.add("{strings,bytes}.Split", func(c call) exec.Value { return splitText(c, c.num(-1), false) })
	t.add("{strings,bytes}.SplitN", func(c call) exec.Value { return splitText(c, c.arg(2), false) })
	t.add("{strings,bytes}.SplitAfter", func(c call) exec.Value { return splitText(c, c.num(-1), true) })
	t.add("{strings,bytes}.SplitAfterN", func(c call) exec.Value { return splitText(c, c.arg(2), true) })
	t.add("{strings,bytes}.Fields", func(c call) exec.Value { return fields(c, c.spaces()) })
	t.add("{strings,bytes}.FieldsFunc", byPredicate(1, fields), 1)
	t.add("{strings,bytes}.Join", join)
}

// someList returns the result of c as a new slice of count elements, of which nothing is known.
func (c call) someList(count *term.Term) exec.Slice {
	elem := layout.Elem(c.result(0))
	list := c.MakeSlice("result", elem, count, c.GuessInt("spare capacity", lengths))
	c.ClobberElements(c.FirstElement(list), count, elem, c.True, exec.Approximate("the elements that "+c.Name()+" returns"))
	return list
}

// nilIf returns list, or nil where cond holds. There list is empty.
func (c call) nilIf(cond *term.Term, list exec.Slice) exec.Value {
	either := slices.Clone(c.choose(cond, c.State.Zero(c.result(0)), list.Value()))
	either[0], either[2] = list.Object, list.Len
	return either
}

// partsOf returns a list of count parts of s.
func (c call) partsOf(s text, count *term.Term) exec.Slice {
	if !s.isString() {
		c.Escape(s.value, c.Types[0])
	}
	return c.someList(count)
}

// setPart makes element i of list the given text where cond holds.
func (c call) setPart(list exec.Slice, i int, cond *term.Term, part text) {
	elem := layout.Elem(c.result(0))
	if cond = c.Decide(c.And(cond, c.Lt(c.num(i), list.Len))); !cond.IsFalse() {
		value := part.value
		if !part.isString() {
			value = append(slices.Clone(value[:3]), c.GuessInt("spare capacity", lengths))
		}
		c.SetElement(list, c.num(i), elem, c.Choose(cond, value, c.Element(list, c.num(i), elem)))
	}
}

// splitText cuts argument 0 at argument 1 into at most limit parts, if that is not negative.
// The first part is exact, and so is the second if it is the last.
func splitText(c call, limit *term.Term, keepSeparator bool) exec.Value {
	s, sep := c.text(0), c.text(1)
	// An empty separator cuts after each rune.
	all := c.Add(s.count(sep), c.Pick(sep.empty(), c.num(-1), c.One))
	count := c.Pick(c.negative(limit), all, c.least(limit, all))
	list, i := c.partsOf(s, count), s.index(sep)
	end := i
	if keepSeparator {
		end = c.Add(i, sep.len())
	}
	c.setPart(list, 0, c.Or(c.Not(sep.empty()), c.is(count, 1)), s.upTo(c.Pick(c.Gt(count, c.One), end, s.len())))
	c.setPart(list, 1, c.And(c.Not(sep.empty()), c.is(count, 2)), s.after(sep, i))
	return c.nilIf(c.Or(c.is(limit, 0), c.And(c.is(count, 0), c.GuessBool("whether an empty result is nil"))), list)
}

func fields(c call, set class) exec.Value {
	s, count := c.text(0), c.guess(lengths)
	rest := s.trimLeft(set)
	c.AssumeOfApprox(c.And(c.Eq(rest.empty(), c.is(count, 0)), c.Le(c.times(2, count), c.AddInt(rest.len(), 1))))
	end := rest.indexOf(set)
	c.AssumeOfApprox(c.Ne(end, c.Zero))
	c.knowIf(c.negative(end), c.Le(count, c.One))
	list := c.partsOf(s, count)
	c.setPart(list, 0, c.True, rest.upTo(c.Pick(c.negative(end), rest.len(), end)))
	return list.Value()
}

func join(c call) exec.Value {
	list, sep := exec.AsSlice(c.Args[0]), c.text(1)
	part := func(i int) text { return text{c, c.Element(list, c.num(i), layout.Elem(c.Types[0]))} }
	joined := c.someString(c.guess(lengths))
	const exactParts = 2
	least := c.Zero
	for k := range exactParts + 1 {
		c.knowIf(c.And(c.is(list.Len, k), c.In(least, lengths)), c.Eq(joined.len(), least))
		if least = c.Add(least, part(k).len()); k > 0 {
			least = c.Add(least, sep.len())
		}
		c.knowIf(c.And(c.Gt(list.Len, c.num(k)), c.In(least, lengths)), c.Ge(joined.len(), least))
	}
	c.knowIf(c.And(c.Not(sep.empty()), c.In(list.Len, lengths)), c.Ge(joined.len(), c.AddInt(list.Len, -1)))
	c.knowIf(c.And(c.positive(list.Len), c.Not(part(0).empty())), c.Eq(joined.byte(0), part(0).byte(0)))
	if sep.isString() {
		return part(0).or(c.is(list.Len, 1), joined).value
	}
	return joined.as(sep)
}

// runeCount returns the number of runes in t.
func (t text) runeCount() *term.Term {
	c := t.c
	n := c.recall("the number of runes", lengths, t.key())
	c.AssumeOfApprox(c.And(c.Le(n, t.len()), c.Le(t.len(), c.times(utf8.UTFMax, n))))
	if c.Detailed() {
		c.knowIf(t.shortASCII(), c.Eq(n, t.len()))
		_, size := t.decode()
		c.knowIf(c.Not(t.empty()), c.Le(c.AddInt(n, -1), c.Sub(t.len(), size)), c.Eq(c.is(n, 1), c.Eq(size, t.len())))
	}
	return n
}

// shortASCII returns the condition that t is ASCII, and short enough for that to be seen.
func (t text) shortASCII() *term.Term {
	return t.c.And(t.c.Le(t.len(), t.c.num(scanned)), t.startsWith(func(_ int, b *term.Term) *term.Term { return t.c.ascii(b) }))
}

// startsWith returns the condition that the first few bytes of t, as far as it has them, pass the test.
func (t text) startsWith(passes func(i int, b *term.Term) *term.Term) *term.Term {
	c, all := t.c, t.c.True
	for i := range scanned {
		all = c.And(all, c.Or(c.Le(t.len(), c.num(i)), passes(i, t.byte(i))))
	}
	return all
}
