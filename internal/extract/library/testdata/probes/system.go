package probes

import (
	cryptorand "crypto/rand"
	oldrand "math/rand"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"runtime/pprof"
	"runtime/trace"
	"sync"
	"sync/atomic"
	"time"
)

func Instants(seconds, step int64) (int64, int64, int64, bool, bool, bool, int, bool, int64, int64, int64, int64) {
	start := time.Unix(seconds%1e9, 5)
	end := start.Add(time.Duration(step % 1e17))
	d := end.Sub(start)
	return end.Unix(), end.UnixMilli(), end.UnixMicro(), end.Before(start), end.After(start), end.UTC().Equal(start.Local()), end.Compare(start),
		time.Time{}.Add(d).IsZero(), end.UnixNano(), d.Milliseconds(), d.Microseconds(), d.Nanoseconds()
}

// Epoch goes far enough for the counts to overflow.
func Epoch(seconds int64) (int64, int64, int64, int, bool) {
	t := time.Unix(seconds>>2, 7)
	return t.UnixNano(), t.UnixMicro(), t.Unix(), t.Nanosecond(), t == t.Add(0)
}

func Clock(n int) (int64, bool, bool, bool) {
	start := time.Now()
	time.Sleep(time.Duration(n))
	return int64(time.Since(start)), time.Now().Before(start), time.Until(start) > 0, time.Now().IsZero()
}

func Calendar(seconds int64, years, months, days int) (int64, int64, []float64, []int, string) {
	t, d := time.Unix(seconds%1e10, 0), time.Duration(seconds)
	time.Parse(time.Kitchen, "3:04PM")
	time.ParseDuration("1s")
	return int64(t.AddDate(years/8, months/4, days).Sub(t)), int64(time.Time{}.AddDate(0, 0, -days).Sub(time.Time{})),
		[]float64{d.Seconds(), d.Minutes(), d.Hours()},
		[]int{t.Year(), int(t.Month()), t.Day(), t.Hour(), t.Truncate(d).Minute(), t.Round(d).Second(), int(t.Weekday())},
		t.Format(time.Kitchen) + t.String() + d.String()
}

func Random(n int, p []byte) ([]uint64, []uint64, float32, float64, []int, int, int) {
	read, _ := cryptorand.Read(p)
	oldrand.Read(p)
	return []uint64{uint64(rand.Int()), uint64(rand.Int32()), uint64(rand.Int64()), uint64(rand.Uint()), uint64(rand.Uint32()), uint64(rand.Uint64())},
		[]uint64{uint64(rand.IntN(n)), uint64(rand.Int32N(int32(n))), uint64(rand.Int64N(int64(n))), uint64(rand.UintN(uint(n))), uint64(rand.Uint32N(uint32(n))), uint64(rand.Uint64N(uint64(n)))},
		rand.Float32(), rand.Float64(), rand.Perm(n), rand.N(n), read
}

func Generators(n int) ([]uint64, []uint64, []uint64, []float32, []float64, []int, []int) {
	old, r := oldrand.New(oldrand.NewSource(1)), rand.New(rand.NewPCG(1, 2))
	return []uint64{uint64(old.Int()), uint64(old.Int31()), uint64(old.Int63()), uint64(old.Uint32()), uint64(old.Uint64()), uint64(old.Intn(n)), uint64(old.Int31n(int32(n))), uint64(old.Int63n(int64(n)))},
		[]uint64{uint64(r.Int()), uint64(r.Int32()), uint64(r.Int64()), uint64(r.Uint()), uint64(r.Uint32()), uint64(r.Uint64())},
		[]uint64{uint64(r.IntN(n)), uint64(r.Int32N(int32(n))), uint64(r.Int64N(int64(n))), uint64(r.UintN(uint(n))), uint64(r.Uint32N(uint32(n))), uint64(r.Uint64N(uint64(n)))},
		[]float32{old.Float32(), r.Float32()}, []float64{old.Float64(), r.Float64()}, old.Perm(n), r.Perm(n)
}

func atomicInt32(n int32) int {
	var word int32
	var typed atomic.Int32
	atomic.StoreInt32(&word, n)
	typed.Store(atomic.AddInt32(&word, 2))
	atomic.CompareAndSwapInt32(&word, 3, typed.Add(1))
	typed.CompareAndSwap(4, atomic.SwapInt32(&word, typed.Swap(4)))
	return int(atomic.LoadInt32(&word)%100 + typed.Load()%100)
}

