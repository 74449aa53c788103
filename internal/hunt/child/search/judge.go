package search

import (
	"time"

	"github.com/fairprove/fairprove/internal/hunt/child/input"
	"github.com/fairprove/fairprove/internal/hunt/child/probe"
	"github.com/fairprove/fairprove/internal/hunt/child/wire"
)

// A judge decides which of the inputs that overran are worth a check by the parent.
type judge struct {
	*searcher
	closed, ignored []bool          // by site
	claimed         map[string]bool // entry points whose hangs count at closed sites too
	drained         map[string]bool // entry points whose iterators have been seen to end
	rests           map[cause]*rest
}

// A cause is a site, with the entry point if that has a claim of its own.
type cause struct {
	site  int
	entry string
}

// A rest keeps a cause that has cost much, or whose candidate is being checked, from taking all the time.
type rest struct {
	until   [wire.Repeats + 1]time.Duration // by outcome, in processor time
	reports int
}

func newJudge(s *searcher) judge {
	j := judge{
		searcher: s, closed: make([]bool, s.order.Regions), ignored: make([]bool, s.order.Regions),
		claimed: map[string]bool{}, drained: map[string]bool{}, rests: map[cause]*rest{},
	}
	for _, site := range s.order.Ignored {
		j.ignored[site], j.closed[site] = true, true
	}
	return j
}

func (j *judge) wants(site int, entry string) bool {
	return site != probe.NoSite && !j.ignored[site] && (!j.closed[site] || j.claimed[entry])
}

func (j *judge) overran(in *wire.Value, entry string, site int, recursive bool) {
	if recursive && j.wants(site, entry) {
		site = j.deepest(in)
	}
	if !j.wants(site, entry) {
		return
	}
	key := cause{site: site}
	if j.claimed[entry] {
		key.entry = entry
	}
	if j.rests[key] == nil {
		j.rests[key] = &rest{}
	}
	r, start := j.rests[key], processorTime()
	if start < r.until[wire.Repeats] {
		return
	}
	outcome := j.glance(in, site)
	if outcome < wire.Endless || start < r.until[outcome] {
		return
	}
	// Shrinking must also end on time on a busy machine.
	began, deadline := time.Now(), j.order.End.Add(3*time.Second)
	tired := func() bool {
		return processorTime()-start > 2*time.Second || time.Now().After(deadline) || time.Since(began) > 20*time.Second
	}
	if outcome == wire.Repeats || j.Modest(in) && j.endures(in, site) {
		small := j.Shrink(*in, func(other *wire.Value) bool {
			seen := j.glance(other, site)
			if seen < outcome || seen == wire.Endless && !j.Modest(other) || key.entry != "" && other.Name != key.entry && other.Name != in.Name {
				return false
			}
			outcome = seen
			return true
		}, tired)
		// A glance is short, so shrinking may have made a hang into a run that is only long.
		if outcome == wire.Endless && !j.endures(&small, site) {
			small = *in
		}
		j.news.Candidate = &wire.Candidate{Input: small, Site: site, Entry: key.entry}
		j.flush()
		r.until[outcome] = processorTime() + time.Second<<min(r.reports, 8)
		r.reports++
		return
	}
	now := processorTime()
	r.until[outcome] = now + 20*(now-start)
}

// deepest returns the function to blame for a deep stack: of those that fill it, an open one if there is any.
func (j *judge) deepest(in *wire.Value) int {
	s := &sounding{runner: j.runner, fuel: 32 * fuelFor(input.Size(in)), depths: map[int]int{}}
	j.survive(j.runner.run(&input.Run{Catalog: j.Catalog}, in, s, 0, searchBounds))
	best := probe.NoSite
	for site, depth := range s.depths {
		if depth >= deep/4 && (best == probe.NoSite || probe.Open[site] && !probe.Open[best] || probe.Open[site] == probe.Open[best] && site < best) {
			best = site
		}
	}
	return best
}

// glance watches a site for about as long as a trial lasts.
func (j *judge) glance(in *wire.Value, site int) wire.Outcome {
	w := &watch{runner: j.runner, site: site, fuel: fuelFor(input.Size(in)), bounds: searchBounds, effort: 1 << 20}
	j.survive(w.observe(in))
	switch {
	case w.seen.Outcome < wire.Endless:
	case w.run.Yields > w.yields && !j.drained[w.run.Entry]:
		return wire.Ends // an iterator that never ends is meant not to
	case w.askedClient():
		relenting := &watch{runner: j.runner, site: site, fuel: w.fuel, bounds: searchBounds, relent: true}
		if j.survive(relenting.observe(in)); relenting.seen.Outcome < wire.Endless {
			return wire.Ends
		}
	}
	return w.seen.Outcome
}

func (j *judge) endures(in *wire.Value, site int) bool {
	w := &watch{runner: j.runner, site: site, fuel: 1 << 21, bounds: searchBounds}
	w.bounds.time *= 3
	j.survive(w.observe(in))
	return w.seen.Outcome == wire.Endless
}
