package search

import (
	"runtime"
	"runtime/metrics"
	"time"

	"github.com/fairprove/fairprove/internal/hunt/child/input"
	"github.com/fairprove/fairprove/internal/hunt/child/probe"
	"github.com/fairprove/fairprove/internal/hunt/child/wire"
)

// An ending is how a run ended.
type ending int

const (
	returned ending = iota
	failed          // by a panic, or a constructor's error
	stopped         // by its watcher
	blocked
	stuck // in code with no probes, so that the process must go
)

// A watcher listens to one run.
type watcher interface {
	probe.Listener
	// hurry says that the run is out of time, or has used too much memory. The watcher must stop it soon.
	hurry(grown uint64)
}

// Bounds are a run's backstops.
type bounds struct {
	time     time.Duration // of the processor
	memory   uint64
	patience time.Duration // for a run that waits
}

const (
	searchMemory = 192 << 20
	checkMemory  = 256 << 20
	pulse        = 5 * time.Millisecond
)

// A runner runs inputs on a goroutine that it can do without: a run is stopped by
// runtime.Goexit, which no deferred call can recover from, and a blocked one is left behind.
type runner struct {
	jobs    chan job
	ended   chan ending
	stopped chan struct{}
	pulse   *time.Ticker
	memory  []metrics.Sample
	lost    int // goroutines left behind
}

type job struct {
	run   *input.Run
	input *wire.Value
}

func newRunner() *runner {
	return &runner{
		stopped: make(chan struct{}, 1), pulse: time.NewTicker(pulse),
		memory: []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}, {Name: "/memory/classes/heap/stacks:bytes"}},
	}
}

func serve(jobs <-chan job, ended chan<- ending) {
	defer func() { ended <- stopped }() // the input itself may call Goexit
	for j := range jobs {
		if j.run.Do(j.input) {
			ended <- returned
		} else {
			ended <- failed
		}
	}
}

// stop ends the run from within. Whatever else of it reaches a probe ends too.
func (r *runner) stop() {
	probe.Watcher, probe.Alarm, probe.Compared = halt{r}, -1, nil
	select {
	case r.stopped <- struct{}{}:
	default:
	}
	runtime.Goexit()
}

// halt is the watcher of a run that is being stopped.
type halt struct{ *runner }

func (h halt) Round(int, probe.Loop) bool { h.stop(); return false }
func (h halt) Enter(int) bool             { h.stop(); return false }
func (h halt) Leave(int)                  {}
func (h halt) State([]any)                { h.stop() }
func (h halt) Quit()                      { h.stop() }

// run runs an input. The watcher hears of each tick after the alarm.
func (r *runner) run(run *input.Run, in *wire.Value, w watcher, alarm int64, b bounds) ending {
	if r.jobs == nil {
		r.jobs, r.ended = make(chan job, 1), make(chan ending, 2)
		go serve(r.jobs, r.ended)
	}
	probe.Watcher, probe.Clock, probe.Alarm = w, 0, alarm
	goroutines := runtime.NumGoroutine()
	r.jobs <- job{run, in}
	end := r.await(w, b)
	if end > failed {
		close(r.jobs)
		r.jobs = nil
	}
	// What the run has left going must not be taken for part of the next.
	if end > failed || runtime.NumGoroutine() > goroutines {
		probe.Watcher, probe.Alarm, probe.Compared = halt{r}, -1, nil
		// A deep stack takes several turns to unwind.
		for turn := 0; turn < 3 || turn < 50 && end == stopped && len(r.ended) == 0; turn++ {
			runtime.Gosched()
		}
	}
	probe.Alarm, probe.Compared = probe.Never, nil
	if len(r.stopped) > 0 {
		<-r.stopped
	}
	return end
}

func (r *runner) await(w watcher, b bounds) ending {
	var (
		start, hurried time.Duration
		clock          = int64(-1)
		moved          time.Time
	)
	for {
		select {
		case end := <-r.ended:
			if len(r.stopped) > 0 {
				return stopped
			}
			return end
		case <-r.stopped:
			return stopped
		case <-r.pulse.C:
		}
		now := processorTime()
		if clock < 0 {
			start = now
		}
		// With one processor, a yield that comes straight back shows that nothing else can run.
		if clock == probe.Clock {
			runtime.Gosched()
		}
		if clock != probe.Clock || processorTime()-now > time.Millisecond {
			clock, moved = probe.Clock, time.Now()
		} else if time.Since(moved) >= b.patience && len(r.ended)+len(r.stopped) == 0 {
			r.lost++
			return blocked
		}
		var grown uint64
		if used := r.memoryInUse(); used > b.memory {
			grown = used
		}
		switch late := now - hurried; {
		case hurried == 0 && (grown > 0 || now-start > b.time):
			hurried = now
			w.hurry(grown)
		case hurried > 0 && late > 500*time.Millisecond+2*b.time:
			return stuck
		case hurried > 0 && late > b.time: // one round may have much to copy
			probe.Watcher, probe.Alarm = halt{r}, -1
			probe.Compared = func(probe.Comparison) { r.stop() } // the only probes in a dependency
		}
	}
}

func (r *runner) memoryInUse() uint64 {
	metrics.Read(r.memory)
	return r.memory[0].Value.Uint64() + r.memory[1].Value.Uint64()
}
