package exec

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/ts"
)

// Detail says how much of the bottom frame is computed under the goal Loops, or for promises. Most loops end for
// reasons that a few instructions hold. Leaving out the rest only adds runs, so any choice is sound.
type Detail uint8

// The levels of detail.
const (
	Whole   Detail = iota
	Focused        // numbers and conditions that no loop's exit depends on are approximated
	Outline        // nothing else is run at all, and memory holds anything at each read
)

// A focus is the part of a function on which the ends of its loops seem to depend.
type focus struct {
	*Machine
	body    *flow.Func
	wanted  map[ssa.Instruction]bool
	values  map[ssa.Value]bool
	loads   []*ssa.UnOp
	dropped map[ssa.Value]bool // see dropsVariable
	// opaque is set if something wanted reads memory in ways that loads does not show.
	opaque bool
	hinted bool
	unsafe bool // the function makes pointers with unsafe
}

// focusOf returns the focus of the bottom frame if s is in it and does not run it in whole.
func (s *State) focusOf() *focus {
	if s.Detail == Whole || len(s.Stack) > 1 {
		return nil
	}
	body := s.Stack[0].Func
	if s.foci[body] == nil {
		f := &focus{Machine: s.Machine, body: body, wanted: map[ssa.Instruction]bool{}, values: map[ssa.Value]bool{}, dropped: map[ssa.Value]bool{}}
		f.hinted, f.unsafe = len(s.annotationsOf(body)) > 0, s.reinterprets(body.SSA)
		for slot := range s.pins(body) {
			f.want(body.Values[slot])
		}
		for size := -1; size != len(f.wanted); {
			size = len(f.wanted)
			for _, b := range slices.Backward(body.Blocks) {
				for _, instr := range b.Instrs {
					if !f.wanted[instr] && f.matters(instr) {
						f.wantInstruction(instr)
					}
				}
			}
		}
		s.foci[body] = f
	}
	return s.foci[body]
}

func (f *focus) matters(instr ssa.Instruction) bool {
	if f.settlesAs(instr) != nil {
		f.values[instr.(ssa.Value)] = true
		return true
	}
	if f.Detail != Outline && f.Flows.MarksOf(f.body.SSA)[instr] && (f.body.InLoop(instr.Block()) || f.Flows.Cycle(f.body.SSA) != nil) {
		return true
	}
	if f.Goal == Loops && (f.Detail != Outline || f.declaresAcyclic()) && f.workListAt(instr) != nil {
		return true
	}
	if f.Goal == Ensures && f.givesResult(instr) {
		return true
	}
	switch instr := instr.(type) {
	case *ssa.If:
		return f.Part != Recursion && f.decidesExit(instr.Block()) || f.tests(instr.Cond)
	case *ssa.Store:
		if place, ok := f.body.PlaceOf(instr.Addr); ok {
			from, _ := instr.Val.(ssa.Instruction)
			return f.values[place.Variable] || f.settlesAs(from) != nil
		}
		_, isField := instr.Addr.(*ssa.FieldAddr)
		return f.Detail != Outline && (f.opaque && isField || slices.ContainsFunc(f.loads, func(load *ssa.UnOp) bool { return f.mayMeet(load.X, instr.Addr) }))
	case *ssa.MapUpdate:
		return f.Detail != Outline && f.opaque
	case *ssa.Call:
		if builtin, ok := instr.Call.Value.(*ssa.Builtin); ok {
			return f.Detail != Outline && f.opaque && builtin.Name() == "delete"
		}
		return f.runsOwnCode(instr) || f.Detail != Outline && f.mayAdvance(instr) || f.expects(instr)
	case *ssa.Defer:
		return f.runsOwnCode(instr)
	}
	return false
}

