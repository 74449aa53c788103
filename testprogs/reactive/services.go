package reactive

import (
	"context"
	"errors"
	"io"
	"net"
	"sync"
	"sync/atomic"
	"time"
)

// Request asks for the double of N.
type Request struct {
	N     int
	Reply chan int
}

// Server has its channels in fields.
type Server struct {
	requests chan Request
	quit     chan struct{}
	mu       sync.Mutex
	served   int
	stopping atomic.Bool
	once     sync.Once
}

// want: proved
//
//fair:prove G(recv(s.requests) -> F send(req.Reply))
//fair:assume G F !waiting(req.Reply)
func (s *Server) Answers() {
	for {
		select {
		case req := <-s.requests:
			s.mu.Lock()
			s.served++
			s.mu.Unlock()
			req.Reply <- 2 * req.N
		case <-s.quit:
			return
		}
	}
}

// want: refuted
//
//fair:prove G(recv(s.requests) -> F send(req.Reply))
//fair:assume G F !waiting(req.Reply)
func (s *Server) SkipsNegative() {
	for req := range s.requests {
		if req.N < 0 {
			continue
		}
		req.Reply <- 2 * req.N
	}
}

// want: refuted
//
//fair:prove G(closed(s.quit) -> F returned)
func (s *Server) ReplyBlocksQuit() {
	for {
		select {
		case req := <-s.requests:
			req.Reply <- req.N
		case <-s.quit:
			return
		}
	}
}

// want: proved
//
//fair:prove G(closed(s.quit) -> F returned)
func (s *Server) ReplyOrQuit() {
	for {
		select {
		case req := <-s.requests:
			s.reply(req)
		case <-s.quit:
			return
		}
	}
}

func (s *Server) reply(req Request) {
	select {
	case req.Reply <- req.N:
	case <-s.quit:
	}
}

// The break leaves the select, not the loop.
//
// want: refuted
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func BreaksSelect(ctx context.Context, in <-chan int) {
	for {
		select {
		case <-ctx.Done():
			break
		case <-in:
		}
	}
}

// want: proved
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func BreaksLoop(ctx context.Context, in <-chan int) {
loop:
	for {
		select {
		case <-ctx.Done():
			break loop
		case <-in:
		}
	}
}

// want: refuted
//
//fair:prove G F (waiting | recv(in) | returned)
func BusyDefault(in <-chan int, quit <-chan struct{}) {
	for {
		select {
		case <-in:
		case <-quit:
			return
		default:
		}
	}
}

// want: proved
//
//fair:prove G((closed(a) & closed(b)) -> F returned)
//fair:assume G F !waiting(out)
func Merge(a, b <-chan int, out chan<- int) {
	for a != nil || b != nil {
		select {
		case v, ok := <-a:
			if !ok {
				a = nil
				continue
			}
			out <- v
		case v, ok := <-b:
			if !ok {
				b = nil
				continue
			}
			out <- v
		}
	}
}

// want: refuted
//
//fair:prove G((closed(a) & closed(b)) -> F returned)
//fair:assume G F !waiting(out)
func MergeForgetsOne(a, b <-chan int, out chan<- int) {
	for a != nil || b != nil {
		select {
		case v, ok := <-a:
			if !ok {
				a = nil
				continue
			}
			out <- v
		case v, ok := <-b:
			if ok {
				out <- v
			}
		}
	}
}

// want: proved
//
//fair:prove G(recv(in) -> F(call(fire) | returned))
//fair:assume F G !recv(in)
func Debounce(ctx context.Context, in <-chan int, wait time.Duration, fire func()) {
	var due <-chan time.Time
	for {
		select {
		case _, ok := <-in:
			if !ok {
				return
			}
			due = time.After(wait)
		case <-due:
			due = nil
			fire()
		case <-ctx.Done():
			return
		}
	}
}

// want: refuted
//
//fair:prove G(recv(in) -> F(call(fire) | returned))
func DebounceStarves(in <-chan int, wait time.Duration, fire func()) {
	timer := time.NewTimer(wait)
	for {
		select {
		case _, ok := <-in:
			if !ok {
				return
			}
			timer.Reset(wait)
		case <-timer.C:
			fire()
		}
	}
}

