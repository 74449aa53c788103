// Package engine decides one claim about one transition system. It runs the
// search for a proof and the search for a counterexample in turns, cheapest
// first, and passes what they find to the kernel.
package engine

import (
	"go/token"

	"github.com/fairprove/fairprove/internal/prove/explain"
	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// A Claim is what all counted runs of a system should satisfy.
type Claim struct {
	Name string         // picks the hints that name a claim
	Pos  token.Position // where to report what has no better place

	Formula   *ltl.Formula     // either this
	Automaton *buchi.Automaton // or this

	Assumes []*ltl.Formula
	Rule    kernel.Rule // "" leaves the choice to the prover
}

// Effort says how much work a claim is worth. It is counted in solver steps, not in time.
type Effort uint8

// The efforts.
const (
	Full   Effort = iota // for a claim that someone wrote
	Quick                // for one of thousands
	Glance               // for a system that a finer one can follow
)

// Options say how to decide a claim and what to hand back.
type Options struct {
	Infer   bool // search for invariants and ranks; otherwise only hints are used
	Refute  bool // search for a counterexample
	Effort  Effort
	Explain bool // fill Outcome.Explanation and Outcome.Notes
	Certs   bool // fill Outcome.Script
}

// A Verdict is the answer to a claim.
type Verdict uint8

// The verdicts.
const (
	Unknown Verdict = iota
	Proved
	Refuted
)

func (v Verdict) String() string { return [...]string{"unknown", "proved", "refuted"}[v] }

// An Outcome is all that was found out about a claim.
type Outcome struct {
	Proof      *kernel.Proof      // set if the claim is proved
	Refutation *kernel.Refutation // set if the claim is refuted
	Stuck      *Stuck             // set if it is neither

	Warnings []Warning

	// The rest describes a proof.
	Rule        kernel.Rule
	Fairness    []string // the texts of the system's own fairness constraints that it uses
	Explanation string   // the proof, in lines for people
	Notes       []Note   // by source position
	Script      string   // its obligations as stand-alone SMT-LIB
}

// Verdict reads the answer off the kernel's values.
func (o Outcome) Verdict() Verdict {
	switch {
	case o.Proof != nil:
		return Proved
	case o.Refutation != nil:
		return Refuted
	}
	return Unknown
}

// A Warning reports a hint that fails, or a proof that holds for nothing.
type Warning struct {
	Pos  token.Position
	Text string
}

// Stuck says why a claim is unknown.
type Stuck struct {
	Pos    token.Position
	Reason string // one line
	Round  string // values on which the best candidate fails, or ""
	Hint   string // a directive to paste above Pos and complete, or ""
	Advice string // what to do next, in words
	// Firm is set if a run gets stuck on values that following more calls would compute no better,
	// and Idle if it gets stuck on some that the system did not trouble to compute.
	Firm, Idle bool
	// Guesses holds the texts of the approximate values that such a run turns on.
	Guesses []string
	// Interrupted is set if time ran out or the solver failed, so that another try may end otherwise.
	Interrupted bool
}

// A Note gives what a proof says about one loop.
type Note = explain.Note
