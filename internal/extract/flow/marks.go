package flow

import (
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A search of a graph ends because it marks what it has seen: if !seen[v] { seen[v] = true … }.

// Sets reports whether instr is an assignment that cannot take a mark away: it stores a constant other than
// zero or false, or gives a map an entry whose value is neither a number nor a flag.
func Sets(instr ssa.Instruction) bool {
	var value ssa.Value
	switch instr := instr.(type) {
	case *ssa.Store:
		value = instr.Val
	case *ssa.MapUpdate:
		if value = instr.Value; !IsMark(value.Type()) {
			return true
		}
	}
	c, ok := value.(*ssa.Const)
	return ok && isSet(c)
}

func isSet(c *ssa.Const) bool {
	if c.Value == nil || !IsMark(c.Type()) {
		return false
	}
	return c.Value.Kind() == constant.Bool && constant.BoolVal(c.Value) || c.Value.Kind() == constant.Int && constant.Sign(c.Value) != 0
}

// IsMark reports whether a value of type t is a flag or an integer, which marks by not being zero.
func IsMark(t types.Type) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&(types.IsBoolean|types.IsInteger) != 0
}

// Marks holds the assignments of a function that seem to mark something as seen, and the branches that ask for such marks.
type Marks map[ssa.Instruction]bool

// MarksOf finds the marks of fn. They are in its loops or its recursion, which may also ask for them in another of its functions.
func (c *Cache) MarksOf(fn *ssa.Function) Marks {
	if marks, ok := c.marks.Load(fn); ok {
		return marks.(Marks)
	}
	const mostFunctions = 8
	marks, fns := Marks{}, c.Cycle(fn)
	if len(fns) > mostFunctions || fns == nil {
		fns = []*ssa.Function{fn}
	}
	var assignments, branches []ssa.Instruction
	for _, fn := range fns {
		assignments = append(assignments, Instructions(fn, func(instr ssa.Instruction) bool { return assigned(instr) != nil })...)
		branches = append(branches, Instructions(fn, func(instr ssa.Instruction) bool { _, ok := instr.(*ssa.If); return ok })...)
	}
	for _, assignment := range assignments {
		if field, ok := assigned(assignment).(*ssa.FieldAddr); ok && c.isOneFlag(field) {
			continue
		}
		for _, branch := range branches {
			if place := tested(branch.(*ssa.If).Cond); place != nil && samePlace(place, assigned(assignment)) {
				marks[assignment], marks[branch] = true, true
			}
		}
	}
	c.marks.Store(fn, marks)
	return marks
}

// isOneFlag reports whether field seems to be of the same struct each time: a variable,
// or what a parameter points to, unless the function calls itself with another.
func (c *Cache) isOneFlag(field *ssa.FieldAddr) bool {
	load, ok := OuterStruct(field).(*ssa.UnOp)
	if !ok {
		return true
	}
	variable, ok := load.X.(*ssa.Alloc)
	if !ok {
		return false
	}
	stores, _, _ := Accesses(variable)
	if len(stores) != 1 {
		return false
	}
	_, isParameter := stores[0].Val.(*ssa.Parameter)
	return isParameter && len(c.Cycle(field.Parent())) != 1
}

// assigned returns the map, or the address of the field or element, to which instr may add a mark.
func assigned(instr ssa.Instruction) ssa.Value {
	switch instr := instr.(type) {
	case *ssa.MapUpdate:
		return instr.Map
	case *ssa.Store:
		switch instr.Addr.(type) {
		case *ssa.FieldAddr, *ssa.IndexAddr:
			if Sets(instr) {
				return instr.Addr
			}
		}
	}
	return nil
}

// tested returns the map or the address from which the condition v is read, as it is or compared with zero.
func tested(v ssa.Value) ssa.Value {
	switch v := v.(type) {
	case *ssa.BinOp:
		if c, ok := v.Y.(*ssa.Const); ok && (v.Op == token.EQL || v.Op == token.NEQ) && !isSet(c) {
			return tested(v.X)
		}
	case *ssa.Extract:
		return tested(v.Tuple)
	case *ssa.Lookup:
		return v.X
	case *ssa.UnOp:
		variable, isVariable := v.X.(*ssa.Alloc)
		if v.Op == token.NOT {
			return tested(v.X)
		} else if !isVariable {
			return v.X
		}
		// The variable is the ok of a lookup, if that comes just before.
		before := v.Block().Instrs[:slices.Index(v.Block().Instrs, ssa.Instruction(v))]
		for _, instr := range slices.Backward(before) {
			if store, ok := instr.(*ssa.Store); ok && store.Addr == variable {
				return tested(store.Val)
			}
		}
	}
	return nil
}

// samePlace reports whether a and b are maps of one type, elements of slices of one type, or one field.
func samePlace(a, b ssa.Value) bool {
	switch a := a.(type) {
	case *ssa.FieldAddr:
		b, ok := b.(*ssa.FieldAddr)
		return ok && a.Field == b.Field && types.Identical(a.X.Type(), b.X.Type())
	case *ssa.IndexAddr:
		b, ok := b.(*ssa.IndexAddr)
		return ok && types.Identical(a.X.Type(), b.X.Type())
	}
	_, isMap := a.Type().Underlying().(*types.Map)
	return isMap && types.Identical(a.Type(), b.Type())
}
