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
	c, barred := &customs{map[lockName]bool{}, map[*types.Var]bool{}}, map[*types.Var]bool{}
	x.program.BuildPackage(pkg)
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
					slices.ContainsFunc(stores, func(store *ssa.Store) bool { return !isClientsOrNew(store.Val) })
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

func isClientsOrNew(v ssa.Value) bool {
	switch v := v.(type) {
	case *ssa.ChangeType:
		return isClientsOrNew(v.X)
	case *ssa.Alloc:
		return true
	case *ssa.UnOp:
		variable, ok := v.X.(*ssa.Alloc)
		if !ok || v.Op != token.MUL || variable.Parent().Object() == nil || !variable.Parent().Object().Exported() {
			return false
		}
		stores, loads, ok := flow.Accesses(variable)
		if !ok || len(stores) != 1 {
			return false
		}
		_, isArgument := stores[0].Val.(*ssa.Parameter)
		return isArgument && !slices.ContainsFunc(loads, isLookedAt)
	}
	return false
}

// isLookedAt reports whether a value is put to another use than to be stored in a field or tested for nil.
func isLookedAt(load *ssa.UnOp) bool {
	return slices.ContainsFunc(*load.Referrers(), func(use ssa.Instruction) bool {
		switch use := use.(type) {
		case *ssa.Store:
			_, inField := use.Addr.(*ssa.FieldAddr)
			return !inField
		case *ssa.ChangeType:
			return false
		}
		return !isNilTest(use)
	})
}
