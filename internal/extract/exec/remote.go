package exec

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
)

// This file holds what the concurrent model needs for the calls that it carries out in place of a library.

// ReturnAfterCallbacks ends c with the given results, after whatever its callee may call back.
func (c *Call) ReturnAfterCallbacks(results Value) {
	c.underContract = true
	c.endContract(results)
}

// IsRootArgument reports whether the interface v is what the client has passed to the root.
func (m *Machine) IsRootArgument(v Value) bool { return m.isRootArgument(v) }

// IsOfLibrary reports whether the interface v was read from a variable of a library, such as io.Discard.
func (m *Machine) IsOfLibrary(v Value) bool { return slices.Contains(m.libraryCode, v[0]) }

// RunsHandlers accounts for a library that calls values of the given types in goroutines of its own, which are not modelled.
// It gives up if the claim could see one of those calls, or if mustEnd is set and one may not return.
func (c *Call) RunsHandlers(mustEnd bool, handlers ...types.Type) {
	calls, done := effects.Only(effects.Dynamic), effects.Nothing()
	for _, t := range handlers {
		calls.Add(c.Effects.Reach(t))
	}
	for _, fn := range c.calleesOf(calls.WithoutValues()).All {
		summary := c.Effects.Of(fn)
		if c.actsVisibly(fn) || c.writesWatched(summary) || summary.Has(effects.Exits) || mustEnd && c.owes(fn) {
			c.GiveUp("%s may run %s in a goroutine of its own, and handlers that wait, loop or fire events are not followed", c.Name(), fn.Name())
			return
		}
		done.Add(summary)
	}
	c.noteMade(done)
	c.Clobber(done, c.Terms.True, "memory that a handler may write")
}

// noteHidden tells the hooks if instr, which gives result, puts a connection in a plain interface. It returns result.
func (s *State) noteHidden(instr ssa.Value, result Value) Value {
	if s.Hooks == nil || !s.running() {
		return result
	}
	if endpoint := stdlib.HiddenEndpoint(instr.(ssa.Instruction)); endpoint == instr {
		s.Hooks.Hides(s, result, instr.Type())
	} else if endpoint != nil {
		s.Hooks.Hides(s, s.Value(endpoint), endpoint.Type())
	}
	return result
}
