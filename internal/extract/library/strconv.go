package library

import (
	"unicode/utf8"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// addNumbers adds strconv.
func addNumbers(t table) {
	formats := map[string]func(c call, first int) text{
		"Int": formatInteger, "Uint": formatInteger,
		"Bool": func(c call, first int) text { return c.literal("true").or(c.arg(first), c.literal("false")) },
		"Float": func(c call, first int) text {
			size := c.arg(first + 3)
			c.PanicIf(c.Not(c.Or(c.is(size, 32), c.is(size, 64))))
			return c.someString(c.guess(term.Between(1, exec.MaxLength)))
		},
	}
	for name, format := range formats {
		t.add("strconv.Format"+name, abstractly(func(c call) exec.Value { return format(c, 0).value }))
		t.add("strconv.Append"+name, abstractly(func(c call) exec.Value { return format(c, 1).appendTo(c.Args[0]) }), 0)
	}
	t.add("strconv.Itoa", func(c call) exec.Value { return c.decimal(c.arg(0)).value })
	t.add("strconv.Quote{,ToASCII}", func(c call) exec.Value { return quoted(c, c.text(0)).value })
	t.add("strconv.AppendQuote", func(c call) exec.Value { return quoted(c, c.text(1)).appendTo(c.Args[0]) }, 0)
	t.add("strconv.Atoi", func(c call) exec.Value { return parseInteger(c, c.True) })
	t.add("strconv.Parse{Int,Uint}", func(c call) exec.Value {
		return parseInteger(c, c.And(c.is(c.arg(1), 10), c.Or(c.is(c.arg(2), 0), c.within(c.arg(2), 8, 64))))
	})
	t.add("strconv.Parse{Float,Bool}", func(c call) exec.Value {
		return tuple(c.GuessValue(c.Name(), c.result(0)), c.choose(c.And(c.Not(c.text(0).empty()), c.GuessBool(c.Name())), c.nilError(), c.someError()))
	})
	t.add("strconv.Unquote", func(c call) exec.Value {
		s, unquoted := c.text(0), c.someString(c.guess(lengths))
		ok := c.And(c.Gt(s.len(), c.One), c.GuessBool(c.Name()))
		return tuple(unquoted.or(ok, s.none()).value, c.choose(ok, c.nilError(), c.Sentinel("strconv.ErrSyntax")))
	})
	t.add("strconv.UnquoteChar", unquoteChar)
}

func formatInteger(c call, first int) text {
	const mostDigits = 65
	base := c.arg(first + 1)
	if c.PanicIf(c.Not(c.within(base, 2, 36))); c.is(base, 10).IsTrue() {
		return c.decimal(c.arg(first))
	}
	return c.someString(c.guess(term.Between(1, mostDigits)))
}

func quoted(c call, s text) text {
	q := c.someString(c.unbounded(s.len()))
	c.AssumeOfApprox(c.And(c.Ge(q.len(), c.AddInt(s.len(), 2)), c.is(q.byte(0), '"')))
	return q
}

// parseInteger is exact, where decimal holds, on one or two digits and on what starts as no number does.
func parseInteger(c call, decimal *term.Term) exec.Value {
	s, n := c.text(0), c.recall(c.Name(), c.rangeOf(c.result(0)), tuple(c.Args...))
	ok := c.Recall("whether a number is valid", exec.Shape{Sort: term.Bool}, append(tuple(c.Args...), n)...)
	c.knowIf(s.empty(), c.Not(ok), c.is(n, 0))
	if c.Detailed() {
		digit := func(i int) *term.Term { return c.within(s.byte(i), '0', '9') }
		value := func(i int) *term.Term { return c.AddInt(s.byte(i), -'0') }
		minus := c.And(c.is(s.byte(0), '-'), c.Gt(s.len(), c.One))
		signed := c.Or(minus, c.And(c.is(s.byte(0), '+'), c.Gt(s.len(), c.One)))
		c.knowIf(c.Not(minus), c.Ge(n, c.Zero))
		c.knowIf(c.And(decimal, c.Not(digit(0)), c.Not(signed)), c.Not(ok), c.is(n, 0))
		c.knowIf(c.And(decimal, c.is(s.len(), 1), digit(0)), ok, c.Eq(n, value(0)))
		c.knowIf(c.And(decimal, c.is(s.len(), 2), digit(0), digit(1)), ok, c.Eq(n, c.Add(c.times(10, value(0)), value(1))))
		if !n.Range.NonNegative() {
			c.knowIf(c.And(decimal, c.is(s.len(), 2), minus, digit(1)), ok, c.Eq(n, c.Neg(value(1))))
		}
	}
	return tuple(exec.Value{n}, c.choose(ok, c.nilError(), c.someError()))
}

func unquoteChar(c call) exec.Value {
	s, size := c.text(0), c.guess(term.Between(1, int64(len(`\U0010ffff`))))
	first, r := s.byte(0), c.guess(c.rangeOf(c.result(0)))
	plain := c.And(c.Lt(first, c.num(utf8.RuneSelf)), c.Not(c.is(first, '\\')), c.Ne(first, c.arg(1)))
	bare := c.And(c.Eq(first, c.arg(1)), c.Or(c.is(first, '"'), c.is(first, '\'')))
	cutOff := c.And(c.is(first, '\\'), c.is(s.len(), 1))
	ok := c.And(c.Not(s.empty()), c.Not(bare), c.Not(cutOff), c.Or(plain, c.GuessBool(c.Name())))
	c.knowIf(ok, c.Le(size, s.len()), c.Implies(plain, c.And(c.is(size, 1), c.Eq(r, first))))
	return tuple(exec.Value{c.Pick(ok, r, c.Zero), c.And(ok, c.Not(plain), c.GuessBool("whether a rune has several bytes"))},
		s.from(size).or(ok, s.none()).value, c.choose(ok, c.nilError(), c.Sentinel("strconv.ErrSyntax")))
}
