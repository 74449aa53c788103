package exec

import (
	"fmt"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A walk with a stack or a queue of its own ends if all that it pushes is less deep than the item in hand: the items
// make a tree with no endless branch, which is finite by König's lemma. A hidden counter holds how many are still
// to be taken off. A push that is out of order starts it anew.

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
	name := fmt.Sprintf("(%s).%d", list.Variable.Comment, s.Top().context)
	left, inHand := s.Ghost("left"+name), s.Ghost("depth"+name)
	var lower *term.Term
	switch store, isStore := instr.(*ssa.Store); {
	case slices.Contains(list.Reads, instr):
		if !item.Composite() {
			// Which node it is does not matter, and would make each fact about its links too large to keep.
			result = append(slices.Clone(result[:len(result)-1]), s.GuessInt("an item of "+list.Variable.Comment, symbolic.NaturalRange))
		}
		s.Memory[inHand] = s.depthOf(result, item)
		return result
	case slices.Contains(list.Pops, instr):
		s.PruneUnless(tb.Gt(s.Contents(left), tb.Zero))
		s.Memory[left] = tb.Max(tb.AddInt(s.Contents(left), -1), tb.Zero)
		return result
	case isStore:
		lower = tb.Lt(s.depthOf(s.Value(store.Val), item), s.Contents(inHand))
	default:
		items := AsSlice(s.Value(instr.(*ssa.Call).Call.Args[1]))
		holder := holderOf(items.Before)
		if lower = tb.False; s.descents[holder] && !item.Composite() {
			s.relyOn(s.ElementRegion(item))
			lower = tb.And(tb.Lt(s.depth(holder), s.Contents(inHand)), s.isIntact(items.Object, holder))
		}
	}
	anew := s.Draw("left", Shape{Sort: term.Int, Range: symbolic.NaturalRange}, ts.VarInfo{Internal: true})
	s.Memory[left] = tb.Ite(lower, s.Contents(left), anew)
	return result
}
