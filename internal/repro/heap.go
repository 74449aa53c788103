package repro

import (
	"fmt"
	"go/types"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/witness"
	"github.com/fairprove/fairprove/internal/ts"
)

// A heap remembers what has been built, so that what is shared in the run is shared in the test.
type heap struct {
	names   map[string]string     // of what has an identity, by its type and address
	types   map[string]types.Type // of some of those, by name
	extents map[layout.Key][]*extent
	owners  []owner
	// surveying is set while the inputs are gone through only to find the extents and owners.
	surveying bool
}

// An extent is a stretch of elements that some slices share.
type extent struct {
	from, to int64
	slices   int
	elem     types.Type
}

// An owner is a struct that has a pointer to it, so that others may point to its fields.
type owner struct {
	at exec.Pointer
	t  types.Type
}

func (h *heap) init() {
	h.names, h.types, h.extents = map[string]string{}, map[string]types.Type{}, map[layout.Key][]*extent{}
}

// survey finds out how the inputs overlap.
func (f *file) survey(origins []*witness.Origin) {
	scratch := newFile(f.pkg, f.name, f.run)
	scratch.surveying = true
	for _, o := range origins {
		if o != nil {
			scratch.input(o)
		}
	}
	f.extents, f.owners = scratch.extents, scratch.owners
}

// shared returns the variable for the thing that key names. The first time, declare declares it.
func (b builder) shared(key, base string, declare func(name string)) string {
	if b.names[key] == "" {
		b.names[key] = b.local(base)
		declare(b.names[key])
	}
	return b.names[key]
}

// sharedAs is shared for a thing of type t, which the inputs may also reach as another type with the same layout.
func (b builder) sharedAs(t types.Type, key, base string, declare func(name string)) string {
	name := b.shared(key, base, func(name string) {
		b.types[name] = t
		declare(name)
	})
	return b.converted(name, b.types[name], t)
}

func (b builder) converted(expr string, from, to types.Type) string {
	if types.AssignableTo(from, to) {
		return expr
	}
	return fmt.Sprintf("(%s)(%s)", b.typeName(to), expr)
}

func (b builder) pointer(p exec.Pointer, elem types.Type) string {
	if b.isZero(p.Address) {
		return ""
	}
	l, address := b.state.Layout(elem), b.eval(p.Address)
	if inner := b.inside(p, elem); inner != "" {
		return inner
	}
	if made := b.library(p, elem); made != "" {
		return made
	}
	if len(b.names) > maxSpelled {
		b.refuse("it needs more than %d objects", maxSpelled)
	}
	if _, isStruct := l.Type.(*types.Struct); isStruct && l.Large() {
		b.refuse("it needs a %s, which is too large to spell out", elem)
		return ""
	}
	return b.sharedAs(types.NewPointer(elem), l.Key.Value()+address.String(), "p", func(name string) {
		b.statement("%s := new(%s)", name, b.typeName(elem))
		v := b.state.Load(p, elem)
		if _, isStruct := l.Type.(*types.Struct); isStruct {
			if b.surveying {
				b.owners = append(b.owners, owner{exec.Pointer{Object: p.Object, Address: address}, elem})
			}
			for _, assignment := range b.fields(v, l, " = ") {
				b.statement("%s.%s", name, assignment)
			}
		} else if text := b.value(v, elem); text != "" {
			b.statement("*%s = %s", name, text)
		}
	})
}

// inside returns an expression for p if it points to a field or an element of another input.
func (b builder) inside(p exec.Pointer, elem types.Type) string {
	if b.surveying {
		return ""
	}
	l := b.state.Layout(elem)
	if field, t, at := b.enclosingField(p); field != "" && b.state.Layout(t).Key == l.Key {
		return b.converted("&"+field, types.NewPointer(t), types.NewPointer(elem))
	} else if field != "" && b.isArrayOf(t, l) {
		return b.converted(fmt.Sprintf("&%s[%d]", field, at), types.NewPointer(layout.Elem(t)), types.NewPointer(elem))
	}
	for _, e := range b.extents[l.Key] {
		if at := b.number(p.Address); e.from <= at && at < e.to && l.Width == 1 && !l.Composite() {
			e.slices++
			return b.converted(fmt.Sprintf("&%s[%d]", b.backing(p, e), at-e.from), types.NewPointer(e.elem), types.NewPointer(elem))
		}
	}
	return ""
}

// enclosingField returns an expression for the field of another input that p points into, or "", and how far in it points.
func (b builder) enclosingField(p exec.Pointer) (expr string, t types.Type, at int64) {
	address, field, ok := b.state.Enclosure(b.eval(p.Address).Value)
	if !ok || field == nil || !b.visible(field) || b.surveying {
		return "", nil, 0
	}
	for _, o := range b.owners {
		i := slices.Index(slices.Collect(layout.Core(o.t).(*types.Struct).Fields()), field)
		if i >= 0 && o.at.Address.Value.Cmp(address) == 0 {
			at := b.number(b.state.Terms.Sub(p.Address, b.state.Field(o.at, o.t, i).Address))
			return b.pointer(o.at, o.t) + "." + field.Name(), field.Type(), at
		}
	}
	return "", nil, 0
}

func (b builder) isArrayOf(t types.Type, elem *layout.Layout) bool {
	array, ok := t.Underlying().(*types.Array)
	return ok && elem.Width == 1 && b.state.Layout(array.Elem()).Key == elem.Key
}

