// Package propagation follows the end of a context down to those that are derived from it.
package propagation

import (
	"context"
	"time"
)

// By the time that cancel returns, its end has reached every descendant.
//
// want: proved
//
//fair:terminates
func AfterCancelReturns() {
	parent, cancel := context.WithCancel(context.Background())
	child, stop := context.WithCancel(parent)
	defer stop()
	grandchild, stopToo := context.WithTimeout(child, time.Hour)
	defer stopToo()
	go cancel()
	cancel()
	if grandchild.Err() == nil {
		select {}
	}
}

// The end arrives, however often the child is polled before that.
//
// want: proved
//
//fair:terminates
func Polls() {
	parent, cancel := context.WithTimeout(context.Background(), time.Millisecond)
	defer cancel()
	child, stop := context.WithCancel(parent)
	defer stop()
	<-parent.Done()
	for child.Err() == nil {
	}
}

// The same, below a context from outside and with a default case.
//
// want: proved
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func PollsBySelect(ctx context.Context) {
	child, stop := context.WithCancel(ctx)
	defer stop()
	for {
		select {
		case <-child.Done():
			return
		default:
		}
	}
}

// It arrives though nobody looks.
//
// want: proved
//
//fair:prove G(closed(ctx.Done()) -> F closed(child.Done()))
func Unwatched(ctx context.Context) {
	child, stop := context.WithCancel(ctx)
	defer stop()
	<-time.After(time.Second)
	_ = child
	select {}
}

// A child of a context that is done is done from the start.
//
// want: proved
//
//fair:terminates
func DerivedAfterwards(ctx context.Context) {
	first, stop := context.WithCancel(ctx)
	defer stop()
	if ctx.Err() != nil {
		second, stop := context.WithCancel(ctx)
		defer stop()
		if second.Err() == nil {
			select {}
		}
	}
	_ = first.Err()
}

// An end never skips a generation.
//
// want: proved
//
//fair:terminates
func InOrder() {
	parent, cancel := context.WithCancel(context.Background())
	child, stop := context.WithCancel(parent)
	defer stop()
	grandchild, stopToo := context.WithCancel(child)
	defer stopToo()
	go cancel()
	<-grandchild.Done()
	if child.Err() == nil || parent.Err() == nil {
		select {}
	}
}

// Siblings hear of it one after the other.
//
// want: refuted
//
//fair:terminates
func Siblings() {
	parent, cancel := context.WithCancel(context.Background())
	left, stop := context.WithCancel(parent)
	defer stop()
	right, stopToo := context.WithCancel(parent)
	defer stopToo()
	go cancel()
	<-left.Done()
	if right.Err() == nil {
		select {}
	}
}

// A deadline is passed on by the timer's goroutine, which may be as slow.
//
// want: refuted
//
//fair:terminates
func ByDeadline() {
	parent, cancel := context.WithTimeout(context.Background(), time.Millisecond)
	defer cancel()
	child, stop := context.WithCancel(parent)
	defer stop()
	<-parent.Done()
	select {
	case <-child.Done():
	default:
		select {}
	}
}

// After cancel has returned it is too late to stop the function.
//
// want: proved
//
//fair:terminates
func StopTooLate() {
	ctx, cancel := context.WithCancel(context.Background())
	cleaned := make(chan struct{})
	stop := context.AfterFunc(ctx, func() { close(cleaned) })
	cancel()
	stop()
	<-cleaned
}

// The child has its parent's error.
//
// want: proved
//
//fair:terminates
func SameError() {
	parent, cancel := context.WithTimeout(context.Background(), time.Millisecond)
	defer cancel()
	child, stop := context.WithCancel(parent)
	defer stop()
	<-parent.Done()
	<-child.Done()
	if child.Err() != context.DeadlineExceeded {
		select {}
	}
}
