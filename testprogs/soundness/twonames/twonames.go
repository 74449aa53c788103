// Package twonames reaches one channel, lock, timer or context under two names.
package twonames

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"sync"
	"sync/atomic"
	"time"
)

// hide returns v by a way that the model does not follow.
func hide[T any](v T) T { return context.WithValue(context.Background(), 1, v).Value(1).(T) }

// The precondition makes them one.
//
// want: refuted
//
//fair:requires a == b
//fair:prove G !send(a)
func SameChannel(a, b chan int) { b <- 1 }

// The test does.
//
// want: refuted
//
//fair:prove G !send(a)
func SameChannelByTest(a, b chan int) {
	if a == b {
		b <- 1
	}
}

// Closing one closes the other.
//
// want: proved
//
//fair:requires a == b && a != nil
//fair:prove G(closed(a) -> F returned)
func SameClosed(a, b chan int) { <-b }

// Equal contexts end together.
//
// want: proved
// open: their channels are not known to be one
//
//fair:requires a == b && a != nil
//fair:prove G(closed(a.Done()) -> F returned)
func SameContext(a, b context.Context) { <-b.Done() }

// It takes one lock twice.
//
// want: refuted
//
//fair:requires a == b && a != nil
//fair:terminates
func SameMutex(a, b *sync.Mutex) {
	a.Lock()
	b.Lock()
}

// The broadcast reaches the waiter.
//
// want: proved
//
//fair:requires a == b && a != nil && a.L != nil
//fair:terminates
func SameCond(a, b *sync.Cond) {
	l := a.L
	l.Lock()
	go func() { l.Lock(); b.Broadcast(); l.Unlock() }()
	a.Wait()
	l.Unlock()
}

// The interface holds the mutex.
//
// want: proved
//
//fair:requires l == mu
//fair:prove G(held(mu) -> F !held(mu))
func MutexAsLockerOutside(mu *sync.Mutex, l sync.Locker) {
	mu.Lock()
	l.Unlock()
}

// RLocker is another name for the read lock.
//
// want: proved
//
//fair:prove G(held(rw) -> F !held(rw))
func ReadLocker(rw *sync.RWMutex) {
	rw.RLock()
	rw.RLocker().Unlock()
}

// The one send fires both atoms.
//
// want: refuted
//
//fair:prove G(send(a) -> !send(b))
func BothAtOnce() {
	a := make(chan int, 1)
	b := a
	a <- 1
	_ = b
}

// The atomic holds zero.
//
// want: proved
// open: what a context holds is approximated
//
//fair:terminates
func OwnAtomicComesBack() {
	for hide(new(atomic.Int32)).Load() == 1 {
	}
}

// The lock is free.
//
// want: proved
// open: what a context holds is approximated
//
//fair:terminates
func OwnMutexTried() {
	for !hide(new(sync.Mutex)).TryLock() {
	}
}

// Nobody has called Do.
//
// want: proved
// open: what a context holds is approximated
//
//fair:prove F ran
func OwnOnceComesBack() {
	hide(new(sync.Once)).Do(func() {
		//fair:event ran
	})
}

// The call cancels ctx.
//
// want: proved
// open: what a context holds is approximated
//
//fair:terminates
func OwnCancelAsPlainFunc() {
	ctx, cancel := context.WithCancel(context.Background())
	hide[func()](cancel)()
	<-ctx.Done()
}

// The ticker is stopped.
//
// want: refuted
// open: what a context holds is approximated
//
//fair:terminates
func TickerInContext() {
	t := time.NewTicker(time.Hour)
	ctx := context.WithValue(context.Background(), 1, t)
	ctx.Value(1).(*time.Ticker).Stop()
	<-t.C
}

// The function is stopped before it can run.
//
// want: refuted
// open: what a context holds is approximated
//
//fair:terminates
func StopInContext() {
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan struct{})
	stop := context.AfterFunc(ctx, func() { close(done) })
	context.WithValue(ctx, 1, stop).Value(1).(func() bool)()
	cancel()
	<-done
}

// It receives from tick.
//
// want: refuted
// open: what a context holds is approximated
//
//fair:prove G !recv(tick)
func TickFromContext() {
	tick := time.After(1)
	<-context.WithValue(context.Background(), 1, tick).Value(1).(<-chan time.Time)
}

// It waits on done.
//
// want: refuted
// open: what a context holds is approximated
//
//fair:prove G !waiting(done)
func WaitsOnDoneFromContext() {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	done := ctx.Done()
	<-context.WithValue(ctx, 1, done).Value(1).(<-chan struct{})
}

// The function that the timer starts never ends.
//
// want: refuted
// open: what a context holds is approximated
//
//fair:noleaks
func AfterFuncFromContext() {
	ctx := context.WithValue(context.Background(), 1, func() { select {} })
	time.AfterFunc(0, ctx.Value(1).(func()))
}

// Cause gives tooSlow.
//
// want: refuted
// open: what context.Cause gives is approximated
//
//fair:terminates
func TimeoutCause() {
	tooSlow := errors.New("too slow")
	ctx, cancel := context.WithTimeoutCause(context.Background(), time.Millisecond, tooSlow)
	defer cancel()
	<-ctx.Done()
	if context.Cause(ctx) == tooSlow {
		select {}
	}
}

// The callee may fill the buffer.
//
// want: refuted
// open: what the environment does with it is approximated
//
//fair:terminates
func HandedBuffer(register func(chan<- int)) {
	c := make(chan int, 1)
	register(c)
	c <- 1
}

// The callee may take the value.
//
// want: refuted
// open: what the environment does with it is approximated
//
//fair:terminates
func HandedValue(register func(<-chan int)) {
	c := make(chan int, 1)
	c <- 1
	register(c)
	<-c
}

// A receiver cannot fill it.
//
// want: proved
//
//fair:terminates
func HandedToReceiver(register func(<-chan int)) {
	c := make(chan int, 1)
	register(c)
	c <- 1
}

// A signal may fill it.
//
// want: refuted
// open: what the environment does with it is approximated
//
//fair:terminates
func SignalFillsBuffer() {
	c := make(chan os.Signal, 1)
	signal.Notify(c, os.Interrupt)
	c <- os.Kill
}
