package policy

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/ts"
)

// A slicer picks the instructions on which the ends of a function's loops, or its promises, seem to depend.
type slicer struct{ *exec.Focus }

// Matters implements [exec.Policy].
func (Standard) Matters(f *exec.Focus, instr ssa.Instruction) bool { return slicer{f}.matters(instr) }

func (f slicer) matters(instr ssa.Instruction) bool {
	if f.IsSettling(instr) {
		f.Want(instr.(ssa.Value))
		return true
	}
	if f.Detail != exec.Outline && f.Flows.MarksOf(f.Body().SSA)[instr] && (f.Body().InLoop(instr.Block()) || f.Flows.Cycle(f.Body().SSA) != nil) {
		return true
	}
	if f.Goal == exec.Loops && (f.Detail != exec.Outline || f.DeclaresAcyclic()) && f.IsWork(instr) {
		return true
	}
	if f.Goal == exec.Ensures && f.givesResult(instr) || f.Lender != nil && f.bearsOnLemmas(instr) {
		return true
	}
	switch instr := instr.(type) {
	case *ssa.If:
		return f.Part != exec.Recursion && f.decidesExit(instr.Block()) || f.tests(instr.Cond)
	case *ssa.Store:
		if _, ok := f.Body().PlaceOf(instr.Addr); ok {
			from, _ := instr.Val.(ssa.Instruction)
			return f.IsSettling(from)
		}
		_, isField := instr.Addr.(*ssa.FieldAddr)
		return f.Detail != exec.Outline && (f.Opaque && isField || f.fillsArray(instr) || slices.ContainsFunc(f.Loads, func(load *ssa.UnOp) bool { return f.mayMeet(load.X, instr.Addr) }))
	case *ssa.MapUpdate:
		return f.Detail != exec.Outline && f.Opaque
	case *ssa.Call:
		if builtin, ok := instr.Call.Value.(*ssa.Builtin); ok {
			return f.Detail != exec.Outline && f.Opaque && builtin.Name() == "delete"
		}
		return f.Detail != exec.Outline && f.mayAdvance(instr) || f.expects(instr)
	}
	return false
}

// fillsArray reports whether store gives an element to a local array that is wanted whole, as a literal among the arguments of a call is.
func (f slicer) fillsArray(store *ssa.Store) bool {
	element, ok := store.Addr.(*ssa.IndexAddr)
	if !ok {
		return false
	}
	_, isLocal := element.X.(*ssa.Alloc)
	return isLocal && slices.ContainsFunc(f.Loads, func(load *ssa.UnOp) bool { return load.X == element.X })
}

// givesResult reports whether instr bears on what the root has promised. It wants the results that do.
func (f slicer) givesResult(instr ssa.Instruction) bool {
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
				f.Want(instr.Results[p.Result])
			}
			if p.IfFlag > 0 {
				f.Want(instr.Results[p.IfFlag-1])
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
func (f slicer) decidesExit(b *ssa.BasicBlock) bool {
	return slices.ContainsFunc(b.Succs, func(next *ssa.BasicBlock) bool {
		stops := f.Detail != exec.Outline && slices.ContainsFunc(next.Instrs, f.Flows.Stops)
		return slices.ContainsFunc(f.Body().Loops, func(l *flow.Loop) bool { return l.Contains(b) && (stops || !l.Contains(next)) }) ||
			strings.HasPrefix(next.Comment, "cond.") && f.Runs(next.Instrs[len(next.Instrs)-1])
	})
}

// tests reports whether v is a wanted value, or is made of one by plain arithmetic.
func (f slicer) tests(v ssa.Value) bool {
	if f.Has(v) {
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
		return (isCall || asserts && f.DeclaresAcyclic()) && f.Has(v.Tuple)
	case *ssa.UnOp:
		if place, ok := f.Body().PlaceOf(v.X); ok {
			return f.Has(place.Variable) && (measurableOrFlag(f.Layout(v.Type())) || f.Detail != exec.Outline) ||
				f.DeclaresAcyclic() && f.holdsAssertion(place.Variable)
		}
		if v.Op != token.MUL {
			return f.tests(v.X)
		}
		_, isElement := v.X.(*ssa.IndexAddr)
		return !isElement && f.Detail != exec.Outline && slices.ContainsFunc(f.Loads, func(load *ssa.UnOp) bool { return f.mayMeet(load.X, v.X) })
	case *ssa.Call:
		builtin, ok := v.Call.Value.(*ssa.Builtin)
		return ok && builtin.Name() == "len" && f.tests(v.Call.Args[0])
	}
	return false
}

// holdsAssertion reports whether variable is given a result of a wanted type assertion.
func (f slicer) holdsAssertion(variable ssa.Value) bool {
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
		return asserts && f.Has(part.Tuple)
	})
}

func measurableOrFlag(l *layout.Layout) bool {
	return l.Measurable() || l.Is(layout.Bool)
}

func (f slicer) mayMeet(a, b ssa.Value) bool {
	x, isField := a.(*ssa.FieldAddr)
	y, alsoField := b.(*ssa.FieldAddr)
	if isField != alsoField || isField && (x.Field != y.Field || f.Layout(x.X.Type()).Key != f.Layout(y.X.Type()).Key) {
		return false
	}
	return f.Layout(a.Type()).Key == f.Layout(b.Type()).Key
}

// mayAdvance reports whether call may write what a wanted load reads, as a method that moves a cursor does.
func (f slicer) mayAdvance(call *ssa.Call) bool {
	callee := flow.Callee(&call.Call)
	if callee == nil || !f.Opaque && len(f.Loads) == 0 || f.Library.Function(callee) == nil && f.Effects.Of(callee).WritesNothing() {
		return false
	}
	return callee.Parent() != nil || slices.ContainsFunc(call.Call.Args, func(arg ssa.Value) bool {
		for {
			field, ok := arg.(*ssa.FieldAddr)
			if !ok {
				return f.Layout(arg.Type()).PointerShaped() && (f.Has(arg) || f.tests(arg))
			}
			arg = field.X
		}
	})
}

// expects reports whether call is of a function that looks at what settles and may stop there, as a parser's expect does.
func (f slicer) expects(call *ssa.Call) bool {
	callee := call.Call.StaticCallee()
	return callee != nil && len(f.Settles) > 0 && f.Effort > 0 &&
		f.HasInstruction(callee, func(instr ssa.Instruction) bool { return f.IsSettling(instr) }) &&
		f.HasInstruction(callee, func(instr ssa.Instruction) bool {
			_, panics := instr.(*ssa.Panic)
			return panics || f.Flows.Stops(instr)
		})
}
