package exec

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// skim does in brief an instruction that is out of focus, and reports false if it is to be run in full.
func (s *State) skim(instr ssa.Instruction) bool {
	f := s.focusOf()
	if f == nil {
		return false
	}
	switch instr := instr.(type) {
	case *ssa.Jump:
		return false
	case *ssa.Return, *ssa.Panic:
		if s.Goal == Loops {
			s.Abandon()
		}
		return s.Goal == Loops
	case *ssa.If:
		if !f.wanted[instr] {
			s.branch(s.Draw("a test that is left out", Shape{Sort: term.Bool}, symbolic.Idle))
		}
		return !f.wanted[instr]
	case *ssa.Call:
		if s.Flows.Stops(instr) && !s.runsOwnCode(instr) {
			s.Abandon()
			return true
		}
		if _, isBuiltin := instr.Call.Value.(*ssa.Builtin); !isBuiltin && f.wanted[instr] && f.guessesResult(instr) {
			s.System.Leads.Coarse = true
			s.skimRelinks(instr)
			s.Complete(s.GuessValue("the result of a call", instr.Type()))
			return true
		}
	}
	switch v, isValue := instr.(ssa.Value); {
	case f.wanted[instr]:
		return false
	case s.Detail == Outline:
		s.skimRelinks(instr)
		s.Complete(nil)
	case f.dropsVariable(instr) && !isLoad(instr):
		s.Complete(nil)
	case isValue && (s.isArithmetic(v) || f.dropsVariable(instr) || s.isPlainLoad(v)):
		var value Value
		if slices.ContainsFunc(*v.Referrers(), f.readsOperands) {
			value = s.DrawValue("a value that is left out", v.Type(), symbolic.Idle)
		}
		s.Complete(value)
	default:
		return false
	}
	return true
}

// dropsVariable reports whether instr makes, loads or stores a variable that is out of focus and refers to nothing.
func (f *Focus) dropsVariable(instr ssa.Instruction) bool {
	var address ssa.Value
	switch instr := instr.(type) {
	case *ssa.Alloc:
		address = instr
	case *ssa.UnOp:
		address = instr.X
	case *ssa.Store:
		address = instr.Addr
	}
	place, inRegister := f.body.PlaceOf(address)
	if !inRegister || f.values[place.Variable] {
		return false
	}
	dropped, known := f.dropped[place.Variable]
	if !known {
		_, isAlloc := place.Variable.(*ssa.Alloc)
		dropped = isAlloc && !hasClass(f.Layout(layout.Elem(place.Variable.Type())).Leaves, layout.Object) &&
			!slices.ContainsFunc(*place.Variable.Referrers(), func(use ssa.Instruction) bool {
				_, captures := use.(*ssa.MakeClosure)
				_, joins := use.(*ssa.Phi)
				return captures || joins
			})
		f.dropped[place.Variable] = dropped
	}
	return dropped
}

// readsOperands reports whether instr may be run in full.
func (f *Focus) readsOperands(instr ssa.Instruction) bool {
	v, isValue := instr.(ssa.Value)
	_, branches := instr.(*ssa.If)
	return f.wanted[instr] || !branches && !f.dropsVariable(instr) && !(isValue && f.s.isArithmetic(v))
}

func (m *Machine) isArithmetic(v ssa.Value) bool {
	switch v.(type) {
	case *ssa.BinOp, *ssa.Convert, *ssa.Index:
		l := m.Layout(v.Type())
		return l.Is(layout.Integer) || l.Is(layout.Bool) || l.Is(layout.Float) || l.IsString()
	}
	return false
}

// isPlainLoad reports whether v reads from memory a value that any other of its type can stand for:
// one that holds no code, and cannot refer to an object of the run's own.
func (s *State) isPlainLoad(v ssa.Value) bool {
	load, ok := v.(*ssa.UnOp)
	// The copy of a large array lets what it refers to escape.
	if !ok || load.Op != token.MUL || s.Layout(v.Type()).Lossy() {
		return false
	}
	// A hint may speak of memory, which is kept up only where the code reads it.
	if _, inRegister := s.Top().Func.PlaceOf(load.X); inRegister || s.focusOf().hinted {
		return false
	}
	return !slices.ContainsFunc(s.Layout(v.Type()).Leaves, func(leaf layout.Leaf) bool {
		switch _, isGlobal := load.X.(*ssa.Global); leaf.Class {
		case layout.Object:
			return isGlobal || s.focusOf().unsafe || slices.Max(s.Cases(s.Value(load.X)[0])) > ForeignObject
		case layout.Tag, layout.Code:
			return true
		}
		return false
	})
}

// outOfFocus reports whether the instruction that the bottom frame is at does not seem to matter.
func (s *State) outOfFocus() bool {
	f := s.focusOf()
	return f != nil && !f.wanted[s.Stack[0].Instruction()]
}

// omits reports whether an outline never computes v.
func (s *State) omits(v ssa.Value) bool {
	f := s.focusOf()
	return f != nil && s.Detail == Outline && !f.values[v]
}

func isLoad(instr ssa.Instruction) bool { _, ok := instr.(*ssa.UnOp); return ok }
