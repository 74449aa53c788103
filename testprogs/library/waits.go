package library

import (
	"math/rand/v2"
	"runtime"
	"time"
)

// Poll moves its deadline along with the clock.
//
// want: refuted
//
//fair:terminates
func Poll(ready func() bool, timeout time.Duration) bool {
	for deadline := time.Now().Add(timeout); time.Now().Before(deadline); deadline = time.Now().Add(timeout) {
		if ready() {
			return true
		}
	}
	return false
}

// PollFixed keeps it.
//
// want: proved
//
//fair:terminates
func PollFixed(ready func() bool, timeout time.Duration) bool {
	for deadline := time.Now().Add(timeout); time.Now().Before(deadline); runtime.Gosched() {
		if ready() {
			return true
		}
	}
	return false
}

// Retry reads the clock once.
//
// want: refuted
//
//fair:terminates
func Retry(try func() error, budget time.Duration) (err error) {
	start := time.Now()
	for now := time.Now(); now.Sub(start) < budget; {
		if err = try(); err == nil {
			break
		}
		time.Sleep(time.Second)
	}
	return err
}

// RetryFixed reads it on each round.
//
// want: proved
//
//fair:terminates
func RetryFixed(try func() error, budget time.Duration) (err error) {
	for start := time.Now(); time.Since(start) < budget; {
		if err = try(); err == nil {
			break
		}
		time.Sleep(time.Second)
	}
	return err
}

// Await has the two times the wrong way round.
//
// want: refuted
//
//fair:terminates
func Await(done func() bool, deadline time.Time) bool {
	for !done() {
		if deadline.After(time.Now()) {
			return false
		}
	}
	return true
}

// AwaitFixed has them right.
//
// want: proved
//
//fair:terminates
func AwaitFixed(done func() bool, deadline time.Time) bool {
	for !done() {
		if time.Now().After(deadline) {
			return false
		}
		time.Sleep(min(time.Until(deadline), time.Second))
	}
	return true
}

// Expiry counts in whole seconds.
//
// want: proved
//
//fair:terminates
func Expiry(done func() bool) {
	for end := time.Now().Unix() + 30; time.Now().Unix() < end && !done(); {
		time.Sleep(time.Millisecond)
	}
}

// Buckets steps by an interval that may be zero.
//
// want: refuted
//
//fair:terminates
func Buckets(from, to time.Time, interval time.Duration) (n int) {
	for t := from; t.Before(to); t = t.Add(interval) {
		n++
	}
	return n
}

// BucketsFixed steps by a second at least.
//
// want: proved
//
//fair:terminates
func BucketsFixed(from, to time.Time, interval time.Duration) (n int) {
	for t := from; t.Before(to); t = t.Add(max(interval, time.Second)) {
		n++
	}
	return n
}

// NextRun drops the time that Add returns.
//
// want: refuted
//
//fair:terminates
func NextRun(last, now time.Time) time.Time {
	for !last.After(now) {
		_ = last.Add(time.Hour)
	}
	return last
}

// NextRunFixed keeps it.
//
// want: proved
//
//fair:terminates
func NextRunFixed(last, now time.Time) time.Time {
	for !last.After(now) {
		last = last.Add(time.Hour)
	}
	return last
}

// Hours waits to hit an end that it may step over.
//
// want: refuted
//
//fair:terminates
func Hours(from, to time.Time) (n int) {
	for t := from; !t.Equal(to); t = t.Add(time.Hour) {
		n++
	}
	return n
}

// Other looks for a second choice among one.
//
// want: refuted
//
//fair:requires n > 0
//fair:terminates
func Other(n, taken int) int {
	for {
		if i := rand.IntN(n); i != taken {
			return i
		}
	}
}

// Jitter spends its budget in random steps of one at least.
//
// want: proved
//
//fair:terminates
func Jitter(budget int) (steps int) {
	for ; budget > 0; budget -= 1 + rand.IntN(10) {
		steps++
	}
	return steps
}
