package reactive

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

var (
	registryMu sync.Mutex
	registry   = map[string]int{}
)

func lookup(name string) int {
	registryMu.Lock()
	defer registryMu.Unlock()
	return registry[name]
}

// want: refuted
//
//fair:terminates
func RegistersUnderLock(name string) {
	registryMu.Lock()
	defer registryMu.Unlock()
	registry[name] = lookup(name) + 1
}

// want: proved
//
//fair:terminates
func Registers(name string) {
	n := lookup(name)
	registryMu.Lock()
	defer registryMu.Unlock()
	registry[name] = n + 1
}

// Event is what a watch delivers.
type Event struct {
	Kind string
	Err  error
}

// A Watch comes from a client.
type Watch interface {
	Events() <-chan Event
	Stop()
}

// A Client opens watches.
type Client interface {
	Watch(context.Context) (Watch, error)
	Subscribe(chan<- Event)
}

// want: refuted
//
//fair:prove G F (waiting | returned | call(apply))
func SpinsOnEndedWatch(ctx context.Context, c Client, apply func(Event)) error {
	w, err := c.Watch(ctx)
	if err != nil {
		return err
	}
	defer w.Stop()
	events := w.Events()
	for {
		select {
		case <-ctx.Done():
			return nil
		case e, ok := <-events:
			if !ok {
				break
			}
			apply(e)
		}
	}
}

// want: proved
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func Rewatches(ctx context.Context, c Client, apply func(Event)) error {
	for ctx.Err() == nil {
		w, err := c.Watch(ctx)
		if err != nil {
			fmt.Fprintf(os.Stderr, "watch: %v\n", err)
			continue
		}
		for open := true; open; {
			var e Event
			select {
			case <-ctx.Done():
				w.Stop()
				return fmt.Errorf("watch: %w", ctx.Err())
			case e, open = <-w.Events():
				apply(e)
			}
		}
	}
	return nil
}

// want: refuted
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func RangesOverSubscription(ctx context.Context, c Client, apply func(Event)) {
	events := make(chan Event, 16)
	c.Subscribe(events)
	for e := range events {
		if ctx.Err() != nil {
			return
		}
		apply(e)
	}
}

// want: refuted
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func (s *Server) AsksAndWaits(ctx context.Context, n int) (int, error) {
	req := Request{n, make(chan int, 1)}
	select {
	case s.requests <- req:
	case <-ctx.Done():
		return 0, ctx.Err()
	}
	return <-req.Reply, nil
}

// want: proved
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func WaitsForSignal(ctx context.Context, reload func()) {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt)
	defer signal.Stop(signals)
	for {
		select {
		case <-signals:
			reload()
		case <-ctx.Done():
			return
		}
	}
}

// want: refuted
//
//fair:noleaks
func ScansAhead(r io.Reader, wanted string) bool {
	lines := make(chan string)
	go func() {
		defer close(lines)
		for scanner := bufio.NewScanner(r); scanner.Scan(); {
			lines <- scanner.Text()
		}
	}()
	for line := range lines {
		if line == wanted {
			return true
		}
	}
	return false
}

// want: refuted
//
//fair:noleaks
func ForgetsPipeReader(upload func() error, data []byte) error {
	r, w := io.Pipe()
	go func() {
		_, err := w.Write(data)
		w.CloseWithError(err)
	}()
	if err := upload(); err != nil {
		return err
	}
	return r.Close()
}

// want: proved
//
//fair:noleaks
func ClosesPipeReader(upload func() error, data []byte) error {
	r, w := io.Pipe()
	defer r.Close()
	go func() {
		_, err := w.Write(data)
		w.CloseWithError(err)
	}()
	return upload()
}

// A Logger takes lines.
type Logger interface {
	Logf(format string, args ...any)
}

type batcher struct {
	log     Logger
	in      chan string
	flushes chan chan struct{}
	stop    chan struct{}
	wg      sync.WaitGroup
	closed  atomic.Bool
	pending []string
}

func newBatcher(log Logger) *batcher {
	b := &batcher{log: log, in: make(chan string, 4), flushes: make(chan chan struct{}), stop: make(chan struct{})}
	b.wg.Add(1)
	go b.loop()
	return b
}

func (b *batcher) loop() {
	defer b.wg.Done()
	for {
		select {
		case line := <-b.in:
			b.pending = append(b.pending, line)
		case done := <-b.flushes:
			b.log.Logf("flushing %d lines", len(b.pending))
			b.pending = nil
			close(done)
		case <-b.stop:
			return
		}
	}
}

func (b *batcher) flush() {
	done := make(chan struct{})
	b.flushes <- done
	<-done
}

func (b *batcher) close() {
	if b.closed.CompareAndSwap(false, true) {
		close(b.stop)
	}
	b.wg.Wait()
}

