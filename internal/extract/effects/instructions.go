package effects

import (
	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
)

// An outline leaves instructions out, and asks what each of them would have written.

// OfCall returns what the callee of one call does, and the function literals beside it, which it may be handed.
func (a *Analysis) OfCall(call ssa.CallInstruction) *Summary {
	s := &Summary{}
	if callee := flow.Callee(call.Common()); callee != nil && !Sealed(callee, call.Parent()) {
		s.Add(a.Of(callee))
	}
	for _, literal := range call.Parent().AnonFuncs {
		if !flow.OnlyCalled(literal) {
			s.Add(a.Of(literal))
		}
	}
	return s
}

// OfStore returns what one assignment does, even if it is to memory that its function has made.
func (a *Analysis) OfStore(store *ssa.Store) *Summary {
	s := &Summary{}
	a.writeAt(s, store.Addr)
	if _, isConstant := store.Val.(*ssa.Const); !isConstant {
		s.assigns = s.writes
	}
	return s
}

// OfMapUpdate is [Analysis.OfStore] for an entry of a map that may be older than the function.
func (a *Analysis) OfMapUpdate(update *ssa.MapUpdate) *Summary {
	s := &Summary{}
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
