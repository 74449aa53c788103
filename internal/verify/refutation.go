package verify

import (
	"context"
	"regexp"

	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/limit"
	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/prove/trace"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/repro"
	"github.com/fairprove/fairprove/internal/smt/solver"
)

// ending matches the claims that the function ends, or its goroutines too, perhaps once a channel is closed.
var ending = regexp.MustCompile(`^(?:F (exited|finished)|G ?\(closed\([\w.()]+\) -> F (exited|returned|finished)\))$`)

// tell adds the trace of a refutation to result, and on request the test that replays it.
func (v *Verifier) tell(ctx context.Context, s *solver.Solver, c Claim, r *kernel.Refutation, result *report.Result) {
	// What has been found is told, whatever that costs.
	ctx = limit.Without(ctx)
	result.Trace = trace.Build(ctx, s, r)
	unbounded := c.Func.Spec != nil && c.Func.Spec.MathInts
	if unbounded {
		result.Trace.Notes = append(result.Trace.Notes, "signed integers are unbounded here (ints math); on a machine they wrap")
	}
	if !v.Repro {
		return
	}
	goroutines, endless := false, c.Goal == lower.Loops
	if c.Goal == lower.Temporal && c.Written.Formula != nil {
		if m := ending.FindStringSubmatch(c.Written.Formula.String()); m != nil {
			goroutines, endless = m[1]+m[2] == "finished", true
		}
	}
	if !endless {
		result.NoRepro = "a test can show that a function or a goroutine never ends, but cannot watch this claim"
		return
	}
	var err error
	claim := repro.Claim{Func: c.Func.SSA, Name: c.Name, Goroutines: goroutines, Unbounded: unbounded}
	if c.driver != nil {
		claim.Driver, claim.Through = c.driver, c.Func.Driver(c.driver.Name).SSA
	}
	if result.Repro, err = repro.Write(ctx, s, claim, r); err != nil {
		result.NoRepro = err.Error()
	}
}
