package verify

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/concurrent"
	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/limit"
	"github.com/fairprove/fairprove/internal/prove/engine"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/spec/directive"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// This file judges a written claim in the states that a client can bring about, where it fails in an arbitrary one.

// searchShare is the part of a claim's budget that each further search for a counterexample gets.
const searchShare = 0.25

// anew returns a copy of c with a budget of its own, since the arbitrary states may have used up the claim's.
func (c check) anew(share float64) (_ *check, stop func()) {
	c.ctx, stop = limit.Anew(c.ctx, share)
	return &c, stop
}

// inReachableStates returns the result for c, which is not proved of the system of final, and has the result arbitrary there.
func (v *Verifier) inReachableStates(work *check, c Claim, final attempt, arbitrary *report.Result) (result *report.Result) {
	// It rests on declarations that no system shows.
	defer func() { result.Shared = true }()
	holdsUnder := func(guard lower.Guard) bool {
		work, stop := work.anew(searchShare)
		defer stop()
		request := final.request
		request.Guard = guard
		a := work.lower(request)
		return a.system != nil && (work.hunt(&a) || work.ctx.Err() == nil && engine.Hunt(work.ctx, work.session, a.system, work.claim, work.options, huntStages+1) != nil)
	}
	refuted := arbitrary.Verdict == report.Refuted
	// A precondition says which states its author has in mind.
	described := len(c.Func.Spec.Pre) > 0
	if refuted && (described && holdsUnder(lower.Peers) || !described && holdsUnder(lower.Fields)) {
		return arbitrary
	}
	if found := v.refuteByCalls(work, c, program.AtOnce, program.AfterOneCall); found != nil {
		return found
	}
	if final.system.Leads.Concurrent {
		if proof := v.proveAmidCalls(work, c); proof != nil {
			return proof
		}
	}
	if found := v.refuteByCalls(work, c, program.AfterTwoCalls); found != nil {
		return found
	}
	if !refuted || !described && holdsUnder(lower.Computed) {
		return arbitrary
	}
	result = c.Unknown()
	result.Reason, result.ReasonPos = "it fails here from some private state, but no calls were found that lead there", arbitrary.Cause()
	if inputs := arbitrary.Trace.Inputs; len(inputs) > 0 {
		result.Reason += ": " + report.Values(inputs)
	}
	result.Advice = "see whether the package can leave its fields and goroutines so; to check that, put the claim on a function that makes a value and uses it"
	return result
}

// drivers lists those of some kinds for c, if its formulas mean in them what they do in its function.
func drivers(c Claim, claim engine.Claim, kinds ...program.Client) (all []program.Driver) {
	if c.Func.Receiver == nil || claim.Formula == nil || len(c.Func.Spec.Pre) > 0 {
		return nil
	}
	for _, f := range append(slices.Clip(claim.Assumes), claim.Formula) {
		if countsSteps(f) || slices.ContainsFunc(f.Atoms(), func(atom ltl.Atom) bool { return !c.Func.IsSeenByCaller(atom) }) {
			return nil
		}
	}
	for _, d := range c.Func.Receiver.Drivers {
		if slices.Contains(kinds, d.Client) && d.Method == c.Func.Decl.Name.Name {
			all = append(all, d)
		}
	}
	return all
}

func countsSteps(f *ltl.Formula) bool {
	return f != nil && (f.Op == ltl.OpNext || countsSteps(f.L) || countsSteps(f.R))
}

// through decides the claim of c for the last call that the driver d makes.
func (c *check) through(d program.Driver, written *directive.Claim, options engine.Options) (*check, attempt) {
	fromThere := func(f *ltl.Formula) *ltl.Formula {
		return ltl.Always(ltl.Implies(ltl.Prop(ltl.Atom{Kind: ltl.Call, Arg: program.BeginningCall}), f))
	}
	share := searchShare
	if d.Client == program.AmidCalls {
		share = 1
	}
	driven, stop := c.anew(share)
	defer stop()
	own := c.claim
	driven.claim.Formula, driven.claim.Assumes, driven.claim.Rule, driven.options = fromThere(own.Formula), nil, "", options
	for _, assumption := range own.Assumes {
		driven.claim.Assumes = append(driven.claim.Assumes, fromThere(assumption))
	}
	request := lower.Request{Atoms: atoms(driven.claim), Driver: d.Name}
	if request.Conventions.ContextCalls = written.Stops; d.Client == program.AmidCalls {
		request.Model = uint8(concurrent.Counted)
	}
	attempts := driven.climb(request)
	final := attempts[len(attempts)-1]
	// The events of the value's other goroutines are none of the method's.
	if final.system != nil && final.system.Leads.Concurrent && slices.ContainsFunc(ltl.And(append(slices.Clip(own.Assumes), own.Formula)...).Atoms(), ltl.Atom.IsEvent) {
		final.Outcome = engine.Outcome{}
	}
	return driven, final
}

