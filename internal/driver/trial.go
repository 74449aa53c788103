package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path"
	"runtime"
	"strings"
	"sync/atomic"
	"time"

	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/limit"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/ts"
	"github.com/fairprove/fairprove/internal/verify"
)

// grace is how long a claim that is out of time may take to notice, before its worker goes on without it.
const grace = 2 * time.Second

func (r *run) timeLimit() time.Duration { return cmp.Or(r.Timeout, DefaultTimeout) }

func (r *run) budget(claim verify.Claim) time.Duration {
	switch {
	case r.Budget > 0 || r.Timeout > 0:
		return cmp.Or(r.Budget, r.Timeout)
	case claim.Unwritten:
		return ConventionBudget
	case claim.Implicit():
		return LoopsBudget
	}
	return WrittenBudget
}

// A trial is one check of a claim, within the limits on time and memory.
type trial struct {
	*run
	claim   verify.Claim
	session *solver.Session

	result      *report.Result
	failure     error // of the solver
	outOfMemory bool

	modelSize atomic.Int64 // the terms of the system that is being searched, or 0 while one is made
	// synchronises says that it is a system of goroutines or their operations, in which hints on loops seldom help.
	synchronises atomic.Bool
	// costliest names the callee that most states of such a system were in.
	costliest atomic.Pointer[string]
	abandoned atomic.Bool
}

// try returns when the claim is decided, or its time or the memory is used up.
func (w *worker) try(ctx context.Context, claim verify.Claim) *trial {
	t := &trial{run: w.run, claim: claim, session: w.session}
	start := time.Now()
	ctx, stop := w.Memory.watch(ctx)
	defer stop()
	ctx, cancel := context.WithTimeout(ctx, w.timeLimit())
	defer cancel()

	if t.result = t.await(ctx); t.abandoned.Load() {
		w.session = solver.NewSession(w.Solver)
	} else {
		t.failure = t.session.TakeFailure()
	}
	if t.result.Transient = t.result.Transient || ctx.Err() != nil; t.result.Verdict == report.Unknown {
		t.blameLimits(context.Cause(ctx))
	} else if w.Explain && t.result.Transient {
		text := "a limit or a failure of the solver cut a part of the search short, so another run may explain this differently"
		t.result.Warnings = append(t.result.Warnings, report.Warning{Pos: claim.Pos, Text: text})
	}
	t.result.Seconds = time.Since(start).Seconds()
	return t
}

// await gives up on a check that does not notice that ctx has ended. The session then stays with that check.
func (t *trial) await(ctx context.Context) *report.Result {
	answer, gone := make(chan *report.Result), make(chan struct{})
	go func() {
		select {
		case answer <- t.checkSafely(ctx):
		case <-gone:
			t.session.Close()
		}
	}()
	select {
	case result := <-answer:
		return result
	case <-ctx.Done():
	}
	select {
	case result := <-answer:
		return result
	case <-time.After(grace):
		t.abandoned.Store(true)
		close(gone)
		return t.claim.Unknown()
	}
}

// blameLimits rewords an unknown result if the search was cut short, since its own reason would then mislead.
func (t *trial) blameLimits(cause error) {
	const moreMemory = "allow more with -memory, or move the loops into smaller functions and mark large callees //fair:trusted"
	var reason, advice string
	switch size := t.modelSize.Load(); {
	case cause == errMemory && size == 0:
		reason, advice = fmt.Sprintf("the model of the function and its callees does not fit in -memory %v", t.Memory), moreMemory
	case cause == errMemory:
		reason, advice = fmt.Sprintf("the search in a model of %d terms does not fit in -memory %v", size, t.Memory), moreMemory
	case errors.Is(t.failure, solver.ErrOutOfMemory) && t.Memory > 0:
		reason, advice = fmt.Sprintf("a query about a model of %d terms does not fit in the solver's part of -memory %v", size, t.Memory), moreMemory
	case cause != nil:
		reason, advice = t.whereWorkWent(fmt.Sprintf("timed out after %v", t.timeLimit()))
	case errors.Is(t.failure, solver.ErrDied):
		reason, advice = "no verdict, because "+t.failure.Error(), "run it again; if the solver keeps failing, see whether the system kills it, or try another release of Z3 with -solver"
	default:
		return
	}
	t.outOfMemory = advice == moreMemory
	t.result.Reason, t.result.Advice, t.result.Round, t.result.Hint = reason, advice, "", ""
}

