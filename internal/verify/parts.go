package verify

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"

	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/limit"
	"github.com/fairprove/fairprove/internal/prove/engine"
	"github.com/fairprove/fairprove/internal/prove/explain"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/ts"
)

// In a cycle of calls larger than [lower.SmallCycle], the claim `loops` is decided in two parts.
// Up to this size it is also tried whole, which can use a precondition and can be refuted.
const mostWholeCycle = 8

// cycleShares is how many claims' worth of work the recursion of a cycle gets.
const cycleShares = 3

// A cycle holds the finding on the recursion of some functions, which is made once for them all.
type cycle struct {
	sync.Mutex
	finding
}

func (v *Verifier) checkInParts(ctx context.Context, session *solver.Session, c Claim, lowered LowerFunc, size int) finding {
	found := v.checkRecursion(ctx, session, c, lowered)
	if found.Verdict != report.Unknown {
		loops := v.checkPart(ctx, session, c, lowered, lower.OwnLoops)
		found = finding{Result: joined(found, loops), internal: found.internal || loops.internal}
	}
	if found.Verdict != report.Proved && size <= mostWholeCycle && (c.Func.Spec != nil || c.refutable() && (found.Verdict == report.Unknown || found.internal)) {
		if whole := v.checkPart(ctx, session, c, lowered, lower.BothParts); whole.Verdict != report.Unknown {
			found = whole
		}
	}
	found.Shared = true
	return found
}

// checkSmall decides the claim of a function that is in no cycle, or in a small one. Its parts come second, if it reads some input.
func (v *Verifier) checkSmall(ctx context.Context, session *solver.Session, c Claim, lowered LowerFunc) finding {
	whole := v.checkPart(ctx, session, c, lowered, lower.BothParts)
	if whole.Verdict == report.Proved || whole.Verdict == report.Refuted || !v.mayDescend(c.Func.SSA) {
		return whole
	}
	if recursion := v.checkRecursion(ctx, session, c, lowered); recursion.Verdict == report.Proved {
		if loops := v.checkPart(ctx, session, c, lowered, lower.OwnLoops); loops.Verdict == report.Proved {
			whole = finding{Result: joined(recursion, loops)}
		}
	}
	whole.Shared = true
	return whole
}

// checkRecursion decides the recursion of the cycle that the function of c is in. The result is the caller's own.
func (v *Verifier) checkRecursion(ctx context.Context, session *solver.Session, c Claim, lowered LowerFunc) finding {
	shared := &cycle{}
	first, _ := v.lowerer.Cycle(c.Func)
	if c.Func.Spec == nil {
		stored, _ := v.cycles.LoadOrStore(first, shared)
		shared = stored.(*cycle)
	}
	shared.Lock()
	defer shared.Unlock()
	if shared.Result == nil {
		faults := session.Faults()
		// Nothing in the finding may show which of the functions came first.
		whole := c
		if first != nil {
			whole.Pos = v.program.Fset.Position(first.Pos())
		}
		renamed := func(ctx context.Context, request lower.Request) (*ts.System, error) {
			system, err := lowered(ctx, request)
			if err == nil && first != nil {
				system.Name = first.Name()
			}
			return system, err
		}
		work, stop := limit.Anew(ctx, cycleShares)
		defer stop()
		shared.finding = v.checkPart(work, session, whole, renamed, lower.Recursion)
		if limit.Spent(work) && shared.Verdict == report.Unknown {
			shared.Reason, shared.Round, shared.Hint = "gave up on the recursion, which takes too much work", "", ""
		}
		shared.Transient = shared.Transient || ctx.Err() != nil || session.Faults() != faults
	}
	own, named := *shared.Result, c.Unknown()
	// The hints of the functions are about their calls from outside, which this part knows nothing of.
	own.Package, own.Func, own.Pos, own.Warnings = named.Package, named.Func, named.Pos, nil
	if errors.Is(ctx.Err(), context.Canceled) {
		shared.Result = nil // the claim is to be tried again with more memory, or the run is over
	}
	return finding{&own, shared.directives, shared.internal}
}

// joined returns the result for a claim, given a proof about its recursion, perhaps conditional, and the finding on its loops.
func joined(recursion, loops finding) *report.Result {
	result := loops.Result
	if result.Transient = result.Transient || recursion.Transient; result.Verdict == report.Unknown {
		return result
	}
	if result.Condition = strings.Join(recursion.directives.And(loops.directives).Lines(), "\n"); result.Condition != "" {
		result.Verdict = report.Conditional
	}
	for _, text := range recursion.Assumes {
		if !slices.Contains(result.Assumes, text) {
			result.Assumes = append(result.Assumes, text)
		}
	}
	result.Rule, result.Loops = recursion.Rule, slices.Concat(result.Loops, recursion.Loops)
	result.Explanation = explain.Join(result.Explanation, recursion.Explanation)
	result.Dump += recursion.Dump
	if result.Certificate != "" {
		result.Certificate += "(reset)\n" + recursion.Certificate
	}
	return result
}

// climbRecursion is climb for the recursion of a cycle, whose system is large even in outline.
func (c *check) climbRecursion(request lower.Request) []attempt {
	options := c.options
	options.Effort = engine.Glance
	request.Detail, request.Effort = lower.Outline, 1
	outline := c.try(request, options)
	if outline.decided() || outline.system == nil || outline.system.Size() > mostWorkedOn/2 {
		return []attempt{outline}
	}
	request.Detail, request.Effort = lower.Focused, 0
	if focused := c.try(request, options); focused.system != nil {
		return []attempt{outline, focused}
	}
	return []attempt{outline}
}
