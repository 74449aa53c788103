// Package lockcontinue registers the subscriptions of one stream.
package lockcontinue

import (
	"context"
	"sync"
)

// Span is a half-open range of keys.
type Span struct {
	From, To int
}

// Table is shared by all streams.
type Table struct {
	mu      sync.Mutex
	spans   []Span
	invalid int
}

func (t *Table) enter(s Span) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if s.From >= s.To {
		t.invalid++
		return
	}
	t.spans = append(t.spans, s)
}

// Accept registers spans until ctx is done or the stream ends.
//
// want: proved
//
//fair:prove stops: G(closed(ctx.Done()) -> F returned)
func (t *Table) Accept(ctx context.Context, stream <-chan Span) {
	for {
		select {
		case <-ctx.Done():
			return
		case s, open := <-stream:
			if !open {
				return
			}
			t.enter(s)
		}
	}
}

// Admit registers spans until ctx is done or the stream ends.
//
// want: refuted
//
//fair:prove stops: G(closed(ctx.Done()) -> F returned)
func (t *Table) Admit(ctx context.Context, stream <-chan Span) {
	for {
		select {
		case <-ctx.Done():
			return
		case s, open := <-stream:
			if !open {
				return
			}
			t.mu.Lock()
			if s.From >= s.To {
				t.invalid++
				continue
			}
			t.spans = append(t.spans, s)
			t.mu.Unlock()
		}
	}
}
