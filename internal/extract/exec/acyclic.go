package exec

import (
	"cmp"
	"go/token"
	"go/types"
	"math/big"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// links is what a machine has learned about acyclic structures.
type links struct {
	atomicLinks bool                   // the run walks along an atomic field, whose stores no region shows
	linked      map[layout.Region]bool // the elements of acyclic fields, by Kind and Holds
	// pointedAt holds the regions of the links whose addresses are kept.
	pointedAt []*memory.Region
	// walkers holds the struct types whose methods are links.
	walkers []layout.Key
	// families holds the interface types that are declared acyclic or could be. It is nil until it is asked for.
	families    []*types.TypeName
	derivations map[*ssa.Function]*derivation
}

// Depths returns the array that ranks addresses, so that what a link leads to is
// less deep than its holder. It is nil if no link is known to be acyclic.
func (m *Machine) Depths() *term.Term { return m.order.Depths() }

func (m *Machine) declaresAcyclic() bool {
	return len(m.Acyclic) > 0 || m.Directives != nil && len(m.Directives.Links) > 0
}

// noteDescent records that the value v, read at index of r, is less deep than its holder, if r is an
// acyclic field or what such a field refers to. An interface in a box always is: it was made before the box.
func (s *State) noteDescent(object *term.Term, r *memory.Region, index *term.Term, v Value) {
	holder := holderOf(index)
	if !hasClass(r.Leaves, layout.Object) {
		return
	}
	family := s.familyOf(r)
	if family != nil && s.isAcyclic(family) {
		s.order.Follow(host{s}, object, r, holder, v)
	} else if family != nil && s.repeating() && !s.outOfFocus() {
		s.offerLink(family)
	}
	switch field := cmp.Or(r.Field, s.arrayAround(r, index)); {
	case field != nil && s.isAcyclic(field.Origin()):
		// A pointer may lead from one element of a slice to another, so those count as nodes of their own.
		if pointer, ok := r.Type.(*types.Pointer); ok && r.Kind == layout.FieldOf && s.Layout(pointer.Elem()).Key == r.Owner && isElement(index, holder) {
			holder = index
		}
		s.linkElements(r.Type)
		s.order.Follow(host{s}, object, r, holder, v)
	case field != nil:
		if family == nil && s.repeating() && !s.outOfFocus() {
			s.advise(func(a Adviser, v View) { a.Field(v, field, r.Region) })
		}
	case r.Kind == layout.Immutable:
		if hasClass(r.Leaves, layout.Tag) && s.repeating() {
			s.order.Unbox(host{s}, index, r.Leaves, v)
		}
		if s.order.IsDescent(holder) && s.declaresAcyclic() {
			s.order.Descend(host{s}, s.order.Depth(holder), r.Leaves, v, layout.Object, s.Terms.True)
		}
	case (r.Kind == layout.Elements || r.Kind == layout.MapContents) && s.linked[layout.Region{Kind: r.Kind, Holds: r.Holds}], r.Kind != layout.PackageVar && s.order.IsDescent(holder) && s.declaresAcyclic():
		s.order.Follow(host{s}, object, r, holder, v)
	}
}

// arrayAround returns the field that is the array in which the element at index of r lies, or nil.
func (m *Machine) arrayAround(r *memory.Region, index *term.Term) *types.Var {
	if r.Kind != layout.Elements {
		return nil
	}
	// The constant part of an index may be negative.
	_, field, _ := m.Enclosure(new(big.Int).Add(index.Linear().Const, new(big.Int).Rsh(memory.FieldRoom, 1)))
	return field
}

func hasClass(leaves []layout.Leaf, class layout.Class) bool {
	return slices.ContainsFunc(leaves, func(l layout.Leaf) bool { return l.Class == class })
}

// holderOf gives the map, the slice or the outer struct, that an address is in.
func holderOf(index *term.Term) *term.Term {
	if i := slices.IndexFunc(index.Linear().Coefs, func(k *big.Int) bool { return k.Cmp(entriesPerMap) == 0 }); i >= 0 {
		return index.Linear().Atoms[i]
	}
	for _, atom := range index.Linear().Atoms {
		if atom.Range.NonNegative() && atom.Range.Hi == nil {
			return atom
		}
	}
	return index
}

// isElement reports whether index lies some way into the slice that starts at holder.
func isElement(index, holder *term.Term) bool {
	i := slices.Index(index.Linear().Atoms, holder)
	return index != holder && i >= 0 && index.Linear().Coefs[i].IsInt64() && index.Linear().Coefs[i].Int64() == 1
}

// isAcyclic reports whether a field, a method or an interface type is declared so.
func (m *Machine) isAcyclic(link types.Object) bool {
	return m.Directives != nil && slices.Contains(m.Directives.Links, link) || len(m.Acyclic) > 0 && slices.Contains(m.Acyclic, m.linkName(link))
}

// linkName writes a field, a method or a type as a directive of the root would, or returns "" if it cannot.
func (m *Machine) linkName(link types.Object) string {
	var name string
	switch link := link.(type) {
	case *types.Var:
		name = m.Effects.FieldName(link)
	case *types.TypeName:
		if link.Pkg() == nil {
			return link.Name()
		}
		name = link.Name()
	case *types.Func:
		receiver := link.Signature().Recv().Type()
		if pointer, ok := receiver.(*types.Pointer); ok {
			receiver = pointer.Elem()
		}
		if named, ok := types.Unalias(receiver).(*types.Named); ok && link.Pkg() != nil && named.Obj().Parent() == link.Pkg().Scope() {
			name = named.Obj().Name() + "." + link.Name()
		}
	}
	if name != "" && link.Pkg().Path() != flow.PackagePath(m.Root) {
		if !link.Exported() || !token.IsExported(name) {
			return ""
		}
		return link.Pkg().Name() + "." + name
	}
	return name
}

// linkElements records that the elements of slices or maps of type t, that of an acyclic field, lie deeper than their holder.
func (m *Machine) linkElements(t types.Type) {
	var elements layout.Region
	switch core := layout.Core(t).(type) {
	case *types.Slice:
		elements = layout.Region{Kind: layout.Elements, Holds: m.Layout(core.Elem()).Key}
	case *types.Map:
		elements = layout.Region{Kind: layout.MapContents, Holds: m.Layout(t).Key}
	default:
		return
	}
	m.linked[elements], m.learned = true, m.learned || !m.linked[elements]
}

func (s *State) offerLink(link types.Object) { s.advise(func(a Adviser, v View) { a.Link(v, link) }) }