type connPool struct {
	mu    sync.Mutex
	freed sync.Cond
	open  int
	limit int
}

func (p *connPool) get(dial func() error, mend bool) error {
	p.mu.Lock()
	for p.open >= p.limit {
		p.freed.Wait()
	}
	p.open++
	p.mu.Unlock()
	err := dial()
	if err != nil && mend {
		p.put()
	}
	return err
}

func (p *connPool) put() {
	p.mu.Lock()
	p.open--
	p.mu.Unlock()
	p.freed.Signal()
}

func usePool(clients, limit int, dial func() error, mend bool) {
	p := &connPool{limit: limit}
	p.freed.L = &p.mu
	var wg sync.WaitGroup
	for range clients {
		wg.Go(func() {
			if p.get(dial, mend) == nil {
				p.put()
			}
		})
	}
	wg.Wait()
}

// want: refuted
//
//fair:terminates
func FailedDialKeepsSlot(dial func() error) { usePool(3, 2, dial, false) }

// want: proved
//
//fair:noleaks
func FailedDialFreesSlot(dial func() error) { usePool(3, 2, dial, true) }

// want: refuted
//
//fair:terminates
func OverfillsBuffer(n int) {
	ch := make(chan int, 100)
	for i := 0; i < n; i++ {
		ch <- i
	}
}

// want: refuted
//
//fair:noleaks
func LeaksPerRetry(ctx context.Context, try func() error) error {
	for attempt := 0; attempt < 5; attempt++ {
		tick := time.NewTicker(time.Second)
		go func() {
			for {
				select {
				case <-tick.C:
					log.Println("still trying, attempt", attempt)
				case <-ctx.Done():
					return
				}
			}
		}()
		if try() == nil {
			return nil
		}
	}
	return errors.New("gave up")
}

// want: proved
//
//fair:noleaks
func HeartbeatPerAttempt(ctx context.Context, attempts int, try func(context.Context) error) (err error) {
	for range attempts {
		ctx, cancel := context.WithCancel(ctx)
		go func() {
			tick := time.NewTicker(time.Second)
			defer tick.Stop()
			for {
				select {
				case <-tick.C:
				case <-ctx.Done():
					return
				}
			}
		}()
		err = try(ctx)
		if cancel(); err == nil {
			break
		}
	}
	return err
}

// want: proved
//
//fair:noleaks
func Hedges(ctx context.Context, replicas []func(context.Context) (string, error)) (string, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	answers := make(chan result)
	for _, ask := range replicas {
		go func() {
			body, err := ask(ctx)
			select {
			case answers <- result{body, err}:
			case <-ctx.Done():
			}
		}()
	}
	for pending := len(replicas); pending > 0; pending-- {
		select {
		case r := <-answers:
			if r.err == nil {
				return r.body, nil
			}
		case <-ctx.Done():
			return "", ctx.Err()
		}
	}
	return "", errors.New("all failed")
}

// want: proved
//
//fair:noleaks
//fair:requires workers > 0
func CountsDownWorkers(workers int, items []int, f func(int)) {
	jobs, done := make(chan int), make(chan bool)
	for i := 0; i < workers; i++ {
		go func(id int) {
			for job := range jobs {
				f(job + id)
			}
			done <- true
		}(i)
	}
	for _, v := range items {
		jobs <- v
	}
	close(jobs)
	for i := 0; i < workers; i++ {
		<-done
	}
}

// want: proved
//
//fair:noleaks
//fair:requires workers > 0
func ClaimsIndexes(workers, n int, f func(int)) {
	var next atomic.Int64
	var wg sync.WaitGroup
	for range min(workers, 2) {
		wg.Go(func() {
			for i := next.Add(1) - 1; i < int64(n) && i < 1<<40; i = next.Add(1) - 1 {
				f(int(i))
			}
		})
	}
	wg.Wait()
}

// want: proved
//
//fair:noleaks
func LastOneCloses(n int) {
	if n <= 0 || n > 1000 {
		return
	}
	var left atomic.Int32
	left.Store(int32(n))
	done := make(chan struct{})
	for range n {
		go func() {
			if left.Add(-1) == 0 {
				close(done)
			}
		}()
	}
	<-done
}

// want: refuted
//
//fair:terminates
func NobodyClosesForNone(n int) {
	var left atomic.Int64
	left.Store(int64(n))
	done := make(chan struct{})
	for range n {
		go func() {
			if left.Add(-1) == 0 {
				close(done)
			}
		}()
	}
	<-done
}

// Consumer reads a stream that its owner may replace.
type Consumer struct {
	mu     sync.Mutex
	ctx    context.Context
	cancel context.CancelFunc
	timer  *time.Timer
	ticker *time.Ticker
	stream chan Event
	paused bool
}

func (c *Consumer) current() chan Event {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.stream
}

// Replace changes the stream.
func (c *Consumer) Replace(stream chan Event, paused bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.stream, c.paused = stream, paused
}

