package effects

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
)

type scanner struct {
	*Analysis
	node
	unsafe, stores bool
}

// scan returns the effects of the instructions of fn itself, and the functions whose effects it takes on.
func (a *Analysis) scan(fn *ssa.Function) *node {
	if spec := a.program.SpecOf(fn); spec != nil && spec.Trusted != nil || !a.program.Build(fn) {
		return &node{fn: fn, own: a.OfUnread(fn)}
	}
	sc, inModule, hasLoop := &scanner{Analysis: a, node: node{fn: fn, own: Nothing()}}, a.program.InMainModule(fn), flow.HasCycle(fn)
	for _, b := range fn.Blocks {
		if sc.own.Weight += len(b.Instrs); inModule || !hasLoop || !a.inOpenLoop(b) {
			sc.block(b)
			continue
		}
		calls, callees := sc.own.calls, len(sc.callees)
		sc.own.calls = nil
		sc.block(b)
		sc.own.polls.addAll(sc.own.calls)
		sc.own.calls.addAll(calls)
		sc.polled = append(sc.polled, sc.callees[callees:]...)
	}
	if sc.unsafe && sc.stores {
		sc.own.Flags |= WritesAll
	}
	sc.own.reacquires = sc.own.reacquires || sc.own.releases && returnsLocked(fn)
	if !inModule {
		sc.own.Flags, sc.own.Weight, sc.own.assigns, sc.own.ties = sc.own.Flags&libraryFlags, 0, nil, nil
	} else if hasLoop {
		sc.own.Flags |= Loops
	}
	return &sc.node
}

// inOpenLoop reports whether b is in a loop whose end may depend on what its calls answer.
func (a *Analysis) inOpenLoop(b *ssa.BasicBlock) bool {
	return !stdlib.CallbacksOf(flow.Outermost(b.Parent())).Bounded &&
		slices.ContainsFunc(a.flows.Of(b.Parent()).Loops, func(l *flow.Loop) bool { return l.Contains(b) && !l.Counted() })
}

func (sc *scanner) block(b *ssa.BasicBlock) {
	for _, instr := range b.Instrs {
		if !sc.program.InMainModule(sc.fn) && blocksInLibrary(instr) {
			sc.own.Flags |= Blocks
		}
		if stdlib.HiddenEndpoint(instr) != nil {
			sc.own.Flags |= Synchronises | Connects
		}
		if site, ok := instr.(ssa.CallInstruction); ok && sc.program.InMainModule(sc.fn) {
			sc.own.Flags |= sc.operationOf(site)
		}
		if !flow.Sets(instr) {
			sc.instruction(instr)
			continue
		}
		resets := slices.Clone(sc.own.resets)
		sc.instruction(instr)
		sc.own.resets = resets
	}
}

// blocksInLibrary reports whether instr waits for another goroutine or machine.
func blocksInLibrary(instr ssa.Instruction) bool {
	if instr, ok := instr.(ssa.CallInstruction); ok {
		call := instr.Common()
		if callee := call.StaticCallee(); callee != nil && callee.Name() == "Wait" && flow.PackagePath(callee) == "sync" {
			return true
		}
		_, starts := instr.(*ssa.Go)
		return !starts && (call.IsInvoke() && stdlib.MethodBlocks(call.Method) || stdlib.ActOf(call.StaticCallee(), call).Waits())
	}
	// Whoever gets the interface cannot tell that it waits. An empty one is left out, as a library that logs a connection makes those.
	return flow.WaitsOnChannel(instr) || stdlib.HiddenEndpoint(instr) != nil && !IsEmptyInterface(instr.(ssa.Value).Type())
}

// ParamTypes lists the types of the receiver and the parameters of sig.
func ParamTypes(sig *types.Signature) (all []types.Type) {
	if sig.Recv() != nil {
		all = append(all, sig.Recv().Type())
	}
	for p := range sig.Params().Variables() {
		all = append(all, p.Type())
	}
	return all
}

