package driver

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// heapTarget is the size up to which memory is traded for time.
const heapTarget = 1600 << 20

// PaceCollector makes the garbage collector lazy while the heap is small, and
// eager once it nears heapTarget. Most of the heap is syntax and types that stay
// to the end, so that collecting often finds little. Unlike a fixed memory limit,
// this does not thrash on a code base that needs more. GOGC overrides it.
func PaceCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	percent := int(100*heapTarget/max(live[0].Value.Uint64(), 1<<20)) - 100
	debug.SetGCPercent(min(max(percent, 40), 400))
	runtime.AddCleanup(new([32]byte), func(struct{}) { PaceCollector() }, struct{}{}) // again after the next collection
}
