// Package unwrapcontext finds the context of a retry policy under any wrappers.
package unwrapcontext

import (
	"context"
	"time"
)

// Policy says how long to pause.
type Policy interface{ Pause() time.Duration }

type bound interface {
	Policy
	Context() context.Context
}

type capped struct {
	inner Policy
	most  time.Duration
}

func (c *capped) Pause() time.Duration { return min(c.inner.Pause(), c.most) }

//fair:acyclic capped.inner
func contextOf(p Policy) context.Context {
	if b, ok := p.(bound); ok {
		return b.Context()
	}
	if c, ok := p.(*capped); ok {
		return contextOf(c.inner)
	}
	return context.Background()
}

// Persist tries until it works or the policy's context ends.
//
// want: proved
//
//fair:acyclic capped.inner
//fair:prove stops: G(closed(ctx.Done()) -> F returned)
func Persist(p Policy, try func() bool) bool {
	ctx := contextOf(p)
	for !try() {
		select {
		case <-ctx.Done():
			return false
		case <-time.After(time.Second):
		}
	}
	return true
}