func (sc *scanner) instruction(instr ssa.Instruction) {
	switch instr := instr.(type) {
	case *ssa.Store:
		if sc.store(instr.Addr); movesLock(instr) {
			sc.own.Flags |= Synchronises | Locks | Unpaired | Counts
		}
		if !isFresh(instr.Addr, freshDepth) {
			sc.own.assigns.addAll(sc.OfStore(instr).assigns)
			if sc.rewires(instr) {
				sc.own.Flags |= Rewires
			}
		} else if !Initialises(instr) && mayCloseCircle(instr) { // literals alone make no circle
			sc.own.ties.addAll(sc.OfStore(instr).assigns)
		}
	case *ssa.MapUpdate:
		sc.own.Flags |= Faults
		sc.writeMap(instr.Map, true)
		sc.own.assigns.addAll(sc.OfMapUpdate(instr).assigns)
		if IsNew(instr.Value) && isFresh(instr.Map, freshDepth) {
			entries := Nothing()
			sc.writeEntries(entries, instr.Map.Type(), true)
			sc.own.ties.addAll(entries.writes)
		}
	case *ssa.UnOp:
		if instr.Op == token.ARROW {
			sc.own.Flags |= Synchronises | Waits
		} else if instr.Op == token.MUL && mayBeNil(instr.X) {
			sc.own.Flags |= Faults
		}
	case *ssa.BinOp:
		_, constant := instr.Y.(*ssa.Const)
		if op := instr.Op; !constant && (op == token.QUO || op == token.REM || op == token.SHL || op == token.SHR || HoldsInterface(instr.X.Type())) {
			sc.own.Flags |= Faults
		}
	case *ssa.FieldAddr:
		if mayBeNil(instr.X) {
			sc.own.Flags |= Faults
		}
	case *ssa.Index, *ssa.IndexAddr, *ssa.Lookup, *ssa.Slice, *ssa.MakeSlice, *ssa.TypeAssert, *ssa.SliceToArrayPointer:
		sc.own.Flags |= Faults
	case *ssa.Convert:
		sc.unsafe = sc.unsafe || IsUnsafePointer(instr.X.Type()) && layout.Elem(instr.Type()) != nil
	case *ssa.Panic:
		// The SSA of a select ends in a panic for the case that it has taken none.
		if instr.Pos().IsValid() || instr.Block().Comment != "select.next" {
			sc.own.Flags |= Panics
		}
	case *ssa.Send, *ssa.Select, *ssa.MakeChan:
		sc.own.Flags |= Synchronises | Faults
		if _, makes := instr.(*ssa.MakeChan); !makes {
			sc.own.Flags |= Waits
		}
	case *ssa.Go:
		sc.own.Flags |= Synchronises | Starts
		sc.call(instr.Common())
	case ssa.CallInstruction:
		sc.call(instr.Common())
	}
	sc.madeCode(instr)
	sc.noteValues(sc.own, instr)
}

// madeCode takes on the effects of the code that instr turns into a value, where [Analysis.Callees] will not find it:
// a function literal, and what a library makes of its own functions and types.
func (sc *scanner) madeCode(instr ssa.Instruction) {
	inLibrary := !sc.program.InMainModule(sc.fn)
	if made, ok := instr.(*ssa.MakeInterface); ok && inLibrary && !IsOpaqueInterface(made.Type()) && !IsEmptyInterface(made.Type()) {
		sc.own.Add(sc.Reach(made.X.Type()))
	}
	if made, ok := instr.(*ssa.MakeInterface); ok {
		for method := range sc.program.SSA.MethodSets.MethodSet(made.X.Type()).Methods() {
			sc.notePrecondition(sc.program.SSA.FuncValue(method.Obj().(*types.Func).Origin()))
		}
	}
	for fn := range functionValues(instr) {
		if sc.notePrecondition(fn); fn.Parent() != nil || inLibrary && !sc.program.InMainModule(fn) && !stdlib.Sealed(fn, sc.fn) {
			sc.callees = append(sc.callees, fn)
		}
	}
}

func (sc *scanner) notePrecondition(fn *ssa.Function) {
	if fn == nil {
		return
	}
	if spec := sc.program.SpecOf(fn); spec != nil && len(spec.Pre) > 0 {
		sc.own.Flags |= Requires
	}
}

func mayBeNil(address ssa.Value) bool {
	switch address.(type) {
	case *ssa.Alloc, *ssa.Global, *ssa.FreeVar, *ssa.FieldAddr, *ssa.IndexAddr:
		return false
	}
	return true
}

func (sc *scanner) store(address ssa.Value) {
	if mayBeNil(address) {
		sc.own.Flags |= Faults
	}
	if isFresh(address, freshDepth) {
		return
	}
	sc.stores = true
	sc.writeAt(sc.own, address)
}

func (sc *scanner) writeMap(m ssa.Value, adds bool) {
	if !isFresh(m, freshDepth) {
		sc.writeEntries(sc.own, m.Type(), adds)
	}
}

func (sc *scanner) writeElements(slice ssa.Value) {
	switch elem := layout.Elem(slice.Type()); {
	case elem == nil:
		sc.own.Flags |= WritesAll
	case !isFresh(slice, freshDepth):
		sc.stores = true
		sc.writeValue(sc.own, elem, layout.ElementRegion)
	}
}

