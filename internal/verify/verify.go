// Package verify decides one claim of one function: it lowers the function to
// a transition system, hands that to the prover, and words the outcome.
package verify

import (
	"context"
	"slices"
	"sync"

	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/prove/engine"
	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/ts"
)

// Options say how claims are decided, and what their results come with.
type Options struct {
	Infer  bool // search for invariants and ranks; otherwise only hints are used
	Strict bool
	// Auto adds the claims that code makes by convention, and looks further for hangs that a client can cause.
	Auto bool

	Explain bool // Result.Explanation and Result.Loops
	Certs   bool // Result.Certificate
	Repro   bool // Result.Repro or Result.NoRepro
	Dump    bool // Result.Dump
	Draw    bool // Result.Automaton
}

// A Verifier decides the claims of a program. It is safe for concurrent use.
type Verifier struct {
	Options
	program *program.Program
	lowerer *lower.Lowerer
	cycles  sync.Map // the *cycle of its first *ssa.Function
	shelf   shelf
}

// New returns a verifier for the claims of p.
func New(p *program.Program, options Options) *Verifier {
	return &Verifier{Options: options, program: p, lowerer: lower.New(p)}
}

// Lower returns a transition system of f.
func (v *Verifier) Lower(ctx context.Context, f *program.Func, request lower.Request) (*ts.System, error) {
	return v.lowerer.Lower(ctx, f, request)
}

// A LowerFunc is [Verifier.Lower] for the function of one claim.
type LowerFunc func(context.Context, lower.Request) (*ts.System, error)

// Check decides c. The result must depend on nothing but the options, the text
// of c's function with its directives, and the systems that lowered returns:
// the cache repeats it for as long as those stay the same. The exception is a result that is marked Shared.
func (v *Verifier) Check(ctx context.Context, session *solver.Session, c Claim, lowered LowerFunc) *report.Result {
	if c.Convention != nil {
		return v.checkConvention(ctx, session, c, lowered)
	}
	if c.Goal == lower.Loops {
		return v.checkLoops(ctx, session, c, lowered)
	}
	result := v.checkPart(ctx, session, c, lowered, lower.BothParts).reported()
	if result.Verdict == report.Proved && c.Goal == lower.Temporal {
		if literal := v.lowerer.ReturnedCode(c.Func); literal.IsValid() {
			result.Warnings = append(result.Warnings, report.Warning{Pos: literal, Text: "the claim covers the call of " + c.Func.Name + " alone, and not this function which it returns: put the claim on a caller"})
		}
	}
	return result
}

func (v *Verifier) checkLoops(ctx context.Context, session *solver.Session, c Claim, lowered LowerFunc) (result *report.Result) {
	if _, size := v.lowerer.Cycle(c.Func); size > lower.SmallCycle {
		result = v.checkInParts(ctx, session, c, lowered, size).reported()
	} else {
		result = v.checkSmall(ctx, session, c, lowered).reported()
	}
	if v.Auto && result.Verdict == report.Unknown && result.Mend == "" && c.refutable() && c.Func.IsEntry() && v.lowerer.OnlyComputes(c.Func) {
		if hang := v.huntFurther(ctx, session, c, lowered); hang != nil {
			return hang
		}
	}
	switch conventions := v.lowerer.Conventions; {
	case result.Verdict == report.Proved && !conventions.PlainlyEnds(c.Func.SSA):
		result.Pins = []string{"//fair:terminates"}
	case result.Verdict == report.Conditional, result.Verdict == report.Unknown:
		result.Routine = conventions.WaitsToBeTold(c.Func.SSA)
	}
	return result
}

// A finding is a result with the directives that make it conditional, as far as they are no expressions.
type finding struct {
	*report.Result
	directives lower.Directives
	// internal is set if they ask something of the main module's own code or state.
	internal bool
}

// reported returns the result for users. A condition speaks only of the outside: any other is a lead that nothing has checked.
func (f finding) reported() *report.Result {
	if r := f.Result; r.Verdict == report.Conditional && f.internal {
		r.Verdict, r.Mend, r.Condition = report.Unknown, r.Condition, ""
		r.Rule, r.Assumes, r.Loops, r.Certificate, r.Explanation = "", nil, nil, "", ""
		r.Reason, r.ReasonPos = "it ends under the condition below, but that is up to the module's own code, and was not proved", r.Pos
		r.Advice = "add the condition only if you know that it always holds; -hunt looks for an input that breaks it"
	}
	return f.Result
}

