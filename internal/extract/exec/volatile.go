package exec

import (
	"go/types"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/symbolic"
)

// Volatile makes v, of type t, refer to memory that may change unseen: each read through it gives anything,
// also that of a string's byte, and a write may change all that has escaped.
func (s *State) Volatile(v Value, t types.Type) Value {
	v = s.anyMemory(v, t)
	for i, leaf := range s.Layout(t).Leaves {
		if leaf.Class == layout.Source {
			v[i] = s.Terms.Int(symbolic.VolatileSource)
		}
	}
	return v
}
