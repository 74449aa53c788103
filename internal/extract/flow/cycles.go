package flow

import (
	"cmp"
	"go/constant"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/scc"
)

// Cycle lists the functions that fn calls and is called by, itself included and in source order, or returns nil if
// it is not recursive. Only calls that [Callee] resolves count, and the bodies of range-over-func
// loops. Packages import each other in one direction, so a cycle lies within one.
func (c *Cache) Cycle(fn *ssa.Function) []*ssa.Function {
	c.cycleMu.Lock()
	defer c.cycleMu.Unlock()
	done := func(f *ssa.Function) bool { _, ok := c.cycles[f]; return ok }
	scc.Walk(fn, done, c.callees, func(component []*ssa.Function, recursive bool) {
		// Where the search came in depends on which claim was first.
		slices.SortFunc(component, func(f, g *ssa.Function) int {
			return cmp.Or(cmp.Compare(f.Pos(), g.Pos()), cmp.Compare(f.String(), g.String()))
		})
		for _, member := range component {
			if c.cycles[member] = nil; recursive {
				c.cycles[member] = component
			}
		}
	})
	return c.cycles[fn]
}

func (c *Cache) callees(fn *ssa.Function) (all []*ssa.Function) {
	if !c.program.Build(fn) {
		return nil
	}
	for _, literal := range fn.AnonFuncs {
		if IsYield(literal) {
			all = append(all, literal)
		}
	}
	// A generic function that comes to call an instance of itself is recursive, though nothing calls it back.
	if origin := fn.Origin(); origin != nil && origin != fn {
		all = append(all, origin)
	}
	path := PackagePath(fn)
	for _, b := range reachableBlocks(fn) {
		for _, instr := range b.Instrs {
			_, starts := instr.(*ssa.Go)
			if call, ok := instr.(ssa.CallInstruction); ok && !starts {
				if callee := Callee(call.Common()); callee != nil && PackagePath(callee) == path && c.Returns(callee) {
					all = append(all, callee)
				}
			}
		}
	}
	return all
}

// reachableBlocks lists the blocks of fn that no constant condition, such as that of "if debug", shuts off.
func reachableBlocks(fn *ssa.Function) []*ssa.BasicBlock {
	blocks, seen := []*ssa.BasicBlock{fn.Blocks[0]}, make([]bool, len(fn.Blocks))
	for i := 0; i < len(blocks); i++ {
		next := blocks[i].Succs
		if branch, ok := blocks[i].Instrs[len(blocks[i].Instrs)-1].(*ssa.If); ok {
			if c, ok := branch.Cond.(*ssa.Const); ok && c.Value != nil {
				if next = next[1:]; constant.BoolVal(c.Value) {
					next = blocks[i].Succs[:1]
				}
			}
		}
		for _, b := range next {
			if !seen[b.Index] {
				seen[b.Index], blocks = true, append(blocks, b)
			}
		}
	}
	return blocks
}
