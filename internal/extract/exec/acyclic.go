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
	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// The directive `acyclic` gives each address a depth, for the whole run, such that a link leads to a lesser one.
// Code that moves links can break that order while the structure stays free of cycles: see relinks.go.

// links is what a machine has learned about acyclic structures.
type links struct {
	atomicLinks bool // the run walks along an atomic field, whose stores no region shows
	boxesNest   bool
	linked      map[layout.Region]bool // the elements of acyclic fields, by Kind and Holds
	descents    map[*term.Term]bool    // the addresses that links have given
	// followed holds the regions that links were read from, and guarded is set once the pass has relied on that.
	followed []*memory.Region
	guarded  bool
	// tied is set once a call may have made a circle of new nodes.
	tied bool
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
func (m *Machine) Depths() *term.Term {
	if !m.boxesNest && !m.declaresAcyclic() {
		return nil
	}
	return m.Variable("depth", "depth", Rigid, Shape{Sort: term.IntArray, Range: symbolic.LengthRange, Coded: true})
}

func (m *Machine) depth(address *term.Term) *term.Term { return m.Terms.Select(m.Depths(), address) }

func (m *Machine) declaresAcyclic() bool {
	return len(m.Acyclic) > 0 || m.Directives != nil && len(m.Directives.Links) > 0
}

// constrainDepths records a fact about [Machine.Depths].
func (s *State) constrainDepths(holds *term.Term) {
	source := "the order in which interface values nest"
	if s.declaresAcyclic() {
		source = "the directive `acyclic`"
	}
	s.Citing(ts.Provenance{Source: source}, func() { s.ConstrainInput(holds) })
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
		s.followLink(object, r, holder, v)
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
		s.followLink(object, r, holder, v)
	case field != nil:
		if family == nil && s.repeating() && !s.outOfFocus() {
			s.advise(func(a Adviser, v View) { a.Field(v, field, r.Region) })
		}
	case r.Kind == layout.Immutable:
		if hasClass(r.Leaves, layout.Tag) && s.repeating() {
			s.boxesNest = true
			s.descendFrom(s.depth(index), r.Leaves, v, layout.Tag, s.Terms.True)
		}
		if s.descents[holder] && s.declaresAcyclic() {
			s.descendFrom(s.depth(holder), r.Leaves, v, layout.Object, s.Terms.True)
		}
	case (r.Kind == layout.Elements || r.Kind == layout.MapContents) && s.linked[layout.Region{Kind: r.Kind, Holds: r.Holds}], r.Kind != layout.PackageVar && s.descents[holder] && s.declaresAcyclic():
		s.followLink(object, r, holder, v)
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

// followLink orders the references in v, read from r, below their holder. Memory that is private needs no assumption.
func (s *State) followLink(object *term.Term, r *memory.Region, holder *term.Term, v Value) {
	s.relyOn(r)
	s.descendFrom(s.depth(holder), r.Leaves, v, layout.Object, s.isIntact(object, holder))
}

// isIntact returns the condition that the links of the node at holder are known to lead down.
func (s *State) isIntact(object, holder *term.Term) *term.Term {
	intact := s.Terms.And(s.isOutside(object), s.Terms.Lt(s.depth(holder), s.intactBelow()))
	if s.tied {
		return s.Terms.And(intact, s.IsObject(object, EntryObject))
	}
	return intact
}

// relyOn records that the links in r are taken to lead down.
func (m *Machine) relyOn(r *memory.Region) {
	if !slices.Contains(m.followed, r) {
		m.followed, m.learned = append(m.followed, r), m.learned || m.guarded
	}
	m.System.Assume("the fields declared acyclic never lead in a circle, and gain links only by assignments in the main module")
	if m.Rewrites {
		m.System.Assume("the function rewrites those links in no way that makes a walk along them endless (rewrites)")
	}
}

func (s *State) isOutside(object *term.Term) *term.Term {
	return s.Terms.Or(s.Terms.Bool(s.Detail == Outline), s.Terms.Lt(object, s.Terms.Int(memory.FirstPrivate)))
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

// descendFrom orders the references in v that start with a leaf of the given class below a depth, where when holds.
func (s *State) descendFrom(depth *term.Term, leaves []layout.Leaf, v Value, first layout.Class, when *term.Term) {
	tb := s.Terms
	for i, leaf := range leaves {
		if leaf.Class != first {
			continue
		}
		address := i + slices.IndexFunc(leaves[i:], func(l layout.Leaf) bool { return l.Class == layout.Address })
		// What the code is seen to have stored there needs no assumption, and might not bear one.
		term.Walk(func(child *term.Term) bool {
			if child.Sort == term.Int && (child.Op == term.OpSelect || child.Op == term.OpVar && s.RoleOf(child) == Input) {
				s.descents[child] = true
				s.constrainDepths(tb.Implies(tb.And(when, tb.Eq(v[address], child)), tb.Lt(s.depth(v[address]), depth)))
			}
			return child.Op == term.OpIte
		}, v[address])
	}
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
