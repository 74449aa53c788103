package search

import (
	"math"

	"github.com/fairprove/fairprove/internal/hunt/child/probe"
)

// progress looks for a sign that a long loop will end: a comparison, such as i < n, whose sides keep drawing closer.
// The rounds are split into epochs, each twice as long as the last, and the least gap in each is kept.
type progress struct {
	gaps  map[uint32]*gaps
	cache [256]*gaps
}

// gaps holds the least gap at one place in the current epoch, and then in those before.
type gaps struct {
	place uint32
	least [4]uint64
}

const unseen = math.MaxUint64

func (p *progress) compared(c probe.Comparison) {
	if c.Width == 0 {
		return
	}
	shift := 64 - 8*c.Width
	// A guard against overflow is not what ends a loop.
	if c.Constant && c.Width >= 4 && int64(c.X<<shift)>>shift >= math.MaxInt32 {
		return
	}
	slot := &p.cache[c.Place%uint32(len(p.cache))]
	if *slot == nil || (*slot).place != c.Place {
		if p.gaps[c.Place] == nil {
			p.gaps[c.Place] = &gaps{c.Place, [4]uint64{unseen, unseen, unseen, unseen}}
		}
		*slot = p.gaps[c.Place]
	}
	gap := min((c.X-c.Y)<<shift, (c.Y-c.X)<<shift) >> shift
	if c.Width == 8 && int64(c.X^c.Y) >= 0 {
		gap = max(c.X, c.Y) - min(c.X, c.Y)
	}
	(*slot).least[0] = min((*slot).least[0], gap)
}

func (p *progress) nextEpoch() {
	for _, g := range p.gaps {
		g.least = [4]uint64{unseen, g.least[0], g.least[1], g.least[2]}
	}
}

// nears reports whether some gap shrank over the last three whole epochs, and has not closed since.
func (p *progress) nears() bool {
	for _, g := range p.gaps {
		if l := g.least; l[3] != unseen && l[3] > l[2] && l[2] > l[1] && l[1] > 0 && (l[0] == unseen || l[0] > 0 && l[0] <= l[1]) {
			return true
		}
	}
	return false
}