func atomicInt64(n int64) int {
	var word int64
	var typed atomic.Int64
	atomic.StoreInt64(&word, n)
	typed.Store(atomic.AddInt64(&word, 2))
	atomic.CompareAndSwapInt64(&word, 3, typed.Add(1))
	typed.CompareAndSwap(4, atomic.SwapInt64(&word, typed.Swap(4)))
	return int(atomic.LoadInt64(&word)%100 + typed.Load()%100)
}

func atomicUint32(n uint32) int {
	var word uint32
	var typed atomic.Uint32
	atomic.StoreUint32(&word, n)
	typed.Store(atomic.AddUint32(&word, 2))
	atomic.CompareAndSwapUint32(&word, 3, typed.Add(1))
	typed.CompareAndSwap(4, atomic.SwapUint32(&word, typed.Swap(4)))
	return int(atomic.LoadUint32(&word)%100 + typed.Load()%100)
}

func atomicUint64(n uint64) int {
	var word uint64
	var typed atomic.Uint64
	atomic.StoreUint64(&word, n)
	typed.Store(atomic.AddUint64(&word, 2))
	atomic.CompareAndSwapUint64(&word, 3, typed.Add(1))
	typed.CompareAndSwap(4, atomic.SwapUint64(&word, typed.Swap(4)))
	return int(atomic.LoadUint64(&word)%100 + typed.Load()%100)
}

func atomicUintptr(n uintptr) int {
	var word uintptr
	var typed atomic.Uintptr
	atomic.StoreUintptr(&word, n)
	typed.Store(atomic.AddUintptr(&word, 2))
	atomic.CompareAndSwapUintptr(&word, 3, typed.Add(1))
	typed.CompareAndSwap(4, atomic.SwapUintptr(&word, typed.Swap(4)))
	return int(atomic.LoadUintptr(&word)%100 + typed.Load()%100)
}

func Atomics(n uint8) []int {
	return []int{atomicInt32(int32(n)), atomicInt64(int64(n)), atomicUint32(uint32(n)), atomicUint64(uint64(n)), atomicUintptr(uintptr(n))}
}

func Locks(n int) (bool, bool, bool, bool, int) {
	var mu sync.Mutex
	var rw sync.RWMutex
	var wg sync.WaitGroup
	mu.Lock()
	mu.Unlock()
	rw.Lock()
	rw.Unlock()
	rw.RLock()
	rw.RUnlock()
	wg.Add(1)
	wg.Done()
	wg.Wait()
	cond := sync.NewCond(&mu)
	cond.Signal()
	cond.Broadcast()
	time.NewTicker(time.Duration(n%8+6) * time.Hour).Reset(time.Duration(n%8+5) * time.Hour)

	var pool sync.Pool
	var m sync.Map
	pool.Put(&n)
	m.Store(1, &n)
	m.LoadOrStore(2, &n)
	m.LoadAndDelete(2)
	m.Delete(3)
	stored, found := m.Load(1)
	*stored.(*int)++

	var flag atomic.Bool
	var value atomic.Value
	var pointer atomic.Pointer[int]
	flag.Store(true)
	value.Store(1)
	pointer.Store(&n)
	*pointer.Load()++
	swapped := flag.CompareAndSwap(flag.Swap(false), flag.Load()) || value.CompareAndSwap(value.Swap(2), value.Load()) || pointer.CompareAndSwap(pointer.Swap(nil), nil)
	return mu.TryLock(), rw.TryRLock() && !rw.TryLock(), found, swapped, n
}

func Harmless(n int) (int, bool, bool) {
	if n == 1000 {
		runtime.GC()
		debug.FreeOSMemory()
		debug.PrintStack()
		pprof.SetGoroutineLabels(nil)
		trace.Log(nil, "", "")
	}
	runtime.LockOSThread()
	runtime.UnlockOSThread()
	runtime.KeepAlive(&n)
	pprof.StopCPUProfile()
	return runtime.GOMAXPROCS(0) + n, trace.IsEnabled(), len(debug.Stack()) > 0
}
