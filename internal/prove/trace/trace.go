// Package trace tells a refutation in the words of the source: the inputs, the
// lines that lead to the loop, one round of it, and why it never ends.
package trace

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/prove/explain"
	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// Build returns the trace of r. s must take the terms of its system.
func Build(ctx context.Context, s *solver.Solver, r *kernel.Refutation) *report.Trace {
	replay := Run(ctx, s, r, 2)
	sys := replay.System
	replay.mentioned = mentioned(replay.Stem, r.Run().Trap)
	trace := &report.Trace{Inputs: replay.inputs(), Stem: replay.steps(fold(sys.Terms, replay.Stem))}
	if len(replay.Rounds) == 0 {
		end := sys.Start
		if n := len(replay.Stem); n > 0 {
			end = replay.Stem[n-1].To
		}
		trace.Stem = append(trace.Stem, report.Step{Pos: end.Pos, Text: end.Text})
	} else {
		round := replay.Rounds[0]
		if trace.Loop = replay.steps(fold(sys.Terms, round)); len(trace.Loop) == 0 {
			at := round[0].From
			trace.Loop = []report.Step{{Pos: at.Pos, Text: at.Text, Values: values(at.Shown, round[0].Value)}}
		}
		trace.Stem = withoutRounds(trace.Stem, trace.Loop)
		if note := replay.whyEndless(); note != "" {
			trace.Notes = append(trace.Notes, note)
		}
	}
	nameAwaited(trace)
	for _, at := range replay.Elsewhere {
		trace.Notes = append(trace.Notes, "it may leave this loop for the one at "+explain.Place(at.Pos)+", but it never gets past them")
	}
	if sys.RunOn != nil && replay.Initial[sys.RunOn] == sys.Terms.True {
		trace.Notes = append(trace.Notes, "a 64-bit counter or a length keeps growing: centuries pass, or memory runs out, before it overflows")
	}
	for _, choice := range replay.Unforced {
		trace.Notes = append(trace.Notes, "it needs a choice that a test cannot force: "+choice)
	}
	return trace
}

func values(bindings []ts.Binding, eval func(*term.Term) *term.Term) (values []report.Value) {
	for _, b := range bindings {
		if text := b.Text(eval); text != "{…}" && text != "&{…}" {
			values = appendKnown(values, b.Name, text)
		}
	}
	return values
}

// appendKnown leaves out what the run does not determine.
func appendKnown(values []report.Value, name, text string) []report.Value {
	if text == "?" || text == "" {
		return values
	}
	return append(values, report.Value{Name: name, Value: text})
}

func (r *Replay) steps(moments []Moment) (steps []report.Step) {
	var carried []report.Value
	add := func(step report.Step) {
		// What happens at no line is told at the next.
		if step.Values, carried = append(carried, step.Values...), nil; !step.Pos.IsValid() && step.Text == "" {
			carried = step.Values
			return
		}
		if n := len(steps); n > 0 && repeats(steps[n-1], step) {
			steps[n-1] = step
		} else if n == 0 || !repeats(step, steps[n-1]) {
			steps = append(steps, step)
		}
	}
	shown := map[string]string{}
	saysNothing := func(v report.Value) bool {
		before := shown[v.Name]
		shown[v.Name] = v.Value
		return v.Value == before || v.Value == "channel" || v.Value == "func"
	}
	for _, m := range moments {
		if at := m.From; at.Loop != nil {
			add(report.Step{Pos: at.Pos, Values: slices.DeleteFunc(values(r.news(m), m.Value), saysNothing)})
		}
		for _, mark := range r.Marks(m) {
			add(report.Step{Pos: mark.Pos, Goroutine: mark.Goroutine, Text: mark.Text, Values: values(mark.Values, m.Value)})
		}
		if m.Skipped != nil {
			add(report.Step{Pos: m.To.Pos, Text: fmt.Sprintf("%s more rounds of this loop", m.Skipped)})
		}
	}
	// The last line of a stem or a round is often the head of the loop, which comes next anyway.
	if n := len(steps); n > 1 {
		if next := moments[len(moments)-1].To; next.Loop != nil && repeats(steps[n-1], report.Step{Pos: next.Pos}) {
			steps = steps[:n-1]
		}
	}
	return steps
}

