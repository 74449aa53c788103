package channels

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"
)

type request struct {
	result int
	done   chan struct{}
}

type table struct {
	mu    sync.Mutex
	rows  []int
	next  int
	ch    chan int
	quit  chan struct{}
	stop  atomic.Bool
	timer *time.Timer
}

func (t *table) reset() { t.rows, t.next, t.ch, t.quit = nil, 0, nil, nil }

func hang() { select {} }

// want: refuted
// open: what the server writes is approximated
//
//fair:prove G !changed
func ServerFillsInTheReply(out chan<- *request) {
	r := &request{done: make(chan struct{})}
	out <- r
	<-r.done
	if r.result != 0 {
		//fair:event changed
	}
}

// want: refuted
// open: what the server writes is approximated
//
//fair:prove G !changed
func ServerWritesThroughAPointer(out chan<- *int, ack <-chan int) {
	x := 0
	out <- &x
	<-ack
	if x != 0 {
		//fair:event changed
	}
}

// want: refuted
// open: what the server writes is approximated
//
//fair:prove G !changed
func ServerCallsAClosure(out chan<- func(), ack <-chan int) {
	x := 0
	out <- func() { x = 1 }
	<-ack
	if x != 0 {
		//fair:event changed
	}
}

// want: refuted
// open: what others write is approximated
//
//fair:prove G !changed
func PublishedByAnAtomic(slot *atomic.Pointer[request]) {
	r := &request{}
	slot.Store(r)
	if slot.Load() == nil && r.result != 0 {
		//fair:event changed
	}
}

// want: refuted
// open: the closure is not followed
//
//fair:prove G !ran
func SentClosureFires(out chan<- func(), ack <-chan int) {
	out <- func() {
		//fair:event ran
	}
	<-ack
}

// want: refuted
// open: the closure is not followed
//
//fair:prove G !ran
func SentJobFires(out chan<- *struct{ run func() }, ack <-chan int) {
	out <- &struct{ run func() }{func() {
		//fair:event ran
	}}
	<-ack
}

// want: proved
//
//fair:terminates
//fair:assume G F !waiting(out)
func WhatIsNotSentStays(t *table, out chan<- *request) {
	for t.next < len(t.rows) && !t.stop.Load() {
		out <- &request{result: t.rows[t.next]}
		t.next++
	}
}

// want: proved
//
//fair:prove G(closed(t.quit) -> F returned)
func SendsErrorsUntilItQuits(t *table, errs chan<- error) {
	for {
		select {
		case errs <- errors.New("again"):
		case <-t.quit:
			return
		}
	}
}

// want: refuted
// open: what f does with the timer is approximated
//
//fair:terminates
func CalleeTakesTheTick(f func(<-chan time.Time)) {
	t := time.After(1)
	f(t)
	<-t
}

// want: refuted
// open: what f does with the stop function is approximated
//
//fair:terminates
func CalleeStopsTheAlarm(f func(func() bool)) {
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan int)
	f(context.AfterFunc(ctx, func() { close(done) }))
	cancel()
	<-done
}

// want: proved
//
//fair:terminates
func StoredTimerFires(t *table) {
	t.timer = time.NewTimer(1)
	t.timer.Reset(2)
	<-t.timer.C
}

// want: refuted
// open: what f does with the channel is approximated
//
//fair:terminates
func CalleeFillsTheBuffer(f func(chan int)) {
	c := make(chan int, 1)
	f(c)
	close(c)
	if _, ok := <-c; ok {
		hang()
	}
}

// want: refuted
// open: what f does with the channel is approximated
//
//fair:prove G !closed(c)
func CalleeCloses(f func(chan int)) {
	c := make(chan int)
	f(c)
}
