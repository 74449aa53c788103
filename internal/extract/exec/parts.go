package exec

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A walk may hold the address of a part of a node: of a struct inside it, or of a link itself, as in p = &(*p).next.

// notePart orders the address p of a field or an element with that of its holder.
func (s *State) notePart(address ssa.Value, p Pointer) {
	if !s.declaresAcyclic() || !s.repeating() || !isHandedOn(address) {
		return
	}
	tb, holder := s.Terms, holderOf(p.Address)
	_, isField := address.(*ssa.FieldAddr)
	_, isArray := layout.Core(layout.Elem(address.Type())).(*types.Array)
	switch l := s.Layout(layout.Elem(address.Type())); {
	case holder == p.Address:
	case isArray: // it shares its address with its first element
	case l.Composite() && isField:
		s.order.Constrain(host{s}, tb.Lt(s.order.Depth(p.Address), s.order.Depth(holder)))
	case l.Composite() && (s.order.IsDescent(holder) || s.RoleOf(holder) == Carried):
		s.order.Constrain(host{s}, tb.Le(s.order.Depth(p.Address), s.order.Depth(holder)))
	case !l.Composite():
		if r := s.linkAt(address, p, l); r != nil {
			s.order.Constrain(host{s}, tb.Eq(s.order.Depth(p.Address), s.order.Depth(holder)))
			s.learned = s.learned || !slices.Contains(s.pointedAt, r)
			s.pointedAt = appendNew(s.pointedAt, r)
		}
	}
}

// linkAt returns the region of the field or element of layout l at p, if that is a link.
func (s *State) linkAt(address ssa.Value, p Pointer, l *layout.Layout) *memory.Region {
	if field, ok := address.(*ssa.FieldAddr); ok {
		if r := s.FieldRegion(s.Layout(layout.Elem(field.X.Type())), field.Field); s.isAcyclic(s.linkFor(r)) {
			return r
		}
	} else if array := s.arrayAround(s.ElementRegion(l), p.Address); array != nil && s.isAcyclic(array.Origin()) {
		return s.ElementRegion(l)
	}
	return nil
}

// isHandedOn reports whether address is kept as a value, rather than used at once to reach memory.
func isHandedOn(address ssa.Value) bool {
	return slices.ContainsFunc(*address.Referrers(), func(use ssa.Instruction) bool {
		switch use := use.(type) {
		case *ssa.UnOp, *ssa.FieldAddr, *ssa.IndexAddr:
			return false
		case *ssa.Store:
			return use.Val == address
		}
		return true
	})
}

// noteIndirect orders v, read through the pointer p, below p if that may point at a link. Nothing is
// ordered above the address of any other field or variable, so it can be as deep as need be.
func (s *State) noteIndirect(p Pointer, l *layout.Layout, v Value) {
	for _, r := range s.pointedAt {
		if r.Holds == l.Key && p.Address.Op == term.OpVar {
			s.order.Follow(host{s}, p.Object, r, p.Address, v)
		}
	}
}
