package verify

import (
	"context"
	"fmt"
	"go/token"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/extract/concurrent"
	"github.com/fairprove/fairprove/internal/extract/convention"
	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/prove/engine"
	"github.com/fairprove/fairprove/internal/prove/explain"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/spec/directive"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// Implied lists the claims that f makes by convention, apart from those that it has under the same name already.
func (v *Verifier) Implied(f *program.Func, has []Claim) (claims []Claim) {
	if f.Spec != nil && f.Spec.Trusted != nil {
		return nil
	}
	// A function that makes the search panic gets none. Its claim `loops` reports the fault.
	safely(func(f *program.Func) bool {
		for _, found := range v.lowerer.Conventions.Claims(f) {
			if !slices.ContainsFunc(has, func(c Claim) bool { return c.Name == found.Name }) {
				claims = append(claims, Claim{Func: f, Name: found.Name, Pos: f.Pos, Convention: &found, Unwritten: true})
			}
		}
		return true
	}, f)
	return claims
}

// checkConvention puts the questions of c in turn. One refutation decides it, and otherwise it needs all the proofs.
func (v *Verifier) checkConvention(ctx context.Context, session *solver.Session, c Claim, lowered LowerFunc) *report.Result {
	var result *report.Result
	for _, q := range c.Convention.Questions {
		undecided := result != nil && result.Verdict != report.Proved
		// The proof of `closes` covers its small clients.
		covered := q.Partial && c.Func.Type != nil && result != nil && !undecided
		if covered || !q.Refutes && (q.Partial || undecided) {
			continue
		}
		switch found := v.ask(ctx, session, c, q, lowered); {
		case found.Verdict == report.Refuted:
			return found
		case q.Partial && ctx.Err() != nil:
			return found // with more time it may refute
		case q.Partial || undecided:
		case result == nil || found.Verdict != report.Proved:
			result = found
		default:
			addProof(result, found)
		}
	}
	if result.Verdict == report.Proved && c.Unwritten {
		result.Pins = c.Convention.Pins
	}
	return result
}

func addProof(result, other *report.Result) {
	for _, text := range other.Assumes {
		if !slices.Contains(result.Assumes, text) {
			result.Assumes = append(result.Assumes, text)
		}
	}
	result.Explanation = explain.Join(result.Explanation, other.Explanation)
	result.Dump += other.Dump
	if result.Certificate != "" {
		result.Certificate += "(reset)\n" + other.Certificate
	}
}

func (v *Verifier) ask(ctx context.Context, session *solver.Session, c Claim, q convention.Question, lowered LowerFunc) *report.Result {
	session.BeginClaim()
	c.Written = &directive.Claim{Formula: q.Formula}
	work := &check{ctx: ctx, session: session, lowered: lowered, claim: c.forEngine()}
	work.claim.Rule, work.options = "", engine.Options{Infer: v.Infer, Refute: q.Refutes, Explain: v.Explain, Certs: v.Certs}
	if c.Unwritten || q.Partial {
		work.options.Effort = engine.Quick
	}
	if q.Driver != "" {
		work.claim.Assumes = nil // they speak of the method's own run
	}
	all := work.claim
	if q.Besides != nil {
		all.Formula = q.Besides
	}
	attempts := work.climb(lower.Request{Atoms: atoms(all), Strict: v.Strict, Conventions: q.Conventions, Driver: q.Driver})
	final := attempts[len(attempts)-1]
	if q.Refutes && !final.decided() && final.system != nil && work.options.Effort != engine.Full {
		// A refutation is all that anybody will read, so it gets more work than a proof.
		patient := work.options
		patient.Effort = engine.Full
		final.Refutation = engine.Hunt(ctx, session, final.system, work.claim, patient, huntStages+1)
	}

	result := c.Unknown()
	if work.describe(result, final); v.Dump && final.system != nil {
		result.Dump = final.system.String()
	}
	switch {
	case final.Refutation != nil:
		v.tell(ctx, session.Begin(final.system.Terms), c, final.Refutation, result)
		if condition := work.excuse(final, result.Trace); condition != "" && c.Unwritten {
			result = c.Unknown()
			result.Reason, result.Mend = "it goes on for as long as its input does", condition
		} else {
			v.explainFault(c, q, result)
		}
	case result.Verdict == report.Proved && q.Besides != nil && !q.Partial:
		work.claim, work.options.Refute = all, false
		result = work.besides(c, final, result)
	}
	if c.Unwritten {
		// Nobody has asked for the claim, so nobody need hear that it is vacuous.
		result.Warnings, result.Hint = nil, ""
	}
	return result
}

// besides completes the proof of safe, which shows that no fault is ever certain, by one that none is put off for ever.
func (c *check) besides(claim Claim, safe attempt, result *report.Result) *report.Result {
	lasting := safe
	if safe.system.Leads.Kept {
		// The caller may do more with the results than keep them.
		lasting.request.Conventions.HandsOver = true
		lasting = c.lower(lasting.request)
	}
	other := claim.Unknown()
	if c.describe(other, c.decide(lasting, c.options)); other.Verdict != report.Proved {
		other.Reason = "found no deadlock, but a goroutine may still wait, or hold a lock, for ever: " + other.Reason
		return other
	}
	addProof(result, other)
	return result
}

// excuse returns directives that say that the input is finite, if those rule out the endless run of a. Clients seldom bring one about.
func (c *check) excuse(a attempt, trace *report.Trace) string {
	granted := outsideDirectives([]attempt{a})
	// A channel that the loop takes nothing from would end the run by being closed, which is another matter.
	granted.Finite = slices.DeleteFunc(granted.Finite, func(name string) bool {
		return slices.Contains(a.system.Leads.Atoms, ltl.Atom{Kind: ltl.Waiting, Arg: name}.String()) &&
			!slices.ContainsFunc(trace.Loop, func(s report.Step) bool { return s.Text == "receives from "+name })
	})
	if granted.Lines() == nil || len(trace.Loop) == 0 || trace.Waits().Line > 0 {
		return ""
	}
	options := c.options
	options.Refute, a.request.Directives = false, granted
	if !c.try(a.request, options).decided() {
		return ""
	}
	return strings.Join(granted.Lines(), "\n")
}

// explainFault says in one line what goes wrong in a refuted result, and where.
func (v *Verifier) explainFault(c Claim, q convention.Question, result *report.Result) {
	trace := result.Trace
	if q.Driver != "" {
		hideDriver(trace)
		trace.Notes = append(trace.Notes, "a step at the line of a declaration stands for a client that makes a value and calls its methods")
	}
	switch last := len(trace.Stem) - 1; {
	case len(trace.Loop) == 0 && last >= 0:
		result.Reason, result.ReasonPos, trace.Stem = trace.Stem[last].Text, trace.Stem[last].Pos, trace.Stem[:last]
	case q.Watch == concurrent.Spins:
		result.Reason, result.ReasonPos = "this loop spins once a channel that it receives from is closed", result.Cause()
	case c.Func.Type != nil:
		result.Reason, result.ReasonPos = fmt.Sprintf("this never ends once %s is called", c.Func.Type.Closer), result.Cause()
	case trace.Waits().Line > 0:
		result.Reason, result.ReasonPos = "this goes on waiting when the function should stop", result.Cause()
	default:
		result.Reason, result.ReasonPos = "this loop goes on when the function should stop", result.Cause()
	}
	if c.Func.Type != nil {
		result.Entry = c.Func.Name + "." + c.Func.Type.Closer
	} else if !v.holds(c.Func, result.ReasonPos) {
		result.Entry = c.Func.Name
	}
}

// holds reports whether at is in the declaration of f.
func (v *Verifier) holds(f *program.Func, at token.Position) bool {
	from, to := v.program.Fset.Position(f.Decl.Pos()), v.program.Fset.Position(f.Decl.End())
	return at.Filename == from.Filename && from.Line <= at.Line && at.Line <= to.Line
}

// hideDriver takes the names that only the driver has out of trace.
func hideDriver(trace *report.Trace) {
	isOfDriver := func(v report.Value) bool { return program.IsOfDriver(v.Name) }
	trace.Inputs = slices.DeleteFunc(trace.Inputs, isOfDriver)
	for _, steps := range [][]report.Step{trace.Stem, trace.Loop} {
		for i := range steps {
			step := &steps[i]
			if step.Values = slices.DeleteFunc(step.Values, isOfDriver); program.IsOfDriver(step.Text) {
				step.Text = ""
			} else if strings.Contains(step.Text, program.ClosingCall) {
				step.Text = "the client's calls have returned"
			}
		}
	}
}
