// Package tests holds claims on tests, whose runs include their subtests and cleanups.
package tests

import (
	"context"
	"testing"
)

func start() (stop func()) {
	quit := make(chan struct{})
	go func() { <-quit }()
	return func() { close(quit) }
}

func startFor(t testing.TB) {
	t.Helper()
	t.Cleanup(start())
}

// want: proved
//
//fair:noleaks
func Table(t *testing.T) {
	for _, row := range []struct{ name string }{{"a"}, {"b"}} {
		t.Run(row.name, func(t *testing.T) {
			startFor(t)
			t.Logf("started %s", row.name)
		})
	}
}

// want: refuted
//
//fair:noleaks
func SubtestLeaks(t *testing.T) {
	t.Run("a", func(t *testing.T) { start() })
}

// A run that fails the test owes nothing.
//
// want: proved
//
//fair:noleaks
func Fails(t *testing.T, broken bool) {
	stop := start()
	if broken {
		t.Fatal("broken")
	}
	stop()
}

// The context ends before the cleanups.
//
// want: proved
//
//fair:noleaks
func ContextFirst(t *testing.T) {
	done := make(chan struct{})
	ctx, cancel := context.WithCancel(t.Context())
	t.Cleanup(cancel)
	go func() {
		<-ctx.Done()
		close(done)
	}()
	t.Cleanup(func() { <-done })
}

// But after the deferred calls.
//
// want: refuted
//
//fair:terminates
func DeferredFirst(t *testing.T) {
	defer func() { <-t.Context().Done() }()
}

// The last cleanup runs first.
//
// want: refuted
//
//fair:terminates
func CleanupOrder(t *testing.T) {
	done := make(chan struct{})
	t.Cleanup(func() { close(done) })
	t.Cleanup(func() { <-done })
}

// The cleanups of a subtest have run when Run returns.
//
// want: proved
//
//fair:terminates
func SubtestCleansUp(t *testing.T) {
	done := make(chan struct{})
	t.Run("a", func(t *testing.T) { t.Cleanup(func() { close(done) }) })
	<-done
}

// Those of its parent have not.
//
// want: refuted
//
//fair:terminates
func ParentCleansUp(t *testing.T) {
	done := make(chan struct{})
	t.Run("a", func(*testing.T) { t.Cleanup(func() { close(done) }) })
	<-done
}

// A parallel subtest runs once its parent's function has returned.
//
// want: refuted
//
//fair:terminates
func ParallelComesLater(t *testing.T) {
	done := make(chan struct{})
	t.Run("a", func(t *testing.T) {
		t.Parallel()
		close(done)
	})
	<-done
}

// It runs before its parent's cleanups.
//
// want: proved
//
//fair:noleaks
func ParallelBeforeCleanup(t *testing.T) {
	results := make(chan int, 2)
	t.Cleanup(func() {
		<-results
		<-results
	})
	for i := range 2 {
		t.Run("row", func(t *testing.T) {
			t.Parallel()
			results <- i
		})
	}
}

// The deferred call stops the server before the subtest asks it.
//
// want: refuted
//
//fair:terminates
func ParallelAfterDefer(t *testing.T) {
	requests, quit := make(chan int), make(chan struct{})
	go func() {
		select {
		case <-requests:
		case <-quit:
		}
	}()
	defer close(quit)
	t.Run("a", func(t *testing.T) {
		t.Parallel()
		requests <- 1
	})
}
