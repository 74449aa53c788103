package exec

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// compute returns the value of an instruction that neither calls nor waits.
func (s *State) compute(instr ssa.Value) Value {
	_, inRegister := s.Top().Func.PlaceOf(instr)
	switch instr := instr.(type) {
	case *ssa.Alloc:
		if inRegister {
			return s.Zero(layout.Elem(instr.Type()))
		}
		// A new variable is no change that an atom sees: a parameter is only about to be copied into it.
		defer func(wrote bool) { s.Wrote = wrote }(s.Wrote)
		return s.Allocate(sourceName(instr), layout.Elem(instr.Type())).Value()
	case *ssa.FieldAddr:
		if inRegister {
			return nil
		}
		p := s.Field(s.pointer(instr.X), layout.Elem(instr.X.Type()), instr.Field)
		s.notePart(instr, p)
		return p.Value()
	case *ssa.Field:
		from, to := s.Layout(instr.X.Type()).Field(instr.Field)
		return s.Value(instr.X)[from:to]
	case *ssa.Extract:
		from, to := s.Layout(instr.Tuple.Type()).Field(instr.Index)
		return s.Value(instr.Tuple)[from:to]
	case *ssa.UnOp:
		s.noteOrder(instr)
		return s.unary(instr)
	case *ssa.BinOp:
		return s.binary(instr)
	case *ssa.ChangeType:
		return s.changeType(instr)
	case *ssa.ChangeInterface:
		s.knowMethods(s.Value(instr.X)[0], instr.X.Type())
		return s.Value(instr.X)
	case *ssa.Convert:
		return s.convert(instr, instr.X)
	case *ssa.MultiConvert:
		return s.convert(instr, instr.X)
	case *ssa.SliceToArrayPointer:
		sl := AsSlice(s.Value(instr.X))
		s.Check(s.Terms.Ge(sl.Len, s.Terms.Int(layout.Core(layout.Elem(instr.Type())).(*types.Array).Len())))
		return s.Choose(s.Decide(s.IsNilSlice(sl)), s.Zero(instr.Type()), s.FirstElement(sl).Value())
	case *ssa.MakeInterface:
		return s.makeInterface(s.Value(instr.X), instr.X.Type())
	case *ssa.TypeAssert:
		return s.typeAssert(instr)
	case *ssa.MakeClosure:
		return s.makeClosure(instr)
	case *ssa.MakeSlice:
		return s.makeSlice(instr)
	case *ssa.Slice:
		return s.slice(instr)
	case *ssa.IndexAddr:
		return s.indexAddress(instr)
	case *ssa.Index:
		return s.index(instr)
	case *ssa.MakeMap:
		return s.MakeMap(instr.Type()).Value()
	case *ssa.Lookup:
		s.noteOrder(instr)
		return s.lookup(instr)
	case *ssa.Range:
		return s.startRange(instr)
	case *ssa.Next:
		return s.nextInRange(instr)
	}
	return s.unmodelledValue(instr)
}

// unmodelledValue approximates an instruction that writes nothing: it may fail, and may give anything.
func (s *State) unmodelledValue(instr ssa.Value) Value {
	for _, operand := range instr.(ssa.Instruction).Operands(nil) {
		if *operand != nil {
			s.Escape(s.Value(*operand), (*operand).Type())
		}
	}
	s.Check(s.GuessBool("whether an operation on generic values succeeds"))
	return s.anyMemory(s.GuessValue("an operation on generic values", instr.Type()), instr.Type())
}

// anyMemory makes the pointers of v, of type t, refer to memory of any type.
func (s *State) anyMemory(v Value, t types.Type) Value {
	v = slices.Clone(v)
	for i, leaf := range s.Layout(t).Leaves {
		if leaf.Class == layout.Object {
			v[i] = s.Terms.Int(WildObject)
			s.learned, s.madeWild = s.learned || s.passedIdly && !s.madeWild, true
		}
	}
	return v
}

func (s *State) unary(instr *ssa.UnOp) Value {
	if instr.Op == token.MUL {
		if v, ok := s.constructedField(instr.X); ok {
			return v
		}
		return s.dereference(instr.X)
	}
	x, l := s.Value(instr.X)[0], s.Layout(instr.Type())
	switch {
	case l.Is(layout.Bool):
		return Value{s.Terms.Not(x)}
	case l.Is(layout.Float):
		return Value{s.NegateFloat(x, l.Leaves[0].Bits)}
	case !l.Is(layout.Integer):
		return s.GuessValue("arithmetic on generic or complex values", instr.Type())
	case instr.Op == token.SUB:
		return Value{s.Negate(x, l.Leaves[0])}
	}
	return Value{s.Complement(x, l.Leaves[0])}
}

