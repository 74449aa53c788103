package verify

import (
	"context"

	"github.com/fairprove/fairprove/internal/prove/engine"
	"github.com/fairprove/fairprove/internal/prove/trace"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/ts"
)

// CheckSystem decides a claim about a system as it is given: no finer one is tried, and no directive is suggested.
func CheckSystem(ctx context.Context, session *solver.Session, sys *ts.System, claim engine.Claim, explain bool) *report.Result {
	session.BeginClaim()
	work := &check{ctx: ctx, session: session, claim: claim}
	outcome := work.decide(attempt{system: sys}, engine.Options{Infer: true, Refute: true, Explain: explain})
	result := &report.Result{Func: sys.Name, Claim: claim.Name, Pos: claim.Pos, Verdict: report.Unknown}
	if work.describe(result, outcome); outcome.Refutation != nil {
		result.Trace = trace.Build(ctx, session.Begin(sys.Terms), outcome.Refutation)
	}
	return result
}
