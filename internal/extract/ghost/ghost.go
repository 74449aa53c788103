// Package ghost gives the meaning of the directives `finite`, `succeeds`, `settles`, `acyclic` and `rewrites`,
// and of marks and work lists. Each is ghost state: hidden counters, or a depth for each address, that no Go code can see.
//
// The package knows nothing of instructions, frames or goals. Its caller finds the code that a directive names.
package ghost

import (
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A Run is the state of a machine, as far as ghost state needs it.
type Run interface {
	// State gives the path and the memory, in which the hidden counters are kept.
	State() *memory.State
	// PruneUnless drops the runs on which cond is false.
	PruneUnless(cond *term.Term)
	// Repeating reports whether the code can run more than once.
	Repeating() bool
	// Sequential reports whether the system has one goroutine.
	Sequential() bool
}

// anyCount returns a new value for a counter. Any number will do for a counterexample, since it only has to be large enough.
func anyCount(s *memory.State, name string) *term.Term {
	return s.Draw(name, symbolic.Shape{Sort: term.Int, Range: symbolic.NaturalRange}, ts.VarInfo{Internal: true})
}

// lessOne counts n down, but not below zero.
func lessOne(tb *term.Table, n *term.Term) *term.Term { return tb.Max(tb.AddInt(n, -1), tb.Zero) }
