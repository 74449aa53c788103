package verify

import (
	"context"

	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/prove/engine"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/smt/solver"
)

// mostHunted is the size, in terms, of the largest system in which -auto looks on for a hang.
const mostHunted = 4 * mostGlancedAt

// huntFurther looks for a hang in a loop of c's own that turns on what its callees do, which the claim `loops` takes
// for granted. It returns nil if it finds none. All input is taken to be finite.
func (v *Verifier) huntFurther(ctx context.Context, session *solver.Session, c Claim, lowered LowerFunc) *report.Result {
	work := &check{ctx: ctx, session: session, lowered: lowered, claim: c.forEngine(), options: engine.Options{Infer: v.Infer, Refute: true}}
	request := lower.Request{Goal: lower.Temporal, Atoms: atoms(work.claim), Eventual: true, Strict: v.Strict}
	request.Conventions.Wary = true
	for finer := true; finer && request.Effort <= lower.MaxEffort && ctx.Err() == nil; request.Effort++ {
		a := work.lower(request)
		if a.system == nil || a.system.Size() > mostHunted {
			return nil
		}
		if finer = a.system.Leads.Coarse; a.system.Leads.Shallow && request.Effort < lower.MaxEffort {
			continue
		}
		if a.request.Directives = outsideDirectives([]attempt{a}); a.request.Lines() != nil {
			a = work.lower(a.request)
		}
		if a.system != nil && work.hunt(&a) {
			result := c.Unknown()
			work.describe(result, a)
			v.tell(ctx, session.Begin(a.system.Terms), c, a.Refutation, result)
			if !v.goesRoundIn(c, result.Trace) {
				return nil
			}
			return result
		}
	}
	return nil
}

func (v *Verifier) goesRoundIn(c Claim, trace *report.Trace) bool {
	for _, step := range trace.Loop {
		if v.holds(c.Func, step.Pos) {
			return true
		}
	}
	return false
}
