package effects

import (
	"go/types"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
)

// Reach returns the writes that code which is handed a value of type t can make through it.
func (a *Analysis) Reach(t types.Type) *Summary {
	if s, ok := a.reaches.Load(t); ok {
		return s.(*Summary)
	}
	s := Nothing()
	a.reach(s, t, map[types.Type]bool{})
	a.reaches.Store(t, s)
	return s
}

func (a *Analysis) reach(s *Summary, t types.Type, seen map[types.Type]bool) {
	if seen[t] {
		return
	}
	seen[t] = true
	switch core := layout.Core(t).(type) {
	case *types.Pointer:
		a.writeValue(s, core.Elem(), func(l *layout.Layout) layout.Region { return pointee(l.Key) })
		a.reach(s, core.Elem(), seen)
	case *types.Slice:
		a.writeValue(s, core.Elem(), layout.ElementRegion)
		a.reach(s, core.Elem(), seen)
	case *types.Map:
		a.writeEntries(s, core, true)
		a.reach(s, core.Key(), seen)
		a.reach(s, core.Elem(), seen)
	case *types.Array:
		a.reach(s, core.Elem(), seen)
	case *types.Chan:
		a.reach(s, core.Elem(), seen)
	case *types.Struct:
		for f := range core.Fields() {
			a.reach(s, f.Type(), seen)
		}
	case *types.Signature:
		s.Flags |= Dynamic
		a.mayCall(s, core)
	case *types.Interface:
		s.Flags |= Dynamic
		if !IsOpaqueInterface(t) {
			a.mayCall(s, core)
		}
		if core.Empty() {
			s.Flags |= WritesAll
		}
	}
}

// IsEmptyInterface reports whether t is an interface with no methods. Whoever holds
// such a value can only want it for its contents, so it reaches everything. The state
// behind any other interface of unknown dynamic type is opaque, as a receiver's is.
func IsEmptyInterface(t types.Type) bool {
	iface, ok := layout.Core(t).(*types.Interface)
	return ok && iface.Empty()
}

// IsOpaqueInterface reports whether t is an interface whose methods only read: error or context.Context.
func IsOpaqueInterface(t types.Type) bool {
	return types.Identical(t, types.Universe.Lookup("error").Type()) || stdlib.IsNamed(t, "context", "Context")
}

// IsUnsafePointer reports whether t is unsafe.Pointer, or defined by it.
func IsUnsafePointer(t types.Type) bool { return layout.Core(t) == types.Typ[types.UnsafePointer] }

// HoldsInterface reports whether a value of type t is or contains an interface, or one of a type parameter. Comparing those can panic.
func HoldsInterface(t types.Type) bool {
	switch t := layout.Core(t).(type) {
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), func(f *types.Var) bool { return HoldsInterface(f.Type()) })
	case *types.Array:
		return HoldsInterface(t.Elem())
	case *types.TypeParam:
		return !hasTerms(t.Constraint())
	}
	return types.IsInterface(t)
}

// hasTerms reports whether a constraint lists its types, none of which can then be an interface.
func hasTerms(constraint types.Type) bool {
	iface, ok := constraint.Underlying().(*types.Interface)
	return !ok || slices.ContainsFunc(slices.Collect(iface.EmbeddedTypes()), hasTerms)
}
