package prove

import (
	"cmp"
	"go/token"

	"github.com/fairprove/fairprove/internal/report"
)

// A Verdict is the answer to a claim.
type Verdict string

// The verdicts.
const (
	Proved      Verdict = "proved"
	Conditional Verdict = "conditional" // only for a claim that nobody wrote
	Refuted     Verdict = "refuted"
	Unknown     Verdict = "unknown"
)

// A Result is the verdict on one claim. Its texts are for people, and their wording may change.
type Result struct {
	Package string // the import path
	Func    string // F, or T.F for a method
	Claim   string
	Pos     token.Position
	Verdict Verdict
	// Fails reports whether the result would make the command exit with status 1.
	Fails bool

	Rule    string   // of a proof
	Assumes []string // what the verdict takes for granted
	// Condition holds directives under which the claim was proved, if it does not hold as it is.
	Condition string

	// Reason says in one line why the claim is Unknown or what goes wrong, and ReasonPos where. Either may be empty.
	Reason    string
	ReasonPos token.Position
	// Trace is the counterexample of a Refuted claim. If the claim is Unknown, it is nil or
	// a suspect: a run that the hunt saw go on with no sign of an end.
	Trace *Trace

	// Details holds the lines that the command prints under the verdict, such as a counterexample.
	Details  []string
	Warnings []string // each starts with file:line:col
}

// A Trace is a run that violates a claim: Stem once, and then Loop for ever.
// Loop is empty if the stem alone violates the claim.
type Trace struct {
	Entry      string  // the exported function, F or T.F, through which the run came, or ""
	Call       string  // Go statements that bring the run about, one a line, or ""
	Inputs     []Value // the arguments, and the package variables that the run reads
	Stem, Loop []Step
	Notes      []string // why the loop never ends, and what else the run needs
}

// A Step is one thing that a run does.
type Step struct {
	Pos       token.Position
	Goroutine string // "" for the function's own
	Text      string // what happens, if the source line does not say it
	Values    []Value
}

// A Value is a variable with its value, both written for people.
type Value struct{ Name, Value string }

func newResult(r *report.Result, text *report.Text) Result {
	result := Result{
		Package: r.Package, Func: r.Func, Claim: r.Claim, Pos: r.Pos, Verdict: Verdict(r.Verdict), Fails: r.Fails(),
		Rule: r.Rule, Assumes: r.Assumes, Condition: cmp.Or(r.Condition, r.Mend),
		Reason: r.Reason, ReasonPos: r.ReasonPos, Details: text.Details(r),
	}
	if t := r.Trace; t != nil {
		result.Trace = &Trace{r.Entry, r.Call, newValues(t.Inputs), newSteps(t.Stem), newSteps(t.Loop), t.Notes}
	}
	for _, w := range r.Warnings {
		result.Warnings = append(result.Warnings, text.Warning(w))
	}
	return result
}

func newSteps(from []report.Step) (steps []Step) {
	for _, s := range from {
		steps = append(steps, Step{s.Pos, s.Goroutine, s.Text, newValues(s.Values)})
	}
	return steps
}

func newValues(from []report.Value) (values []Value) {
	for _, v := range from {
		values = append(values, Value(v))
	}
	return values
}
