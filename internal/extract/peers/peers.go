// Package peers tells who else uses the private channels of a package: whether one of its own goroutines
// may be at the other end, and whether the reply to a message can always be sent.
//
// It reads the whole package, and takes any use that it cannot follow for the worst.
package peers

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

// A Finder answers for one program. It is safe for concurrent use.
type Finder struct {
	program  *program.Program
	packages sync.Map // the func() *index of each *ssa.Package
	replies  sync.Map // the text of [Finder.Reply] for each *types.Var
}

// New returns a finder for p.
func New(p *program.Program) *Finder { return &Finder{program: p} }

// An index lists the code of one package.
type index struct {
	pkg        *ssa.Package
	functions  []*ssa.Function
	operations []operation
	stores     map[*types.Var][]*ssa.Store
}

// An operation is a send, a receive or a close.
type operation struct {
	at            ssa.Instruction
	act           act
	channel, sent ssa.Value
}

type act uint8

const (
	sends act = iota
	receives
	closes
)

func (f *Finder) indexOf(field *types.Var) *index {
	pkg := f.program.SSA.Package(field.Pkg())
	if pkg == nil || !f.program.InMainModule(pkg.Func("init")) {
		return nil
	}
	once, _ := f.packages.LoadOrStore(pkg, sync.OnceValue(func() *index {
		f.program.BuildPackage(pkg)
		ix := &index{pkg: pkg, stores: map[*types.Var][]*ssa.Store{}}
		for fn := range flow.Functions(pkg) {
			if !program.IsOfDriver(fn.Name()) {
				ix.add(fn)
			}
		}
		return ix
	}))
	return once.(func() *index)()
}

func (ix *index) add(fn *ssa.Function) {
	ix.functions = append(ix.functions, fn)
	for _, instr := range instructions(fn) {
		ix.operations = append(ix.operations, operationsAt(instr)...)
		if store, ok := instr.(*ssa.Store); ok {
			if field := fieldAt(store.Addr); field != nil {
				ix.stores[field] = append(ix.stores[field], store)
			}
		}
	}
}

func instructions(fn *ssa.Function) []ssa.Instruction {
	return flow.Instructions(fn, func(ssa.Instruction) bool { return true })
}

func operationsAt(instr ssa.Instruction) (all []operation) {
	switch instr := instr.(type) {
	case *ssa.Send:
		return []operation{{instr, sends, instr.Chan, instr.X}}
	case *ssa.UnOp:
		if instr.Op == token.ARROW {
			return []operation{{instr, receives, instr.X, nil}}
		}
	case *ssa.Select:
		for _, state := range instr.States {
			if all = append(all, operation{instr, sends, state.Chan, state.Send}); state.Send == nil {
				all[len(all)-1].act = receives
			}
		}
	case ssa.CallInstruction:
		if builtin, ok := instr.Common().Value.(*ssa.Builtin); ok && builtin.Name() == "close" {
			return []operation{{instr, closes, instr.Common().Args[0], nil}}
		}
	}
	return all
}

// fieldAt returns the field, as it is declared, of which v is the address, or nil.
func fieldAt(v ssa.Value) *types.Var {
	if address, ok := v.(*ssa.FieldAddr); ok {
		if fields, ok := layout.Core(layout.Elem(address.X.Type())).(*types.Struct); ok {
			return fields.Field(address.Field).Origin()
		}
	}
	return nil
}

// Origin follows v back through conversions, and through variables that are assigned once.
func Origin(v ssa.Value) ssa.Value {
	for seen := []ssa.Value(nil); !slices.Contains(seen, v); {
		seen = append(seen, v)
		switch from := v.(type) {
		case *ssa.ChangeType:
			v = from.X
		case *ssa.UnOp:
			if variable, ok := flow.Captured(from.X).(*ssa.Alloc); ok && from.Op == token.MUL {
				if stores, _, ok := flow.Accesses(variable); ok && len(stores) == 1 {
					v = stores[0].Val
				}
			}
		}
	}
	return v
}

// FieldOf returns the field from which v is read, or of which it is the address. It returns nil for any other v.
func FieldOf(v ssa.Value) *types.Var {
	if load, ok := Origin(v).(*ssa.UnOp); ok && load.Op == token.MUL {
		return fieldAt(load.X)
	}
	return fieldAt(Origin(v))
}

// capacity gives that of the channel which made makes, if it is a constant.
func capacity(made *ssa.MakeChan) (int64, bool) {
	size, ok := made.Size.(*ssa.Const)
	if !ok {
		return 0, false
	}
	return size.Int64(), true
}
