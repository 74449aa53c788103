//go:build !unix

package search

import "time"

var started = time.Now()

func processorTime() time.Duration { return time.Since(started) + 1 }
