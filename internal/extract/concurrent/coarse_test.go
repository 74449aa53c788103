package concurrent_test

import (
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/fairprove/fairprove/internal/extract/concurrent"
	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/prove/engine"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

var coarseModels = map[string]concurrent.Model{"Skeleton": concurrent.Skeleton, "Modular": concurrent.Modular, "Serial": concurrent.Serial, "Forked": concurrent.Forked}

// proves reports whether the model proves formula of f.
func (j judge) proves(f *program.Func, formula *ltl.Formula, model concurrent.Model) bool {
	if model == concurrent.Forked && !strings.Contains(formula.String(), "F ") {
		return false // it serves only claims that something ends
	}
	request := lower.Request{Model: uint8(model), Eventual: strings.HasPrefix(formula.String(), "F")}
	for _, atom := range formula.Atoms() {
		request.Atoms = append(request.Atoms, atom.String())
	}
	sys, err := j.lowerer.Lower(j.t.Context(), f, request)
	if errors.Is(err, concurrent.ErrUnfit) {
		return false
	} else if err != nil {
		j.t.Fatal(err)
	}
	effort := engine.Glance
	if model == concurrent.Forked {
		effort = engine.Quick
	}
	return !sys.Leads.Partial && engine.Decide(j.t.Context(), j.session, sys, engine.Claim{Formula: formula}, engine.Options{Infer: true, Effort: effort}).Verdict() == engine.Proved
}

// The exact models come first, and would refute the near misses before these are asked.
func TestCoarseModelsProveOnlyWhatIsTrue(t *testing.T) {
	source, err := os.ReadFile("testdata/coarse.go")
	if err != nil {
		t.Fatal(err)
	}
	p := load(t, string(source))
	j := newJudge(t, p)
	for _, f := range p.Funcs {
		if f.Spec == nil || !f.IsExported() {
			continue
		}
		provers, isTrue := strings.CutPrefix(f.Decl.Doc.Text(), "proved by:")
		for name, model := range coarseModels {
			if must := isTrue && strings.Contains(provers, name); (must || !isTrue && (provers == "" || strings.Contains(provers, name))) && j.proves(f, f.Spec.Claims[0].Formula, model) != must {
				t.Errorf("%s: proved by %s is %t", f.Name, name, !must)
			}
		}
	}
}

func TestCoarseModelsAgreeWithListing(t *testing.T) {
	p, bodies := generated(t, *functions/4, style{endless: true})
	j := newJudge(t, p)
	proved := 0
	for i, f := range p.Funcs {
		for _, claim := range []string{"F finished", "F exited", "G !returned", "G !panicked"} {
			formula, err := ltl.Parse(claim)
			if err != nil {
				t.Fatal(err)
			}
			for name, model := range coarseModels {
				if !j.proves(f, formula, model) {
					continue
				}
				proved++
				if truth, _ := j.decide(f, claim, lower.Request{Eventual: strings.HasPrefix(claim, "F")}); truth == engine.Refuted {
					t.Errorf("seed %d: %s proves %s, which is false:%s", *firstSeed+i, name, claim, bodies[i])
				}
			}
		}
	}
	if t.Logf("%d proofs", proved); proved == 0 {
		t.Error("nothing was proved")
	}
}
