package concurrent_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/fairprove/fairprove/internal/extract/concurrent"
	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/prove/engine"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/ts"
)

// A judge decides formulas about the functions of one program.
type judge struct {
	t       *testing.T
	lowerer *lower.Lowerer
	session *solver.Session
}

func newJudge(t *testing.T, p *program.Program) judge {
	j := judge{t, lower.New(p), solver.NewSession("z3")}
	t.Cleanup(j.session.Close)
	return j
}

func (j judge) decide(f *program.Func, text string, request lower.Request) (engine.Verdict, *ts.System) {
	formula, err := ltl.Parse(text)
	if err != nil {
		j.t.Fatal(err)
	}
	for _, atom := range formula.Atoms() {
		request.Atoms = append(request.Atoms, atom.String())
	}
	sys, err := j.lowerer.Lower(j.t.Context(), f, request)
	if err != nil {
		j.t.Fatal(err)
	}
	if sys.Leads.Partial {
		return engine.Outcome{Refutation: engine.Hunt(j.t.Context(), j.session, sys, engine.Claim{Formula: formula}, engine.Options{}, 1)}.Verdict(), sys
	}
	return engine.Decide(j.t.Context(), j.session, sys, engine.Claim{Formula: formula}, engine.Options{Infer: true, Refute: true, Effort: engine.Quick}).Verdict(), sys
}

func generated(t *testing.T, n int, st style) (*program.Program, []string) {
	var bodies []string
	for seed := *firstSeed; seed < *firstSeed+n; seed++ {
		body, _ := generate(seed, st)
		bodies = append(bodies, body)
	}
	return loadBodies(t, newTimers, bodies), bodies
}

// mostLocations keeps the test quick.
const mostLocations = 300

// orders holds, for each family of statements, claims about the order in which its atoms change.
var orders = [][]string{
	{"!closed(a) W e1", "!e1 W closed(b)", "!send(a) W recv(b)"},
	{"!held(mu) W e1", "!e1 W held(rw)", "G(returned -> {marked})"},
	{"!e1 W held(mu)", "G(returned -> finished)", "G(waiting(mu) -> F e1)"},
	{"!returned W e1", "!e1 W returned", "G(returned -> finished)"},
	{"!e1 W closed(child.Done())", "G(closed(ctx.Done()) -> F finished)", "G(returned -> {marked})"},
	{"!e1 W returned", "!finished W e1", "G(returned -> finished)"},
}

func TestReductionKeepsVerdicts(t *testing.T) {
	p, bodies := generated(t, *functions*2/3, style{endless: true})
	j := newJudge(t, p)
	verdicts, saved := map[engine.Verdict]int{}, 0
	for i, f := range p.Funcs {
		for _, claim := range append([]string{"F finished", "F exited", "G(e1 -> F e2)", "!e2 W e1", "G F e1 | F returned"}, orders[(*firstSeed+i)%len(families)]...) {
			request := lower.Request{Eventual: strings.HasPrefix(claim, "F")}
			reduced, small := j.decide(f, claim, request)
			if small.Leads.Partial || len(small.Locations) > mostLocations {
				break
			}
			request.Unreduced, request.Eventual = true, false
			whole, large := j.decide(f, claim, request)
			if reduced != whole && !large.Leads.Partial {
				t.Errorf("seed %d: %s is %v with reduction and %v without:%s", *firstSeed+i, claim, reduced, whole, bodies[i])
			}
			verdicts[whole]++
			saved += len(large.Locations) - len(small.Locations)
		}
	}
	if t.Logf("%v; reduction saved %d locations", verdicts, saved); verdicts[engine.Proved] == 0 || verdicts[engine.Refuted] == 0 || saved <= 0 {
		t.Error("the functions do not put reduction to the test")
	}
}

// Four copies of a goroutine are few enough to list, and enough to be counted.
func TestCountingAndSamplingAgreeWithListing(t *testing.T) {
	p, bodies := generated(t, *functions/4, style{copies: 4})
	j := newJudge(t, p)
	agreed := map[concurrent.Model]int{}
	for i, f := range p.Funcs {
		truth, _ := j.decide(f, "F finished", lower.Request{Eventual: true})
		for _, model := range []concurrent.Model{concurrent.Counted, concurrent.Sampled} {
			switch verdict, _ := j.decide(f, "F finished", lower.Request{Model: uint8(model), Eventual: true}); {
			case verdict == engine.Unknown || truth == engine.Unknown:
			case verdict == truth:
				agreed[model]++
			default:
				t.Errorf("seed %d is %v, but %v in model %d:%s", *firstSeed+i, truth, verdict, model, bodies[i])
			}
		}
	}
	if t.Logf("decided alike, of %d: %v", len(bodies), agreed); 2*agreed[concurrent.Counted] < len(bodies) || agreed[concurrent.Sampled] == 0 {
		t.Error("too few were decided")
	}
}

func TestABoundIsNamed(t *testing.T) {
	p := load(t, `package p

//fair:noleaks
func Chain(n int) {
	last := make(chan int, 1)
	last <- 0
	for range n {
		in, out := last, make(chan int)
		go func() { out <- <-in }()
		last = out
	}
	<-last
}
`)
	verdict, sys := newJudge(t, p).decide(p.Funcs[0], "F finished", lower.Request{Eventual: true})
	named := slices.ContainsFunc(sys.Locations, func(l *ts.Location) bool {
		return l.Kind == ts.Unmodelled && l.Pos.Line == 9 && strings.Contains(l.Text, "more than 3 goroutines")
	})
	if verdict != engine.Unknown || !named || !sys.Leads.Partial {
		t.Errorf("the verdict is %v, of\n%v", verdict, sys)
	}
}

func TestSystemsAreTheSameEachTime(t *testing.T) {
	p, _ := generated(t, 2, style{copies: 4})
	for _, f := range p.Funcs {
		for model := range concurrent.Exhaustive {
			var texts []string
			for range 2 {
				sys, err := lower.New(p).Lower(t.Context(), f, lower.Request{Atoms: []string{"finished"}, Model: uint8(model), Eventual: true})
				texts = append(texts, fmt.Sprint(sys, err))
			}
			if texts[0] != texts[1] {
				t.Errorf("%s has two systems in model %d:\n%s\n%s", f.Name, model, texts[0], texts[1])
			}
		}
	}
}

// This program is not in testprogs, since go vet rejects it.
func TestALockPassedByValueIsHeld(t *testing.T) {
	p := load(t, `package p

import "sync"

//fair:prove G !held(mu)
func Takes(mu sync.Mutex) { mu.TryLock() }
`)
	if verdict, sys := newJudge(t, p).decide(p.Funcs[0], "G !held(mu)", lower.Request{}); verdict != engine.Refuted {
		t.Errorf("the verdict is %v, of\n%v", verdict, sys)
	}
}
