package exec

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
)

// A deferred call that is passed over may still recover.

// mayRecover forks off the runs on which a deferred call that is passed over ends the panic.
func (c *Call) mayRecover() {
	deferrer := len(c.Stack) - 1
	for deferrer > 0 && isWrapper(c.Stack[deferrer].Func.SSA) {
		deferrer--
	}
	f := c.Stack[deferrer]
	if !c.running() || f.Block != nil || f.Panic == NoPanic || f.Panic == Goexit || !c.HasInstruction(c.Callee, isRecover) {
		return
	}
	recovers := c.GuessBool("whether " + c.Name() + " recovers")
	recovered := c.Fork(recovers)
	recovered.Stack = recovered.Stack[:deferrer+1]
	recovered.Top().Panic = NoPanic
	recovered.resume(nil)
	recovered.Yield()
	c.Restrict(c.Terms.Not(recovers))
}

// mayBeRecovered reports whether some frame of s has deferred a call that may recover.
func (s *State) mayBeRecovered() bool {
	return slices.ContainsFunc(s.Stack, func(f *Frame) bool {
		return slices.ContainsFunc(f.Defers, func(d Deferred) bool {
			_, isBuiltin := d.Site.Call.Value.(*ssa.Builtin)
			fn := flow.Callee(&d.Site.Call)
			return fn == nil && !isBuiltin || fn != nil && s.Program.InMainModule(fn) && (isWrapper(fn) || s.HasInstruction(fn, isRecover))
		})
	})
}

func isRecover(instr ssa.Instruction) bool {
	call, ok := instr.(ssa.CallInstruction)
	if !ok {
		return false
	}
	builtin, ok := call.Common().Value.(*ssa.Builtin)
	return ok && builtin.Name() == "recover"
}
