package lemma

import (
	"go/token"
	"go/types"
	"slices"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/program"
)

// An index lists the writers of the unexported fields of one package, and the callers of its functions.
type index struct {
	program *program.Program
	pkg     *ssa.Package
	once    sync.Once
	getsOwn sync.Map // the answers of onlyGetsOwn

	fields map[fieldKey]*fieldUses
	calls  map[types.Object][]ssa.CallInstruction
	// escaped holds the functions that are used as values, and invoked the names of the methods that are called through interfaces.
	escaped map[types.Object]bool
	invoked map[string]bool
}

// A fieldKey is the same for all the fields that conversions or type arguments can make one.
type fieldKey struct {
	name  string
	index int
}

func keyOf(owner *types.Struct, i int) fieldKey { return fieldKey{owner.Field(i).Name(), i} }

type fieldUses struct {
	owner  string
	stores []*ssa.Store
	reads  []ssa.Value
	// made is set if the package makes a struct with the field, and zero if it may leave it unset.
	made, zero bool
	// open is set if it may be written in ways that stores does not show.
	open bool
	// constructor names a function that returns a new struct with the field. It is "" unless all the types that have the field have one.
	constructor string
	exported    bool // a client can declare a zero value
}

func structOf(t types.Type) *types.Struct {
	if pointer, ok := layout.Core(t).(*types.Pointer); ok {
		t = pointer.Elem()
	}
	owner, _ := layout.Core(t).(*types.Struct)
	return owner
}

func (ix *index) uses(owner *types.Struct, i int) *fieldUses {
	if owner == nil || owner.Field(i).Exported() || owner.Field(i).Pkg() != ix.pkg.Pkg {
		return &fieldUses{}
	}
	key := keyOf(owner, i)
	if ix.fields[key] == nil {
		ix.fields[key] = &fieldUses{owner: "struct"}
	}
	return ix.fields[key]
}

// within visits the fields of all the structs that a value of type t has in itself.
func (ix *index) within(t types.Type, visit func(*fieldUses)) {
	switch core := layout.Core(t).(type) {
	case *types.Struct:
		for i := range core.NumFields() {
			visit(ix.uses(core, i))
			ix.within(core.Field(i).Type(), visit)
		}
	case *types.Array:
		ix.within(core.Elem(), visit)
	case *types.Tuple:
		for v := range core.Variables() {
			ix.within(v.Type(), visit)
		}
	}
}

func (ix *index) zeroes(t types.Type) { ix.within(t, func(u *fieldUses) { u.zero = true }) }

func (ix *index) build() {
	ix.program.BuildPackage(ix.pkg)
	ix.fields, ix.calls = map[fieldKey]*fieldUses{}, map[types.Object][]ssa.CallInstruction{}
	ix.escaped, ix.invoked = map[types.Object]bool{}, map[string]bool{}
	for _, member := range ix.pkg.Members {
		if g, ok := member.(*ssa.Global); ok {
			ix.zeroes(layout.Elem(g.Type()))
		}
	}
	for fn := range flow.Functions(ix.pkg) {
		for _, b := range fn.Blocks {
			for _, instr := range b.Instrs {
				ix.instruction(instr)
			}
		}
	}
	ix.findConstructors()
}

func (ix *index) instruction(instr ssa.Instruction) {
	call, _ := instr.(ssa.CallInstruction)
	var space [8]*ssa.Value
	for _, operand := range instr.Operands(space[:0]) {
		switch v := (*operand).(type) {
		case *ssa.Const:
			ix.zeroes(v.Type())
		case *ssa.Function:
			// Generic code can make a zero value of a type argument.
			for _, t := range v.TypeArgs() {
				ix.zeroes(t)
			}
			if object, ok := v.Object().(*types.Func); ok && call != nil && operand == &call.Common().Value && (v.Synthetic == "" || v.Origin() != nil) {
				ix.calls[object.Origin()] = append(ix.calls[object.Origin()], call)
			} else if ok {
				ix.escaped[object.Origin()] = true
			}
		}
	}
	switch instr := instr.(type) {
	case *ssa.Alloc:
		ix.allocation(instr)
	case *ssa.FieldAddr:
		ix.fieldAddress(instr)
	case *ssa.Field:
		u := ix.uses(structOf(instr.X.Type()), instr.Field)
		u.reads = append(u.reads, instr)
	case *ssa.MakeSlice, *ssa.MakeMap, *ssa.MakeChan:
		ix.zeroes(layout.Elem(instr.(ssa.Value).Type()))
	case *ssa.Lookup, *ssa.TypeAssert, *ssa.Select:
		ix.zeroes(instr.(ssa.Value).Type())
	case *ssa.UnOp:
		if instr.Op == token.ARROW {
			ix.zeroes(instr.Type())
		}
	case *ssa.MakeInterface:
		if pointer, ok := layout.Core(instr.X.Type()).(*types.Pointer); ok && types.NewMethodSet(instr.Type()).Len() == 0 {
			ix.decodes(pointer.Elem(), false, map[types.Type]bool{})
		}
	case *ssa.Convert:
		for _, t := range []types.Type{instr.Type(), instr.X.Type()} {
			if pointer, ok := layout.Core(t).(*types.Pointer); ok {
				ix.within(pointer.Elem(), func(u *fieldUses) { u.open = true })
			}
		}
	}
	if call == nil {
		return
	}
	if builtin, ok := call.Common().Value.(*ssa.Builtin); ok && (builtin.Name() == "append" || builtin.Name() == "clear") && layout.Elem(call.Common().Args[0].Type()) != nil {
		ix.zeroes(layout.Elem(call.Common().Args[0].Type()))
	} else if call.Common().IsInvoke() {
		ix.invoked[call.Common().Method.Name()] = true
	}
}

