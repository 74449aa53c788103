package policy

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/lemma"
	"github.com/fairprove/fairprove/internal/extract/relation"
)

// This file chooses what to follow in a system that borrows lemmas, or proves them.

// inlinesBesideLemmas takes the helpers whose effect no lemma would tell as well: those that look at one character,
// push it back, or test the kind of a token.
func (c choice) inlinesBesideLemmas() bool {
	const deepest = 5
	switch {
	case c.Duty != nil && c.Callee == c.Duty.Writer && !c.onStack():
		return true
	case c.cycle != nil || len(c.body.Loops) > 0 || c.OutOfFocus() || c.Idle() || c.Depth() > deepest:
		return false
	case c.Lender.Cursor(c.Callee) != nil:
		return c.heft(c.body, 0) <= largestHelper && !c.knowsBetter()
	}
	return c.body.Size <= largestHelper && c.Effects.Of(c.Callee).Weight <= loopsWeight[1]
}

// knowsBetter reports whether the callee is proved to consume input although it leaves that to a loop of which no lemma says so.
// Inlined, it would have to be proved again.
func (c choice) knowsBetter() bool {
	consumes := func(fn *ssa.Function) bool {
		return slices.ContainsFunc(c.Lender.Progress(fn), func(p lemma.Progress) bool { return p.Move == lemma.Forward })
	}
	return flow.Instructions(c.Callee, func(instr ssa.Instruction) bool {
		call, ok := instr.(*ssa.Call)
		if !ok {
			return false
		}
		callee := call.Call.StaticCallee()
		cursor := c.Lender.Cursor(callee)
		return cursor != nil && cursor.After == cursor.Before && flow.HasCycle(callee) && !consumes(callee)
	}) != nil && consumes(c.Callee)
}

// largestHelper is the greatest heft of a function that is inlined beside lemmas.
const largestHelper = 260

// heft counts the instructions of body, which has no loop, with those of the helpers that would be inlined into it.
func (c choice) heft(body *flow.Func, depth int) int {
	const deepest = 4
	total := body.Size
	for _, b := range body.Blocks {
		for _, instr := range b.Instrs {
			call, ok := instr.(*ssa.Call)
			if !ok || total > largestHelper || depth == deepest || c.Lender.Cursor(call.Call.StaticCallee()) == nil {
				continue
			}
			if callee := c.Flows.Of(call.Call.StaticCallee()); len(callee.Loops) > 0 {
				total += largestHelper / 2 // a function that has loops run for it is worth a lemma of its own
			} else if inner := c.heft(callee, depth+1); inner <= largestHelper {
				total += inner
			}
		}
	}
	return total
}

// bearsOnLemmas reports whether instr may move a cursor, or decide whether one moves. It wants the results that the duty speaks of.
func (f slicer) bearsOnLemmas(instr ssa.Instruction) bool {
	if f.Duty == nil && !f.Body().InLoop(instr.Block()) {
		return false
	}
	switch instr := instr.(type) {
	case *ssa.Return:
		if cursor := f.Lender.Cursor(f.Root); f.Duty != nil && len(f.Duty.Progress) > 0 && cursor.After != nil {
			for _, path := range slices.Concat(cursor.After.Paths(), relation.PathsOf(slices.Concat(cursor.Outcomes...))) {
				if i := path.Root - len(f.Root.Params); i >= 0 {
					f.Want(instr.Results[i])
				}
			}
		}
	case *ssa.If:
		return f.comesFromInput(instr.Cond, map[ssa.Value]bool{})
	case *ssa.Store:
		return f.isGauged(lemma.Accessed(instr))
	case *ssa.Call:
		callee := instr.Call.StaticCallee()
		if f.Duty != nil && callee != nil && (callee == f.Duty.Callee || callee == f.Duty.Writer) {
			return true
		}
		if f.checksOwnUpdates() {
			return false
		}
		cursor := f.Lender.Cursor(callee)
		return cursor != nil && (cursor.After == cursor.Before || f.Duty != nil && slices.Contains(f.Flows.Cycle(f.Root), callee))
	}
	return false
}

// checksOwnUpdates reports whether the duty is about the root's assignments, for which the invariants say enough of its callees.
func (f slicer) checksOwnUpdates() bool { return f.Duty != nil && f.Duty.Writer == f.Root }

// isGauged reports whether field, which may be nil, is one that the duty or the gauge of the root reads, or leads to one.
func (f slicer) isGauged(field *ssa.FieldAddr) bool {
	if field == nil {
		return false
	}
	if f.Duty != nil && f.Duty.Type != nil {
		return lemma.OwnerOf(field) == f.Duty.Type
	}
	cursor := f.Lender.Cursor(f.Root)
	return cursor != nil && slices.ContainsFunc(cursor.Before.Paths(), func(path relation.Path) bool {
		t := types.Type(f.Root.Params[path.Root].Type())
		for _, i := range path.Fields {
			if relation.Struct(t).Field(i) == flow.FieldOf(field) {
				return true
			}
			t = relation.Struct(t).Field(i).Type()
		}
		return false
	})
}

// comesFromInput reports whether v is computed from a gauged field, from a number or a sequence among the arguments, or by a function with a cursor.
func (f slicer) comesFromInput(v ssa.Value, seen map[ssa.Value]bool) bool {
	if v == nil || seen[v] {
		return false
	}
	seen[v] = true
	switch v := v.(type) {
	case *ssa.Parameter:
		return relation.IsNumber(v.Type()) || relation.IsSequence(v.Type())
	case *ssa.FieldAddr:
		if _, inRegister := f.Body().PlaceOf(v); !inRegister {
			return f.isGauged(v)
		}
	case *ssa.Call:
		if f.Lender.Cursor(v.Call.StaticCallee()) != nil {
			return !f.checksOwnUpdates()
		}
	case *ssa.Alloc:
		return slices.ContainsFunc(*v.Referrers(), func(use ssa.Instruction) bool {
			store, ok := use.(*ssa.Store)
			return ok && f.comesFromInput(store.Val, seen)
		})
	}
	instr, ok := v.(ssa.Instruction)
	return ok && slices.ContainsFunc(instr.Operands(nil), func(operand *ssa.Value) bool { return f.comesFromInput(*operand, seen) })
}
