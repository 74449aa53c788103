// Package input makes, varies, runs, shrinks and prints the inputs of a hunt.
//
// An input is a tree of recipes, [wire.Value], that a client of the package could follow.
// The catalog says what they may use: generated code registers the functions that are safe
// to call and the types that may be written out. All else goes by reflection.
package input

import (
	"context"
	"reflect"
	"slices"
)

// A Role is a set of uses for an item.
type Role uint8

// The roles.
const (
	Entry  Role = 1 << iota // it leads to a target
	Maker                   // its results may be used
	Method                  // its first parameter is a receiver
	Datum                   // it is a variable or a constant
)

// An Item is a function, method, variable or constant.
type Item struct {
	Name    string // unique
	Package string // its path
	Code    string // how Go names it: pkg.F, or just M for a method
	Role    Role
	Value   any // a function. For a datum, one that returns it.

	fn     reflect.Value
	params []*shape
}

// A Type is one that the catalog allows more of.
type Type struct {
	Pointer any  // a nil pointer to it
	Plain   bool // a struct that may be written as a literal
	Boxed   bool // it may be put in an interface
}

// A Catalog is all that inputs are made of.
type Catalog struct {
	Items []*Item
	Types []Type

	byName map[string]*Item
	shapes map[reflect.Type]*shape
	plain  map[reflect.Type]bool
	boxed  []reflect.Type
}

// Registered is the catalog of a child.
var Registered Catalog

// Register adds to [Registered].
func Register(items []*Item, types []Type) {
	Registered.Items = append(Registered.Items, items...)
	Registered.Types = append(Registered.Types, types...)
}

// A shape is the ways to get a value of one type.
type shape struct {
	typ     reflect.Type
	literal bool
	buffer  bool     // a slice that the callee fills: only its length counts
	parts   []*shape // of a literal: element, key and element, fields, pointee or results
	fields  []int    // the indexes of a struct's parts
	makers  []*Item
	boxes   []*shape
	methods []*Item
	// height is the least depth of a recipe other than Zero.
	height int
	// spared says that nil may be passed for it, since no value can be made otherwise.
	spared bool
}

const impossible = 1 << 20

var (
	contextType = reflect.TypeFor[context.Context]()
	errorType   = reflect.TypeFor[error]()
	bufferShape = &shape{typ: reflect.TypeFor[[]byte](), literal: true, buffer: true}
)

// Prepare must be called once, when all is registered.
func (c *Catalog) Prepare() {
	c.byName, c.shapes, c.plain = map[string]*Item{}, map[reflect.Type]*shape{}, map[reflect.Type]bool{}
	for _, t := range c.Types {
		typ := reflect.TypeOf(t.Pointer).Elem()
		c.plain[typ] = c.plain[typ] || t.Plain
		if t.Boxed {
			c.boxed = append(c.boxed, typ)
		}
	}
	for _, item := range c.Items {
		item.fn, c.byName[item.Name] = reflect.ValueOf(item.Value), item
	}
	for _, item := range c.Items {
		for i := range item.fn.Type().NumIn() {
			s := c.shapeOf(item.fn.Type().In(i))
			if item.Role&Method != 0 && i == 1 && s.typ == bufferShape.typ && (item.Code == "Read" || item.Code == "ReadAt") {
				s = bufferShape
			}
			item.params = append(item.params, s)
		}
		if item.Role&Method != 0 {
			item.params[0].methods = append(item.params[0].methods, item)
		}
	}
	c.settleHeights()
	for _, s := range c.shapes {
		s.spared = s.height >= impossible && s.optional()
	}
	c.settleHeights()
	for _, s := range c.shapes {
		s.methods = slices.DeleteFunc(s.methods, func(item *Item) bool { return item.height() >= impossible })
	}
}

func (c *Catalog) settleHeights() {
	for changed := true; changed; {
		changed = false
		for _, s := range c.shapes {
			if height := s.leastHeight(); height < s.height {
				s.height, changed = height, true
			}
		}
	}
}

// Callable reports whether the catalog has the named item, and can make its arguments.
func (c *Catalog) Callable(name string) bool {
	return c.byName[name] != nil && c.byName[name].height() < impossible
}

