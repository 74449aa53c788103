package reactive

import (
	"context"
	"errors"
	"io"
	"log"
	"sync"
	"sync/atomic"
	"time"
)

type cache struct {
	mu      sync.RWMutex
	entries map[string]string
}

func (c *cache) get(key string) string {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return c.entries[key]
}

func (c *cache) set(key, value string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.entries[key] = value
}

// A writer that arrives between the two read locks holds up the second.
//
// want: refuted
//
//fair:terminates
func ReadLocksTwice(key string) string {
	c := &cache{entries: map[string]string{}}
	go c.set(key, "new")
	c.mu.RLock()
	defer c.mu.RUnlock()
	return c.get(key)
}

// want: proved
//
//fair:noleaks
func ReadLocksOnce(key string) string {
	c := &cache{entries: map[string]string{}}
	go c.set(key, "new")
	go c.get(key)
	return c.get(key)
}

// want: refuted
//
//fair:terminates
func OnceReenters(load func()) {
	var once sync.Once
	var setUp func()
	ensure := func() { once.Do(load) }
	setUp = func() { ensure() }
	once.Do(setUp)
}

// want: proved
//
//fair:noleaks
func OnceCloses() {
	done := make(chan struct{})
	var once sync.Once
	stop := func() { once.Do(func() { close(done) }) }
	go stop()
	go stop()
	<-done
}

// want: proved
//
//fair:prove F returned
func OnceValue(load func() int) int {
	get := sync.OnceValue(func() int { return 7 })
	go get()
	return get()
}

type queue struct {
	mu     sync.Mutex
	ready  *sync.Cond
	items  []int
	closed bool
}

func newQueue() *queue {
	q := &queue{}
	q.ready = sync.NewCond(&q.mu)
	return q
}

func (q *queue) push(v int) {
	q.mu.Lock()
	q.items = append(q.items, v)
	q.mu.Unlock()
	q.ready.Signal()
}

func (q *queue) pop() (int, bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for len(q.items) == 0 && !q.closed {
		q.ready.Wait()
	}
	if len(q.items) == 0 {
		return 0, false
	}
	v := q.items[0]
	q.items = q.items[1:]
	return v, true
}

func (q *queue) consume() {
	for {
		if _, ok := q.pop(); !ok {
			return
		}
	}
}

func (q *queue) shut(wake func()) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.closed = true
	wake()
}

// want: refuted
//
//fair:noleaks
func SignalWakesOne() {
	q := newQueue()
	go q.consume()
	go q.consume()
	q.push(1)
	q.shut(q.ready.Signal)
}

// want: proved
//
//fair:noleaks
func BroadcastWakesAll() {
	q := newQueue()
	go q.consume()
	go q.consume()
	q.push(1)
	q.shut(q.ready.Broadcast)
}

// want: proved
//
//fair:noleaks
func QueueOfAnyLength(values []int) {
	q := newQueue()
	go q.consume()
	for _, v := range values {
		q.push(v)
	}
	q.shut(q.ready.Broadcast)
}

// want: proved
//
//fair:noleaks
func GateForMany(n int) {
	q := newQueue()
	for range n {
		go q.consume()
	}
	q.shut(q.ready.Broadcast)
}

// want: proved
//
//fair:terminates
func WaitsWithAfterFunc(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	q := newQueue()
	stop := context.AfterFunc(ctx, func() { q.shut(q.ready.Broadcast) })
	defer stop()
	q.pop()
}

// want: refuted
//
//fair:noleaks
func AlarmSendsTooLate(work <-chan int) int {
	late := make(chan struct{})
	alarm := time.AfterFunc(time.Second, func() { late <- struct{}{} })
	defer alarm.Stop()
	select {
	case v := <-work:
		return v
	case <-late:
		return 0
	}
}

// want: proved
//
//fair:noleaks
func AlarmCancels(work <-chan int) int {
	ctx, cancel := context.WithCancel(context.Background())
	alarm := time.AfterFunc(time.Second, cancel)
	defer alarm.Stop()
	select {
	case v := <-work:
		return v
	case <-ctx.Done():
		return 0
	}
}

// Watcher polls in the background.
type Watcher struct {
	mu    sync.Mutex
	polls int
	quit  chan struct{}
	done  chan struct{}
	probe func() error
}

