package exec

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/memory"
)

// `acyclic` may name an interface type, such as ast.Node. Its family of links is all the fields, elements and boxes that hold
// values of that type. A syntax tree has dozens of those, and the slices and maps of decoded JSON have no name.

// familyOf returns the interface type in whose family r is, or nil. One that is declared acyclic comes first.
func (m *Machine) familyOf(r *memory.Region) *types.TypeName {
	if r.Type == nil || r.Kind == layout.Variables || r.Kind == layout.PackageVar {
		return nil
	}
	if m.families == nil {
		m.families = m.findFamilies()
	}
	// What a box holds is the value itself, unless it is a collection of others.
	if r.Kind == layout.Immutable && collected(r.Type) == r.Type {
		return nil
	}
	if i := slices.IndexFunc(m.families, func(family *types.TypeName) bool { return belongsTo(collected(r.Type), family) }); i >= 0 {
		return m.families[i]
	}
	return nil
}

// findFamilies lists the interface types that are declared acyclic, and those whose dynamic types the recursion asks for.
func (m *Machine) findFamilies() []*types.TypeName {
	families := []*types.TypeName{}
	if m.Directives != nil {
		for _, link := range m.Directives.Links {
			if name, ok := link.(*types.TypeName); ok {
				families = append(families, name)
			}
		}
	}
	var others []*types.TypeName
	for _, fn := range m.Flows.Cycle(m.Root) {
		for _, b := range fn.Blocks {
			for _, instr := range b.Instrs {
				assertion, ok := instr.(*ssa.TypeAssert)
				if !ok {
					continue
				}
				if name := interfaceName(assertion.X.Type()); name != nil && m.isAcyclic(name) {
					families = appendNew(families, name)
				} else if name != nil && m.linkName(name) != "" && len(m.Acyclic) == 0 {
					others = appendNew(others, name)
				}
			}
		}
	}
	return append(families, others...)
}

// interfaceName returns the name by which a directive can speak of the interface type t, or nil.
func interfaceName(t types.Type) *types.TypeName {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		if name := t.Obj(); name.Pkg() != nil && name.Parent() == name.Pkg().Scope() && t.TypeArgs() == nil {
			return name
		}
	case *types.Interface:
		if t.Empty() {
			return types.Universe.Lookup("any").(*types.TypeName)
		}
	}
	return nil
}

// collected returns the type of the values that t collects in slices, arrays and maps, or else t.
func collected(t types.Type) types.Type {
	const deepest = 3
	for range deepest {
		collection, ok := t.Underlying().(interface{ Elem() types.Type })
		switch collection.(type) {
		case *types.Pointer, *types.Chan:
			ok = false
		}
		if !ok {
			break
		}
		t = collection.Elem()
	}
	return t
}

// belongsTo reports whether t implements family. Every type implements an empty interface, so there only t itself counts.
func belongsTo(t types.Type, family *types.TypeName) bool {
	methods := family.Type().Underlying().(*types.Interface)
	if methods.Empty() {
		return types.Identical(t.Underlying(), methods)
	}
	return types.Implements(t, methods)
}