// decodes notes the zero values that reflection may make below a value of type t. behind is set past a reference.
func (ix *index) decodes(t types.Type, behind bool, seen map[types.Type]bool) {
	if behind && seen[t] {
		return
	} else if behind {
		seen[t] = true
		ix.zeroes(t)
	}
	if owner, ok := layout.Core(t).(*types.Struct); ok {
		for field := range owner.Fields() {
			if field.Exported() || field.Embedded() {
				ix.decodes(field.Type(), false, seen)
			}
		}
	} else if elem := layout.Elem(t); elem != nil {
		ix.decodes(elem, true, seen)
	}
}

func (ix *index) fieldAddress(address *ssa.FieldAddr) {
	u := ix.uses(structOf(address.X.Type()), address.Field)
	for _, use := range *address.Referrers() {
		switch use := use.(type) {
		case *ssa.UnOp:
			u.reads = append(u.reads, use)
		case *ssa.Store:
			u.stores, u.open = append(u.stores, use), u.open || use.Addr != address
		default:
			u.open = true
		}
	}
}

// allocation notes the fields that a new struct may still have zero in when other code comes to see it.
func (ix *index) allocation(alloc *ssa.Alloc) {
	owner, ok := layout.Core(layout.Elem(alloc.Type())).(*types.Struct)
	if !ok {
		ix.zeroes(layout.Elem(alloc.Type()))
		return
	}
	const whole = -1
	stores, looks := map[int][]ssa.Instruction{}, map[int][]ssa.Instruction{}
	var follow func(address ssa.Value)
	follow = func(address ssa.Value) {
		for _, use := range *address.Referrers() {
			store, isStore := use.(*ssa.Store)
			field, isField := use.(*ssa.FieldAddr)
			if isField {
				for _, use := range *field.Referrers() {
					if store, ok := use.(*ssa.Store); ok && store.Addr == field {
						stores[field.Field] = append(stores[field.Field], use)
					} else {
						looks[field.Field] = append(looks[field.Field], use)
					}
				}
			} else if isStore && store.Addr == address {
				stores[whole] = append(stores[whole], use)
			} else if variable := onlyVariable(store); variable != nil {
				for _, use := range *variable.Referrers() {
					if load, ok := use.(*ssa.UnOp); ok {
						follow(load)
					} else if use != store {
						looks[whole] = append(looks[whole], use)
					}
				}
			} else {
				looks[whole] = append(looks[whole], use)
			}
		}
	}
	follow(alloc)
	setFirst := func(stores, looks []ssa.Instruction) bool {
		return slices.ContainsFunc(stores, func(store ssa.Instruction) bool {
			return !slices.ContainsFunc(looks, func(look ssa.Instruction) bool { return !flow.Precedes(store, look) })
		})
	}
	for i := range owner.NumFields() {
		u := ix.uses(owner, i)
		if u.made = u.made || stores[whole] == nil; !setFirst(slices.Concat(stores[whole], stores[i]), slices.Concat(looks[whole], looks[i])) {
			u.zero = true
			ix.zeroes(owner.Field(i).Type())
		}
	}
}

// onlyVariable returns the local variable that store alone assigns, just before each of its uses in one round of a loop, or nil.
func onlyVariable(store *ssa.Store) *ssa.Alloc {
	if store == nil {
		return nil
	}
	variable, ok := store.Addr.(*ssa.Alloc)
	if !ok {
		return nil
	}
	stores, _, ok := flow.Accesses(variable)
	if !ok || len(stores) != 1 || slices.ContainsFunc(*variable.Referrers(), func(use ssa.Instruction) bool { return use != store && !flow.Precedes(store, use) }) {
		return nil
	}
	return variable
}

