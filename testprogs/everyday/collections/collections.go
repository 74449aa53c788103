// Package collections holds everyday loops over maps, reflected values and pulled iterators.
//
// flags: -all
package collections

import (
	"fmt"
	"iter"
	"reflect"
	"slices"
	"strings"
)

// want: proved
//
//fair:terminates
func FreeID(used map[int]bool) (id int) {
	for used[id] {
		id++
	}
	return id
}

// want: proved
func Smallest(xs []int64, from int64) int64 {
	seen := map[int64]struct{}{}
	for _, x := range xs {
		seen[x] = struct{}{}
	}
	for n := from; ; n -= 2 {
		if _, ok := seen[n]; !ok {
			return n
		}
	}
}

type Table struct {
	Next  uint64
	Items map[uint64]*int
}

// want: proved
func (t *Table) Add(item *int) {
	for t.Items[t.Next] != nil {
		t.Next++
	}
	t.Items[t.Next] = item
}

// want: proved
func Unique(name string, taken map[string]bool) string {
	for taken[name] {
		name += "_"
	}
	return name
}

// want: proved
func Numbered(base string, taken map[string]bool) string {
	for i := 1; ; i++ {
		if name := fmt.Sprintf("%s-%d", base, i); !taken[name] {
			return name
		}
	}
}

// SameNumber prints a number that stays.
//
// want: refuted
// open: formatted text is approximate
func SameNumber(base string, taken map[string]bool) string {
	for i, n := 1, 1; ; i++ {
		if name := fmt.Sprintf("%s-%d", base, n); !taken[name] {
			return name
		}
	}
}

// FreeByte never ends on a map with all 256 keys.
//
// want: refuted
// open: a counterexample has few keys
func FreeByte(used map[byte]bool) (id byte) {
	for used[id] {
		id++
	}
	return id
}

func only(id int) map[int]bool {
	m := map[int]bool{}
	m[id] = true
	return m
}

// Anew asks another map on each round.
//
// want: refuted
func Anew() (id int) {
	for only(id)[id] {
		id++
	}
	return id
}

// want: proved
func Lowered(names map[string]int, all *map[string]int) {
	lowered := make(map[string]int)
	for name, n := range names {
		lowered[strings.ToLower(name)] = n
	}
	*all = lowered
}

// want: proved
//
//fair:terminates
func Elements(v reflect.Value) {
	for i := 0; i < v.Len(); i++ {
		_ = v.Index(i)
	}
}

// want: proved
func Values(list any) (all []any) {
	v := reflect.ValueOf(list)
	for i := 0; i < v.Len(); i++ {
		all = append(all, v.Index(i).Interface())
	}
	return all
}

// Outrun lengthens the slice that v stands for.
//
// want: conditional
func Outrun() {
	s := []int{1}
	v := reflect.ValueOf(&s).Elem()
	for i := 0; i < v.Len(); i++ {
		s = append(s, i)
	}
}

// want: conditional
func Doubles(v reflect.Value) {
	for i := 0; i < v.Len(); i++ {
		v.Set(reflect.Append(v, v.Index(i)))
	}
}

// want: proved
//
//fair:terminates
func Pull(s []int) {
	next, stop := iter.Pull(slices.Values(s))
	defer stop()
	for _, ok := next(); ok; _, ok = next() {
	}
}

// want: proved
func PullLines(text string) (n int) {
	lines := strings.Lines(text)
	next, stop := iter.Pull(lines)
	defer stop()
	for {
		if _, ok := next(); !ok {
			return n
		}
		n++
	}
}

// PullAgain starts over on each round.
//
// want: conditional
func PullAgain(s []int) {
	for {
		next, stop := iter.Pull(slices.Values(s))
		_, ok := next()
		if stop(); !ok {
			return
		}
	}
}
