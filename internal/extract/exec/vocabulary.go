package exec

import (
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/ts"
)

// Contracts and builders of systems need import only this package. So it repeats the names of the lower layers that they use.

type (
	Value = symbolic.Value
	Shape = symbolic.Shape
	Text  = symbolic.Text
	Role  = symbolic.Role

	Pointer = memory.Pointer
	Slice   = memory.Slice
	Cell    = memory.Cell
	Object  = memory.Object
)

const (
	Carried   = symbolic.Carried
	Rigid     = symbolic.Rigid
	Input     = symbolic.Input
	MaxLength = symbolic.MaxLength

	NoObject      = memory.NoObject
	EntryObject   = memory.EntryObject
	ForeignObject = memory.ForeignObject
	WildObject    = memory.WildObject
	NextAddress   = memory.NextAddress
)

func AsText(v Value) Text                  { return symbolic.AsText(v) }
func Approximate(what string) ts.VarInfo   { return symbolic.Approximate(what) }
func UnionCases(a, b []int64) []int64      { return symbolic.UnionCases(a, b) }
func FloatCode(f float64, bits int) int64  { return symbolic.FloatCode(f, bits) }
func FloatOf(code int64, bits int) float64 { return symbolic.FloatOf(code, bits) }

func AsPointer(v Value) Pointer { return memory.AsPointer(v) }
func AsSlice(v Value) Slice     { return memory.AsSlice(v) }
func IsPrivate(id int) bool     { return memory.IsPrivate(id) }
