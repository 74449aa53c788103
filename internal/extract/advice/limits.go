package advice

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
)

// Limit implements [exec.Adviser].
func (a *Standard) Limit(v exec.View, test *ssa.BinOp, counter, limit ssa.Value, source ssa.Instruction) {
	s := scout{v, a}
	if name := exec.DirectiveName(s.SourceSpelling(source)); name != "" && !s.Excused() && !s.OutOfFocus() && s.mayRunAway(counter, limit, source, test) {
		s.offer(&s.Leads.Limits, name, s.isOutside(source.(ssa.Value)))
	}
}

// mayRunAway reports whether test ends a loop that counts, and only calls can move its limit. No condition should excuse a loop that does so itself.
func (s scout) mayRunAway(counter, limit ssa.Value, source ssa.Instruction, test *ssa.BinOp) bool {
	body := s.Body()
	loop := body.LoopLeftBy(test.Block())
	if _, isConstant := counter.(*ssa.Const); loop == nil || isConstant || !s.Varies(limit) {
		return false
	}
	load, isLoad := source.(*ssa.UnOp)
	return !isLoad || !s.HasInstruction(body.SSA, func(instr ssa.Instruction) bool {
		if !loop.Contains(instr.Block()) {
			return false
		}
		store, ok := instr.(*ssa.Store)
		return ok && s.AddressSpelling(store.Addr) == s.AddressSpelling(load.X) || s.alwaysAssigns(instr, loop, load.X)
	})
}

// alwaysAssigns reports whether instr calls, on each round of loop, a function that begins by assigning the field at address.
func (m scout) alwaysAssigns(instr ssa.Instruction, loop *flow.Loop, address ssa.Value) bool {
	call, isCall := instr.(*ssa.Call)
	field, isField := address.(*ssa.FieldAddr)
	if !isCall || !isField || flow.Callee(&call.Call) == nil || !m.Program.Build(flow.Callee(&call.Call)) ||
		slices.ContainsFunc(loop.Head.Preds, func(b *ssa.BasicBlock) bool { return loop.Contains(b) && !call.Block().Dominates(b) }) {
		return false
	}
	return slices.ContainsFunc(flow.Callee(&call.Call).Blocks[0].Instrs, func(instr ssa.Instruction) bool {
		other, ok := instr.(*ssa.FieldAddr)
		return ok && flow.FieldOf(other) == flow.FieldOf(field) && slices.ContainsFunc(*other.Referrers(), func(use ssa.Instruction) bool { _, ok := use.(*ssa.Store); return ok })
	})
}
