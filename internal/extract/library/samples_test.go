package library

import (
	"go/types"
	"io"
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing/iotest"
)

// A sampler draws arguments. Its few letters make searches hit, and its numbers lie at the edges.
type sampler struct {
	*rand.Rand
	// short keeps to the inputs on which exact contracts are exact.
	short bool
	// extreme adds the largest integers.
	extreme bool
}

var (
	plainPieces = []string{"a", "a", "a", "b", "B", "/", "/", ".", " ", "\n", "\r", "1", "0", "-"}
	otherPieces = []string{"é", "\u212a", "\u2003", "😀", "\xff", "\x80", "\xc3", "\xe2\x82", "\xed\xa0\x80", "\xf4\x90\x80\x80", "\ufffd", "..", "\\", `"`, "\x00",
		"\x80\x80\x80\x80\x80\x80\x80\x80\x80", "aaaaaaaaaaaaaaaaaa"}
	edgeRunes  = []rune{-1, 0, '\t', ' ', '0', 'A', 'a', 'z', '/', 0x7f, 0x80, 0x85, 0xa0, 'é', 0x7ff, 0x800, 0x212a, 0x3000, 0xd800, 0xdc00, 0xfffd, 0x10000, 0x10ffff, 0x110000}
	edgeFloats = []float64{0, 0.25, 0.5, 1, math.Nextafter(1, 0), math.Nextafter(1, 2), 1.5, 2, 7.5, 1<<52 - 0.5, 1 << 53, math.SmallestNonzeroFloat64, math.MaxFloat64, math.Inf(1), math.NaN()}
)

func pick[T any](s sampler, from []T) T { return from[s.IntN(len(from))] }

func (s sampler) text() string {
	var text strings.Builder
	pieces := pick(s, []int{0, 1, 1, 1, 2, 2, 3, 4, 7})
	if s.short {
		pieces = min(pieces, 2)
	}
	for range pieces {
		if s.short || s.IntN(4) > 0 {
			text.WriteString(pick(s, plainPieces))
		} else {
			text.WriteString(pick(s, otherPieces))
		}
	}
	return text.String()
}

func (s sampler) value(t reflect.Type) reflect.Value {
	v := reflect.New(t).Elem()
	switch t.Kind() {
	case reflect.Bool:
		v.SetBool(s.IntN(2) == 0)
	case reflect.String:
		v.SetString(s.text())
	case reflect.Float32, reflect.Float64:
		v.SetFloat(pick(s, edgeFloats) * pick(s, []float64{1, 1, -1}))
	case reflect.Slice:
		s.slice(v)
	case reflect.Interface:
		v.Set(reflect.ValueOf(&device{strings.NewReader(s.text() + s.text()), s.IntN(8)}))
	case reflect.Int:
		v.SetInt(pick(s, []int64{-1, 0, 0, 1, 1, 2, 2, 3, 4, 5, 6, 7, 8, 10, 10, 17, 32, 64}))
		if !s.short && s.extreme && s.IntN(4) == 0 {
			v.SetInt(pick(s, []int64{math.MinInt, math.MaxInt, math.MaxInt/2 + 1}))
		}
	case reflect.Int32:
		if v.SetInt(int64(pick(s, edgeRunes))); s.short {
			v.SetInt(int64(pick(s, plainPieces)[0]))
		}
	default:
		bits := pick(s, []uint64{0, 1, 2, 3, 'a', '/', 128, 1 << s.IntN(t.Bits()), math.MaxUint64, s.Uint64(), s.Uint64() >> s.IntN(64)})
		if v.CanInt() {
			v.SetInt(int64(bits))
		} else {
			v.SetUint(bits)
		}
	}
	return v
}

func (s sampler) slice(v reflect.Value) {
	text := s.text()
	if text == "" && s.IntN(2) == 0 {
		return
	}
	if v.Type().Elem().Kind() == reflect.Uint8 {
		v.SetBytes(append(make([]byte, 0, len(text)+s.IntN(3)), text...))
		return
	}
	length := min(len(text), 4)
	v.Set(reflect.MakeSlice(v.Type(), length, length+s.IntN(2)))
	for i := range length {
		v.Index(i).Set(s.value(v.Type().Elem()))
	}
}

// A device is a reader and writer from outside, which keeps the documented contracts in its own way.
type device struct {
	*strings.Reader
	quirk int
}

func (d *device) Read(p []byte) (int, error) {
	switch d.quirk {
	case 0:
		return iotest.OneByteReader(d.Reader).Read(p)
	case 1:
		return 0, io.ErrClosedPipe
	case 2:
		if n, _ := d.Reader.Read(p); d.Len() > 0 {
			return n, nil
		} else {
			return n, io.EOF
		}
	}
	return d.Reader.Read(p)
}

func (d *device) Write(p []byte) (int, error) {
	if len(p) > d.quirk {
		return d.quirk, io.ErrShortWrite
	}
	return len(p), nil
}

func (d *device) WriteAt(p []byte, _ int64) (int, error) { return d.Write(p) }

func (d *device) WriteString(s string) (int, error) { return d.Write([]byte(s)) }

func (d *device) ReadFrom(r io.Reader) (int64, error) { return io.Copy(io.Discard, r) }

func integer(v reflect.Value) *big.Int {
	if v.CanInt() {
		return big.NewInt(v.Int())
	}
	return new(big.Int).SetUint64(v.Uint())
}

func goType(t reflect.Type) types.Type {
	if t.Kind() == reflect.Slice {
		return types.NewSlice(goType(t.Elem()))
	}
	return types.Universe.Lookup(t.Name()).Type()
}
