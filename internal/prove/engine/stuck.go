package engine

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/prove/explain"
	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/prove/simulation"
	"github.com/fairprove/fairprove/internal/ts"
)

// stuck says why the last attempt found no proof.
func (p *prover) stuck(o Options) *Stuck {
	search := p.routes[len(p.routes)-1].search
	if search.Obstacle.Hazard == nil {
		search = p.routes[0].search
	}
	if p.ask.Allow(sideWork); o.Effort != Full && !o.Explain {
		p.ask.Allow(0) // few of these are read, so they go without values
	}
	var s Stuck
	switch obstacle := search.Obstacle; {
	case obstacle.Hazard != nil:
		s = p.stuckAtHazard(search)
	case obstacle.Loop != nil:
		s = stuckInLoop(search, o)
	case obstacle.Node != nil:
		s = Stuck{Pos: obstacle.Node.At.Pos, Reason: "the assumptions are met here, but the claim is not"}
	default:
		s = p.stuckInKernel()
	}
	if search.DeadEnd != nil {
		s.Firm = !search.DeadEnd.TurnsOn(p.system, func(v ts.VarInfo) bool { return v.Approx && !v.Internal && !v.Private })
		s.Idle = search.DeadEnd.TurnsOn(p.system, func(v ts.VarInfo) bool { return v.Approx && v.Internal })
		search.DeadEnd.TurnsOn(p.system, func(v ts.VarInfo) bool {
			if v.Approx && !slices.Contains(s.Guesses, v.Text) {
				s.Guesses = append(s.Guesses, v.Text)
			}
			return false
		})
		if what := explain.Approximated(p.system, search.DeadEnd.Run, search.DeadEnd.Needs); what != "" {
			s.Reason += "; that depends on " + what + ", which fairprove does not track exactly"
		}
	}
	if p.Rule != "" && search.Obstacle.Node != nil {
		s.Reason = fmt.Sprintf("obligation %s of rule %s fails: %s", search.Obstacle.Obligation, p.Rule, s.Reason)
		if p.Rule != kernel.Fair {
			s.Advice = strings.TrimSuffix("remove //fair:rule to let the prover choose a stronger rule, or "+s.Advice, ", or ")
		}
	}
	if !s.Pos.IsValid() {
		s.Pos = p.Pos
	}
	return &s
}

func (p *prover) stuckAtHazard(search *simulation.Search) Stuck {
	e := search.Obstacle.Hazard
	s := Stuck{Pos: e.Step.To.Pos, Advice: "if that cannot happen, say why with //fair:requires, or with //fair:invariant on the loop before it"}
	switch e.Step.To.Kind {
	case ts.Unmodelled:
		s.Reason = e.Step.To.Text
		s.Advice = "if that code is in a callee, mark the callee //fair:trusted; if it is never reached, say why with //fair:requires"
		return s
	case ts.Failed:
		s.Reason = "could not rule out that " + e.Step.To.Text
	default:
		s.Pos, s.Reason = e.From.At.Pos, "could not rule out a step from here that violates the claim"
	}
	if state := explain.State(search.Graph, e, p.ask.Example(search.Graph.Enabled(e))); state != "" {
		s.Round = "that happens if " + state + " can be reached"
	}
	return s
}

func stuckInLoop(search *simulation.Search, o Options) Stuck {
	at, round := search.Obstacle.Node.At, search.Obstacle.Loop.Round()
	s := Stuck{Pos: at.Pos, Round: explain.Round(search.Graph, round)}
	if at.Loop == nil {
		s.Reason = "could not rule out that a run stays here for ever"
		s.Advice = "if something outside ends the wait, say so with //fair:assume"
		return s
	}
	what := "loop"
	if at.Loop.Recursion {
		what = "recursion"
	}
	s.Reason = "this " + what + " may not end: found no measure that falls on each round"
	s.Advice = "give //fair:decreases an expression that falls towards zero on each round; if that needs some fact, state it with //fair:invariant or //fair:requires"
	if !o.Infer {
		s.Reason = "this " + what + " may not end: no hint gives a measure that falls on each round"
	}
	names := explain.At(search.Left, at)
	switch {
	case round.Hint != nil:
		s.Hint = "//fair:invariant <what rules out that round>"
		s.Advice = "if that round cannot happen, say why with //fair:invariant or //fair:requires; otherwise change the measure"
	case len(round.Rank) > 0 && names.Writable(round.Rank...):
		s.Hint = "//fair:decreases " + names.List(round.Rank)
	default:
		s.Hint = "//fair:decreases <measure>"
	}
	return s
}

func (p *prover) stuckInKernel() Stuck {
	s := Stuck{Reason: "a likely proof was not confirmed", Advice: "simpler hints may help, above all ones with no product or quotient of variables"}
	if p.rejected != nil {
		s.Reason += ": " + p.rejected.Error()
	}
	if failure := (*kernel.Failure)(nil); errors.As(p.rejected, &failure) {
		s.Pos = failure.At.Pos
	}
	return s
}

// hintWarnings reports the hints that failed on a route, by position.
func (p *prover) hintWarnings(r *route) (warnings []Warning) {
	for _, b := range r.search.BrokenInvariants {
		warnings = append(warnings, Warning{b.Hint.Pos, explain.BrokenInvariant(r.search.Graph, b)})
	}
	for _, b := range r.search.BrokenRanks {
		warnings = append(warnings, Warning{b.Hint.Pos, explain.BrokenRank(r.search.Graph, b)})
	}
	slices.SortStableFunc(warnings, func(a, b Warning) int { return a.Pos.Line - b.Pos.Line })
	return warnings
}
