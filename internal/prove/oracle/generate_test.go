package oracle

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// A store holds x and y. What the operations below do to it is done by the Go compiler.
type store[T byteSized] [2]T

type byteSized interface{ int8 | uint8 }

type expr[T byteSized, V any] struct {
	text string
	eval func(store[T]) V
}

// An instruction is a node of the control-flow graph. One with no successor is the exit.
type instruction[T byteSized] struct {
	assign func(store[T]) store[T]
	test   func(store[T]) bool // nil where the environment chooses
	event  string
	next   []*instruction[T] // if the test holds, and if it does not
	index  int
}

type generator[T byteSized] struct {
	*rand.Rand
	text   strings.Builder
	code   []*instruction[T]
	last   *instruction[T] // it does nothing yet, and has no successor
	exit   *instruction[T]
	events bool
	left   int // statements
}

var names = [2]string{"x", "y"}

func (g *generator[T]) constant() T {
	if g.IntN(4) == 0 {
		return T(g.IntN(256))
	}
	return T(g.IntN(7))
}

func (g *generator[T]) value(v int) expr[T, T] {
	a, b, w, k, d := names[v], names[1-v], 1-v, g.constant(), T(1+g.IntN(4))
	choices := []expr[T, T]{
		{fmt.Sprintf("%s + %d", a, d), func(s store[T]) T { return s[v] + d }},
		{fmt.Sprintf("%s - %d", a, d), func(s store[T]) T { return s[v] - d }},
		{a + " + 1", func(s store[T]) T { return s[v] + 1 }},
		{a + " - 1", func(s store[T]) T { return s[v] - 1 }},
		{a + " + " + b, func(s store[T]) T { return s[v] + s[w] }},
		{a + " - " + b, func(s store[T]) T { return s[v] - s[w] }},
		{fmt.Sprintf("%s / %d", a, d+1), func(s store[T]) T { return s[v] / (d + 1) }},
		{fmt.Sprintf("%s * %d", a, d+1), func(s store[T]) T { return s[v] * (d + 1) }},
		{fmt.Sprint(k), func(store[T]) T { return k }},
		{b, func(s store[T]) T { return s[w] }},
		{fmt.Sprintf("%s %% %d", a, d+1), func(s store[T]) T { return s[v] % (d + 1) }},
		{fmt.Sprintf("%s >> %d", a, d), func(s store[T]) T { return s[v] >> d }},
		{fmt.Sprintf("%s << %d", a, d), func(s store[T]) T { return s[v] << d }},
		{fmt.Sprintf("%s & %d", a, k), func(s store[T]) T { return s[v] & k }},
		{fmt.Sprintf("%s | %d", a, k), func(s store[T]) T { return s[v] | k }},
		{fmt.Sprintf("%s & (%[1]s - 1)", a), func(s store[T]) T { return s[v] & (s[v] - 1) }},
		{a + " ^ " + b, func(s store[T]) T { return s[v] ^ s[w] }},
		{a + " * " + b, func(s store[T]) T { return s[v] * s[w] }},
		{"-" + a, func(s store[T]) T { return -s[v] }},
	}
	return choices[g.IntN([]int{4, 10, len(choices)}[g.IntN(3)])]
}

// comparison does no arithmetic, so it means the same in an annotation.
func (g *generator[T]) comparison(v int) expr[T, bool] {
	k := g.constant()
	other := expr[T, T]{fmt.Sprint(k), func(store[T]) T { return k }}
	if g.IntN(3) == 0 {
		other = expr[T, T]{names[1-v], func(s store[T]) T { return s[1-v] }}
	}
	op := g.IntN(8)
	return expr[T, bool]{
		names[v] + []string{" < ", " > ", " < ", " > ", " <= ", " >= ", " != ", " == "}[op] + other.text,
		func(s store[T]) bool {
			a, b := s[v], other.eval(s)
			return [...]bool{a < b, a > b, a < b, a > b, a <= b, a >= b, a != b, a == b}[op]
		},
	}
}

