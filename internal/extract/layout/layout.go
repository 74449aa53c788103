// Package layout says how Go values are flattened into scalars, and how memory is split into regions.
//
// A value is a list of leaves, each one boolean or integer:
//
//	pointer, map, channel   object, address (0 for nil)
//	slice                   object, address before element 0, length, spare capacity
//	string                  source, offset, length
//	interface               type tag (0 for nil), object, address
//	function                code (0 for nil), object and address of its captured variables
//	struct, small array     the leaves of the parts, in order
//
// An array of more than [maxArrayLeaves] leaves has none: it is exact in memory, but a copy of it is not.
// The same goes for a struct of more than [maxStructSize] leaves, so that nested types cannot make a value explode.
package layout

import (
	"fmt"
	"go/types"
	"slices"
	"strings"
	"sync"
	"unique"
)

// Class is what a leaf stands for.
type Class uint8

// The classes of leaves.
const (
	Bool    Class = iota
	Integer       // a Go integer
	Float         // a code that is ordered as the numbers are
	Object        // which block of memory an address is in
	Address       // never negative
	Length        // never negative
	Source        // which text a string is part of
	Tag           // a dynamic type
	Code          // a function
	Opaque        // the identity of a value that is not modelled
)

// Enumerated reports whether leaves of class c name one of a few things that the extractor keeps track of.
func (c Class) Enumerated() bool { return c == Object || c == Source || c == Tag || c == Code }

// A Leaf is one scalar of a value.
type Leaf struct {
	Class  Class
	Bits   int // of an Integer or Float
	Signed bool
	path   string // from the value to the part that has this leaf
	aspect string // "len" and the like; "" for the leaf that best stands for the part
}

// Name gives the source name of the leaf, in a value that is written base.
func (l Leaf) Name(base string) string {
	if l.aspect == "" {
		return base + l.path
	}
	return l.aspect + "(" + base + l.path + ")"
}

// A Key is equal for types whose values can share memory.
type Key = unique.Handle[string]

// A Layout describes the values of one type.
type Layout struct {
	Type   types.Type // the core type, or the type parameter itself if it has none
	Key    Key
	Leaves []Leaf

	Parts   []*Layout // fields of a struct or tuple, or the one element type of an array
	Offsets []int     // where each field starts in Leaves; nil if the value is [Layout.Large]
	Width   int64     // how many addresses a value takes: 1, except for arrays
	Spans   []Span    // the regions that a value occupies in memory

	size         int // the leaves, and one for each field that has none
	large, lossy bool
}

const (
	maxArrayLeaves = 32
	maxStructSize  = 4096
)

// tooLarge is what [Layout.Field] panics with, for a struct whose copies are not modelled.
type tooLarge struct{ error }

// CatchTooLarge, if deferred, sets *err to why a field could not be taken from a large struct, and lets other panics go on.
func CatchTooLarge(err *error) {
	switch value := recover().(type) {
	case nil:
	case tooLarge:
		*err = value.error
	default:
		panic(value)
	}
}

// A Cache computes layouts. It is safe for concurrent use.
type Cache struct {
	sizes types.Sizes
	known sync.Map
}

// NewCache returns a cache for a platform with the given sizes.
func NewCache(sizes types.Sizes) *Cache { return &Cache{sizes: sizes} }

type pointerTo struct{ elem types.Type }

// Of returns the layout of t.
func (c *Cache) Of(t types.Type) *Layout {
	// Pointer types are made on the spot, and each would get an entry of its own.
	var key any = t
	if pointer, ok := t.(*types.Pointer); ok {
		key = pointerTo{pointer.Elem()}
	}
	if l, ok := c.known.Load(key); ok {
		return l.(*Layout)
	}
	l, _ := c.known.LoadOrStore(key, c.compute(Core(t)))
	return l.(*Layout)
}

