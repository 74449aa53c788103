package oracle

import (
	"flag"
	"fmt"
	"go/format"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/fairprove/fairprove/internal/driver"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/scc"
	"github.com/fairprove/fairprove/internal/verify"
)

var (
	programs = flag.Int("programs", 30, "how many programs to generate")
	seed     = flag.Uint64("seed", 1, "which programs to generate")
)

// A moment is what a claim can see of a state.
type moment struct {
	memory    int // of the claim's monitor
	exited, p bool
}

// A claim is violated by a run that in the end keeps to some moments, and is at marked ones for ever more.
type claim struct {
	formula string // P stands for a comparison
	events  string
	monitor func(memory int, event string) int
	keeps   func(moment) bool
	marked  func(moment) bool // nil for all
}

const memories = 3

func sawA(memory int, event string) int {
	if event == "a" {
		return 1
	}
	return memory
}

func owesB(memory int, event string) int {
	if event == "b" {
		return 0
	}
	return sawA(memory, event)
}

func justA(_ int, event string) int { return sawA(0, event) }

var claims = []claim{
	{formula: "F exited", keeps: func(m moment) bool { return !m.exited }},
	{formula: "G F {P}", keeps: func(m moment) bool { return !m.p }},
	{formula: "F G {P}", keeps: func(moment) bool { return true }, marked: func(m moment) bool { return !m.p }},
	{formula: "G F a", events: "a", monitor: justA, keeps: func(m moment) bool { return m.memory == 0 }},
	{formula: "F a", events: "a", monitor: sawA, keeps: func(m moment) bool { return m.memory == 0 }},
	{formula: "G !a", events: "a", monitor: sawA, keeps: func(m moment) bool { return m.memory == 1 }},
	{formula: "F G !a", events: "a", monitor: justA, keeps: func(moment) bool { return true }, marked: func(m moment) bool { return m.memory == 1 }},
	{formula: "G(a -> F b)", events: "ab", monitor: owesB, keeps: func(m moment) bool { return m.memory == 1 }},
	{formula: "G(a -> F(b | returned))", events: "ab", monitor: owesB, keeps: func(m moment) bool { return m.memory == 1 && !m.exited }},
	{formula: "G(a -> X(!a U b))", events: "ab", keeps: func(m moment) bool { return m.memory != 0 }, monitor: func(memory int, event string) int {
		if memory == 2 || memory == 1 && event == "a" {
			return 2
		}
		return owesB(memory, event)
	}},
}

// A problem is a generated function with its claim.
type problem[T byteSized] struct {
	claim
	code     []*instruction[T]
	p        func(store[T]) bool
	requires func(store[T]) bool
	assumesC bool // G F c
}

// generate returns the source of a function, and the truth about its claim.
func generate[T byteSized](name string, random *rand.Rand) (string, report.Verdict) {
	g := &generator[T]{Rand: random}
	pr := problem[T]{claim: claims[0], assumesC: g.IntN(5) == 0, requires: func(store[T]) bool { return true }}
	if g.IntN(2) == 0 {
		pr.claim = claims[g.IntN(len(claims))]
	}
	p := g.comparison(g.IntN(2))
	directives := "//fair:prove " + strings.ReplaceAll(pr.formula, "P", p.text)
	if pr.assumesC {
		directives, pr.events = directives+"\n//fair:assume G F c", pr.events+"c"
	}
	if low := T(g.IntN(4)); g.IntN(4) > 0 {
		directives += fmt.Sprintf("\n//fair:requires %d <= y && y <= %d", low, low+3)
		pr.requires = func(s store[T]) bool { return low <= s[1] && s[1] <= low+3 }
	}
	g.body(pr.events)
	pr.code, pr.p = g.code, p.eval
	source := fmt.Sprintf("%s\nfunc %s(x, y %T, flip func() bool) {\n%s}\n\n", directives, name, T(0), &g.text)
	if pr.violated() {
		return source, report.Refuted
	}
	return source, report.Proved
}

