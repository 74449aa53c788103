package library

import (
	"go/token"
	"go/types"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// The links of a list.List are not modelled, so no counterexample can rest on a broken list. In place
// of an address, the field next of an element holds a positive number that falls toward the back of
// its list, and prev one that falls toward the front. Those of nil are 0. Removing elements keeps that so. Whatever adds
// or moves one gives them all new numbers.

// addContainers adds container/list, container/heap and container/ring.
func addContainers(t table) {
	list := func(names string, apply rule, written ...int) {
		t.add("(*container/list.List)."+names, abstractly(withFields(apply, "len", "root")), written...)
	}
	t.add("container/list.New", abstractly(func(c call) exec.Value { return c.allocate(c.result(0)).pointer.Value() }))
	list("Init", func(c call) exec.Value {
		l := c.receiver()
		if l.number("len") != c.Zero {
			c.System.Assume("the elements of a list are not used once Init has cleared it")
		}
		l.set("len", c.Zero)
		return c.Args[0]
	}, 0)
	list("Len", func(c call) exec.Value { return exec.Value{c.listLength(c.receiver())} })
	list("{Front,Back}", func(c call) exec.Value {
		some := c.positive(c.listLength(c.receiver()))
		return c.someElement(some, c.Args[0]).orNil(some)
	})
	list("Remove", func(c call) exec.Value {
		l, e := c.receiver(), c.record(c.Args[1], c.Types[1])
		member := c.isMember(e)
		c.Presume(c.Implies(member, c.positive(c.listLength(l))))
		l.set("len", c.Sub(c.listLength(l), c.Ite(member, c.One, c.Zero)))
		e.set("list", c.choose(member, c.State.Zero(c.Types[0]), e.get("list"))...)
		return e.get("Value")
	}, 0, 1)
	list("Push{Front,Back}", func(c call) exec.Value { return addElement(c, c.True) }, 0)
	list("Insert{Before,After}", func(c call) exec.Value { return addElement(c, c.isMember(c.record(c.Args[2], c.Types[2]))) }, 0)
	list("Move{ToFront,ToBack,Before,After}", func(c call) exec.Value {
		c.record(c.Args[1], c.Types[1])
		c.renumber(c.elem(1), "next", "prev")
		return nil
	}, 0)
	list("Push{Front,Back}List", func(c call) exec.Value {
		l, other := c.receiver(), c.record(c.Args[1], c.Types[1])
		c.Escape(c.Args[0], c.Types[0])
		_, element := l.field("root")
		c.renumber(element, "next", "prev")
		l.set("len", c.counted(c.listLength(l), c.listLength(other)))
		return nil
	}, 0)
	for method, field := range map[string]string{"Next": "next", "Prev": "prev"} {
		t.add("(*container/list.Element)."+method, abstractly(withFields(func(c call) exec.Value {
			from := c.receiver()
			owner := from.get("list")
			c.Presume(c.positive(from.get(field)[1]))
			c.Suggest(from.get(field)[1])
			some := c.And(c.Ne(owner[1], c.Zero), c.GuessBool("whether a list goes on"))
			to := c.someElement(some, owner)
			to.pointer = exec.AsPointer(c.choose(some, to.pointer.Value(), exec.Value{c.Int(exec.ForeignObject), c.Zero}))
			c.Know(c.Lt(to.get(field)[1], from.get(field)[1]))
			return to.pointer.Value()
		}, "list", field)))
	}

	t.add("container/heap.{Push,Pop,Remove,Fix}", inline, 0)
	t.add("container/heap.{up,down}", func(c call) exec.Value {
		c.reaches(c.Args[0])
		return anything(c)
	}, 0)

	t.add("(*container/ring.Ring).{Next,Prev,Move}", abstractly(func(c call) exec.Value {
		c.receiver()
		c.Escape(c.Args[0], c.Types[0])
		r := anything(c)
		c.Know(c.Ne(r[1], c.Zero))
		return r
	}))
	t.add("(*container/ring.Ring).Len", abstractly(func(c call) exec.Value {
		return exec.Value{c.Pick(c.is(c.Args[0][1], 0), c.Zero, c.guess(term.Between(1, exec.MaxLength)))}
	}))
}

func (c call) listLength(l record) *term.Term {
	n := l.number("len")
	c.Presume(c.Ge(n, c.Zero))
	return n
}

// counted returns n + more, as an int that may run on.
func (c call) counted(n, more *term.Term) *term.Term {
	return c.Arithmetic(token.ADD, n, more, c.Layout(intType).Leaves[0])
}

func (c call) isMember(e record) *term.Term { return c.Equal(e.get("list"), c.Args[0], c.Types[0]) }

// someElement returns, as the result of c, an element that is in the list owner where cond holds.
func (c call) someElement(cond *term.Term, owner exec.Value) record {
	e := record{c, exec.AsPointer(anything(c)), layout.Elem(c.result(0))}
	_, listType := e.field("list")
	c.Escape(owner, listType)
	c.knowIf(cond, c.Ne(e.pointer.Address, c.Zero), c.Equal(e.get("list"), owner, listType))
	return e
}

func (r record) orNil(present *term.Term) exec.Value {
	return exec.Value{r.pointer.Object, r.c.Pick(present, r.pointer.Address, r.c.Zero)}
}

func (c call) renumber(element types.Type, fields ...string) {
	for _, name := range fields {
		c.ClobberField(element, fieldIndex(element, name), "the order of a list")
	}
}

// addElement adds argument 1 to the list where cond holds.
func addElement(c call, cond *term.Term) exec.Value {
	l := c.receiver()
	e := c.allocate(c.result(0))
	e.set("Value", c.Args[1]...)
	e.set("list", c.Args[0]...)
	c.Escape(e.pointer.Value(), c.result(0))
	c.renumber(e.typ, "next", "prev")
	l.set("len", c.counted(c.listLength(l), c.Ite(cond, c.One, c.Zero)))
	return e.orNil(cond)
}
