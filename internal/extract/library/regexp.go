package library

import (
	"go/ast"
	"go/constant"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// addRegexp adds regexp. If the pattern is in sight, a match is no shorter than it allows, and is exact on up to one ASCII byte.
func addRegexp(t table) {
	method := func(names string, apply func(c call, m match) exec.Value) {
		t.add("(*regexp.Regexp)."+names, abstractly(func(c call) exec.Value { return apply(c, c.match()) }))
	}
	t.add("regexp.MustCompile", abstractly(func(c call) exec.Value {
		source, known := c.text(0).constant()
		_, err := regexp.Compile(source)
		c.PanicIf(c.Ite(c.Bool(known), c.Bool(err != nil), c.GuessBool("whether a pattern is invalid")))
		re := anything(c)
		c.AssumeOfApprox(c.Ne(re[1], c.Zero))
		return re
	}))
	method("Match{,String}", func(c call, m match) exec.Value { return exec.Value{m.found} })
	method("Find{,String}", func(c call, m match) exec.Value { return m.text.or(m.found, m.text.none()).clipped().value })
	method("Find{,String}Index", func(c call, m match) exec.Value { return m.positions(c.num(2)) })
	method("Find{,String}SubmatchIndex", func(c call, m match) exec.Value { return m.positions(c.times(2, m.groups)) })
	method("Find{,String}Submatch", func(c call, m match) exec.Value {
		if !m.text.isString() {
			c.Escape(c.Args[1], c.Types[1])
		}
		list := c.someList(c.Pick(m.found, m.groups, c.Zero))
		c.setPart(list, 0, c.True, m.text)
		return c.nilIf(c.Not(m.found), list)
	})
	method("ReplaceAll{,Literal}String", func(c call, m match) exec.Value { return c.someString(c.guess(lengths)).or(m.found, c.text(1)).value })
}

// A match is the leftmost one in argument 1.
type match struct {
	text
	found, start, end *term.Term
	groups            *term.Term // counting the whole
}

func (m match) positions(count *term.Term) exec.Value {
	c := m.c
	list := c.someList(c.Pick(m.found, count, c.Zero))
	c.SetElement(list, c.Zero, intType, exec.Value{m.start})
	c.SetElement(list, c.One, intType, exec.Value{m.end})
	return c.nilIf(c.Not(m.found), list)
}

func (c call) match() match {
	const mostGroups = 1 << 20
	s, re := c.text(1), c.pattern()
	key := tuple(c.Args[0], s.key())
	for _, name := range []string{"expr", "longest"} {
		if has(c.Types[0], name) {
			key = tuple(key, record{c, exec.AsPointer(c.Args[0]), layout.Elem(c.Types[0])}.get(name))
		}
	}
	start, end := c.recall("the start of a match", indexes, key), c.recall("the end of a match", lengths, key)
	m := match{s.slice(start, end), c.Not(c.negative(start)), start, end, c.recall("the number of groups", term.Between(1, mostGroups), key)}
	c.AssumeOfApprox(c.And(c.Le(start, end), c.Le(end, s.len())))
	if re == nil {
		if compiled := c.receiver(); has(c.Types[0], "prog") {
			c.checkMade(compiled.get("prog"), "a regular expression")
		}
		return m
	}
	m.groups = c.num(re.NumSubexp() + 1)
	parsed, _ := syntax.Parse(re.String(), syntax.Perl)
	c.knowIf(m.found, c.Ge(m.len(), c.num(shortestMatch(parsed))))
	if !c.Detailed() {
		return m
	}
	// The program may have asked for the longest match.
	longest := regexp.MustCompile(re.String())
	longest.Longest()
	gives := func(input string, want []int) bool {
		return slices.Equal(re.FindStringIndex(input), want) && slices.Equal(longest.FindStringIndex(input), want)
	}
	for _, outcome := range [][]int{nil, {0, 0}, {0, 1}, {1, 1}} {
		fact := c.Not(m.found)
		if outcome != nil {
			fact = c.And(c.is(start, outcome[0]), c.is(end, outcome[1]))
		}
		single := c.among(s.byte(0), utf8.RuneSelf, func(r rune) bool { return gives(string(r), outcome) })
		c.knowIf(c.Or(c.And(s.empty(), c.Bool(gives("", outcome))), c.And(c.is(s.len(), 1), single)), fact)
	}
	return m
}

// pattern returns the receiver, if it is compiled from a constant in this function or for a variable that keeps it.
func (c call) pattern() *regexp.Regexp {
	if c.Common.StaticCallee() != c.Callee {
		return nil
	}
	origin, reads := flow.Sole(c.Common.Args[0])
	if slices.ContainsFunc(reads, mayOverwrite) || reads != nil && !usedOnce(origin) {
		return nil
	}
	if load, ok := origin.(*ssa.UnOp); ok {
		if g, ok := load.X.(*ssa.Global); ok && !ast.IsExported(g.Name()) && !c.Program.Linked(g) && !c.isOverwritten(g) {
			origin = c.initializer(g)
		}
	}
	if part, ok := origin.(*ssa.Extract); ok {
		origin = part.Tuple
	}
	made, ok := origin.(*ssa.Call)
	if !ok || calleeOf(made) != "regexp.MustCompile" && calleeOf(made) != "regexp.Compile" {
		return nil
	}
	source, ok := made.Call.Args[0].(*ssa.Const)
	if !ok {
		return nil
	}
	re, _ := regexp.Compile(constant.StringVal(source.Value))
	return re
}

// isOverwritten reports whether the package of g may change the pattern of the regular expression in it.
func (c call) isOverwritten(g *ssa.Global) bool {
	return c.Program.PackageHas(g.Pkg, "overwrites "+g.Name(), func(instr ssa.Instruction) bool {
		load, ok := instr.(*ssa.UnOp)
		return ok && load.X == g && mayOverwrite(load)
	})
}

// mayOverwrite reports whether more is done with a regular expression than to call methods that keep its pattern.
func mayOverwrite(re *ssa.UnOp) bool {
	return slices.ContainsFunc(*re.Referrers(), func(use ssa.Instruction) bool {
		call, ok := use.(*ssa.Call)
		return !ok || !strings.HasPrefix(calleeOf(call), "(*regexp.Regexp).") || strings.Contains(calleeOf(call), "Unmarshal")
	})
}

// shortestMatch gives a number of bytes that every match of re has.
func shortestMatch(re *syntax.Regexp) int {
	var parts []int
	for _, sub := range re.Sub {
		parts = append(parts, shortestMatch(sub))
	}
	switch re.Op {
	case syntax.OpLiteral:
		return len(re.Rune)
	case syntax.OpCharClass, syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		return 1
	case syntax.OpCapture, syntax.OpPlus, syntax.OpAlternate:
		return slices.Min(parts)
	case syntax.OpRepeat:
		return re.Min * parts[0]
	case syntax.OpConcat:
		total := 0
		for _, n := range parts {
			total += n
		}
		return total
	}
	return 0
}