func (v *Verifier) checkPart(ctx context.Context, session *solver.Session, c Claim, lowered LowerFunc, part lower.Part) (found finding) {
	session.BeginClaim()
	work := &check{ctx: ctx, session: session, lowered: lowered, claim: c.forEngine(), verifier: v, function: c.Func, faults: session.Faults()}
	defer func() { work.citeLemmas(found.Result) }()
	work.options = engine.Options{Infer: v.Infer, Refute: c.refutable() && (!v.Auto || !c.Implicit() || c.Func.IsEntry()) && part == lower.BothParts, Explain: v.Explain, Certs: v.Certs}
	climb := work.climb
	if c.Implicit() {
		work.options.Effort, climb = engine.Quick, work.climbLoops
	}
	if part == lower.Recursion {
		climb = work.climbRecursion
	}
	request := lower.Request{Goal: c.Goal, Atoms: atoms(work.claim), Eventual: c.Goal == lower.Temporal && isEventual(work.claim), Strict: v.Strict, Part: part}
	request.Conventions.ContextCalls = c.Written != nil && c.Written.Stops
	attempts := climb(request)
	final := work.byLemmas(attempts[len(attempts)-1])
	var proof condition
	mended := false
	if final.Verdict() != engine.Proved {
		// A hang that needs endless input or a circular structure is none that a client is likely to cause.
		proof, mended = work.inputCondition(attempts)
		// What ends a reader of the module's own may be traced to the input that it reads.
		if mended && c.Implicit() && part == lower.BothParts && proof.isInternal(c, attempts) {
			if outside, ok := work.inputCondition(withoutInternal(attempts)); ok {
				proof = outside
			}
		}
		if (!mended || proof.isInternal(c, attempts)) && c.Implicit() && work.options.Refute {
			// Where some condition would do, a hang counts only if it needs no endless input and no circle of the client's.
			var granted lower.Directives
			if mended {
				granted = outsideDirectives(attempts)
			}
			if hang := work.refuteLoops(attempts, granted); hang.decided() {
				final = hang
			}
		}
		if !mended {
			proof, mended = work.otherCondition(attempts)
		}
		// The callers of a function may well keep a condition on its arguments.
		if !c.Implicit() || mended && (proof.formula != "" || proof.request.Math) {
			if a := work.byCallers(final); a.Verdict() == engine.Proved {
				final, mended = a, false
			}
		}
	}

	result := c.Unknown()
	if mended && c.Implicit() && !final.decided() {
		work.describe(result, proof.attempt)
		result.Verdict, result.Condition = report.Conditional, proof.text()
		return finding{result, proof.request.Directives, proof.isInternal(c, attempts)}
	}
	if work.describe(result, final); mended {
		result.Mend = proof.text()
	}
	if v.Dump && final.system != nil {
		result.Dump = final.system.String()
	}
	if v.Draw && c.Written != nil {
		result.Automaton = draw(c.Written)
	}
	if final.Refutation != nil {
		v.tell(ctx, session.Begin(final.system.Terms), c, final.Refutation, result)
	}
	if c.Written != nil && result.Verdict != report.Proved && final.system != nil && final.system.Leads.Guarded {
		dump, automaton := result.Dump, result.Automaton
		result = v.inReachableStates(work, c, final, result)
		result.Dump, result.Automaton = dump, automaton
	}
	return finding{Result: result}
}

// refutable reports whether a run that the prover finds can count against c.
func (c Claim) refutable() bool {
	if c.Goal == lower.Temporal {
		return true
	}
	// The systems of the other goals do not show all that an assumption may speak of.
	if spec := c.Func.Spec; spec != nil && len(spec.Assumes) > 0 {
		return false
	}
	// A client must be able to make the call.
	return !c.Implicit() || c.Func.IsExported()
}

func (c Claim) forEngine() engine.Claim {
	claim := engine.Claim{Name: c.Name, Pos: c.Pos, Formula: ltl.True()}
	switch c.Goal {
	case lower.Temporal:
		claim.Formula, claim.Automaton = c.Written.Formula, c.Written.Automaton
	case lower.Loops:
		claim.Formula = ltl.Eventually(ltl.Prop(ltl.Atom{Kind: ltl.Exited}))
	}
	if spec := c.Func.Spec; spec != nil && c.Goal == lower.Temporal {
		for _, assume := range spec.Assumes {
			claim.Assumes = append(claim.Assumes, assume.Formula)
		}
		if spec.Rule != nil {
			claim.Rule = kernel.Rule(spec.Rule.Text)
		}
	}
	return claim
}

// atoms lists the propositions that the system must give a value.
func atoms(claim engine.Claim) []string {
	var names []string
	formulas := slices.Clone(claim.Assumes)
	if claim.Automaton != nil {
		names = append(names, claim.Automaton.Props...)
	} else {
		formulas = append(formulas, claim.Formula)
	}
	for _, f := range formulas {
		for _, atom := range f.Atoms() {
			names = append(names, atom.String())
		}
	}
	if len(claim.Assumes) > 0 { // to tell whether they rule out every run that exits
		names = append(names, ltl.Atom{Kind: ltl.Exited}.String())
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// describe copies the outcome into result.
func (c *check) describe(result *report.Result, outcome attempt) {
	for _, w := range outcome.Warnings {
		result.Warnings = append(result.Warnings, report.Warning(w))
	}
	switch outcome.Verdict() {
	case engine.Proved:
		result.Verdict, result.Rule = report.Proved, string(outcome.Rule)
		assumes := slices.Concat(outcome.system.Assumes, outcome.Fairness)
		if len(outcome.request.Promises)+len(outcome.request.Proved) > 0 {
			assumes = append(assumes, c.calleesAssume...)
		}
		for _, text := range assumes {
			if !slices.Contains(result.Assumes, text) {
				result.Assumes = append(result.Assumes, text)
			}
		}
		result.Explanation, result.Certificate = outcome.Explanation, outcome.Script
		for _, note := range outcome.Notes {
			result.Loops = append(result.Loops, report.Loop(note))
		}
	case engine.Refuted:
		result.Verdict, result.Assumes = report.Refuted, slices.Clone(outcome.system.Assumes)
	case engine.Unknown:
		stuck := outcome.Stuck
		result.Reason, result.ReasonPos = stuck.Reason, stuck.Pos
		result.Round, result.Hint, result.Advice = stuck.Round, stuck.Hint, stuck.Advice
		result.Transient = stuck.Interrupted
	}
}
