package flow

import (
	"fmt"
	"go/token"
	"go/types"
	"iter"
	"maps"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// Callee returns the function that call always calls, or nil. It sees through a local
// variable that is assigned one function literal only, as a recursive literal needs.
func Callee(call *ssa.CallCommon) *ssa.Function {
	if fn := call.StaticCallee(); fn != nil || call.IsInvoke() {
		return fn
	}
	load, ok := call.Value.(*ssa.UnOp)
	if !ok || load.Op != token.MUL {
		return nil
	}
	variable, ok := Captured(load.X).(*ssa.Alloc)
	if !ok {
		return nil
	}
	if stores, _, ok := Accesses(variable); ok && len(stores) == 1 {
		return functionOf(stores[0].Val)
	}
	return nil
}

func functionOf(v ssa.Value) *ssa.Function {
	if closure, ok := v.(*ssa.MakeClosure); ok {
		v = closure.Fn
	}
	fn, _ := v.(*ssa.Function)
	return fn
}

// Captured returns what the free variable v of a function literal is bound to,
// through any depth of literals. It returns any other v as it is.
func Captured(v ssa.Value) ssa.Value {
	free, ok := v.(*ssa.FreeVar)
	if !ok || free.Parent().Parent() == nil {
		return v
	}
	for _, use := range Uses(free.Parent()) {
		if closure, ok := use.(*ssa.MakeClosure); ok {
			return Captured(closure.Bindings[slices.Index(free.Parent().FreeVars, free)])
		}
	}
	return v
}

// Uses returns the instructions that mention the function literal fn.
func Uses(fn *ssa.Function) []ssa.Instruction {
	if uses := fn.Referrers(); uses != nil {
		return *uses
	}
	return nil
}

// Accesses lists the stores to a variable and the loads from it, also in the literals
// that capture it. It reports false if the address is put to any other use.
func Accesses(address ssa.Value) (stores []*ssa.Store, loads []*ssa.UnOp, ok bool) {
	for _, use := range *address.Referrers() {
		switch use := use.(type) {
		case *ssa.UnOp:
			loads = append(loads, use)
		case *ssa.Store:
			if use.Val == address {
				return nil, nil, false
			}
			stores = append(stores, use)
		case *ssa.MakeClosure:
			fn := use.Fn.(*ssa.Function)
			if fn.Parent() == nil {
				return nil, nil, false
			}
			s, l, ok := Accesses(fn.FreeVars[slices.Index(use.Bindings, address)])
			if !ok {
				return nil, nil, false
			}
			stores, loads = append(stores, s...), append(loads, l...)
		default:
			return nil, nil, false
		}
	}
	return stores, loads, true
}

// OnlyCalled reports whether the function literal fn is never anything but the target
// of plain calls that [Callee] resolves.
func OnlyCalled(fn *ssa.Function) bool { return onlyCalled(fn, Uses(fn)) }

func onlyCalled(v ssa.Value, uses []ssa.Instruction) bool {
	return !slices.ContainsFunc(uses, func(use ssa.Instruction) bool {
		switch use := use.(type) {
		case *ssa.MakeClosure:
			return !onlyCalled(use, *use.Referrers())
		case *ssa.Call:
			return use.Call.Value != v || slices.Contains(use.Call.Args, v)
		case *ssa.Store:
			variable, ok := use.Addr.(*ssa.Alloc)
			if !ok || functionOf(v) == nil {
				return true
			}
			stores, loads, ok := Accesses(variable)
			return !ok || len(stores) != 1 ||
				slices.ContainsFunc(loads, func(load *ssa.UnOp) bool { return !onlyCalled(load, *load.Referrers()) })
		}
		return true
	})
}

// YieldOf returns the body of the range-over-func loop that call runs, or nil for any other call.
func YieldOf(call *ssa.CallCommon) *ssa.Function {
	if len(call.Args) == 1 {
		if fn := functionOf(call.Args[0]); fn != nil && IsYield(fn) {
			return fn
		}
	}
	return nil
}

// IsYield reports whether fn is the body of a range-over-func loop.
func IsYield(fn *ssa.Function) bool { return fn.Synthetic == "range-over-func yield" }

// Outermost returns the declared function that fn is, or that it is a literal in.
func Outermost(fn *ssa.Function) *ssa.Function {
	for fn.Parent() != nil {
		fn = fn.Parent()
	}
	return fn
}

// PackagePath gives the path of the package that declares fn, or "".
func PackagePath(fn *ssa.Function) string {
	fn = Outermost(fn)
	switch {
	case fn.Object() != nil && fn.Object().Pkg() != nil:
		return fn.Object().Pkg().Path()
	case fn.Pkg != nil:
		return fn.Pkg.Pkg.Path()
	}
	return ""
}

// IsInstantiationWrapper reports whether fn only passes its arguments on to the body of a generic function.
func IsInstantiationWrapper(fn *ssa.Function) bool {
	return strings.HasPrefix(fn.Synthetic, "instantiation wrapper")
}

// Variadic returns the arguments that a call passes in the slice v, if it lists them.
func Variadic(v *ssa.Slice) (elements []ssa.Value, ok bool) {
	array, ok := v.X.(*ssa.Alloc)
	if !ok || array.Comment != "varargs" {
		return nil, false
	}
	for _, use := range *array.Referrers() {
		if address, ok := use.(*ssa.IndexAddr); ok {
			for _, use := range *address.Referrers() {
				if store, ok := use.(*ssa.Store); ok {
					elements = append(elements, store.Val)
				}
			}
		}
	}
	return elements, true
}

// Functions yields the functions that the built package pkg declares, with their literals, and its initializers.
func Functions(pkg *ssa.Package) iter.Seq[*ssa.Function] {
	var work []*ssa.Function
	for _, name := range slices.Sorted(maps.Keys(pkg.Members)) {
		switch member := pkg.Members[name].(type) {
		case *ssa.Function:
			work = append(work, member)
		case *ssa.Type:
			if named, ok := member.Type().(*types.Named); ok {
				for method := range named.Methods() {
					work = append(work, pkg.Prog.FuncValue(method))
				}
			}
		}
	}
	return func(yield func(*ssa.Function) bool) {
		for work := work; len(work) > 0; work = work[1:] {
			if fn := work[0]; fn != nil {
				if work = append(work, fn.AnonFuncs...); !yield(fn) {
					return
				}
			}
		}
	}
}

// ID names fn in requests and promises. Unlike its String, it tells a generic function from the wrappers that
// call it, and the instances for two local types of one name from each other.
func ID(fn *ssa.Function) string {
	id := fn.String()
	if IsInstantiationWrapper(fn) || fn.Syntax() == nil {
		id += " " + fn.Synthetic
	}
	for _, t := range fn.TypeArgs() {
		if named, ok := types.Unalias(t).(interface{ Obj() *types.TypeName }); ok && named.Obj().Pkg() != nil && named.Obj().Parent() != named.Obj().Pkg().Scope() {
			id += fmt.Sprint(" ", fn.Prog.Fset.Position(named.Obj().Pos()).Offset)
		}
	}
	return id
}

// Precedes reports whether every run of a function that comes to b has done a before.
func Precedes(a, b ssa.Instruction) bool {
	if block := a.Block(); block == b.Block() {
		return slices.Index(block.Instrs, a) < slices.Index(block.Instrs, b)
	}
	return a.Parent() == b.Parent() && a.Block().Dominates(b.Block())
}

// ReceiverName gives the name of the type of which fn is a method, or "".
func ReceiverName(fn *ssa.Function) string {
	recv := fn.Signature.Recv()
	if recv == nil {
		return ""
	}
	t := types.Unalias(recv.Type())
	if pointer, ok := t.(*types.Pointer); ok {
		t = types.Unalias(pointer.Elem())
	}
	if named, ok := t.(*types.Named); ok {
		return named.Obj().Name()
	}
	return ""
}

// WaitsOnChannel reports whether instr is a send, a receive, or a select with no default.
func WaitsOnChannel(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.Send:
		return true
	case *ssa.Select:
		return instr.Blocking
	case *ssa.UnOp:
		return instr.Op == token.ARROW
	}
	return false
}
