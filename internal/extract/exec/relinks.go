package exec

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A loop that keeps adding nodes ahead of itself never ends, though its list never has a cycle. So a hidden counter
// holds the least depth at which a link was assigned out of order, and only links below that are known to lead down.
// A walk that changes only the nodes which it has passed, as a reversal does, stays below it.
// The directive `rewrites` takes that on trust, for a recursion that assigns links on its way back.

func (m *Machine) relinked() Cell { return m.Ghost("relinked") }

func (s *State) intactBelow() *term.Term {
	return s.Terms.Sub(s.Terms.Int(MaxLength+1), s.Contents(s.relinked()))
}

func (m *Machine) guardsLinks() bool { return m.declaresAcyclic() && !m.Rewrites }

// startIntact records that no link has been assigned yet.
func (s *State) startIntact() {
	if s.declaresAcyclic() {
		s.Memory[s.relinked()] = s.Terms.Zero
	}
}

// noteRelink accounts for the write of v to r at index, if that is the assignment of a link.
func (s *State) noteRelink(object *term.Term, r *memory.Region, index, when *term.Term, v Value) {
	if !s.guardsLinks() || len(s.Stack) == 0 {
		return
	}
	instr := s.Stack[len(s.Stack)-1].Instruction()
	store, isStore := instr.(*ssa.Store)
	_, isUpdate := instr.(*ssa.MapUpdate)
	if s.guarded = true; !isUpdate && (!isStore || effects.Initialises(store)) || !slices.Contains(s.followed, r) {
		return
	}
	s.offerRewrites()
	tb, depth := s.Terms, s.depth(holderOf(index))
	if r.Field != nil && index != holderOf(index) {
		// The link may be read through a pointer to the inner struct, which is less deep than its node.
		depth = tb.Min(depth, s.depth(index))
	}
	inOrder := tb.True
	for i, leaf := range r.Leaves {
		if leaf.Class == layout.Object && !slices.Equal(s.Cases(v[i]), []int64{NoObject}) {
			inOrder = tb.And(inOrder, tb.Lt(s.depth(v[i+1]), depth))
		}
	}
	breaks := tb.And(when, s.isOutside(object), tb.Not(inOrder), tb.Lt(depth, s.intactBelow()))
	s.Memory[s.relinked()] = tb.Ite(breaks, tb.Sub(tb.Int(MaxLength+1), depth), s.Contents(s.relinked()))
}

// noteRelinks accounts for code that is passed over: if it assigns a link, no link is known to lead down.
func (s *State) noteRelinks(summary *effects.Summary) {
	if !s.guardsLinks() {
		return
	}
	if s.guarded = true; summary.Has(effects.Relinks) && s.atomicLinks ||
		slices.ContainsFunc(s.followed, func(r *memory.Region) bool { return s.Effects.Assigns(s.inInstances(summary, r), r.Region) }) {
		s.Memory[s.relinked()] = s.Terms.Int(MaxLength + 1)
		s.offerRewrites()
	}
}

// noteTies accounts for a call that is passed over and may make a circle of new nodes. Then only the links
// of the input lead down. An outline cannot tell those apart, and asks whether the result is walked.
func (s *State) noteTies(call ssa.CallInstruction, summary *effects.Summary) {
	if !s.guardsLinks() {
		return
	}
	if s.guarded = true; !slices.ContainsFunc(s.followed, func(r *memory.Region) bool { return s.Effects.Ties(s.inInstances(summary, r), r.Region) }) {
		return
	}
	if s.Detail != Outline {
		s.learned, s.tied = s.learned || !s.tied, true
	} else if f := s.focusOf(); call.Value() != nil && (f == nil || f.values[call.Value()]) {
		s.Memory[s.relinked()] = s.Terms.Int(MaxLength + 1)
	}
}

// skimRelinks is [State.noteRelinks] for an instruction that an outline leaves out.
func (s *State) skimRelinks(instr ssa.Instruction) {
	if !s.guardsLinks() {
		return
	}
	s.noteMade(s.Effects.ValuesOf(instr))
	switch instr := instr.(type) {
	case *ssa.Store:
		if _, inRegister := s.Top().Func.PlaceOf(instr.Addr); !inRegister && !effects.Initialises(instr) {
			s.noteRelinks(s.Effects.OfStore(instr))
		}
	case *ssa.MapUpdate:
		s.noteRelinks(s.Effects.OfMapUpdate(instr))
	case ssa.CallInstruction:
		summary := s.Effects.OfCall(instr)
		s.noteMade(summary)
		summary.Add(s.callees(summary).Effects)
		s.noteRelinks(summary)
		s.noteTies(instr, summary)
	}
}

// inInstances returns summary as it bears on r: generic code may see that region under another type.
func (m *Machine) inInstances(summary *effects.Summary, r *memory.Region) *effects.Summary {
	if m.Generic {
		return m.Effects.Instances(summary, r.Region)
	}
	return summary
}

func (s *State) offerRewrites() {
	s.advise(func(a Adviser, v View) {
		a.Relinks(v, func(store *ssa.Store) bool {
			summary := s.Effects.OfStore(store)
			return slices.ContainsFunc(s.followed, func(r *memory.Region) bool { return s.Effects.Assigns(summary, r.Region) })
		})
	})
}
