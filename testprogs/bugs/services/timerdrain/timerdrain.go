// Package timerdrain pings a link whenever it has been quiet.
package timerdrain

import (
	"context"
	"time"
)

// Keepalive pings after each Quiet spell with no traffic.
type Keepalive struct {
	Quiet time.Duration
	Ping  func()
	bytes int
}

func rewind(t *time.Timer, d time.Duration) {
	if !t.Stop() {
		<-t.C
	}
	t.Reset(d)
}

func restart(t *time.Timer, d time.Duration) {
	if !t.Stop() {
		select {
		case <-t.C:
		default:
		}
	}
	t.Reset(d)
}

// Watch runs until ctx is done or traffic is closed.
//
// want: refuted
//
//fair:prove stops: G(closed(ctx.Done()) -> F returned)
func (k *Keepalive) Watch(ctx context.Context, traffic <-chan int) {
	idle := time.NewTimer(k.Quiet)
	defer idle.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case n, open := <-traffic:
			if !open {
				return
			}
			k.bytes += n
		case <-idle.C:
			k.Ping()
		}
		rewind(idle, k.Quiet)
	}
}

// Tend runs until ctx is done or traffic is closed.
//
// want: proved
//
//fair:prove stops: G(closed(ctx.Done()) -> F returned)
func (k *Keepalive) Tend(ctx context.Context, traffic <-chan int) {
	idle := time.NewTimer(k.Quiet)
	defer idle.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case n, open := <-traffic:
			if !open {
				return
			}
			k.bytes += n
		case <-idle.C:
			k.Ping()
		}
		restart(idle, k.Quiet)
	}
}
