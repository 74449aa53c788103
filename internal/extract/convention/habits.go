package convention

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
)

// deeds are things that the text of a function does.
type deeds uint8

const (
	makes  deeds = 1 << iota // a channel, a lock or a group
	waits                    // for one of those
	starts                   // a goroutine
	receivesInLoop
	looksAtContext
)

// habits sum up a declared function with its literals.
type habits struct {
	deeds
	callees []*ssa.Function // the declared functions of the main module that it mentions
	// The locks that it takes, releases, and leaves to a function value to release.
	takes, releases, defers []lockName
}

// libraryDeeds is keyed by the full name of a function.
var libraryDeeds = map[string]deeds{
	"context.WithCancel": makes, "context.WithCancelCause": makes, "io.Pipe": makes, "net.Pipe": makes, "sync.NewCond": makes,
	"time.NewTicker": makes, "time.NewTimer": makes,
	"(*sync.WaitGroup).Wait": waits, "(*sync.Cond).Wait": waits, "(*sync.Once).Do": waits,
	"(*io.PipeReader).Read": waits, "(*io.PipeWriter).Write": waits,
	"(*sync.WaitGroup).Go": starts, "time.AfterFunc": starts, "context.AfterFunc": starts,
	"(*golang.org/x/sync/errgroup.Group).Go": starts, "(*golang.org/x/sync/errgroup.Group).TryGo": starts,
	"(context.Context).Done": looksAtContext, "(context.Context).Err": looksAtContext, "context.Cause": looksAtContext,
}

// reachedFrom returns the habits of fn, first, and of the functions that it reaches through those that follow accepts.
func (x *Finder) reachedFrom(fn *ssa.Function, follow func(*ssa.Function) bool) (all []*habits) {
	seen := map[*ssa.Function]bool{fn: true}
	for work := []*ssa.Function{fn}; len(work) > 0; work = work[1:] {
		h := x.habitsOf(work[0])
		all = append(all, h)
		for _, callee := range h.callees {
			if !seen[callee] && follow(callee) {
				seen[callee], work = true, append(work, callee)
			}
		}
	}
	return all
}

func (x *Finder) habitsOf(fn *ssa.Function) *habits {
	if known, ok := x.habits.Load(fn); ok {
		return known.(*habits)
	}
	h := &habits{}
	if x.program.Build(fn) {
		x.scan(h, fn)
	}
	x.habits.Store(fn, h)
	return h
}

func (x *Finder) scan(h *habits, fn *ssa.Function) {
	for _, literal := range fn.AnonFuncs {
		x.scan(h, literal)
	}
	for _, block := range fn.Blocks {
		for _, instr := range block.Instrs {
			h.deeds |= deedsOf(instr)
			h.noteLocks(instr)
			if slices.ContainsFunc(receivedFrom(instr), isNoTimer) && x.inOpenLoop(block) {
				h.deeds |= receivesInLoop
			}
			for _, operand := range instr.Operands(nil) {
				if callee := x.declaration(*operand); callee != nil && !slices.Contains(h.callees, callee) {
					h.callees = append(h.callees, callee)
				}
			}
		}
	}
}

// declaration returns the declared function of the main module that v is, or is an instance or a method value of.
func (x *Finder) declaration(v ssa.Value) *ssa.Function {
	if fn, ok := v.(*ssa.Function); ok && x.program.InMainModule(fn) {
		if object, ok := fn.Object().(*types.Func); ok {
			return x.program.SSA.FuncValue(object.Origin())
		}
	}
	return nil
}

func deedsOf(instr ssa.Instruction) deeds {
	switch instr := instr.(type) {
	case *ssa.Go:
		return starts
	case *ssa.MakeChan:
		return makes
	case *ssa.Alloc:
		if holdsLock(pointee(instr.Type()), 0) {
			return makes
		}
	case *ssa.Send, *ssa.Select:
		return waits
	case *ssa.UnOp:
		if instr.Op == token.ARROW {
			return waits
		}
	case ssa.CallInstruction:
		if method := calledBy(instr.Common()); method != nil && isLockMethod(method, "Lock") {
			return waits
		} else if method != nil {
			return libraryDeeds[method.FullName()]
		}
	}
	return 0
}

