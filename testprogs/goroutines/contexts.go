package goroutines

import (
	"context"
	"time"
)

type key struct{}

type forgetful struct{ context.Context }

func (forgetful) Value(any) any { return nil }

// want: refuted
//
//fair:terminates
func ChildExpiresFirst() {
	parent, cancel := context.WithCancel(context.Background())
	child, release := context.WithTimeout(parent, time.Millisecond)
	defer release()
	time.Sleep(time.Second)
	cancel()
	if child.Err() == context.DeadlineExceeded {
		hang()
	}
}

// want: proved
//
//fair:terminates
func ChildOfACancelledParent() {
	parent, cancel := context.WithCancel(context.Background())
	cancel()
	child, release := context.WithTimeout(parent, time.Millisecond)
	defer release()
	if child.Err() != context.Canceled {
		hang()
	}
}

// want: proved
//
//fair:terminates
func ErrorStaysTheSame(parent context.Context) {
	ctx, cancel := context.WithTimeout(parent, time.Hour)
	defer cancel()
	<-ctx.Done()
	if err := ctx.Err(); ctx.Err() != err {
		hang()
	}
}

// want: proved
//
//fair:terminates
func TimeoutIsOverAtOnce() {
	ctx, cancel := context.WithTimeout(context.Background(), -1)
	defer cancel()
	if ctx.Err() == nil {
		hang()
	}
}

// want: proved
//
//fair:terminates
func DeadlineIsOverAtOnce() {
	ctx, cancel := context.WithDeadline(context.Background(), time.Time{})
	defer cancel()
	if ctx.Err() == nil {
		hang()
	}
}

// want: refuted
// open: which contexts are equal is approximated
//
//fair:terminates
func WithValueIsAnotherContext() {
	ctx := context.Background()
	if context.WithValue(ctx, key{}, 1) != ctx {
		hang()
	}
}

// want: refuted
//
//fair:terminates
func TODOIsNotBackground() {
	if context.Background() != context.TODO() {
		hang()
	}
}

// want: refuted
// open: a parent of an own type is not modelled
//
//fair:terminates
func WithValueHidesItsParent() {
	if context.WithValue(forgetful{context.Background()}, key{}, 1).Value(key{}) != nil {
		hang()
	}
}

// want: refuted
//
//fair:prove F returned
func NilKeyPanics() {
	_ = context.WithValue(context.Background(), nil, 1)
}
