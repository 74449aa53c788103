// Package moveorder holds claims that turn on an order of moves which a reduction must keep.
package moveorder

import (
	"context"
	"os"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// Either goroutine may read the clock first.
//
// want: refuted
//
//fair:terminates
func ClockOrder() {
	var early time.Time
	done := make(chan struct{})
	go func() { early = time.Now(); close(done) }()
	late := time.Now()
	<-done
	if early.Before(late) {
		select {}
	}
}

// The same, with durations.
//
// want: refuted
//
//fair:terminates
func ElapsedOrder() {
	start := time.Now()
	var theirs time.Duration
	var wg sync.WaitGroup
	wg.Go(func() { theirs = time.Since(start) })
	ours := time.Since(start)
	wg.Wait()
	for theirs < ours {
	}
}

// The second Unlock can release the first Lock, and the first the second.
//
// want: refuted
//
//fair:terminates
func RivalUnlocks() {
	var mu sync.Mutex
	step := make(chan struct{})
	mu.Lock()
	go func() { mu.Unlock() }()
	go func() { mu.Unlock(); close(step) }()
	<-step
	mu.Lock()
	select {}
}

// RUnlock is legal if it comes after RLock.
//
// want: refuted
//
//fair:terminates
func RivalReadUnlocks() {
	var rw sync.RWMutex
	go rw.RUnlock()
	rw.RLock()
	select {}
}

// TryLock can come before the Unlock.
//
// want: refuted
//
//fair:terminates
func TryAfterUnlock() {
	var mu sync.Mutex
	mu.Lock()
	go mu.Unlock()
	if !mu.TryLock() {
		select {}
	}
}

// Stop fails as soon as the function has started, which is before it writes.
//
// want: refuted
//
//fair:prove G(stopped -> {fired})
func TimerFiredUnseen() {
	fired := false
	t := time.AfterFunc(time.Millisecond, func() { fired = true })
	if !t.Stop() {
		//fair:event stopped
	}
	_ = &fired
}

// The same, seen at the return.
//
// want: refuted
//
//fair:prove G(returned -> {c.n == 1})
func TimerWritesLate() {
	c := &struct{ n int }{}
	t := time.AfterFunc(0, func() { c.n = 1 })
	for t.Stop() {
		t.Reset(0)
	}
}

// The goroutine may close c after the return.
//
// want: refuted
//
//fair:prove G(returned -> closed(c))
func CloseOrder() {
	c := make(chan int)
	go close(c)
}

// The same, of a context.
//
// want: refuted
//
//fair:prove G(returned -> closed(ctx.Done()))
func CancelByGoroutine() {
	ctx, cancel := context.WithCancel(context.Background())
	go cancel()
	_ = ctx
}

// The timer may also be first.
//
// want: refuted
//
//fair:prove G(returned -> !closed(ctx.Done()))
func CancelByAlarm() {
	ctx, cancel := context.WithCancel(context.Background())
	time.AfterFunc(0, cancel)
	_ = ctx
}

// The goroutine may unlock after the return.
//
// want: refuted
//
//fair:prove G(returned -> !held(mu))
func UnlockedByAnother() {
	mu := new(sync.Mutex)
	mu.Lock()
	go mu.Unlock()
}

// The function lives on after its last operation.
//
// want: refuted
//
//fair:prove G(returned -> finished)
func AlarmLingers() {
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan struct{})
	context.AfterFunc(ctx, func() { close(done) })
	cancel()
	<-done
}

// So does a goroutine that calls Goexit.
//
// want: refuted
//
//fair:prove G(returned -> finished)
func GoexitLingers() {
	done := make(chan int)
	go func() { defer close(done); runtime.Goexit() }()
	<-done
}

// An atomic store changes the atom.
//
// want: refuted
//
//fair:prove G(returned -> {n.v == 1})
func AtomicInAtom() {
	n := &struct{ v int32 }{}
	go atomic.StoreInt32(&n.v, 1)
}

// The event can come before the crash.
//
// want: refuted
//
//fair:prove G !bad
func CrashHidesEvent() {
	go func() {
		var c chan int
		close(c)
	}()
	runtime.Gosched()
	//fair:event bad
}

// It can come before a fatal error.
//
// want: refuted
//
//fair:prove G !bad
func FatalHidesEvent() {
	var mu sync.Mutex
	go mu.Unlock()
	//fair:event bad
}

// It can come before the exit.
//
// want: refuted
//
//fair:prove G !bad
func ExitHidesEvent() {
	go os.Exit(1)
	//fair:event bad
}

// A sender and a receiver cannot both wait on one channel, wherever it is from.
//
// want: proved
//
//fair:requires c != nil
//fair:prove G F (send(c) | recv(c))
func MeetOnOutsideChannel(c chan int) {
	go func() {
		for {
			c <- 1
		}
	}()
	for {
		<-c
	}
}

// The same, for one value.
//
// want: proved
//
//fair:requires c != nil
//fair:prove F (send(c) | recv(c) | closed(c))
func MeetOnce(c chan int) {
	go func() { c <- 1 }()
	<-c
}

// OnceFunc panics anew with what it recovers, and a run-time error is still excused.
//
// want: proved
//
//fair:prove F returned
func OnceFuncCrash(p *int) { sync.OnceFunc(func() { *p = 1 })() }

// A call of panic is not.
//
// want: refuted
//
//fair:prove F returned
func GroupGoPanics() {
	var wg sync.WaitGroup
	wg.Go(func() { panic("no") })
	wg.Wait()
}
