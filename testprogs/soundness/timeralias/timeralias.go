// Package timeralias: a timer's channel that comes back from untracked memory is taken for another channel.
package timeralias

import (
	"context"
	"time"
)

type key struct{}

// The function's own select takes the timer's one value, so the last receive waits for ever.
//
// want: refuted
// open: what a context holds is approximated
//
//fair:terminates
func Twice() {
	timeout := time.After(time.Millisecond)
	ctx := context.WithValue(context.Background(), key{}, timeout)
	select {
	case <-ctx.Value(key{}).(<-chan time.Time):
	case <-time.After(time.Second):
	}
	<-timeout
}
