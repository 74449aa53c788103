package concurrent_test

import (
	"flag"
	"fmt"
	"maps"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/fairprove/fairprove/internal/extract/concurrent"
	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/ts"
)

var (
	firstSeed = flag.Int("from", 0, "the seed of the first generated function")
	functions = flag.Int("functions", 24, "how many functions to generate")
)

// harness runs each function many times at once, with random delays. When all goroutines have come
// to rest it prints, for each run, the function, whether all its goroutines ended, and its events.
const harness = `package main

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"runtime"
	"sync"
	"time"
)

type run struct {
	mu              sync.Mutex
	function, alive int
	events          []int
}

func (r *run) locked(f func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	f()
}

func dawdle() {
	switch rand.IntN(4) {
	case 0:
		runtime.Gosched()
	case 1:
		time.Sleep(time.Duration(rand.IntN(200)) * time.Microsecond)
	}
}

func (r *run) event(n int) {
	dawdle()
	r.locked(func() { r.events = append(r.events, n) })
	dawdle()
}

func (r *run) start(f func()) {
	r.locked(func() { r.alive++ })
	go func() {
		defer r.locked(func() { r.alive-- })
		dawdle()
		f()
	}()
	dawdle()
}

func main() {
	var runs []*run
	for range 25 {
		for i, f := range functions {
			r := &run{function: i}
			runs = append(runs, r)
			r.start(func() { f(r) })
		}
	}
	busy, dump := regexp.MustCompile("\\[(runnable|sleep|running|preempted|GC assist[a-z ]*|semacquire)[],]"), make([]byte, 64<<20)
	for quiet := 0; quiet < 3; quiet++ {
		time.Sleep(30 * time.Millisecond)
		if len(busy.FindAll(dump[:runtime.Stack(dump, true)], 2)) > 1 {
			quiet = -1
		}
	}
	for _, r := range runs {
		r.locked(func() { fmt.Println(r.function, r.alive == 0, r.events) })
	}
}
`

// realRuns returns the distinct outcomes of running the bodies.
func realRuns(t *testing.T, header string, bodies []string) []string {
	source := header + imports + "\nvar functions = []func(*run){\n"
	for _, body := range bodies {
		body = strings.NewReplacer("<go", "r.start(func() {", "go>", "})").Replace(eventMark.ReplaceAllString(body, "r.event($1)"))
		source += "func(r *run) {" + body + "},\n"
	}
	cmd := exec.CommandContext(t.Context(), "go", "run", ".")
	cmd.Dir = writeModule(t, map[string]string{"functions.go": source + "}\n", "main.go": harness})
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return slices.Compact(slices.Sorted(strings.Lines(string(out))))
}

// admits reports whether sys has a run with just these events that comes to rest, finished or not.
// Its first atom is `finished`, and the rest are the events in order.
func admits(sys *ts.System, events []int, finished bool) bool {
	follow := func(from map[*ts.Location]bool, event int) map[*ts.Location]bool {
		to := map[*ts.Location]bool{}
		for l := range from {
			for _, t := range l.Out {
				if slices.Index(t.Letter[1:], sys.Terms.True) == event {
					to[t.To] = true
				}
			}
		}
		return to
	}
	silently := func(at map[*ts.Location]bool) map[*ts.Location]bool {
		for fresh := at; len(fresh) > 0; maps.Copy(at, fresh) {
			fresh = follow(fresh, -1)
			maps.DeleteFunc(fresh, func(l *ts.Location, _ bool) bool { return at[l] })
		}
		return at
	}
	at := silently(map[*ts.Location]bool{sys.Start: true})
	for _, event := range events {
		at = silently(follow(at, event))
	}
	for l := range at {
		if slices.ContainsFunc(l.Out, func(t *ts.Transition) bool {
			return t.To == l && len(t.Requests) == 0 && t.Letter[0].IsTrue() == finished
		}) {
			return true
		}
	}
	return false
}

// Every outcome that the runtime really gives must be a fair run of the model.
func TestRealRunsAreRunsOfTheModel(t *testing.T) {
	var all, timed []int
	for seed := *firstSeed; seed < *firstSeed+*functions; seed++ {
		all = append(all, seed)
	}
	// The last family is that of timers.
	for _, n := range all[:len(all)/2] {
		timed = append(timed, (n+1)*len(families)-1)
	}
	t.Run("all", func(t *testing.T) { compareWithRuntime(t, newTimers, all) })
	t.Run("old timers", func(t *testing.T) { compareWithRuntime(t, oldTimers, timed) })
}

func compareWithRuntime(t *testing.T, header string, seeds []int) {
	var bodies []string
	var atoms [][]string
	for _, seed := range seeds {
		body, events := generate(seed, style{})
		names := []string{"finished"}
		for i := range events {
			names = append(names, fmt.Sprint("e", i))
		}
		bodies, atoms = append(bodies, body), append(atoms, names)
	}
	p := loadBodies(t, header, bodies)
	lowerer, systems := lower.New(p), make([]*ts.System, len(bodies))
	for i, f := range p.Funcs {
		sys, err := lowerer.Lower(t.Context(), f, lower.Request{Atoms: atoms[i], Model: uint8(concurrent.Exhaustive)})
		if err != nil || sys.Leads.Partial {
			t.Fatalf("seed %d has no whole system (%v):%s", seeds[i], err, bodies[i])
		}
		systems[i] = sys
	}
	outcomes, stuck := realRuns(t, header, bodies), 0
	for _, outcome := range outcomes {
		fields := strings.FieldsFunc(outcome, func(r rune) bool { return strings.ContainsRune(" []\n", r) })
		i, _ := strconv.Atoi(fields[0])
		var events []int
		for _, field := range fields[2:] {
			n, _ := strconv.Atoi(field)
			events = append(events, n)
		}
		if fields[1] == "false" {
			stuck++
		}
		if !admits(systems[i], events, fields[1] == "true") {
			t.Errorf("seed %d: the model has no run with events %v and finished = %s:%s", seeds[i], events, fields[1], bodies[i])
		}
	}
	if t.Logf("%d outcomes, %d with stuck goroutines", len(outcomes), stuck); stuck == 0 || stuck == len(outcomes) {
		t.Error("the functions do not show both kinds of outcome")
	}
}
