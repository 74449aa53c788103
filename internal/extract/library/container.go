package library

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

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
	list("{Front,Back}", walking(func(c call) exec.Value {
		some := c.positive(c.listLength(c.receiver()))
		return c.someElement(some, c.Args[0]).orNil(some)
	}))
	list("Remove", func(c call) exec.Value {
		l, e := c.list(), c.record(c.Args[1], c.Types[1])
		member := c.isMember(e)
		if c.lengthsAreTrue() {
			c.PruneUnless(c.Implies(member, c.positive(c.listLength(l))))
		}
		l.set("len", c.Sub(c.listLength(l), c.Ite(member, c.One, c.Zero)))
		e.set("list", c.choose(member, c.State.Zero(c.Types[0]), e.get("list"))...)
		return e.get("Value")
	}, 0, 1)
	list("Push{Front,Back}", func(c call) exec.Value { c.receiver(); return addElement(c, c.True) }, 0)
	list("Insert{Before,After}", func(c call) exec.Value { return addElement(c, c.isMember(c.record(c.Args[2], c.Types[2]))) }, 0)
	list("Move{ToFront,ToBack,Before,After}", func(c call) exec.Value {
		if member := c.isMember(c.record(c.Args[1], c.Types[1])); len(c.Args) > 2 {
			c.Check(c.Or(c.Not(member), c.Ne(c.Args[2][1], c.Zero)))
		}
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
		t.add("(*container/list.Element)."+method, abstractly(withFields(walking(func(c call) exec.Value {
			from := c.receiver()
			owner := from.get("list")
			c.PruneUnless(c.positive(from.get(field)[1]))
			c.Suggest(from.get(field)[1])
			some := c.And(c.Ne(owner[1], c.Zero), c.GuessBool("whether a list goes on"))
			to := c.someElement(some, owner)
			to.pointer = exec.AsPointer(c.choose(some, to.pointer.Value(), exec.Value{c.Int(exec.ForeignObject), c.Zero}))
			c.AssumeOfApprox(c.Lt(to.get(field)[1], from.get(field)[1]))
			return to.pointer.Value()
		}), "list", field)))
	}

	t.add("container/heap.{Push,Pop,Remove,Fix}", inline, 0)
	t.add("container/heap.{up,down}", func(c call) exec.Value {
		c.reaches(c.Args[0])
		return anything(c)
	}, 0)

	t.add("(*container/ring.Ring).{Next,Prev,Move}", abstractly(withFields(func(c call) exec.Value {
		c.receiver().closeRing()
		r := anything(c)
		c.AssumeOfApprox(c.Ne(r[1], c.Zero))
		return r
	}, "next", "prev")), 0)
	t.add("(*container/ring.Ring).Len", abstractly(withFields(func(c call) exec.Value {
		return c.split(c.is(c.Args[0][1], 0), func(c call) exec.Value { return exec.Value{c.Zero} }, func(c call) exec.Value {
			c.receiver().closeRing()
			return exec.Value{c.guess(term.Between(1, exec.MaxLength))}
		})
	}, "next", "prev")), 0)
}

// closeRing makes the zero Ring a ring of one element, as its methods do.
func (r record) closeRing() {
	isZero := r.c.is(r.get("next")[1], 0)
	for _, link := range []string{"next", "prev"} {
		r.set(link, r.c.choose(isZero, r.pointer.Value(), r.get(link))...)
	}
}

func (c call) listLength(l record) *term.Term {
	n := l.number("len")
	if c.lengthsAreTrue() {
		c.PruneUnless(c.Ge(n, c.Zero))
	}
	return n
}

// walking applies a rule that goes from a list or an element to another element.
func walking(apply rule) rule {
	return func(c call) exec.Value {
		if !c.listsAreIntact() {
			c.GiveUp("the module copies a list.List, whose elements then still belong to the original: keep lists behind pointers")
			return nil
		}
		return apply(c)
	}
}

// listsAreIntact reports whether the main module never copies a list.List. The elements of a copy still belong to
// the original, and a walk over it may go round for ever.
func (c call) listsAreIntact() bool {
	return !c.Program.ModuleHas(c.Root, "copies a list", func(instr ssa.Instruction) bool {
		store, ok := instr.(*ssa.Store)
		return ok && holdsList(store.Val.Type()) && !isLiteral(store.Val)
	})
}

// lengthsAreTrue reports whether the main module never overwrites a list.List either, which leaves elements that its length does not count.
func (c call) lengthsAreTrue() bool {
	return c.listsAreIntact() && !c.Program.ModuleHas(c.Root, "overwrites a list", func(instr ssa.Instruction) bool {
		store, ok := instr.(*ssa.Store)
		if !ok || !holdsList(store.Val.Type()) {
			return false
		}
		field, isField := store.Addr.(*ssa.FieldAddr)
		return !isField || !isLiteralAddress(field.X)
	})
}

func isLiteralAddress(v ssa.Value) bool { return isAlloc(v) && v.(*ssa.Alloc).Comment == "complit" }

// isLiteral reports whether v is a zero value or a composite literal, whose elements are stored one by one.
func isLiteral(v ssa.Value) bool {
	if load, ok := v.(*ssa.UnOp); ok {
		return isLiteralAddress(load.X)
	}
	_, isZero := v.(*ssa.Const)
	return isZero
}

func holdsList(t types.Type) bool {
	switch core := t.Underlying().(type) {
	case *types.Array:
		return holdsList(core.Elem())
	case *types.Struct:
		if core.NumFields() > 0 && core.Field(0).Pkg() != nil && core.Field(0).Pkg().Path() == "container/list" {
			return fieldIndex(core, "root") >= 0
		}
		return slices.ContainsFunc(slices.Collect(core.Fields()), func(f *types.Var) bool { return holdsList(f.Type()) })
	}
	return false
}

// counted returns n + more, as an int that may run on.
func (c call) counted(n, more *term.Term) *term.Term {
	return c.Arithmetic(token.ADD, n, more, c.Layout(intType).Leaves[0])
}

// list returns the receiver, which may be nil as long as no element is a member of it.
func (c call) list() record { return record{c, exec.AsPointer(c.Args[0]), c.elem(0)} }

// isMember returns the condition that e belongs to the receiver. The runs on which both have no list fail.
func (c call) isMember(e record) *term.Term {
	member := c.Equal(e.get("list"), c.Args[0], c.Types[0])
	c.Check(c.Or(c.Not(member), c.Ne(c.Args[0][1], c.Zero)))
	return member
}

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
	l := c.list()
	e := c.allocate(c.result(0))
	e.set("Value", c.Args[1]...)
	e.set("list", c.Args[0]...)
	c.Escape(e.pointer.Value(), c.result(0))
	c.renumber(e.typ, "next", "prev")
	l.set("len", c.counted(c.listLength(l), c.Ite(cond, c.One, c.Zero)))
	return e.orNil(cond)
}
