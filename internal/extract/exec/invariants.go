package exec

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/lemma"
)

// This file uses and checks the invariants of types, at the places that [lemma.Updates] gives.

// subjectReader reads the struct that the operand pointer leads to, which may be in a register.
func (s *State) subjectReader(pointer ssa.Value) reader {
	if _, inRegister := s.Top().Func.PlaceOf(pointer); inRegister {
		return reader{s, []Value{s.dereference(pointer)}, []types.Type{layout.Elem(pointer.Type())}}
	}
	return reader{s, []Value{s.Value(pointer)}, []types.Type{pointer.Type()}}
}

// assumeInvariants drops the runs on which the value whose field instr is about to access breaks an invariant of its type.
func (s *State) assumeInvariants(instr ssa.Instruction) {
	field := lemma.Accessed(instr)
	if field == nil || lemma.OwnerOf(field) == nil {
		return
	}
	owner, which := lemma.OwnerOf(field), field.Field
	// An update may go on to assign any field.
	if s.Duty != nil && s.Duty.Type == owner {
		which = -1
	} else if !s.Lemmas.Governs(s.Root, field) {
		return
	}
	if invariants := s.Lender.Invariants(owner, which); len(invariants) > 0 && s.Lemmas.Updates(owner).HoldsBefore(instr) {
		s.PruneUnless(s.Terms.And(s.subjectReader(field.X).each(invariants)...))
	}
}

// endsUpdate reports whether the invariants of the duty are owed after instr.
func (m *Machine) endsUpdate(instr ssa.Instruction) bool {
	return m.Duty != nil && m.Duty.Type != nil && instr.Parent() == m.Duty.Writer && m.Lemmas.Updates(m.Duty.Type).Ends[instr]
}

// stepWithLemmas is [State.step] between the invariants that the instruction may rely on and those that it owes.
func (s *State) stepWithLemmas() {
	if s.Lender == nil || s.Stack[len(s.Stack)-1].Block == nil {
		s.step()
		return
	}
	instr := s.Stack[len(s.Stack)-1].Instruction()
	if s.leaving = instr.Block(); !s.outOfFocus() {
		s.assumeInvariants(instr)
	}
	if s.running() {
		s.step()
	}
	if s.running() && s.endsUpdate(instr) {
		s.check(s.subjectReader(lemma.Subject(instr)).each(s.Duty.Relations))
	}
}
