package flow

import (
	"slices"

	"golang.org/x/tools/go/ssa"
)

// NeverReturns reports whether every call of fn ends in a panic or the like, as that of a parser's errorf does.
func (c *Cache) NeverReturns(fn *ssa.Function) bool {
	const deepest = 3
	known, ok := c.stops.Load(fn)
	if !ok {
		known = c.neverReturns(fn, deepest)
		c.stops.Store(fn, known)
	}
	return known.(bool)
}

func (c *Cache) neverReturns(fn *ssa.Function, depth int) bool {
	const mostBlocks = 12
	if !c.Returns(fn) {
		return true
	}
	// A function that defers anything may recover, and one that loops or is trusted is not to be judged by its code.
	if depth == 0 || !c.program.InMainModule(fn) || !c.program.Build(fn) || len(fn.Blocks) > mostBlocks || fn.Recover != nil || c.program.SpecOf(fn) != nil {
		return false
	}
	stops := func(instr ssa.Instruction) bool {
		call, ok := instr.(*ssa.Call)
		return ok && call.Call.StaticCallee() != nil && c.neverReturns(call.Call.StaticCallee(), depth-1)
	}
	for blocks, i := []*ssa.BasicBlock{fn.Blocks[0]}, 0; i < len(blocks); i++ {
		b := blocks[i]
		if slices.ContainsFunc(b.Instrs, stops) {
			continue
		}
		if _, returns := b.Instrs[len(b.Instrs)-1].(*ssa.Return); returns {
			return false
		}
		for _, next := range b.Succs {
			if !slices.Contains(blocks, next) {
				blocks = append(blocks, next)
			}
		}
	}
	return !HasCycle(fn)
}

// Stops reports whether instr is a call that never returns.
func (c *Cache) Stops(instr ssa.Instruction) bool {
	call, ok := instr.(*ssa.Call)
	return ok && call.Call.StaticCallee() != nil && c.NeverReturns(call.Call.StaticCallee())
}
