package exec

import (
	"go/types"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// Volatile makes v, of type t, refer to memory that may change unseen: each read through it gives anything,
// also that of a string's byte, and a write may change all that has escaped.
func (s *State) Volatile(v Value, t types.Type) Value {
	v = s.anyMemory(v, t)
	for i, leaf := range s.Layout(t).Leaves {
		if leaf.Class == layout.Source {
			v[i] = s.Terms.Int(volatileText)
		}
	}
	return v
}

// IsVolatile reports whether the bytes of t may change.
func (m *Machine) IsVolatile(t Text) bool { return slices.Contains(m.Cases(t.Source), volatileText) }

// atThisRead returns an approximate array that no other read shares.
func (m *Machine) atThisRead(sh Shape) *term.Term {
	const what = "the bytes of a string that is made with unsafe"
	if m.run == nil {
		return m.unknowable(what, sh)
	}
	return m.NewState().Guess(what, sh)
}
