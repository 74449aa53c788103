package effects

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
)

// returnsLocked reports whether fn, which unlocks something, may yet return with a lock that it has taken,
// as one does that lets go of its caller's lock for a while.
func returnsLocked(fn *ssa.Function) bool {
	named := func(names ...string) []ssa.Instruction {
		return flow.Instructions(fn, func(instr ssa.Instruction) bool {
			call, ok := instr.(ssa.CallInstruction)
			return ok && slices.Contains(names, stdlib.CalleeName(flow.Callee(call.Common()), call.Common()))
		})
	}
	isDeferred := func(instr ssa.Instruction) bool { _, ok := instr.(*ssa.Defer); return ok }
	locks, unlocks := named("Lock", "RLock", "lock"), named("Unlock", "RUnlock")
	returns := flow.Instructions(fn, func(instr ssa.Instruction) bool { _, ok := instr.(*ssa.Return); return ok })
	return slices.ContainsFunc(locks, isDeferred) || !slices.ContainsFunc(unlocks, isDeferred) && flow.Reaches(locks, returns, unlocks...)
}

// movesLock reports whether store overwrites or copies a lock, a WaitGroup or a Once that its function has not made.
func movesLock(store *ssa.Store) bool {
	if !holdsLock(store.Val.Type()) {
		return false
	}
	load, isLoad := store.Val.(*ssa.UnOp)
	return !isFresh(store.Addr, freshDepth) || isLoad && !isFresh(load.X, freshDepth)
}

func holdsLock(t types.Type) bool {
	switch inner := t.Underlying().(type) {
	case *types.Array:
		return holdsLock(inner.Elem())
	case *types.Struct:
		for field := range inner.Fields() {
			if holdsLock(field.Type()) {
				return true
			}
		}
		return stdlib.IsNamed(t, "sync", "Mutex") || stdlib.IsNamed(t, "sync", "WaitGroup")
	}
	return false
}
