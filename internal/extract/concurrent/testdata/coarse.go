// Package p holds claims for the models that only prove. Each true one names the models that must prove it.
// The others are near misses, which are false: those of one model say so.
package p

import (
	"context"
	"net"
	"sort"
	"sync"
	"time"
)

type Server struct {
	mu     sync.Mutex
	busy   sync.WaitGroup
	served int
	done   bool
	names  []string
	timer  *time.Timer
	jobs   chan int
	quit   chan struct{}
	Out    chan<- int
}

func (s *Server) count(n int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for i := 0; i < n; i++ {
		s.served++
	}
}

func (s *Server) spin(n int) {
	for n != 0 {
		n -= 2
	}
}

func (s *Server) keep(n int) {
	s.mu.Lock()
	for i := 0; i < n; i++ {
		s.served++
	}
}

func (s *Server) keepIfOdd(n int) {
	s.mu.Lock()
	if n%2 == 1 {
		return
	}
	s.mu.Unlock()
}

func (s *Server) drain() {
	for range 2 {
		<-s.quit
	}
}

func (s *Server) divide(n int) {
	defer func() { recover() }()
	s.mu.Lock()
	s.served /= n
	s.mu.Unlock()
}

// proved by: Skeleton
//
//fair:prove G(recv(s.quit) -> F returned)
func (s *Server) WhateverItCalls() {
	for {
		select {
		case n := <-s.jobs:
			s.spin(n)
			s.keep(n)
			sort.Sort(byLength(s.names))
		case <-s.quit:
			return
		}
	}
}

type byLength []string

func (b byLength) Len() int           { return len(b) }
func (b byLength) Swap(i, j int)      { b[i], b[j] = b[j], b[i] }
func (b byLength) Less(i, j int) bool { return len(b[i]) < len(b[j]) }

//fair:prove G(recv(s.quit) -> F returned)
func (s *Server) CalleeTakesTheOrder() {
	for {
		select {
		case <-s.jobs:
			s.drain()
		case <-s.quit:
			return
		}
	}
}

//fair:prove G(recv(s.quit) -> F returned)
func (s *Server) GoroutineTakesTheOrder() {
	go s.drain()
	<-s.quit
}

// proved by: Modular
//
//fair:prove G(closed(s.quit) -> F returned)
func (s *Server) CalleeReturns() {
	for {
		select {
		case n := <-s.jobs:
			s.count(n)
		case <-s.quit:
			return
		}
	}
}

//fair:prove G(closed(s.quit) -> F returned)
func (s *Server) CalleeSpins(n int) {
	s.spin(n)
	<-s.quit
}

//fair:terminates
func (s *Server) CalleeKeepsTheLock(n int) {
	s.keepIfOdd(n)
	s.count(n)
}

//fair:terminates
func (s *Server) PanicSkipsTheUnlock(n int) {
	s.divide(n)
	s.count(n)
}

//fair:terminates
func (s *Server) CallerHoldsTheLock(n int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.count(n)
}

//fair:prove G !held(s.mu)
func (s *Server) CalleeHolds(n int) { s.count(n) }

// proved by: Skeleton Modular
//
//fair:prove G(closed(s.quit) -> F returned)
func (s *Server) WhateverItStarts() {
	for {
		select {
		case n := <-s.jobs:
			go s.keep(n)
			s.busy.Go(func() { s.spin(n) })
		case <-s.quit:
			return
		}
	}
}

//fair:terminates
func (s *Server) GoroutineKeepsTheLock(n int) {
	for range 1 {
		go s.keep(n)
	}
	s.mu.Lock()
}

//fair:terminates
func GoroutineIsNeverDone() {
	var wg sync.WaitGroup
	for range 1 {
		wg.Go(func() { select {} })
	}
	wg.Wait()
}

//fair:prove G !returned
func GoroutineIsDone() {
	var wg sync.WaitGroup
	for range 1 {
		wg.Add(1)
		go func() { wg.Done() }()
	}
	wg.Wait()
}

