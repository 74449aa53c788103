package search

import (
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"time"

	"github.com/fairprove/fairprove/internal/hunt/child/input"
	"github.com/fairprove/fairprove/internal/hunt/child/probe"
	"github.com/fairprove/fairprove/internal/hunt/child/wire"
)

// turn is how long one specimen, or one entry point, is worked on at a time.
const turn = time.Millisecond

var searchBounds = bounds{time: 40 * time.Millisecond, memory: searchMemory, patience: pulse}

type searcher struct {
	*link
	*input.Mutator
	order  *wire.Search
	runner *runner
	corpus *corpus
	trial  trial
	judge  judge

	targets []*target
	lottery []*target                // each open target, as often as its weight
	nearby  map[int][]*target        // by region
	debts   map[string]time.Duration // by entry point: time that it has had beyond its turns
	news    wire.News
}

// A target holds the specimens that come nearest to a function that is in doubt.
type target struct {
	*wire.Target
	index     int
	closed    bool
	distance  uint8
	specimens []*specimen
}

func newSearcher(l *link, order *wire.Search) *searcher {
	s := &searcher{
		link: l, order: order, runner: newRunner(), corpus: newCorpus(),
		Mutator: &input.Mutator{
			Catalog: &input.Registered, Rand: rand.New(rand.NewPCG(order.Seed, 0)),
			Words: order.Words, Numbers: order.Numbers, Samples: order.Samples,
		},
		nearby: map[int][]*target{}, debts: map[string]time.Duration{},
	}
	s.trial = trial{runner: s.runner, closed: make([]bool, order.Regions)}
	s.judge = newJudge(s)
	for entry, debt := range order.Debts {
		s.debts[entry] = debt
	}
	for i := range order.Targets {
		t := &target{Target: &order.Targets[i], index: i, distance: 255}
		t.Entries = slices.DeleteFunc(t.Entries, func(entry string) bool { return !s.Callable(entry) })
		t.closed = len(t.Entries) == 0
		for region := range t.Distances {
			s.nearby[region] = append(s.nearby[region], t)
		}
		for _, site := range t.Sites {
			probe.Open[site] = true
		}
		s.targets = append(s.targets, t)
	}
	s.close(&order.Closed)
	return s
}

func (s *searcher) close(closed *wire.Closed) {
	for _, site := range closed.Sites {
		s.judge.closed[site], probe.Open[site] = true, false
	}
	for _, i := range closed.Targets {
		s.targets[i].closed = true
	}
	s.lottery = nil
	clear(s.judge.claimed)
	for _, t := range s.targets {
		if !t.closed {
			s.lottery = append(s.lottery, slices.Repeat([]*target{t}, t.Weight)...)
			if t.Claimed != "" {
				s.judge.claimed[t.Claimed] = true
			}
		}
	}
	if len(s.judge.claimed) == 0 {
		copy(s.trial.closed, s.judge.closed)
	}
}

func (s *searcher) run() {
	for i := range s.order.Corpus {
		if in := &s.order.Corpus[i]; s.Fits(in) {
			s.news.Replaying = i + 1
			s.flush()
			s.try(in, false)
		}
		if i%64 == 0 && !s.obey() {
			return
		}
	}
	for s.obey() {
		if len(s.lottery) == 0 {
			s.news.Idle = true
			s.flush()
			for s.follow(s.receive()) {
			}
			return
		}
		s.takeTurn()
		const mostLost, mostGoroutines = 200, 20000
		if s.runner.lost > mostLost || runtime.NumGoroutine() > mostGoroutines {
			s.retire()
		}
	}
}

func (s *searcher) flush() {
	s.send(s.news)
	s.news = wire.News{}
}

func (s *searcher) retire() {
	s.news.Retiring = true
	s.flush()
	os.Exit(0)
}

// obey follows the orders that have come, and reports whether to go on.
func (s *searcher) obey() bool {
	for s.pending() {
		if !s.follow(s.receive()) {
			return false
		}
	}
	return true
}

