package program

// These are the operands that gc evaluates where they stand, because it copies them into a temporary.

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// takesAtOnce reports whether gc evaluates v, an operand of use, before the calls to its right.
func (s *scheduler) takesAtOnce(use ssa.Instruction, v ssa.Value) bool {
	switch use := use.(type) {
	case *ssa.Select, *ssa.Phi:
		return true
	case *ssa.Slice:
		return v != use.X && !isVariable(v)
	case *ssa.MakeInterface:
		return s.feedsSwitch(use) || s.boxedByAddress(v.Type()) && !s.isAddressable(v)
	case *ssa.ChangeInterface, *ssa.ChangeType:
		return s.feedsSwitch(use.(ssa.Value))
	case *ssa.BinOp:
		return s.isCaseTest(use, v) || isComposite(v.Type()) && !s.isAddressable(v)
	case *ssa.Lookup:
		return s.copiesMapOperand(use.X, use.Index, v, slices.ContainsFunc(*use.Referrers(), appendsInPlace))
	case *ssa.MapUpdate:
		call, _ := use.Value.(*ssa.Call)
		return v != use.Value && s.copiesMapOperand(use.Map, use.Key, v, call != nil && appendsInPlace(call))
	}
	return false
}

// isCaseTest reports whether test compares tag, the tag of a switch, with a case.
func (s *scheduler) isCaseTest(test *ssa.BinOp, tag ssa.Value) bool {
	return test.Op == token.EQL && test.X == tag && !s.spells(test.Pos(), "==")
}

// feedsSwitch reports whether conversion is one that go/ssa makes of a tag for the sake of one case.
func (s *scheduler) feedsSwitch(conversion ssa.Value) bool {
	return slices.ContainsFunc(*conversion.Referrers(), func(use ssa.Instruction) bool {
		test, ok := use.(*ssa.BinOp)
		return ok && s.isCaseTest(test, conversion)
	})
}

// appendsInPlace reports whether instr is the call in m[k] = append(m[k], ...).
func appendsInPlace(instr ssa.Instruction) bool {
	call, ok := instr.(*ssa.Call)
	if !ok {
		return false
	}
	if builtin, ok := call.Call.Value.(*ssa.Builtin); !ok || builtin.Name() != "append" {
		return false
	}
	old, ok := call.Call.Args[0].(*ssa.Lookup)
	return ok && slices.ContainsFunc(*call.Referrers(), func(use ssa.Instruction) bool {
		update, ok := use.(*ssa.MapUpdate)
		return ok && sameExpression(update.Map, old.X) && sameExpression(update.Key, old.Index)
	})
}

func sameExpression(a, b ssa.Value) bool {
	switch a := a.(type) {
	case *ssa.Const:
		b, ok := b.(*ssa.Const)
		return ok && a.Name() == b.Name()
	case *ssa.UnOp:
		b, ok := b.(*ssa.UnOp)
		return ok && a.Op == b.Op && a.Op != token.ARROW && sameExpression(a.X, b.X)
	case *ssa.BinOp:
		b, ok := b.(*ssa.BinOp)
		return ok && a.Op == b.Op && sameExpression(a.X, b.X) && sameExpression(a.Y, b.Y)
	case *ssa.Convert:
		b, ok := b.(*ssa.Convert)
		return ok && types.Identical(a.Type(), b.Type()) && sameExpression(a.X, b.X)
	case *ssa.FieldAddr:
		b, ok := b.(*ssa.FieldAddr)
		return ok && a.Field == b.Field && sameExpression(a.X, b.X)
	case *ssa.IndexAddr:
		b, ok := b.(*ssa.IndexAddr)
		return ok && sameExpression(a.X, b.X) && sameExpression(a.Index, b.Index)
	case *ssa.Lookup:
		b, ok := b.(*ssa.Lookup)
		return ok && sameExpression(a.X, b.X) && sameExpression(a.Index, b.Index)
	}
	return a == b
}

// isVariable reports whether v is the value of an identifier.
func isVariable(v ssa.Value) bool {
	if load, ok := v.(*ssa.UnOp); ok && load.Op == token.MUL {
		switch load.X.(type) {
		case *ssa.Alloc, *ssa.Global, *ssa.FreeVar, *ssa.Phi:
			return true
		}
	}
	return false
}

func (s *scheduler) isAddressable(v ssa.Value) bool {
	load, ok := v.(*ssa.UnOp)
	return ok && load.Op == token.MUL && s.literalOf(load.X) == nil
}