func (b builder) slice(sl exec.Slice, t, elem types.Type) string {
	n, spare, l := b.number(sl.Len), b.number(sl.Spare), b.state.Layout(elem)
	if n == 0 && spare == 0 {
		if b.isZero(sl.Before) {
			return ""
		}
		return b.typeName(t) + "{}"
	}
	if !b.fits(n) || !b.fits(spare) {
		return ""
	}
	first := b.state.FirstElement(sl)
	if field, array, at := b.enclosingField(first); field != "" && b.isArrayOf(array, l) {
		if !types.Identical(layout.Elem(array), elem) || at+n+spare > array.Underlying().(*types.Array).Len() {
			b.refuse("it needs a slice that lies in %s, but does not fit it", field)
		}
		return fmt.Sprintf("%s[%d:%d:%d]", field, at, at+n, at+n+spare)
	}
	from := b.number(first.Address)
	e := &extent{from, from + n + spare, 1, elem}
	if b.surveying && l.Width == 1 && e.to > from {
		b.extents[l.Key] = slices.DeleteFunc(b.extents[l.Key], func(old *extent) bool {
			overlap := old.from < e.to && e.from < old.to
			if overlap {
				*e = extent{min(e.from, old.from), max(e.to, old.to), e.slices + old.slices, elem}
			}
			return overlap
		})
		b.extents[l.Key] = append(b.extents[l.Key], e)
	} else if i := slices.IndexFunc(b.extents[l.Key], func(old *extent) bool { return old.from <= e.from && e.to <= old.to }); i >= 0 {
		e = b.extents[l.Key][i]
	}
	flat := !slices.ContainsFunc(l.Leaves, func(leaf layout.Leaf) bool { return leaf.Class == layout.Object })
	if e.slices == 1 && spare == 0 && n <= 16 && flat && !b.pointedInto(l) {
		elements := make([]string, n)
		for i := range elements {
			elements[i] = b.orZero(b.value(b.state.Element(sl, b.state.Terms.Int(int64(i)), elem), elem), elem)
		}
		return b.composite(t, elements)
	}
	if !types.Identical(e.elem, elem) {
		b.refuse("it needs a %s and a []%s that share their elements", t, e.elem)
	}
	lo := from - e.from
	return fmt.Sprintf("%s[%d:%d:%d]", b.backing(first, e), lo, lo+n, lo+n+spare)
}

// pointedInto reports whether some input may be a pointer to an element of the layout l.
func (b builder) pointedInto(l *layout.Layout) bool {
	return slices.ContainsFunc(b.run.System.Arguments, func(arg ts.Binding) bool {
		pointer, ok := originOf(arg).Type.Underlying().(*types.Pointer)
		return ok && b.state.Layout(pointer.Elem()).Key == l.Key
	})
}

// backing returns the slice that holds all of e. p points somewhere into it.
func (b builder) backing(p exec.Pointer, e *extent) string {
	tb, size, elem := b.state.Terms, e.to-e.from, e.elem
	return b.shared(fmt.Sprint("[]", elem, e.from, e.to), "array", func(name string) {
		b.statement("%s := make([]%s, %d)", name, b.typeName(elem), size)
		whole := exec.Slice{Object: p.Object, Before: tb.Add(p.Address, tb.Int(e.from-b.number(p.Address)-1))}
		element := func(i int64) string { return b.value(b.state.Element(whole, tb.Int(i), elem), elem) }
		usual := ""
		if size > 16 {
			if usual = element(size - 1); usual != "" {
				i := b.local("i")
				b.statement("for %s := range %s {\n%[2]s[%[1]s] = %[3]s\n}", i, name, usual)
			}
		}
		for i := range min(size, maxSpelled) {
			if text := element(i); text != usual {
				b.statement("%s[%d] = %s", name, i, b.orZero(text, elem))
			}
		}
	})
}

func (b builder) mapValue(v exec.Value, t types.Type) string {
	m := b.state.MapOf(v, t)
	if b.isZero(m.Address) {
		return ""
	}
	return b.sharedAs(t, b.state.Layout(t).Key.Value()+b.eval(m.Address).String(), "m", func(name string) {
		b.statement("%s := %s{}", name, b.typeName(t))
		var keys []string
		for _, key := range m.PossibleKeys(b.eval) {
			text := b.orZero(b.value(key, m.Type.Key()), m.Type.Key())
			if element, has := m.Lookup(key); b.eval(has).IsTrue() && !slices.Contains(keys, text) {
				keys = append(keys, text)
				b.statement("%s[%s] = %s", name, text, b.orZero(b.value(element, m.Type.Elem()), m.Type.Elem()))
			}
		}
		// The other keys are ones that the run does not ask for.
		for i, n := int64(len(keys)), b.number(m.Len()); i < n && b.err == nil; i++ {
			key := b.orZero("", m.Type.Key())
			switch l := b.state.Layout(m.Type.Key()); {
			case n > maxSpelled:
				b.refuse("it needs a map of %d entries", n)
			case l.IsString():
				key = fmt.Sprintf(`"key %d"`, i)
			case l.Is(layout.Integer) && l.Leaves[0].Bits > 8:
				key = fmt.Sprint(30011 + i)
			case n > 1:
				b.refuse("it needs several keys of the type %s", strings.TrimSpace(b.typeName(m.Type.Key())))
			}
			b.statement("%s[%s] = %s", name, key, b.orZero("", m.Type.Elem()))
		}
	})
}
