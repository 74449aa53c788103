package hidden

import (
	"bytes"
	"flag"
	"fmt"
	"io"
	"reflect"
	"slices"
	"sort"
	"strings"
	"sync/atomic"
)

var shared = []int{1}

func Shared() []int { return shared }

// want: refuted
// open: where the slice lies is approximated
//
//fair:terminates
func InputOverlapsPackageSlice(s []int) {
	s[0], shared[0] = 0, 1
	hangIf(s[0] == 1)
}

type holder struct{ io.Writer }

func emit(h *holder) {
	heavy()
	h.Write([]byte("x"))
}

// want: refuted
// open: the write is approximated
//
//fair:terminates
func LibraryWriterInAField() {
	var b bytes.Buffer
	emit(&holder{&b})
	hangIf(b.Len() == 1)
}

// want: refuted
// open: the write is approximated
//
//fair:terminates
func LibraryWriterEmbedded() {
	var b bytes.Buffer
	fmt.Fprint(holder{&b}, "a")
	hangIf(b.Len() == 1)
}

// want: proved
//
//fair:terminates
func ReaderBehindALimit() {
	r := strings.NewReader("abc")
	io.ReadAll(io.LimitReader(r, 2))
	hangIf(r.Len() != 1)
}

// want: refuted
// open: the order is approximated
//
//fair:terminates
func SortBehindReverse() {
	s := []int{1, 2}
	sort.Stable(sort.Reverse(sort.IntSlice(s)))
	hangIf(s[0] == 2)
}

// want: refuted
//
//fair:terminates
func WriterMadeByALibrary() {
	var b bytes.Buffer
	w := io.MultiWriter(&b)
	b.Reset()
	w.Write([]byte("x"))
	hangIf(b.Len() == 1)
}

// want: refuted
// open: the write is approximated
//
//fair:terminates
func VariableBehindAFlag() {
	x, flags := 0, flag.NewFlagSet("", 0)
	flags.IntVar(&x, "x", 0, "")
	x = 0
	flags.Set("x", "1")
	hangIf(x == 1)
}

// want: refuted
// open: the write is approximated
//
//fair:terminates
func SetByReflection() {
	x := 0
	v := reflect.ValueOf(&x).Elem()
	x = 0
	v.SetInt(1)
	hangIf(x == 1)
}

type raiser struct{}

func (raiser) Write(p []byte) (int, error) {
	level = 1
	return len(p), nil
}

func printToRaiser() {
	heavy()
	fmt.Fprint(raiser{}, "a")
}

// want: refuted
// open: the write is approximated
//
//fair:terminates
func OwnWriterInASummary() {
	level = 0
	printToRaiser()
	hangIf(level == 1)
}

//fair:trusted it only counts
//fair:ensures level == old(level)+1
func raise() { level++ }

// want: refuted
//
//fair:terminates
func TrustedWritesAPackageVariable() {
	level = 0
	raise()
	hangIf(level == 1)
}

func raiseFor[T any](T) { level = 1 }

// want: refuted
// open: the write is approximated
//
//fair:terminates
func GenericCalleeAtAnotherType[T any](x T) {
	level = 0
	raiseFor([]T{x})
	hangIf(level == 1)
}

type box[T any] struct {
	n int
	v T
}

// want: refuted
// open: the overlap is approximated
//
//fair:terminates
func GenericStructIsItsInstance[T any](a *box[T], b *box[int]) {
	b.n, a.n = 0, 1
	hangIf(b.n == 1)
}

// want: refuted
// open: the overlap is approximated
//
//fair:terminates
func GenericMapIsItsInstance[K comparable](m map[K]int, n map[int]int, k K) {
	if len(n) == 0 {
		m[k] = 1
		hangIf(len(n) != 0)
	}
}

func set[T any](p *T, v T) {
	heavy()
	*p = v
}

// want: refuted
// open: the overlap is approximated
//
//fair:terminates
func GenericWriteInASummary[T any](p *T, q *int, v T) {
	*q = 0
	set(p, v)
	hangIf(*q != 0)
}

// want: refuted
//
//fair:terminates
func GrowKeepsTheSpareElements() {
	s := []int{1, 2, 3}
	hangIf(slices.Grow(s[:1], 5)[:3][1] == 2)
}

type counter struct{ n int }

func (c *counter) add() { c.n++ }

type outer struct{ counter counter }

//fair:ensures result == o.counter.n
func added(o outer) int {
	heavy()
	o.counter.add()
	return o.counter.n
}

// want: refuted
// open: the result is approximated
//
//fair:terminates
func PostconditionOfAChangedParameter() { hangIf(added(outer{}) == 1) }

type node struct{ next *node }

func ring() *node {
	heavy()
	n := &node{}
	n.next = n
	return n
}

// want: refuted
// open: the ring is approximated
//
//fair:acyclic node.next
//fair:terminates
func CircleAmongNewNodes() {
	for n := ring(); n != nil; n = n.next {
	}
}

// want: refuted
// open: the goroutine is not modelled
//
//fair:ensures result == 0
func GoroutineWritesBeforeAFlag() int {
	x := 0
	var done atomic.Bool
	go func() {
		x = 1
		done.Store(true)
	}()
	for !done.Load() {
	}
	return x
}
