package exec

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/ghost"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// endings is what a machine has worked out about values that settle.
type endings struct {
	// changers holds whether each instruction that was met brings the time nearer.
	changers map[ssa.Instruction]bool
}

// settlesAs returns what is declared of the value that instr gives.
func (m *Machine) settlesAs(instr ssa.Instruction) (all []program.Settled) {
	v, isValue := instr.(ssa.Value)
	if !isValue || len(m.Settles) == 0 {
		return nil
	}
	field := flow.LoadedField(v, m.Flows.Of(instr.Parent()))
	_, isCall := instr.(*ssa.Call)
	for _, st := range m.Settles {
		if field != nil && field == st.Var() || st.Call != "" && isCall && MatchesName(m.Spelling(instr), st.Call) {
			all = append(all, st)
		}
	}
	return all
}

// settle accounts for the instruction that the innermost frame has just done, which gave result.
func (s *State) settle(instr ssa.Instruction, result Value) {
	if !s.repeating() {
		return
	}
	deadline := ghost.DeadlineOf(s.Heap)
	if s.changesSettling(instr) {
		deadline.Tick(host{s})
	}
	for _, st := range s.settlesAs(instr) {
		if value := s.settlingPart(st, instr.(ssa.Value).Type(), result); value != nil {
			deadline.Settle(host{s}, st.Settling, value)
		}
	}
}

// settlingPart returns the number in v, of type t, that st speaks of, or nil if there is none.
func (m *Machine) settlingPart(st program.Settled, t types.Type, v Value) *term.Term {
	l := m.Layout(t)
	if _, isTuple := t.(*types.Tuple); isTuple && len(l.Parts) > 0 {
		l = l.Parts[0]
	}
	if fields, ok := l.Type.(*types.Struct); ok && st.Call != "" {
		i := slices.IndexFunc(slices.Collect(fields.Fields()), func(f *types.Var) bool { return f.Name() == st.Field })
		if i < 0 || len(v) == 0 {
			return nil
		}
		l, v = l.Parts[i], v[l.Offsets[i]:]
	} else if st.Call != "" && st.Field != "" {
		return nil
	}
	switch _, isInterface := l.Type.(*types.Interface); {
	case len(v) == 0:
		return nil
	case st.Kind == ts.Truth && l.Is(layout.Bool):
		return m.Terms.Ite(v[0], m.Terms.One, m.Terms.Zero)
	case st.Kind == ts.Number && l.Is(layout.Integer) && m.RangeOf(l.Leaves[0]).Contains(st.Value), st.Kind == ts.Nil && isInterface:
		return v[0]
	case st.Kind == ts.Nil && isPointerShaped(l):
		return v[1]
	}
	return nil
}

func (m *Machine) changesSettling(instr ssa.Instruction) bool {
	changes, known := m.changers[instr]
	if !known {
		changes = m.MayWait(instr) || m.mayChangeSettling(instr)
		m.changers[instr] = changes
	}
	return changes
}

func (m *Machine) mayChangeSettling(instr ssa.Instruction) bool {
	call, ok := instr.(*ssa.Call)
	if !ok {
		return false
	}
	if _, isBuiltin := call.Call.Value.(*ssa.Builtin); isBuiltin {
		return false
	}
	callee := flow.Callee(&call.Call)
	if callee == nil || stdlib.Acquiring(callee, &call.Call) || m.settlesAs(call) != nil {
		return true
	}
	return slices.ContainsFunc(m.Settles, func(st program.Settled) bool {
		return st.Owner != nil && m.Effects.Writes(m.Effects.Of(callee), layout.FieldRegion(m.Layout(st.Owner), st.Index))
	})
}
