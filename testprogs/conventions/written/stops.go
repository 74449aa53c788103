// Package written holds the directives stops and closes.
package written

import "context"

// A Store is slow.
type Store interface {
	Load(ctx context.Context, key string) error
}

// Warm hands on its context.
//
// want: proved
//
//fair:stops
func Warm(ctx context.Context, s Store) error {
	short, cancel := context.WithCancel(ctx)
	defer cancel()
	return s.Load(short, "index")
}

// Detached hands on one that never ends.
//
// want: refuted
//
//fair:stops ctx
func Detached(ctx context.Context, s Store) error { return s.Load(context.Background(), "index") }

// Drain stops on either channel.
//
// want: proved
//
//fair:stops quit
//fair:stops in
func Drain(quit <-chan struct{}, in <-chan int) {
	for {
		select {
		case _, open := <-in:
			if !open {
				return
			}
		case <-quit:
			return
		}
	}
}

// Last owes its final send too, as the claim is written.
//
// want: refuted
//
//fair:stops quit
func Last(quit <-chan struct{}, out chan<- int) {
	<-quit
	out <- 1
}
