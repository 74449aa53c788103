// Package catalog chooses what a hunt may call, and writes the Go code that tells a child of it.
//
// It starts from the exported functions and methods of the named packages, and adds what a
// client would use to make their arguments: constructors, variables, constants, and types
// that implement their interfaces.
package catalog

import (
	"cmp"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/fairprove/fairprove/internal/hunt/reach"
)

// An Item is a function, a method, a variable or a constant.
type Item struct {
	Name      string // unique, with the package's path
	Short     string // F or T.F
	Object    types.Object
	Receiver  types.Type       // of a method
	TypeArgs  []types.Type     // of a generic function
	Signature *types.Signature // nil for a variable or a constant
	Type      types.Type       // of those
	Nodes     []*reach.Node    // what a call runs. The first is the function itself.
	Package   *types.Package   // whose API it is part of
}

// An API is what the packages of a program export.
type API struct {
	// Entries holds the functions and methods of the named packages.
	Entries []*Item

	graph    *reach.Graph
	program  *ssa.Program
	named    []*types.Package
	module   []*types.Package // where to look for the implementations of an interface
	exported map[*types.Package]*exports
	methods  typeutil.Map // from a receiver to []*Item
}

// exports is the API of one package.
type exports struct {
	funcs, data []*Item
	types       []types.Type
}

// NewAPI lists the entries of the named packages. Others holds the rest of the packages that are not standard.
// Nothing is taken, to make arguments with, from a package that is not linkable.
func NewAPI(graph *reach.Graph, program *ssa.Program, named, others []*types.Package, linkable func(*types.Package) bool) *API {
	a := &API{graph: graph, program: program, named: named, exported: map[*types.Package]*exports{}}
	for _, pkg := range named {
		if !a.importable(pkg) {
			continue
		}
		e := a.exportsOf(pkg)
		a.Entries = append(a.Entries, e.funcs...)
		// What a function returns behind another package's interface, such as a decompressor, is its API too.
		for _, item := range e.funcs {
			for result := range item.Signature.Results().Variables() {
				if t := result.Type(); types.IsInterface(t) && packageOf(t) != nil && packageOf(t) != pkg && a.nameable(t) {
					a.Entries = append(a.Entries, a.methodsOf(t, pkg)...)
				}
			}
		}
	}
	a.named = slices.DeleteFunc(slices.Clone(named), func(pkg *types.Package) bool { return !linkable(pkg) })
	a.module = slices.DeleteFunc(slices.Concat(a.named, others), func(pkg *types.Package) bool { return !a.importable(pkg) })
	seen := map[*Item]bool{}
	a.Entries = slices.DeleteFunc(a.Entries, func(item *Item) bool {
		defer func() { seen[item] = true }()
		return seen[item]
	})
	return a
}

// importable reports whether a client can import pkg. One that names an internal package is taken to be inside.
func (a *API) importable(pkg *types.Package) bool {
	elements := strings.Split(pkg.Path(), "/")
	return pkg.Name() != "main" && pkg != types.Unsafe && !slices.Contains(elements, "vendor") && pkg.Path() != "command-line-arguments" &&
		(!slices.Contains(elements, "internal") || slices.Contains(a.named, pkg))
}

func packageOf(t types.Type) *types.Package {
	if named, ok := types.Unalias(pointee(t)).(*types.Named); ok {
		return named.Obj().Pkg()
	}
	return nil
}

func pointee(t types.Type) types.Type {
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
		return types.Unalias(pointer.Elem())
	}
	return types.Unalias(t)
}

// nameable reports whether t is a named type, or a pointer to one, that generated code can write.
func (a *API) nameable(t types.Type) bool {
	named, ok := pointee(t).(*types.Named)
	if !ok || !named.Obj().Exported() || !a.importable(named.Obj().Pkg()) || named.Obj().Parent() != named.Obj().Pkg().Scope() {
		return false
	}
	return !slices.ContainsFunc(slices.Collect(named.TypeArgs().Types()), func(arg types.Type) bool { return strings.Contains(arg.String(), ".") })
}

func (a *API) exportsOf(pkg *types.Package) *exports {
	if e := a.exported[pkg]; e != nil {
		return e
	}
	e := &exports{}
	a.exported[pkg] = e
	for _, name := range pkg.Scope().Names() {
		object := pkg.Scope().Lookup(name)
		if !object.Exported() {
			continue
		}
		item := &Item{Name: pkg.Path() + "." + name, Short: name, Object: object, Package: pkg}
		switch object := object.(type) {
		case *types.Func:
			if t, args := instantiate(object.Type(), object.Signature().TypeParams()); t != nil {
				item.Signature, item.TypeArgs = t.(*types.Signature), args
				item.Nodes = a.withIterator(a.graph.Func(a.program.FuncValue(object)), item.Signature)
				e.funcs = append(e.funcs, item)
			}
		case *types.TypeName:
			if named, ok := object.Type().(*types.Named); ok {
				a.addType(e, named)
			}
		default:
			item.Type = object.Type()
			e.data = append(e.data, item)
		}
	}
	return e
}