// whereWorkWent adds that to the reason why a claim was ended, and says how to save some.
func (t *trial) whereWorkWent(ended string) (reason, advice string) {
	switch name := t.costliest.Load(); {
	case name != nil:
		return ended + "; most of the states are in " + *name, "allow more time with -timeout, put the claim on " + *name + ", or mark that //fair:trusted if it has no part in the claim"
	case t.modelSize.Load() == 0:
		return ended, "the time went into modelling the function and its callees: allow more with -timeout, or mark large callees //fair:trusted"
	case t.synchronises.Load():
		return ended, "allow more time with -timeout, put the claim on the function that waits, or mark callees that have no part in it //fair:trusted"
	}
	return ended, "allow more time with -timeout, or give the loops //fair:invariant and //fair:decreases hints"
}

// cutShort is the panic that stops a check which has no right to any more memory.
type cutShort struct{}

// checkSafely makes a panic cost one verdict.
func (t *trial) checkSafely(ctx context.Context) (result *report.Result) {
	defer func() {
		value := recover()
		if value == nil {
			return
		}
		t.session.Close()
		result = t.claim.Unknown()
		result.Transient = true
		if _, cut := value.(cutShort); !cut {
			result.Reason = fmt.Sprintf("internal error, please report it: %.300s (in %s)", firstLine(fmt.Sprint(value)), panicSite())
			result.Advice = "this is a bug in fairprove: report it with this function and the output of fairprove -version"
		}
	}()
	if result := t.store.lookUpUndecided(t.claim); result != nil {
		return result
	}
	lookup, stop := limit.With(ctx, t.budget(t.claim))
	defer stop()
	if result := t.store.lookUpClaim(lookup, t.verifier, t.claim); result != nil {
		t.store.putUndecided(t.claim, result)
		return result
	}
	work, stop := limit.With(ctx, t.budget(t.claim))
	defer stop()
	record := t.store.record(t.verifier, t.claim)
	faults := t.session.Faults()
	result = t.verifier.Check(work, t.session, t.claim, t.watched(record.lower))
	if limit.Spent(work) {
		// Which code the last system would have followed is not known.
		result.Shared = true
		if result.Verdict == report.Unknown && result.Mend == "" {
			result.Reason, result.Advice = t.whereWorkWent(fmt.Sprintf("gave up after about %v of work", t.budget(t.claim)))
			result.Round, result.Hint = "", ""
		}
	}
	result.Transient = result.Transient || t.session.Faults() != faults
	if ctx.Err() == nil && !result.Transient {
		record.put(result)
		t.store.putUndecided(t.claim, result)
	}
	return result
}

// watched lets the work on the systems of lowered be stopped in the middle of an operation on terms.
func (t *trial) watched(lowered verify.LowerFunc) verify.LowerFunc {
	return func(ctx context.Context, request lower.Request) (*ts.System, error) {
		if ctx.Err() == nil {
			t.modelSize.Store(0)
		}
		system, err := lowered(ctx, request)
		if err != nil {
			return nil, err
		}
		t.modelSize.Store(int64(system.Terms.Size()))
		t.synchronises.Store(system.Leads.Concurrent)
		if name := system.Leads.Costliest; name != "" {
			t.costliest.Store(&name)
		}
		system.Terms.Watch = func() {
			if t.abandoned.Load() || context.Cause(ctx) == errMemory {
				panic(cutShort{})
			}
		}
		return system, nil
	}
}

func firstLine(text string) string {
	line, _, _ := strings.Cut(text, "\n")
	return line
}

// panicSite names the innermost frames of a panicking goroutine.
func panicSite() string {
	pcs := make([]uintptr, 32)
	frames := runtime.CallersFrames(pcs[:runtime.Callers(3, pcs)])
	var sites []string
	for more := true; more && len(sites) < 4; {
		var frame runtime.Frame
		if frame, more = frames.Next(); !strings.HasPrefix(frame.Function, "runtime.") {
			sites = append(sites, fmt.Sprintf("%s/%s:%d", path.Base(path.Dir(frame.File)), path.Base(frame.File), frame.Line))
		}
	}
	return strings.Join(sites, " < ")
}
