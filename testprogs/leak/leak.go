// Package leak is the README's first example. It has no annotations.
//
// flags: -auto
package leak

import "context"

// Fetch returns the answer of query, or gives up when ctx ends.
//
// want: refuted
func Fetch(ctx context.Context, query func() int) (int, error) {
	answer := make(chan int)
	go func() { answer <- query() }()
	select {
	case n := <-answer:
		return n, nil
	case <-ctx.Done():
		return 0, ctx.Err()
	}
}
