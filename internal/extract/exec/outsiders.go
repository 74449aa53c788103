package exec

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// This file holds what the concurrent model needs to know of the goroutines that are not the function's.

// ReachOf returns what whoever holds v, of type t, can write and call through it.
func (s *State) ReachOf(v Value, t types.Type) *effects.Summary {
	reach := effects.Nothing()
	(&Call{State: s}).addReach(reach, v, s.Layout(t))
	for _, fn := range s.KnownCode(v, t) {
		reach.Add(s.Effects.Of(fn))
	}
	return reach
}

// FiringBehind returns a function that whoever holds a value of type t may be able to call, and that can fire an atom of the claim.
func (s *State) FiringBehind(v Value, t types.Type) *ssa.Function {
	fns := s.KnownCode(v, t)
	if !isFunction(t) && !types.IsInterface(t) {
		fns = append(fns, s.callees(s.Effects.Reach(t)).All...)
	}
	if i := slices.IndexFunc(fns, s.mayFire); i >= 0 {
		return fns[i]
	}
	return nil
}

// LetOthersWrite lets other goroutines write what reach says, which must not change afterwards.
// They leave alone the channels and the unexported references that their package only constructs.
func (s *State) LetOthersWrite(reach *effects.Summary) {
	called := s.callees(reach).Effects
	if reach.WritesNothing() && called.WritesNothing() {
		return
	}
	changed := s.Draw("receivers wrote", Shape{Sort: term.Bool}, ts.VarInfo{Text: "whether other goroutines changed what they were sent"})
	s.HavocRegions(changed, "memory that was sent to other goroutines", func(r *memory.Region) bool {
		if !s.Effects.Writes(reach, r.Region) && !s.Effects.Writes(called, r.Region) {
			return false
		}
		_, isChannel := r.Type.(*types.Chan)
		if r.Field == nil || !isChannel && (r.Field.Exported() || !slices.ContainsFunc(r.Leaves, layout.Leaf.Reference)) || !s.Effects.Settled(r.Field) {
			return true
		}
		s.System.Assume("no other goroutine changes a field that its package never assigns after construction")
		return false
	})
}

// ReadsChangeable reports whether the run reads any memory that [State.Interfere] would change.
func (m *Machine) ReadsChangeable() bool {
	return slices.ContainsFunc(m.Regions, func(r *memory.Region) bool {
		return r.Shared && r.Kind != layout.Immutable && (r.Field == nil || !m.Effects.Settled(r.Field))
	})
}

// Encloser gives the address of the struct that has a field at address.
func (m *Machine) Encloser(address *term.Term) *term.Term {
	return m.Terms.Div(address, m.Terms.Big(memory.Nesting))
}

// NextEscaped gives the first free address of [ForeignObject].
func (s *State) NextEscaped() *term.Term {
	return s.Contents(Cell{Object: ForeignObject, Region: memory.NextAddress, Leaf: 0})
}
