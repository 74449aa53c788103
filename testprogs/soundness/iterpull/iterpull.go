// Package iterpull loops over the next function of iter.Pull.
//
// flags: -all
package iterpull

import (
	"iter"
	"slices"
)

func naturals(yield func(int) bool) {
	for i := 0; yield(i); i++ {
	}
}

// Drain pulls from an endless iterator until it ends.
//
// want: refuted
// open: iter.Pull is not followed
func Drain() {
	next, stop := iter.Pull(naturals)
	defer stop()
	for {
		if _, ok := next(); !ok {
			return
		}
	}
}

// First returns in its first round.
//
// want: proved
// open: iter.Pull is not followed
func First() {
	next, stop := iter.Pull(slices.Values([]int{1}))
	defer stop()
	for {
		if _, ok := next(); ok {
			return
		}
	}
}
