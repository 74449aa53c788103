package layout

import (
	"go/types"
	"slices"
	"strings"
	"unique"
)

// RegionKind says what sort of place a region is.
type RegionKind uint8

// The kinds of regions. Pointers can point into the first four.
const (
	Elements    RegionKind = iota // elements of arrays and slices
	FieldOf                       // one field of all structs of a type
	Variables                     // local variables that unknown code can reach
	PackageVar                    // one package variable
	MapContents                   // Index tells lengths, keys, values and so on apart
	Immutable                     // values inside interfaces, and what closures capture
)

// A Region is a part of memory that no other region overlaps. It holds values of one layout.
type Region struct {
	Kind  RegionKind
	Owner Key
	Index int
	Holds Key
}

// Addressable reports whether a pointer can point into r.
func (r Region) Addressable() bool { return r.Kind <= PackageVar }

// ElementRegion returns the region of the array elements of the layout l, which is not composite.
func ElementRegion(l *Layout) Region { return Region{Elements, l.Key, 0, l.Key} }

// VariableRegion returns the region of the escaped variables of layout l.
func VariableRegion(l *Layout) Region { return Region{Variables, l.Key, 0, l.Key} }

// ElsewhereRegion stands for all the fields and variables with the given key that a function reaches
// only through pointers, so that it knows no region for them. Whatever writes one writes this region too.
func ElsewhereRegion(holds Key) Region { return Region{Variables, holds, 1, holds} }

// FieldRegion returns the region of field i of the struct l.
func FieldRegion(l *Layout, i int) Region { return Region{FieldOf, l.Key, i, l.Parts[i].Key} }

// PackageRegion returns the region of the package variable with the given full name and layout.
func PackageRegion(name string, l *Layout) Region {
	return Region{PackageVar, unique.Make(name), 0, l.Key}
}

// The regions of a map type. Keys and values are indexed by the map's address and a code of the key.
const (
	MapLength = iota
	MapKeys
	MapValues
	MapInsertions // how many keys were ever added, which bounds the rounds of a range loop
	MapOrder      // holds nothing: it exists once a counterexample may pick the first key of a range loop
	MapJustGrew   // whether the last change added a key
)

// MapRegion returns one of the regions that describe maps of the layout l.
func MapRegion(l *Layout, aspect int) Region { return Region{MapContents, l.Key, aspect, l.Key} }

// A Span is a region in which a value has cells. Depth counts the struct and array
// fields on the way there, each of which multiplies addresses.
type Span struct {
	Region Region
	Layout *Layout
	Field  *types.Var // if the region is a field
	Depth  int
}

func spans(l *Layout) (all []Span) {
	switch t := l.Type.(type) {
	case *types.Array:
		return l.Parts[0].Spans
	case *types.Tuple:
		return nil
	case *types.Struct:
		for i, part := range l.Parts {
			if !part.Composite() {
				all = append(all, Span{FieldRegion(l, i), part, t.Field(i), 0})
				continue
			}
			for _, s := range part.Spans {
				s.Depth++
				if !slices.ContainsFunc(all, func(old Span) bool { return old.Region == s.Region && old.Depth == s.Depth }) {
					all = append(all, s)
				}
			}
		}
		return all
	}
	return []Span{{Region: ElementRegion(l), Layout: l}}
}

// MayCoincide reports whether a and b differ, but may be the same memory for some type arguments.
func MayCoincide(a, b Region) bool {
	switch {
	case a == b || !IsGeneric(a.Owner) && !IsGeneric(b.Owner):
		return false
	case a.Kind == MapContents && b.Kind == MapContents, a.Kind == FieldOf && b.Kind == FieldOf && a.Index == b.Index:
		return mayUnify(a.Owner, b.Owner)
	}
	// Outside fields, a value may be reached by any pointer to its type. One of a bare type parameter may be a whole struct.
	holdsAny := a.Holds == ParameterKey && a.Kind != FieldOf || b.Holds == ParameterKey && b.Kind != FieldOf
	return a.Addressable() && b.Addressable() && (holdsAny || (a.Kind != FieldOf || b.Kind != FieldOf) && a.Holds != b.Holds && mayUnify(a.Holds, b.Holds))
}

// mayUnify reports whether two keys agree up to their first type parameter.
func mayUnify(a, b Key) bool {
	x, _, _ := strings.Cut(a.Value(), parameter)
	y, _, _ := strings.Cut(b.Value(), parameter)
	return IsGeneric(a) && strings.HasPrefix(y, x) || IsGeneric(b) && strings.HasPrefix(x, y)
}
