package effects

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
)

// changesLayout reports whether fn hands its arguments to a generic body that sees them as other types.
func changesLayout(layouts *layout.Cache, fn *ssa.Function) bool {
	return flow.IsInstantiationWrapper(fn) && !SameLayouts(layouts, fn.Signature, fn.Origin().Signature)
}

// SameLayouts reports whether a and b take and return values of the same layouts.
func SameLayouts(layouts *layout.Cache, a, b *types.Signature) bool {
	keys := func(sig *types.Signature) (text string) {
		for _, t := range ParamTypes(sig) {
			text += layouts.Of(t).Key.Value() + ","
			if elem := layout.Elem(t); elem != nil {
				text += layouts.Of(elem).Key.Value() + ";"
			}
		}
		for r := range sig.Results().Variables() {
			text += layouts.Of(r.Type()).Key.Value() + ","
		}
		return text
	}
	if len(ParamTypes(a)) != len(ParamTypes(b)) {
		return false
	}
	return keys(a) == keys(b)
}
