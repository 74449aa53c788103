package effects

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
)

// returnsLocked reports whether fn, which unlocks something, may yet return with a lock that it has taken,
// as one does that lets go of its caller's lock for a while.
func returnsLocked(fn *ssa.Function) bool {
	named := func(names ...string) []ssa.Instruction {
		return flow.Instructions(fn, func(instr ssa.Instruction) bool {
			call, ok := instr.(ssa.CallInstruction)
			return ok && slices.Contains(names, CalleeName(flow.Callee(call.Common()), call.Common()))
		})
	}
	isDeferred := func(instr ssa.Instruction) bool { _, ok := instr.(*ssa.Defer); return ok }
	locks, unlocks := named("Lock", "RLock", "lock"), named("Unlock", "RUnlock")
	returns := flow.Instructions(fn, func(instr ssa.Instruction) bool { _, ok := instr.(*ssa.Return); return ok })
	return slices.ContainsFunc(locks, isDeferred) || !slices.ContainsFunc(unlocks, isDeferred) && flow.Reaches(locks, returns, unlocks...)
}