func startWatcher(probe func() error) *Watcher {
	w := &Watcher{quit: make(chan struct{}), done: make(chan struct{}), probe: probe}
	go w.run()
	return w
}

func (w *Watcher) run() {
	defer close(w.done)
	tick := time.NewTicker(time.Second)
	defer tick.Stop()
	for {
		select {
		case <-w.quit:
			return
		case <-tick.C:
			if err := w.probe(); err != nil {
				log.Printf("probe: %v", err)
				return
			}
			w.mu.Lock()
			w.polls++
			w.mu.Unlock()
		}
	}
}

// want: refuted
// rare: the function must stand still for a second
//
//fair:terminates
func StopsUnderLock(probe func() error) {
	w := startWatcher(probe)
	w.mu.Lock()
	defer w.mu.Unlock()
	close(w.quit)
	<-w.done
}

// want: refuted
// rare: the function must stand still for a second
//
//fair:terminates
func StopsBySending(probe func() error) {
	w := startWatcher(probe)
	w.quit <- struct{}{}
}

// want: proved
//
//fair:noleaks
func StopsCleanly(probe func() error) int {
	w := startWatcher(probe)
	close(w.quit)
	<-w.done
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.polls
}

// The receiver holds the channels that it makes.
//
// want: proved
//
//fair:noleaks
func (w *Watcher) Restart() {
	w.quit, w.done = make(chan struct{}), make(chan struct{})
	go func() {
		<-w.quit
		close(w.done)
	}()
	close(w.quit)
	<-w.done
}

// want: refuted
//
//fair:noleaks
func (w *Watcher) RestartAndForget() {
	w.quit, w.done = make(chan struct{}), make(chan struct{})
	go w.run()
}

type broker struct {
	mu   sync.Mutex
	subs map[chan int]struct{}
}

func (b *broker) subscribe(buffer int) chan int {
	b.mu.Lock()
	defer b.mu.Unlock()
	ch := make(chan int, buffer)
	b.subs[ch] = struct{}{}
	return ch
}

func (b *broker) unsubscribe(ch chan int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	delete(b.subs, ch)
}

func (b *broker) publish(v int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for ch := range b.subs {
		ch <- v
	}
}

// want: refuted
//
//fair:terminates
func UnsubscribesDuringPublish() {
	b := &broker{subs: map[chan int]struct{}{}}
	ch := b.subscribe(0)
	go b.publish(1)
	b.unsubscribe(ch)
}

// want: proved
//
//fair:noleaks
func UnsubscribesWithRoom() {
	b := &broker{subs: map[chan int]struct{}{}}
	first, second := b.subscribe(1), b.subscribe(1)
	go b.publish(1)
	b.unsubscribe(first)
	<-second
}

type call struct {
	arg   int
	reply chan int
}

func serveCalls(calls <-chan call) {
	for c := range calls {
		c.reply <- c.arg + 1
	}
}

// want: refuted
//
//fair:noleaks
func CallerGivesUp(ctx context.Context) (int, error) {
	calls := make(chan call)
	defer close(calls)
	go serveCalls(calls)
	c := call{1, make(chan int)}
	calls <- c
	select {
	case v := <-c.reply:
		return v, nil
	case <-ctx.Done():
		return 0, ctx.Err()
	}
}

// want: proved
//
//fair:noleaks
func CallsInTurn(ctx context.Context, args []int) (sum int, err error) {
	calls := make(chan call)
	defer close(calls)
	go serveCalls(calls)
	for _, arg := range args {
		c := call{arg, make(chan int, 1)}
		calls <- c
		select {
		case v := <-c.reply:
			sum += v
		case <-ctx.Done():
			return 0, ctx.Err()
		}
	}
	return sum, nil
}

// want: refuted
//
//fair:noleaks
func ProxyWaitsForOne(client, server io.ReadWriter) error {
	errs := make(chan error)
	pipe := func(dst io.Writer, src io.Reader) {
		_, err := io.Copy(dst, src)
		errs <- err
	}
	go pipe(client, server)
	go pipe(server, client)
	return <-errs
}

