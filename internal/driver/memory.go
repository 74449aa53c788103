package driver

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// A Memory is a bound in bytes on this process together with its solvers. Zero is no bound.
type Memory int64

// The units of memory.
const (
	MiB Memory = 1 << 20
	GiB Memory = 1 << 30
)

// DefaultMemory is the bound that suits so many workers.
func DefaultMemory(workers int) Memory { return max(2, Memory(workers)) * GiB }

func (m Memory) String() string {
	if m%GiB == 0 {
		return fmt.Sprintf("%dGiB", m/GiB)
	}
	return fmt.Sprintf("%dMiB", (m+MiB-1)/MiB)
}

// leastForSolver is about three times what Z3 takes before any query.
const leastForSolver = 64 * MiB

// forSolvers is the part of m that the solver processes share.
func (m Memory) forSolvers() Memory { return m / 8 }

// mostWorkers is how many solvers have room.
func (m Memory) mostWorkers() int { return max(1, int(m.forSolvers()/leastForSolver)) }

// forSolver gives the bytes for each of n solvers, or 0 for no limit.
func (m Memory) forSolver(n int) int64 {
	if m == 0 {
		return 0
	}
	return int64(max(m.forSolvers()/Memory(n), leastForSolver))
}

func (m Memory) forHeap() Memory { return m - m.forSolvers() }

// enforce has the collector keep garbage within m, until restore is called.
func (m Memory) enforce() (restore func()) {
	before := debug.SetMemoryLimit(-1)
	if m > 0 {
		debug.SetMemoryLimit(min(before, int64(m.forHeap())))
	}
	return func() { debug.SetMemoryLimit(before) }
}

// inUse gives what was live at the last collection.
func inUse() Memory {
	samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/memory/classes/heap/stacks:bytes"}}
	metrics.Read(samples)
	return Memory(samples[0].Value.Uint64() + samples[1].Value.Uint64())
}

// exceeded reports whether so much is live that the collector has no room left to work in.
func (m Memory) exceeded() bool {
	most := m.forHeap() / 20 * 17
	if m == 0 || inUse() <= most {
		return false
	}
	runtime.GC() // the figure may be stale
	return inUse() > most
}

var errMemory = errors.New("out of memory")

// watch returns a context that ends with the cause errMemory once m is exceeded.
func (m Memory) watch(ctx context.Context) (_ context.Context, stop func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	if m > 0 {
		go func() {
			ticker := time.NewTicker(10 * time.Millisecond)
			defer ticker.Stop()
			for {
				select {
				case <-ctx.Done():
					return
				case <-ticker.C:
					if m.exceeded() {
						cancel(errMemory)
					}
				}
			}
		}()
	}
	return ctx, func() { cancel(nil) }
}

func (m Memory) tooSmallForPackages() error {
	return fmt.Errorf("the packages and their imports do not fit in -memory %v: allow more, or check fewer packages at a time", m)
}
