package library

import (
	"math/big"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// addRewrites adds the functions of strings and bytes that make a new text.
func addRewrites(t table) {
	t.add("{strings,bytes}.Replace", func(c call) exec.Value { return replace(c, c.arg(3)) })
	t.add("{strings,bytes}.ReplaceAll", func(c call) exec.Value { return replace(c, c.num(-1)) })
	t.add("{strings,bytes}.Repeat", repeat)
	t.add("{strings,bytes}.ToLower", func(c call) exec.Value { return changeCase(c, c.lower) })
	t.add("{strings,bytes}.To{Upper,Title}", func(c call) exec.Value { return changeCase(c, c.upper) })
	t.add("{strings,internal/stringslite}.Clone", func(c call) exec.Value {
		if c.IsVolatile(exec.AsText(c.Args[0])) {
			return c.someString(c.text(0).len()).value
		}
		return c.Args[0]
	})
	t.add("bytes.Clone", func(c call) exec.Value { return cloneSlice(c) })
	t.add("strings.ToValidUTF8", anything)
	t.add("(*strings.Replacer).Replace", func(c call) exec.Value { c.receiver(); return anything(c) })
	t.add("bytes.Runes", func(c call) exec.Value { return c.someList(c.text(0).runeCount()).Value() })
}

// unbounded returns an approximate length that a loop may take past the limit of the machine, if it grows from base.
func (c call) unbounded(base *term.Term) *term.Term {
	return c.Grown(base, c.GuessInt("what "+c.Name()+" adds", term.Range{}))
}

// replace replaces at most limit instances of argument 1 by argument 2, if limit is not negative.
func replace(c call, limit *term.Term) exec.Value {
	s, old, with := c.text(0), c.text(1), c.text(2)
	i, count := s.index(old), s.count(old)
	count = c.Pick(c.negative(limit), count, c.least(limit, count))
	change, changes := c.Sub(with.len(), old.len()), c.And(c.positive(count), c.Not(old.equal(with)))
	length := c.unbounded(s.len())
	growth := c.Sub(length, s.len())
	c.knowIf(c.Not(changes), c.is(growth, 0))
	if change.IsConst() {
		c.knowIf(changes, c.Eq(growth, c.Mul(change, count)))
	} else {
		c.knowIf(c.And(changes, c.Le(change, c.Zero)), c.Le(growth, change))
		c.knowIf(c.And(changes, c.Ge(change, c.Zero)), c.Ge(growth, change))
		c.knowIf(c.And(changes, c.Or(c.is(change, 0), c.is(count, 1))), c.Eq(growth, change))
	}
	c.AssumeOfApprox(c.Ge(length, c.Zero))
	result := c.someString(length)
	if c.Detailed() {
		c.AssumeOfApprox(result.startsWith(func(k int, b *term.Term) *term.Term {
			at := c.num(k)
			return c.Ite(c.Or(c.Not(changes), c.Lt(at, i)), c.Eq(b, s.byte(k)),
				c.Ite(c.Lt(at, c.Add(i, with.len())), c.Eq(b, with.at(c.Sub(at, i))),
					c.Or(c.Gt(count, c.One), c.Eq(b, s.at(c.Sub(at, change))))))
		}))
	}
	if s.isString() {
		return result.or(changes, s).value
	}
	return result.as(s)
}

func repeat(c call) exec.Value {
	s, count := c.text(0), c.arg(1)
	c.PanicIf(c.Or(c.negative(count), c.And(c.Not(s.empty()), c.Not(c.Allocatable(count)))))
	length := c.Grown(s.len(), c.Mul(s.len(), c.AddInt(count, -1)))
	// A length that overflows is a panic. One that is merely too large is a lack of memory, which never happens.
	largest := c.AddInt(c.Big(term.Pow2(c.Layout(intType).Leaves[0].Bits-1)), -1)
	if !s.len().IsConst() && !count.IsConst() {
		small := c.Big(new(big.Int).Quo(largest.Value, big.NewInt(exec.MaxLength)))
		c.PanicIf(c.And(c.Gt(count, small), c.Gt(s.len(), small), c.GuessBool("whether the length of "+c.Name()+" overflows")))
		length = c.unbounded(s.len())
		c.AssumeOfApprox(c.Ite(c.Or(s.empty(), c.is(count, 0)), c.is(length, 0), c.Ge(length, c.least(c.Int(exec.MaxLength), c.AddInt(c.Add(s.len(), count), -1)))))
		c.knowIf(c.is(count, 1), c.Eq(length, s.len()))
		c.knowIf(c.And(c.is(s.len(), 1), c.In(count, lengths)), c.Eq(length, count))
	} else {
		excess := c.Sub(length, c.AddInt(largest, -exec.MaxLength))
		c.PanicIf(c.And(c.Gt(length, largest), c.Not(c.Allocatable(excess))))
		c.PruneUnless(c.WithinLimits(length, layout.Leaf{Class: layout.Length}))
	}
	result := c.someString(length)
	if c.Detailed() {
		c.knowIf(c.Not(result.empty()), c.Eq(result.byte(0), s.byte(0)))
	}
	return result.as(s)
}

func (c call) lower(b *term.Term) *term.Term {
	return c.Ite(c.within(b, 'A', 'Z'), c.AddInt(b, 'a'-'A'), b)
}

func (c call) upper(b *term.Term) *term.Term {
	return c.Ite(c.within(b, 'a', 'z'), c.AddInt(b, 'A'-'a'), b)
}

func changeCase(c call, change func(b *term.Term) *term.Term) exec.Value {
	// An invalid byte becomes the three of U+FFFD, and the three of the Kelvin sign become a k.
	const widest = 3
	s := c.text(0)
	result := c.someString(c.Grown(s.len(), c.recall("what "+c.Name()+" adds", term.Range{}, s.key())))
	c.AssumeOfApprox(c.And(c.Le(result.len(), c.times(widest, s.len())), c.Le(s.len(), c.times(widest, result.len()))))
	if c.Detailed() {
		c.knowIf(s.shortASCII(), c.Eq(result.len(), s.len()),
			result.startsWith(func(i int, b *term.Term) *term.Term { return c.Eq(b, change(s.byte(i))) }))
	}
	return result.as(s)
}

func cloneSlice(c call) exec.Value {
	s, elem := exec.AsSlice(c.Args[0]), c.elem(0)
	made := c.MakeSlice("clone", elem, s.Len, c.GuessInt("spare capacity", lengths))
	c.CopyElements(c.FirstElement(made), c.FirstElement(s), s.Len, elem)
	return c.nilIf(c.is(c.Add(s.Before, s.Len, s.Spare), 0), made)
}
