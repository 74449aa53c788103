// Package calm has long runs, and endless ones that are the caller's doing. None is a finding.
package calm

import (
	"context"
	"encoding/binary"
	"iter"
)

func Count(data []byte) (n uint64) {
	for len(data) >= 8 && n < binary.BigEndian.Uint64(data) {
		n += 3
	}
	return n
}

func Steps(limit float64) (n int) {
	for x := 0.0; x < min(limit, 1e15) && limit < 1e300; x++ {
		n++
	}
	return n
}

func Fibonacci(n uint8) int {
	if n < 2 {
		return 1
	}
	return Fibonacci(n-1) + Fibonacci(n-2)
}

func Retry(try func() error) {
	for try() != nil {
	}
}

func Poll(done func() bool) {
	for !done() {
	}
}

func Serve(ctx context.Context) {
	for ctx.Err() == nil {
	}
}

func Repeat(x int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for yield(x) {
		}
	}
}

//fair:requires step > 0 && step < 100
func Climb(step int) (at int) {
	for at < 100 {
		at += step
	}
	return at
}

// A Buffer would double its room for ever if that were 0, which NewBuffer never leaves it.
type Buffer struct{ room int }

func NewBuffer() *Buffer { return &Buffer{room: 1} }

func (b *Buffer) Reserve(n uint8) {
	for b.room < int(n) {
		b.room *= 2
	}
}
