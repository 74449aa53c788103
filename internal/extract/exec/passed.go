package exec

import (
	"slices"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/memory"
)

// passedOver is what a machine has learned about the code that it does not follow, and the memory that it could write.
type passedOver struct {
	borrowing
	// weighed holds the calls of this pass that were left out since nothing read what they write.
	weighed      []*effects.Summary
	callsOutside bool
	// madeWild is set once a pointer is made with unsafe. No call can then be known to be idle, as passedIdly says that one was.
	madeWild, passedIdly bool
	// readRegions holds the regions that are read in any object, and watchedRegions those that an observed expression reads.
	readRegions, watchedRegions map[*memory.Region]bool
}

// noteUse accounts for a read of r, which may be its first in an object that unknown code can write.
func (s *State) noteUse(r *memory.Region, newlyShared bool) {
	if !s.readRegions[r] {
		s.readRegions[r] = true
		s.learned = s.learned || slices.ContainsFunc(s.weighed, func(summary *effects.Summary) bool { return s.Effects.Writes(summary, r.Region) })
	}
	if newlyShared && s.callsOutside {
		s.assumeOutsideKeepsToArguments()
	}
	if s.observing && !s.watchedRegions[r] {
		s.watchedRegions[r], s.learned = true, true
	}
}

// assumeOutsideKeepsToArguments records the assumption, if the run reads any memory that code from outside could write.
func (m *Machine) assumeOutsideKeepsToArguments() {
	m.callsOutside = true
	if slices.ContainsFunc(m.Regions, func(r *memory.Region) bool { return r.Shared }) {
		m.System.Assume("outside code writes only memory that its arguments point to")
	}
}
