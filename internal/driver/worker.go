package driver

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"path"
	"runtime"
	"strings"
	"time"

	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/verify"
)

// grace is how long a claim that is out of time may take to notice, before its worker goes on without it.
const grace = 2 * time.Second

func (r *run) workers(jobs int) int { return min(cmp.Or(r.Jobs, runtime.GOMAXPROCS(0)), jobs) }

// checkAll returns the results of the claims one at a time, in order. Each worker has a solver session of its own.
func (r *run) checkAll(ctx context.Context, claims []verify.Claim) (next func() (int, *report.Result, bool), stop func()) {
	var sessions []*solver.Session
	for len(sessions) < r.workers(len(claims)) {
		sessions = append(sessions, solver.NewSession(r.Solver))
	}
	check := func(ctx context.Context, worker int, claim verify.Claim) *report.Result {
		result, abandoned := r.checkInTime(ctx, sessions[worker], claim)
		if abandoned {
			sessions[worker] = solver.NewSession(r.Solver)
		}
		return result
	}
	done := 0
	finished := func() {
		if done++; r.listener.Progress != nil {
			r.listener.Progress(done, len(claims))
		}
	}
	next, stopWorkers := iter.Pull2(inOrder(ctx, len(sessions), claims, check, finished))
	return next, func() {
		stopWorkers()
		for _, s := range sessions {
			s.Close()
		}
	}
}

// checkInTime returns when the claim is decided or its time is up. If it
// abandons the check, the session is no longer the caller's.
func (r *run) checkInTime(ctx context.Context, session *solver.Session, claim verify.Claim) (result *report.Result, abandoned bool) {
	limit := cmp.Or(r.Timeout, DefaultTimeout)
	if claim.Implicit() {
		limit = cmp.Or(r.Timeout, LoopsTimeout)
	}
	start := time.Now()
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()

	answer, gone := make(chan *report.Result), make(chan struct{})
	go func() {
		select {
		case answer <- r.checkSafely(ctx, session, claim):
		case <-gone:
			session.Close()
		}
	}()
	select {
	case result = <-answer:
	case <-ctx.Done():
		select {
		case result = <-answer:
		case <-time.After(grace):
			close(gone)
			result, abandoned = claim.Unknown(), true
		}
	}
	if ctx.Err() != nil {
		result.Transient = true
		if result.Verdict == report.Unknown {
			result.Reason, result.Round, result.Hint = fmt.Sprintf("timed out after %v", limit), "", ""
			result.Advice = "allow more time with -timeout, or give the loops //fair:invariant and //fair:decreases hints"
		}
	}
	result.Seconds = time.Since(start).Seconds()
	return result, abandoned
}

// checkSafely makes a panic cost one verdict.
func (r *run) checkSafely(ctx context.Context, session *solver.Session, claim verify.Claim) (result *report.Result) {
	defer func() {
		if value := recover(); value != nil {
			session.Close()
			result = claim.Unknown()
			result.Transient = true
			result.Reason = fmt.Sprintf("internal error, please report it: %.300s (in %s)", firstLine(fmt.Sprint(value)), panicSite())
			result.Advice = "this is a bug in fairprove: report it with this function and the output of fairprove -version"
		}
	}()
	if result := r.store.lookUpClaim(ctx, r.verifier, claim); result != nil {
		return result
	}
	record := r.store.record(r.verifier, claim)
	faults := session.Faults()
	result = r.verifier.Check(ctx, session, claim, record.lower)
	result.Transient = result.Transient || session.Faults() != faults
	if ctx.Err() == nil && !result.Transient {
		record.put(result)
	}
	return result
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