func (s *State) binary(instr *ssa.BinOp) Value {
	x, y, t := s.Value(instr.X), s.Value(instr.Y), instr.X.Type()
	l, ordering := s.Layout(t), instr.Op == token.LSS || instr.Op == token.LEQ || instr.Op == token.GTR || instr.Op == token.GEQ
	switch {
	case instr.Op == token.EQL || instr.Op == token.NEQ:
		if len(x) != len(y) {
			return s.unmodelledValue(instr)
		}
		s.checkComparable(x, y, t)
		return Value{s.Terms.Eq(s.Equal(x, y, t), s.Terms.Bool(instr.Op == token.EQL))}
	case l.IsString():
		return s.TextOperation(instr.Op, AsText(x), AsText(y))
	case l.Is(layout.Float) && ordering:
		return Value{s.CompareFloats(instr.Op, x[0], y[0], l.Leaves[0].Bits)}
	case l.Is(layout.Float):
		return Value{s.FloatArithmetic(instr.Op, x[0], y[0], l.Leaves[0].Bits)}
	case !l.Is(layout.Integer):
		return s.unmodelledValue(instr)
	case ordering:
		return Value{s.Compare(instr.Op, x[0], y[0])}
	case countsRange(instr):
		return Value{s.Terms.Add(x[0], y[0])}
	}
	return Value{s.Arithmetic(instr.Op, x[0], s.scalar(instr.Y), l.Leaves[0])}
}

// countsRange reports whether instr steps the hidden counter of a range loop, which stays below its limit.
func countsRange(instr *ssa.BinOp) bool {
	load, ok := instr.X.(*ssa.UnOp)
	if !ok || instr.Pos().IsValid() {
		return false
	}
	counter, ok := load.X.(*ssa.Alloc)
	return ok && IsRangeCounter(counter)
}

// IsRangeCounter reports whether v is the hidden counter of a range loop over a slice, an array or an integer.
func IsRangeCounter(v ssa.Value) bool {
	counter, ok := v.(*ssa.Alloc)
	return ok && !counter.Pos().IsValid() && (counter.Comment == "rangeindex" || counter.Comment == "rangeint.iter")
}

func (s *State) changeType(instr *ssa.ChangeType) Value {
	v, from, to := s.Value(instr.X), s.Layout(instr.X.Type()), s.Layout(instr.Type())
	sameTarget := func() bool {
		a, b := layout.Elem(from.Type), layout.Elem(to.Type)
		return a != nil && b != nil && s.Layout(a).Key == s.Layout(b).Key
	}
	_, isInterface := to.Type.(*types.Interface)
	_, isFunc := to.Type.(*types.Signature)
	switch {
	case from.Key == to.Key, len(v) == len(to.Leaves) && (sameTarget() || isFunc || isInterface && types.IsInterface(from.Type)):
		return v
	case isInterface:
		return s.makeInterface(v, instr.X.Type())
	}
	s.Escape(v, instr.X.Type())
	return s.anyMemory(s.GuessValue("a conversion of a generic value", instr.Type()), instr.Type())
}

func (s *State) convert(instr, operand ssa.Value) Value {
	v, from, to := s.Value(operand), s.Layout(operand.Type()), s.Layout(instr.Type())
	isNumber := func(l *layout.Layout) bool { return l.Is(layout.Integer) || l.Is(layout.Float) }
	_, fromSlice := from.Type.(*types.Slice)
	_, toSlice := to.Type.(*types.Slice)
	switch {
	case from.Key == to.Key && !from.Is(layout.Opaque):
		return v
	case from.Is(layout.Integer) && to.Is(layout.Integer):
		return Value{s.WrapFrom(v[0], s.RangeOf(from.Leaves[0]), to.Leaves[0])}
	case isNumber(from) && isNumber(to):
		return Value{s.ConvertNumber(v[0], from.Leaves[0], to.Leaves[0])}
	case from.IsString() && toSlice, to.IsString() && (fromSlice || from.Is(layout.Integer)):
		return s.ConvertText(v, from, to)
	case effects.IsUnsafePointer(from.Type) || effects.IsUnsafePointer(to.Type):
		s.Escape(v, operand.Type())
		converted := s.anyMemory(s.GuessValue("an unsafe conversion", instr.Type()), instr.Type())
		if len(v) == len(converted) {
			converted[1] = v[1] // it tells nil and the depth, and nothing else is asked of such an address
		}
		return converted
	case isBytestring(operand.Type()) && isBytestring(instr.Type()):
		return s.convertBytestring(instr, operand)
	case isNumber(to) || to.Is(layout.Opaque) && len(v) == 1:
		return s.GuessValue("a conversion of a generic or complex number", instr.Type())
	}
	return s.unmodelledValue(instr)
}

// Arithmetic applies a binary operator of Go to two integers, with its run-time checks.
func (s *State) Arithmetic(op token.Token, x, y *term.Term, leaf layout.Leaf) *term.Term {
	switch tb := s.Terms; op {
	case token.QUO, token.REM:
		s.Check(tb.Ne(y, tb.Zero))
	case token.SHL, token.SHR:
		s.Check(tb.Ge(y, tb.Zero))
	}
	return s.IntegerArithmetic(op, x, y, leaf)
}
