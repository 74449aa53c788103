package exec

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// Depths returns the array that ranks the addresses of the entry memory along acyclic fields, or nil if none is declared.
func (m *Machine) Depths() *term.Term {
	if len(m.Acyclic) == 0 && (m.spec == nil || len(m.spec.AcyclicFields) == 0) {
		return nil
	}
	return m.Variable("depth", "depth", Rigid, Shape{Sort: term.IntArray, Range: naturalRange})
}

// noteDescent records that what the entry memory holds at index of r lies deeper than its holder,
// if r is an acyclic field, or the elements or the box that such a field refers to.
func (s *State) noteDescent(r *region, index *term.Term) {
	if !slices.ContainsFunc(r.leaves, func(l layout.Leaf) bool { return l.Class == layout.Object }) {
		return
	}
	if r.field != nil && !s.isAcyclic(r.field.Origin()) {
		if name := s.fieldName(r.field.Origin()); name != "" && s.repeating() && s.leadsOn(r.field.Type()) && !s.outOfFocus() {
			s.System.Leads.Links = appendNew(s.System.Leads.Links, name)
		}
		return
	}
	if s.Depths() == nil || r.Kind == layout.PackageVar || r.Kind == layout.Variables {
		return
	}
	tb, holder := s.Terms, index
	// A field of an element or of an embedded struct belongs to the slice or the outer struct.
	for _, atom := range index.Linear().Atoms {
		if atom != index && (s.descents[atom] || atom.Range.NonNegative() && atom.Range.Hi == nil) {
			holder = atom
			break
		}
	}
	if r.field == nil && !s.descents[holder] {
		return
	}
	for i, leaf := range r.leaves {
		if leaf.Class == layout.Address && i > 0 && r.leaves[i-1].Class == layout.Object {
			child := tb.Select(s.initial(Cell{EntryObject, r.id, i}), index)
			s.descents[child] = true
			s.System.Assume("the fields declared acyclic never lead in a circle")
			s.Allow(tb.Or(tb.Eq(holder, tb.Zero), tb.Lt(tb.Select(s.Depths(), child), tb.Select(s.Depths(), holder))))
		}
	}
}

func (m *Machine) isAcyclic(field *types.Var) bool {
	return m.spec != nil && slices.Contains(m.spec.AcyclicFields, field) || len(m.Acyclic) > 0 && slices.Contains(m.Acyclic, m.fieldName(field))
}

// fieldName writes field as the directive `acyclic` of the root would, or returns "" if it cannot.
func (m *Machine) fieldName(field *types.Var) string {
	name := m.Effects.FieldName(field)
	if name != "" && field.Pkg().Path() != flow.PackagePath(m.Root) {
		if !field.Exported() || !token.IsExported(name) {
			return ""
		}
		return field.Pkg().Name() + "." + name
	}
	return name
}

// leadsOn reports whether what a field of type t refers to can itself refer to something.
func (m *Machine) leadsOn(t types.Type) bool {
	for range 3 {
		if elem := layout.Elem(t); elem != nil {
			t = elem
		}
	}
	l := m.Layout(t)
	_, isFunc := l.Type.(*types.Signature)
	return !isFunc && !isError(t) && slices.ContainsFunc(l.Leaves, func(leaf layout.Leaf) bool { return leaf.Class == layout.Object })
}
