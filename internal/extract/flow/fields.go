package flow

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/layout"
)

// FieldOf returns the field, as it is declared, whose address is taken.
func FieldOf(address *ssa.FieldAddr) *types.Var {
	return layout.Core(layout.Elem(address.X.Type())).(*types.Struct).Field(address.Field).Origin()
}

// LoadedField returns the field of a struct in memory that v reads, or nil.
func LoadedField(v ssa.Value, body *Func) *types.Var {
	if load, ok := v.(*ssa.UnOp); ok && load.Op == token.MUL {
		if _, inRegister := body.PlaceOf(load.X); !inRegister {
			if address, ok := load.X.(*ssa.FieldAddr); ok {
				return FieldOf(address)
			}
		}
	}
	return nil
}
