// Package module holds claims that turn on what the rest of their package does.
package module

import (
	"context"
	"time"
)

// Sweeper is made only by Start.
type Sweeper struct {
	every time.Duration
	sweep func()
}

// Start checks the interval.
func Start(ctx context.Context, every time.Duration, sweep func()) {
	s := &Sweeper{every: max(every, time.Second), sweep: sweep}
	go s.loop(ctx)
}

// loop cannot panic in NewTicker, given its one caller.
//
// want: proved
//
//fair:prove stops: G(closed(ctx.Done()) -> F returned)
func (s *Sweeper) loop(ctx context.Context) {
	t := time.NewTicker(s.every)
	defer t.Stop()
	for {
		select {
		case <-t.C:
			s.sweep()
		case <-ctx.Done():
			return
		}
	}
}

// Pager has a size that New checks, and a margin that SetMargin does not.
type Pager struct{ size, margin int }

// NewPager falls back on a default.
func NewPager(size int) *Pager {
	if size <= 0 {
		size = 20
	}
	return &Pager{size: size, margin: 1}
}

// SetMargin takes any number.
func (p *Pager) SetMargin(n int) { p.margin = n }

// Pages takes a positive size off on each round.
//
// want: proved
//
//fair:terminates
func (p *Pager) Pages(items int) (n int) {
	for ; items > 0; items -= p.size {
		n++
	}
	return n
}

// Margins hangs after SetMargin(0).
//
// want: refuted
//
//fair:terminates
func (p *Pager) Margins(width int) (n int) {
	for ; width > 0; width -= p.margin {
		n++
	}
	return n
}

// want: proved
//
//fair:terminates
func byChecked(n, step int) {
	for n > 0 {
		n -= step
	}
}

// want: refuted
//
//fair:terminates
func byAny(n, step int) {
	for n > 0 {
		n -= step
	}
}

// Count checks the step of only one of its helpers.
func Count(n, step int) {
	if byAny(n, step); step > 0 {
		byChecked(n, step)
	}
}

// Hub keeps its channels to itself. Nothing closes jobs, and Stop closes spare.
type Hub struct{ jobs, spare chan int }

// NewHub makes both.
func NewHub() *Hub { return &Hub{make(chan int), make(chan int)} }

// Submit sends a job.
func (h *Hub) Submit(job int) { h.jobs <- job }

// Stop closes spare.
func (h *Hub) Stop() { close(h.spare) }

// want: proved
//
//fair:prove G !returned
func (h *Hub) Serve() {
	for range h.jobs {
	}
}

// want: refuted
//
//fair:prove G !returned
func (h *Hub) ServeSpare() {
	for range h.spare {
	}
}