// findConstructors names the owners of the fields, and the functions that return new values of them.
func (ix *index) findConstructors() {
	constructors := map[types.Object]string{}
	for fn := range flow.Functions(ix.pkg) {
		for _, b := range fn.Blocks {
			for _, instr := range b.Instrs {
				if alloc, ok := instr.(*ssa.Alloc); ok && fn.Parent() == nil && (alloc.Comment == "complit" || alloc.Comment == "new") {
					named, ok := types.Unalias(layout.Elem(alloc.Type())).(*types.Named)
					if ok && returns(fn, named) && (constructors[named.Obj()] == "" || fn.Signature.Recv() == nil && !token.IsExported(constructors[named.Obj()])) {
						constructors[named.Obj()] = fn.Name()
					}
				}
			}
		}
	}
	seen := map[*fieldUses]bool{}
	for _, name := range ix.pkg.Pkg.Scope().Names() {
		declared, ok := ix.pkg.Pkg.Scope().Lookup(name).(*types.TypeName)
		if !ok || declared.IsAlias() {
			continue
		}
		if owner, ok := declared.Type().Underlying().(*types.Struct); ok {
			for i := range owner.NumFields() {
				u := ix.uses(owner, i)
				if !seen[u] {
					seen[u], u.owner, u.constructor = true, name, constructors[declared]
				} else if constructors[declared] == "" {
					u.constructor = ""
				}
			}
			ix.within(declared.Type(), func(u *fieldUses) { u.exported = u.exported || declared.Exported() })
		}
	}
}

// returns reports whether a result of fn is a value of the named type, a pointer to one, or an interface with methods that it has.
func returns(fn *ssa.Function, named *types.Named) bool {
	return slices.ContainsFunc(slices.Collect(fn.Signature.Results().Variables()), func(v *types.Var) bool {
		t := v.Type()
		if methods, ok := t.Underlying().(*types.Interface); ok {
			return !methods.Empty() && types.Implements(types.NewPointer(named), methods)
		}
		return types.Identical(t, named) || types.Identical(t, types.NewPointer(named))
	})
}

// isClosed reports whether the package makes calls of fn, and makes all of them by name.
func (ix *index) isClosed(fn *ssa.Function) bool {
	object, ok := fn.Object().(*types.Func)
	if !ok || fn.Parent() != nil || object.Exported() || ix.escaped[object.Origin()] || ix.program.CalledByLinker(fn) {
		return false
	}
	return (fn.Signature.Recv() == nil || !ix.invoked[object.Name()]) &&
		slices.ContainsFunc(ix.calls[object.Origin()], func(call ssa.CallInstruction) bool { return flow.Outermost(call.Parent()).Object() != object.Origin() })
}

// onlyGetsOwn reports whether no client can hand root a struct with the field, by any chain of calls.
func (ix *index) onlyGetsOwn(root *ssa.Function, key fieldKey) bool {
	type question struct {
		root *ssa.Function
		key  fieldKey
	}
	known, ok := ix.getsOwn.Load(question{root, key})
	if !ok {
		known, _ = ix.getsOwn.LoadOrStore(question{root, key}, ix.hasNoWayIn(root, key))
	}
	return known.(bool)
}

func (ix *index) hasNoWayIn(root *ssa.Function, key fieldKey) bool {
	seen, open := map[*ssa.Function]bool{}, false
	for work := []*ssa.Function{flow.Outermost(root)}; len(work) > 0; work = work[1:] {
		switch fn := work[0]; {
		case seen[fn]:
		case fn.Pkg == ix.pkg && ix.isClosed(fn):
			seen[fn] = true
			for _, call := range ix.calls[fn.Object().(*types.Func).Origin()] {
				work = append(work, flow.Outermost(call.Parent()))
			}
		case fn == root || slices.ContainsFunc(fn.Params, func(p *ssa.Parameter) bool { return mayHold(p.Type(), key, map[types.Type]bool{}) }):
			return false
		default:
			open = true
		}
	}
	return open
}

// mayHold reports whether a struct with the field can be reached from a value of type t, other than through a library's interface.
func mayHold(t types.Type, key fieldKey, seen map[types.Type]bool) bool {
	if seen[t] {
		return false
	}
	seen[t] = true
	switch core := t.Underlying().(type) {
	case *types.Struct:
		for i := range core.NumFields() {
			if keyOf(core, i) == key || mayHold(core.Field(i).Type(), key, seen) {
				return true
			}
		}
	case *types.Interface:
		return core.Empty()
	case interface{ Elem() types.Type }:
		return mayHold(core.Elem(), key, seen)
	}
	return false
}
