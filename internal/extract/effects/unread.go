package effects

import (
	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
)

// OfUnread summarises a function that is trusted or has no body. It may write what its parameters reach,
// and the package variables that it can be seen to name.
func (a *Analysis) OfUnread(fn *ssa.Function) *Summary {
	s := a.VariablesWritten(fn)
	for _, t := range ParamTypes(fn.Signature) {
		s.Add(a.Reach(t))
	}
	return s
}

// VariablesWritten returns the writes to the package variables that fn and its callees in the main module may change, and to what those reach.
func (a *Analysis) VariablesWritten(fn *ssa.Function) *Summary {
	s, seen := Nothing(), map[*ssa.Function]bool{fn: true}
	for work := []*ssa.Function{fn}; len(work) > 0; work = work[1:] {
		if !a.program.InMainModule(work[0]) || !a.program.Build(work[0]) {
			continue
		}
		for _, instr := range flow.Instructions(work[0], func(ssa.Instruction) bool { return true }) {
			if call, ok := instr.(ssa.CallInstruction); ok {
				if callee := flow.Callee(call.Common()); callee != nil && !seen[callee] {
					seen[callee], work = true, append(work, callee)
				}
			}
			for _, operand := range instr.Operands(nil) {
				if callee, ok := (*operand).(*ssa.Function); ok && !seen[callee] {
					seen[callee], work = true, append(work, callee)
				} else if g, ok := (*operand).(*ssa.Global); ok {
					a.noteUse(s, instr, g)
				}
			}
		}
	}
	return s
}

func (a *Analysis) noteUse(s *Summary, use ssa.Instruction, g *ssa.Global) {
	load, loads := use.(*ssa.UnOp)
	assigns := !readsOnly(use, g, false)
	if assigns {
		a.writeAt(s, g)
	}
	if assigns || loads && !usedOnlyToRead(load, false) {
		reach := *a.Reach(layout.Elem(g.Type()))
		reach.Flags = 0
		s.AddWrites(&reach)
	}
}