// givesResult reports whether instr bears on what the root has promised. It wants the results that do.
func (f *focus) givesResult(instr ssa.Instruction) bool {
	changes := func(address ssa.Value) bool {
		return slices.ContainsFunc(f.Owed, func(p ts.Promise) bool {
			field, isField := address.(*ssa.FieldAddr)
			owner := f.Root.Params[max(p.Argument, 0):]
			return p.Field != 0 && (types.Identical(address.Type(), owner[0].Type()) || isField && field.Field == p.Field-1 && types.Identical(field.X.Type(), owner[0].Type()))
		})
	}
	switch instr := instr.(type) {
	case *ssa.Return:
		for _, p := range f.Owed {
			if p.Field == 0 {
				f.want(instr.Results[p.Result])
			}
			if p.IfFlag > 0 {
				f.want(instr.Results[p.IfFlag-1])
			}
		}
	case *ssa.Store:
		return changes(instr.Addr)
	case *ssa.Call:
		return slices.ContainsFunc(instr.Call.Args, changes)
	}
	return false
}

// decidesExit reports whether the branch that ends b leaves a loop, or is part of a condition that does.
func (f *focus) decidesExit(b *ssa.BasicBlock) bool {
	return slices.ContainsFunc(b.Succs, func(next *ssa.BasicBlock) bool {
		stops := f.Detail != Outline && slices.ContainsFunc(next.Instrs, f.Flows.Stops)
		return slices.ContainsFunc(f.body.Loops, func(l *flow.Loop) bool { return l.Contains(b) && (stops || !l.Contains(next)) }) ||
			strings.HasPrefix(next.Comment, "cond.") && f.wanted[next.Instrs[len(next.Instrs)-1]]
	})
}

// tests reports whether v is a wanted value, or is made of one by plain arithmetic.
func (f *focus) tests(v ssa.Value) bool {
	if f.values[v] {
		return true
	}
	switch v := v.(type) {
	case *ssa.BinOp:
		return f.tests(v.X) || f.tests(v.Y)
	case *ssa.Convert:
		return f.tests(v.X)
	case *ssa.Field:
		return len(f.Settles) > 0 && f.tests(v.X)
	case *ssa.Extract:
		_, isCall := v.Tuple.(*ssa.Call)
		// A failed assertion gives nil, which is in no order of depths.
		_, asserts := v.Tuple.(*ssa.TypeAssert)
		return (isCall || asserts && f.declaresAcyclic()) && f.values[v.Tuple]
	case *ssa.UnOp:
		if place, ok := f.body.PlaceOf(v.X); ok {
			return f.values[place.Variable] && (measurableOrFlag(f.Machine, v) || f.Detail != Outline) ||
				f.declaresAcyclic() && f.holdsAssertion(place.Variable)
		}
		if v.Op != token.MUL {
			return f.tests(v.X)
		}
		_, isElement := v.X.(*ssa.IndexAddr)
		return !isElement && f.Detail != Outline && slices.ContainsFunc(f.loads, func(load *ssa.UnOp) bool { return f.mayMeet(load.X, v.X) })
	case *ssa.Call:
		builtin, ok := v.Call.Value.(*ssa.Builtin)
		return ok && builtin.Name() == "len" && f.tests(v.Call.Args[0])
	}
	return false
}

// holdsAssertion reports whether variable is given a result of a wanted type assertion.
func (f *focus) holdsAssertion(variable ssa.Value) bool {
	return slices.ContainsFunc(*variable.Referrers(), func(use ssa.Instruction) bool {
		store, ok := use.(*ssa.Store)
		if !ok {
			return false
		}
		part, ok := store.Val.(*ssa.Extract)
		if !ok {
			return false
		}
		_, asserts := part.Tuple.(*ssa.TypeAssert)
		return asserts && f.values[part.Tuple]
	})
}

func measurableOrFlag(m *Machine, v ssa.Value) bool {
	return m.measurable(v.Type()) || m.Layout(v.Type()).Is(layout.Bool)
}

