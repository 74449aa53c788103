package program

import (
	"cmp"
	"go/token"
	"slices"
	"strings"
)

// An Error is a fault in the code or in an annotation.
type Error struct {
	Pos token.Position // not valid for a fault that belongs to no file
	Msg string
}

func (e Error) Error() string {
	if !e.Pos.IsValid() {
		return e.Msg
	}
	return e.Pos.String() + ": " + e.Msg
}

// Errors lists faults in source order. It is the error of [List] and [Check] when the input is at fault.
type Errors []Error

func (list Errors) Error() string {
	lines := make([]string, len(list))
	for i, e := range list {
		lines[i] = e.Error()
	}
	return strings.Join(lines, "\n")
}

// sorted puts list in source order, without the repeats that a package's test variant brings.
func (list Errors) sorted() Errors {
	slices.SortStableFunc(list, func(a, b Error) int {
		return cmp.Or(cmp.Compare(a.Pos.Filename, b.Pos.Filename), cmp.Compare(a.Pos.Line, b.Pos.Line),
			cmp.Compare(a.Pos.Column, b.Pos.Column), cmp.Compare(a.Msg, b.Msg))
	})
	return slices.Compact(list)
}
