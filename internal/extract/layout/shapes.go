package layout

import (
	"go/types"
	"slices"
)

// PointerShaped reports whether a value of layout l is one reference: an object and an address.
func (l *Layout) PointerShaped() bool { return len(l.Parts) == 0 && len(l.Leaves) == 2 }

// HasClass reports whether one of leaves is of the class.
func HasClass(leaves []Leaf, class Class) bool {
	return slices.ContainsFunc(leaves, func(l Leaf) bool { return l.Class == class })
}

// Measurable reports whether values of layout l have a size that a rank or a promise can speak of.
func (l *Layout) Measurable() bool {
	_, isSlice := l.Type.(*types.Slice)
	return l.Is(Integer) || l.IsString() || isSlice
}

// IsError reports whether t is the predeclared type error.
func IsError(t types.Type) bool { return types.Identical(t, types.Universe.Lookup("error").Type()) }