func (f *focus) mayMeet(a, b ssa.Value) bool {
	x, isField := a.(*ssa.FieldAddr)
	y, alsoField := b.(*ssa.FieldAddr)
	if isField != alsoField || isField && (x.Field != y.Field || f.Layout(x.X.Type()).Key != f.Layout(y.X.Type()).Key) {
		return false
	}
	return f.Layout(a.Type()).Key == f.Layout(b.Type()).Key
}

// mayAdvance reports whether call may write what a wanted load reads, as a method that moves a cursor does.
func (f *focus) mayAdvance(call *ssa.Call) bool {
	callee := flow.Callee(&call.Call)
	if callee == nil || !f.opaque && len(f.loads) == 0 || f.Library.Function(callee) == nil && f.Effects.Of(callee).WritesNothing() {
		return false
	}
	return callee.Parent() != nil || slices.ContainsFunc(call.Call.Args, func(arg ssa.Value) bool {
		for {
			field, ok := arg.(*ssa.FieldAddr)
			if !ok {
				return isPointerShaped(f.Layout(arg.Type())) && (f.values[arg] || f.tests(arg))
			}
			arg = field.X
		}
	})
}

// expects reports whether call is of a function that looks at what settles and may stop there, as a parser's expect does.
func (f *focus) expects(call *ssa.Call) bool {
	callee := call.Call.StaticCallee()
	return callee != nil && len(f.Settles) > 0 && f.Effort > 0 &&
		f.HasInstruction(callee, func(instr ssa.Instruction) bool { return f.settlesAs(instr) != nil }) &&
		f.HasInstruction(callee, func(instr ssa.Instruction) bool {
			_, panics := instr.(*ssa.Panic)
			return panics || f.Flows.Stops(instr)
		})
}

func (f *focus) want(v ssa.Value) {
	if place, ok := f.body.PlaceOf(v); ok {
		v = place.Variable
	}
	if f.values[v] {
		return
	}
	f.values[v] = true
	if instr, ok := v.(ssa.Instruction); ok {
		f.wantInstruction(instr)
	}
}

func (f *focus) wantInstruction(instr ssa.Instruction) {
	if f.wanted[instr] {
		return
	}
	f.wanted[instr] = true
	switch instr := instr.(type) {
	case *ssa.UnOp:
		if _, inRegister := f.body.PlaceOf(instr.X); instr.Op == token.MUL && !inRegister {
			f.loads = append(f.loads, instr)
		}
	case *ssa.Lookup, *ssa.Range:
		f.opaque = true
	case *ssa.Phi:
		for _, from := range instr.Block().Preds {
			f.wantBranch(from)
		}
	case *ssa.Store:
		// A flag says what the test said under which it is set.
		if _, ok := instr.Val.(*ssa.Const); ok && f.Layout(instr.Val.Type()).Is(layout.Bool) && len(instr.Block().Preds) == 1 {
			f.wantBranch(instr.Block().Preds[0])
		}
	case *ssa.Call:
		if _, isBuiltin := instr.Call.Value.(*ssa.Builtin); !isBuiltin {
			if f.opaque = true; f.guessesResult(instr) {
				return
			}
		}
	}
	for _, operand := range instr.Operands(nil) {
		if *operand != nil {
			f.want(*operand)
		}
	}
}

func (f *focus) wantBranch(b *ssa.BasicBlock) {
	if branch, ok := b.Instrs[len(b.Instrs)-1].(*ssa.If); ok {
		f.wantInstruction(branch)
	}
}

// guessesResult reports whether an outline makes up the result of a call that is no builtin.
func (f *focus) guessesResult(call *ssa.Call) bool {
	callee := call.Call.StaticCallee()
	return f.Detail == Outline && f.Effort == 0 && !f.runsOwnCode(call) && (callee == nil || f.Library.Function(callee) == nil) &&
		!f.isAccessor(&call.Call) && f.settlesAs(call) == nil
}
