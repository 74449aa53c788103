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

// keeps returns the condition that a call of fn from the state before to s, with the given arguments and results, keeps p.
func (s *State) keeps(p ts.Promise, before *State, fn *ssa.Function, args []Value, results Value) *term.Term {
	m := s.Machine
	measure := func(v Value) *term.Term { return v[min(len(v)-1, 2)] }
	var result, bound *term.Term
	if p.Field > 0 {
		owner := layout.Elem(effects.ParamTypes(fn.Signature)[p.Argument])
		field, t := s.Field(AsPointer(args[p.Argument]), owner, p.Field-1), m.Layout(owner).Parts[p.Field-1].Type
		result, bound = measure(s.Load(field, t)), measure(before.Load(field, t))
	} else {
		from, to := m.Layout(fn.Signature.Results()).Field(p.Result)
		if result, bound = measure(results[from:to]), m.Terms.Zero; p.Argument >= 0 {
			bound = measure(args[p.Argument])
		}
	}
	bound = m.Terms.AddInt(bound, p.Offset)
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
		} else if pointer, ok := layout.Core(t).(*types.Pointer); ok {
			skipped.Fields = append(skipped.Fields, c.writtenFields(i, c.Layout(pointer.Elem()))...)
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
	if len(skipped.Results)+len(skipped.Fields) > 0 || skipped.Ensures {
		leads.Skipped = append(leads.Skipped, skipped)
	}
}

// writtenFields lists the measurable fields of the struct that an argument points to which the callee writes and the caller reads.
func (c *Call) writtenFields(argument int, owner *layout.Layout) (fields []ts.Promise) {
	if _, ok := owner.Type.(*types.Struct); !ok {
		return nil
	}
	for i, part := range owner.Parts {
		if r := c.regionIDs[layout.FieldRegion(owner, i)]; r != nil && r.read && c.measurable(part.Type) && c.Effects.Writes(c.Effects.Of(c.Callee), r.Region) {
			fields = append(fields, ts.Promise{Argument: argument, Field: i + 1})
		}
	}
	return fields
}
