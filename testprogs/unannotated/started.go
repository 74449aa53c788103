package unannotated

import (
	"sync"
	"sync/atomic"
	"time"
)

type lateWriter struct {
	n     int
	phase atomic.Int32
}

func (w *lateWriter) run() {
	time.Sleep(time.Millisecond)
	w.n = 1
	w.phase.Store(1)
}

// want: refuted
// open: goroutines are not modelled
func WrittenByWaitGroupGo() {
	var wg sync.WaitGroup
	w := &lateWriter{}
	wg.Go(w.run)
	w.n = 0
	if wg.Wait(); w.phase.Load() == 1 {
		for w.n == 1 {
		}
	}
}

func launch(f func()) { go f() }

// want: refuted
// open: goroutines are not modelled
func WrittenByLaunched() {
	w := &lateWriter{}
	launch(w.run)
	w.n = 0
	if time.Sleep(time.Second); w.phase.Load() == 1 {
		for w.n == 1 {
		}
	}
}

// want: refuted
// open: goroutines are not modelled
func WrittenByAfterFunc() {
	w := &lateWriter{}
	time.AfterFunc(0, w.run)
	w.n = 0
	if time.Sleep(time.Second); w.phase.Load() == 1 {
		for w.n == 1 {
		}
	}
}
