package search

import (
	"runtime"
	"strings"

	"github.com/fairprove/fairprove/internal/hunt/child/input"
	"github.com/fairprove/fairprove/internal/hunt/child/probe"
	"github.com/fairprove/fairprove/internal/hunt/child/state"
	"github.com/fairprove/fairprove/internal/hunt/child/wire"
)

// A watch follows the longest stay in one loop, or the depth of one recursive function.
//
// It finds a repeat by Brent's method: the state is saved whenever the count is a power of
// two, and compared in each later round of the same stay, or in each call within the same call.
type watch struct {
	runner  *runner
	site    int
	fuel    int64
	depth   int64 // at which a recursion is out of fuel; 0 for the search's bound
	bounds  bounds
	effort  int   // bytes of state to compare; 0 for none
	globals []any // pointers
	regions int   // if not 0, the run is described, for a check
	relent  bool  // the client does what it can to end the loop

	run      input.Run
	recorder state.Recorder
	progress progress
	seen     wire.Observation

	stay     probe.Loop // the longest. For a recursion, Rounds is the depth.
	lastTick int64      // of the stay
	saved    int64      // the round of the saved state, or 0
	saving   bool
	answers  int64 // the run's counts when the last epoch began
	yields   int64
	overran  bool
}

// firstSave leaves out the rounds in which a loop is still settling in.
const firstSave = 4

// A recursion is followed this deep in the search, and in a check. Parsers that bound their depth allow less.
const searchDepth, checkDepth = 1 << 14, 1 << 17

// observe runs an input under the watch.
func (w *watch) observe(in *wire.Value) ending {
	w.run = input.Run{Catalog: &input.Registered, MayRelent: w.relent}
	w.recorder.Budget, w.progress.gaps = w.effort, map[uint32]*gaps{}
	probe.Compared = w.progress.compared
	end := w.runner.run(&w.run, in, w, 0, w.bounds)
	w.seen.Rounds, w.seen.Entry = w.stay.Rounds, w.run.Entry
	// The stay must have filled much of the run, and have been going on at its end.
	going := w.lastTick >= probe.Clock-probe.Clock/4 && w.stay.Start <= probe.Clock-probe.Clock/4
	if end != stopped {
		w.seen.Outcome = wire.Ends
	} else if w.seen.Outcome != wire.Repeats && w.overran && going && w.stay.Rounds >= 16 {
		if w.seen.Outcome = wire.Endless; w.progress.nears() {
			w.seen.Outcome = wire.Nears
		}
	}
	return end
}

func (w *watch) Round(site int, stay probe.Loop) bool {
	if site != w.site || stay.Start != w.stay.Start && stay.Rounds <= w.stay.Rounds {
		w.spend(false)
		return false
	}
	if stay.Start != w.stay.Start {
		w.saved = 0
	}
	w.stay = stay
	return w.advance()
}

func (w *watch) Enter(site int) bool {
	if site != w.site {
		w.spend(false)
		return false
	}
	if w.stay.Rounds++; w.stay.Rounds > max(w.depth, searchDepth) {
		w.fuel = 0
	}
	w.advance()
	return true
}

func (w *watch) Leave(site int) {
	if w.stay.Rounds--; w.stay.Rounds < w.saved {
		w.saved = 0
	}
}

// spend stops a run that is out of fuel. It waits a little for the site's own turn, where the stack tells most.
func (w *watch) spend(atSite bool) {
	if probe.Clock > w.fuel && (atSite || probe.Clock > w.fuel+w.fuel/8) {
		w.overran = true
		w.describe()
		w.runner.stop()
	}
}

// advance notes a round, and reports whether its state is wanted.
func (w *watch) advance() bool {
	w.lastTick = probe.Clock
	w.spend(true)
	n := w.stay.Rounds
	if w.saving = n&(n-1) == 0 && n > w.saved; w.saving {
		w.progress.nextEpoch()
		w.answers, w.yields = w.run.Answers, w.run.Yields
		if w.saved = 0; w.relent && n >= firstSave {
			w.run.Relent()
		}
		if n >= firstSave {
			w.saved = n
		}
	}
	return w.saved > 0 && (w.saving || w.recorder.Budget > 0)
}

func (w *watch) State(variables []any) {
	if w.saved == 0 {
		return
	}
	// What is called from here may be instrumented too.
	compared := probe.Compared
	probe.Alarm, probe.Compared = probe.Never, nil
	w.recorder.Known = w.run.Callbacks
	variables = append(variables, w.globals...)
	switch {
	case w.saving:
		// If this is not the caller's goroutine, the call may be about to return.
		for range 8 {
			if runtime.Gosched(); probe.Watcher != w {
				runtime.Goexit()
			}
		}
		if w.regions > 0 && w.effort > 0 {
			w.seen.Company = company()
		}
		if w.recorder.Budget > 0 {
			w.recorder.Save(variables)
		}
		clear(probe.Ran[:w.regions])
	case w.recorder.Budget > 0 && w.recorder.Same(variables):
		w.seen.Outcome, w.seen.Period, w.seen.Doubt = wire.Repeats, w.stay.Rounds-w.saved, w.recorder.Doubt
		w.describe()
		w.runner.stop()
	}
	probe.Alarm, probe.Compared = 0, compared
}

func (w *watch) Quit() { w.runner.stop() }

func (w *watch) hurry(grown uint64) { w.fuel, w.seen.Grown, w.overran = probe.Clock, grown, true }

// describe records where the run is, and what ran since the state was saved.
func (w *watch) describe() {
	if w.regions == 0 {
		return
	}
	probe.Alarm, probe.Compared = probe.Never, nil
	for region, ran := range probe.Ran[:w.regions] {
		if ran {
			w.seen.Regions = append(w.seen.Regions, region)
		}
	}
	w.seen.Company = min(w.seen.Company, company())
	callers := make([]uintptr, 1<<10)
	for runtime.Callers(len(callers), callers[:1]) > 0 {
		callers = make([]uintptr, 8*len(callers))
	}
	callers = callers[:runtime.Callers(0, callers)]
	const outermost = 64
	frames := runtime.CallersFrames(callers[max(0, len(callers)-outermost):])
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		w.seen.Stack = append(w.seen.Stack, wire.Frame{Func: frame.Function, File: frame.File, Line: frame.Line})
	}
}

// company looks at the other goroutines of the run.
func company() wire.Company {
	buffer := make([]byte, 1<<20)
	n := runtime.Stack(buffer, true)
	if n == len(buffer) {
		return wire.Awake
	}
	found := wire.Alone
	for _, stack := range strings.Split(string(buffer[:n]), "\n\n")[1:] {
		_, status, _ := strings.Cut(stack, " [")
		switch {
		case strings.Contains(stack, "/search.Main()") || strings.Contains(stack, "/search.(*link).listen("):
		case strings.HasPrefix(status, "chan ") || strings.HasPrefix(status, "select") || strings.HasPrefix(status, "sync."):
			found = wire.Parked
		default:
			return wire.Awake
		}
	}
	return found
}

// askedClient reports whether the last rounds may have been waiting for a callback or a context of the input.
func (w *watch) askedClient() bool { return w.run.Answers > w.answers || w.run.HasContext }
