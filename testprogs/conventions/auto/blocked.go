// Package auto holds the claims that code makes by convention, each with a fault and without.
//
// flags: -auto
package auto

import (
	"context"
	"sync"
	"time"
)

// First leaves the slower of its two goroutines behind.
//
// want: refuted
func First(a, b func() int) int {
	answers := make(chan int)
	go func() { answers <- a() }()
	go func() { answers <- b() }()
	return <-answers
}

// Fastest has room for both answers.
//
// want: proved
func Fastest(a, b func() int) int {
	answers := make(chan int, 2)
	go func() { answers <- a() }()
	go func() { answers <- b() }()
	return <-answers
}

// Must ends the program where it does not signal.
//
// want: proved
func Must(try func() error) {
	var mu sync.Mutex
	done := make(chan struct{})
	go func() {
		mu.Lock()
		if err := try(); err != nil {
			mu.Unlock()
			panic(err)
		}
		close(done)
	}()
	<-done
}

// Count leaves its channel to the caller.
//
// want: proved
func Count() <-chan int {
	out := make(chan int)
	go func() {
		defer close(out)
		out <- 1
	}()
	return out
}

// Relay hands out one channel, and gets stuck on another once the caller has received.
//
// want: refuted
// open: no counterexample rests on what the caller does with a result
func Relay() <-chan int {
	out, lost := make(chan int), make(chan int)
	go func() {
		out <- 1
		lost <- 1
	}()
	return out
}

// Join waits for a goroutine that waits for the outside, which is no deadlock.
//
// want: proved
func Join(in <-chan int) {
	var wg sync.WaitGroup
	wg.Go(func() { <-in })
	wg.Wait()
}

// Neglect could release its goroutine, and never does.
//
// want: refuted
// open: the goroutine is never sure to be stuck
func Neglect(report func(int)) {
	ready := make(chan struct{})
	go func() { <-ready }()
	for range time.Tick(time.Second) {
		report(len(ready))
	}
}

// Renew stops its ticker, which does not end the loop over it.
//
// want: refuted
func Renew(renew, work func()) {
	beat := time.NewTicker(time.Second)
	defer beat.Stop()
	go renewOn(beat, renew)
	work()
}

func renewOn(beat *time.Ticker, renew func()) {
	for range beat.C {
		renew()
	}
}

// A Pair has two locks.
type Pair struct{ left, right sync.Mutex }

// Cross takes them in two orders.
//
// want: refuted
func (p *Pair) Cross() {
	go func() {
		p.left.Lock()
		defer p.left.Unlock()
		p.right.Lock()
		defer p.right.Unlock()
	}()
	p.right.Lock()
	defer p.right.Unlock()
	p.left.Lock()
	defer p.left.Unlock()
}

// A Desk answers questions, one at a time.
type Desk struct{ questions chan chan int }

// NewDesk returns a desk that is yet to be run.
func NewDesk() *Desk { return &Desk{make(chan chan int)} }

// Run answers until ctx ends.
func (d *Desk) Run(ctx context.Context) {
	for {
		select {
		case reply := <-d.questions:
			reply <- 1
		case <-ctx.Done():
			return
		}
	}
}

// Ask may give up, and leave Run with an answer that nobody takes.
//
// want: refuted
func (d *Desk) Ask(ctx context.Context) int {
	reply := make(chan int)
	select {
	case d.questions <- reply:
	case <-ctx.Done():
		return 0
	}
	select {
	case n := <-reply:
		return n
	case <-ctx.Done():
		return 0
	}
}
