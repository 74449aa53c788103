package hunt

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/fairprove/fairprove/internal/cache"
	"github.com/fairprove/fairprove/internal/hunt/child/wire"
	"github.com/fairprove/fairprove/internal/hunt/seeds"
)

// A session is one plan being followed: children search, and their candidates are confirmed one at a time.
type session struct {
	Config
	dir, binary string
	plan        *plan
	book        *book
	seeds       *seeds.Set
	candidates  chan *wire.Candidate
	finish      context.CancelFunc // ends the search before its time

	mu      sync.Mutex
	summary *Summary
	corpus  []wire.Value // what a new child starts from
	final   []wire.Value // what a child still needed at the end
	closed  wire.Closed
	reached map[int]bool
	debts   map[string]time.Duration
	inboxes map[*process]chan wire.Order
}

const (
	mostKept  = 10000
	crashCost = 50 * time.Millisecond // what an entry point is charged for ending a child
	grace     = 5 * time.Second       // for a child to finish shrinking, and to hand in its corpus
)

type storedCorpus struct {
	Inputs []wire.Value
}

func (s *session) search(ctx context.Context) error {
	var paths, folders []string
	for _, src := range s.plan.named {
		paths, folders = append(paths, src.Path), append(folders, src.Dir)
	}
	s.seeds = seeds.Collect(s.plan.world.Funcs(), folders)
	store, key := cache.Open(s.CacheDir), cache.KeyOf("hunt corpus 1", paths)
	if stored := cache.Get[storedCorpus](store, key); stored != nil {
		s.corpus = stored.Inputs
	}
	s.closed.Sites, s.candidates = s.plan.closed, make(chan *wire.Candidate, 64)
	s.reached, s.debts, s.inboxes = map[int]bool{}, map[string]time.Duration{}, map[*process]chan wire.Order{}

	start := time.Now()
	group, ctx := errgroup.WithContext(ctx)
	searching, finish := context.WithTimeout(ctx, s.Duration)
	defer finish()
	s.finish = finish
	var workers sync.WaitGroup
	for range cmp.Or(s.Jobs, runtime.GOMAXPROCS(0)) {
		workers.Add(1)
		group.Go(func() error {
			defer workers.Done()
			return s.work(ctx, searching)
		})
	}
	group.Go(func() error {
		workers.Wait()
		s.summary.Elapsed = time.Since(start)
		close(s.candidates)
		return nil
	})
	group.Go(func() error { return s.confirmAll(ctx) })
	for tick := time.Tick(200 * time.Millisecond); searching.Err() == nil; {
		select {
		case <-tick:
			s.Progress(s.status(time.Since(start)))
		case <-searching.Done():
		}
	}
	err := group.Wait()
	if s.final != nil {
		s.corpus = s.final
	}
	cache.Put(store, key, &storedCorpus{s.corpus})
	return err
}

func (s *session) status(elapsed time.Duration) string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return fmt.Sprintf("hunting, %v of %v: %d runs, reached %d of %d functions, found %d",
		elapsed.Truncate(time.Second), s.Duration, s.summary.Runs, s.summary.Reached, s.summary.Targets, s.summary.Hangs+s.summary.Suspects)
}

// work keeps one child searching, and starts another when it ends.
func (s *session) work(ctx, searching context.Context) error {
	for searching.Err() == nil {
		p, err := s.start(ctx)
		if err != nil {
			return cmp.Or(ctx.Err(), err)
		}
		s.serve(p, searching)
		p.stop()
	}
	return ctx.Err()
}

func (s *session) order(p *process) (*wire.Search, chan wire.Order) {
	s.mu.Lock()
	defer s.mu.Unlock()
	order := &wire.Search{
		Seed: rand.Uint64(), Regions: len(s.plan.code.Regions), Ignored: s.plan.ignored, Closed: s.closed,
		Words: s.seeds.Words, Numbers: s.seeds.Numbers, Samples: s.seeds.Samples,
		Corpus: slices.Clone(s.corpus), Debts: maps.Clone(s.debts),
	}
	// The newest are the smallest, and make many of the older ones needless.
	slices.Reverse(order.Corpus)
	for _, t := range s.plan.targets {
		order.Targets = append(order.Targets, t.Target)
	}
	s.inboxes[p] = make(chan wire.Order, 1024)
	return order, s.inboxes[p]
}

