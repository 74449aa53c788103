package auto

import "sync"

// A Ledger counts under a lock.
type Ledger struct {
	mu    sync.Mutex
	total int
}

// Add keeps the lock when it refuses an amount.
//
// want: refuted
func (l *Ledger) Add(n int) bool { return l.add(n) }

func (l *Ledger) add(n int) bool {
	l.mu.Lock()
	if n < 0 {
		return false
	}
	l.total += n
	l.mu.Unlock()
	return true
}

// Total releases it on every path.
//
// want: proved
func (l *Ledger) Total() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.total
}

// Reset takes it twice.
//
// want: refuted
func (l *Ledger) Reset() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.total -= l.Total()
}

// A Dial has a setting that only its methods change.
type Dial struct {
	mu   sync.Mutex
	even int
}

// Turn keeps the lock only in a state that no client can bring about.
//
// want: proved
// open: nothing shows that the setting stays even
func (d *Dial) Turn() {
	d.mu.Lock()
	if d.even%2 != 0 {
		return
	}
	d.even ^= 2
	d.mu.Unlock()
}

// Copy would deadlock only if it were handed one dial twice, which is not held against it.
//
// want: proved
// open: the two locks may be one
func Copy(from, to *Dial) {
	from.mu.Lock()
	defer from.mu.Unlock()
	to.mu.Lock()
	defer to.mu.Unlock()
	to.even = from.even
}

// FailsLater ends the program while its goroutine has the lock.
//
// want: proved
func FailsLater(mu *sync.Mutex) {
	mu.Lock()
	mu.Unlock()
	go func() {
		mu.Lock()
		defer mu.Unlock()
		go panic("broken")
		select {}
	}()
}
