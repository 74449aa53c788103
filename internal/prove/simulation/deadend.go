package simulation

import (
	"cmp"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/graph"
	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/prove/rank"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// Limits on the look for a run that leaves no hope.
const (
	maxTroubles  = 3
	maxCycles    = 4
	maxRunLength = 200
)

// A DeadEnd is a run of the system that no certificate can cover. It is no
// counterexample, since it takes whatever suits it for the approximate values.
type DeadEnd struct {
	Run graph.Run // to a hazard, or twice to the same state
	// Needs holds the conditions and values that the hazard or the cycle turns on.
	Needs []*term.Term
}

// TurnsOn reports whether d needs a variable or an input of some kind.
func (d *DeadEnd) TurnsOn(sys *ts.System, kind func(ts.VarInfo) bool) bool {
	return slices.ContainsFunc(d.Needs, func(t *term.Term) bool {
		return slices.ContainsFunc(t.Vars(), func(v *term.Term) bool { return kind(sys.Info[cmp.Or(d.Run.Inputs[v], v)]) })
	})
}

// findDeadEnd tries the shortest runs into what is stuck. Most loops that have no
// proof end here after a query or two, rather than after every level has had its go.
func (s *Search) findDeadEnd() {
	for _, e := range s.hazards[:min(len(s.hazards), maxTroubles)] {
		if path := s.Graph.PathTo(e.From); len(path) < maxRunLength {
			run := s.Graph.Start().Then(append(path, e)...)
			if m, _ := s.ask.Find(run.Condition); m != nil {
				s.DeadEnd = &DeadEnd{run, []*term.Term{run.Condition}}
				s.Obstacle = s.hazardous(e)
				return
			}
		}
	}
	if !s.oneMode() {
		return // the other rules can do without some ranks
	}
	for _, stuck := range s.stuck[:min(len(s.stuck), maxTroubles)] {
		if s.DeadEnd = s.repeats(stuck); s.DeadEnd != nil {
			s.Obstacle = Obstacle{Obligation: s.Rule.StepName(s.firstMode(), false), Node: stuck.Head, Loop: stuck}
			return
		}
	}
}

// repeats looks for a run that comes to the head of a loop in a component and goes round it back to the same state.
func (s *Search) repeats(stuck *rank.Stuck) *DeadEnd {
	out, heads := map[*graph.Node][]*graph.Edge{}, []*graph.Node{stuck.Head}
	for _, e := range stuck.Edges() {
		if out[e.From] = append(out[e.From], e); e.From == e.To && e.From.At.Loop != nil && !slices.Contains(heads, e.From) {
			heads = append(heads, e.From)
		}
	}
	tries := maxCycles
	for _, head := range heads {
		path := s.Graph.PathTo(head)
		if len(path) == 0 || len(path) > maxRunLength || tries == 0 {
			continue
		}
		stem := s.Graph.Start().Then(path...)
		for _, cycle := range s.cycles(head, out, head != stuck.Head) {
			if tries == 0 {
				break
			}
			tries--
			if found := s.stalls(stuck, stem, cycle); found != nil {
				return found
			}
			if !s.Hasty {
				if found := s.stalls(stuck, stem.Then(cycle...), cycle); found != nil {
					return found
				}
			}
		}
	}
	return nil
}

// stalls looks for values with which a cycle after a run makes no progress.
func (s *Search) stalls(stuck *rank.Stuck, before graph.Run, cycle []*graph.Edge) *DeadEnd {
	tb, after := s.Graph.Terms, before.Then(cycle...)
	stalled, chosen := tb.True, term.Subst{}
	if s.Hasty {
		for _, t := range stuck.Bounds() {
			if graph.Over(t, before.At.At.Vars) {
				stalled = tb.And(stalled, tb.Ge(after.Value(t), before.Value(t)))
			}
		}
	}
	if stalled.IsTrue() {
		for _, v := range before.At.At.Vars {
			stalled = tb.And(stalled, unchanged(tb, before.Value(v), after.Value(v), after.Inputs, chosen))
		}
	}
	needs := slices.DeleteFunc(slices.Clone(after.Condition.Conjuncts()), before.Condition.HasConjunct)
	after.Condition = tb.Apply(chosen, tb.And(after.Condition, stalled))
	if m, _ := s.ask.Find(after.Condition); m == nil {
		return nil
	}
	return &DeadEnd{after, append([]*term.Term{stalled}, needs...)}
}

// unchanged returns a condition under which after is before. Where an array is drawn afresh, it is chosen to be the old one.
func unchanged(tb *term.Table, before, after *term.Term, inputs, chosen term.Subst) *term.Term {
	if before == after || !after.Sort.IsArray() {
		return tb.Eq(before, after)
	}
	known := map[*term.Term]*term.Term{before: tb.True}
	var same func(array *term.Term) *term.Term
	same = func(array *term.Term) *term.Term {
		if known[array] != nil {
			return known[array]
		}
		holds := tb.False
		switch args := array.Args; {
		case array.Op == term.OpIte:
			holds = tb.Ite(args[0], same(args[1]), same(args[2]))
		case array.Op == term.OpStore:
			holds = tb.And(same(args[0]), tb.Eq(tb.Select(before, args[1]), args[2]))
		case inputs[array] != nil && chosen[array] == nil && !before.Mentions(array):
			chosen[array], holds = before, tb.True
		}
		known[array] = holds
		return holds
	}
	return same(after)
}

// cycles returns a few short cycles through head that are accepting and fair. For an inner loop, they are its own.
func (s *Search) cycles(head *graph.Node, out map[*graph.Node][]*graph.Edge, inner bool) (cycles [][]*graph.Edge) {
	for _, first := range out[head][:min(len(out[head]), maxCycles)] {
		if inner && first.To != head {
			continue
		}
		rest, ok := graph.Path(first.To, head, func(n *graph.Node) []*graph.Edge { return out[n] })
		cycle, accepting := append([]*graph.Edge{first}, rest...), s.Rule != kernel.Fair
		var requests, grants []int
		for _, e := range cycle {
			requests, grants, accepting = append(requests, e.Step.Requests...), append(grants, e.Step.Grants...), accepting || e.From.At.Accepting
		}
		if ok && accepting && len(cycle) < maxRunLength && !slices.ContainsFunc(requests, func(k int) bool { return !slices.Contains(grants, k) }) {
			cycles = append(cycles, cycle)
		}
	}
	return cycles
}
