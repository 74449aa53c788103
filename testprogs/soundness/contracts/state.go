package contracts

import (
	"regexp"
	"sync"
	"time"
	"unsafe"
)

// Same is true of every time.Time.
//
// want: proved
//
//fair:ensures result
func Same(t time.Time) bool { return t == t.Add(0) }

// Stripped is false: AddDate drops the monotonic reading.
//
// want: refuted
// open: monotonic readings are not modelled
//
//fair:ensures result
func Stripped() bool {
	now := time.Now()
	if later := now.AddDate(0, 0, 0); later.Equal(now) {
		return later == now
	}
	return true
}

// Later is false where UnixNano wraps.
//
// want: refuted
// open: UnixNano is undefined after the year 2262
//
//fair:ensures result
func Later(t time.Time) bool { return t.Add(time.Hour).UnixNano() >= t.UnixNano() }

// Moves is true also where UnixNano wraps.
//
// want: proved
// open: as for Later
//
//fair:ensures result
func Moves(t time.Time) bool { return t.Add(1).UnixNano() != t.UnixNano() }

// Deadline relies on the clock.
//
// want: proved
//
//fair:terminates
func Deadline() {
	for end := time.Now().Add(time.Second).UnixNano(); time.Now().UnixNano() < end; {
	}
}

var word = regexp.MustCompile(`a`)

// Overwritten ends, since the pattern is no longer the one that it was declared with.
//
// want: proved
// open: the pattern is not known
//
//fair:terminates
func Overwritten() {
	*word = *regexp.MustCompile(`b`)
	for !word.MatchString("b") {
	}
}

// Swapped finds what Store has put there.
//
// want: refuted
// open: the contents of a sync.Map are approximate
//
//fair:ensures !result
func Swapped() (found bool) {
	var m sync.Map
	m.Store(1, 1)
	m.Range(func(_, _ any) bool { found = true; return false })
	return found
}

// Shared hangs: the string changes with the bytes.
//
// want: refuted
// open: the bytes of such a string are approximate
//
//fair:terminates
func Shared() {
	b := []byte{'a'}
	s := unsafe.String(&b[0], 1)
	first := s[0]
	b[0]++
	for s[0] != first {
	}
}

// Cast does the same through a pointer.
//
// want: refuted
// open: as for Shared
//
//fair:terminates
func Cast() {
	b := []byte{'a'}
	s := *(*string)(unsafe.Pointer(&b))
	before := s == "a"
	b[0]++
	for before != (s == "a") {
	}
}

// Length does not depend on the bytes.
//
// want: proved
//
//fair:terminates
func Length(b []byte) {
	for s := unsafe.String(unsafe.SliceData(b), len(b)); s != "" && s[0] == ' '; {
		s = s[1:]
	}
}
