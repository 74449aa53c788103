package goroutines

import (
	"time"
)

// want: refuted
//
//fair:terminates
func AfterFuncHasNoChannel() {
	if time.AfterFunc(1, func() {}).C == nil {
		hang()
	}
}

// want: proved
//
//fair:prove F returned
func ZeroTickerStops() {
	var t time.Ticker
	t.Stop()
}

// want: refuted
//
//fair:terminates
func StopIgnoresTheChannel() {
	a, b := time.NewTimer(time.Hour), time.NewTimer(time.Second)
	c := b.C
	b.C = a.C
	b.Stop()
	<-c
}

// want: proved
//
//fair:terminates
func TimerTakesItsTime() {
	start := time.Now()
	<-time.After(time.Second)
	if time.Since(start) < time.Second {
		hang()
	}
}

// want: refuted
//
//fair:terminates
func SleepsOverlap() {
	start, done := time.Now(), make(chan int)
	go func() { time.Sleep(time.Second); close(done) }()
	time.Sleep(time.Second)
	<-done
	if time.Since(start) < 2*time.Second {
		hang()
	}
}

// want: proved
//
//fair:terminates
func PollsUntilADeadline(ready func() bool) {
	deadline, tick := time.Now().Add(time.Minute), time.NewTicker(time.Second)
	defer tick.Stop()
	for time.Now().Before(deadline) && !ready() {
		<-tick.C
	}
}
