package exec

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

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

// keeps returns the condition that a call of fn with the given arguments and results keeps p.
func (m *Machine) keeps(p ts.Promise, fn *ssa.Function, args []Value, results Value) *term.Term {
	tuple := m.Layout(fn.Signature.Results())
	measure := func(v Value) *term.Term { return v[min(len(v)-1, 2)] }
	from, to := tuple.Field(p.Result)
	result, bound := measure(results[from:to]), m.Terms.Int(p.Offset)
	if p.Argument >= 0 {
		bound = m.Terms.Add(bound, measure(args[p.Argument]))
	}
	kept := m.Terms.Ge(result, bound)
	if p.AtMost {
		kept = m.Terms.Le(result, bound)
	}
	for i, t := range effects.ParamTypes(fn.Signature) {
		if p.IfNatural && m.Layout(t).Is(layout.Integer) {
			kept = m.Terms.Or(kept, m.Terms.Lt(args[i][0], m.Terms.Zero))
		}
	}
	return kept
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
