package exec

import (
	"go/types"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// dynamic is what a machine has learned about the values behind interfaces and function values.
type dynamic struct {
	// loose holds the code that the run makes into values. An approximate value may be any of it.
	loose effects.Summary
	// asserted holds the concrete types that the run asks interfaces for.
	asserted []types.Type
	// dispatches holds what has been worked out from loose, and relied those that this pass has used.
	dispatches map[*effects.Summary]*effects.Dispatch
	relied     []*effects.Dispatch
	// started holds what the goroutines of the run may write, where those are not modelled. It is in use once waited is set.
	started effects.Summary
	waited  bool
	// widened is set once the pass has relied on asserted.
	widened bool
}

// noteMade records the values that a part of the run makes.
func (m *Machine) noteMade(summary *effects.Summary) {
	outdated := func(d *effects.Dispatch) bool { return m.Effects.Outdates(&m.loose, d) }
	if m.loose.AddValues(summary) && !m.learned && slices.ContainsFunc(m.relied, outdated) {
		m.learned = true
	}
}

// dispatch finds the code of the main module to which the dynamic calls of summary may go. summary must not change afterwards.
func (m *Machine) dispatch(summary *effects.Summary) *effects.Dispatch {
	d := m.dispatches[summary]
	if d == nil || m.Effects.Outdates(&m.loose, d) {
		d = m.Effects.Dispatch(summary, &m.loose)
		m.dispatches[summary] = d
	}
	m.relied = appendNew(m.relied, d)
	return d
}

// answerUnknown makes a call whose target is approximate. Like the environment it may be anything,
// but it may also be code of the main module that a summary has lost sight of.
func (c *Call) answerUnknown() {
	call, all := &effects.Summary{}, &effects.Summary{}
	c.Effects.Calls(call, c.Common)
	if all.Add(c.dispatch(call).Library); c.Goal == Temporal && all.Has(effects.Synchronises) {
		c.GiveUp("%s may be a method of a lock, a timer or a pipe of the function's own", c.Name())
		return
	}
	for _, fn := range c.dispatch(call).Targets {
		c.System.Leads.Coarse = c.Effort < MaxEffort
		if c.Goal == Requires && c.owes(fn) {
			c.GiveUp("%s may be %s, whose calls must meet a precondition", c.Name(), fn.Name())
			return
		}
		if all.Add(c.Effects.Of(fn)); c.Goal == Temporal && (all.Has(effects.Loops|effects.Synchronises) || c.mayFire(fn) || c.writesWatched(all)) {
			c.GiveUp("%s may be %s, which loops, waits or does what the claim observes", c.Name(), fn.Name())
			return
		}
	}
	c.noteMade(all)
	if !all.WritesNothing() {
		c.escapeOperands()
		c.Clobber(all, c.Terms.True, "memory that "+c.Name()+" may write")
	}
	c.mayFail(all)
	c.answer()
}

func (m *Machine) writesWatched(summary *effects.Summary) bool {
	return slices.ContainsFunc(m.regions, func(r *region) bool { return r.watched && m.Effects.Writes(summary, r.Region) })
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
			s.Know(s.Terms.Ne(tag, s.Terms.Int(s.TypeNumber(t))))
		}
	}
}
