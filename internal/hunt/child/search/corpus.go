package search

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"

	"github.com/fairprove/fairprove/internal/hunt/child/probe"
	"github.com/fairprove/fairprove/internal/hunt/child/wire"
)

// A specimen is an input that is the smallest known to have some feature.
type specimen struct {
	input    wire.Value
	size     int
	features int // those that it is the smallest to have; at 0 it is dropped
	picks    int
	hints    []probe.Comparison
}

// A corpus holds the specimens. A feature is an edge with the rough number of times
// that it was taken, or an open loop with the rough number of rounds that it stayed for.
type corpus struct {
	specimens []*specimen
	owners    []*specimen // by feature
	toBeat    []int32     // by feature, the size below which an input takes it over; 0 if none has it
	gained    []int32     // by the last run
}

const (
	edgeClasses = 8
	lapClasses  = 16
)

func newCorpus() *corpus {
	n := edgeClasses*len(probe.Counters) + lapClasses*len(probe.Laps)
	return &corpus{owners: make([]*specimen, n), toBeat: make([]int32, n)}
}

func clearCoverage() {
	clear(probe.Counters)
	clear(probe.Laps[:])
}

// gains reports whether the last run had a feature that is new, or that took a clearly larger input until now.
func (c *corpus) gains(size int) bool {
	c.gained = c.gained[:0]
	c.scan(probe.Counters, 0, false, int32(size))
	c.scan(probe.Laps[:], edgeClasses*len(probe.Counters), true, int32(size))
	return len(c.gained) > 0
}

func (c *corpus) scan(counts []byte, base int, laps bool, size int32) {
	for start := 0; start < len(counts); start += 8 {
		if start+8 <= len(counts) && binary.LittleEndian.Uint64(counts[start:]) == 0 {
			continue
		}
		for i := start; i < min(start+8, len(counts)); i++ {
			if counts[i] == 0 {
				continue
			}
			feature := base + edgeClasses*i + bits.Len8(counts[i]) - 1
			if laps {
				feature = base + lapClasses*i + min(int(counts[i]), lapClasses-1)
			}
			if toBeat := c.toBeat[feature]; toBeat == 0 || size < toBeat {
				c.gained = append(c.gained, int32(feature))
			}
		}
	}
}

// add gives the features that were just gained to a new specimen.
func (c *corpus) add(s *specimen) {
	for _, feature := range c.gained {
		if old := c.owners[feature]; old != nil {
			old.features--
		}
		c.owners[feature], c.toBeat[feature] = s, int32(max(1, s.size-s.size/8))
	}
	s.features = len(c.gained)
	c.specimens = append(c.specimens, s)
}

// draw returns a specimen of a list, or nil, and drops from it the dead ones that it meets.
// Of two, it takes the one that has had fewer turns for its size.
func draw(list *[]*specimen, intN func(int) int) (best *specimen) {
	for drawn := 0; drawn < 2 && len(*list) > 0; {
		i, last := intN(len(*list)), len(*list)-1
		s := (*list)[i]
		if s.features == 0 {
			(*list)[i], *list = (*list)[last], (*list)[:last]
			continue
		}
		if drawn++; best == nil || (s.picks+1)*(s.size+32) < (best.picks+1)*(best.size+32) {
			best = s
		}
	}
	return best
}

// A hinter collects the comparisons of a run that came out unequal, a few from each place.
type hinter struct {
	hints []probe.Comparison
	count [1 << 10]uint8
	seen  [1 << 12]bool // by a hash of the two sides
}

var seed = maphash.MakeSeed()

func (h *hinter) compared(c probe.Comparison) {
	const most, perPlace = 512, 6
	count := &h.count[c.Place%uint32(len(h.count))]
	if c.X == c.Y && c.S == c.T || *count >= perPlace || len(h.hints) >= most {
		return
	}
	hash := c.X*0x9e3779b97f4a7c15 ^ c.Y*0xc2b2ae3d27d4eb4f ^ maphash.String(seed, c.S) ^ maphash.String(seed, c.T)<<1
	if seen := &h.seen[hash>>52]; !*seen {
		*seen, h.hints = true, append(h.hints, c)
		*count++
	}
}
