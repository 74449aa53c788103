package exec

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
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
	if p.Field != 0 {
		field, t := AsPointer(args[p.Argument]), layout.Elem(effects.ParamTypes(fn.Signature)[p.Argument])
		if p.Field != ts.Pointee {
			field, t = s.Field(field, t, p.Field-1), m.Layout(t).Parts[p.Field-1].Type
		}
		result, bound = measure(s.Load(field, t)), measure(before.Load(field, t))
	} else {
		from, to := m.Layout(fn.Signature.Results()).Field(p.Result)
		if result, bound = measure(results[from:to]), m.Terms.Zero; p.Argument >= 0 {
			bound = measure(args[p.Argument])
		}
	}
	kept := m.Terms.Ge(result, m.Terms.AddInt(bound, p.Offset))
	if p.AtMost {
		kept = m.Terms.Le(result, m.Terms.AddInt(bound, p.Offset))
	}
	if p.IfPositive {
		kept = m.Terms.Or(kept, m.Terms.Le(bound, m.Terms.Zero))
	}
	if p.IfFlag > 0 {
		from, to := m.Layout(fn.Signature.Results()).Field(p.IfFlag - 1)
		kept = m.Terms.Implies(m.isRaised(results[from:to], fn.Signature.Results().At(p.IfFlag-1).Type()), kept)
	}
	for i, t := range effects.ParamTypes(fn.Signature) {
		if p.IfNatural && m.Layout(t).Is(layout.Integer) {
			kept = m.Terms.Or(kept, m.Terms.Lt(args[i][0], m.Terms.Zero))
		}
	}
	return kept
}

// isRaised returns the condition that v, of type t, is a nil error, or else is not zero or empty.
func (m *Machine) isRaised(v Value, t types.Type) *term.Term {
	if isError(t) {
		return m.Terms.Eq(v[0], m.Terms.Zero)
	}
	return m.isSet(v[min(len(v)-1, 2)])
}

// flagsOf lists, from 1, the results by which a function may tell whether it has done its job.
func (m *Machine) flagsOf(results *types.Tuple) (flags []int) {
	for i := results.Len(); i > 0; i-- {
		switch t := results.At(i - 1).Type(); {
		case isError(t) || m.Layout(t).Is(layout.Bool) || isPointerShaped(m.Layout(t)) && hasClass(m.Layout(t).Leaves, layout.Object):
			return []int{i}
		case m.measurable(t) && results.Len() > 1:
			flags = append(flags, i)
		}
	}
	return flags
}

// noteSkipped leaves a lead to what could be proved about the results of a callee that is passed over.
func (c *Call) noteSkipped() {
	fn, leads := c.Callee, &c.System.Leads
	if c.isOneOfMany() && c.Program.SpecOf(fn) == nil && !c.worthStudying() {
		return
	}
	if !c.Program.InMainModule(fn) || len(fn.FreeVars) > 0 || slices.ContainsFunc(leads.Skipped, func(s ts.Skipped) bool { return s.Name == flow.ID(fn) }) {
		return
	}
	spec := c.Program.SpecOf(fn)
	skipped := ts.Skipped{Name: flow.ID(fn), Guesses: []string{c.Name(), WrittenBy(c.Name())}, Recursive: c.cycle() != nil, Ensures: spec != nil && len(spec.Post) > 0}
	for i, t := range effects.ParamTypes(fn.Signature) {
		if c.measurable(t) {
			if skipped.Arguments = append(skipped.Arguments, i); !c.Layout(t).Is(layout.Integer) {
				skipped.Sequences = append(skipped.Sequences, i)
			}
		} else if pointer, ok := layout.Core(t).(*types.Pointer); ok {
			skipped.Fields = append(skipped.Fields, c.writtenFields(i, c.Layout(pointer.Elem()))...)
		}
	}
	for i := range c.Results().Len() {
		if c.measurable(c.Results().At(i).Type()) {
			skipped.Results = append(skipped.Results, i)
		}
	}
	if skipped.Flags = c.flagsOf(c.Results()); len(skipped.Results) > 0 && skipped.Recursive {
		skipped.Constants = c.Flows.Of(fn).Constants()
	}
	if len(skipped.Results)+len(skipped.Fields) > 0 || skipped.Ensures {
		leads.Skipped = append(leads.Skipped, skipped)
	}
}

// worthStudying reports whether the callee bears on a loop, and is small enough to be studied for one claim of thousands.
func (c *Call) worthStudying() bool {
	const largestBody, heaviestWriter = 2500, 1500
	if c.outOfFocus() || c.Goal == Loops && !c.repeating() || !c.Program.InMainModule(c.Callee) || len(c.cycle()) > SmallCycle {
		return false
	}
	body, summary := c.Flows.Of(c.Callee), c.Effects.Of(c.Callee)
	isString := func(t types.Type) bool { return c.Layout(t).IsString() }
	givesNumber := slices.ContainsFunc(slices.Collect(c.Results().Variables()), func(v *types.Var) bool { return c.measurable(v.Type()) })
	return body != nil && body.Size <= largestBody && (!summary.Has(effects.Reads) || slices.ContainsFunc(c.Types, isString)) && (givesNumber || summary.Weight <= heaviestWriter)
}

// writtenFields lists the measurable fields of the struct that an argument points to which the callee writes and the caller reads.
func (c *Call) writtenFields(argument int, owner *layout.Layout) (fields []ts.Promise) {
	if c.measurable(owner.Type) && !c.Effects.Of(c.Callee).WritesNothing() {
		return []ts.Promise{{Argument: argument, Field: ts.Pointee}}
	}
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
