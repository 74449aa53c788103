package contracts

import (
	"bufio"
	"math"
	"reflect"
	"strings"
	"unicode"
)

func survives(f func()) (ok bool) {
	defer func() { recover() }()
	f()
	return true
}

// Fields hangs: NumField panics on an int each time.
//
// want: refuted
// open: the kind of a reflected value is approximate
//
//fair:terminates
func Fields() {
	for !survives(func() { reflect.ValueOf(1).NumField() }) {
	}
}

// Parameters panics unless t is of a function.
//
// want: refuted
// open: the kind of a reflected type is approximate
//
//fair:prove F returned
func Parameters(t reflect.Type) int { return t.NumIn() }

// Repeat panics with "output length overflow".
//
// want: refuted
//
//fair:prove F returned
func Repeat() string { return strings.Repeat("ab", math.MaxInt) }

// Twice needs only memory.
//
// want: proved
//
//fair:prove F returned
func Twice(s string) string { return strings.Repeat(s, 2) }

// Table hangs: a nil table is a crash.
//
// want: refuted
//
//fair:terminates
func Table() {
	for !survives(func() { _ = unicode.Is(nil, 'a') }) {
	}
}

func stay([]byte, bool) (int, []byte, error) { return 0, []byte{}, nil }

// Empties panics with "too many empty tokens without progressing".
//
// want: refuted
// open: a split function is not followed
//
//fair:prove F returned
func Empties() {
	s := bufio.NewScanner(strings.NewReader(""))
	s.Split(stay)
	for range 200 {
		s.Scan()
	}
}
