package engine

import (
	"context"

	"github.com/fairprove/fairprove/internal/limit"
	"github.com/fairprove/fairprove/internal/prove/explain"
	"github.com/fairprove/fairprove/internal/prove/hang"
	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/prove/query"
	"github.com/fairprove/fairprove/internal/prove/simulation"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/ts"
)

// A turn is one level of the search for a proof, and then some stages of the search for a counterexample.
type turn struct {
	level  simulation.Level
	work   int64 // for the level, in the solver's units
	stages int
}

// schedule lists the turns that a claim gets.
func (o Options) schedule() []turn {
	switch {
	case !o.Infer:
		return []turn{{simulation.Hinted, 4_000_000, 2}}
	case o.Effort == Glance:
		return []turn{{simulation.Guessed, 80_000, 0}}
	case o.Effort == Quick:
		return []turn{
			{simulation.Guessed, 120_000, 0},
			{simulation.Linear, 250_000, 1},
			{simulation.Peeled, 250_000, 0},
			{simulation.Related, 120_000, 0},
			{simulation.Piecewise, 120_000, 1},
		}
	}
	return []turn{
		{simulation.Guessed, 600_000, 0},
		{simulation.Linear, 1_200_000, 1},
		{simulation.Peeled, 600_000, 0},
		{simulation.Related, 2_500_000, 0},
		{simulation.Piecewise, 700_000, 1},
		{simulation.Demanded, 800_000, 0},
		{simulation.Refined, 800_000, 1},
		{simulation.Deep, 1_200_000, hang.Stages},
	}
}

func (o Options) begin(session *solver.Session, sys *ts.System) *solver.Solver {
	if o.Effort != Full {
		return session.Begin(sys.Terms).Impatient()
	}
	return session.Begin(sys.Terms)
}

// Decide proves or refutes a claim about sys, or says why it could do neither.
// Its work is bounded by counts, so that the outcome does not depend on the machine unless ctx ends first.
func Decide(ctx context.Context, session *solver.Session, sys *ts.System, c Claim, o Options) Outcome {
	s := o.begin(session, sys)
	out := decide(ctx, s, query.New(ctx, s), sys, c, o)
	if out.Stuck != nil && !limit.Spent(ctx) {
		out.Stuck.Interrupted = ctx.Err() != nil || s.Fault() != nil
		if ctx.Err() != nil {
			out.Stuck.Reason += " before time ran out"
		} else if err := s.Fault(); err != nil {
			out.Stuck.Reason += " (the solver failed: " + err.Error() + ")"
		}
	}
	return out
}

func decide(ctx context.Context, s *solver.Solver, ask *query.Asker, sys *ts.System, c Claim, o Options) Outcome {
	q, err := newQuestion(sys, c)
	var p *prover
	if err == nil {
		p, err = newProver(ctx, s, ask, q, o.Effort)
	}
	if err != nil {
		return Outcome{Stuck: &Stuck{Pos: c.Pos, Reason: err.Error(), Advice: "split the claim, or its assumptions, into smaller ones"}}
	}
	r := refuter{question: q, solver: s, done: !o.Refute}
	for _, t := range o.schedule() {
		if found := p.try(t.level, t.work); found != nil {
			if stuck := contradicted(sys); stuck != nil {
				return Outcome{Stuck: stuck}
			}
			out := p.proved(p.plainest(found, t.level, t.work), o)
			out.Warnings = append(p.hintWarnings(found.route), p.vacuity(o)...)
			return out
		}
		// Asked now, the answers are remembered in case time runs out.
		if t.level == simulation.Linear && o.Effort == Full {
			p.stuck(o)
		}
		if refutation := r.run(ctx, t.stages); refutation != nil {
			return Outcome{Refutation: refutation, Warnings: p.hintWarnings(p.routes[0])}
		}
		// A quick claim that was too much for one level will be too much for the next.
		if ctx.Err() != nil || o.Effort == Quick && t.level >= simulation.Linear && p.strained() {
			break
		}
	}
	return Outcome{Stuck: p.stuck(o), Warnings: p.hintWarnings(p.routes[0])}
}

func (p *prover) proved(found *success, o Options) Outcome {
	out := Outcome{Proof: found.proof, Rule: found.proof.Rule()}
	for _, k := range usedFairness(found.certificate) {
		if k < len(p.system.Fairness) {
			out.Fairness = append(out.Fairness, p.system.Fairness[k].Text)
		}
	}
	if o.Explain {
		short := found.search.Trim(found.certificate, func(c kernel.Certificate) bool {
			_, err := kernel.Check(p.ctx, p.solver.WithLimit(solver.DefaultLimit/20), found.left, found.right, c)
			return err == nil
		})
		text := explain.Proof{Left: found.left, Right: found.right, Certificate: short, Negated: found.negated}
		out.Explanation, out.Notes = text.String(), text.Notes()
	}
	if o.Certs {
		var err error
		if out.Script, err = found.proof.Script(); err != nil {
			out.Script = "; " + err.Error() + "\n"
		}
	}
	return out
}
