package unannotated

import (
	"encoding/binary"
	"fmt"
	"io"
	"unsafe"
)

type registry struct{ byName map[string]*Node }

// want: proved
func (r *registry) forget(name string, times int) {
	for range times {
		delete(r.byName, name)
	}
}

// A callee that only deletes adds nothing to visit.
//
// want: proved
func (r *registry) clear() {
	for name := range r.byName {
		r.forget(name, 2)
	}
}

// want: proved
func (r *registry) add(name string, times int) {
	for range times {
		name += "'"
		r.byName[name] = nil
	}
}

// No client can call it, and Go may pass over the new entries.
//
// want: conditional
// open: the condition speaks of the module itself
func (r *registry) breed() {
	for name := range r.byName {
		r.add(name, 2)
	}
}

func fatal(format string, args ...any) {
	panic(fmt.Sprintf(format, args...))
}

// The call does not come back.
//
// want: proved
func Chunks(n, size int) {
	for ; n > 0; n -= size {
		if size <= 0 {
			fatal("size %d", size)
		}
	}
}

var separator = []byte("--")

// want: proved
func Separators(b []byte) (n int) {
	for ; len(b) >= len(separator); b = b[len(separator):] {
		n++
	}
	return n
}

// want: conditional
func Records(r io.Reader, order binary.ByteOrder) (n int) {
	var record uint32
	for binary.Read(r, order, &record) == nil {
		n++
	}
	return n
}

// No condition is offered for a loop that is seen to feed its own map.
//
// want: refuted
// open: the key of a round is approximate
func Successors(m map[int]bool) {
	for k := range m {
		m[k+1] = true
	}
}

// The bytes that it writes are those of its counter.
//
// want: refuted
// open: a write through unsafe is approximate
func Overwrites(n int64) {
	var i int64
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&i)), 8)
	for ; i < n; i++ {
		binary.LittleEndian.PutUint64(bytes, 0)
	}
}

// want: proved
func wipe(bytes []byte) {
	for i := range bytes {
		bytes[i] = 0
	}
}

// want: refuted
// open: a write through unsafe is approximate
func OverwritesInCallee(n int64) {
	var i int64
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&i)), 8)
	for ; i < n; i++ {
		wipe(bytes)
	}
}

type rewinder struct{ counter *int }

func (r rewinder) String() string {
	*r.counter = 0
	return ""
}

// No loop reads the bytes, but formatting the operand sets the counter back.
//
// want: refuted
// open: what a String method writes is approximate
func RewoundByOperand(n int, out []byte) {
	i := 0
	var operand any = rewinder{&i}
	for ; i < n; i++ {
		_ = fmt.Append(out, operand)
	}
}
