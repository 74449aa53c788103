// Package limit ends the work on a claim by a count instead of the clock, so that it ends
// at the same point on every machine and under any load. Its result can then be cached.
package limit

import (
	"context"
	"errors"
	"time"
)

// Work is counted in about the nanoseconds that it takes one core of an idle server.
type Work int64

// The prices of what is counted. They were fitted to profiles of the standard library and of services.
const (
	Term       Work = 400  // looking one up or making it
	Step       Work = 5000 // running an instruction symbolically
	Piece      Work = 1000 // putting a scalar of a state of the goroutines in normal form
	SolverUnit Work = 300  // one of Z3's resource units, or as much work of the quick solver
)

var errSpent = errors.New("the budget is spent")

// A Meter counts the work of one goroutine. A nil *Meter counts nothing.
type Meter struct {
	whole, left Work
	cancel      context.CancelCauseFunc
	free        context.Context
}

type key struct{}

// With returns a context that ends when ctx does, or when about as much work as fits in d has been charged to its meter.
func With(ctx context.Context, d time.Duration) (_ context.Context, stop func()) {
	m := &Meter{whole: Work(d), left: Work(d), free: ctx}
	ctx, m.cancel = context.WithCancelCause(ctx)
	return context.WithValue(ctx, key{}, m), func() { m.cancel(nil) }
}

// Of returns the meter of ctx, or nil.
func Of(ctx context.Context) *Meter {
	m, _ := ctx.Value(key{}).(*Meter)
	return m
}

// Without returns the context that ctx was made from, before it had a meter.
func Without(ctx context.Context) context.Context {
	if m := Of(ctx); m != nil {
		return m.free
	}
	return ctx
}

// Anew returns a context with a meter of its own, for so many times the work that ctx started with.
// It is for work that must not depend on what is left, such as that which several claims share.
func Anew(ctx context.Context, times float64) (_ context.Context, stop func()) {
	if m := Of(ctx); m != nil {
		return With(m.free, time.Duration(float64(m.whole)*times))
	}
	return ctx, func() {}
}

// Spent reports whether ctx has ended by its meter.
func Spent(ctx context.Context) bool { return context.Cause(ctx) == errSpent }

// IsEmpty reports whether the work of m is used up.
func (m *Meter) IsEmpty() bool { return m != nil && m.left < 0 }

// Charge counts n things at the given price.
func (m *Meter) Charge(n int64, price Work) {
	if m != nil {
		if m.left -= Work(n) * price; m.left < 0 {
			m.cancel(errSpent)
		}
	}
}
