package driver

import (
	"context"
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

func TestResultsComeInOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		jobs := []time.Duration{9, 1, 5, 2, 2, 7}
		wait := func(_ context.Context, _ int, d time.Duration) time.Duration {
			time.Sleep(d)
			return d
		}
		var got []time.Duration
		finished := 0
		for _, d := range inOrder(t.Context(), 3, jobs, wait, func() { finished++ }) {
			got = append(got, d)
		}
		if !slices.Equal(got, jobs) || finished != len(jobs) {
			t.Errorf("got %v after %d jobs, want %v", got, finished, jobs)
		}
	})
}

// The bubble fails the test if a worker is left behind.
func TestCancellingYieldsNoHalfDoneJob(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		stall := func(ctx context.Context, _, job int) int {
			if job > 0 {
				<-ctx.Done()
			}
			return job
		}
		var got []int
		for _, job := range inOrder(ctx, 2, []int{0, 1, 2, 3}, stall, nil) {
			got = append(got, job)
		}
		if !slices.Equal(got, []int{0}) {
			t.Errorf("got %v, want [0]", got)
		}
	})
}
