package flow

import (
	"slices"

	"golang.org/x/tools/go/ssa"
)

// Cycle lists the functions that fn calls and is called by, itself included, or returns nil if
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
	path := PackagePath(fn)
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			_, starts := instr.(*ssa.Go)
			if call, ok := instr.(ssa.CallInstruction); ok && !starts {
				if callee := Callee(call.Common()); callee != nil && PackagePath(callee) == path {
					all = append(all, callee)
				}
			}
		}
	}
	return all
}