func (c *Catalog) shapeOf(t reflect.Type) *shape {
	if s := c.shapes[t]; s != nil {
		return s
	}
	s := &shape{typ: t, height: impossible}
	c.shapes[t] = s
	for _, item := range c.Items {
		if item.Role&Maker != 0 && item.resultFor(t) >= 0 {
			s.makers = append(s.makers, item)
		}
	}
	var parts []reflect.Type
	switch s.literal = nameable(t); t.Kind() {
	case reflect.Slice, reflect.Array, reflect.Pointer:
		parts = []reflect.Type{t.Elem()}
	case reflect.Map:
		parts = []reflect.Type{t.Key(), t.Elem()}
	case reflect.Struct:
		s.literal = c.plain[t] || t.Name() == "" && s.literal
		for i := range t.NumField() {
			if t.Field(i).IsExported() {
				s.fields, parts = append(s.fields, i), append(parts, t.Field(i).Type)
			}
		}
	case reflect.Func:
		s.literal = len(s.makers) == 0 && signatureNameable(t)
		for i := range t.NumOut() {
			parts = append(parts, t.Out(i))
		}
	case reflect.Interface:
		s.literal = t == contextType
		for _, boxed := range c.boxed {
			if boxed.Implements(t) && !s.literal {
				s.boxes = append(s.boxes, c.shapeOf(boxed))
			}
		}
	case reflect.Chan, reflect.UnsafePointer, reflect.Uintptr, reflect.Complex64, reflect.Complex128:
		s.literal = false
	default:
		s.literal = true // an untyped constant needs no name
	}
	for _, part := range parts {
		s.parts = append(s.parts, c.shapeOf(part))
	}
	return s
}

// resultFor returns the index of the result that can serve as a t, or -1.
// One of a concrete type gets into an interface only by way of a box.
func (item *Item) resultFor(t reflect.Type) int {
	for i := range item.fn.Type().NumOut() {
		out := item.fn.Type().Out(i)
		if out == errorType && i > 0 {
			continue
		}
		if out == t || out.Kind() == reflect.Interface && t.Kind() == reflect.Interface && t.NumMethod() > 0 && out.Implements(t) {
			if t.PkgPath() != "" || t.Kind() == reflect.Interface || t.Kind() == reflect.Pointer {
				return i
			}
		}
	}
	return -1
}

// optional reports whether a client that has no value for s may pass nil. It takes a channel to be needed.
func (s *shape) optional() bool {
	return slices.Contains([]reflect.Kind{reflect.Pointer, reflect.Interface, reflect.Func, reflect.Slice, reflect.Map}, s.typ.Kind())
}

func (item *Item) height() int {
	height := 0
	for i, p := range item.params {
		if !p.spared || i == 0 && item.Role&Method != 0 {
			height = max(height, p.height)
		}
	}
	return min(height+1, impossible)
}

func (s *shape) literalHeight() int {
	switch {
	case !s.literal:
		return impossible
	case s.typ.Kind() == reflect.Pointer:
		return s.parts[0].height
	}
	return 0
}

func (s *shape) leastHeight() int {
	height := s.literalHeight()
	for _, item := range s.makers {
		height = min(height, item.height())
	}
	for _, box := range s.boxes {
		height = min(height, box.height)
	}
	return height
}

// isText reports whether a literal of s is held in Bytes.
func (s *shape) isText() bool {
	switch s.typ.Kind() {
	case reflect.Slice, reflect.Array:
		return !s.buffer && s.typ.Elem() == reflect.TypeFor[byte]()
	}
	return s.typ.Kind() == reflect.String
}

// part returns the shape of the ith part of a literal.
func (s *shape) part(i int) *shape { return s.parts[i%len(s.parts)] }

// box returns the box of the named type, or nil.
func (s *shape) box(name string) *shape {
	if i := slices.IndexFunc(s.boxes, func(box *shape) bool { return box.typ.String() == name }); i >= 0 {
		return s.boxes[i]
	}
	return nil
}

// pointee returns the shape of the struct that s points to, or nil.
func (s *shape) pointee() *shape {
	if s.typ.Kind() == reflect.Pointer && s.typ.Elem().Kind() == reflect.Struct {
		return s.parts[0]
	}
	return nil
}

// field returns the shape and index of an exported field of the struct that s points to.
func (s *shape) field(name string) (*shape, int) {
	if owner := s.pointee(); owner != nil {
		for i, index := range owner.fields {
			if owner.typ.Field(index).Name == name {
				return owner.parts[i], index
			}
		}
	}
	return nil, 0
}
