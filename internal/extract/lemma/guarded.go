package lemma

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
)

// Guards reports whether field holds only what its package puts there, in every value that root can be handed.
// That is so if its type has a constructor, or if the package makes all the values that root gets.
func (pr *Prover) Guards(root *ssa.Function, field *types.Var) bool {
	ix := pr.indexOf(field)
	if field.Exported() || ix == nil {
		return false
	}
	scope := field.Pkg().Scope()
	for _, name := range scope.Names() {
		declared, ok := scope.Lookup(name).(*types.TypeName)
		if !ok || declared.IsAlias() || structOf(declared.Type()) == nil {
			continue
		}
		if i := slices.Index(slices.Collect(structOf(declared.Type()).Fields()), field.Origin()); i >= 0 {
			own, _ := pr.indexFor(root, field, i)
			return own != nil || ix.hasConstructor(declared)
		}
	}
	return false
}

func (ix *index) hasConstructor(declared *types.TypeName) bool {
	for fn := range flow.Functions(ix.pkg) {
		makes := func(instr ssa.Instruction) bool {
			alloc, ok := instr.(*ssa.Alloc)
			if !ok || alloc.Comment != "complit" && alloc.Comment != "new" {
				return false
			}
			named, ok := types.Unalias(layout.Elem(alloc.Type())).(*types.Named)
			return ok && named.Obj() == declared && returns(fn, named)
		}
		if fn.Parent() == nil && fn.Signature.Results().Len() > 0 && flow.Instructions(fn, makes) != nil {
			return true
		}
	}
	return false
}
