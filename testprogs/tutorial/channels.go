package tutorial

import "context"

// Forward copies values from in to out until ctx is cancelled.
//
// want: refuted
//
//fair:stops
func Forward(ctx context.Context, in <-chan int, out chan<- int) {
	for {
		select {
		case v := <-in:
			out <- v
		case <-ctx.Done():
			return
		}
	}
}

// Relay copies values from in to out until ctx is cancelled.
//
// want: proved
//
//fair:stops
func Relay(ctx context.Context, in <-chan int, out chan<- int) {
	for {
		select {
		case v := <-in:
			select {
			case out <- v:
			case <-ctx.Done():
				return
			}
		case <-ctx.Done():
			return
		}
	}
}

// Square answers each value with its square.
//
// want: proved
//
//fair:prove answers: G(recv(in) -> F send(out))
//fair:assume G F !waiting(out)
func Square(in <-chan int, out chan<- int) {
	for v := range in {
		out <- v * v
	}
}

// Fetch returns the answer to a query, unless ctx ends first.
//
// want: refuted
//
//fair:noleaks
func Fetch(ctx context.Context, query func() int) (int, bool) {
	answer := make(chan int)
	go func() {
		answer <- query()
	}()
	select {
	case v := <-answer:
		return v, true
	case <-ctx.Done():
		return 0, false
	}
}

// Lookup returns the answer to a query, unless ctx ends first.
//
// want: proved
//
//fair:noleaks
func Lookup(ctx context.Context, query func() int) (int, bool) {
	answer := make(chan int, 1)
	go func() {
		answer <- query()
	}()
	select {
	case v := <-answer:
		return v, true
	case <-ctx.Done():
		return 0, false
	}
}
