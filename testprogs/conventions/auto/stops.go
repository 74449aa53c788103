package auto

import (
	"context"
	"errors"
	"time"
)

// Retry looks at its context only after a success.
//
// want: refuted
func Retry(ctx context.Context, try func() error) error {
	for {
		if try() == nil {
			return ctx.Err()
		}
		time.Sleep(time.Second)
	}
}

// ErrBusy asks for another try.
var ErrBusy = errors.New("busy")

// Insist does not look at its context while the other side is busy.
//
// want: refuted
func Insist(ctx context.Context, try func() error) error {
	for errors.Is(try(), ErrBusy) {
		time.Sleep(time.Second)
	}
	return ctx.Err()
}

// Total delivers its result when it is cancelled.
//
// want: proved
func Total(ctx context.Context, in <-chan int, total chan<- int) {
	for sum := 0; ; {
		select {
		case n, open := <-in:
			if !open {
				return
			}
			sum ^= n
		case <-ctx.Done():
			total <- sum
			return
		}
	}
}

// Double passes on what is left in a closed channel, and then ends.
//
// want: proved
func Double(in <-chan int, out chan<- int) {
	for n := range in {
		out <- 2 * n
	}
}

// Serve breaks out of its select, and not its loop.
//
// want: refuted
func Serve(quit <-chan struct{}, tick *time.Ticker, work func()) {
	for {
		select {
		case <-quit:
			//lint:ignore SA4011 this is the fault
			break
		case <-tick.C:
			work()
		}
	}
}

// Poll sets its time limit anew on each tick.
//
// want: refuted
func Poll(ready func() bool) bool {
	tick := time.NewTicker(time.Millisecond)
	defer tick.Stop()
	for !ready() {
		select {
		case <-tick.C:
		case <-time.After(time.Second):
			return false
		}
	}
	return true
}

// Watch spins between the ticks once events is closed.
//
// want: refuted
func Watch(events <-chan string, handle func(string)) {
	tick := time.NewTicker(time.Second)
	go func() {
		for {
			select {
			case e := <-events:
				handle(e)
			case <-tick.C:
			}
		}
	}()
}

// Await spins once boot is closed, until the service ends.
//
// want: refuted
func Await(boot, service <-chan error) error {
	for {
		select {
		case err := <-boot:
			if err != nil {
				return err
			}
		case err := <-service:
			return err
		}
	}
}

// Follow sets a closed channel aside.
//
// want: proved
func Follow(events <-chan string, handle func(string)) {
	tick := time.NewTicker(time.Second)
	for {
		select {
		case e, open := <-events:
			if handle(e); !open {
				events = nil
			}
		case <-tick.C:
		}
	}
}

// Pace sleeps on each round.
//
// want: proved
func Pace(gate <-chan int, work func()) {
	for {
		<-gate
		work()
		nap()
	}
}

func nap() { time.Sleep(time.Second) }