//fair:prove G(closed(s.quit) -> F returned)
func (s *Server) GoroutinePanics() {
	for range 1 {
		go func() { panic("no") }()
	}
	<-s.quit
}

//fair:terminates
func GoroutineStopsTheTimer() {
	s := &Server{timer: time.NewTimer(time.Hour)}
	for range 1 {
		go func() { s.timer.Stop() }()
	}
	<-s.timer.C
}

//fair:terminates
func (s *Server) GoroutineStopsAnOutsideTimer() {
	s.timer.Reset(time.Hour)
	for range 1 {
		go func() { s.timer.Stop() }()
	}
	<-s.timer.C
}

//fair:terminates
func GoroutineEmptiesTheBuffer() {
	s := &Server{jobs: make(chan int, 1)}
	s.jobs <- 1
	for range 1 {
		go func() { <-s.jobs }()
	}
	<-s.jobs
}

//fair:prove G(recv(s.jobs) -> F returned)
func (s *Server) GoroutineWrites(told chan struct{}) {
	s.done = false
	for range 1 {
		go func() {
			s.done = true
			close(told)
		}()
	}
	<-told
	<-s.jobs
	for s.done {
	}
}

//fair:prove G !closed(s.Out)
func (s *Server) GoroutineCloses() {
	for range 1 {
		go func() { close(s.Out) }()
	}
	<-s.quit
}

//fair:terminates
func GoroutineMovesTheDeadline(conn net.Conn, p []byte) {
	conn.SetDeadline(time.Now().Add(time.Second))
	for range 1 {
		go func() { conn.SetDeadline(time.Time{}) }()
	}
	conn.Read(p)
}

//fair:stops
func work(ctx context.Context, jobs <-chan int) {
	for {
		select {
		case <-jobs:
		case <-ctx.Done():
			return
		}
	}
}

// proved by: Modular
//
//fair:stops
func CalleeStops(ctx context.Context, first, second <-chan int) {
	work(ctx, first)
	work(ctx, second)
}

//fair:stops
func CalleeHasAnotherContext(ctx context.Context, first, second <-chan int) {
	work(ctx, first)
	work(context.Background(), second)
}

// proved by: Serial
//
//fair:noleaks
func Collect(n int, square func(int) int) (all []int, sum int) {
	var wg sync.WaitGroup
	var mu sync.Mutex
	for i := range min(n, 1000) {
		wg.Go(func() {
			v := square(i)
			mu.Lock()
			defer mu.Unlock()
			all = append(all, v)
			sum += v
		})
	}
	wg.Wait()
	return all, sum
}

//fair:noleaks
func OrderOfUpdates() {
	var wg sync.WaitGroup
	var mu sync.Mutex
	x, y := 0, 0
	wg.Go(func() { mu.Lock(); x = y; mu.Unlock() })
	wg.Go(func() { mu.Lock(); y = 1; mu.Unlock() })
	if wg.Wait(); x == 1 {
		select {}
	}
}

//fair:noleaks
func UpdateComesLast() {
	var wg sync.WaitGroup
	var mu sync.Mutex
	x := 0
	wg.Go(func() { mu.Lock(); x = 1; mu.Unlock() })
	mu.Lock()
	if x != 2 {
		x = 2
	}
	mu.Unlock()
	if wg.Wait(); x == 1 {
		select {}
	}
}

//fair:noleaks
func LockPublishes() {
	var mu sync.Mutex
	ready, data := false, 0
	go func() {
		mu.Lock()
		seen := ready
		mu.Unlock()
		if seen && data == 42 {
			select {}
		}
	}()
	data = 42
	mu.Lock()
	ready = true
	mu.Unlock()
}

//fair:noleaks
func WaitsUnderTheLock() {
	var wg sync.WaitGroup
	var mu sync.Mutex
	x := 0
	wg.Go(func() { mu.Lock(); x++; mu.Unlock() })
	mu.Lock()
	wg.Wait()
	mu.Unlock()
}

