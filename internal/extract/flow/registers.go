package flow

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A variable can live in a register if its address is used only to load and store it, or its fields.
// A function literal may capture it too, if from then on nothing assigns it: the closure gets a copy.
//
// A loop variable that is captured has one Alloc for the first round and one for the later ones,
// which a Phi joins. The three are lifted together, so that the Phi holds the value.

// copies returns the Allocs and the Phi that stand for the same source variable as first.
func copies(first *ssa.Alloc) []ssa.Value {
	for _, use := range *first.Referrers() {
		if phi, ok := use.(*ssa.Phi); ok {
			all := []ssa.Value{phi}
			for _, edge := range phi.Edges {
				if !slices.Contains(all, edge) {
					all = append(all, edge)
				}
			}
			return all
		}
	}
	return []ssa.Value{first}
}

// canLift reports whether variable, which is one of its copies, can live in a register.
func canLift(variable ssa.Value, copies []ssa.Value) bool {
	if !isAlloc(variable) && variable != copies[0] {
		return false
	}
	var captures, joins []ssa.Instruction
	for _, use := range *variable.Referrers() {
		switch use := use.(type) {
		case *ssa.MakeClosure:
			captures = append(captures, use)
		case *ssa.Phi:
			if use != copies[0] || variable == use {
				return false
			}
			joins = append(joins, use)
		}
	}
	loads, stores, ok := accessesInPlace(variable)
	if !ok || len(copies) == 1 && len(captures) == 0 {
		return ok
	}
	// A copy of a large array would be approximate.
	return !hasArray(variable.Type().Underlying().(*types.Pointer).Elem()) &&
		!Reaches(captures, stores, variable.(ssa.Instruction)) &&
		!Reaches(joins, slices.Concat(loads, stores, captures), variable.(ssa.Instruction))
}

// accessesInPlace lists the loads and stores of a variable and of its fields. It reports false if their addresses
// have another use, except that the variable's may be joined by a Phi, or captured by a literal that only reads it.
func accessesInPlace(address ssa.Value) (loads, stores []ssa.Instruction, ok bool) {
	_, isField := address.(*ssa.FieldAddr)
	for _, use := range *address.Referrers() {
		switch use := use.(type) {
		case *ssa.UnOp:
			loads = append(loads, use)
		case *ssa.Store:
			if use.Val == address {
				return nil, nil, false
			}
			stores = append(stores, use)
		case *ssa.FieldAddr:
			l, s, ok := accessesInPlace(use)
			if !ok {
				return nil, nil, false
			}
			loads, stores = append(loads, l...), append(stores, s...)
		case *ssa.MakeClosure:
			literal := use.Fn.(*ssa.Function)
			if isField || literal.Parent() == nil {
				return nil, nil, false
			}
			if _, s, ok := accessesInPlace(literal.FreeVars[slices.Index(use.Bindings, address)]); !ok || len(s) > 0 {
				return nil, nil, false
			}
		case *ssa.Phi:
			if !isAlloc(address) {
				return nil, nil, false
			}
		default:
			return nil, nil, false
		}
	}
	return loads, stores, true
}

func hasArray(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Array:
		return true
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), func(f *types.Var) bool { return hasArray(f.Type()) })
	}
	return false
}

// Reaches reports whether control can get from one of some instructions to one of others without passing a barrier.
func Reaches(some, others []ssa.Instruction, barriers ...ssa.Instruction) bool {
	seen := map[*ssa.BasicBlock]bool{}
	var from func(b *ssa.BasicBlock, index int) bool
	from = func(b *ssa.BasicBlock, index int) bool {
		for _, instr := range b.Instrs[index:] {
			if barred := slices.Contains(barriers, instr); barred || slices.Contains(others, instr) {
				return !barred
			}
		}
		return slices.ContainsFunc(b.Succs, func(next *ssa.BasicBlock) bool {
			isNew := !seen[next]
			seen[next] = true
			return isNew && from(next, 0)
		})
	}
	return slices.ContainsFunc(some, func(start ssa.Instruction) bool {
		return from(start.Block(), slices.Index(start.Block().Instrs, start)+1)
	})
}

// Instructions lists the wanted instructions of fn.
func Instructions(fn *ssa.Function, wanted func(ssa.Instruction) bool) (found []ssa.Instruction) {
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			if wanted(instr) {
				found = append(found, instr)
			}
		}
	}
	return found
}

// OuterStruct returns the address of the outermost struct that field is selected from.
func OuterStruct(field *ssa.FieldAddr) ssa.Value {
	if outer, ok := field.X.(*ssa.FieldAddr); ok {
		return OuterStruct(outer)
	}
	return field.X
}
