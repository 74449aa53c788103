// Package reachable holds claims that fail in some private state, and turn on whether a client can bring that state about.
package reachable

import (
	"context"
	"sync"
)

type Pump struct{ quit, done chan struct{} }

func NewPump() *Pump {
	p := &Pump{quit: make(chan struct{}), done: make(chan struct{})}
	go func() {
		defer close(p.done)
		<-p.quit
	}()
	return p
}

// want: proved
//
//fair:terminates
func (p *Pump) Close() {
	close(p.quit)
	<-p.done
}

type Deaf struct{ quit, done chan struct{} }

func NewDeaf() *Deaf {
	d := &Deaf{quit: make(chan struct{}), done: make(chan struct{})}
	go func() { <-d.quit }()
	return d
}

// Close waits for a channel that the goroutine forgets to close.
//
// want: refuted
//
//fair:terminates
func (d *Deaf) Close() {
	close(d.quit)
	<-d.done
}

type Group struct {
	quit chan struct{}
	wg   sync.WaitGroup
}

func NewGroup() *Group {
	g := &Group{quit: make(chan struct{})}
	g.wg.Go(func() { <-g.quit })
	return g
}

// want: proved
//
//fair:terminates
func (g *Group) Close() {
	close(g.quit)
	g.wg.Wait()
}

type Leases struct{ wg sync.WaitGroup }

func NewLeases() *Leases { return &Leases{} }

func (l *Leases) Take() { l.wg.Add(1) }

// Close waits for ever after a Take.
//
// want: refuted
//
//fair:terminates
func (l *Leases) Close() { l.wg.Wait() }

type Pinned struct{ wg sync.WaitGroup }

func NewPinned() *Pinned { return &Pinned{} }

// Pin is no method, so no driver calls it.
func Pin(p *Pinned) { p.wg.Add(1) }

// want: refuted
// open: the drivers call methods only
//
//fair:terminates
func (p *Pinned) Close() { p.wg.Wait() }

type Lender struct{ wg sync.WaitGroup }

func NewLender() *Lender { return &Lender{} }

func (l *Lender) Hook() func() { return func() { l.wg.Add(1) } }

// want: refuted
// open: the drivers do not call what a method returns
//
//fair:terminates
func (l *Lender) Close() { l.wg.Wait() }

type Slots struct{ taken chan struct{} }

func NewSlots() *Slots { return &Slots{taken: make(chan struct{}, 5)} }

// Take waits for ever at the sixth call.
//
// want: refuted
// open: the drivers make two calls before it
//
//fair:terminates
func (s *Slots) Take() { s.taken <- struct{}{} }

type Counter struct{ counts chan int }

func NewCounter() *Counter {
	c := &Counter{counts: make(chan int)}
	go func() {
		for {
			c.counts <- 1
		}
	}()
	return c
}

// want: proved
//
//fair:stops
func (c *Counter) Next(ctx context.Context) int { return <-c.counts }

type Mailbox struct{ letters chan int }

func NewMailbox() *Mailbox { return &Mailbox{letters: make(chan int)} }

func (m *Mailbox) Post(n int) { m.letters <- n }

// next waits for as long as no client posts.
//
// want: refuted
//
//fair:stops
func (m *Mailbox) next(ctx context.Context) int { return <-m.letters }
