package verify

import (
	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/extract/relation"
	"github.com/fairprove/fairprove/internal/prove/engine"
	"github.com/fairprove/fairprove/internal/prove/explain"
	"github.com/fairprove/fairprove/internal/report"
)

// This file retries a claim with the lemmas about its module, and cites those that a proof has borrowed.

// usesLemmas reports whether lemmas about the module may bear on the claim of a.
func (c *check) usesLemmas(a attempt) bool {
	spec := c.function.Spec
	return c.options.Infer && !a.request.Strict && (spec == nil || !spec.MathInts) && (a.system == nil || !a.system.Leads.Concurrent) && c.ctx.Err() == nil
}

// byLemmas returns a proof that rests on invariants of types and on the progress of helpers, or else last, the best attempt without them.
func (c *check) byLemmas(last attempt) attempt {
	var proof attempt
	switch request := last.request; {
	case last.Verdict() == engine.Proved || !c.usesLemmas(last):
	case request.Part == lower.Recursion:
		proof = c.byDescent(request)
	case request.Goal == lower.Loops && (last.system == nil || last.system.Size() > mostTermsSifted):
		// With lemmas its system would be no smaller.
	case request.Goal != lower.Loops || request.Part == lower.OwnLoops || !c.verifier.mayDescend(c.function.SSA):
		proof = c.withLemmas(request, nil)
	}
	if proof.Verdict() == engine.Proved {
		return proof
	}
	return last
}

// byCallers is like byLemmas, with the preconditions that all callers keep. It returns no other attempt than its own.
func (c *check) byCallers(last attempt) attempt {
	const callersOfCallers = 1
	if !c.usesLemmas(last) || last.request.Part == lower.Recursion {
		return attempt{}
	}
	if found := c.preconditionsOf(c.function.SSA, callersOfCallers); len(found.lemmas) > 0 {
		return c.withLemmas(last.request, found)
	}
	return attempt{}
}

// withLemmas tries the claim once more with all that can be proved of the module. It seeks no counterexample.
func (c *check) withLemmas(request lower.Request, preconditions *finished[relation.Any]) (proof attempt) {
	options := c.options
	options.Refute, options.Effort = false, engine.Quick
	efforts := []int{request.Effort}
	if request.Goal == lower.Loops {
		request.Detail, request.Directives, efforts = lower.Focused, lower.Directives{}, []int{1, lower.MaxEffort}
	}
	for _, request.Effort = range efforts {
		l := &lender{check: c}
		if preconditions != nil {
			l.preconditions = preconditions.lemmas
			l.borrowed.restOn(preconditions.basis)
		}
		system, err := c.verifier.lowerer.LowerWith(c.ctx, c.function, request, l)
		c.borrowed = &l.borrowed
		c.shared = c.shared || err == nil && system.Leads.Coarse // the next system follows code that none from lowered may show
		if err != nil || system.Size() > 2*mostTermsSifted {
			break
		}
		if l.borrowed.rests != nil || request.Goal == lower.Loops && request.Effort == lower.MaxEffort {
			proof = c.decide(attempt{request: request, system: system}, options)
		}
		if proof.decided() || !system.Leads.Coarse || system.Size() > mostWorkedOn {
			break
		}
	}
	return proof
}

// citeLemmas adds to result what it has borrowed: the warnings about hints, and for a proof the facts.
func (c *check) citeLemmas(result *report.Result) {
	if result == nil { // after a panic
		return
	}
	if result.Shared = result.Shared || c.shared; c.borrowed == nil {
		return
	}
	texts := []string{result.Explanation}
	for _, part := range c.borrowed.closure() {
		result.Warnings = appendNew(result.Warnings, part.warnings...)
		if result.Verdict == report.Proved {
			result.Assumes = appendNew(result.Assumes, part.assumes...)
			for _, fact := range part.says {
				texts = append(texts, explain.Lemma(fact))
			}
		}
	}
	if c.options.Explain {
		result.Explanation = explain.Join(texts...)
	}
}
