package effects

import (
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
)

// This file sorts the ways in which code synchronises, for the models that pass over such code.

// anyOperation is what a library's lock, timer or pipe may do when it is called through a value.
const anyOperation = Synchronises | Locks | Unpaired | Counts | Stalls

// operationOf gives the flags of the call at site that say how it synchronises.
func (sc *scanner) operationOf(site ssa.CallInstruction) (flags Flags) {
	call := site.Common()
	callee := flow.Callee(call)
	if builtin, ok := call.Value.(*ssa.Builtin); ok {
		if builtin.Name() == "recover" {
			return Recovers
		}
		return 0
	}
	if _, isGo := site.(*ssa.Go); isGo || stdlib.RunsLater(callee) || callee != nil && strings.HasPrefix(flow.PackagePath(callee), "golang.org/x/sync/") {
		flags |= Spawns
	}
	if callee == nil && slices.ContainsFunc(call.Args, func(arg ssa.Value) bool { return stdlib.IsContext(arg.Type()) }) {
		flags |= HandsContext
	}
	switch act := stdlib.ActOf(callee, call); {
	case act.Waits() || act == stdlib.Unmodelled:
		return flags | Connects | Stalls
	case act >= stdlib.Closes:
		return flags | Connects
	case !stdlib.Synchronising(callee, call):
		return flags
	case lockMethod(site) != "" && sc.isPaired(site):
		return flags | Locks | Stalls
	case lockMethod(site) != "":
		return flags | Locks | Stalls | Unpaired
	case callee == nil && stdlib.IsNamed(call.Value.Type(), "testing", "TB"), callee != nil && strings.HasPrefix(flow.PackagePath(callee), "testing"):
		return flags | anyOperation
	case callee == nil || flow.PackagePath(callee) != "sync":
		return flags
	case flow.ReceiverName(callee) == "WaitGroup":
		return flags | Counts
	case callee.Name() == "Wait":
		return flags | Locks | Stalls | Unpaired
	case callee.Name() == "Do":
		return flags | Locks | Stalls
	}
	return flags
}

// lockMethod gives the name of the method by which instr takes or releases a lock, or "".
func lockMethod(instr ssa.Instruction) string {
	site, ok := instr.(ssa.CallInstruction)
	if !ok {
		return ""
	}
	call := site.Common()
	callee := call.StaticCallee()
	name := stdlib.CalleeName(callee, call)
	if stdlib.InvokesLock(call) || callee != nil && flow.PackagePath(callee) == "sync" && strings.HasSuffix(strings.ToLower(name), "lock") {
		return name
	}
	return ""
}

func lockOf(site ssa.Instruction) ssa.Value {
	if call := site.(ssa.CallInstruction).Common(); !call.IsInvoke() {
		return call.Args[0]
	}
	return site.(ssa.CallInstruction).Common().Value
}

// isPaired reports whether the function takes and releases the lock of site in turn, on every path to a return.
func (sc *scanner) isPaired(site ssa.CallInstruction) bool {
	mode := strings.TrimSuffix(strings.TrimSuffix(lockMethod(site), "Lock"), "Unlock")
	calls := func(name string) []ssa.Instruction {
		return flow.Instructions(sc.fn, func(instr ssa.Instruction) bool {
			return lockMethod(instr) == mode+name && sc.isSame(lockOf(instr), lockOf(site))
		})
	}
	locks, unlocks := calls("Lock"), calls("Unlock")
	isCall := func(instr ssa.Instruction) bool { _, ok := instr.(*ssa.Call); return ok }
	isGo := func(instr ssa.Instruction) bool { _, ok := instr.(*ssa.Go); return ok }
	entry := sc.fn.Blocks[0].Instrs[:1]
	return !strings.HasPrefix(mode, "Try") && locks != nil && !slices.Contains(unlocks, entry[0]) && !slices.ContainsFunc(unlocks, isGo) &&
		!slices.ContainsFunc(locks, func(lock ssa.Instruction) bool { return !isCall(lock) }) &&
		!flow.Reaches(locks, slices.Concat(locks, flow.Instructions(sc.fn, isReturn)), unlocks...) &&
		!flow.Reaches(slices.Concat(entry, unlocks), unlocks, locks...)
}

// isSame reports whether x and y are written alike, of variables and fields that keep their values.
func (sc *scanner) isSame(x, y ssa.Value) bool {
	switch x := x.(type) {
	case *ssa.Alloc, *ssa.FreeVar, *ssa.Global:
		return x == y
	case *ssa.FieldAddr:
		y, ok := y.(*ssa.FieldAddr)
		return ok && x.Field == y.Field && sc.isSame(x.X, y.X)
	case *ssa.UnOp:
		y, ok := y.(*ssa.UnOp)
		return ok && x.Op == token.MUL && y.Op == token.MUL && sc.isSame(x.X, y.X) && sc.keepsValue(x.X)
	}
	return false
}

func (sc *scanner) keepsValue(address ssa.Value) bool {
	switch address := flow.Captured(address).(type) {
	case *ssa.Alloc:
		stores, _, ok := flow.Accesses(address)
		return ok && len(stores) == 1
	case *ssa.FieldAddr:
		return !selectedField(address).Exported() && !isFresh(address, freshDepth) && sc.Settled(selectedField(address))
	case *ssa.Global:
		fixed, _ := sc.Fixed(address)
		return fixed && !token.IsExported(address.Name())
	}
	return false
}
