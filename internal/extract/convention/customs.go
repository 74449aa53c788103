package convention

import (
	"go/token"
	"go/types"
	"slices"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
)

// customs are what a whole package does with its fields.
type customs struct {
	// passedLocks holds the locks that some function releases without having taken them.
	passedLocks map[lockName]bool
	// chosen holds, for each field that is used, whether it is as good as exported. See [Finder.IsChosenByClients].
	chosen map[*types.Var]bool
	calls  map[*ssa.Function][]ssa.CallInstruction
}

// IsChosenByClients reports whether a counterexample may pick the value of a private field. That is so if the field
// holds nothing but arguments of exported functions, which they do not look at, or pointers to new objects.
// Code that compares it with nil has a use for the zero value, which a constructor may never leave.
func (x *Finder) IsChosenByClients(field *types.Var) bool {
	if field.Pkg().Path() == "fmt" {
		return true // what an error wraps
	}
	pkg := x.program.SSA.Package(field.Pkg())
	return pkg != nil && x.program.InMainModule(pkg.Func("init")) && x.customsOf(pkg).chosen[field.Origin()]
}

func (x *Finder) customsOf(pkg *ssa.Package) *customs {
	once, _ := x.packages.LoadOrStore(pkg, sync.OnceValue(func() *customs { return x.findCustoms(pkg) }))
	return once.(func() *customs)()
}

func (x *Finder) findCustoms(pkg *ssa.Package) *customs {
	c, barred := &customs{map[lockName]bool{}, map[*types.Var]bool{}, map[*ssa.Function][]ssa.CallInstruction{}}, map[*types.Var]bool{}
	x.program.BuildPackage(pkg)
	for fn := range flow.Functions(pkg) {
		for _, block := range fn.Blocks {
			for _, instr := range block.Instrs {
				if call, ok := instr.(ssa.CallInstruction); ok && call.Common().StaticCallee() != nil {
					c.calls[call.Common().StaticCallee()] = append(c.calls[call.Common().StaticCallee()], call)
				}
			}
		}
	}
	for fn := range flow.Functions(pkg) {
		if fn.Parent() == nil {
			h := x.habitsOf(fn)
			for _, name := range slices.Concat(h.releases, h.defers) {
				c.passedLocks[name] = c.passedLocks[name] || !slices.Contains(h.takes, name)
			}
		}
		for _, block := range fn.Blocks {
			for _, instr := range block.Instrs {
				address, ok := instr.(*ssa.FieldAddr)
				if !ok {
					continue
				}
				stores, loads, ok := flow.Accesses(address)
				field := fieldAt(address)
				barred[field] = barred[field] || !ok || slices.ContainsFunc(loads, isComparedWithNil) ||
					slices.ContainsFunc(stores, func(store *ssa.Store) bool { return !c.isChosen(store.Val, nil) })
				c.chosen[field] = (c.chosen[field] || len(stores) > 0) && !barred[field]
			}
		}
	}
	return c
}

// fieldAt returns the field, as it is declared, or nil if its struct is a type parameter.
func fieldAt(address *ssa.FieldAddr) *types.Var {
	if fields, ok := pointee(address.X.Type()).Underlying().(*types.Struct); ok {
		return fields.Field(address.Field).Origin()
	}
	return nil
}

func isComparedWithNil(load *ssa.UnOp) bool { return slices.ContainsFunc(*load.Referrers(), isNilTest) }

func isNilTest(instr ssa.Instruction) bool {
	test, ok := instr.(*ssa.BinOp)
	if !ok {
		return false
	}
	other, ok := test.Y.(*ssa.Const)
	return ok && other.IsNil()
}

// IsChosen reports whether v points to a new object, or is a client's argument that has only been handed on.
func (x *Finder) IsChosen(v ssa.Value) bool {
	if v.Parent() == nil || v.Parent().Pkg == nil {
		return false
	}
	return x.customsOf(v.Parent().Pkg).isChosen(v, nil)
}

// isChosen is [Finder.IsChosen] for a value on its way through the calls via.
func (c *customs) isChosen(v ssa.Value, via []ssa.Instruction) bool {
	switch v := v.(type) {
	case *ssa.ChangeType:
		return c.isChosen(v.X, via)
	case *ssa.Alloc:
		return true
	case *ssa.UnOp:
		variable, ok := v.X.(*ssa.Alloc)
		if !ok || v.Op != token.MUL || variable.Parent().Object() == nil {
			return false
		}
		stores, loads, ok := flow.Accesses(variable)
		if !ok || len(stores) != 1 || slices.ContainsFunc(loads, func(load *ssa.UnOp) bool { return isLookedAt(load, via) }) {
			return false
		}
		p, isArgument := stores[0].Val.(*ssa.Parameter)
		return isArgument && (p.Parent().Object().Exported() || slices.ContainsFunc(c.calls[p.Parent()], func(call ssa.CallInstruction) bool {
			return !slices.Contains(via, ssa.Instruction(call)) && c.isChosen(call.Common().Args[slices.Index(p.Parent().Params, p)], append(slices.Clip(via), call))
		}))
	}
	return false
}

// isLookedAt reports whether a value is put to another use than to be stored in a field, sent, tested for nil, or passed to one of via.
func isLookedAt(load *ssa.UnOp, via []ssa.Instruction) bool {
	return slices.ContainsFunc(*load.Referrers(), func(use ssa.Instruction) bool {
		switch use := use.(type) {
		case *ssa.Store:
			_, inField := use.Addr.(*ssa.FieldAddr)
			return !inField
		case *ssa.ChangeType, *ssa.Send, *ssa.Select:
			return false
		}
		return !isNilTest(use) && !slices.Contains(via, use)
	})
}
