package exec

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// noteRelink accounts for the write of v to r at index, if that is the assignment of a link.
func (s *State) noteRelink(object *term.Term, r *memory.Region, index, when *term.Term, v Value) {
	if !s.order.GuardsLinks() || len(s.Stack) == 0 {
		return
	}
	instr := s.Stack[len(s.Stack)-1].Instruction()
	store, isStore := instr.(*ssa.Store)
	_, isUpdate := instr.(*ssa.MapUpdate)
	if s.order.Guard(); !isUpdate && (!isStore || effects.Initialises(store)) || !slices.Contains(s.order.Followed(), r) {
		return
	}
	s.offerRewrites()
	s.order.Relink(host{s}, object, r, holderOf(index), index, when, v)
}

// noteRelinks accounts for code that is passed over: if it assigns a link, no link is known to lead down.
func (s *State) noteRelinks(summary *effects.Summary) {
	if !s.order.GuardsLinks() {
		return
	}
	if s.order.Guard(); summary.Has(effects.Relinks) && s.atomicLinks ||
		slices.ContainsFunc(s.order.Followed(), func(r *memory.Region) bool { return s.Effects.Assigns(s.inInstances(summary, r), r.Region) }) {
		s.order.RelinkAny(host{s})
		s.offerRewrites()
	}
}

// noteTies accounts for a call that is passed over and may make a circle of new nodes. Then only the links
// of the input lead down. An outline cannot tell those apart, and asks whether the result is walked.
func (s *State) noteTies(call ssa.CallInstruction, summary *effects.Summary) {
	if !s.order.GuardsLinks() {
		return
	}
	if s.order.Guard(); !slices.ContainsFunc(s.order.Followed(), func(r *memory.Region) bool { return s.Effects.Ties(s.inInstances(summary, r), r.Region) }) {
		return
	}
	if s.Detail != Outline {
		s.order.Tie()
	} else if f := s.focusOf(); call.Value() != nil && (f == nil || f.values[call.Value()]) {
		s.order.RelinkAny(host{s})
	}
}

// skimRelinks is [State.noteRelinks] for an instruction that an outline leaves out.
func (s *State) skimRelinks(instr ssa.Instruction) {
	if !s.order.GuardsLinks() {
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
			return slices.ContainsFunc(s.order.Followed(), func(r *memory.Region) bool { return s.Effects.Assigns(summary, r.Region) })
		})
	})
}
