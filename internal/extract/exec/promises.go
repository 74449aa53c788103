package exec

import (
	"go/types"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// measurable reports whether values of type t can take part in a promise.
func (m *Machine) measurable(t types.Type) bool {
	l := m.Layout(t)
	_, isSlice := l.Type.(*types.Slice)
	return l.Is(layout.Integer) || l.IsString() || isSlice
}

// keeps returns the condition that a call with the given arguments and results keeps p.
func (m *Machine) keeps(p ts.Promise, args []Value, results Value, tuple *layout.Layout) *term.Term {
	measure := func(v Value) *term.Term { return v[min(len(v)-1, 2)] }
	from, to := tuple.Field(p.Result)
	result, bound := measure(results[from:to]), m.Terms.Int(p.Offset)
	if p.Argument >= 0 {
		bound = m.Terms.Add(bound, measure(args[p.Argument]))
	}
	if p.AtMost {
		return m.Terms.Le(result, bound)
	}
	return m.Terms.Ge(result, bound)
}

// noteSkipped leaves a lead to what could be proved about the results of a callee that is passed over.
func (c *Call) noteSkipped() {
	fn, leads := c.Callee, &c.System.Leads
	if !c.Program.InMainModule(fn) || len(fn.FreeVars) > 0 || slices.ContainsFunc(leads.Skipped, func(s ts.Skipped) bool { return s.Name == fn.String() }) {
		return
	}
	spec := c.Program.SpecOf(fn)
	skipped := ts.Skipped{Name: fn.String(), Recursive: c.cycle() != nil, Ensures: spec != nil && len(spec.Post) > 0}
	for i, t := range effects.ParamTypes(fn.Signature) {
		if c.measurable(t) {
			skipped.Arguments = append(skipped.Arguments, i)
		}
	}
	for i := range c.Results().Len() {
		if c.measurable(c.Results().At(i).Type()) {
			skipped.Results = append(skipped.Results, i)
		}
	}
	if len(skipped.Results) > 0 && skipped.Recursive {
		skipped.Constants = c.Flows.Of(fn).Constants()
	}
	if len(skipped.Results) > 0 || skipped.Ensures {
		leads.Skipped = append(leads.Skipped, skipped)
	}
}
