package goroutines

import (
	"sync"
	"sync/atomic"
	"unsafe"
)

type shared struct {
	mu   sync.Mutex
	once sync.Once
	wg   sync.WaitGroup
	next *shared
}

func assign[T any](to, from *T) { *to = *from }

func itself(s *shared, n int) *shared {
	if n > 0 {
		return itself(s, n-1)
	}
	return s
}

// want: refuted
// open: a shared Once is overwritten while in use
//
//fair:terminates
func OnceIsReset(s *shared) {
	s.once.Do(func() {})
	s.once = sync.Once{}
	s.once.Do(hang)
}

// want: proved
// open: a shared lock is overwritten while in use
//
//fair:terminates
func MutexIsReset(s *shared) {
	s.mu.Lock()
	s.mu = sync.Mutex{}
	s.mu.Lock()
}

// want: refuted
// open: a shared lock is overwritten with one in use
//
//fair:terminates
func LockedMutexIsStored(s *shared) {
	var mu sync.Mutex
	mu.Lock()
	assign(&s.mu, &mu)
	s.mu.Lock()
}

// want: proved
//
//fair:terminates
func ResetsWhatIsNotInUse(s *shared) {
	s.mu.Lock()
	s.once = sync.Once{}
	s.next = &shared{}
	s.mu.Unlock()
}

// want: proved
//
//fair:terminates
func HandsItselfOutUnderTheLock(s *shared, f func(*shared)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	f(s)
}

// want: refuted
// open: the field may have changed under the lock
//
//fair:terminates
func LocksItsOwnTwice(s *shared) {
	own := &shared{}
	s.next = own
	own.mu.Lock()
	s.next.mu.Lock()
}

// want: refuted
// open: the recursion is summarised
//
//fair:terminates
func OwnLockComesBack() {
	s := &shared{}
	s.mu.Lock()
	itself(s, 9).mu.Lock()
}

// want: refuted
// open: unsafe pointers are not followed
//
//fair:terminates
func LocksThroughUnsafe() {
	var p unsafe.Pointer
	var mu sync.Mutex
	atomic.StorePointer(&p, unsafe.Pointer(&mu))
	mu.Lock()
	(*sync.Mutex)(atomic.LoadPointer(&p)).Lock()
}

// want: refuted
// open: others may have added to it
//
//fair:prove F returned
func DoneOnAnEscapedGroup(s *shared) {
	own := &shared{}
	s.next = own
	own.wg.Done()
}

// want: refuted
// open: a negative counter is not modelled
//
//fair:terminates
func CounterStaysNegative() {
	var wg sync.WaitGroup
	func() { defer func() { recover() }(); wg.Done() }()
	wg.Wait()
}

// want: refuted
//
//fair:prove F returned
func CounterOverflows() {
	var wg sync.WaitGroup
	wg.Add(1 << 30)
	wg.Add(1 << 30)
}

// want: refuted
//
//fair:prove F returned
func UsedCondIsCopied() {
	c := sync.NewCond(&sync.Mutex{})
	c.Signal()
	var d sync.Cond
	assign(&d, c)
	d.Signal()
}

// want: proved
//
//fair:prove F returned
func NewCondIsCopied() {
	c := *sync.NewCond(&sync.Mutex{})
	c.Signal()
	c.Signal()
}

// want: refuted
//
//fair:prove F returned
func ValueGetsNil() {
	var v atomic.Value
	v.Store(nil)
}

// want: refuted
//
//fair:prove F returned
func ValueGetsTwoTypes() {
	var v atomic.Value
	v.Store(1)
	v.Swap("a")
}

// want: proved
//
//fair:prove F returned
func ValueGetsOneType() {
	var v atomic.Value
	v.Store(1)
	v.CompareAndSwap(1, 2)
}
