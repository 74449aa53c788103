// Package lostsignal makes a wait on a condition variable cancellable.
package lostsignal

import (
	"context"
	"sync"
)

type mailbox struct {
	mu      sync.Mutex
	changed *sync.Cond
	note    string
	full    bool
}

func newMailbox() *mailbox {
	m := &mailbox{}
	m.changed = sync.NewCond(&m.mu)
	return m
}

func (m *mailbox) put(note string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.note, m.full = note, true
	m.changed.Signal()
}

func (m *mailbox) take(ctx context.Context, got chan<- string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for !m.full && ctx.Err() == nil {
		m.changed.Wait()
	}
	got <- m.note
}

// Next returns the next note, or "" once ctx is done.
//
// want: refuted
// rare: the signal must fall between a test and a Wait
//
//fair:assume F closed(ctx.Done())
//fair:noleaks
func Next(ctx context.Context, notes <-chan string) string {
	m := newMailbox()
	got := make(chan string, 1)
	go m.take(ctx, got)
	select {
	case note := <-notes:
		m.put(note)
	case <-ctx.Done():
		m.changed.Signal()
	}
	return <-got
}

// Fetch returns the next note, or "" once ctx is done.
//
// want: proved
//
//fair:assume F closed(ctx.Done())
//fair:noleaks
func Fetch(ctx context.Context, notes <-chan string) string {
	m := newMailbox()
	got := make(chan string, 1)
	go m.take(ctx, got)
	select {
	case note := <-notes:
		m.put(note)
	case <-ctx.Done():
		m.mu.Lock()
		m.changed.Signal()
		m.mu.Unlock()
	}
	return <-got
}
