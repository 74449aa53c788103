package goroutines

import (
	"container/list"
	"runtime"
)

// The waiters of a list come out in order.
//
// want: proved
//
//fair:terminates
func WakesFirstWaiter() {
	waiters, first, second := list.New(), make(chan int), make(chan int)
	waiters.PushBack(first)
	waiters.PushBack(second)
	close(waiters.Remove(waiters.Front()).(chan int))
	<-first
}

// want: refuted
//
//fair:terminates
func WakesLastWaiter() {
	waiters, first, second := list.New(), make(chan int), make(chan int)
	waiters.PushBack(first)
	waiters.PushBack(second)
	close(waiters.Remove(waiters.Back()).(chan int))
	<-first
}

// want: proved
//
//fair:noleaks
func WakesAllWaiters() {
	var waiters list.List
	for range 2 {
		turn := make(chan int)
		waiters.PushFront(turn)
		go func() { <-turn }()
	}
	for e := waiters.Front(); e != nil; e = e.Next() {
		close(e.Value.(chan int))
	}
}

type janitor struct{ quit chan struct{} }

func startJanitor(finalize func(*janitor)) *janitor {
	quit := make(chan struct{})
	go func() { <-quit }()
	j := &janitor{quit}
	runtime.SetFinalizer(j, finalize)
	return j
}

// want: proved
//
//fair:noleaks
func FinalizerIsHarmless() { close(startJanitor(func(*janitor) {}).quit) }

// The finalizer waits for ever, if it runs.
//
// want: refuted
// open: whether a finalizer runs is approximated
//
//fair:noleaks
func FinalizerWaits() { close(startJanitor(func(*janitor) { select {} }).quit) }

// The object is in use, so its finalizer does not come to help.
//
// want: refuted
//
//fair:terminates
func AwaitsFinalizer() {
	j := startJanitor(func(j *janitor) { close(j.quit) })
	<-j.quit
	j.quit = nil
}

// The program counts on the collector, which comes in the end if the program goes on.
//
// want: proved
// open: whether a finalizer runs is approximated
//
//fair:noleaks
func LeftToFinalizer() { startJanitor(func(j *janitor) { close(j.quit) }) }