// want: refuted
//
//fair:prove G F (call(beat) | returned)
func BeatsOnce(ctx context.Context, beat func()) {
	timer := time.NewTimer(time.Second)
	defer timer.Stop()
	for {
		select {
		case <-timer.C:
			beat()
		case <-ctx.Done():
			return
		}
	}
}

// want: proved
//
//fair:prove G F (call(beat) | returned)
func Beats(ctx context.Context, events <-chan string, beat func()) {
	timer := time.NewTimer(time.Second)
	defer timer.Stop()
	for {
		select {
		case <-timer.C:
			beat()
			timer.Reset(time.Second)
		case <-events:
		case <-ctx.Done():
			return
		}
	}
}

// want: proved
//
//fair:terminates
func PollWithTimeout(parent context.Context, ready func(context.Context) bool) error {
	ctx, cancel := context.WithTimeout(parent, time.Minute)
	defer cancel()
	tick := time.NewTicker(time.Second)
	defer tick.Stop()
	for !ready(ctx) {
		select {
		case <-tick.C:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

// want: refuted
//
//fair:terminates
func PollWatchesParent(parent context.Context, ready func(context.Context) bool) error {
	ctx, cancel := context.WithTimeout(parent, time.Minute)
	defer cancel()
	for !ready(ctx) {
		select {
		case <-time.After(time.Second):
		case <-parent.Done():
			return parent.Err()
		}
	}
	return nil
}

// want: refuted
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func RetriesUnlessCanceled(ctx context.Context, try func() error) error {
	for {
		if try() == nil {
			return nil
		}
		if errors.Is(ctx.Err(), context.Canceled) {
			return ctx.Err()
		}
	}
}

// want: proved
//
//fair:terminates
func Backoff(ctx context.Context, attempts int, try func(context.Context) error) (err error) {
	delay := 10 * time.Millisecond
	for i := 0; i < attempts; i++ {
		step, cancel := context.WithTimeout(ctx, time.Second)
		err = try(step)
		cancel()
		if err == nil {
			return nil
		}
		if err := sleep(ctx, delay); err != nil {
			return err
		}
		delay = min(2*delay, time.Minute)
	}
	return err
}

func sleep(ctx context.Context, d time.Duration) error {
	t := time.NewTimer(d)
	defer t.Stop()
	select {
	case <-t.C:
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

// want: refuted
//
//fair:blocks Read
//fair:prove G(closed(ctx.Done()) -> F returned)
func ReadIgnoresContext(ctx context.Context, r io.Reader) error {
	buf := make([]byte, 512)
	for ctx.Err() == nil {
		if _, err := r.Read(buf); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// want: proved
//
//fair:blocks Read
//fair:assume G F !waiting(Read)
//fair:prove G(closed(ctx.Done()) -> F returned)
func ReadWithDeadline(ctx context.Context, r io.Reader) error {
	buf := make([]byte, 512)
	for ctx.Err() == nil {
		if _, err := r.Read(buf); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// want: refuted
//
//fair:assume G F !waiting(Accept)
//fair:prove G(closed(quit) -> F returned)
func AcceptSpins(l net.Listener, quit <-chan struct{}, serve func(net.Conn)) {
	for {
		conn, err := l.Accept()
		if err != nil {
			continue
		}
		select {
		case <-quit:
			return
		default:
		}
		go serve(conn)
	}
}

// want: proved
//
//fair:assume G F !waiting(Accept)
//fair:prove G(closed(quit) -> F returned)
func AcceptStops(l net.Listener, quit <-chan struct{}, serve func(net.Conn)) {
	for {
		conn, err := l.Accept()
		select {
		case <-quit:
			return
		default:
		}
		if err == nil {
			go serve(conn)
		}
	}
}

// want: proved
//
//fair:prove G(held(s.mu) -> F !held(s.mu))
func (s *Server) ReleasesBeforeSend(out chan<- int) {
	for range s.requests {
		s.mu.Lock()
		n := s.served
		s.mu.Unlock()
		out <- n
	}
}

// want: refuted
//
//fair:prove G(held(s.mu) -> F !held(s.mu))
func (s *Server) SendsUnderLock(out chan<- int) {
	for range s.requests {
		s.mu.Lock()
		out <- s.served
		s.mu.Unlock()
	}
}

// want: refuted
//
//fair:terminates
func (s *Server) DefersInLoop(names []string) {
	for range names {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.served++
	}
}

// want: refuted
//
//fair:terminates
func (s *Server) SpinsOnFlag() {
	for !s.stopping.Load() {
	}
}

// want: proved
//
//fair:terminates
func (s *Server) Close() {
	s.once.Do(func() { close(s.quit) })
}

// want: proved
//
//fair:prove G(recv(in) -> F(send(out) | returned))
//fair:assume G F (waiting(out) -> F send(out))
//fair:assume F G !recv(in)
func Unbounded(in <-chan int, out chan<- int) {
	var queue []int
	for {
		var next chan<- int
		var head int
		if len(queue) > 0 {
			next, head = out, queue[0]
		}
		select {
		case v, ok := <-in:
			if !ok {
				return
			}
			queue = append(queue, v)
		case next <- head:
			queue = queue[1:]
		}
	}
}

// want: proved
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func FlushesOnExit(ctx context.Context, in <-chan []byte, w io.Writer) {
	var batch [][]byte
	flush := func() {
		for _, b := range batch {
			w.Write(b)
		}
		batch = batch[:0]
	}
	tick := time.NewTicker(time.Second)
	defer tick.Stop()
	for {
		select {
		case b := <-in:
			if batch = append(batch, b); len(batch) >= 100 {
				flush()
			}
		case <-tick.C:
			flush()
		case <-ctx.Done():
			flush()
			return
		}
	}
}

// want: refuted
// rare: the sender must be ready on every round
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func DrainsForEver(ctx context.Context, in <-chan int) {
	<-ctx.Done()
	for {
		select {
		case <-in:
		default:
			return
		}
	}
}

// want: refuted
//
//fair:prove G(recv(low) | !closed(low) | F recv(low) | F returned)
func PriorityStarves(high, low <-chan int) {
	for {
		select {
		case <-high:
			continue
		default:
		}
		select {
		case <-high:
		case _, ok := <-low:
			if !ok {
				return
			}
		}
	}
}

// want: proved
//
//fair:terminates
func WaitsUntilDeadline(ready func() bool, patience time.Duration) bool {
	deadline := time.Now().Add(patience)
	tick := time.NewTicker(time.Millisecond)
	defer tick.Stop()
	for range tick.C {
		if ready() {
			return true
		}
		if time.Now().After(deadline) {
			break
		}
	}
	return false
}

// Hub keeps its subscribers under a lock.
type Hub struct {
	mu   sync.RWMutex
	subs map[string]chan<- string
	list []chan<- string
}

// want: refuted
//
//fair:terminates
func (h *Hub) PublishBlocks(msg string) {
	h.mu.RLock()
	defer h.mu.RUnlock()
	for _, sub := range h.list {
		sub <- msg
	}
}

// want: proved
//
//fair:terminates
func (h *Hub) PublishDrops(msg string) {
	h.mu.RLock()
	defer h.mu.RUnlock()
	for _, sub := range h.subs {
		select {
		case sub <- msg:
		default:
		}
	}
}

func (h *Hub) size() int {
	h.mu.RLock()
	defer h.mu.RUnlock()
	return len(h.list)
}

// want: refuted
//
//fair:terminates
func (h *Hub) Upgrades(sub chan<- string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.size() < 10 {
		h.list = append(h.list, sub)
	}
}

// Account has a lock of its own.
type Account struct {
	sync.Mutex
	balance int
}

// The two may be the same.
//
// want: refuted
//
//fair:terminates
func Transfer(from, to *Account, amount int) {
	from.Lock()
	defer from.Unlock()
	to.Lock()
	defer to.Unlock()
	from.balance -= amount
	to.balance += amount
}

// want: proved
//
//fair:terminates
func TransferChecked(from, to *Account, amount int) {
	if from == to {
		return
	}
	from.Lock()
	defer from.Unlock()
	to.Lock()
	defer to.Unlock()
	from.balance -= amount
	to.balance += amount
}

// want: proved
//
//fair:terminates
func (a *Account) Digits() (n int) {
	a.Lock()
	defer a.Unlock()
	for v := a.balance; v > 0; v /= 10 {
		for k := 0; k < v%10; k++ {
			n++
		}
	}
	return n
}