// want: proved
//
//fair:prove G(closed(c.ctx.Done()) -> F returned)
func (c *Consumer) Run(apply func(Event)) {
	for {
		select {
		case e := <-c.current():
			apply(e)
		case <-c.ticker.C:
			c.timer.Reset(time.Second)
		case <-c.ctx.Done():
			return
		}
	}
}

// want: refuted
//
//fair:prove G(closed(c.ctx.Done()) -> F returned)
func (c *Consumer) PausesDeaf() {
	for c.ctx.Err() == nil {
		c.mu.Lock()
		for c.paused {
			c.mu.Unlock()
			time.Sleep(time.Millisecond)
			c.mu.Lock()
		}
		c.mu.Unlock()
	}
}

// want: refuted
//
//fair:prove G(closed(done) -> F returned)
func SendsToAllBeforeLooking(done <-chan struct{}, in <-chan int, outs []chan<- int) {
	for {
		select {
		case <-done:
			return
		case v := <-in:
			for _, out := range outs {
				out <- v
			}
		}
	}
}

// want: proved
//
//fair:prove G(closed(done) -> F returned)
func SendsToAllOrStops(done <-chan struct{}, in <-chan int, outs []chan<- int) {
	for {
		select {
		case <-done:
			return
		case v := <-in:
			for _, out := range outs {
				select {
				case out <- v:
				case <-done:
					return
				}
			}
		}
	}
}

// want: proved
//
//fair:prove G(closed(in) -> F(returned | waiting(out)))
func DrainsByLength(in chan int, out chan<- int) {
	for v := range in {
		batch := v
		for len(in) > 0 {
			batch += <-in
		}
		out <- batch
	}
}

// want: refuted
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func TakesZeroForMessage(ctx context.Context, in <-chan *Event) {
	for {
		if e := <-in; e == nil {
			continue
		}
		select {
		case <-ctx.Done():
			return
		default:
		}
	}
}

// want: proved
//
//fair:prove G(recv(in) -> F(call(store) | returned))
func StoresBatchesInTime(ctx context.Context, in <-chan int, size int, store func([]int)) {
	var batch []int
	timer := time.NewTimer(time.Hour)
	timer.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case v, ok := <-in:
			if !ok {
				return
			}
			if batch = append(batch, v); len(batch) == 1 {
				timer.Reset(time.Second)
			}
			if len(batch) < size {
				continue
			}
			timer.Stop()
		case <-timer.C:
		}
		store(batch)
		batch = nil
	}
}

// want: proved
//
//fair:noleaks
func YieldsFromGoroutine(values []int, stopAt int) (sum int) {
	all := func(yield func(int) bool) {
		ch, quit := make(chan int), make(chan struct{})
		defer close(quit)
		go func() {
			defer close(ch)
			for _, v := range values {
				select {
				case ch <- v:
				case <-quit:
					return
				}
			}
		}()
		for v := range ch {
			if !yield(v) {
				return
			}
		}
	}
	for v := range all {
		if sum += v; v == stopAt {
			break
		}
	}
	return sum
}

// want: refuted
//
//fair:noleaks
func OnePerKeyStopsEarly(targets map[string]int, probe func(string, int) error) error {
	errs := make(chan error)
	for name, port := range targets {
		go func() { errs <- probe(name, port) }()
	}
	for range targets {
		if err := <-errs; err != nil {
			return err
		}
	}
	return nil
}

// want: proved
//
//fair:noleaks
func OnePerKey(targets map[string]int, probe func(string, int) error) error {
	errs := make(chan error, len(targets))
	for name, port := range targets {
		go func() { errs <- probe(name, port) }()
	}
	for range len(targets) {
		if err := <-errs; err != nil {
			return err
		}
	}
	return nil
}

// want: proved
//
//fair:noleaks
func ChannelPerTask(tasks []func() int) (sum int) {
	for _, task := range tasks {
		out := make(chan int)
		go func() { out <- task() }()
		sum += <-out
	}
	return sum
}

// A Call is answered on a channel that has the name of a context's method.
type Call struct{ Done chan *Call }

// want: refuted
//
//fair:prove G(closed(c.Done) -> G !recv(c.Done))
func (c *Call) Await() { <-c.Done }

// The receiver may always be there first.
//
// want: refuted
//
//fair:terminates
func NeverDrops(never chan<- int) {
	ch := make(chan int)
	go func() {
		for range ch {
		}
	}()
	for {
		select {
		case ch <- 1:
		case never <- 1:
		default:
			return
		}
	}
}

// The library's loop ends each time, but the function's own does not.
//
// want: refuted
//
//fair:terminates
func SearchesForEver(values []int) {
	var mu sync.Mutex
	mu.Lock()
	for !slices.ContainsFunc(values, func(v int) bool { return v > 0 }) {
	}
}