// violated lists all reachable states, and looks for a cycle among them that breaks the claim.
func (pr *problem[T]) violated() bool {
	type state struct {
		at     *instruction[T]
		memory int
		store  store[T]
	}
	var states []state
	numbers := make([]int32, len(pr.code)*memories<<16)
	number := func(s state) int {
		n := &numbers[(s.at.index*memories+s.memory)<<16|int(uint8(s.store[0]))<<8|int(uint8(s.store[1]))]
		if *n == 0 {
			states = append(states, s)
			*n = int32(len(states))
		}
		return int(*n - 1)
	}
	for i := range 1 << 16 {
		if s := (store[T]{T(i >> 8), T(i)}); pr.requires(s) {
			number(state{pr.code[0], 0, s})
		}
	}
	seen := func(s state) moment { return moment{s.memory, len(s.at.next) == 0, pr.p(s.store)} }
	var kept [][]int
	for i := 0; i < len(states); i++ {
		s := states[i]
		keeps, targets := pr.keeps(seen(s)), s.at.next
		switch {
		case len(targets) == 0:
			targets = []*instruction[T]{s.at}
		case s.at.assign != nil:
			s.store = s.at.assign(s.store)
		case s.at.test != nil && s.at.test(s.store):
			targets = targets[:1]
		case s.at.test != nil:
			targets = targets[1:]
		}
		if pr.monitor != nil {
			s.memory = pr.monitor(s.memory, s.at.event)
		}
		kept = append(kept, nil)
		for _, s.at = range targets {
			if n := number(s); keeps {
				kept[i] = append(kept[i], n)
			}
		}
	}
	components := scc.Find(kept)
	marked, fair := map[int]bool{}, map[int]bool{}
	for i, s := range states {
		if c := components.Of[i]; components.OnCycle(i) {
			marked[c] = marked[c] || pr.marked == nil || pr.marked(seen(s))
			if fair[c] = fair[c] || !pr.assumesC || s.at.event == "c"; marked[c] && fair[c] {
				return true
			}
		}
	}
	return false
}

func TestNoVerdictContradictsExhaustiveExecution(t *testing.T) {
	sources, truth := map[string]string{}, map[string]report.Verdict{}
	file := "package generated\n\n"
	for i := range *programs {
		name, random := fmt.Sprint("F", i), rand.New(rand.NewPCG(*seed, uint64(i)))
		if i%2 == 0 {
			sources[name], truth[name] = generate[uint8](name, random)
		} else {
			sources[name], truth[name] = generate[int8](name, random)
		}
		file += sources[name]
	}
	tally := map[[2]report.Verdict]int{}
	check(t, file, func(r *report.Result) error {
		want := truth[r.Func]
		tally[[2]report.Verdict{want, r.Verdict}]++
		source, _ := format.Source([]byte(sources[r.Func]))
		switch {
		case r.Verdict == report.Unknown && !strings.Contains(r.Reason, "internal error"):
			t.Logf("unknown, and should be %s: %s\n%s", want, r.Reason, source)
		case r.Verdict != want:
			t.Errorf("WRONG: %s, but should be %s. %s\n%s", r.Verdict, want, r.Reason, source)
		}
		return nil
	})
	decided := 0
	for _, v := range []report.Verdict{report.Proved, report.Refuted} {
		right := tally[[2]report.Verdict{v, v}]
		decided += right
		t.Logf("%s: %d of %d", v, right, right+tally[[2]report.Verdict{v, report.Unknown}])
	}
	if 4*decided < 3**programs {
		t.Errorf("only %d of %d programs are decided", decided, *programs)
	}
}

// check runs the tool on a package of one file.
func check(t *testing.T, file string, each func(*report.Result) error) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{"go.mod": "module generated\n\ngo 1.24\n", "generated.go": file} {
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	sources, err := program.List(t.Context(), program.Config{Patterns: []string{"."}})
	if err != nil {
		t.Fatal(err)
	}
	cfg := driver.Config{Options: verify.Options{Infer: true}, Timeout: time.Minute}
	if err := driver.Run(t.Context(), cfg, sources, driver.Listener{Result: each}); err != nil {
		t.Fatal(err)
	}
}
