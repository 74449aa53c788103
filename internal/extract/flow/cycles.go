package flow

import (
	"cmp"
	"go/constant"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// Cycle lists the functions that fn calls and is called by, itself included and in source order, or returns nil if
// it is not recursive. Only calls that [Callee] resolves count, and the bodies of range-over-func
// loops. Packages import each other in one direction, so a cycle lies within one.
func (c *Cache) Cycle(fn *ssa.Function) []*ssa.Function {
	c.cycleMu.Lock()
	defer c.cycleMu.Unlock()
	if _, ok := c.cycles[fn]; !ok {
		(&cycleSearch{Cache: c, low: map[*ssa.Function]int{}}).visit(fn)
	}
	return c.cycles[fn]
}

// A cycleSearch is a run of Tarjan's algorithm.
type cycleSearch struct {
	*Cache
	low   map[*ssa.Function]int
	stack []*ssa.Function
}

func (s *cycleSearch) visit(fn *ssa.Function) {
	depth, callsItself := len(s.stack), false
	s.low[fn], s.stack = depth, append(s.stack, fn)
	for _, callee := range s.callees(fn) {
		if _, done := s.cycles[callee]; done {
			continue
		}
		if _, started := s.low[callee]; !started {
			s.visit(callee)
		}
		if _, done := s.cycles[callee]; !done {
			s.low[fn], callsItself = min(s.low[fn], s.low[callee]), true
		}
	}
	if s.low[fn] < depth {
		return
	}
	component := slices.Clone(s.stack[depth:])
	s.stack = s.stack[:depth]
	// Where the search came in depends on which claim was first.
	slices.SortFunc(component, func(f, g *ssa.Function) int {
		return cmp.Or(cmp.Compare(f.Pos(), g.Pos()), cmp.Compare(f.String(), g.String()))
	})
	for _, member := range component {
		if s.cycles[member] = nil; callsItself {
			s.cycles[member] = component
		}
	}
}

func (s *cycleSearch) callees(fn *ssa.Function) (all []*ssa.Function) {
	if !s.program.Build(fn) {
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
				if callee := Callee(call.Common()); callee != nil && PackagePath(callee) == path && s.Returns(callee) {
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
