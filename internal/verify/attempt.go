package verify

import (
	"context"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/extract/program"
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
	// calleesAssume holds what the proofs about callees rest on.
	calleesAssume []string
	// sketched says that the models which leave code out have been tried.
	sketched bool
	// ender names a goroutine that they have left out, and that may end the program.
	ender string

	// The rest serves the lemmas about the module.
	verifier *Verifier
	function *program.Func
	faults   int             // those of the session before the check
	underway []*ssa.Function // the functions whose progress is being studied
	borrowed *basis          // by the last attempt that has asked for lemmas
	// shared is set once the outcome depends on code that none of the systems from lowered shows.
	shared bool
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
		stuck := &engine.Stuck{Pos: c.claim.Pos, Reason: err.Error(), Advice: "move the loops into smaller functions, or mark callees //fair:trusted"}
		return attempt{request: request, Outcome: engine.Outcome{Stuck: stuck}}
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
func (c *check) climb(request lower.Request) []attempt {
	early := request
	early.IfLarge = true
	if proof, ok := c.sketch(early); ok {
		return []attempt{proof}
	}
	attempts := c.refine(request)
	if last := attempts[len(attempts)-1]; !last.decided() && c.ctx.Err() == nil && last.system != nil && last.system.Leads.Concurrent {
		if proof, ok := c.sketch(request); ok {
			return append(attempts, proof)
		}
		if hang, ok := c.huntAloof(request, last); ok {
			return append(attempts, hang)
		}
		c.nameEnder(last)
	}
	return attempts
}

// refine is climb with the models that follow all of the code.
func (c *check) refine(request lower.Request) (attempts []attempt) {
	brief := c.options
	brief.Effort = engine.Quick
	done := func(a attempt) bool {
		attempts = append(attempts, a)
		return a.decided() || c.ctx.Err() != nil
	}
	// plain is the first system that follows all the calls which any would, and best the last of a moderate size.
	var plain, best attempt
	for finer := true; finer && request.Effort <= lower.MaxEffort; request.Effort++ {
		a := c.lower(request)
		if a.system == nil {
			if len(attempts) == 0 {
				return []attempt{a}
			}
			break
		}
		finer = a.system.Leads.Coarse && request.Effort < lower.MaxEffort
		learns := request.Effort == 0 && c.canLearn(a)
		switch {
		case a.system.Leads.Partial:
			if done(c.survey(a)) {
				return attempts
			}
			continue
		case best.system != nil && a.system.Size() > max(muchLarger*best.system.Size(), mostWorkedOn):
			// So much detail seldom helps a proof, but a counterexample needs it.
			if c.hunt(&a) {
				return append(attempts, a)
			}
			options := brief
			if options.Refute = false; a.system.Size() > 2*mostGlancedAt {
				options.Effort = engine.Glance
			}
			if a = c.decide(a, options); a.decided() {
				return append(attempts, a)
			}
			continue
		case !finer && !learns && plain.system == nil:
			best = a
			continue
		case best.system != nil && a.system.Size() == best.system.Size():
			continue
		}
		if best = c.decide(a, brief); !best.decided() && learns {
			request = c.learn(best)
			best = c.try(request, brief)
		}
		if done(best) {
			return attempts
		}
		if plain.system == nil && best.system != nil && !best.system.Leads.Shallow {
			plain = best
		}
	}
	if plain.system != nil && plain.system != best.system {
		proofOnly := c.options
		if proofOnly.Refute = false; done(c.decide(plain, proofOnly)) {
			return attempts
		}
	}
	if best.system != nil {
		attempts = append(attempts, c.decide(best, c.options))
	}
	return attempts
}

// muchLarger is the growth from one effort to the next at which the coarser system keeps the main work.
const muchLarger = 5
