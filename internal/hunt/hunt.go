// Package hunt searches for inputs on which the loops that were not proved really hang.
//
// It works in four steps. A plan says which functions are in doubt, and which exported
// functions lead to them and are safe to call. The packages are compiled with probes, through
// an overlay. Child processes fuzz them. Each input that seems to hang is then run again in
// fresh children, and refutes a claim only if it comes back to the same state.
//
// It shares no semantics with the prover: Go itself runs the code. What a refutation
// rests on is in session.repeat, reach.World.Rounds, and the child's state and watch.
package hunt

import (
	"context"
	"errors"
	"fmt"
	"go/token"
	"os"
	"runtime"
	"runtime/debug"
	"time"

	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/report"
)

// ProvedVariable names the environment variable that has a hunt aim at proved loops too, to test the prover.
const ProvedVariable = "FAIRPROVE_HUNT_PROVED"

// ChildMemory is about the most that one child uses, in bytes.
const ChildMemory = 512 << 20

// Config says how to hunt.
type Config struct {
	Duration time.Duration // of the search, which starts once the code is compiled
	Load     program.Config
	Jobs     int    // children at once; 0 for one a processor
	CacheDir string // for the corpus; "" for none
	Repro    bool
	Partial  bool         // the results are only those of some functions, and the others are of no interest
	Proved   bool         // aim at proved loops too
	Progress func(string) // may be nil
}

// A Summary says what a hunt did.
type Summary struct {
	Targets, Reached int // functions in doubt that it aimed at, and whose loops some input ran
	Unsafe, Hidden   int // those that it left out: for what they can reach, and because no exported function leads there
	Hangs, Suspects  int
	Runs             int64
	Crashes          int
	Elapsed          time.Duration
	Notes            []string
}

// String gives a line such as "hunt: 2 hangs in 60s, from 5,000,000 runs that reached 9 of 10 functions in doubt".
func (s *Summary) String() string {
	text := "hunt: nothing to run"
	if s.Targets > 0 {
		text = fmt.Sprintf("hunt: %s and %s in %v, from %d runs that reached %d of %s in doubt",
			count(s.Hangs, "hang"), count(s.Suspects, "suspect"), s.Elapsed.Round(time.Second), s.Runs, s.Reached, count(s.Targets, "function"))
	}
	if s.Unsafe > 0 {
		text += fmt.Sprintf("; left out %d that can reach files, the network or other processes", s.Unsafe)
	}
	if s.Hidden > 0 {
		text += fmt.Sprintf("; left out %d that no exported function leads to", s.Hidden)
	}
	return text
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// Run hunts in the named packages of sources, whose claims have the given results.
// It returns the results with what it found: changed ones are copies, and functions that had no claim get new ones.
// With an error too, it returns what it had found by then.
func Run(ctx context.Context, cfg Config, sources *program.Sources, results []*report.Result) ([]*report.Result, *Summary, error) {
	if runtime.GOOS == "windows" {
		return results, nil, errors.New("-hunt runs only on Unix systems; on Windows, use WSL")
	}
	if cfg.Progress == nil {
		cfg.Progress = func(string) {}
	}
	cfg.Progress("planning the hunt")
	subject, err := load(ctx, cfg.Load, sources)
	if err != nil {
		return results, nil, err
	}
	dir, err := os.MkdirTemp("", "fairprove-hunt-")
	if err != nil {
		return results, nil, err
	}
	defer os.RemoveAll(dir)

	s, err := hunt(ctx, cfg, subject, results, dir, false)
	if failure, ok := errors.AsType[*startError](err); ok && s.plan.needsSandbox {
		// It could not start with its initialisers' system calls blocked, or they could not be blocked.
		if s, err = hunt(ctx, cfg, subject, results, dir, true); err == nil {
			s.summary.Notes = append(s.summary.Notes, "packages that reach outside the process as they start were left out, since "+failure.Error())
		}
	}
	if err != nil {
		return s.book.results(), nil, err
	}
	return s.book.results(), s.summary, nil
}

// hunt makes a plan and follows it. If wary, it leaves out the packages whose initialisers can reach outside the process.
func hunt(ctx context.Context, cfg Config, subject *subject, results []*report.Result, dir string, wary bool) (s *session, err error) {
	s = &session{Config: cfg, dir: dir, book: newBook(results), summary: &Summary{}}
	defer contain(&err)
	if s.plan, err = newPlan(subject, s.book, cfg, wary, s.summary); err != nil || len(s.plan.targets) == 0 {
		return s, err
	}
	cfg.Progress("compiling for the hunt")
	if s.binary, err = s.plan.build(ctx, dir); err != nil {
		return s, err
	}
	return s, s.search(ctx)
}

// contain turns a panic into an error, so that a fault here does not cost the prover's results.
func contain(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("internal error in the hunt: %v\n%s", cause, debug.Stack())
	}
}

// A place is a position that can be compared across loads.
type place struct {
	file         string
	line, column int
}

func placeOf(pos token.Position) place { return place{pos.Filename, pos.Line, pos.Column} }
