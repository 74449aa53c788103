package exec

import (
	"fmt"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/ghost"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// workListAt returns the list of nodes that instr reads, pops or pushes to, or nil.
func (m *Machine) workListAt(instr ssa.Instruction) *flow.WorkList {
	switch instr.(type) {
	case *ssa.Store, *ssa.UnOp, *ssa.Call:
	default:
		return nil
	}
	if !m.Program.InMainModule(instr.Parent()) || len(m.Flows.Of(instr.Parent()).Loops) == 0 {
		return nil
	}
	for _, list := range m.Flows.WorkListsOf(instr.Parent()) {
		if (slices.Contains(list.Reads, instr) || slices.Contains(list.Pops, instr) || slices.Contains(list.Pushes, instr)) &&
			m.hasDepth(layout.Elem(layout.Elem(list.Variable.Type()))) && !slices.ContainsFunc(list.Starts, isShared) {
			return list
		}
	}
	return nil
}

// isShared reports whether other code may hold the slice v too.
func isShared(v ssa.Value) bool {
	switch v := v.(type) {
	case *ssa.Const:
		return false
	case *ssa.MakeSlice:
		return len(*v.Referrers()) > 1
	case *ssa.Slice:
		array, ok := v.X.(*ssa.Alloc)
		return !ok || array.Comment != "slicelit" && array.Comment != "makeslice" || len(*v.Referrers()) > 1
	}
	return true
}

// noteWork accounts for what instr, which has just given result, does to a work list. It returns the result to go on with.
func (s *State) noteWork(instr ssa.Instruction, result Value) Value {
	if s.Goal != Loops && !s.declaresAcyclic() || !s.Sequential {
		return result
	}
	list := s.workListAt(instr)
	if list == nil || s.outOfFocus() {
		return result
	}
	if s.System.Leads.Indirect = true; !s.declaresAcyclic() {
		return result
	}
	tb, item := s.Terms, s.Layout(layout.Elem(layout.Elem(list.Variable.Type())))
	work, run := ghost.WorkListNamed(s.Heap, fmt.Sprintf("%s#%d", list.Variable.Comment, s.Top().context)), host{s}
	var lower *term.Term
	switch store, isStore := instr.(*ssa.Store); {
	case slices.Contains(list.Reads, instr):
		if !item.Composite() {
			// Which node it is does not matter, and would make each fact about its links too large to keep.
			result = append(slices.Clone(result[:len(result)-1]), s.GuessInt("an item of "+list.Variable.Comment, symbolic.NaturalRange))
		}
		work.Hold(run, s.depthOf(result, item))
		return result
	case slices.Contains(list.Pops, instr):
		work.Pop(run)
		return result
	case isStore:
		lower = work.IsBelow(run, s.depthOf(s.Value(store.Val), item))
	default:
		items := AsSlice(s.Value(instr.(*ssa.Call).Call.Args[1]))
		holder := holderOf(items.Before)
		if lower = tb.False; s.order.IsDescent(holder) && !item.Composite() {
			s.order.RelyOn(s.ElementRegion(item))
			lower = tb.And(work.IsBelow(run, s.order.Depth(holder)), s.order.IsIntact(host{s}, items.Object, holder))
		}
	}
	work.Push(run, lower)
	return result
}
