package exec

import (
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// This file holds what the concurrent model needs to run several stacks over one memory.

// Aside runs f as a step of its own, in which states may draw inputs and record facts but do not run.
func (m *Machine) Aside(name string, f func()) *Step {
	r := m.begin()
	m.BeginStep(name, &r.Facts)
	f()
	return r.Step
}

// Resume ends the call or the instruction at which s was paused.
func (s *State) Resume(results Value) { s.resume(results) }

// Starter returns the bottom frame of a goroutine that site starts. A go statement must be of the innermost frame.
// The frame holds the operands of site, and the goroutine ends when site is complete.
func (s *State) Starter(site ssa.CallInstruction) *Frame {
	key := callContext{site: site}
	if s.contexts[key] == 0 {
		s.contexts[key] = len(s.contexts) + 1
	}
	f := &Frame{
		Func: s.Flows.Of(site.Parent()), Block: site.Block(), Index: slices.Index(site.Block().Instrs, ssa.Instruction(site)),
		Slots: map[int]Value{}, context: s.contexts[key], starts: site,
	}
	if _, isGo := site.(*ssa.Go); isGo {
		for _, operand := range operandsOf(site.Common()) {
			switch operand.(type) {
			case *ssa.Const, *ssa.Global, *ssa.Function:
			default:
				if v := s.Value(operand); len(v) > 0 {
					f.Slots[f.Func.Slot(operand)] = v
				}
			}
		}
	}
	return f
}

// Starts reports whether f was made by [State.Starter].
func (f *Frame) Starts() bool { return f.starts != nil }

// stepAside runs what comes before the next instruction, and reports whether there was any.
func (s *State) stepAside() bool {
	if then := s.Then; then != nil {
		s.Then = nil
		then(s)
		return true
	}
	f := s.Stack[len(s.Stack)-1]
	switch {
	case f.starts == nil:
		return false
	case f.Instruction() != f.starts:
		s.end(Returned)
	default:
		s.call(f.starts, s.operands(f.starts.Common()))
	}
	return true
}

// ForgetOperands lets the starter of s drop the operands of a call that is under way.
func (s *State) ForgetOperands() {
	if len(s.Stack) > 1 && s.Stack[0].starts != nil && len(s.Stack[0].Slots) > 0 {
		clear(s.frame(0).Slots)
	}
}

// Handle returns a new object with no contents, for a channel or the like. It stays private even if it escapes.
// It reports false if the instruction has too many live handles.
func (s *State) Handle(purpose string) (Pointer, bool) {
	id, ok := s.FreeInstance(s.ObjectOf(host{s}.Site(purpose)))
	if ok {
		s.Claim(id)
	}
	return Pointer{Object: s.Terms.Int(int64(id)), Address: s.Terms.Int(memory.FirstAddress)}, ok
}

// OutsideFunction returns a function value that no code stands for, with the handle p.
func (m *Machine) OutsideFunction(p Pointer) Value {
	return Value{m.Terms.Int(outsideCode), p.Object, p.Address}
}

// Operands gives the target of c, if it has one, and its arguments, with their leaves.
func (c *Call) Operands() (v Value, leaves []layout.Leaf) {
	if c.Callee == nil && c.Target != nil {
		v, leaves = slices.Clone(c.Target), slices.Clone(c.Layout(c.Common.Value.Type()).Leaves)
	}
	for i, arg := range c.Args {
		v, leaves = append(v, arg...), append(leaves, c.Layout(c.Types[i]).Leaves...)
	}
	return v, leaves
}

// Observed returns the values of [Machine.Observe] in s.
func (s *State) Observed() Value { return s.observe() }

// mayBeHandle returns the condition that p is a handle that has escaped, and q from outside, so that they may be equal.
func (s *State) mayBeHandle(p, q Pointer) *term.Term {
	if s.Instances == 1 {
		return s.Terms.False
	}
	cond := s.Terms.False
	for _, id := range s.ObjectsOf(p.Object) {
		if IsPrivate(id) && !s.IsTable(id) && s.Exposed(id) {
			cond = s.Terms.Or(cond, s.IsObject(p.Object, id))
		}
	}
	return s.Terms.And(cond, s.IsObject(q.Object, ForeignObject))
}

// Reachable lists the private objects that the arguments of c lead to.
func (c *Call) Reachable() []int {
	var roots []*term.Term
	v, leaves := c.Operands()
	for i, leaf := range leaves {
		if leaf.Class == layout.Object && IsPrivate(int(slices.Max(c.Cases(v[i])))) {
			roots = append(roots, v[i])
		}
	}
	if roots == nil {
		return nil
	}
	return slices.Sorted(maps.Keys(c.ReachableFrom(roots)))
}
