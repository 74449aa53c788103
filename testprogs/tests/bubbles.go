package tests

import (
	"context"
	"testing"
	"testing/synctest"
	"time"
)

// want: proved
//
//fair:noleaks
func BubbleTimesOut(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		go func() { <-ctx.Done() }()
		time.Sleep(time.Minute)
		synctest.Wait()
		if ctx.Err() == nil {
			t.Error("it has not timed out")
		}
	})
}

// want: refuted
//
//fair:noleaks
func BubbleLeaks(t *testing.T) {
	synctest.Test(t, func(*testing.T) {
		start()
		synctest.Wait()
	})
}

// want: refuted
//
//fair:noleaks
func WaitsForASpinner(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		go func() {
			for t.Context().Err() == nil {
			}
		}()
		synctest.Wait()
	})
}

// The clock of the bubble lets the worker come first.
//
// want: proved
// open: durations are not compared
//
//fair:noleaks
func BubbleOrdersTimers(t *testing.T) {
	synctest.Test(t, func(*testing.T) {
		result := make(chan int)
		go func() {
			time.Sleep(time.Second)
			result <- 1
		}()
		select {
		case <-result:
		case <-time.After(time.Minute):
		}
	})
}
