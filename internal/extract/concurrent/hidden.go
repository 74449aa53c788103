package concurrent

import (
	"go/token"
	"go/types"
)

// hiddenPart returns a struct with one field of the type held, for what the runtime keeps beside a value of the library type owner.
// It lies at the address of that value, where no Go code can write it and no copy takes it along.
func (b *builder) hiddenPart(owner, held types.Type) types.Type {
	name := types.Unalias(owner).(*types.Named).Obj()
	if b.hiddenParts[name] == nil {
		b.hiddenParts[name] = types.NewStruct([]*types.Var{types.NewField(token.NoPos, name.Pkg(), "state of "+name.Name(), held, false)}, nil)
	}
	return b.hiddenParts[name]
}