func (c *Cache) compute(t types.Type) *Layout {
	var key strings.Builder
	writeKey(&key, t)
	l := &Layout{Type: t, Key: unique.Make(key.String()), Width: 1}
	object := Leaf{Class: Object, aspect: "object"}
	switch t := t.(type) {
	case *types.Basic:
		l.Leaves = c.basicLeaves(t)
	case *types.Pointer, *types.Map, *types.Chan:
		l.Leaves = []Leaf{object, {Class: Address}}
	case *types.Slice:
		l.Leaves = []Leaf{object, {Class: Address, aspect: "start"}, {Class: Length, aspect: "len"}, {Class: Length, aspect: "spare"}}
	case *types.Interface:
		l.Leaves = []Leaf{{Class: Tag, aspect: "type"}, object, {Class: Address, aspect: "data"}}
	case *types.Signature:
		l.Leaves = []Leaf{{Class: Code}, object, {Class: Address, aspect: "closure"}}
	case *types.Struct:
		c.addFields(l, t)
	case *types.Tuple:
		for i := range t.Len() {
			l.addPart(c.Of(t.At(i).Type()), fmt.Sprintf("#%d", i))
		}
	case *types.Array:
		elem := c.Of(t.Elem())
		l.Parts, l.Width = []*Layout{elem}, t.Len()*elem.Width
		if t.Len() <= maxArrayLeaves && t.Len()*int64(len(elem.Leaves)) <= maxArrayLeaves {
			for i := range t.Len() {
				l.addLeaves(elem, fmt.Sprintf("[%d]", i))
			}
		}
		if len(l.Leaves) == 0 {
			l.size, l.large, l.lossy = 0, true, l.Width > 0 && !elem.Empty()
		}
	default:
		l.Leaves = []Leaf{{Class: Opaque}}
	}
	l.size, l.Spans = max(l.size, len(l.Leaves), 1), spans(l)
	return l
}

func (c *Cache) addFields(l *Layout, t *types.Struct) {
	var parts []*Layout
	size := 0
	for f := range t.Fields() {
		part := c.Of(f.Type())
		parts, size = append(parts, part), size+part.size
	}
	if size > maxStructSize {
		l.Parts, l.large = parts, true
		l.lossy = slices.ContainsFunc(parts, func(part *Layout) bool { return !part.Empty() })
		return
	}
	for i, part := range parts {
		l.addPart(part, "."+t.Field(i).Name())
	}
}

func (c *Cache) basicLeaves(t *types.Basic) []Leaf {
	t = types.Default(t).(*types.Basic)
	switch info := t.Info(); {
	case info&types.IsBoolean != 0:
		return []Leaf{{Class: Bool}}
	case info&types.IsInteger != 0:
		return []Leaf{{Class: Integer, Bits: 8 * int(c.sizes.Sizeof(t)), Signed: info&types.IsUnsigned == 0}}
	case info&types.IsFloat != 0:
		return []Leaf{{Class: Float, Bits: 8 * int(c.sizes.Sizeof(t))}}
	case info&types.IsString != 0:
		return []Leaf{{Class: Source, aspect: "source"}, {Class: Address, aspect: "start"}, {Class: Length, aspect: "len"}}
	case t.Kind() == types.UnsafePointer:
		return []Leaf{{Class: Object, aspect: "object"}, {Class: Address}}
	}
	return []Leaf{{Class: Opaque}}
}

func (l *Layout) addPart(part *Layout, path string) {
	l.Parts, l.Offsets = append(l.Parts, part), append(l.Offsets, len(l.Leaves))
	l.addLeaves(part, path)
}

func (l *Layout) addLeaves(part *Layout, path string) {
	l.size, l.lossy = l.size+part.size, l.lossy || part.lossy
	for _, leaf := range part.Leaves {
		leaf.path = path + leaf.path
		l.Leaves = append(l.Leaves, leaf)
	}
}

// Field gives the leaves of field i of a struct or tuple, as bounds into Leaves. It panics if l is large: see [CatchTooLarge].
func (l *Layout) Field(i int) (from, to int) {
	if l.large {
		field := l.Type.(*types.Struct).Field(i).Name()
		panic(tooLarge{fmt.Errorf("the struct with the field %s is too large to model as a value: the limit is %d scalars", field, maxStructSize)})
	}
	return l.Offsets[i], l.Offsets[i] + len(l.Parts[i].Leaves)
}

// Composite reports whether l is a struct or an array, which memory holds part by part.
func (l *Layout) Composite() bool {
	switch l.Type.(type) {
	case *types.Struct, *types.Array:
		return true
	}
	return false
}

// Large reports whether l is an array or a struct that has no leaves, whatever its parts have.
func (l *Layout) Large() bool { return l.large }

// Lossy reports whether the leaves leave out some of a value, because it or a part of it is large.
func (l *Layout) Lossy() bool { return l.lossy }

// Empty reports whether the values of l have size zero.
func (l *Layout) Empty() bool { return len(l.Leaves) == 0 && !l.Lossy() }

// Is reports whether l is a single leaf of class c.
func (l *Layout) Is(c Class) bool {
	return len(l.Leaves) == 1 && l.Leaves[0].Class == c && len(l.Parts) == 0
}

// IsString reports whether l is that of a string.
func (l *Layout) IsString() bool {
	return len(l.Parts) == 0 && len(l.Leaves) > 0 && l.Leaves[0].Class == Source
}

// Shown reports whether the leaf means something to a reader of the source.
func (l Leaf) Shown() bool { return l.Class == Bool || l.Class == Integer || l.aspect == "len" }