// want: proved
//
//fair:noleaks
func ProxyHasRoom(client, server io.ReadWriter) error {
	errs := make(chan error, 2)
	pipe := func(dst io.Writer, src io.Reader) {
		_, err := io.Copy(dst, src)
		errs <- err
	}
	go pipe(client, server)
	go pipe(server, client)
	return <-errs
}

func generate[T any](ctx context.Context, values ...T) <-chan T {
	out := make(chan T)
	go func() {
		defer close(out)
		for _, v := range values {
			select {
			case out <- v:
			case <-ctx.Done():
				return
			}
		}
	}()
	return out
}

// want: refuted
//
//fair:noleaks
func FindForgetsToCancel(ctx context.Context, words []string) bool {
	for word := range generate(ctx, words...) {
		if len(word) > 3 {
			return true
		}
	}
	return false
}

// want: proved
//
//fair:noleaks
func Find(ctx context.Context, words []string) bool {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	for word := range generate(ctx, words...) {
		if len(word) > 3 {
			return true
		}
	}
	return false
}

// want: refuted
//
//fair:noleaks
func DetachesFromCancel(ctx context.Context) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	detached := context.WithoutCancel(ctx)
	go func() { <-detached.Done() }()
}

type traceKey struct{}

// want: proved
//
//fair:noleaks
func CancelReachesGrandchild(ctx context.Context) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(errors.New("over"))
	child, stop := context.WithCancel(context.WithValue(ctx, traceKey{}, 1))
	go func() {
		defer stop()
		<-child.Done()
	}()
}

// want: refuted
//
//fair:terminates
func RecoverSkipsSend(parse func() bool) bool {
	ok := make(chan bool)
	go func() {
		defer func() { recover() }()
		if !parse() {
			panic("bad input")
		}
		ok <- true
	}()
	return <-ok
}

type tally struct{ pending sync.WaitGroup }

// The goroutine is done with a copy.
//
// want: refuted
//
//fair:terminates
func CopiesWaitGroup() {
	var all [1]tally
	all[0].pending.Add(1)
	copies := make([]tally, 1)
	copy(copies, all[:])
	go copies[0].pending.Done()
	all[0].pending.Wait()
}

// want: proved
//
//fair:noleaks
func TriesUntilFree() {
	var mu sync.Mutex
	mu.Lock()
	go mu.Unlock()
	for !mu.TryLock() {
	}
}

// want: proved
//
//fair:noleaks
func PollsForReceiver() {
	ch := make(chan int)
	go func() { <-ch }()
	for {
		select {
		case ch <- 1:
			return
		default:
		}
	}
}

// want: refuted
//
//fair:noleaks
func DropsWakeUp() {
	wake := make(chan struct{})
	go func() { <-wake }()
	select {
	case wake <- struct{}{}:
	default:
	}
}

type settings struct{ stop bool }

// want: proved
//
//fair:noleaks
func SwapsSettings() {
	var current atomic.Pointer[settings]
	current.Store(&settings{})
	go func() {
		for !current.Load().stop {
			time.Sleep(time.Millisecond)
		}
	}()
	current.Store(&settings{stop: true})
}

// want: proved
//
//fair:prove G({started} -> F {ended})
func FlagsFollow() {
	var started, ended bool
	done := make(chan struct{})
	started = true
	go func() {
		ended = true
		close(done)
	}()
	<-done
	_, _ = started, ended
}

// want: proved
//
//fair:prove G(send(jobs) -> F call(handle))
func EveryJobIsHandled(next func() int, handle func(int)) {
	jobs := make(chan int, 2)
	go func() {
		for job := range jobs {
			handle(job)
		}
	}()
	for {
		jobs <- next()
	}
}

// want: refuted
//
//fair:prove G !waiting
func MayWaitForPartner() {
	ch := make(chan int)
	go func() { ch <- 1 }()
	<-ch
}

// Service keeps a wait group in its receiver, which the function may not be alone in using.
type Service struct {
	wg    sync.WaitGroup
	Items []string
	Do    func(string) error
}

// want: refuted
//
//fair:terminates
func (s *Service) ForgetsDone() {
	for _, item := range s.Items {
		s.wg.Add(1)
		go func() {
			if s.Do(item) == nil {
				s.wg.Done()
			}
		}()
	}
	s.wg.Wait()
}
