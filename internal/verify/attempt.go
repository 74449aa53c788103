package verify

import (
	"context"

	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/prove/engine"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/ts"
)

// A check is the work on one claim.
type check struct {
	ctx     context.Context
	session *solver.Session
	lowered LowerFunc
	claim   engine.Claim
	options engine.Options
}

// An attempt is the outcome for one system of the function.
type attempt struct {
	engine.Outcome
	request lower.Request
	system  *ts.System // nil if there is none
}

func (a attempt) decided() bool { return a.Verdict() != engine.Unknown }

func (c *check) try(request lower.Request, options engine.Options) attempt {
	return c.decide(c.lower(request), options)
}

func (c *check) lower(request lower.Request) attempt {
	system, err := c.lowered(c.ctx, request)
	if err != nil {
		return attempt{request: request, Outcome: engine.Outcome{Stuck: &engine.Stuck{
			Pos: c.claim.Pos, Reason: err.Error(), Advice: "Move the loops into smaller functions, or mark callees //fair:trusted.",
		}}}
	}
	return attempt{request: request, system: system}
}

func (c *check) decide(a attempt, options engine.Options) attempt {
	if a.system != nil {
		a.Outcome = engine.Decide(c.ctx, c.session, a.system, c.claim, options)
	}
	return a
}

// climb tries ever finer systems, and returns the attempts with the one to report last.
// A coarse system gets little work, so that it cannot use up the time of a finer one.
func (c *check) climb(request lower.Request) (attempts []attempt) {
	brief := c.options
	brief.Effort = engine.Quick
	for ; ; request.Effort++ {
		a := c.lower(request)
		if a.system == nil && len(attempts) > 0 {
			break
		}
		last := a.system == nil || !a.system.Leads.Coarse || request.Effort == lower.MaxEffort
		if a.system != nil && a.system.Leads.Partial {
			if attempts = append(attempts, c.survey(a)); last || attempts[len(attempts)-1].decided() || c.ctx.Err() != nil {
				return attempts
			}
			continue
		}
		if last && (a.system == nil || !c.canLearn(a)) {
			return append(attempts, c.decide(a, c.options))
		}
		if a = c.decide(a, brief); !a.decided() && c.canLearn(a) && request.Effort == 0 {
			request = c.learn(a)
			a = c.try(request, brief)
		}
		if attempts = append(attempts, a); a.decided() || c.ctx.Err() != nil {
			return attempts
		}
		if last {
			break
		}
	}
	if brief.Effort == c.options.Effort {
		return attempts
	}
	return append(attempts, c.decide(attempts[len(attempts)-1], c.options))
}
