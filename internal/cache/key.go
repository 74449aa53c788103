package cache

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"go/token"
	"io"
	"math/big"
	"reflect"
	"slices"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// A Key is a hash of content.
type Key [sha256.Size]byte

// KeyOf hashes values by what they hold, following pointers, cycles included.
// It goes by reflection, so that a field added to a type cannot be forgotten.
// Functions, interfaces with methods, and the table that owns a term do not
// count: they lead to the whole program, which other goroutines are changing.
func KeyOf(values ...any) Key {
	content, places := KeysOf(values...)
	return sha256.Sum256(append(content[:], places[:]...))
}

// KeysOf is [KeyOf] in two parts: the source positions in values, and all the rest.
func KeysOf(values ...any) (content, places Key) {
	contentSum, placeSum := sha256.New(), sha256.New()
	h := hasher{out: bufio.NewWriter(contentSum), other: bufio.NewWriter(placeSum), seen: map[address]int{}, terms: map[*term.Term]bool{}}
	h.value(reflect.ValueOf(values))
	for len(h.pending) > 0 { // a queue, since a chain of locations would overflow the stack
		v := h.pending[0]
		h.pending = h.pending[1:]
		h.value(v)
	}
	h.out.Flush()
	h.other.Flush()
	return Key(contentSum.Sum(nil)), Key(placeSum.Sum(nil))
}

// An address has a type, since a struct and its first field share their place.
type address struct {
	pointer uintptr
	typ     reflect.Type
}

type hasher struct {
	out, other *bufio.Writer   // swapped within a position
	seen       map[address]int // the order in which pointers were met
	terms      map[*term.Term]bool
	pending    []reflect.Value
}

func (h *hasher) number(n int64) { h.out.Write(binary.AppendVarint(h.out.AvailableBuffer(), n)) }

func (h *hasher) text(s string) {
	h.number(int64(len(s)))
	io.WriteString(h.out, s)
}

var (
	tableType    = reflect.TypeFor[*term.Table]()
	termType     = reflect.TypeFor[*term.Term]()
	positionType = reflect.TypeFor[token.Position]()
	bigType      = reflect.TypeFor[*big.Int]()
)

func (h *hasher) value(v reflect.Value) {
	switch kind := v.Kind(); {
	case v.CanInt():
		h.number(v.Int())
	case v.CanUint():
		h.number(int64(v.Uint()))
	case v.CanFloat():
		h.text(fmt.Sprint(v.Float()))
	case kind == reflect.Bool:
		h.flag(v.Bool())
	case kind == reflect.String:
		h.text(v.String())
	case kind == reflect.Slice && v.Type().Elem().Kind() == reflect.Uint8:
		h.number(int64(v.Len()))
		h.out.Write(v.Bytes())
	case kind == reflect.Slice, kind == reflect.Array:
		h.number(int64(v.Len()))
		for i := range v.Len() {
			h.value(v.Index(i))
		}
	case kind == reflect.Struct:
		h.fields(v)
	case kind == reflect.Map:
		h.entries(v)
	case kind == reflect.Interface && v.Type().NumMethod() == 0:
		if h.flag(!v.IsNil()) {
			h.text(v.Elem().Type().String())
			h.value(v.Elem())
		}
	case kind == reflect.Pointer:
		if h.flag(!v.IsNil()) && v.Type() != tableType {
			h.pointer(v)
		}
	default:
		h.flag(v.IsZero())
	}
}

func (h *hasher) fields(v reflect.Value) {
	if v.Type() == positionType {
		h.out, h.other = h.other, h.out
		defer func() { h.out, h.other = h.other, h.out }()
	}
	for i := range v.NumField() {
		h.value(v.Field(i))
	}
}

func (h *hasher) flag(b bool) bool {
	if b {
		h.number(1)
	} else {
		h.number(0)
	}
	return b
}

func (h *hasher) pointer(v reflect.Value) {
	if v.Type() == bigType { // whether two numbers share memory says nothing
		h.value(v.Elem())
		return
	}
	if v.Type() == termType {
		h.term((*term.Term)(v.UnsafePointer()))
		return
	}
	at := address{v.Pointer(), v.Type()}
	index, ok := h.seen[at]
	if !ok {
		index = len(h.seen)
		h.seen[at] = index
		h.pending = append(h.pending, v.Elem())
	}
	h.number(int64(index))
}

// term hashes what t means, without reflection: terms are most of a system. Their other fields follow from these.
func (h *hasher) term(t *term.Term) {
	if h.number(int64(t.ID)); !h.flag(!h.terms[t]) {
		return
	}
	h.terms[t] = true
	h.number(int64(len(t.Args))<<16 | int64(t.Op)<<8 | int64(t.Sort))
	h.text(t.Name)
	for _, numbers := range [][]*big.Int{{t.Value, t.Range.Lo, t.Range.Hi}, t.Coefs} {
		for _, n := range numbers {
			if h.flag(n != nil) {
				h.number(int64(n.Sign() * len(n.Bits())))
				for _, word := range n.Bits() {
					h.number(int64(word))
				}
			}
		}
	}
	for _, arg := range t.Args {
		h.term(arg)
	}
}

// entries hashes a map in the order of its keys. Keys that it cannot order come
// in the map's own order, which can only turn a hit into a miss.
func (h *hasher) entries(v reflect.Value) {
	keys := v.MapKeys()
	slices.SortFunc(keys, func(a, b reflect.Value) int {
		switch {
		case a.Type() == termType:
			return cmp.Compare((*term.Term)(a.UnsafePointer()).ID, (*term.Term)(b.UnsafePointer()).ID)
		case a.Kind() == reflect.String:
			return cmp.Compare(a.String(), b.String())
		case a.CanInt():
			return cmp.Compare(a.Int(), b.Int())
		}
		return 0
	})
	h.number(int64(len(keys)))
	for _, key := range keys {
		h.value(key)
		h.value(v.MapIndex(key))
	}
}
