package effects

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
)

const freshDepth = 6

// isFresh reports whether v is nil or refers to memory that this call of the function made.
func isFresh(v ssa.Value, depth int) bool {
	return (&freshness{assumed: map[*ssa.Alloc]bool{}}).holds(v, depth)
}

type freshness struct{ assumed map[*ssa.Alloc]bool }

func (f *freshness) holds(v ssa.Value, depth int) bool {
	switch v := v.(type) {
	case *ssa.Alloc, *ssa.MakeSlice, *ssa.MakeMap, *ssa.Const:
		return true
	case *ssa.FieldAddr:
		return f.holds(v.X, depth)
	case *ssa.IndexAddr:
		return f.holds(v.X, depth)
	case *ssa.Slice:
		return f.holds(v.X, depth)
	case *ssa.Call:
		builtin, ok := v.Call.Value.(*ssa.Builtin)
		return ok && builtin.Name() == "append" && f.holds(v.Call.Args[0], depth)
	case *ssa.UnOp:
		variable, ok := v.X.(*ssa.Alloc)
		if !ok || depth == 0 || f.assumed[variable] {
			return ok && f.assumed[variable]
		}
		f.assumed[variable] = true
		stores, _, ok := flow.Accesses(variable)
		for _, store := range stores {
			ok = ok && f.holds(store.Val, depth-1)
		}
		return ok
	}
	return false
}

// IsNew reports whether v refers to memory that this call of the function made, or is an interface that holds such a reference.
func IsNew(v ssa.Value) bool {
	if boxed, ok := v.(*ssa.MakeInterface); ok {
		v = boxed.X
	}
	_, isConstant := v.(*ssa.Const)
	return !isConstant && isFresh(v, freshDepth)
}

// Initialises reports whether store fills in a composite literal, which nothing refers to yet.
func Initialises(store *ssa.Store) bool {
	for address := store.Addr; ; {
		switch part := address.(type) {
		case *ssa.FieldAddr:
			address = part.X
		case *ssa.IndexAddr:
			address = part.X
		case *ssa.Alloc:
			return part.Comment == "complit" || part.Comment == "slicelit" || part.Comment == "varargs"
		default:
			return false
		}
	}
}

// mayCloseCircle reports whether store puts in a field or an element something that need not be older than its function.
func mayCloseCircle(store *ssa.Store) bool {
	if variable, ok := store.Addr.(*ssa.Alloc); ok {
		_, isParameter := store.Val.(*ssa.Parameter)
		switch store.Val.Type().Underlying().(type) {
		case *types.Struct, *types.Array:
			return variable.Heap && !isParameter
		}
		return false
	}
	load, ok := store.Val.(*ssa.UnOp)
	if !ok {
		return true
	}
	variable, ok := load.X.(*ssa.Alloc)
	if !ok {
		return true
	}
	stores, _, ok := flow.Accesses(variable)
	return !ok || slices.ContainsFunc(stores, func(s *ssa.Store) bool { _, isParameter := s.Val.(*ssa.Parameter); return !isParameter })
}
