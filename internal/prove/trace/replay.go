package trace

import (
	"context"
	"maps"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A Replay is the start of one run that a refutation describes.
type Replay struct {
	System  *ts.System
	Initial term.Subst
	Stem    []Moment
	// Rounds holds the first rounds of the loop. It is empty if the run ends in a failure.
	Rounds [][]Moment
	// Node is where in the trap each round starts, or nil.
	Node *kernel.TrapNode
	// Repeats says that the first round leads back to the state that it started from.
	Repeats bool
	// Elsewhere lists the other loops that the run may move on to, and never get past.
	Elsewhere []*ts.Location
	// Unforced lists the choices that the run needs and that a test cannot force.
	Unforced []string

	sample    func(*term.Term) *term.Term
	mentioned map[*term.Term]bool // the variables that the steps of the run use
}

// A Moment is one step of a run.
type Moment struct {
	*ts.Transition
	// Value gives the value of a term of the transition. It is not constant where that is approximate.
	Value func(*term.Term) *term.Term
	// Skipped, if not nil, is the number of rounds like the one that ends here which follow it, and are left out.
	Skipped *term.Term
	// Length is the number of steps in such a round.
	Length int
	first  *ts.Transition // of such a round
}

// Marks returns the marks of the things that m does.
func (r *Replay) Marks(m Moment) []ts.Mark {
	return slices.DeleteFunc(slices.Clone(m.Trail), func(mark ts.Mark) bool {
		return mark.When != nil && !r.sample(m.Value(mark.When)).IsTrue()
	})
}

// maxWander bounds the steps taken in a trap with branches to find a location that comes back.
const maxWander = 120

// Run replays a refutation, with up to the given number of rounds. Where the run depends on
// approximate values it follows one possibility. s is used only for that.
func Run(ctx context.Context, s *solver.Solver, r *kernel.Refutation, rounds int) *Replay {
	sys, run := r.System(), r.Run()
	p := &player{ctx: ctx, solver: s.Bare(), sys: sys, walk: kernel.NewWalk(sys, run.Initial)}
	for _, leg := range run.Stem {
		p.follow(leg)
	}
	replay := &Replay{System: sys, Initial: run.Initial, Stem: p.moments}
	if len(run.Trap) > 0 {
		p.moments = nil
		p.circle(replay, run.Trap, rounds)
	}
	replay.sample = solver.Eval(sys.Terms, p.solver.Check(ctx, p.walk.Facts).Model)
	replay.Unforced = p.unforced(replay, run)
	return replay
}

// unforced returns the choices of the run, without those for which the kernel would accept any value.
func (p *player) unforced(replay *Replay, run kernel.Counterexample) (needed []string) {
	vars := slices.Clone(p.sys.Start.Vars)
	for _, m := range slices.Concat(replay.Stem, slices.Concat(replay.Rounds...)) {
		vars = append(vars, m.Inputs...)
	}
	tried := map[string]bool{"": true}
	for _, v := range vars {
		choice := p.sys.Info[v].Unforced
		if tried[choice] {
			continue
		}
		tried[choice] = true
		unchosen := *p.sys
		unchosen.Info = maps.Clone(p.sys.Info)
		for u, info := range unchosen.Info {
			info.Approx = info.Approx || info.Unforced == choice
			unchosen.Info[u] = info
		}
		if _, err := kernel.CheckCounterexample(p.ctx, p.solver.WithLimit(solver.DefaultLimit/10), &unchosen, run); err != nil {
			needed = append(needed, choice)
		}
	}
	return needed
}

type player struct {
	ctx     context.Context
	solver  *solver.Solver
	sys     *ts.System
	walk    *kernel.Walk
	moments []Moment
}

func (p *player) fork() *kernel.Walk {
	w := *p.walk
	w.Values, w.Free, w.Astray = maps.Clone(w.Values), nil, p.sys.Terms.False
	return &w
}

func (p *player) take(step kernel.Step) {
	values := maps.Clone(p.walk.Values)
	maps.Copy(values, p.walk.Take(step))
	p.moments = append(p.moments, Moment{Transition: step.Transition, Value: p.sys.Terms.Applier(values)})
}

func (p *player) follow(leg kernel.Leg) {
	end := p.walk
	if leg.Times != nil {
		end = p.fork()
		end.Follow(leg)
	}
	before := len(p.moments)
	for _, step := range leg.Steps {
		if step.Before != nil {
			p.follow(*step.Before)
		}
		p.take(step)
	}
	if leg.Times != nil && len(leg.Steps) > 0 {
		last := &p.moments[len(p.moments)-1]
		p.walk, last.Skipped, last.Length = end, p.sys.Terms.AddInt(leg.Times, -1), len(p.moments)-before
		last.first = p.moments[before].Transition
	}
}

// circle walks the trap. The loop starts at the outermost node that keeps coming back.
func (p *player) circle(replay *Replay, trap []kernel.TrapNode, rounds int) {
	branches := slices.ContainsFunc(trap, func(n kernel.TrapNode) bool { return len(n.Moves) != 1 })
	steps := rounds * len(trap)
	if branches {
		steps = maxWander
	}
	nodes := []int{0}
	for len(nodes) <= steps && trap[nodes[len(nodes)-1]].At.Kind != ts.Failed {
		nodes = append(nodes, p.move(trap, &trap[nodes[len(nodes)-1]]))
	}
	head := 0
	if branches {
		head = nodes[len(nodes)-1]
		for i := len(nodes) - 1; i >= 0; i-- {
			if n := nodes[i]; trap[n].At.ID < trap[head].At.ID && slices.Contains(nodes[:i], n) && i > len(nodes)/4 {
				head = n
			}
		}
	}
	from := slices.Index(nodes, head)
	replay.Stem = append(replay.Stem, p.moments[:from]...)
	if trap[head].At.Kind == ts.Failed {
		return
	}
	replay.Node = &trap[head]
	for i := from + 1; i < len(nodes) && len(replay.Rounds) < rounds; i++ {
		if nodes[i] == head {
			replay.Rounds, from = append(replay.Rounds, p.moments[from:i]), i
		}
	}
	for i, n := range trap {
		if n.At.Loop != nil && !slices.Contains(nodes, i) {
			replay.Elsewhere = append(replay.Elsewhere, n.At)
		}
	}
	replay.Repeats = len(replay.Rounds) > 1 && !slices.ContainsFunc(replay.Node.At.Vars, func(v *term.Term) bool {
		return replay.Rounds[0][0].Value(v) != replay.Rounds[1][0].Value(v)
	})
}

// move takes a move that is possible from n, and returns the node that it leads to.
func (p *player) move(trap []kernel.TrapNode, n *kernel.TrapNode) int {
	tb := p.sys.Terms
	chosen := n.Moves[0]
	for _, m := range n.Moves {
		if len(n.Moves) == 1 {
			break
		}
		w := p.fork()
		w.Take(kernel.Step{Transition: m.Transition, Picks: n.Picks})
		w.Demand(trap[m.To].Contains(tb, tb.Applier(w.Values)))
		if p.solver.Decide(p.ctx, w.Facts, tb.Not(w.Astray)) == solver.Sat {
			// Leaving an inner loop shows more of the run than staying in it.
			if chosen = m; m.Transition.To != n.At {
				break
			}
		}
	}
	p.take(kernel.Step{Transition: chosen.Transition, Picks: n.Picks})
	if len(n.Moves) > 1 {
		p.walk.Assume(p.moments[len(p.moments)-1].Value(chosen.Transition.Guard))
	}
	return chosen.To
}
