//go:build unix

package search

import (
	"syscall"
	"time"
)

// processorTime is what bounds a run, so that a busy machine does not make one look long.
func processorTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it cannot fail with these arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano() + 1)
}
