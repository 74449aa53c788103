package engine

import (
	"slices"

	"github.com/fairprove/fairprove/internal/smt/quick"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A fact that cannot hold erases the runs that come to it, and with them whatever they would do wrong.
// So a proof stands only if no such fact is found. The search is bounded, and can only withhold a proof.

// The limits of that search, in the steps of package quick.
const (
	stepsPerFactQuery = 20_000
	stepsForAllFacts  = 200_000
)

// contradicted explains why no proof about sys may be reported, or returns nil.
func contradicted(sys *ts.System) *Stuck {
	a := audit{tb: sys.Terms, left: stepsForAllFacts, checked: map[*ts.Fact]bool{}}
	for _, l := range sys.Locations {
		for _, t := range l.Out {
			if fact := a.contradiction(t); fact != nil {
				return &Stuck{
					Pos:    fact.Pos,
					Reason: fact.Source + " contradicts what is known here, so a proof would leave out the runs that get here",
					Advice: "correct it if it is a directive; if it is built in, report this as a fault of fairprove",
				}
			}
		}
	}
	return nil
}

// An audit looks for contradictions among the facts of one system.
type audit struct {
	tb      *term.Table
	solver  quick.Solver
	left    int64
	checked map[*ts.Fact]bool
}

// contradiction returns a fact of t whose path can be taken given the facts before it, but not given that one too.
func (a *audit) contradiction(t *ts.Transition) *ts.Fact {
	var suspects []int
	for i, fact := range t.Facts {
		if a.left > 0 && !fact.Lemma && !a.checked[fact] && bearsOn(fact, t) {
			a.checked[fact], suspects = true, append(suspects, i)
		}
	}
	// One model of a path with all its facts clears them all.
	cleared := map[*term.Term]bool{}
	for _, i := range slices.Backward(suspects) {
		path := t.Facts[i].When
		if cleared[path] {
			continue
		}
		if a.check(t.From, path, t.Facts[:i+1]) != quick.Unsat {
			cleared[path] = true
		} else if a.check(t.From, path, t.Facts[:i]) == quick.Sat {
			return t.Facts[i]
		}
	}
	return nil
}

// bearsOn reports whether some part of fact speaks only of what slicing has left in t.
func bearsOn(fact *ts.Fact, t *ts.Transition) bool {
	gone := func(v *term.Term) bool { return !slices.Contains(t.Inputs, v) && !slices.Contains(t.From.Vars, v) }
	return slices.ContainsFunc(fact.Holds.Conjuncts(), func(c *term.Term) bool { return !slices.ContainsFunc(c.Vars(), gone) })
}

// check decides whether path can be taken from a location, given facts.
func (a *audit) check(from *ts.Location, path *term.Term, facts []*ts.Fact) quick.Status {
	if a.left <= 0 {
		return quick.Unknown
	}
	formulas := []*term.Term{from.Known, path}
	for _, fact := range facts {
		formulas = append(formulas, a.tb.Implies(fact.When, fact.Holds))
	}
	status := a.solver.Check(formulas, nil, min(a.left, stepsPerFactQuery))
	a.left -= a.solver.Work() + int64(len(facts))
	return status
}
