// Package report holds what was found out about each claim, and writes it for
// people and for programs. Its values are plain data: they outlive the terms
// and systems that they came from, and pass through the cache unchanged.
package report

import (
	"fmt"
	"go/token"
	"path"
	"regexp"
	"strings"
)

// A Verdict is the answer to a claim.
type Verdict string

// The verdicts.
const (
	Proved      Verdict = "proved"
	Conditional Verdict = "conditional"
	Refuted     Verdict = "refuted"
	Unknown     Verdict = "unknown"
)

// A Result is the verdict on one claim, with its evidence.
type Result struct {
	Package string
	Func    string // F or T.F
	Claim   string
	Pos     token.Position // of the directive, or of the function if there is none
	// Implicit marks a claim that -all or -auto added. It fails the run only if it is refuted.
	Implicit bool
	// Routine marks an undecided `loops` whose loops only wait to be told to stop.
	Routine   bool
	Generated bool // its file says so

	Verdict    Verdict
	Seconds    float64
	Warnings   []Warning
	Suppressed Suppression

	Rule      string
	Assumes   []string
	Condition string // for Conditional: directives to paste, one a line
	Loops     []Loop // what the proof says about each loop

	Trace *Trace // for Refuted, or a Suspect
	// Suspect marks an Unknown whose Trace is a run that the hunt saw go on with no sign of an end.
	Suspect bool
	Entry   string // the exported function, F or T.F, through which the run came, if that is known
	Call    string // Go statements, one a line, with which the hunt brought the run about

	Reason    string         // one line: why it is Unknown, or what goes wrong if it is Refuted
	ReasonPos token.Position // where
	Round     string         // values on which the best candidate for a proof fails
	Hint      string         // a directive to paste above ReasonPos
	Advice    string         // what to do next, in words
	Mend      string         // directives under which the claim was proved, one a line
	Pins      []string       // for an Implicit claim that is proved, directives that claim as much or more
	// Transient marks a result that the clock or a fault may have shaped. It is never cached.
	Transient bool
	// Shared marks a result that rests on work done for another claim. It is cached only with its whole package.
	Shared bool

	// The rest is filled only on request.
	Explanation string
	Certificate string     // SMT-LIB
	Repro       string     // a Go test file that replays the refutation
	NoRepro     string     // or why there is none
	Dump        string     // the transition system
	Automaton   *Automaton // of the claim
}

var majorVersion = regexp.MustCompile(`[/.]v([2-9]|[1-9]\d+)$`)

// Name returns the function's name behind the last element of its package's path that is no major version.
func (r *Result) Name() string {
	return path.Base(majorVersion.ReplaceAllString(r.Package, "")) + "." + r.Func
}

// Fails reports whether r makes the exit status 1.
func (r *Result) Fails() bool { return r.IsFinding() && r.Suppressed.By == "" }

// IsFinding reports whether r fails the run, or would if it were not suppressed.
func (r *Result) IsFinding() bool {
	return r.Verdict == Refuted || r.Suspect || !r.Implicit && r.Verdict != Proved
}

// HowLong says for how long the loop of r's trace is known to go on.
func (r *Result) HowLong() string {
	if r.Suspect {
		return "again and again"
	}
	return "for ever"
}

// A Warning is about a hint that fails, a proof that holds vacuously, or a directive with no effect.
type Warning struct {
	Pos  token.Position
	Text string
}

// A Loop is what a proof says about one loop, in source names.
type Loop struct {
	Pos        token.Position
	Invariants []string
	Ranks      []string
	Hints      []string // the same as directives to paste above Pos, where that can be done
}

// A Trace is a run that violates a claim: the stem once, and then the loop for ever.
// The loop is empty if the stem alone violates the claim.
type Trace struct {
	Inputs     []Value
	Stem, Loop []Step
	Notes      []string // the choices it needs that a test cannot force, and the like
}

// A Step is one thing that a run does.
type Step struct {
	Pos       token.Position
	Goroutine string // "" for the function's own
	Text      string // what happens, if the source line does not say it
	Values    []Value
}

// A Value is a Go value with its name in the source.
type Value struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// An Automaton is a Büchi automaton, for drawing.
type Automaton struct {
	States []State
	Edges  []Edge
}

// A State is a state of an Automaton.
type State struct{ Initial, Accepting bool }

// An Edge joins two states, by their indexes.
type Edge struct {
	From, To int
	Label    string
}

// A Tally counts results by verdict.
type Tally map[Verdict]int

// Count tallies results.
func Count(results []*Result) Tally {
	t := Tally{}
	for _, r := range results {
		t[r.Verdict]++
	}
	return t
}

// String gives a line such as "3 claims: 2 proved, 1 refuted".
func (t Tally) String() string {
	var parts []string
	total := 0
	for _, v := range []Verdict{Proved, Conditional, Refuted, Unknown} {
		if t[v] > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", t[v], v))
			total += t[v]
		}
	}
	switch total {
	case 0:
		return "no claims"
	case 1:
		return "1 claim: " + parts[0]
	}
	return fmt.Sprintf("%d claims: %s", total, strings.Join(parts, ", "))
}
