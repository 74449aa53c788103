package search

import (
	"runtime/debug"
	"time"

	"github.com/fairprove/fairprove/internal/hunt/child/input"
	"github.com/fairprove/fairprove/internal/hunt/child/probe"
	"github.com/fairprove/fairprove/internal/hunt/child/wire"
)

// check runs one input in a process that has run no other.
func check(c *wire.Check) *wire.Observation {
	if !input.Registered.Fits(&c.Input) {
		return &wire.Observation{}
	}
	w := &watch{
		runner: newRunner(), site: c.Site, depth: checkDepth, regions: c.Regions, fuel: probe.Never / 2,
		bounds: bounds{time: c.Patience, memory: checkMemory, patience: time.Second},
	}
	if !c.Endure {
		w.fuel, w.effort = 1<<22, 1<<28
		debug.SetGCPercent(-1) // a collection empties pools, and so changes the state
		debug.SetMemoryLimit(checkMemory / 2)
	}
	for _, name := range c.Globals {
		if probe.Globals[name] == nil {
			return &wire.Observation{}
		}
		w.globals = append(w.globals, probe.Globals[name])
	}
	w.observe(&c.Input)
	w.seen.Code = input.Registered.Code(&c.Input)
	return &w.seen
}
