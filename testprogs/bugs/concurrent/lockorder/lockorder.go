// Package lockorder brings a failed backend back into a pool.
package lockorder

import "sync"

// Backend is one server of a pool.
type Backend struct {
	mu   sync.Mutex
	down bool
}

// Pool counts its usable backends.
type Pool struct {
	Trace func(step string)
	mu    sync.Mutex
	alive int
}

// raise needs both locks.
func (p *Pool) raise(b *Backend) {
	if b.down {
		b.down = false
		p.alive++
	}
}

func (p *Pool) revive(b *Backend) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.Trace("revive")
	b.mu.Lock()
	defer b.mu.Unlock()
	p.raise(b)
}

// Recheck schedules b's return and, if it answers now, returns it at once.
//
// want: refuted
//
//fair:noleaks
func (p *Pool) Recheck(b *Backend, answers func() bool) {
	go p.revive(b)
	if !answers() {
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	p.Trace("answered")
	p.mu.Lock()
	defer p.mu.Unlock()
	p.raise(b)
}

// Retest schedules b's return and, if it answers now, returns it at once.
//
// want: proved
//
//fair:noleaks
func (p *Pool) Retest(b *Backend, answers func() bool) {
	go p.revive(b)
	if !answers() {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.Trace("answered")
	b.mu.Lock()
	defer b.mu.Unlock()
	p.raise(b)
}
