package library

import (
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// addTrims adds the functions of strings and bytes that return parts of their argument.
func addTrims(t table) {
	const all = "{strings,bytes,internal/stringslite}"
	t.add(all+".TrimPrefix", func(c call) exec.Value { rest, _ := cutPrefix(c); return rest.value })
	t.add(all+".TrimSuffix", func(c call) exec.Value { rest, _ := cutSuffix(c); return rest.value })
	t.add(all+".CutPrefix", func(c call) exec.Value { rest, found := cutPrefix(c); return append(rest.value, found) })
	t.add(all+".CutSuffix", func(c call) exec.Value { rest, found := cutSuffix(c); return append(rest.value, found) })
	t.add(all+".Cut", func(c call) exec.Value {
		s, sep := c.text(0), c.text(1)
		i := s.index(sep)
		found := c.Not(c.negative(i))
		return tuple(s.upTo(c.Pick(found, i, s.len())).value, s.after(sep, i).or(found, s.none()).value, exec.Value{found})
	})

	for name, trim := range map[string]func(text, class) text{"Trim": text.trim, "TrimLeft": text.trimLeft, "TrimRight": text.trimRight} {
		apply := func(c call, set class) exec.Value { return trim(c.text(0), set).maybeNil().value }
		t.add("{strings,bytes}."+name, func(c call) exec.Value { return apply(c, c.cutset(c.text(1))) })
		t.add("{strings,bytes}."+name+"Func", byPredicate(1, apply), 1)
	}
	t.add("{strings,bytes}.TrimSpace", func(c call) exec.Value { return c.text(0).trim(c.spaces()).maybeNil().value })
}

func cutPrefix(c call) (rest text, found *term.Term) {
	s, prefix := c.text(0), c.text(1)
	found = s.hasPrefix(prefix)
	return s.from(c.Pick(found, prefix.len(), c.Zero)), found
}

func cutSuffix(c call) (rest text, found *term.Term) {
	s, suffix := c.text(0), c.text(1)
	found = s.hasSuffix(suffix)
	return s.upTo(c.Sub(s.len(), c.Pick(found, suffix.len(), c.Zero))), found
}

// leading counts the bytes at the start of t that are in set.
func (t text) leading(set class) *term.Term {
	return t.c.span("the bytes trimmed at the start", t.len(), func(i *term.Term) verdict { return set.has(t.at(i)) }, t.key(), set.key)
}

func (t text) trailing(set class) *term.Term {
	return t.c.span("the bytes trimmed at the end", t.len(), func(i *term.Term) verdict { return set.has(t.fromEnd(i)) }, t.key(), set.key)
}

func (t text) trimLeft(set class) text { return t.from(t.leading(set)) }

func (t text) trimRight(set class) text { return t.upTo(t.c.Sub(t.len(), t.trailing(set))) }

func (t text) trim(set class) text {
	c, rest := t.c, t.trimLeft(set)
	trimmed := rest.trimRight(set)
	if c.Detailed() {
		c.knowIf(c.And(c.Not(rest.empty()), c.Not(set.has(rest.byte(0)).possibly)), c.Not(trimmed.empty()))
	}
	return trimmed
}