func (sc *scanner) call(call *ssa.CallCommon) {
	if builtin, ok := call.Value.(*ssa.Builtin); ok {
		sc.builtin(builtin.Name(), call.Args)
		return
	}
	callee := flow.Callee(call)
	if stdlib.Synchronising(callee, call) && !stdlib.IsEmptyContext(callee) {
		sc.own.Flags |= Synchronises
	}
	switch name := stdlib.CalleeName(callee, call); {
	case name == "Unlock" || name == "RUnlock":
		sc.own.releases = true
	case name == "Wait" && stdlib.Acquiring(callee, call):
		sc.own.Flags |= Waits
		sc.own.reacquires = sc.own.reacquires || strings.Contains(callee.String(), "Cond")
	case name != "Do" && stdlib.Acquiring(callee, call):
		sc.own.Flags |= Acquires
	}
	if stdlib.RunsLater(callee) {
		sc.own.Flags |= Starts
	}
	if callee == nil {
		sc.own.Flags |= Dynamic | Faults
		sc.Calls(sc.own, call)
		for _, arg := range call.Args {
			sc.reachArgument(arg)
		}
		return
	}
	if sc.notePrecondition(callee); stdlib.Ending(callee) == stdlib.AlwaysPanics {
		sc.own.Flags |= Panics
		return
	} else if stdlib.Ending(callee) != stdlib.Returns {
		sc.own.Flags |= Exits
		return
	}
	if stdlib.WritesByReflection(callee) {
		sc.own.Flags |= WritesAll
	}
	contract := sc.contract(callee)
	if contract != nil || !sc.program.InMainModule(callee) && callee.Syntax() != nil {
		sc.own.Flags |= Relies
	}
	if contract != nil || stdlib.Sealed(callee, sc.fn) {
		sc.callsBack(callee, call)
	}
	if sc.program.InMainModule(sc.fn) && (contract != nil || !sc.program.InMainModule(callee)) {
		sc.Adapt(sc.own, callee)
	}
	if callee.Name() == "Sleep" && flow.PackagePath(callee) == "time" {
		sc.own.Flags |= Sleeps
	}
	switch {
	case contract != nil:
		sc.own.Add(sc.OfAtomicStore(call))
		if contract.Panics {
			sc.own.Flags |= Panics
		}
		for _, i := range contract.Written {
			sc.writesThrough(call.Args[i])
		}
	case stdlib.Sealed(callee, sc.fn):
		for _, arg := range call.Args {
			sc.writesThrough(arg)
		}
	default:
		sc.callees = append(sc.callees, callee)
		if changesLayout(sc.layouts, callee) {
			for _, arg := range call.Args {
				sc.reachArgument(arg)
			}
		}
	}
}

// writesThrough is [scanner.reachArgument] for a callee whose calls are known apart.
func (sc *scanner) writesThrough(arg ssa.Value) {
	calls := slices.Clone(sc.own.calls)
	sc.reachArgument(arg)
	sc.own.calls = calls
}

func (sc *scanner) reachArgument(arg ssa.Value) {
	if made, ok := arg.(*ssa.MakeInterface); ok {
		if arg = made.X; !IsEmptyInterface(made.Type()) && !IsOpaqueInterface(made.Type()) {
			sc.own.Add(sc.Reach(made.Type()))
		}
	}
	if _, isConstant := arg.(*ssa.Const); isConstant {
		return
	}
	if elem := layout.Elem(arg.Type()); elem != nil && isFresh(arg, freshDepth) && !types.IsInterface(elem) {
		if _, isMap := layout.Core(arg.Type()).(*types.Map); !isMap {
			sc.own.Add(sc.Reach(elem))
			return
		}
	}
	if field, ok := arg.(*ssa.FieldAddr); ok {
		sc.store(field)
		sc.own.Add(sc.Reach(layout.Elem(arg.Type())))
		return
	}
	sc.own.Add(sc.Reach(arg.Type()))
}

func (sc *scanner) builtin(name string, args []ssa.Value) {
	switch name {
	case "append", "copy":
		sc.writeElements(args[0])
	case "delete":
		sc.writeMap(args[0], false)
	case "clear":
		if _, isMap := layout.Core(args[0].Type()).(*types.Map); isMap {
			sc.writeMap(args[0], false)
		} else {
			sc.writeElements(args[0])
		}
	case "close":
		sc.own.Flags |= Synchronises | Faults
	case "panic":
		sc.own.Flags |= Panics
	case "ssa:wrapnilchk":
		sc.own.Flags |= Faults
	case "Slice", "SliceData", "StringData":
		sc.unsafe = true
	}
}

// rewires reports whether store may put a new node in a structure that a library declares, and may be walking.
func (sc *scanner) rewires(store *ssa.Store) bool {
	if _, isConstant := store.Val.(*ssa.Const); isConstant || sc.Reach(store.Val.Type()).WritesNothing() && !types.IsInterface(store.Val.Type()) {
		return false
	}
	switch address := store.Addr.(type) {
	case *ssa.FieldAddr:
		return !sc.ownsField(selectedField(address))
	case *ssa.Alloc, *ssa.FreeVar, *ssa.Global:
		return false
	}
	return true
}
