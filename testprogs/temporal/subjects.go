package temporal

import (
	"context"
	"sync"
)

type guarded struct {
	n int
	sync.Mutex
}

type ownLock struct{ mu sync.Mutex }

func (l *ownLock) Lock() { l.mu.Lock() }

type wrapped struct{ context.Context }

func lockTwice(mu *sync.Mutex) { mu.Lock(); mu.Lock() }

func receive(c chan int) { <-c }

func sleepOn(cond *sync.Cond) { cond.Wait() }

// want: refuted
//
//fair:prove closed(ctx.Done()) -> G !work
func WorksThoughCancelled(ctx context.Context) {

	//fair:event work
}

// want: proved
//
//fair:prove closed(ctx.Done()) -> G !work
func ChecksBeforeItWorks(ctx context.Context) {
	if ctx.Err() == nil {
		//fair:event work
	}
}

// want: refuted
//
//fair:prove !closed(c)
func ClosedAtEntry(c chan int) {}

// want: proved
//
//fair:prove !closed(c)
func SendOnlyIsOpenAtEntry(c chan<- int) {}

// want: proved
//
//fair:prove F closed(ctx.Done())
func LocalContextExpires() {
	ctx, cancel := context.WithTimeout(context.Background(), 1)
	_, _ = ctx, cancel
}

// want: refuted
//
//fair:prove G !closed(ctx.Done())
func LocalContextFromOutside(f func() context.Context) {
	ctx := f()
	_ = ctx
}

// want: refuted
// open: the Done method of the type is not followed
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func ContextOfAnOwnType(parent context.Context) {
	var ctx context.Context = wrapped{parent}
	_ = ctx
	select {}
}

// want: proved
//
//fair:prove G !send(c)
func LocalNamesItsFirstValue() {
	c := make(chan int, 1)
	_ = c
	c = make(chan int, 1)
	c <- 1
}

// want: refuted
//
//fair:prove G !held(l)
func HoldsAnEmbeddedLock() {
	var l sync.Locker = &guarded{}
	l.Lock()
}

// want: refuted
// open: it is not known which mutex stands for the lock
//
//fair:prove G !held(l)
func HoldsALockOfAnOwnType(l *ownLock) {
	l.Lock()
}

// want: refuted
//
//fair:prove G(held(l) -> F !held(l))
func KeepsALockOfAnotherInterface(l interface {
	Lock()
	Unlock()
}) {
	l.Lock()
}

// want: refuted
// open: a lock of a generic type is not modelled
//
//fair:prove G(held(l) -> F !held(l))
func KeepsAGenericLock[L sync.Locker](l L) {
	l.Lock()
}

// want: proved
//
//fair:prove G(held(mu) -> F !held(mu))
func AnotherGoroutineEndsTheRead() {
	var mu sync.RWMutex
	mu.RLock()
	go mu.RUnlock()
}

// want: refuted
//
//fair:terminates
//fair:assume G F !waiting(mu)
func WaitsForANamesake(mu *sync.Mutex) {
	mu.Lock()
	mu.Unlock()
	lockTwice(new(sync.Mutex))
}

// want: refuted
// open: a nil channel in a callee may stand for c
//
//fair:terminates
//fair:assume G F !waiting(c)
func WaitsOnANilNamesake(c chan int) {
	c <- 1
	receive(nil)
}

// want: refuted
//
//fair:prove G !waiting(c)
func WaitsOnACondInACallee() {
	c := sync.NewCond(&sync.Mutex{})
	c.L.Lock()
	sleepOn(c)
}

// want: refuted
//
//fair:prove G !waiting(c)
func WaitsOnItsNilVariable(c chan int) {
	c = nil
	<-c
}
