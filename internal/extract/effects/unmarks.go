package effects

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
)

// RestoresMarks reports whether the functions of a cycle take no mark out of r but one that the same call
// has made before, as a search does that unmarks its path on the way back. Such a call leaves no less marked than it found.
func (a *Analysis) RestoresMarks(cycle []*ssa.Function, r layout.Region) bool {
	for work := slices.Clone(cycle); len(work) > 0; work = work[1:] {
		work = append(work, work[0].AnonFuncs...)
		for _, b := range work[0].Blocks {
			for _, instr := range b.Instrs {
				if a.unmarks(instr, cycle, r) && !undoesOwnMark(instr) {
					return false
				}
			}
		}
	}
	return true
}

// unmarks reports whether instr has a write of known target that may take a mark out of r, other than by the cycle's own code.
func (a *Analysis) unmarks(instr ssa.Instruction, cycle []*ssa.Function, r layout.Region) bool {
	if flow.Sets(instr) {
		return false
	}
	sc := &scanner{Analysis: a, node: node{fn: instr.Parent(), own: Nothing()}}
	sc.instruction(instr)
	for _, callee := range sc.callees {
		if !slices.Contains(cycle, callee) && !slices.Contains(cycle, flow.Outermost(callee)) {
			sc.own.Add(a.Of(callee))
		}
	}
	return a.covers(sc.own.resets, wholeMap(r))
}

// undoesOwnMark reports whether instr writes a place that its function is sure to have marked before.
func undoesOwnMark(instr ssa.Instruction) bool {
	place := markedPlace(instr)
	for instr != nil && place != nil {
		if slices.ContainsFunc(flow.Instructions(instr.Parent(), flow.Sets), func(mark ssa.Instruction) bool {
			return flow.Precedes(mark, instr) && slices.EqualFunc(markedPlace(mark), place, sameExpression)
		}) {
			return true
		}
		// A literal runs after the place where it is made.
		if uses := flow.Uses(instr.Parent()); len(uses) == 1 {
			instr = uses[0]
		} else {
			instr = nil
		}
	}
	return false
}

// markedPlace gives the address, or the map and the key, that instr writes.
func markedPlace(instr ssa.Instruction) []ssa.Value {
	switch instr := instr.(type) {
	case *ssa.Store:
		return []ssa.Value{instr.Addr}
	case *ssa.MapUpdate:
		return []ssa.Value{instr.Map, instr.Key}
	case ssa.CallInstruction:
		if builtin, ok := instr.Common().Value.(*ssa.Builtin); ok && builtin.Name() == "delete" {
			return instr.Common().Args
		}
	}
	return nil
}

// sameExpression reports whether x and y are written alike, over variables that are assigned once.
func sameExpression(x, y ssa.Value) bool {
	if x, y = flow.Captured(x), flow.Captured(y); x == y {
		variable, isVariable := x.(*ssa.Alloc)
		if !isVariable {
			return true
		}
		stores, _, ok := flow.Accesses(variable)
		return ok && len(stores) == 1
	}
	switch x := x.(type) {
	case *ssa.UnOp:
		y, ok := y.(*ssa.UnOp)
		return ok && x.Op == y.Op && sameExpression(x.X, y.X)
	case *ssa.FieldAddr:
		y, ok := y.(*ssa.FieldAddr)
		return ok && x.Field == y.Field && sameExpression(x.X, y.X)
	case *ssa.IndexAddr:
		y, ok := y.(*ssa.IndexAddr)
		return ok && sameExpression(x.X, y.X) && sameExpression(x.Index, y.Index)
	case *ssa.MakeInterface:
		y, ok := y.(*ssa.MakeInterface)
		return ok && sameExpression(x.X, y.X)
	}
	return false
}
