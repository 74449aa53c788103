package input

import (
	"reflect"
	"slices"

	"github.com/fairprove/fairprove/internal/hunt/child/wire"
)

// A node is a recipe within an input, with the shape that it is for. Calls and steps have none.
type node struct {
	*wire.Value
	shape *shape
	// needed marks a receiver, or what is in a box: no client would make that nil.
	needed bool
}

// nodes lists the recipes of an input, each before its parts. It returns false if they
// do not fit the catalog, as those of an older version of the package may not.
func (c *Catalog) nodes(in *wire.Value, list []node) ([]node, bool) {
	w := walker{list: append(list, node{Value: in}), catalog: c}
	item := c.byName[in.Name]
	ok := in.Form == wire.Use && item != nil && w.arguments(in, item.params, item.Role&Method != 0)
	return w.list, ok
}

// Fits reports whether an input can be run.
func (c *Catalog) Fits(in *wire.Value) bool {
	_, ok := c.nodes(in, nil)
	return ok
}

type walker struct {
	list    []node
	catalog *Catalog
}

func (w *walker) arguments(v *wire.Value, params []*shape, firstNeeded bool) bool {
	ok := len(v.Parts) == len(params)
	for i := 0; ok && i < len(params); i++ {
		ok = w.value(&v.Parts[i], params[i], firstNeeded && i == 0)
	}
	return ok
}

func (w *walker) value(v *wire.Value, s *shape, needed bool) bool {
	w.list = append(w.list, node{v, s, needed})
	ok := v.Form == wire.Zero
	switch v.Form {
	case wire.Literal:
		ok = s.literal && s.takes(len(v.Parts))
		for i := 0; ok && i < len(v.Parts); i++ {
			ok = w.value(&v.Parts[i], s.part(i), false)
		}
	case wire.Use:
		item := w.catalog.byName[v.Name]
		ok = slices.Contains(s.makers, item) && w.arguments(v, item.params, item.Role&Method != 0)
	case wire.Box:
		box := s.box(v.Name)
		ok = box != nil && w.arguments(v, []*shape{box}, true)
	}
	for i := 0; ok && i < len(v.Steps); i++ {
		step := &v.Steps[i]
		w.list = append(w.list, node{Value: step})
		if step.Form == wire.Assign {
			field, _ := s.field(step.Name)
			ok = field != nil && w.arguments(step, []*shape{field}, false)
		} else {
			item := w.catalog.byName[step.Name]
			ok = slices.Contains(s.methods, item) && w.arguments(step, item.params[1:], false)
		}
	}
	return ok
}

// takes reports whether a literal can have n parts.
func (s *shape) takes(n int) bool {
	switch kind := s.typ.Kind(); {
	case s.isText() || s.buffer:
		return n == 0
	case kind == reflect.Slice || kind == reflect.Map:
		return n%len(s.parts) == 0
	case kind == reflect.Array:
		return n <= s.typ.Len()
	}
	return n == len(s.parts)
}

// Size is about the length of a recipe in bytes.
func Size(v *wire.Value) int {
	size := 1 + len(v.Bytes) + min(v.Again, 1)
	for i := range v.Parts {
		size += Size(&v.Parts[i])
	}
	for i := range v.Steps {
		size += 4 + Size(&v.Steps[i])
	}
	return size
}

// Clone copies a recipe. Bytes are shared, and so never written in place.
func Clone(v wire.Value) wire.Value {
	v.Parts, v.Steps = slices.Clone(v.Parts), slices.Clone(v.Steps)
	for i := range v.Parts {
		v.Parts[i] = Clone(v.Parts[i])
	}
	for i := range v.Steps {
		v.Steps[i] = Clone(v.Steps[i])
	}
	return v
}
