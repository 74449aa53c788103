// Package certain has loops whose local variables repeat. A want line says what a run of each is:
// a hang, a repeat that is in doubt, or one whose state differs after all.
package certain

import (
	"bytes"
	"container/list"
	cryptorand "crypto/rand"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"
)

const long = 1 << 40

var count int

func counted() bool { count++; return count < long }

// want: differs
func Global() {
	for counted() {
	}
}

var counters = map[string]*int{"n": new(int)}

// want: differs
func BehindGlobal() {
	for *counters["n"] < long {
		*counters["n"]++
	}
}

func counter() func() bool {
	n := new(int)
	return func() bool { *n++; return *n < long }
}

// want: differs
func Closure() {
	for more := counter(); more(); {
	}
}

type box struct{ n int }

func (b *box) more() bool { b.n++; return b.n < long }

var shared box

//go:noinline
func bound(b *box) func() bool { return b.more }

// want: differs
func MethodValueOfGlobal() {
	for more := bound(&shared); more(); {
	}
}

// want: differs
func Interface() {
	var b interface{ more() bool } = &box{}
	for b.more() {
	}
}

// want: differs
func BeyondLength() {
	for s := make([]int, 0, 1); s[:1][0] < long; {
		s[:1][0]++
	}
}

// want: differs
func DeepInList() {
	l := list.New()
	for range 1000 {
		l.PushBack(0)
	}
	for l.Back().Prev().Value.(int) < long {
		l.Back().Prev().Value = l.Back().Prev().Value.(int) + 1
	}
}

// Aliases has the same values in every round. Only what p points to changes.
//
// want: differs
func Aliases() {
	cells := make([]*int, 12)
	for i := range cells {
		cells[i] = new(int)
	}
	for p := cells[0]; p != cells[len(cells)-1]; {
		for i, cell := range cells {
			if p == cell {
				p = cells[i+1]
				break
			}
		}
	}
}

// want: differs
func Reentered() {
	for range 1 << 30 {
		for i := 0; i < 9; i++ {
		}
	}
}

// want: differs
func ReenteredByGoto() {
	n := 0
again:
	for i := 0; i < 9; i++ {
		if i == 10 {
			break again
		}
	}
	if n++; n < 1<<30 {
		goto again
	}
}

// want: differs
func ReenteredLabel() {
	for range 1 << 30 {
		i := 0
	again:
		if i++; i < 9 {
			goto again
		}
	}
}

// want: differs
func Siblings() { fan(6) }

func fan(n int) {
	for i := 0; n > 0 && i < 5; i++ {
		fan(n - 1)
	}
}

// want: doubt hidden by another
func Shadowed() {
	n := 0
	{
	first:
		n++
		done := n > long
		n := 0
	second:
		if done {
			return
		}
		if done = false; n == 0 {
			goto first
		}
		goto second
	}
}

// want: doubt time.Now
func Clock() {
	for time.Now().Year() < 3000 {
	}
}

type clocked struct{ now func() time.Time }

var wall = clocked{time.Now}

// want: doubt time.Now
func ClockInField() {
	for wall.now().Year() < 3000 {
	}
}

// want: doubt rand.Uint64
func Chance() {
	for rand.Uint64() != 7 {
	}
}

// want: doubt rand.Reader
func ChanceBehindLibrary() {
	r, data := io.Reader(cryptorand.Reader), make([]byte, 16)
	for {
		if io.ReadFull(r, data); bytes.Count(data, []byte{7}) == len(data) {
			return
		}
		clear(data)
	}
}

// want: doubt os.Getenv
func Environment() {
	for os.Getenv("GO") == "" {
	}
}

// want: doubt map
func MapOrder() {
	for m := map[int]bool{1: true, 2: true}; ; {
		for k := range m {
			if k == 3 {
				return
			}
			break
		}
	}
}

// want: doubt maps.Keys
func MapOrderBehindLibrary() {
	for m := map[int]bool{1: true, 2: true}; ; {
		maps.Keys(m)(three)
	}
}

func three(k int) bool { return k == 3 }

// want: doubt channel
func Channel() {
	for c := make(chan int, 1); ; {
		if c <- 1; <-c == 2 {
			return
		}
	}
}

// want: doubt atomic
func Atomic() {
	for stop := new(atomic.Bool); !stop.Load(); {
	}
}

// want: doubt sync.Pool
func Pool() {
	for pool := new(sync.Pool); pool.Get() == nil; {
	}
}

// want: doubt goroutine
func Sleeper() {
	stop := new(bool)
	go func() {
		time.Sleep(time.Hour)
		*stop = true
	}()
	for !*stop {
	}
}

// want: doubt goroutine
func Timer() {
	stop := new(bool)
	time.AfterFunc(time.Hour, func() { *stop = true })
	for !*stop {
	}
}

var pair = new([2]int)

// want: doubt unsafe
func PastItsType() {
	for p := &pair[0]; ; {
		next := (*int)(unsafe.Add(unsafe.Pointer(p), 8))
		if *next++; *next > long {
			return
		}
	}
}

// want: hang
func ClockBefore() {
	for start := time.Now(); start.Year() < 3000; {
		if start.Year() == 0 {
			start = time.Now()
		}
	}
}

var words = map[string]int{"a": 1, "b": 2, "c": 3}

// want: hang
func Rebuilt() {
	l := list.New()
	l.PushBack("a")
	for words[strings.ToLower(l.Front().Value.(string))] > 0 {
		l.PushBack(l.Remove(l.Front()))
	}
}

// want: hang
func LongPeriod() {
	for i := uint16(0); i != 1; i += 2 {
	}
}

func flipper() func() bool {
	on := new(bool)
	return func() bool { *on = !*on; return true }
}

// want: hang
func ClosureThatFlips() {
	for more := flipper(); more(); {
	}
}
