package difftest

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/ts"
)

var (
	from      = flag.Uint64("from", 1, "the seed of the first function")
	functions = flag.Uint64("functions", 50, "how many functions to test")
	arch      = flag.String("arch", runtime.GOARCH, "the GOARCH to test, which this machine must be able to run")
	dump      = flag.Bool("dump", false, "print the source, and the systems that fail")
)

func TestSystemsAdmitRealRuns(t *testing.T) {
	t.Setenv("GOARCH", *arch)
	var samples []*sample
	for i := range *functions {
		samples = append(samples, generate(*from+i))
		if *dump {
			t.Log(numbered(samples[i].file()))
		}
	}
	traces := runCompiled(t, samples)
	dir := writeModule(t, samples, "package main\n\nfunc main() {}\n", func(source string) string { return source })
	p, err := program.Load(t.Context(), program.Config{Dir: dir, Patterns: []string{"."}})
	if err != nil {
		t.Fatal(err)
	}
	session := solver.NewSession("")
	defer session.Close()
	session.Stall = 2 * time.Second // a query that is cut short leaves its run undecided
	c := &checker{T: t, lowerer: lower.New(p), session: session, counts: map[outcome]int{}}
	for _, s := range samples {
		f := p.Funcs[slices.IndexFunc(p.Funcs, func(f *program.Func) bool { return f.Name == s.name })]
		for _, request := range requests(s, f) {
			if !c.check(s, f, request, traces[s]) {
				break
			}
		}
	}
	t.Log(c.counts)
	if decided := c.counts[exact] + c.counts[admitted]; *functions >= 50 && (c.counts[exact] < decided/3 || c.counts[undecided]+c.counts[unmodelled] > decided/5) {
		t.Errorf("too few runs are exact or decided: %v", c.counts)
	}
}

// requests draws the systems of f to test. With fewer atoms, more paths are merged and more calls summarised.
func requests(s *sample, f *program.Func) []lower.Request {
	random := rand.New(rand.NewPCG(s.seed, 1))
	var atoms []string
	for _, atom := range f.Spec.Claims[0].Formula.Atoms() {
		atoms = append(atoms, atom.String())
	}
	// The environment's writes are seen as one change, though it may call code that makes many.
	if random.IntN(2) == 0 || slices.Contains(s.features, "environment") {
		atoms = slices.DeleteFunc(atoms, isExpression)
	}
	effort := func() int { return random.IntN(lower.MaxEffort + 1) }
	return []lower.Request{
		{Goal: lower.Temporal, Atoms: []string{"panicked", "returned"}, Effort: effort(), Strict: random.IntN(4) == 0},
		{Goal: lower.Temporal, Atoms: atoms, Effort: effort(), Strict: random.IntN(4) == 0},
		{Goal: lower.Loops, Effort: effort(), Detail: []lower.Detail{lower.Whole, lower.Whole, lower.Focused, lower.Outline}[random.IntN(4)]},
	}
}

type checker struct {
	*testing.T
	lowerer *lower.Lowerer
	session *solver.Session
	counts  map[outcome]int
}

// check reports whether one system of f admits all its traces.
func (c *checker) check(s *sample, f *program.Func, request lower.Request, traces [][]record) bool {
	name := fmt.Sprintf("%s %v, goal %d, effort %d, detail %d, strict %t, atoms %v", s.name, s.features, request.Goal, request.Effort, request.Detail, request.Strict, request.Atoms)
	sys, err := c.lower(f, request)
	if request.Goal == lower.Loops && request.Effort > 0 && errors.Is(err, exec.ErrTooLarge) {
		return true // -all gives up on such a system, and stays with a coarser one
	}
	if err != nil {
		c.Errorf("%s: %v", name, err)
		return false
	}
	const workPerQuery = 60_000
	prover := c.session.Begin(sys.Terms).WithLimit(workPerQuery)
	for i, in := range s.inputs {
		r := &replay{ctx: c.Context(), sys: sys, tb: sys.Terms, solver: prover, request: request, sample: s, trace: traces[i], spare: int64(i), runOn: i == 0, termsBefore: sys.Terms.Size()}
		if last := lastHelperProbe(s, r.trace); last >= 0 && i%2 == 1 && request.Goal == lower.Temporal {
			r.trace, r.target = r.trace[:last], r.trace[last]
		}
		o := r.run(in)
		if c.counts[o]++; o == rejected {
			c.Errorf("%s, input %v: before record %d, %s %s:\n%s", name, in, r.furthest, r.trace[r.furthest].kind, r.trace[r.furthest].text, strings.Join(r.complaints, "\n"))
			if *dump {
				c.Logf("%v\n%v", r.trace, sys)
			}
			return false
		}
	}
	return true
}

func lastHelperProbe(s *sample, trace []record) int {
	for i, rec := range slices.Backward(trace) {
		if s.inHelper(rec) {
			return i
		}
	}
	return -1
}

func (c *checker) lower(f *program.Func, request lower.Request) (sys *ts.System, err error) {
	defer func() {
		if *dump {
			return
		}
		if r := recover(); r != nil {
			err = fmt.Errorf("panic: %v", r)
		}
	}()
	return c.lowerer.Lower(c.Context(), f, request)
}

func numbered(source string) string {
	var text strings.Builder
	for i, line := range strings.Split(source, "\n") {
		if line != "" {
			fmt.Fprintf(&text, "\n%3d %s", i+1, line)
		}
	}
	return text.String()
}
