// Package state tells whether a program has come back to a state that it was in.
//
// A state is some variables and all that they reach. It is written out breadth first,
// and two states are the same only if they give the same bytes: there is no hash.
// A pointer is written as an offset in a heap object, and objects are numbered as they
// are met. So a list that was taken apart and rebuilt alike is the same, while pointers
// that alias in one state and not in the other differ.
//
// What a closure or an unsafe.Pointer points to has no type to go by. It is written
// word for word, and each word that could be a pointer is followed too.
package state

import (
	"cmp"
	"encoding/binary"
	"reflect"
	"runtime/debug"
	"slices"
	"unsafe"

	"github.com/fairprove/fairprove/internal/hunt/child/probe"
)

const wordSize = unsafe.Sizeof(uintptr(0))

// A Recorder holds one state, and compares others with it.
type Recorder struct {
	// Budget is the number of bytes that may still be looked at. Once it is spent, no states are the same.
	Budget int
	// Known holds closures, by their addresses, with a pointer to all that each one's calls depend on.
	Known map[unsafe.Pointer]any
	// Doubt says why the state may be more than what was compared, or is "".
	Doubt string

	saved     []byte
	whole     bool // saved holds a whole state
	comparing bool
	at        int // how much of saved has been matched
	failed    bool
	objects   map[uintptr]uint64
	seen      map[span]bool
	queue     []span
}

// A span is n values of one type, or a whole heap object if the type is nil.
type span struct {
	start unsafe.Pointer
	typ   reflect.Type
	n     int
}

// Save records the state that the variables reach.
func (r *Recorder) Save(variables []any) {
	r.saved, r.comparing, r.Doubt = r.saved[:0], false, ""
	r.walk(variables)
	r.whole = !r.failed
}

// Same reports whether the variables reach the state that was saved.
func (r *Recorder) Same(variables []any) bool {
	if !r.whole {
		return false
	}
	r.comparing, r.at = true, 0
	r.walk(variables)
	return !r.failed && r.at == len(r.saved)
}

func (r *Recorder) walk(variables []any) {
	// A pointer may have been cast to a type that is larger than its object.
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() { r.failed = recover() != nil || r.failed }()
	r.failed, r.queue = false, r.queue[:0]
	r.objects, r.seen = map[uintptr]uint64{}, map[span]bool{}
	r.Budget -= 256
	for _, v := range variables {
		r.dynamic(reflect.ValueOf(v))
	}
	for i := 0; i < len(r.queue) && !r.failed; i++ {
		if s := r.queue[i]; s.typ == nil {
			r.untyped(s.start)
		} else {
			r.values(s)
		}
	}
}

func (r *Recorder) write(data []byte) {
	r.Budget -= len(data)
	switch end := r.at + len(data); {
	case r.failed || r.Budget < 0:
		r.failed = true
	case !r.comparing:
		r.saved = append(r.saved, data...)
	default:
		r.failed = end > len(r.saved) || string(r.saved[r.at:end]) != string(data)
		r.at = end
	}
}

func (r *Recorder) number(n uint64) {
	var data [8]byte
	binary.LittleEndian.PutUint64(data[:], n)
	r.write(data[:])
}

func (r *Recorder) visit(s span) {
	if s.start != nil && !r.failed && !r.seen[s] {
		r.seen[s] = true
		r.queue = append(r.queue, s)
		r.Budget -= 64
	}
}

// address writes which object p points into, and where.
func (r *Recorder) address(p uintptr) (base uintptr) {
	base = baseOf(p)
	if base != 0 && r.objects[base] == 0 {
		r.objects[base] = uint64(len(r.objects) + 1)
	}
	r.number(r.objects[base])
	r.number(uint64(p - base))
	return base
}

func isScalar(t reflect.Type) bool { return t.Kind() <= reflect.Complex128 }

func (r *Recorder) values(s span) {
	size := s.typ.Size()
	if isScalar(s.typ) || size == 0 {
		r.write(unsafe.Slice((*byte)(s.start), size*uintptr(s.n)))
		return
	}
	for i := 0; i < s.n && !r.failed; i++ {
		r.value(unsafe.Add(s.start, uintptr(i)*size), s.typ)
	}
}

