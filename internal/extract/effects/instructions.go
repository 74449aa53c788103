package effects

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
)

// An outline leaves instructions out, and asks what each of them would have written.

// OfCall returns what the callee of one call does, and the function literals beside it, which it may be handed.
// Its dynamic calls, and the call itself if it is one, are still to be resolved.
func (a *Analysis) OfCall(site ssa.CallInstruction) *Summary {
	s, call := Nothing(), site.Common()
	_, isBuiltin := call.Value.(*ssa.Builtin)
	switch callee := flow.Callee(call); {
	case isBuiltin:
		return s
	case callee == nil:
		s.Flags |= Dynamic
		a.Calls(s, call)
	case stdlib.Sealed(callee, site.Parent()):
		s.Add(a.OfLibraryCall(callee).Handed)
		s.Add(a.OfLibraryCall(callee).Ambient)
		s.Add(a.OfAtomicStore(call))
	default:
		s.Add(a.Of(callee))
	}
	for _, literal := range site.Parent().AnonFuncs {
		if !flow.OnlyCalled(literal) {
			s.Add(a.Of(literal))
		}
	}
	return s
}

// OfAtomicStore returns the assignment that call makes, if it puts a reference in an atomic variable.
func (a *Analysis) OfAtomicStore(call *ssa.CallCommon) *Summary {
	s, callee := Nothing(), call.StaticCallee()
	if callee != nil && len(call.Args) > 1 && flow.PackagePath(callee) == "sync/atomic" {
		value := call.Args[len(call.Args)-1]
		if _, isConstant := value.(*ssa.Const); !isConstant && (layout.Elem(value.Type()) != nil || types.IsInterface(value.Type()) || IsUnsafePointer(value.Type())) {
			written := Nothing()
			a.writeAt(written, call.Args[0])
			s.assigns, s.Flags = written.writes, Relinks
		}
	}
	return s
}

// OfStore returns what one assignment does, even if it is to memory that its function has made.
func (a *Analysis) OfStore(store *ssa.Store) *Summary {
	s := Nothing()
	a.writeAt(s, store.Addr)
	if _, isConstant := store.Val.(*ssa.Const); !isConstant {
		s.assigns = s.writes
	}
	return s
}

// OfMapUpdate is [Analysis.OfStore] for an entry of a map that may be older than the function.
func (a *Analysis) OfMapUpdate(update *ssa.MapUpdate) *Summary {
	s := Nothing()
	if _, isConstant := update.Value.(*ssa.Const); !isConstant && !isFresh(update.Map, freshDepth) {
		a.writeEntries(s, update.Map.Type(), true)
		s.assigns = s.writes
	}
	return s
}

func (a *Analysis) writeAt(s *Summary, address ssa.Value) {
	a.writeValue(s, layout.Elem(address.Type()), func(l *layout.Layout) layout.Region {
		switch address := address.(type) {
		case *ssa.FieldAddr:
			return layout.FieldRegion(a.layouts.Of(layout.Elem(address.X.Type())), address.Field)
		case *ssa.IndexAddr:
			return layout.ElementRegion(l)
		case *ssa.FreeVar:
			return layout.VariableRegion(l)
		case *ssa.Global:
			return layout.PackageRegion(address.String(), l)
		}
		return pointee(l.Key)
	})
}

// ValuesOf returns the code that one instruction makes into a value or finds.
func (a *Analysis) ValuesOf(instr ssa.Instruction) *Summary {
	s := Nothing()
	a.noteValues(s, instr)
	return s
}
