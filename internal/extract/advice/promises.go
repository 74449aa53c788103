package advice

import (
	"go/types"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/policy"
	"github.com/fairprove/fairprove/internal/ts"
)

// Skipped implements [exec.Adviser].
func (a *Standard) Skipped(site exec.CallView) { a.call(site).noteSkipped() }

// flagsOf lists, from 1, the results by which a function may tell whether it has done its job.
func (m scout) flagsOf(results *types.Tuple) (flags []int) {
	for i := results.Len(); i > 0; i-- {
		switch t := results.At(i - 1).Type(); {
		case layout.IsError(t) || m.Layout(t).Is(layout.Bool) || m.Layout(t).PointerShaped() && layout.HasClass(m.Layout(t).Leaves, layout.Object):
			return []int{i}
		case m.Layout(t).Measurable() && results.Len() > 1:
			flags = append(flags, i)
		}
	}
	return flags
}

// noteSkipped leaves a lead to what could be proved about the results of a callee that is passed over.
func (c callScout) noteSkipped() {
	fn, leads := c.Callee, c.Leads
	if c.InBulk() && c.Program.SpecOf(fn) == nil && !c.worthStudying() {
		return
	}
	if !c.Program.InMainModule(fn) || len(fn.FreeVars) > 0 || slices.ContainsFunc(leads.Skipped, func(s ts.Skipped) bool { return s.Name == flow.ID(fn) }) {
		return
	}
	spec := c.Program.SpecOf(fn)
	skipped := ts.Skipped{Name: flow.ID(fn), Guesses: []string{c.Name(), exec.WrittenBy(c.Name())}, Recursive: c.Flows.Cycle(c.Callee) != nil, Ensures: spec != nil && len(spec.Post) > 0}
	for i, t := range effects.ParamTypes(fn.Signature) {
		if c.Layout(t).Measurable() {
			if skipped.Arguments = append(skipped.Arguments, i); !c.Layout(t).Is(layout.Integer) {
				skipped.Sequences = append(skipped.Sequences, i)
			}
		} else if pointer, ok := layout.Core(t).(*types.Pointer); ok {
			skipped.Fields = append(skipped.Fields, c.writtenFields(i, c.Layout(pointer.Elem()))...)
		}
	}
	for i := range c.Results().Len() {
		if c.Layout(c.Results().At(i).Type()).Measurable() {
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
func (c callScout) worthStudying() bool {
	const largestBody, heaviestWriter = 2500, 1500
	if c.OutOfFocus() || c.Goal == exec.Loops && !c.Repeating() || !c.Program.InMainModule(c.Callee) || len(c.Flows.Cycle(c.Callee)) > policy.SmallCycle {
		return false
	}
	body, summary := c.Flows.Of(c.Callee), c.Effects.Of(c.Callee)
	isString := func(t types.Type) bool { return c.Layout(t).IsString() }
	givesNumber := slices.ContainsFunc(slices.Collect(c.Results().Variables()), func(v *types.Var) bool { return c.Layout(v.Type()).Measurable() })
	return body != nil && body.Size <= largestBody && (!c.contacts(c.Callee).reads || slices.ContainsFunc(c.Types, isString)) && (givesNumber || summary.Weight <= heaviestWriter)
}

// writtenFields lists the measurable fields of the struct that an argument points to which the callee writes and the caller reads.
func (c callScout) writtenFields(argument int, owner *layout.Layout) (fields []ts.Promise) {
	if c.Layout(owner.Type).Measurable() && !c.Effects.Of(c.Callee).WritesNothing() {
		return []ts.Promise{{Argument: argument, Field: ts.Pointee}}
	}
	if _, ok := owner.Type.(*types.Struct); !ok {
		return nil
	}
	for i, part := range owner.Parts {
		if r := layout.FieldRegion(owner, i); c.IsRead(r) && c.Layout(part.Type).Measurable() && c.Effects.Writes(c.Effects.Of(c.Callee), r) {
			fields = append(fields, ts.Promise{Argument: argument, Field: i + 1})
		}
	}
	return fields
}
