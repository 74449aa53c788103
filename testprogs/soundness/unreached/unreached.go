// Package unreached holds code that a deadlock or a panic keeps out of reach, where waits are not modelled.
//
// flags: -all
package unreached

import (
	"sync"
	"time"
)

// The second Lock never returns.
//
// want: proved
// open: whether two locks are one is approximated
//
//fair:ensures n > 0
func NeverReturns(mu *sync.Mutex) (n int) {
	mu.Lock()
	mu.Lock()
	return 0
}

// The writer waits for the reader.
//
// want: proved
// open: whether two locks are one is approximated
//
//fair:ensures n > 0
func NeverReturnsRW() (n int) {
	var mu sync.RWMutex
	mu.RLock()
	mu.Lock()
	return 0
}

// The lock is free each time.
//
// want: refuted
//
//fair:ensures n > 0
func Returns(mu *sync.Mutex) (n int) {
	mu.Lock()
	mu.Unlock()
	mu.Lock()
	defer mu.Unlock()
	return 0
}

// The first round panics.
//
// want: proved
func TickerPanics() {
	for i := 0; i < 10; {
		time.NewTicker(0).Stop()
	}
}

// So does this one.
//
// want: proved
func TickerResetPanics(t *time.Ticker) {
	for i := 0; i < 10; {
		t.Reset(0)
	}
}
