package contracts

import (
	"container/list"
	"container/ring"
	"errors"
	"log"
	"math"
	"os"
	"regexp"
	"time"
)

// NilList survives: Remove does not look at a list that the element is not in.
//
// want: refuted
//
//fair:ensures false
func NilList() {
	var l *list.List
	l.Remove(list.New().PushBack(1))
}

// Cleared removes an element that the length no longer counts.
//
// want: refuted
//
//fair:ensures result == 0
func Cleared() int {
	l := list.New()
	e := l.PushBack(1)
	*l = list.List{}
	l.Remove(e)
	return l.Len()
}

// Crashes makes three calls that each crash.
//
// want: proved
//
//fair:ensures !result
func Crashes() bool {
	l := list.New()
	var logger *log.Logger
	var re regexp.Regexp
	return survives(func() { l.MoveBefore(l.PushBack(1), nil) }) || survives(func() { logger.Print() }) || survives(func() { re.MatchString("") })
}

type boxed struct{ v any }

func (boxed) Error() string { return "" }

// Uncomparable is false: errors.Is compares the slices.
//
// want: refuted
// open: whether the comparison panics is approximate
//
//fair:ensures result
func Uncomparable() bool { return survives(func() { _ = errors.Is(boxed{[]int{}}, boxed{[]int{}}) }) }

// Linked is false: Next closes the zero Ring.
//
// want: refuted
//
//fair:ensures result
func Linked() bool {
	var r ring.Ring
	r.Next()
	return r == ring.Ring{}
}

// NilFile cannot be closed.
//
// want: proved
//
//fair:ensures result != nil
func NilFile() error {
	var f *os.File
	return f.Close()
}

// Latest returns, with a time that is out of range.
//
// want: refuted
//
//fair:ensures false
func Latest() time.Time { return time.Unix(math.MaxInt64, 0) }