// refuteByCalls looks for calls of a constructor and of methods after which c fails. It returns nil if it finds none.
func (v *Verifier) refuteByCalls(work *check, c Claim, kinds ...program.Client) *report.Result {
	options := work.options
	options.Effort = engine.Quick
	for _, d := range drivers(c, work.claim, kinds...) {
		if v.mayBreakPrecondition(c.Func.Receiver, d) {
			continue
		}
		if work, final := work.through(d, c.Written, options); final.Refutation != nil {
			result := c.Unknown()
			work.describe(result, final)
			v.tellThrough(work, c, d, final, result)
			return result
		}
	}
	return nil
}

// mayBreakPrecondition reports whether d calls code of t that has one. A driver passes any arguments, which a client may not.
func (v *Verifier) mayBreakPrecondition(t *program.Type, d program.Driver) bool {
	return slices.ContainsFunc(t.Code, func(fn *ssa.Function) bool {
		spec := v.program.SpecOf(fn)
		return spec != nil && len(spec.Pre) > 0 && slices.ContainsFunc(d.Calls, func(call program.Call) bool {
			name, _, _ := strings.Cut(call.Name, "[")
			return name == fn.Name()
		})
	})
}

func (v *Verifier) tellThrough(work *check, c Claim, d program.Driver, final attempt, result *report.Result) {
	c.driver = &d
	v.tell(work.ctx, work.session.Begin(final.system.Terms), c, final.Refutation, result)
	trace, owner := result.Trace, v.program.Fset.Position(c.Func.Receiver.Pos())
	input := func(name string) string {
		if i := slices.IndexFunc(trace.Inputs, func(v report.Value) bool { return v.Name == name }); i >= 0 {
			return trace.Inputs[i].Value
		}
		return ""
	}
	made := d.Made(func(choice string) int {
		n, _ := strconv.Atoi(input(choice))
		return n
	})
	var lines, shown []string
	for _, call := range made {
		shown = append(shown, call.Arguments...)
	}
	for _, name := range shown {
		if value := input(name); value != "" && !program.IsOfDriver(name) {
			lines = append(lines, fmt.Sprintf("// %s = %s", name, value))
		}
	}
	result.Call = strings.Join(append(lines, d.Statements(made)...), "\n")
	trace.Inputs = slices.DeleteFunc(trace.Inputs, func(v report.Value) bool { return !slices.Contains(shown, v.Name) })
	hideDriver(trace)
	trace.Stem = slices.DeleteFunc(trace.Stem, func(s report.Step) bool {
		return s.Text == "" && s.Pos.Filename == owner.Filename && s.Pos.Line == owner.Line
	})
}

// proveAmidCalls proves c of the values of each constructor, while clients make any number of calls at once. It returns nil if it cannot.
func (v *Verifier) proveAmidCalls(work *check, c Claim) (result *report.Result) {
	options := work.options
	options.Refute = false
	var makers []string
	for _, d := range drivers(c, work.claim, program.AmidCalls) {
		work, final := work.through(d, c.Written, options)
		if final.Proof == nil {
			return nil
		}
		proof := c.Unknown()
		if work.describe(proof, final); result == nil {
			result = proof
		} else {
			addProof(result, proof)
		}
		maker, _, _ := strings.Cut(d.Calls[0].Name, "[")
		makers = append(makers, maker)
	}
	if result != nil {
		// They are about the clients too, of which some crash.
		result.Warnings = nil
		result.Assumes = slices.Insert(result.Assumes, 0, fmt.Sprintf("the receiver is made by %s, and then only used through its methods", strings.Join(makers, " or ")))
	}
	return result
}
