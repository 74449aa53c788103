package concurrent

import (
	"fmt"
	"go/token"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/limit"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A piece is one scalar of a world, or a whole array of its memory.
type piece struct {
	holder
	depth int // tells apart the pieces of one holder that have one lesson
	*lesson
	t *term.Term
}

// A holder is what a piece is part of.
type holder struct {
	kind holderKind
	a, b int
}

type holderKind uint8

const (
	inGoroutine holderKind = iota // with the identity a, b
	inObject                      // the private object a, or the sync object of which it is the handle
	inOutside                     // memory or a sync object that others can reach
	inWatch
	inCrowd
)

// An origin is a variable of the source, a field, or the like, of which there may be many copies.
type origin struct {
	fn      *flow.Func
	what    string
	a, b, c int
	index   *term.Term
}

// A lesson is what the passes have found out about the values that one origin takes.
type lesson struct {
	id   int
	name string
	leaf layout.Leaf
	// count says that it holds a natural number of the model's, with no upper limit.
	count bool
	// values holds those that tell locations apart. When there are too many it is wide, and a variable instead.
	values []*term.Term
	wide   bool
	// whole says that it is an array that cannot be kept entry by entry.
	whole bool
	// entryOf is the lesson of the array, if this is that of one entry.
	entryOf *lesson
	// unbounded says that it may outgrow the machine.
	unbounded bool
	// born is its value in the first goroutine that joined a crowd.
	born *term.Term
}

var countLeaf = layout.Leaf{Class: layout.Opaque}

func (b *builder) lesson(o origin, leaf layout.Leaf, name func() string) *lesson {
	l := b.lessons[o]
	if l == nil {
		l = &lesson{id: len(b.lessons), name: name(), leaf: leaf}
		b.lessons[o] = l
	}
	return l
}

// A stackShape is what is worked out once about a stack.
type stackShape struct {
	control int // equal for stacks at the same point
	slots   int // equal if they also have the same leaves
	pos     token.Pos
	scalars []exec.Scalar
	lessons []*lesson
}

func (b *builder) number(text string) int {
	if b.numbers[text] == 0 {
		b.numbers[text] = len(b.numbers) + 1
	}
	return b.numbers[text]
}

func (b *builder) shapeOf(g *goroutine) *stackShape {
	if g.shape != nil {
		return g.shape
	}
	s := &exec.State{Machine: b.Machine, Stack: g.stack}
	g.shape = &stackShape{control: b.number(s.Key()), pos: s.Pos(), scalars: slices.Collect(s.Scalars)}
	key := []byte{0}
	for _, sc := range g.shape.scalars {
		o := origin{fn: g.stack[sc.Site.Frame].Func, a: sc.Site.Slot, b: sc.Site.Part, c: sc.Site.Leaf}
		if o.a < -1 {
			o.a = -int(g.stack[sc.Site.Frame].Defers[-2-o.a].Site.Pos())
		}
		l := b.lesson(o, sc.Leaf, func() string { return s.NameOf(sc) })
		g.shape.lessons, key = append(g.shape.lessons, l), appendInts(key, l.id)
	}
	g.shape.slots = b.number(string(appendInts(key, g.shape.control)))
	return g.shape
}

// pieces lists all of w, in an order that depends on nothing but its structure.
func (w *world) pieces() []piece {
	all := make([]piece, 0, w.mostPieces)
	w.visit(func(p piece) *term.Term {
		all = append(all, p)
		return p.t
	})
	// One object of a site may teach that an array is kept whole, after another has been listed entry by entry.
	if slices.ContainsFunc(all, func(p piece) bool { return p.entryOf != nil && p.entryOf.whole }) {
		return w.pieces()
	}
	w.tb.Meter.Charge(int64(len(all)), limit.Piece)
	w.mostPieces, w.work = len(all)+8, w.work+len(all)
	return all
}

// A visitor gets each piece of a world, and returns the term to put in its place.
type visitor func(piece) *term.Term

func (w *world) visit(f visitor) {
	for i := range w.watches {
		w.watches[i].at, _ = w.visitValue(f, w.watches[i].at, holder{inWatch, i, 0}, 0, origin{what: "watched", a: i}, w.pointerLeaves)
	}
	for i := range w.goroutines {
		w.visitGoroutine(f, i)
	}
	w.visitTests(f)
	for i, c := range w.crowds {
		w.crowds[i].count = f(piece{holder{inCrowd, c.id, 0}, 0, c.lesson, c.count})
	}
	for i := range w.syncObjects {
		w.visitSyncObject(f, i)
	}
	for _, cell := range w.s.Cells() {
		w.visitCell(f, cell)
	}
}

// visitValue visits the leaves of v. If leaves is nil they are counts.
func (w *world) visitValue(f visitor, v exec.Value, h holder, depth int, o origin, leaves []layout.Leaf) (_ exec.Value, changed bool) {
	for i := range v {
		leaf := countLeaf
		if o.c = i; leaves != nil {
			leaf = leaves[i]
		}
		l := w.lesson(o, leaf, func() string { return w.nameValue(o, leaf) })
		l.count = leaves == nil
		if t := f(piece{h, depth, l, v[i]}); t != v[i] {
			if !changed {
				v, changed = slices.Clone(v), true
			}
			v[i] = t
		}
	}
	return v, changed
}

func (b *builder) nameValue(o origin, leaf layout.Leaf) string {
	if o.what == "counts" && o.b == int(aChannel) && exec.IsPrivate(o.a) {
		return fmt.Sprintf("%s(channel@%d)", [...]string{"cap", "len"}[o.c], b.Position(b.ObjectAt(o.a).Instr.Pos()).Line)
	}
	return leaf.Name(o.what)
}

func (w *world) visitGoroutine(f visitor, i int) {
	g := w.goroutines[i]
	h, shape := holder{inGoroutine, g.site, g.number}, w.shapeOf(g)
	var s *exec.State
	for k, sc := range shape.scalars {
		t := f(piece{h, sc.Site.Frame, shape.lessons[k], sc.Term})
		if t == sc.Term {
			continue
		}
		if s == nil {
			s, g = w.NewState(), w.edit(i)
			own := *shape
			s.Stack, own.scalars, g.shape = slices.Clone(g.stack), slices.Clone(shape.scalars), &own
			g.stack = s.Stack
		}
		s.Set(sc.Site, t)
		g.shape.scalars[k].Term = t
	}
	operands, a := w.visitValue(f, g.operands, h, 0, origin{what: "operand", a: g.op.id}, g.op.leaves)
	sleepsOn, b := w.visitValue(f, g.sleepsOn, h, 0, origin{what: "cond"}, w.pointerLeaves)
	frozen, c := w.visitValue(f, g.frozen, h, 0, origin{what: "observed"}, make([]layout.Leaf, len(g.frozen)))
	owes, d := w.visitValue(f, g.owes, h, 0, origin{what: "group"}, []layout.Leaf{countLeaf, w.pointerLeaves[1]})
	if a || b || c || d {
		g = w.edit(i)
		g.operands, g.sleepsOn, g.frozen, g.owes = operands, sleepsOn, frozen, owes
	}
}

func (w *world) visitSyncObject(f visitor, i int) {
	obj := *w.syncObjects[i]
	h, site, changed := holder{inOutside, -1, len(w.syncObjects) - i}, 0, false
	value := func(v exec.Value, depth int, what string, leaves []layout.Leaf) exec.Value {
		v, c := w.visitValue(f, v, h, depth, origin{what: what, a: site, b: int(obj.kind)}, leaves)
		changed = changed || c
		return v
	}
	if obj.object == outsideObject {
		obj.address = value(exec.Value{obj.address}, 0, "address", w.pointerLeaves[1:])[0]
	} else {
		h, site = holder{inObject, obj.object, 0}, w.siteOf(obj.object)
	}
	obj.counts, obj.link = value(obj.counts, 0, "counts", nil), value(obj.link, 0, "link", w.functionLeaves)
	if len(obj.items) > 0 {
		obj.items = slices.Clone(obj.items)
		for k, item := range obj.items {
			obj.items[k] = value(item, k, "buffered", w.Layout(obj.elem).Leaves)
		}
	}
	if changed {
		made := obj
		w.syncObjects[i] = &made
	}
}

type entryKey struct {
	cell  exec.Cell
	index *term.Term
}

// cellLesson returns the lesson of one entry of cell, or of all of it if index is nil.
func (b *builder) cellLesson(cell exec.Cell, index *term.Term) *lesson {
	key := entryKey{cell, index}
	l := b.cellLessons[key]
	if l == nil {
		leaf, counts := b.CellLeaf(cell), isCount(b.CellField(cell))
		if counts {
			leaf = countLeaf
		}
		l = b.lesson(origin{what: "cell", a: b.siteOf(cell.Object), b: cell.Region, c: cell.Leaf, index: index}, leaf, func() string {
			if counts && exec.IsPrivate(cell.Object) {
				return "count(" + b.ObjectAt(cell.Object).Name + ")"
			}
			return b.CellName(cell, index)
		})
		if l.count, b.cellLessons[key] = counts, l; index != nil {
			l.entryOf = b.cellLesson(cell, nil)
		}
		l.wide = l.wide || cell.Region < 0 && !exec.IsPrivate(cell.Object)
	}
	return l
}

// visitCell visits an array entry by entry if all that was written to it is at fixed places, and otherwise as a whole.
func (w *world) visitCell(f visitor, cell exec.Cell) {
	h, contents, whole := holder{inObject, cell.Object, 0}, w.s.Memory[cell], w.cellLesson(cell, nil)
	if !exec.IsPrivate(cell.Object) {
		h.kind = inOutside
	}
	var split *entries
	if contents.Sort.IsArray() && !whole.whole {
		if split = w.entriesOf(contents, cell); split == nil {
			whole.whole = true
			if w.Learn(); h.kind == inOutside {
				w.outsideCells = append(w.outsideCells, cell)
			}
		}
	}
	if split == nil {
		if t := f(piece{h, 0, whole, contents}); t != contents {
			w.s.Memory[cell] = t
		}
		return
	}
	values, changed := split.values, false
	for k, index := range split.indexes {
		if t := f(piece{h, 0, w.cellLesson(cell, index), values[k]}); t != values[k] {
			if !changed {
				values, changed = slices.Clone(values), true
			}
			values[k] = t
		}
	}
	switch normal := split.normal; {
	case changed:
		w.s.Memory[cell] = w.stored(split.initial, split.indexes, values)
	case len(values) == 0:
		delete(w.s.Memory, cell)
	case normal != contents:
		w.s.Memory[cell] = normal
	}
}

// entries is an array as a list of the places where it may differ from its initial contents.
type entries struct {
	indexes, values []*term.Term
	// normal is the array, written as plain stores to initial in order.
	initial, normal *term.Term
}

func (b *builder) stored(array *term.Term, indexes, values []*term.Term) *term.Term {
	for k, index := range indexes {
		array = b.tb.Store(array, index, values[k])
	}
	return array
}

// entriesOf returns nil if array is not the initial contents of cell with a few stores at places that never change.
func (b *builder) entriesOf(array *term.Term, cell exec.Cell) *entries {
	key := entryKey{cell, array}
	if e, ok := b.entries[key]; ok {
		return e
	}
	e, fits, initial := &entries{initial: b.Initial(cell)}, true, b.Initial(cell)
	term.Walk(func(t *term.Term) bool {
		switch {
		case !t.Sort.IsArray() || t == initial:
			return false
		case t.Op == term.OpStore:
			fits = fits && b.rigid(t.Args[1])
			e.indexes = append(e.indexes, t.Args[1])
		case t.Op != term.OpIte:
			fits = false
		}
		return fits
	}, array)
	slices.SortFunc(e.indexes, func(x, y *term.Term) int {
		if x.IsConst() && y.IsConst() {
			return x.Value.Cmp(y.Value)
		}
		return x.ID - y.ID
	})
	e.indexes = slices.Compact(e.indexes)
	symbolic := slices.ContainsFunc(e.indexes, func(t *term.Term) bool { return !t.IsConst() })
	if !fits || len(e.indexes) > b.limits.entries || symbolic && len(e.indexes) > 1 {
		b.entries[key] = nil
		return nil
	}
	if !symbolic {
		e.indexes = slices.DeleteFunc(e.indexes, func(index *term.Term) bool { return b.tb.Select(array, index) == b.tb.Select(initial, index) })
	}
	for _, index := range e.indexes {
		e.values = append(e.values, b.tb.Select(array, index))
	}
	e.normal = b.stored(initial, e.indexes, e.values)
	b.entries[key] = e
	return e
}

// rigid reports whether t has one value for the whole run. To list the variables of each subterm would take quadratic memory.
func (b *builder) rigid(t *term.Term) bool {
	if t.Op == term.OpVar {
		return b.RoleOf(t) == exec.Rigid
	}
	is, known := b.rigids[t]
	if !known {
		is = !slices.ContainsFunc(t.Args, func(arg *term.Term) bool { return !b.rigid(arg) })
		b.rigids[t] = is
	}
	return is
}