//fair:noleaks
func LastWorkerKeepsTheLock() {
	var wg sync.WaitGroup
	var mu sync.Mutex
	x := 0
	wg.Go(func() { mu.Lock(); x++; mu.Unlock() })
	wg.Go(func() { mu.Lock(); x++ })
	wg.Wait()
}

//fair:terminates
func ReturnsBeforeTheHolderIsSeen() {
	var mu sync.Mutex
	x := 0
	go func() { mu.Lock(); select {} }()
	mu.Lock()
	x++
	mu.Unlock()
}

//fair:noleaks
func CrashesBeforeTheHolderIsSeen() {
	var mu sync.Mutex
	var p *int
	x := 0
	go func() { mu.Lock(); x++; mu.Unlock(); *p = 1 }()
	mu.Lock()
}

//fair:prove F returned
func CounterNeverFalls() {
	var wg sync.WaitGroup
	wg.Add(1)
	go func() {
		for {
			wg.Add(1)
			wg.Done()
		}
	}()
	wg.Wait()
}

func await(ctx context.Context, jobs <-chan int) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-jobs:
		}
	}
}

// proved by: Forked
//
//fair:prove G(closed(ctx.Done()) -> F finished)
func PoolOfGo(ctx context.Context, n int, jobs <-chan int) {
	var wg sync.WaitGroup
	for range n {
		wg.Go(func() { await(ctx, jobs) })
	}
	wg.Wait()
}

// proved by: Forked
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func PoolOfDone(ctx context.Context, n int, jobs <-chan int) (total int) {
	var wg sync.WaitGroup
	var mu sync.Mutex
	for range n {
		wg.Add(1)
		go func() {
			defer wg.Done()
			await(ctx, jobs)
			mu.Lock()
			total++
			mu.Unlock()
		}()
	}
	wg.Wait()
	return 0
}

// near miss of: Forked
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func PoolWithOneDeaf(ctx context.Context, n int, jobs <-chan int) {
	var wg sync.WaitGroup
	for i := range n {
		wg.Go(func() {
			if await(ctx, jobs); i == 100 {
				<-jobs
			}
		})
	}
	wg.Wait()
}

// near miss of: Forked
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func PoolSkipsDone(ctx context.Context, n int, jobs <-chan int) {
	var wg sync.WaitGroup
	for i := range n {
		wg.Add(1)
		go func() {
			if await(ctx, jobs); i != 7 {
				wg.Done()
			}
		}()
	}
	wg.Wait()
}

// near miss of: Forked
//
//fair:prove F returned
func PoolAddsAgain(n int) {
	var wg sync.WaitGroup
	for range n {
		wg.Go(func() { wg.Add(1) })
	}
	wg.Wait()
}

// near miss of: Forked
//
//fair:prove F finished
func PoolInTwoOrders(n int) {
	var wg sync.WaitGroup
	var a, b sync.Mutex
	for i := range n {
		wg.Go(func() {
			first, second := &a, &b
			if i%2 == 0 {
				first, second = second, first
			}
			first.Lock()
			second.Lock()
			second.Unlock()
			first.Unlock()
		})
	}
	wg.Wait()
}

// near miss of: Forked
//
//fair:prove F finished
func PoolSharesOneSlot(n int) {
	slot := make(chan int, 1)
	for i := range n {
		go func() { slot <- i }()
	}
}

// near miss of: Forked
//
//fair:prove F exited
func PoolWaitsUnderLock(n int) {
	var wg sync.WaitGroup
	var mu sync.Mutex
	mu.Lock()
	for range n {
		wg.Go(func() {
			mu.Lock()
			defer mu.Unlock()
		})
	}
	wg.Wait()
}

// near miss of: Forked
//
//fair:prove F exited
func PoolOfTwoGroups() {
	var a, b sync.WaitGroup
	a.Go(func() { time.Sleep(time.Second); b.Wait() })
	b.Go(func() { time.Sleep(time.Second); a.Wait() })
	a.Wait()
}