// calledBy returns the function or the method of an interface that call names, or nil.
func calledBy(call *ssa.CallCommon) *types.Func {
	if callee := call.StaticCallee(); callee != nil {
		object, _ := callee.Object().(*types.Func)
		return object
	}
	return call.Method
}

func holdsLock(t types.Type, depth int) bool {
	const deepest = 4
	if named, ok := types.Unalias(t).(*types.Named); ok && named.Obj().Pkg() != nil && named.Obj().Pkg().Path() == "sync" {
		return !types.IsInterface(t) && !strings.Contains("Map Pool", named.Obj().Name())
	}
	fields, ok := t.Underlying().(*types.Struct)
	return ok && depth < deepest && slices.ContainsFunc(slices.Collect(fields.Fields()), func(f *types.Var) bool { return holdsLock(f.Type(), depth+1) })
}

// receivedFrom lists the channels from which instr may receive.
func receivedFrom(instr ssa.Instruction) (channels []ssa.Value) {
	switch instr := instr.(type) {
	case *ssa.UnOp:
		if instr.Op == token.ARROW {
			return []ssa.Value{instr.X}
		}
	case *ssa.Select:
		for _, state := range instr.States {
			if state.Dir == types.RecvOnly {
				channels = append(channels, state.Chan)
			}
		}
	}
	return channels
}

func isNoTimer(channel ssa.Value) bool {
	t, ok := channel.Type().Underlying().(*types.Chan)
	return ok && !stdlib.IsNamed(t.Elem(), "time", "Time")
}

const rangeOverChannel = "rangechan.loop"

// inOpenLoop reports whether block is in a loop that neither counts its rounds nor ranges over the channel that block receives from.
func (x *Finder) inOpenLoop(block *ssa.BasicBlock) bool {
	return flow.HasCycle(block.Parent()) && slices.ContainsFunc(x.flows.Of(block.Parent()).Loops, func(loop *flow.Loop) bool {
		return loop.Contains(block) && !loop.Counted() && loop.Head.Comment != rangeOverChannel
	})
}

// openLoops lists the loops of fn and its literals that do not count their rounds, and reports whether any of them recurs.
func (x *Finder) openLoops(fn *ssa.Function) (open []*flow.Loop, recurs bool) {
	for work := []*ssa.Function{fn}; len(work) > 0; work = append(work[1:], work[0].AnonFuncs...) {
		if recurs = recurs || x.flows.Cycle(work[0]) != nil; flow.HasCycle(work[0]) {
			open = append(open, x.flows.Of(work[0]).Loops...)
		}
	}
	return slices.DeleteFunc(open, (*flow.Loop).Counted), recurs
}

// PlainlyEnds reports whether the form of fn shows that it ends.
func (x *Finder) PlainlyEnds(fn *ssa.Function) bool {
	open, recurs := x.openLoops(fn)
	return len(open) == 0 && !recurs
}

// WaitsToBeTold reports whether all that may keep fn from ending is loops that wait, on each round, for a channel that is no timer's.
func (x *Finder) WaitsToBeTold(fn *ssa.Function) bool {
	open, recurs := x.openLoops(fn)
	return len(open) > 0 && !recurs && !slices.ContainsFunc(open, func(loop *flow.Loop) bool {
		return !slices.ContainsFunc(loop.Head.Parent().Blocks, func(block *ssa.BasicBlock) bool { return isOnEachRound(loop, block) && waitsForChannel(block) })
	})
}

func isOnEachRound(loop *flow.Loop, block *ssa.BasicBlock) bool {
	return loop.Contains(block) && !slices.ContainsFunc(loop.Head.Preds, func(from *ssa.BasicBlock) bool { return loop.Contains(from) && !block.Dominates(from) })
}

func waitsForChannel(block *ssa.BasicBlock) bool {
	return slices.ContainsFunc(block.Instrs, func(instr ssa.Instruction) bool {
		choice, isSelect := instr.(*ssa.Select)
		return (!isSelect || choice.Blocking) && slices.ContainsFunc(receivedFrom(instr), isNoTimer)
	})
}

// pointee returns T for *T, and any other type as it is.
func pointee(t types.Type) types.Type {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		return pointer.Elem()
	}
	return t
}
