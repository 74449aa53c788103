// Package pooledtimer posts to a queue with a time limit, and recycles its timers.
package pooledtimer

import (
	"sync"
	"time"
)

// The pool is made in each run, so that there is no doubt about what it holds.
func newSpares() *sync.Pool {
	return &sync.Pool{New: func() any {
		t := time.NewTimer(time.Hour)
		t.Stop()
		return t
	}}
}

// Post gives up after the limit.
//
// want: proved
//
//fair:terminates
func Post(queue chan<- string, line string, limit time.Duration) bool {
	spare := newSpares()
	t := spare.Get().(*time.Timer)
	defer spare.Put(t)
	defer t.Stop()
	t.Reset(limit)
	select {
	case queue <- line:
		return true
	case <-t.C:
		return false
	}
}

// Offer never arms the timer that it took.
//
// want: refuted
//
//fair:terminates
func Offer(queue chan<- string, line string) bool {
	spare := newSpares()
	t := spare.Get().(*time.Timer)
	defer spare.Put(t)
	defer t.Stop()
	select {
	case queue <- line:
		return true
	case <-t.C:
		return false
	}
}

var spares = sync.Pool{New: func() any { return time.NewTimer(time.Hour) }}

// Nap takes its timer from a pool that all share.
//
// want: proved
// open: the channel of a timer from unknown code is not known to be the one that was reset
//
//fair:prove F exited
func Nap(d time.Duration) {
	t := spares.Get().(*time.Timer)
	t.Reset(d)
	<-t.C
	spares.Put(t)
}

// Reuse may get back the timer that it has stopped.
//
// want: refuted
// open: what a pool holds is not known
//
//fair:terminates
func Reuse() {
	spare := &sync.Pool{New: func() any { return time.NewTimer(time.Second) }}
	first := spare.Get().(*time.Timer)
	first.Stop()
	spare.Put(first)
	<-spare.Get().(*time.Timer).C
}
