package engine

import (
	"context"
	"maps"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/graph"
	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/prove/query"
	"github.com/fairprove/fairprove/internal/prove/simulation"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/ts"
)

// A prover looks for a proof of one question, one level at a time.
type prover struct {
	question
	ctx    context.Context
	solver *solver.Solver
	ask    *query.Asker
	hasty  bool

	routes   []*route
	rejected error // why the kernel last turned a certificate down
}

// A route is a goal with the search for its certificate.
type route struct {
	goal
	search *simulation.Search
	next   simulation.Level // the first that has not been tried
	spent  bool             // the last level ran out of work
}

// A success is a proof with what it was made from.
type success struct {
	*route
	certificate kernel.Certificate
	proof       *kernel.Proof
}

// These are added to each budget, so that it grows with the system.
const (
	workPerLocation = 4000
	workPerCall     = 60_000 // that recursion makes
	workPerTerm     = 1500   // for the first invariants of a quick claim, whose questions grow with its steps
)

func newProver(ctx context.Context, s *solver.Solver, ask *query.Asker, q question, effort Effort) (*prover, error) {
	p := &prover{question: q, ctx: ctx, solver: s, ask: ask, hasty: effort != Full}
	first, err := p.route(q.first())
	p.routes = []*route{first}
	return p, err
}

func (p *prover) route(g goal, err error) (*route, error) {
	if err != nil {
		return nil, err
	}
	config := graph.Config{Claim: p.Name}
	if g.negated {
		config.Pending = func(l *ts.Location) bool { return l.Accepting }
	}
	search, err := simulation.New(p.ask, g.left, g.right, g.rule, config)
	if err != nil {
		return nil, err
	}
	search.Hasty = p.hasty
	return &route{goal: g, search: search}, nil
}

// try searches up to a level, with so much work for each, and returns nil if that proves nothing.
func (p *prover) try(level simulation.Level, work int64) *success {
	for i := 0; i < len(p.routes); i++ {
		if found := p.follow(p.routes[i], level, work); found != nil {
			return found
		}
		if len(p.routes) == 1 && p.negationMayHelp() {
			if second, err := p.route(p.negated()); err == nil {
				p.routes = append(p.routes, second)
			}
		}
	}
	return nil
}

// strained reports whether the last level ran out of work on every route.
func (p *prover) strained() bool {
	return !slices.ContainsFunc(p.routes, func(r *route) bool { return !r.spent })
}

// negationMayHelp reports whether a step that the claim's automaton cannot answer may yet be harmless:
// it may lie on no fair run, or come after the claim is met.
func (p *prover) negationMayHelp() bool {
	first := p.routes[0]
	hazard := first.search.Obstacle.Hazard
	if hazard == nil || first.negated || p.Rule != "" && p.Rule != kernel.Fair {
		return false
	}
	if hazard.Step.To.Kind == ts.Unmodelled {
		return hazard.From.Final
	}
	return hazard.Step.To.Kind == ts.Normal && (first.rule == kernel.Fair ||
		slices.ContainsFunc(first.left.Locations, func(l *ts.Location) bool { return l.Kind == ts.Pruned }))
}

func (p *prover) follow(r *route, last simulation.Level, work int64) *success {
	if last != simulation.Hinted {
		r.next = max(r.next, simulation.Guessed)
	}
	for ; r.next <= last; r.next++ {
		if found := p.attempt(r, r.next, work); found != nil {
			return found
		}
	}
	return nil
}

func (p *prover) attempt(r *route, level simulation.Level, work int64) *success {
	for _, l := range r.left.Locations {
		work += workPerLocation
		for _, t := range l.Out {
			if t.To.Loop != nil && t.To.Loop.Recursion {
				work += workPerCall
			}
		}
	}
	if p.hasty && level == simulation.Linear {
		work += workPerTerm * int64(r.left.Size())
	}
	p.ask.Allow(work)
	c, ok := r.search.Try(level)
	r.spent = !ok && p.ask.Exhausted()
	if !ok {
		return nil
	}
	if p.Rule == "" && !r.negated && len(p.Assumes) == 0 && len(usedFairness(c)) == 0 {
		c = asRightBiased(c)
	}
	proof, err := kernel.Check(p.ctx, p.solver, r.left, r.right, c)
	if p.rejected = err; err != nil {
		return nil
	}
	return &success{r, c, proof}
}

// asRightBiased restates a certificate for a system that always accepts, where fair and rb ask the same.
func asRightBiased(c kernel.Certificate) kernel.Certificate {
	c.Rule = kernel.RightBiased
	for _, cells := range c.Cells {
		for i := range cells {
			cells[i].Mode = kernel.R
		}
	}
	return c
}

// usedFairness returns the fairness constraints whose counters c has, in order.
func usedFairness(c kernel.Certificate) []int {
	used := map[int]bool{}
	for _, cells := range c.Cells {
		for _, cell := range cells {
			for _, component := range cell.Rank {
				for _, k := range component.Counters {
					used[k] = true
				}
			}
		}
	}
	return slices.Sorted(maps.Keys(used))
}

// plainest returns a proof by repeated delay in place of found, if assumptions are few and one is easy to find.
func (p *prover) plainest(found *success, level simulation.Level, work int64) *success {
	const maxAssumptions, maxLocations = 2, 200
	if p.Rule != "" || found.negated || len(p.Assumes) == 0 || len(p.Assumes) > maxAssumptions ||
		len(p.system.Locations) > maxLocations || level > simulation.Linear {
		return found
	}
	if r, err := p.route(p.simulated(kernel.RepeatedDelay, false)); err == nil {
		if plainer := p.follow(r, level, work); plainer != nil {
			return plainer
		}
	}
	return found
}
