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
	// The compiler does not say whether they are signed, so both readings count.
	// But a count that has passed a constant bound would be on its way to it again, unsigned.
	x, y := int64(c.X<<shift)>>shift, int64(c.Y<<shift)>>shift
	p.note(c.Place, uint64(max(x, y)-min(x, y)))
	if x^y < 0 && (!c.Constant || c.Width < 8) {
		p.note(^c.Place, max(c.X, c.Y)-min(c.X, c.Y))
	}
}

func (p *progress) note(place uint32, gap uint64) {
	slot := &p.cache[place%uint32(len(p.cache))]
	if *slot == nil || (*slot).place != place {
		if p.gaps[place] == nil {
			p.gaps[place] = &gaps{place, [4]uint64{unseen, unseen, unseen, unseen}}
		}
		*slot = p.gaps[place]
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
