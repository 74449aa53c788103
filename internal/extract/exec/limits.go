package exec

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A loop may read its limit anew on each round, from memory that its calls can write or from a call, as in
// i < len(q.items) or i < v.Len(). The directive `finite` says that the limit does not run away.

var finiteLimits = term.Between(0, 1<<62)

// noteLimit applies or offers the directive, if test compares a number with such a limit.
func (s *State) noteLimit(test *ssa.BinOp) {
	if len(s.Finite) == 0 && (s.Goal == Ensures || s.Goal == Requires) || !s.Layout(test.X.Type()).Is(layout.Integer) {
		return
	}
	counter, limit := test.X, test.Y
	switch body := s.Top().Func; {
	case test.Op != token.LSS && test.Op != token.LEQ && test.Op != token.GTR && test.Op != token.GEQ:
		return
	case !body.InLoop(test.Block()):
		return
	case (test.Op == token.GTR || test.Op == token.GEQ) == staysIfTrue(body, test):
		counter, limit = limit, counter
	}
	source := limitSource(limit, s.Top().Func)
	if source == nil || source.Block() != test.Block() {
		return
	}
	tb, spelling := s.Terms, s.sourceSpelling(source)
	if i := s.finiteIndex(spelling); i >= 0 {
		s.System.Assume(s.Finite[i] + " stays below some fixed number (finite)")
		most := s.unknowable("the most that "+s.Finite[i]+" comes to", Shape{Sort: term.Int, Range: finiteLimits})
		s.Presume(tb.Le(s.scalar(unconverted(limit)), most))
		s.Suggest(tb.Sub(most, s.scalar(counter)))
	} else if name := lastNames(spelling); name != "" && !s.Top().Excused && !s.outOfFocus() && s.mayRunAway(counter, limit, source, test) {
		s.System.Leads.Limits = appendNew(s.System.Leads.Limits, name)
	}
}

// staysIfTrue reports whether the branch on test leaves no loop if it holds.
func staysIfTrue(body *flow.Func, test *ssa.BinOp) bool {
	loop := loopLeftBy(body, test.Block())
	return loop == nil || loop.Contains(test.Block().Succs[0])
}

// limitSource returns the call, or the load from memory, that gives the number v or the slice whose length it is. It is nil for other values.
func limitSource(v ssa.Value, body *flow.Func) ssa.Instruction {
	switch v := unconverted(v).(type) {
	case *ssa.Call:
		builtin, isBuiltin := v.Call.Value.(*ssa.Builtin)
		if !isBuiltin {
			return v
		} else if builtin.Name() == "len" {
			return limitSource(v.Call.Args[0], body)
		}
	case *ssa.UnOp:
		if _, inRegister := body.PlaceOf(v.X); v.Op == token.MUL && !inRegister {
			return v
		}
	}
	return nil
}

// unconverted returns the integer that v is converted from, or v. A conversion may make a small number large.
func unconverted(v ssa.Value) ssa.Value {
	if conversion, ok := v.(*ssa.Convert); ok {
		if from, ok := conversion.X.Type().Underlying().(*types.Basic); ok && from.Info()&types.IsInteger != 0 {
			return unconverted(conversion.X)
		}
	}
	return v
}

func (m *Machine) sourceSpelling(source ssa.Instruction) string {
	load, ok := source.(*ssa.UnOp)
	if !ok {
		return m.Spelling(source)
	}
	return m.addressSpelling(load.X)
}

// addressSpelling gives the variable or the field at an address, or the pointer that holds the address, as it is written.
func (m *Machine) addressSpelling(address ssa.Value) string {
	switch address := address.(type) {
	case *ssa.FieldAddr:
		return m.PlaceSpelling(address.Pos())
	case *ssa.Global, *ssa.FreeVar:
		return address.Name()
	case *ssa.Alloc:
		return address.Comment
	case *ssa.UnOp:
		return m.addressSpelling(address.X)
	}
	return ""
}

// mayRunAway reports whether test ends a loop that counts, and only calls can move its limit. No condition should excuse a loop that does so itself.
func (s *State) mayRunAway(counter, limit ssa.Value, source ssa.Instruction, test *ssa.BinOp) bool {
	body := s.Top().Func
	loop := loopLeftBy(body, test.Block())
	if _, isConstant := counter.(*ssa.Const); loop == nil || isConstant || !slices.ContainsFunc(s.scalar(limit).Vars(), func(v *term.Term) bool { return s.roles[v] != Rigid }) {
		return false
	}
	load, isLoad := source.(*ssa.UnOp)
	return !isLoad || !s.HasInstruction(body.SSA, func(instr ssa.Instruction) bool {
		if !loop.Contains(instr.Block()) {
			return false
		}
		store, ok := instr.(*ssa.Store)
		return ok && s.addressSpelling(store.Addr) == s.addressSpelling(load.X) || s.alwaysAssigns(instr, loop, load.X)
	})
}

// alwaysAssigns reports whether instr calls, on each round of loop, a function that begins by assigning the field at address.
func (m *Machine) alwaysAssigns(instr ssa.Instruction, loop *flow.Loop, address ssa.Value) bool {
	call, isCall := instr.(*ssa.Call)
	field, isField := address.(*ssa.FieldAddr)
	if !isCall || !isField || flow.Callee(&call.Call) == nil || !m.Program.Build(flow.Callee(&call.Call)) ||
		slices.ContainsFunc(loop.Head.Preds, func(b *ssa.BasicBlock) bool { return loop.Contains(b) && !call.Block().Dominates(b) }) {
		return false
	}
	return slices.ContainsFunc(flow.Callee(&call.Call).Blocks[0].Instrs, func(instr ssa.Instruction) bool {
		other, ok := instr.(*ssa.FieldAddr)
		return ok && fieldOf(other) == fieldOf(field) && slices.ContainsFunc(*other.Referrers(), func(use ssa.Instruction) bool { _, ok := use.(*ssa.Store); return ok })
	})
}