func (g *generator[T]) condition(v int) expr[T, bool] {
	p, q := g.comparison(v), g.comparison(1-v)
	switch g.IntN(10) {
	case 0, 1:
		return expr[T, bool]{p.text + " && " + q.text, func(s store[T]) bool { return p.eval(s) && q.eval(s) }}
	case 2:
		return expr[T, bool]{p.text + " || " + q.text, func(s store[T]) bool { return p.eval(s) || q.eval(s) }}
	}
	return p
}

func (g *generator[T]) fresh() *instruction[T] {
	g.code = append(g.code, &instruction[T]{index: len(g.code)})
	return g.code[len(g.code)-1]
}

func (g *generator[T]) jump(to, resume *instruction[T]) {
	g.last.next, g.last = []*instruction[T]{to}, resume
}

func (g *generator[T]) advance() {
	next := g.fresh()
	g.jump(next, next)
}

// branch goes on where c holds, and returns where to go on otherwise.
func (g *generator[T]) branch(keyword string, c expr[T, bool]) *instruction[T] {
	fmt.Fprintf(&g.text, "%s %s {\n", keyword, c.text)
	yes, no := g.fresh(), g.fresh()
	g.last.test, g.last.next, g.last = c.eval, []*instruction[T]{yes, no}, yes
	return no
}

func (g *generator[T]) assignment(v int) {
	e := g.value(v)
	fmt.Fprintf(&g.text, "%s = %s\n", names[v], e.text)
	g.last.assign = func(s store[T]) store[T] { s[v] = e.eval(s); return s }
	g.advance()
}

func (g *generator[T]) event(name string) {
	fmt.Fprintf(&g.text, "//fair:event %s\n", name)
	g.last.event = name
	g.advance()
}

func (g *generator[T]) loop(depth int) {
	v, head := g.IntN(2), g.last
	c := g.condition(v)
	if g.events && depth == 0 && g.IntN(2) == 0 {
		c = expr[T, bool]{"true", func(store[T]) bool { return true }}
	}
	done := g.branch("for", c)
	g.block(depth+1, head, done)
	if g.IntN(5) > 0 {
		g.assignment(v)
	}
	g.text.WriteString("}\n")
	g.jump(head, done)
}

func (g *generator[T]) block(depth int, head, done *instruction[T]) {
	for n := g.IntN(3); n >= 0 && g.left > 0; n-- {
		g.left--
		switch kind := g.IntN(10); {
		case kind < 4 && g.events:
			g.event(string(rune('a' + g.IntN(3))))
		case kind == 4 && depth < 3:
			g.loop(depth)
		case kind > 6 && depth < 3:
			g.conditional(depth, head, done)
		default:
			g.assignment(g.IntN(2))
		}
	}
}

func (g *generator[T]) conditional(depth int, head, done *instruction[T]) {
	c := g.condition(g.IntN(2))
	if g.IntN(3) == 0 {
		c = expr[T, bool]{text: "flip()"}
	}
	otherwise, join := g.branch("if", c), g.fresh()
	g.block(depth+1, head, done)
	if kind := g.IntN(9); kind < 3 {
		g.text.WriteString([]string{"break", "continue", "return"}[kind] + "\n")
		g.jump([]*instruction[T]{done, head, g.exit}[kind], otherwise)
	} else {
		g.jump(join, otherwise)
		g.text.WriteString("} else {\n")
		g.block(depth+1, head, done)
	}
	g.text.WriteString("}\n")
	g.jump(join, join)
}

// body generates a loop or two, with each of the given events.
func (g *generator[T]) body(events string) {
	for {
		g.text.Reset()
		g.code, g.left, g.events = nil, 1+g.IntN(5)+2*len(events), events != ""
		g.last, g.exit = g.fresh(), g.fresh()
		if g.IntN(3) == 0 {
			g.assignment(g.IntN(2))
		}
		if g.loop(0); g.IntN(5) == 0 {
			g.loop(0)
		}
		g.jump(g.exit, nil)
		if !strings.ContainsFunc(events, func(e rune) bool { return !strings.Contains(g.text.String(), "event "+string(e)) }) {
			return
		}
	}
}
