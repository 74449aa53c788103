package input

import (
	"math"
	"reflect"
	"slices"

	"github.com/fairprove/fairprove/internal/hunt/child/wire"
)

// Shrink returns an input, as simple as it can find, of which keeps still holds.
// It stops early once tired reports true.
func (c *Catalog) Shrink(in wire.Value, keeps func(*wire.Value) bool, tired func() bool) wire.Value {
	s := &shrinker{c, in, keeps, tired}
	for progress := true; progress && !tired(); {
		progress = s.hoist()
		for i := 0; i < len(s.list()) && !tired(); i++ {
			progress = s.simplify(i) || progress
		}
	}
	return s.best
}

type shrinker struct {
	catalog *Catalog
	best    wire.Value
	keeps   func(*wire.Value) bool
	tired   func() bool
}

func (s *shrinker) list() []node {
	list, _ := s.catalog.nodes(&s.best, nil)
	return list
}

func (s *shrinker) accept(in wire.Value) bool {
	if s.tired() || !s.catalog.Fits(&in) || !s.keeps(&in) {
		return false
	}
	s.best = in
	return true
}

// try changes the ith recipe, if the input can do without what it was.
func (s *shrinker) try(i int, change func(*wire.Value)) bool {
	in := Clone(s.best)
	list, _ := s.catalog.nodes(&in, nil)
	change(list[i].Value)
	return s.accept(in)
}

// hoist makes an earlier call the last, which it is if that is the one that hangs.
func (s *shrinker) hoist() bool {
	for _, n := range slices.Backward(s.list()[1:]) {
		if n.shape == nil {
			continue
		}
		for i := range len(n.Steps) + 1 {
			in := Clone(*n.Value)
			if in.Steps = in.Steps[:max(i-1, 0)]; i > 0 {
				receiver := in
				in = Clone(n.Steps[i-1])
				in.Parts = slices.Insert(in.Parts, 0, receiver)
			}
			if s.accept(in) {
				return true
			}
		}
		if n.Form == wire.Use && (!n.needed || n.Value != &s.best.Parts[0]) && s.callDirectly(n.Value) {
			return true
		}
	}
	return false
}

// callDirectly tries the methods of an argument, such as a reader's Read, in place of the function that calls them.
func (s *shrinker) callDirectly(argument *wire.Value) bool {
	for _, item := range s.catalog.Items {
		if item.Role&(Entry|Method) != Entry|Method || len(item.params) > 2 {
			continue
		}
		in := wire.Value{Form: wire.Use, Name: item.Name, Parts: make([]wire.Value, len(item.params)), Again: maxAgain - 1}
		if in.Parts[0] = *argument; len(item.params) > 1 && item.params[1].buffer {
			in.Parts[1] = wire.Value{Form: wire.Literal, Number: 9}
		}
		if s.accept(in) {
			return true
		}
	}
	return false
}

func (s *shrinker) simplify(i int) (progress bool) {
	at := func() node { return s.list()[i] }
	try := func(change func(*wire.Value)) bool {
		ok := s.try(i, change)
		progress = progress || ok
		return ok
	}
	for again := 0; again < at().Again && !try(func(v *wire.Value) { v.Again = again }); again = 2*again + 1 {
	}
	for k := len(at().Steps) - 1; k >= 0; k-- {
		try(func(v *wire.Value) { v.Steps = slices.Delete(v.Steps, k, k+1) })
	}
	n := at()
	if n.shape == nil || n.Form == wire.Zero {
		return progress
	}
	// A sealed struct has no zero value that a client should use.
	if (n.shape.literal || n.shape.optional()) && n.shape.typ != contextType && !n.shape.buffer && !n.needed && try(func(v *wire.Value) { *v = wire.Value{} }) {
		return true
	}
	for _, inner := range s.list()[i+1:] {
		if inner.shape == n.shape && Size(inner.Value) < Size(n.Value) && contains(n.Value, inner.Value) && try(func(v *wire.Value) { *v = Clone(*inner.Value) }) {
			return true
		}
	}
	switch {
	case n.Form != wire.Literal:
	case n.shape.isText():
		shrinkText(n.Bytes, func(text []byte) bool { return try(func(v *wire.Value) { v.Bytes = text }) }, s.tired)
	case isList(n.shape):
		width := len(n.shape.parts)
		for k := len(n.Parts) - width; k >= 0; k -= width {
			try(func(v *wire.Value) { v.Parts = slices.Delete(v.Parts, k, k+width) })
		}
	case isNumber(n.shape):
		for _, number := range simplerNumbers(n) {
			if try(func(v *wire.Value) { v.Number = number }) {
				break
			}
		}
	}
	return progress
}

func contains(outer, inner *wire.Value) bool {
	for i := range outer.Parts {
		if &outer.Parts[i] == inner || contains(&outer.Parts[i], inner) {
			return true
		}
	}
	return false
}

func simplerNumbers(n node) (simpler []uint64) {
	if isFloat(n.shape) {
		if one := math.Float64bits(1); n.Number != one && n.Number != 0 {
			return []uint64{one}
		}
		return nil
	}
	old := int64(n.Number)
	if v := new(Run).literal(n.Value, n.shape); v.CanInt() {
		old = v.Int()
	} else if n.shape.typ.Kind() != reflect.Uint64 && n.shape.typ.Kind() != reflect.Uint {
		old = int64(v.Uint())
	}
	magnitude := func(x int64) uint64 { return min(uint64(x), -uint64(x)) }
	for _, x := range []int64{1, -1, 2, old >> 32, old >> 8, old / 2, old - 1} {
		if magnitude(x) < magnitude(old) && x != 0 {
			simpler = append(simpler, uint64(x))
		}
	}
	return simpler
}

// shrinkText cuts ever smaller pieces out of text, and then makes what is left easier to read.
func shrinkText(text []byte, try func([]byte) bool, tired func() bool) {
	attempt := func(other []byte) bool {
		ok := try(other)
		if ok {
			text = other
		}
		return ok
	}
	for size := len(text); size > 0; size /= 2 {
		for at := len(text) - size; at >= 0 && !tired(); at -= size {
			attempt(splice(text, at, at+size, nil))
		}
	}
	for at := 0; at < len(text) && !tired(); {
		if end := tokenEnd(text, at); end == at+1 || !attempt(splice(text, at, end, nil)) {
			at++
		}
	}
	for at := 0; at < len(text) && !tired(); at++ {
		if c := text[at]; c > '~' || c < ' ' && c != '\n' && c != 0 {
			_ = attempt(splice(text, at, at+1, []byte{'a'})) || attempt(splice(text, at, at+1, []byte{0}))
		}
	}
}
