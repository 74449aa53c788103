package exec

import (
	"go/types"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// assertions is what a machine has learned about the types behind interfaces.
type assertions struct {
	// asserted holds the concrete types that the run asks interfaces for.
	asserted []types.Type
	// widened is set once the pass has relied on asserted.
	widened bool
}

// noteAssertion records that the run asks whether an interface holds the concrete type t.
func (m *Machine) noteAssertion(t types.Type) {
	if !slices.ContainsFunc(m.asserted, func(old types.Type) bool { return types.Identical(old, t) }) {
		m.asserted, m.learned = append(m.asserted, t), m.learned || m.widened
	}
}

// knowMethods records that tag, which is about to lose its static type, names no type that lacks the methods of that.
func (s *State) knowMethods(tag *term.Term, static types.Type) {
	iface, ok := layout.Core(static).(*types.Interface)
	if !ok || tag.IsConst() || slices.Max(s.Cases(tag)) <= 0 || mentionsTypeParameter(static) {
		return
	}
	s.widened = true
	for _, t := range s.asserted {
		if !types.Implements(t, iface) {
			s.AssumeOfApprox(s.Terms.Ne(tag, s.Terms.Int(s.TypeNumber(t))))
		}
	}
}
