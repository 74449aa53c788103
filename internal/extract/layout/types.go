package layout

import (
	"fmt"
	"go/types"
	"strings"
	"unique"
)

// Core returns the underlying type of t. For a type parameter it returns the underlying type
// that all its instances share, or else the parameter itself.
func Core(t types.Type) types.Type {
	param, ok := types.Unalias(t).(*types.TypeParam)
	if !ok {
		return t.Underlying()
	}
	if core := sharedType(param.Constraint()); core != nil {
		return core
	}
	return param
}

func sharedType(constraint types.Type) types.Type {
	switch c := constraint.Underlying().(type) {
	case *types.Interface:
		for embedded := range c.EmbeddedTypes() {
			if core := sharedType(embedded); core != nil {
				return core
			}
		}
		return nil
	case *types.Union:
		core := sharedType(c.Term(0).Type())
		for t := range c.Terms() {
			if core = unify(core, sharedType(t.Type())); core == nil {
				return nil
			}
		}
		return core
	default:
		return c
	}
}

// unify returns the core type of a union of a and b, or nil. Of two channel types that differ in direction, it is the narrower.
func unify(a, b types.Type) types.Type {
	if a == nil || b == nil {
		return nil
	}
	x, isChan := a.(*types.Chan)
	if y, ok := b.(*types.Chan); ok && isChan && types.Identical(x.Elem(), y.Elem()) {
		if x.Dir() == types.SendRecv {
			return y
		}
		if y.Dir() == types.SendRecv {
			return x
		}
	}
	if types.Identical(a, b) {
		return a
	}
	return nil
}

// Elem returns what the pointer, slice, array, map or channel type t holds, or nil for other types.
func Elem(t types.Type) types.Type {
	if holder, ok := Core(t).(interface{ Elem() types.Type }); ok {
		return holder.Elem()
	}
	return nil
}

// ParameterKey is the key of every type parameter that has no core type.
var ParameterKey = unique.Make(parameter)

const parameter = "?"

// IsGeneric reports whether the types with the given key mention a type parameter.
func IsGeneric(key Key) bool { return strings.Contains(key.Value(), parameter) }

// writeKey spells out the structure of t. Type parameters with the same kind of core type
// are all alike, so that a generic function and its generic callers agree on regions.
func writeKey(key *strings.Builder, t types.Type) {
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		key.WriteString(types.Typ[t.Kind()].Name())
	case *types.Named:
		writeName(key, t)
	case *types.TypeParam:
		key.WriteString(parameter)
		// A core type may mention its own parameter, so only its kind is spelled out.
		switch core := Core(t).(type) {
		case *types.TypeParam:
		case *types.Basic:
			writeKey(key, core)
		default:
			fmt.Fprintf(key, "%T", core)
		}
	case *types.Pointer:
		key.WriteByte('*')
		writeKey(key, t.Elem())
	case *types.Slice:
		key.WriteString("[]")
		writeKey(key, t.Elem())
	case *types.Array:
		fmt.Fprintf(key, "[%d]", t.Len())
		writeKey(key, t.Elem())
	case *types.Chan:
		key.WriteString("chan ")
		writeKey(key, t.Elem())
	case *types.Map:
		key.WriteString("map[")
		writeKey(key, t.Key())
		key.WriteByte(']')
		writeKey(key, t.Elem())
	case *types.Struct:
		key.WriteByte('{')
		for f := range t.Fields() {
			key.WriteString(f.Id() + " ")
			writeKey(key, f.Type())
			key.WriteByte(';')
		}
		key.WriteByte('}')
	case *types.Interface:
		key.WriteString("interface{")
		for m := range t.Methods() {
			key.WriteString(m.Id() + ";")
		}
		key.WriteByte('}')
	case *types.Signature:
		key.WriteString("func")
		writeKey(key, t.Params())
		writeKey(key, t.Results())
	case *types.Tuple:
		key.WriteByte('(')
		for v := range t.Variables() {
			writeKey(key, v.Type())
			key.WriteByte(',')
		}
		key.WriteByte(')')
	default:
		key.WriteString(t.String())
	}
}

func writeName(key *strings.Builder, t *types.Named) {
	object := t.Obj()
	if object.Pkg() == nil {
		key.WriteString(object.Name())
		return
	}
	key.WriteString(object.Pkg().Path() + "." + object.Name())
	if object.Parent() != object.Pkg().Scope() {
		fmt.Fprint(key, "@", object.Pos()) // two functions may each have a type of this name
	}
	// A generic type stands for its instance with its own parameters.
	for i := range t.TypeParams().Len() {
		key.WriteByte('[')
		if t.TypeArgs().Len() > 0 {
			writeKey(key, t.TypeArgs().At(i))
		} else {
			writeKey(key, t.TypeParams().At(i))
		}
		key.WriteByte(']')
	}
}
