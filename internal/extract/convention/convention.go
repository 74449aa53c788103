// Package convention finds the claims that Go code makes without saying so: a function that looks
// at its context means to stop, and one that releases a lock means to do so on every path.
//
// It only chooses what to ask, so a fault here cannot make a wrong proof. But it does decide which
// runs count as ones that a client can cause. Where in doubt it makes no claim.
package convention

import (
	"go/token"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/concurrent"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// A Claim holds if each of its questions is answered by a proof. It is plain data.
type Claim struct {
	Name      string
	Questions []Question
	// Pins holds directives that say as much, or more.
	Pins []string
}

// A Question is a formula about one system.
type Question struct {
	Formula *ltl.Formula
	// Besides, if not nil, must be proved of the same system. A run that violates it is no refutation.
	Besides *ltl.Formula
	concurrent.Conventions
	Driver string // the function that stands for a client, or "" to run the claim's own
	// Refutes says that a counterexample is a run that a client can cause, and Partial that a proof says nothing.
	Refutes, Partial bool
}

// A Finder finds the claims of a program. It is safe for concurrent use.
type Finder struct {
	program  *program.Program
	flows    *flow.Cache
	habits   sync.Map // the *habits of an *ssa.Function
	packages sync.Map // the func() *customs of an *ssa.Package
}

// NewFinder returns a finder for p.
func NewFinder(p *program.Program, flows *flow.Cache) *Finder {
	return &Finder{program: p, flows: flows}
}

// Claims returns those of the function or the type f.
func (x *Finder) Claims(f *program.Func) (claims []Claim) {
	if f.Type != nil {
		return x.closes(f)
	}
	if !x.program.Build(f.SSA) {
		return nil
	}
	role := roleOf(f)
	// A fault in code that no client can call is found through those that do.
	entry := role != concurrent.Library || f.IsEntry()
	reached := x.reachedFrom(f.SSA, func(callee *ssa.Function) bool {
		return role != concurrent.Library || entry && (f.SSA.Signature.Params().Len() == 0 && f.Decl.Recv == nil || callee.Object() == nil || !callee.Object().Exported())
	})
	does := func(deeds deeds) bool {
		return slices.ContainsFunc(reached, func(h *habits) bool { return h.deeds&deeds != 0 })
	}
	add := func(name string, questions []Question, pins ...string) {
		for i := range questions {
			questions[i].Refutes, questions[i].Wary, questions[i].Role = entry, true, role
		}
		if len(questions) > 0 {
			claims = append(claims, Claim{name, questions, pins})
		}
	}

	if does(starts) || does(makes) && does(waits) || role == concurrent.Test && does(waits) {
		questions := []Question{watching(concurrent.Deadlocks)}
		if entry && does(makes) {
			questions = append(questions, x.onLiveValue(f)...)
		}
		add("blocked", questions, "//fair:noleaks")
	}
	if role == concurrent.Test {
		return claims
	}
	questions, pins := x.stops(f)
	add("stops", questions, pins...)
	if does(receivesInLoop) {
		spins, rests := ltl.Prop(concurrent.Spinning), ltl.Prop(concurrent.Resting)
		add("rests", []Question{{Formula: ltl.Implies(often(spins), often(rests)), Conventions: concurrent.Conventions{Watch: concurrent.Spins}}}, x.restPins(f)...)
	}
	if role == concurrent.Library && x.balancesLocks(f, reached) {
		add("unlocks", []Question{watching(concurrent.Locks)}, x.lockPins(f)...)
	}
	return claims
}

func often(f *ltl.Formula) *ltl.Formula { return ltl.Always(ltl.Eventually(f)) }

func watching(watch concurrent.Watch) Question {
	return Question{Formula: ltl.True(), Besides: often(ltl.Not(ltl.Prop(concurrent.Starving))), Conventions: concurrent.Conventions{Watch: watch}}
}

func roleOf(f *program.Func) concurrent.Role {
	params := f.SSA.Signature.Params()
	switch {
	case f.Name == "main" && f.SSA.Pkg.Pkg.Name() == "main":
		return concurrent.Main
	case strings.HasSuffix(f.Pos.Filename, "_test.go") && token.IsIdentifier(f.Name) && strings.HasPrefix(f.Name, "Test") && params.Len() == 1:
		if stdlib.IsNamed(pointee(params.At(0).Type()), "testing", "T") {
			return concurrent.Test
		}
	}
	return concurrent.Library
}