func (a *API) addType(e *exports, named *types.Named) {
	t, _ := instantiate(named, named.TypeParams())
	if iface, ok := named.Underlying().(*types.Interface); t == nil || ok && !iface.IsMethodSet() {
		return
	}
	if !types.IsInterface(t) {
		e.types = append(e.types, t)
	}
	e.funcs = append(e.funcs, a.methodsOf(t, named.Obj().Pkg())...)
}

// withIterator adds to a function's node the call by which its result is drained, if that is an iterator.
func (a *API) withIterator(n *reach.Node, sig *types.Signature) []*reach.Node {
	if sig.Results().Len() > 0 {
		if result, ok := sig.Results().At(0).Type().Underlying().(*types.Signature); ok && result.Params().Len() == 1 && result.Results().Len() == 0 {
			if _, ok := result.Params().At(0).Type().Underlying().(*types.Signature); ok {
				return []*reach.Node{n, a.graph.Call(result)}
			}
		}
	}
	return []*reach.Node{n}
}

// methodsOf returns the exported methods of a named type, on a pointer if it is a struct or any needs one.
func (a *API) methodsOf(t types.Type, pkg *types.Package) []*Item {
	if items, ok := a.methods.At(t).([]*Item); ok {
		return items
	}
	receiver := t
	_, isStruct := t.Underlying().(*types.Struct)
	if isStruct || a.program.MethodSets.MethodSet(types.NewPointer(t)).Len() > a.program.MethodSets.MethodSet(t).Len() {
		receiver = types.NewPointer(t)
	}
	var items []*Item
	for sel := range a.program.MethodSets.MethodSet(receiver).Methods() {
		// An embedded lock's methods would only block.
		if method := sel.Obj(); method.Exported() && (method.Pkg() == nil || method.Pkg().Path() != "sync") {
			sig := sel.Type().(*types.Signature)
			items = append(items, &Item{
				Name: t.String() + "." + method.Name(), Short: pointee(t).(*types.Named).Obj().Name() + "." + method.Name(),
				Object: method, Receiver: receiver, Signature: sig, Nodes: a.withIterator(a.graph.Method(sel), sig), Package: pkg,
			})
		}
	}
	a.methods.Set(t, items)
	return items
}

// instantiate gives a generic function or type the first simple type arguments that fit. It returns nil if none do.
func instantiate(generic types.Type, params *types.TypeParamList) (types.Type, []types.Type) {
	if params.Len() == 0 {
		return generic, nil
	}
	for _, basic := range []types.Type{types.Typ[types.Int], types.Typ[types.String], types.Typ[types.Byte], types.Typ[types.Float64]} {
		var args []types.Type
		for param := range params.TypeParams() {
			// In S ~[]E and M ~map[K]V, the constraint names other parameters, so its text is the simplest guide.
			switch constraint := strings.TrimPrefix(param.Constraint().String(), "~"); {
			case strings.HasPrefix(constraint, "[]"):
				args = append(args, types.NewSlice(basic))
			case strings.HasPrefix(constraint, "map["):
				args = append(args, types.NewMap(basic, basic))
			default:
				args = append(args, basic)
			}
		}
		if t, err := types.Instantiate(nil, generic, args, true); err == nil {
			return t, args
		}
	}
	return nil, nil
}

// params returns the types of an item's receiver and parameters.
func (item *Item) params() (params []types.Type) {
	if item.Receiver != nil {
		params = append(params, item.Receiver)
	}
	if item.Signature != nil {
		for param := range item.Signature.Params().Variables() {
			params = append(params, param.Type())
		}
	}
	return params
}

// makes reports whether an item gives a t, or a pointer to one.
func (item *Item) makes(t types.Type) bool {
	if item.Signature == nil {
		return types.Identical(pointee(item.Type), t)
	}
	return slices.ContainsFunc(slices.Collect(item.Signature.Results().Variables()), func(result *types.Var) bool {
		return types.Identical(pointee(result.Type()), t)
	})
}

// constructs reports whether an item is a function that makes a t without being given one.
func (item *Item) constructs(t types.Type) bool {
	return item.makes(t) && !slices.ContainsFunc(item.params(), func(param types.Type) bool { return types.Identical(pointee(param), t) })
}

// simplestFirst orders makers: functions before methods, and then by the number of parameters.
func simplestFirst(a, b *Item) int {
	cost := func(item *Item) int {
		if item.Receiver != nil {
			return 100 + len(item.params())
		}
		return len(item.params())
	}
	return cmp.Compare(cost(a), cost(b))
}

// ParamNames returns the names of a function's receiver and parameters.
func (item *Item) ParamNames() (names []string) {
	fn, ok := item.Object.(*types.Func)
	if !ok {
		return nil
	}
	if recv := fn.Signature().Recv(); recv != nil {
		names = append(names, cmp.Or(recv.Name(), "_"))
	}
	for param := range fn.Signature().Params().Variables() {
		names = append(names, cmp.Or(param.Name(), "_"))
	}
	return names
}
