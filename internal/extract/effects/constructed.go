package effects

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
)

// This file reads the constants that a constructor or a literal puts in the struct that a package variable points to.

// constructedBy returns the allocation of the new struct that fn always returns, or nil.
func constructedBy(fn *ssa.Function) *ssa.Alloc {
	returns := flow.Instructions(fn, isReturn)
	if len(returns) != 1 || fn.Recover != nil || fn.Signature.Results().Len() != 1 {
		return nil
	}
	made, ok := source(returns[0].(*ssa.Return).Results[0]).(*ssa.Alloc)
	if !ok || made.Block() != fn.Blocks[0] && flow.HasCycle(fn) {
		return nil
	}
	if _, isStruct := layout.Core(layout.Elem(made.Type())).(*types.Struct); !isStruct {
		return nil
	}
	return made
}

func isReturn(instr ssa.Instruction) bool { _, ok := instr.(*ssa.Return); return ok }

// source follows v back through the variables that are assigned once, before they are read.
func source(v ssa.Value) ssa.Value {
	load, ok := v.(*ssa.UnOp)
	if !ok || load.Op != token.MUL {
		return v
	}
	if variable, ok := load.X.(*ssa.Alloc); ok {
		if stores, _, ok := flow.Accesses(variable); ok && len(stores) == 1 && precedes(stores[0], load) {
			return source(stores[0].Val)
		}
	}
	return v
}

// precedes reports whether first has run whenever then does.
func precedes(first, then ssa.Instruction) bool {
	if b := first.Block(); b == then.Block() {
		return slices.Index(b.Instrs, first) < slices.Index(b.Instrs, then)
	}
	return first.Parent() == then.Parent() && first.Block().Dominates(then.Block())
}

// constantFields returns the fields of made that its function, called with args, is sure to leave as constants.
func (r initialReader) constantFields(made *ssa.Alloc, args []ssa.Value) map[int64]*Initial {
	fields, isStruct := layout.Core(layout.Elem(made.Type())).(*types.Struct)
	if !isStruct {
		return nil
	}
	uses, ok := fieldUses(made)
	if !ok {
		return nil
	}
	known := map[int64]*Initial{}
	for i := range fields.NumFields() {
		writes := slices.DeleteFunc(uses[i], func(use ssa.Instruction) bool { _, reads := use.(*ssa.UnOp); return reads })
		if len(writes) == 0 {
			known[int64(i)] = &Initial{}
		} else if store, ok := writes[0].(*ssa.Store); ok && len(writes) == 1 && store.Block() == made.Block() {
			known[int64(i)] = r.constant(store, args)
		}
	}
	return known
}

// fieldUses lists, for each field of made, what its function does with the address. It reports false if that is not clear.
func fieldUses(made *ssa.Alloc) (uses map[int][]ssa.Instruction, ok bool) {
	uses = map[int][]ssa.Instruction{}
	for work := []ssa.Value{made}; len(work) > 0; work = work[1:] {
		for _, use := range *work[0].Referrers() {
			switch use := use.(type) {
			case *ssa.FieldAddr:
				uses[use.Field] = append(uses[use.Field], *use.Referrers()...)
			case *ssa.Store:
				variable, isLocal := use.Addr.(*ssa.Alloc)
				if use.Val != work[0] {
					return nil, false
				} else if !isLocal {
					continue // what is assigned by way of memory keeps a field from being settled
				}
				stores, loads, ok := flow.Accesses(variable)
				if !ok || len(stores) > 1 {
					return nil, false
				}
				for _, load := range loads {
					if source(load) != made {
						return nil, false
					}
					work = append(work, load)
				}
			}
		}
	}
	return uses, true
}

// constant returns what store assigns, if that is the same each time that it is read, and otherwise nil.
func (r initialReader) constant(store *ssa.Store, args []ssa.Value) *Initial {
	v := source(store.Val)
	if p, ok := v.(*ssa.Parameter); ok && args != nil {
		v = args[slices.Index(p.Parent().Params, p)]
	}
	switch v := v.(type) {
	case *ssa.Const, *ssa.Function:
		return new(r.value(v))
	case *ssa.Call:
		if fn := v.Call.StaticCallee(); fn != nil && fn.String() == "context.Background" {
			return new(r.value(v))
		}
	}
	return nil
}