func (r *Recorder) value(p unsafe.Pointer, t reflect.Type) {
	switch t.Kind() {
	case reflect.String:
		s := *(*string)(p)
		r.number(uint64(len(s)))
		r.write(unsafe.Slice(unsafe.StringData(s), len(s)))
	case reflect.Pointer:
		r.address(*(*uintptr)(p))
		r.visit(span{*(*unsafe.Pointer)(p), t.Elem(), 1})
	case reflect.Slice:
		header := *(*[]struct{})(p)
		r.number(uint64(len(header)))
		r.number(uint64(cap(header)))
		r.address(*(*uintptr)(p))
		r.visit(span{*(*unsafe.Pointer)(p), t.Elem(), cap(header)}) // it can be sliced up to there
	case reflect.Array:
		r.values(span{p, t.Elem(), t.Len()})
	case reflect.Struct:
		for i := range t.NumField() {
			if field := t.Field(i); field.Type.Size() > 0 {
				r.value(unsafe.Add(p, field.Offset), field.Type)
			}
		}
	case reflect.Interface:
		r.dynamic(reflect.NewAt(t, p).Elem().Elem())
	case reflect.Map:
		r.entries(reflect.NewAt(t, p).Elem())
	case reflect.Chan:
		// Only its identity counts: rounds that use a channel are never certain.
		r.address(*(*uintptr)(p))
	case reflect.Func, reflect.UnsafePointer:
		r.word(p)
	default:
		r.values(span{p, t, 1})
	}
}

// dynamic writes a value that has no address, with its type.
func (r *Recorder) dynamic(v reflect.Value) {
	if !v.IsValid() {
		r.number(0)
		return
	}
	r.number(uint64(reflect.ValueOf(v.Type()).Pointer()))
	if r.failed {
		return
	}
	copied := reflect.New(v.Type())
	copied.Elem().Set(v)
	r.value(copied.UnsafePointer(), v.Type())
}

// entries writes a map. An order that is not canonical can only make equal states differ.
func (r *Recorder) entries(m reflect.Value) {
	r.address(m.Pointer())
	r.number(uint64(m.Len()))
	key := span{m.UnsafePointer(), m.Type(), -1}
	if r.failed || m.Len() == 0 || r.seen[key] {
		return
	}
	r.seen[key] = true
	r.Budget -= 64 * m.Len()
	var pairs [][2]reflect.Value
	for i := m.MapRange(); i.Next(); {
		pairs = append(pairs, [2]reflect.Value{i.Key(), i.Value()})
	}
	slices.SortFunc(pairs, func(a, b [2]reflect.Value) int { return compareKeys(a[0], b[0]) })
	for _, pair := range pairs {
		r.dynamic(pair[0])
		r.dynamic(pair[1])
	}
}

func compareKeys(a, b reflect.Value) int {
	switch {
	case a.Kind() != b.Kind() || !a.IsValid():
		return cmp.Compare(a.Kind(), b.Kind())
	case a.Type() != b.Type():
		return cmp.Compare(a.Type().String(), b.Type().String())
	case a.CanInt():
		return cmp.Compare(a.Int(), b.Int())
	case a.CanUint():
		return cmp.Compare(a.Uint(), b.Uint())
	case a.CanFloat():
		return cmp.Compare(a.Float(), b.Float())
	}
	order := 0
	switch a.Kind() {
	case reflect.Bool, reflect.String:
		return cmp.Or(cmp.Compare(a.String(), b.String()), cmp.Compare(oneIf(a.IsZero()), oneIf(b.IsZero())))
	case reflect.Pointer, reflect.Chan, reflect.UnsafePointer:
		return cmp.Compare(a.Pointer(), b.Pointer())
	case reflect.Interface:
		return compareKeys(a.Elem(), b.Elem())
	case reflect.Struct:
		for i := 0; i < a.NumField() && order == 0; i++ {
			order = compareKeys(a.Field(i), b.Field(i))
		}
	case reflect.Array:
		for i := 0; i < a.Len() && order == 0; i++ {
			order = compareKeys(a.Index(i), b.Index(i))
		}
	}
	return order
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}

// word writes the word at p exactly, and follows it if it may be a pointer.
func (r *Recorder) word(p unsafe.Pointer) {
	word := *(*uintptr)(p)
	r.number(uint64(word))
	switch base := r.address(word); {
	case base != 0:
		target := *(*unsafe.Pointer)(p)
		if known, ok := r.Known[target]; ok {
			r.dynamic(reflect.ValueOf(known))
		} else {
			r.visit(span{start: unsafe.Add(target, -int(word-base))})
		}
	case probe.DataStart <= word && word < probe.DataEnd && word != emptyObject:
		r.global(word)
	}
}

// emptyObject is the address of all objects of size zero.
var emptyObject = reflect.New(reflect.TypeFor[struct{}]()).Pointer()

// global follows an untyped pointer to static data, where only a registered variable has known bounds.
func (r *Recorder) global(address uintptr) {
	for _, pointer := range probe.Globals {
		if v := reflect.ValueOf(pointer); address-v.Pointer() < v.Type().Elem().Size() {
			r.dynamic(v)
			return
		}
	}
	r.Doubt = "a closure or an unsafe pointer reaches static data of unknown extent"
}

func (r *Recorder) untyped(object unsafe.Pointer) {
	size := sizeOf(uintptr(object))
	r.number(uint64(size))
	for offset := uintptr(0); offset < size && !r.failed; offset += wordSize {
		r.word(unsafe.Add(object, offset))
	}
}
