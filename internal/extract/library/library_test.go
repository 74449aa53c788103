package library

import (
	"flag"
	"fmt"
	"io"
	"log"
	"maps"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/policy"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
)

var (
	samples = flag.Int("samples", 6, "the number of inputs for each probe and level of detail")
	seed    = flag.Uint64("seed", 1, "the seed of the inputs")
)

// TestContracts checks that the contracts allow what the real functions do, that
// the exact ones allow nothing else, and that no row goes without such a check.
func TestContracts(t *testing.T) {
	defer log.SetOutput(log.Writer())
	log.SetOutput(io.Discard)
	probes := allProbes()
	p, roots := load(t, probes)
	r := &recorder{applied: map[*exec.Contract]bool{}}
	world, session := exec.NewWorld(p, r), solver.NewSession("")
	defer session.Close()
	world.Policy = policy.Standard{}
	ran := 0
	for n, probe := range probes {
		t.Run(strings.TrimPrefix(probe.name, probesPath+".")+probe.twin, func(t *testing.T) {
			r.probe, r.panics, ran = probe, false, ran+1
			random := rand.New(rand.NewPCG(*seed, uint64(n)))
			for _, goal := range []exec.Goal{exec.Temporal, exec.Loops} {
				m := newModel(t, world, r, exec.Options{Root: roots[fmt.Sprint("call", n)], Goal: goal})
				smt := session.Begin(m.Terms)
				for i := range *samples {
					m.check(t, smt, probe, sampler{random, i%3 == 0, probe.takesAnyInt()})
				}
			}
		})
	}
	for _, rows := range []table{functions, methods} {
		for _, name := range slices.Sorted(maps.Keys(rows)) {
			if !r.applied[rows[name]] && ran == len(probes) {
				t.Errorf("no probe uses the contract of %s", name)
			}
		}
	}
}

func (m *model) check(t *testing.T, smt *solver.Solver, p probe, s sampler) {
	var args []reflect.Value
	for i := range p.real.Type().NumIn() {
		args = append(args, s.value(p.real.Type().In(i)))
	}
	input := show(args, ", ")
	bound, values := m.bind(args)
	before := strings.Split(show(args, "\n"), "\n")
	results, thrown := run(p.real, args)
	returned := thrown == nil
	if _, crashed := thrown.(runtime.Error); !returned && !crashed && functions[p.name] != nil && !m.recorder.panics {
		t.Fatalf("(%s) panics with %v, and the row does not say that it can", input, thrown)
	}
	for i, after := range strings.Split(show(args, "\n"), "\n") {
		if row := functions[p.name]; row != nil && after != before[i] && !slices.Contains(row.Written, i) {
			t.Fatalf("(%s): argument %d is written, and the row does not say so", input, i)
		}
	}
	if !returned && m.Goal == exec.Loops {
		return // calls are taken to return
	}
	scribble(results)
	outcome := func(withCapacity bool) *term.Term {
		if m.comparesCapacity = withCapacity; returned {
			return m.gives(slices.Concat(results, args))
		}
		return m.Terms.Not(m.gives(nil))
	}
	decide := func(cond *term.Term) solver.Status {
		return smt.Decide(t.Context(), m.Terms.Apply(values, m.Terms.And(bound, m.facts, cond)))
	}
	if status := decide(outcome(true)); status != solver.Sat {
		t.Fatalf("goal %d: (%s) really gives (%s), returning: %t, which is %v under the contracts", m.Goal, input, show(results, ", "), returned, status)
	}
	if p.exact && s.short && m.Goal == exec.Temporal {
		if status := decide(m.Terms.Not(outcome(false))); status != solver.Unsat {
			t.Fatalf("(%s) really gives (%s), and another outcome is %v under the contracts", input, show(results, ", "), status)
		}
	}
}

func run(f reflect.Value, args []reflect.Value) (results []reflect.Value, thrown any) {
	defer func() { thrown = recover() }()
	return f.Call(args), nil
}

func show(values []reflect.Value, separator string) string {
	var texts []string
	for _, v := range values {
		texts = append(texts, fmt.Sprintf("%#v", v))
	}
	return strings.Join(texts, separator)
}

func TestFoldedFunctionsHaveRows(t *testing.T) {
	for name := range pure() {
		if functions[name] == nil {
			t.Errorf("%s is folded, but has no row", name)
		}
	}
}