// withoutRounds drops from the end of stem what reads just like a round of loop.
func withoutRounds(stem, loop []report.Step) []report.Step {
	same := func(a, b report.Step) bool {
		return a.Pos == b.Pos && a.Goroutine == b.Goroutine && a.Says() == b.Says()
	}
	for len(stem) >= len(loop) && slices.EqualFunc(stem[len(stem)-len(loop):], loop, same) {
		stem = stem[:len(stem)-len(loop)]
	}
	return stem
}

// nameAwaited adds, to a Wait that nobody is left to end, the goroutines that got stuck before it.
func nameAwaited(trace *report.Trace) {
	var stuck []string
	for _, steps := range [][]report.Step{trace.Stem, trace.Loop} {
		for i, step := range steps {
			if strings.HasSuffix(step.Text, ts.NobodyCallsDone) && stuck != nil {
				steps[i].Text += ": " + strings.Join(stuck, ", and ")
			} else if strings.HasPrefix(step.Text, ts.StuckForEver) {
				stuck = append(stuck, cmp.Or(step.Goroutine, report.OwnGoroutine)+" is stuck at "+explain.Place(step.Pos))
			}
		}
	}
}

// repeats reports whether step has nothing to say but a line that other shows too.
func repeats(step, other report.Step) bool {
	return step.Pos.Filename == other.Pos.Filename && step.Pos.Line == other.Pos.Line &&
		step.Goroutine == other.Goroutine && step.Text == "" && len(step.Values) == 0
}

// news returns what is shown where m starts, without the arguments that are as they were passed.
func (r *Replay) news(m Moment) []ts.Binding {
	return slices.DeleteFunc(slices.Clone(m.From.Shown), func(b ts.Binding) bool {
		text := b.Text(m.Value)
		return slices.ContainsFunc(r.System.Arguments, func(arg ts.Binding) bool {
			return arg.Name == b.Name && slices.Equal(arg.Terms, b.Terms) && (arg.Text(r.Input) == text || arg.Brief(r.Input, r.isRelevant) == text)
		})
	})
}

// maxCondition bounds the text of a recurrent set: a longer one explains nothing.
const maxCondition = 160

// whyEndless describes the set of states that each round leads back to, or returns "".
func (r *Replay) whyEndless() string {
	switch {
	case len(r.Node.At.Vars) == 0 || !slices.ContainsFunc(r.Rounds[0], func(m Moment) bool { return m.From.Loop != nil }):
		return ""
	case r.Repeats:
		return "a round changes nothing that the loop depends on"
	}
	conditions, names := r.conditions(), explain.At(r.System, r.Node.At)
	parts := make([]string, len(conditions))
	for i, c := range conditions {
		if parts[i] = names.Text(c); c.Op == term.OpOr && len(parts) > 1 {
			parts[i] = "(" + parts[i] + ")"
		}
	}
	text := strings.Join(parts, " && ")
	if text == "" || len(text) > maxCondition {
		return ""
	}
	return "every round starts with " + text
}

// conditions returns what holds where a round starts, as far as it can be said in Go.
func (r *Replay) conditions() (all []*term.Term) {
	tb, holds := r.System.Terms, r.Node.Holds
	for _, v := range slices.SortedFunc(maps.Keys(r.Node.Fixed), term.ByID) {
		if !v.Sort.IsArray() {
			all = append(all, tb.Eq(v, r.Node.Fixed[v]))
		}
	}
	for _, c := range holds.Conjuncts() {
		if c.Op == term.OpLe && holds.HasConjunct(tb.Ge(c.Args[0], tb.Zero)) {
			c = tb.Eq(c.Args[0], tb.Zero)
		}
		if !slices.Contains(all, c) {
			all = append(all, c)
		}
	}
	names := explain.At(r.System, r.Node.At)
	return slices.DeleteFunc(all, func(c *term.Term) bool { return !names.Writable(c) })
}