// serve talks to a child until it ends.
func (s *session) serve(p *process, searching context.Context) {
	order, inbox := s.order(p)
	order.End, _ = searching.Deadline()
	gone := make(chan struct{})
	var sender sync.WaitGroup
	sender.Go(func() {
		for next := (wire.Order{Search: order}); p.send(next) == nil && !next.Stop; {
			select {
			case next = <-inbox:
			case <-searching.Done():
				next = wire.Order{Stop: true}
			case <-gone:
				return
			}
		}
	})
	backstop := context.AfterFunc(searching, func() {
		select {
		case <-time.After(grace):
			p.cancel()
		case <-gone:
		}
	})
	var last wire.News
	for {
		news, err := p.receive()
		if err != nil {
			break
		}
		s.hear(p, &news)
		if news.Entry != "" || news.Replaying > 0 || news.Retiring {
			last = news
		}
		if news.Idle {
			s.finish()
		}
	}
	backstop()
	close(gone)
	p.cancel()
	sender.Wait()
	s.bury(p, order, last, searching.Err() == nil)
}

func (s *session) hear(from *process, news *wire.News) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.summary.Runs += news.Runs
	for _, t := range news.Reached {
		s.reached[t] = true
	}
	s.summary.Reached = len(s.reached)
	if s.corpus = append(s.corpus, news.Kept...); len(s.corpus) > mostKept {
		s.corpus = s.corpus[len(s.corpus)-mostKept:]
	}
	if len(news.Kept) > 0 {
		s.broadcast(wire.Order{Inputs: news.Kept}, from)
	}
	if len(news.Corpus) > 0 {
		s.final = news.Corpus
	}
	if c := news.Candidate; c != nil && len(s.candidates) < cap(s.candidates) {
		s.candidates <- c
	}
}

// broadcast drops what a child has no room for: it then only does some needless work.
func (s *session) broadcast(order wire.Order, except *process) {
	for p, inbox := range s.inboxes {
		if p != except && len(inbox) < cap(inbox) {
			inbox <- order
		}
	}
}

// bury forgets a child. If it crashed, what it last ran is charged for that.
func (s *session) bury(p *process, order *wire.Search, last wire.News, early bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.inboxes, p)
	if !early || last.Retiring {
		return
	}
	s.summary.Crashes++
	if last.Entry != "" {
		s.debts[last.Entry] = min(2*s.debts[last.Entry]+crashCost, 10*time.Second)
	} else if last.Replaying > 0 {
		culprit := cache.KeyOf(order.Corpus[last.Replaying-1])
		s.corpus = slices.DeleteFunc(slices.Clone(s.corpus), func(in wire.Value) bool {
			return in.Name == order.Corpus[last.Replaying-1].Name && cache.KeyOf(in) == culprit
		})
	}
}

func (s *session) confirmAll(ctx context.Context) (err error) {
	defer contain(&err)
	for c := range s.candidates {
		if !s.wants(c) || ctx.Err() != nil {
			continue
		}
		f, err := s.confirm(ctx, c)
		if err != nil {
			return cmp.Or(ctx.Err(), err)
		}
		if f != nil {
			s.record(f, c)
		}
	}
	return nil
}

// wants reports whether a candidate could still tell something new. Only the goroutine that confirms writes what it reads.
func (s *session) wants(c *wire.Candidate) bool {
	if !slices.Contains(s.closed.Sites, c.Site) {
		return true
	}
	i := slices.IndexFunc(s.plan.targets, func(t *target) bool { return c.Entry != "" && t.Claimed == c.Entry })
	return i >= 0 && !slices.Contains(s.closed.Targets, i)
}

// record reports a finding, and tells the children what it settles.
func (s *session) record(f *finding, c *wire.Candidate) {
	decls := s.plan.settledBy(f)
	fresh := s.book.enter(s.plan, f, s.Repro, !slices.Contains(s.closed.Sites, c.Site))
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case fresh && f.certain():
		s.summary.Hangs++
	case fresh:
		s.summary.Suspects++
	}
	closed := wire.Closed{Sites: slices.Clone(s.closed.Sites), Targets: slices.Clone(s.closed.Targets)}
	for decl, sites := range s.plan.sitesByDecl() {
		if decls[decl] {
			closed.Sites = append(closed.Sites, sites...)
		}
	}
	for i, t := range s.plan.targets {
		if settled := decls[t.decl] && !t.written || t.written && slices.Contains(f.callers, t.decl); settled && !slices.Contains(closed.Targets, i) {
			closed.Targets, s.reached[i] = append(closed.Targets, i), true
		}
	}
	s.closed, s.summary.Reached = closed, len(s.reached)
	s.broadcast(wire.Order{Closed: &closed}, nil)
}
