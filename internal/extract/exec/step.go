package exec

import (
	"go/constant"
	"go/token"
	"go/types"
	"math/big"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// step runs the next instruction of s.
func (s *State) step() {
	if s.observedChange() {
		s.stop(Stop{Kind: AtChange, Pos: s.wroteAt})
		return
	}
	if s.stepAside() {
		return
	}
	f := s.Top()
	if f.Block == nil {
		s.unwind()
		return
	}
	instr := f.Instruction()
	if s.skim(instr) {
		return
	}
	if s.Detail == Whole {
		s.trace(instr)
	}
	switch instr := instr.(type) {
	case *ssa.Jump:
		s.jump(f.Block.Succs[0])
	case *ssa.If:
		s.branch(s.Decide(s.scalar(instr.Cond)))
	case *ssa.Return:
		s.returnFromFrame(s.concatenated(instr.Results))
	case *ssa.Panic:
		s.Raise(Explicit, s.Value(instr.X))
	case *ssa.Call:
		s.call(instr, s.operands(&instr.Call))
	case *ssa.Defer:
		s.deferCall(instr)
	case *ssa.RunDefers:
		if !s.runDeferred() {
			s.Complete(nil)
		}
	case *ssa.Go, *ssa.Send, *ssa.Select, *ssa.MakeChan:
		s.synchronise(instr)
	case *ssa.Store:
		s.assign(instr)
		s.Complete(nil)
	case *ssa.MapUpdate:
		s.wroteAt = instr.Pos()
		s.checkHashable(s.Value(instr.Key), instr.Key.Type())
		if m := s.MapOf(s.Value(instr.Map), instr.Map.Type()); s.isMark(instr) {
			m.assignMark(instr, s.Value(instr.Key), s.Value(instr.Value))
		} else {
			m.assign(s.Value(instr.Key), s.Value(instr.Value))
		}
		s.Complete(nil)
	case *ssa.DebugRef:
		s.Complete(nil)
	case ssa.Value:
		if receive, ok := instr.(*ssa.UnOp); ok && receive.Op == token.ARROW {
			s.synchronise(receive)
		} else if v := s.computeGenericInteger(instr); v != nil {
			s.Complete(v)
		} else {
			s.Complete(s.noteHidden(instr, s.compute(instr)))
		}
	default:
		s.GiveUp("the instruction %v is not modelled", instr)
	}
}

// Complete gives the current instruction its result, which is nil if it has none, and moves past it.
func (s *State) Complete(result Value) {
	if !s.running() {
		return
	}
	result = s.noteWork(s.Stack[len(s.Stack)-1].Instruction(), result)
	s.keepDirectives(result)
	f := s.Top()
	if v, ok := f.Instruction().(ssa.Value); ok && len(result) > 0 {
		s.define(v, result)
	}
	f.Index, f.announced = f.Index+1, false
}

// keepDirectives applies what the directives say of the instruction that has just given result, or offers some that could.
func (s *State) keepDirectives(result Value) {
	instr := s.Stack[len(s.Stack)-1].Instruction()
	if call, ok := instr.(*ssa.Call); ok && len(result) > 0 {
		s.noteAccess(call, result)
	}
	if test, ok := instr.(*ssa.BinOp); ok && len(result) > 0 && !s.outOfFocus() {
		s.noteLimit(test)
	}
	if len(s.Settles) > 0 {
		s.settle(instr, result)
	}
	if s.Adviser != nil && len(result) > 0 && s.repeating() {
		s.Adviser.Completed(s.view(), instr)
	}
}

func (s *State) define(v ssa.Value, value Value) {
	f := s.Top()
	f.Slots[f.Func.Slot(v)] = value
}

// Value returns the value of an operand of the innermost frame.
func (s *State) Value(v ssa.Value) Value {
	switch v := v.(type) {
	case *ssa.Const:
		return s.Constant(v.Value, v.Type())
	case *ssa.Global:
		return s.GlobalAddress(v).Value()
	case *ssa.Function:
		return s.functionValue(v, Pointer{Object: s.Terms.Int(NoObject), Address: s.Terms.Zero})
	}
	f := s.Stack[len(s.Stack)-1]
	return f.Slots[f.Func.Slot(v)]
}

func (s *State) scalar(v ssa.Value) *term.Term {
	if s.Layout(v.Type()).Is(layout.Opaque) && !s.isGenericInteger(v.Type()) {
		return s.GuessInt("an integer of a generic type", term.Range{})
	}
	return s.Value(v)[0]
}

func (s *State) concatenated(operands []ssa.Value) (all Value) {
	for _, v := range operands {
		all = append(all, s.Value(v)...)
	}
	return all
}

// Constant returns the constant c of type t. A nil c is the zero value.
func (s *State) Constant(c constant.Value, t types.Type) Value {
	switch tb, l := s.Terms, s.Layout(t); {
	case c == nil:
		return s.Zero(t)
	case l.Is(layout.Bool):
		return Value{tb.Bool(constant.BoolVal(c))}
	case l.Is(layout.Integer) || s.isGenericInteger(t):
		n, _ := new(big.Int).SetString(constant.ToInt(c).ExactString(), 10)
		return Value{tb.Big(n)}
	case l.Is(layout.Float) && l.Leaves[0].Bits == 32:
		f, _ := constant.Float32Val(constant.ToFloat(c))
		return Value{s.Float(float64(f), 32)}
	case l.Is(layout.Float):
		f, _ := constant.Float64Val(constant.ToFloat(c))
		return Value{s.Float(f, 64)}
	case l.IsString():
		return s.ConstantText(constant.StringVal(c)).Value()
	}
	return s.GuessValue("a generic or complex constant", t)
}

func (s *State) branch(cond *term.Term) {
	next := s.Top().Block.Succs
	if !cond.IsConst() {
		s.trim(len(s.Stack) - 1)
		frame := s.Top()
		taken := s.Clone()
		taken.Path = s.Terms.And(s.Path, cond)
		taken.jump(next[0])
		s.Path = s.Terms.And(s.Path, s.Terms.Not(cond))
		if !slices.Contains(taken.Stack, frame) {
			frame.owner = s.owner // the fork has made a copy of its own
		}
	}
	if cond.IsTrue() {
		s.jump(next[0])
	} else {
		s.jump(next[1])
	}
}

func (s *State) jump(to *ssa.BasicBlock) {
	if !s.running() {
		return
	}
	f := s.Top()
	if len(s.Stack) == 1 && !s.worthRunning(f, to) {
		s.Abandon()
		return
	}
	edge := slices.Index(to.Preds, f.Block)
	var merged []Value
	for _, instr := range to.Instrs {
		phi, ok := instr.(*ssa.Phi)
		if !ok {
			break
		}
		merged = append(merged, s.Value(phi.Edges[edge]))
	}
	for i, v := range merged {
		if phi := to.Instrs[i].(*ssa.Phi); !s.omits(phi) {
			s.define(phi, v)
		}
	}
	f.Block, f.Index = to, len(merged)
	if loop := f.Func.LoopAt(to); loop != nil && !s.unrolls(loop) {
		s.stop(Stop{Kind: AtLoop, Pos: loop.Pos})
		return
	}
	s.trim(len(s.Stack) - 1)
	s.Yield()
}

// register returns the leaves of the slot that place is part of.
func (s *State) register(place flow.Place) (from, to int) {
	l := s.Layout(layout.Elem(place.Variable.Type()))
	for _, i := range place.Fields {
		offset, _ := l.Field(i)
		from, l = from+offset, l.Parts[i]
	}
	return from, from + len(l.Leaves)
}

func (s *State) assign(instr *ssa.Store) {
	v, t := s.Value(instr.Val), layout.Elem(instr.Addr.Type())
	s.wroteAt = instr.Pos()
	if place, ok := s.Top().Func.PlaceOf(instr.Addr); ok {
		if len(place.Fields) > 0 {
			from, to := s.register(place)
			whole := s.Value(place.Variable)
			v = slices.Concat(whole[:from], v, whole[to:])
		}
		if len(v) > 0 {
			s.define(place.Variable, v)
		}
		s.Wrote = true
		return
	}
	if g, ok := instr.Addr.(*ssa.Global); ok && s.isErrorValue(g) {
		s.GiveUp("%s is assigned, though a sentinel error is taken to be constant", g.Name())
		return
	}
	p := s.pointer(instr.Addr)
	if _, isZero := instr.Val.(*ssa.Const); isZero && s.Layout(t).Lossy() {
		s.ZeroElements(p, s.Terms.One, t)
		return
	}
	if s.isMark(instr) {
		s.storeMark(instr, p, s.Layout(t), v)
		return
	}
	_, element := instr.Addr.(*ssa.IndexAddr)
	s.StoreAs(p, s.Layout(t), v, element)
}

func (s *State) dereference(address ssa.Value) Value {
	if place, ok := s.Top().Func.PlaceOf(address); ok {
		from, to := s.register(place)
		return s.Value(place.Variable)[from:to]
	}
	if g, ok := address.(*ssa.Global); ok {
		return s.GlobalValue(g)
	}
	_, element := address.(*ssa.IndexAddr)
	p, l := s.pointer(address), s.Layout(layout.Elem(address.Type()))
	v := s.LoadAs(p, l, element)
	if !element {
		s.noteIndirect(p, l, v)
	}
	// A literal that is started by itself does not know how the function around it has made what it captures.
	if free, ok := address.(*ssa.FreeVar); ok && len(s.Stack) == 1 && free.Parent().Parent() != nil && s.reinterprets(flow.Captured(free).Parent()) {
		return s.anyMemory(v, l.Type)
	}
	return v
}

// pointer returns an operand that is about to be dereferenced.
func (s *State) pointer(address ssa.Value) Pointer {
	p := AsPointer(s.Value(address))
	switch address.(type) {
	case *ssa.Alloc, *ssa.Global, *ssa.FreeVar, *ssa.FieldAddr, *ssa.IndexAddr:
	default:
		s.checkNotNil(p.Address)
	}
	return p
}

func (s *State) checkNotNil(address *term.Term) { s.Check(s.Terms.Ne(address, s.Terms.Zero)) }
