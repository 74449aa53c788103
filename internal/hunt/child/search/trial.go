package search

import (
	"runtime"

	"github.com/fairprove/fairprove/internal/hunt/child/probe"
)

// A trial watches an ordinary run of the search. If that overruns its fuel, it finds the loop to blame:
// of those that still go round, the one that was entered first. The loops around that one stand still.
type trial struct {
	runner *runner
	closed []bool
	fuel   int64
	size   int64 // of the input

	end       int64 // of the window in which ticks are looked at, or 0 before it
	site      int
	stay      probe.Loop
	recursive bool
}

const (
	checkpoint = 2048 // ticks between looks for a hang that is known, or a deep stack
	deep       = 500  // frames
)

func fuelFor(size int) int64 { return 16*checkpoint + 64*int64(size) }

func (t *trial) reset(size int) {
	t.fuel, t.size, t.end, t.site, t.recursive = fuelFor(size), int64(size), 0, probe.NoSite, false
}

func (t *trial) Round(site int, stay probe.Loop) bool {
	if site != probe.NoSite && t.closed[site] && stay.Rounds > 64+4*t.size {
		t.site = probe.NoSite
		t.runner.stop()
	}
	if t.tick() && site != probe.NoSite && stay.Rounds > 2 && (t.site == probe.NoSite || stay.Start < t.stay.Start) {
		t.site, t.stay = site, stay
	}
	return false
}

func (t *trial) Enter(site int) bool {
	var frame [1]uintptr
	if (t.end == 0 || probe.Clock&63 == 0) && runtime.Callers(deep+4*int(t.size), frame[:]) > 0 {
		t.site, t.recursive = site, true
		t.runner.stop()
	}
	t.tick()
	return false
}

// tick reports whether the window is open.
func (t *trial) tick() bool {
	switch {
	case t.end == 0 && probe.Clock < t.fuel:
		// A few ticks are heard, since the first may be an inner loop's.
		if probe.Clock > probe.Alarm+8 {
			probe.Alarm += checkpoint
		}
		return false
	case t.end == 0:
		t.end = probe.Clock + t.fuel/8
	case probe.Clock > t.end:
		t.runner.stop()
	}
	return true
}

func (t *trial) hurry(grown uint64) {
	t.end, probe.Alarm = probe.Clock+t.fuel/8, -1
	if grown > 0 {
		t.end = probe.Clock + 1
	}
}

func (t *trial) Leave(int)   {}
func (t *trial) State([]any) {}
func (t *trial) Quit()       { t.site = probe.NoSite; t.runner.stop() }

// A sounding finds the functions that a run is deepest in.
type sounding struct {
	runner *runner
	fuel   int64
	depths map[int]int
}

func (s *sounding) Round(int, probe.Loop) bool {
	if probe.Clock > s.fuel {
		s.runner.stop()
	}
	return false
}

func (s *sounding) Enter(site int) bool {
	if s.depths[site]++; s.depths[site] > deep {
		s.runner.stop()
	}
	return !s.Round(site, probe.Loop{})
}

func (s *sounding) Leave(site int) { s.depths[site]-- }
func (s *sounding) State([]any)    {}
func (s *sounding) Quit()          { s.runner.stop() }
func (s *sounding) hurry(uint64)   { s.fuel = 0 }
