package exec

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// Depths returns the array that ranks addresses, so that what a link leads to is
// less deep than its holder. It is nil if no link is known to be acyclic.
func (m *Machine) Depths() *term.Term {
	if !m.boxesNest && !m.declaresAcyclic() {
		return nil
	}
	return m.Variable("depth", "depth", Rigid, Shape{Sort: term.IntArray, Range: naturalRange, Coded: true})
}

func (m *Machine) declaresAcyclic() bool {
	return len(m.Acyclic) > 0 || m.Directives != nil && len(m.Directives.AcyclicFields) > 0
}

// noteDescent records that the value v, read at index of r, is less deep than its holder, if r is an
// acyclic field or what such a field refers to. An interface in a box always is: it was made before the box.
func (s *State) noteDescent(r *region, index *term.Term, v Value) {
	hasLeaf := func(class layout.Class) bool {
		return slices.ContainsFunc(r.leaves, func(l layout.Leaf) bool { return l.Class == class })
	}
	holder := holderOf(index)
	switch {
	case !hasLeaf(layout.Object):
	case r.field != nil && s.isAcyclic(r.field.Origin()):
		s.System.Assume("the fields declared acyclic never lead in a circle")
		s.linkElements(r.field.Type())
		s.descendFrom(holder, r, v, layout.Object)
	case r.field != nil:
		if name := s.fieldName(r.field.Origin()); name != "" && s.repeating() && s.leadsOn(r.field.Type()) && !s.outOfFocus() {
			s.System.Leads.Links = appendNew(s.System.Leads.Links, name)
		}
	case r.Kind == layout.Elements && s.linked[r.Holds], r.Kind != layout.PackageVar && s.descents[holder] && s.declaresAcyclic():
		s.descendFrom(holder, r, v, layout.Object)
	case r.Kind == layout.Immutable && hasLeaf(layout.Tag) && s.repeating():
		s.boxesNest = true
		s.descendFrom(index, r, v, layout.Tag)
	}
}

// holderOf gives the slice, or the outer struct, that an address is in.
func holderOf(index *term.Term) *term.Term {
	for _, atom := range index.Linear().Atoms {
		if atom.Range.NonNegative() && atom.Range.Hi == nil {
			return atom
		}
	}
	return index
}

// descendFrom orders the references in v, read from r, that start with a leaf of the given class below holder.
func (s *State) descendFrom(holder *term.Term, r *region, v Value, first layout.Class) {
	tb := s.Terms
	for i, leaf := range r.leaves {
		if leaf.Class != first {
			continue
		}
		address := i + slices.IndexFunc(r.leaves[i:], func(l layout.Leaf) bool { return l.Class == layout.Address })
		// What the code is seen to have stored there needs no assumption, and might not bear one.
		term.Walk(func(child *term.Term) bool {
			if child.Sort == term.Int && (child.Op == term.OpSelect || child.Op == term.OpVar && s.roles[child] == Input) {
				s.descents[child] = true
				s.Allow(tb.Implies(tb.Eq(v[address], child), tb.Lt(tb.Select(s.Depths(), v[address]), tb.Select(s.Depths(), holder))))
			}
			return child.Op == term.OpIte
		}, v[address])
	}
}

func (m *Machine) isAcyclic(field *types.Var) bool {
	return m.Directives != nil && slices.Contains(m.Directives.AcyclicFields, field) || len(m.Acyclic) > 0 && slices.Contains(m.Acyclic, m.fieldName(field))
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

// linkElements records that the elements of slices of type t, that of an acyclic field, lie deeper than the slice.
func (m *Machine) linkElements(t types.Type) {
	if slice, ok := layout.Core(t).(*types.Slice); ok && !m.linked[m.Layout(slice.Elem()).Key] {
		m.linked[m.Layout(slice.Elem()).Key], m.learned = true, true
	}
}