func (s *searcher) follow(order wire.Order) bool {
	if order.Closed != nil {
		s.close(order.Closed)
	}
	for i := range order.Inputs {
		s.try(&order.Inputs[i], false)
	}
	if order.Stop {
		for _, kept := range s.corpus.specimens {
			if kept.features > 0 {
				s.news.Corpus = append(s.news.Corpus, kept.input)
			}
		}
		s.flush()
	}
	return !order.Stop
}

// takeTurn works on a specimen that is near a target, on any specimen, or on fresh inputs for a target.
func (s *searcher) takeTurn() {
	t := s.lottery[s.IntN(len(s.lottery))]
	var parent *specimen
	switch way := s.IntN(16); {
	case way < 6:
		parent = draw(&t.specimens, s.IntN)
	case way < 14:
		parent = draw(&s.corpus.specimens, s.IntN)
	}
	entry := t.Entries[s.IntN(1+s.IntN(len(t.Entries)))]
	if parent != nil {
		entry = parent.input.Name
		parent.picks++
	}
	if s.debts[entry] > 0 {
		s.debts[entry] -= turn
		return
	}
	s.news.Entry = entry
	s.flush()
	before := processorTime()
	if parent != nil && parent.hints == nil {
		h := hinter{hints: []probe.Comparison{}}
		probe.Compared = h.compared
		s.attempt(&input.Run{Catalog: s.Catalog}, &parent.input, parent.size)
		parent.hints = h.hints
	}
	for start := time.Now(); time.Since(start) < turn; {
		var in wire.Value
		if parent == nil {
			in = s.New(entry)
		} else {
			in = s.Vary(&parent.input, parent.hints)
		}
		s.try(&in, true)
	}
	if over := processorTime() - before - 2*turn; over > 0 {
		s.debts[entry] += min(over, 200*turn)
	}
}

// try runs an input, and keeps it if it has a new feature. One that is this child's own is then passed on.
func (s *searcher) try(in *wire.Value, own bool) {
	size := input.Size(in)
	run := &input.Run{Catalog: s.Catalog}
	clearCoverage()
	s.news.Runs++
	switch end := s.attempt(run, in, size); {
	case end == stopped && s.trial.site != probe.NoSite:
		s.judge.overran(in, run.Entry, s.trial.site, s.trial.recursive)
	case end > failed:
	case s.corpus.gains(size):
		s.keep(in, size)
		if own {
			s.news.Kept = append(s.news.Kept, *in)
		}
		fallthrough
	default:
		if run.Yields > 0 && s.trial.end == 0 {
			s.judge.drained[run.Entry] = true
		}
	}
}

func (s *searcher) attempt(run *input.Run, in *wire.Value, size int) ending {
	s.trial.reset(size)
	return s.survive(s.runner.run(run, in, &s.trial, checkpoint, searchBounds))
}

// survive exits if a run cannot be stopped. The parent charges that to the entry point.
func (s *searcher) survive(end ending) ending {
	if end == stuck {
		s.flush()
		os.Exit(0)
	}
	return end
}

// keep runs an input again, to learn which targets it nears.
func (s *searcher) keep(in *wire.Value, size int) {
	kept := &specimen{input: *in, size: size}
	s.corpus.add(kept)
	s.Learn(in)
	clear(probe.Ran[:s.order.Regions])
	s.attempt(&input.Run{Catalog: s.Catalog}, in, size)
	for region, ran := range probe.Ran[:s.order.Regions] {
		if ran {
			s.approach(kept, region)
		}
	}
}

func (s *searcher) approach(kept *specimen, region int) {
	for _, t := range s.nearby[region] {
		distance := t.Distances[region]
		if distance < t.distance {
			if t.distance, t.specimens = distance, nil; distance == 0 {
				s.news.Reached = append(s.news.Reached, t.index)
			}
		}
		if n := len(t.specimens); distance == t.distance && (n == 0 || t.specimens[n-1] != kept) {
			t.specimens = append(t.specimens, kept)
		}
	}
}
