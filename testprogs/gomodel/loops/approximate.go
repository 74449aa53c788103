package loops

import (
	"math"
	"unsafe"
)

// want: refuted
// open: a copy of a large array is approximate
func CopyOfLargeArrayOfPointers() {
	n := 1
	var a [40]*int
	a[0] = &n
	b := a
	for n > 0 {
		n--
		*b[0]++
	}
}

// T may be int, and p may be q.
//
// want: refuted
// open: generic values are approximate
func OverlapsItsInstance[T any](p *T, v T, q *int) {
	for *q > 0 {
		*q--
		*p = v
	}
}

func asUint(p *int) *uint {
	return (*uint)(unsafe.Pointer(p))
}

// want: refuted
// open: a write through unsafe is approximate
func UnsafeInCallee(p *int) {
	q := asUint(p)
	for *p > 0 {
		*p--
		*q++
	}
}

// want: refuted
// open: a write through unsafe is approximate
func WritesThroughUnsafe() {
	n := 1
	p := (*uint)(unsafe.Pointer(&n))
	for n > 0 {
		n--
		*p++
	}
}

// want: refuted
// open: float keys are approximate
func NaNIsNeverDeleted() {
	m := map[float64]bool{math.NaN(): true}
	for len(m) > 0 {
		for k := range m {
			delete(m, k)
		}
	}
}

// want: proved
// open: proofs do not count keys
func AllKeysDeleted(m map[uint8]int) {
	for k := uint8(0); len(m) > 0; k++ {
		delete(m, k)
	}
}

// The second entry is neither deleted nor new, so it comes up.
//
// want: proved
// open: the model does not know which entries were visited
func OldEntriesAreVisited() {
	m, rounds := map[int]bool{1: true, 2: true}, 0
	for k := range m {
		if rounds++; rounds == 1 {
			delete(m, k)
			m[3] = true
		}
	}
	for rounds < 2 {
	}
}

// The counter jumps to its limit, so it overflows at once.
//
// want: proved
// open: the counter may run on past its limit
func JumpsToLimit() {
	for x := 0; x >= 0; x++ {
		if x == 5 {
			x = math.MaxInt
		}
	}
}

//fair:trusted it asks the hardware
func poke(p *int) { *p++ }

// want: refuted
// open: what a trusted function writes is approximate
func TrustedMayWrite(p *int) {
	for *p > 0 {
		*p--
		poke(p)
	}
}