// boxedByAddress reports whether gc needs a value of type t in memory to put it in an interface.
func (s *scheduler) boxedByAddress(t types.Type) bool {
	parts, ok := scalars(t)
	if !ok || isStringOrSlice(soleComponent(t)) {
		return false
	}
	size, align := s.Sizes.Sizeof(t), s.Sizes.Alignof(t)
	isWord := size == 2 && align == 2 || size == 4 && align == 4 || size == 8 && align == s.Sizes.Alignof(types.Typ[types.Uint64])
	return !isWord || slices.ContainsFunc(parts, isPointer)
}

// largestInlineElement is the size up to which a map has the runtime's fast routines.
const largestInlineElement = 128

// copiesMapOperand reports whether gc copies v, which is m or key, to evaluate m[key].
func (s *scheduler) copiesMapOperand(m, key, v ssa.Value, inPlace bool) bool {
	t, ok := m.Type().Underlying().(*types.Map)
	switch {
	case !ok:
		return false
	case inPlace && !isVariable(v):
		return true
	case v != key:
		return false
	case !s.hasFastKeys(t):
		return !s.isAddressable(key)
	}
	// A key is converted to the type that the runtime takes, and is then no longer a plain variable.
	basic, ok := types.Unalias(t.Key()).(*types.Basic)
	isConverted := !ok || !slices.Contains([]types.BasicKind{types.Uint32, types.Uint64, types.String, types.UnsafePointer}, basic.Kind())
	return isComposite(t.Key()) || inPlace && isConverted
}

// hasFastKeys reports whether the runtime takes the keys of m by value.
func (s *scheduler) hasFastKeys(m *types.Map) bool {
	parts, keyKnown := scalars(m.Key())
	if _, elemKnown := scalars(m.Elem()); !keyKnown || !elemKnown {
		return !isComposite(m.Key())
	}
	size, filled := s.Sizes.Sizeof(m.Key()), int64(0)
	for _, part := range parts {
		if basic, ok := part.(*types.Basic); isPointer(part) || ok && basic.Info()&(types.IsInteger|types.IsBoolean) != 0 {
			filled += s.Sizes.Sizeof(part)
		}
	}
	isFast := (size == 4 || size == 8) && filled == size || isStringOrSlice(soleComponent(m.Key()))
	return isFast && s.Sizes.Sizeof(m.Elem()) <= largestInlineElement
}

// isPointerShaped reports whether an interface holds a value of type t as it is.
func (s *scheduler) isPointerShaped(t types.Type) bool {
	parts, ok := scalars(t)
	return ok && len(parts) == 1 && isPointer(parts[0])
}

// scalars lists the underlying types of the parts of t, with at most 8 elements of an array. It reports false if one is a type parameter.
func scalars(t types.Type) (parts []types.Type, ok bool) {
	if _, isParameter := types.Unalias(t).(*types.TypeParam); isParameter {
		return nil, false
	}
	switch t := t.Underlying().(type) {
	case *types.Struct:
		for field := range t.Fields() {
			more, ok := scalars(field.Type())
			if !ok {
				return nil, false
			}
			parts = append(parts, more...)
		}
		return parts, true
	case *types.Array:
		parts, ok = scalars(t.Elem())
		return slices.Repeat(parts[:min(len(parts), 9)], int(min(t.Len(), 8))), ok
	case *types.Basic:
		return []types.Type{t}, t.Info()&types.IsUntyped == 0
	}
	return []types.Type{t.Underlying()}, true
}

// soleComponent looks through structs of one field and arrays of one element.
func soleComponent(t types.Type) types.Type {
	if fields, ok := t.Underlying().(*types.Struct); ok && fields.NumFields() == 1 {
		return soleComponent(fields.Field(0).Type())
	}
	if array, ok := t.Underlying().(*types.Array); ok && array.Len() == 1 {
		return soleComponent(array.Elem())
	}
	return t.Underlying()
}

func isStringOrSlice(t types.Type) bool {
	_, isSlice := t.(*types.Slice)
	return isSlice || t == types.Typ[types.String]
}

func isPointer(t types.Type) bool {
	switch t.(type) {
	case *types.Pointer, *types.Map, *types.Chan, *types.Signature:
		return true
	}
	return t == types.Typ[types.UnsafePointer]
}

func isComposite(t types.Type) bool {
	switch t.Underlying().(type) {
	case *types.Struct, *types.Array:
		return true
	}
	return false
}
