package flow

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// Sole returns what v was assigned, if v is read from a local variable that gets one value before any use.
// It also returns all the reads of that variable. Any other v is returned as it is.
func Sole(v ssa.Value) (value ssa.Value, reads []*ssa.UnOp) {
	load, ok := v.(*ssa.UnOp)
	if !ok || load.Op != token.MUL {
		return v, nil
	}
	variable, ok := Captured(load.X).(*ssa.Alloc)
	if !ok {
		return v, nil
	}
	stores, reads, ok := Accesses(variable)
	if !ok || len(stores) != 1 || stores[0].Parent() != variable.Parent() || Reaches([]ssa.Instruction{variable}, *variable.Referrers(), stores[0]) {
		return v, nil
	}
	return stores[0].Val, reads
}

// Between reports whether a wanted instruction may run after one run of site and before the next, with no barrier on the way.
func Between(site ssa.Instruction, wanted func(ssa.Instruction) bool, barriers ...ssa.Instruction) bool {
	reached := func(next func(*ssa.BasicBlock) []*ssa.BasicBlock) map[*ssa.BasicBlock]bool {
		seen := map[*ssa.BasicBlock]bool{site.Block(): true}
		for open := []*ssa.BasicBlock{site.Block()}; len(open) > 0; open = open[1:] {
			for _, b := range next(open[0]) {
				if !seen[b] && !slices.ContainsFunc(barriers, func(barrier ssa.Instruction) bool { return barrier.Block() == b }) {
					seen[b], open = true, append(open, b)
				}
			}
		}
		return seen
	}
	after := reached(func(b *ssa.BasicBlock) []*ssa.BasicBlock { return b.Succs })
	before := reached(func(b *ssa.BasicBlock) []*ssa.BasicBlock { return b.Preds })
	return slices.ContainsFunc(site.Parent().Blocks, func(b *ssa.BasicBlock) bool { return after[b] && before[b] && slices.ContainsFunc(b.Instrs, wanted) })
}
