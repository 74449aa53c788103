package cuts

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/extract/witness"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// finish describes the last pass for people, and slices it.
func (b *builder) finish() {
	sys := b.System
	for _, n := range b.order {
		b.describe(n)
		if constraint, ok := b.fairness[excusedLoops]; ok && n.isHead() && (n.Kind == exec.AtEntry || !n.top().Excused) {
			for _, t := range n.exit.Out {
				t.Grants = []int{constraint}
			}
		}
	}
	if b.Lender != nil {
		sys.Leads.Coarse = b.MayLookCloser
	}
	sys.Arguments = witness.Arguments(b.Machine, b.args)
	sys.Globals = witness.Globals(b.Machine)

	// Only after one slice is it known which variables are worth keeping in the loops inside their own.
	isInput := func(v *term.Term) bool { return b.RoleOf(v) == exec.Input }
	sys.Slice(isInput, nil)
	keep := map[*ts.Location][]*term.Term{}
	for _, n := range b.order {
		limits := b.limit(n)
		for _, head := range n.enclosing(n.State) {
			if head.entry.Loop != nil {
				limits = append(limits, head.entry.Loop.Carried...)
			}
		}
		keep[n.entry], keep[n.exit] = limits, limits
	}
	sys.Slice(isInput, keep)
	sys.Plausible = b.plausible()
	if b.Detail != exec.Whole {
		sys.DropUnusedInfo() // no counterexample will ask about the rest, and the cache would hash it all
		sys.Leads.Skipped = slices.DeleteFunc(sys.Leads.Skipped, func(callee ts.Skipped) bool { return !callee.Ensures && !approximates(sys, callee.Guesses) })
	}
	// A walk along fields needs a pointer. One along methods that are not followed may show none, and nor may the outline of a recursion.
	if !sys.Leads.Indirect && (b.Detail != exec.Outline || b.Flows.Cycle(b.Root) == nil) && !slices.ContainsFunc(b.order, func(n *node) bool {
		return slices.ContainsFunc(n.entry.Vars, func(v *term.Term) bool { return n.own.pointers[v] })
	}) {
		sys.Leads.Links = nil
	}
}

// approximates reports whether sys has a value with one of the texts.
func approximates(sys *ts.System, texts []string) bool {
	for _, info := range sys.Info {
		if slices.Contains(texts, info.Text) {
			return true
		}
	}
	return false
}

// limit holds the wide variables of n to the limits of the machine, on runs that respect those.
// It returns the conditions.
func (b *builder) limit(n *node) (limits []*term.Term) {
	for _, v := range n.entry.Vars {
		leaf, isWide := b.wide[v]
		if !isWide || v.Sort != term.Int {
			continue
		}
		limits = append(limits, b.WithinLimits(v, leaf))
		if leaf.Class != layout.Length || !slices.Contains(n.own.list, v) {
			continue
		}
		// Integers wrap by themselves. A length that does not fit is a run that does not count.
		for _, l := range b.System.Locations {
			for _, t := range l.Out {
				if value := t.Update[v]; value != nil {
					t.Allowed = b.tb.And(t.Allowed, b.WithinLimits(value, leaf))
				}
			}
		}
	}
	n.entry.Known = b.tb.And(append(limits, n.entry.Known)...)
	n.exit.Known = n.entry.Known
	return limits
}

func (b *builder) describe(n *node) {
	text := "entry"
	switch n.Kind {
	case exec.AtLoop:
		text, n.entry.Loop = "loop", b.loop(n)
	case exec.AtEntry:
		if text = "call of " + n.top().Func.SSA.Name(); b.Flows.Cycle(n.top().Func.SSA) != nil || len(n.own.list) > 0 {
			n.entry.Loop = b.loop(n)
		}
	case exec.AtEvent:
		text = "event " + strings.Join(n.Events, ", ")
	case exec.AtChange:
		text = "after a statement"
	case exec.Returned:
		text = "returned"
	case exec.Panicked:
		text = "panicked"
	case exec.Goexited, exec.Quit:
		text = "exited"
	}
	shown := witness.Variables(n.State)
	for _, cell := range n.cells {
		for _, index := range n.indexes[cell] {
			if v := n.own.of[part{cell: cell, index: index}]; v != nil && !exec.IsPrivate(cell.Object) && b.CellLeaf(cell).Shown() {
				shown = append(shown, ts.Binding{Name: v.Name, Terms: []*term.Term{v}})
			}
		}
	}
	for _, l := range []*ts.Location{n.entry, n.exit} {
		l.Pos, l.Text, l.Shown = b.Position(n.Pos), text, shown
	}
	if n.entry != n.exit {
		n.entry.Out[0].Trail = []ts.Mark{{Pos: n.entry.Pos, When: b.tb.True, Text: text}}
	}
	if n.step != nil {
		trail := Trail(b.Machine, n.step.Trail)
		for _, t := range n.exit.Out {
			t.Trail = trail
		}
	}
}

func (b *builder) loop(n *node) *ts.Loop {
	loop := Loop(n.State, fmt.Sprint("hints ", n.id))
	loop.Carried = slices.Clone(n.own.list)
	for _, cell := range n.cells {
		if v := n.own.of[part{cell: cell, whole: true}]; v != nil && cell.IsGhost() {
			loop.Measures = append(loop.Measures, v)
		}
	}
	if n.step != nil {
		hasInput := func(t *term.Term) bool {
			return slices.ContainsFunc(t.Vars(), func(v *term.Term) bool { return b.RoleOf(v) == exec.Input })
		}
		loop.Measures = append(loop.Measures, slices.DeleteFunc(slices.Clone(n.step.Measures), hasInput)...)
		for _, likely := range slices.DeleteFunc(slices.Clone(n.step.Likely), hasInput) {
			loop.Hints = append(loop.Hints, ts.Hint{Invariant: likely})
		}
	}
	if b.Depths() != nil {
		for _, v := range n.own.list {
			if n.own.pointers[v] && !n.State.Holds(v) {
				loop.Measures = append(loop.Measures, b.tb.Select(b.Depths(), v))
			}
		}
		loop.Measures = append(loop.Measures, n.State.HeldDepths()...)
	}
	return loop
}

// Loop describes the loop head, or the entry of a call, that s is at, with the user's hints for it.
func Loop(s *exec.State, name string) *ts.Loop {
	f := s.Stack[len(s.Stack)-1]
	var hints []program.Hint
	head := f.Func.LoopAt(f.Block)
	if spec := s.Program.SpecOf(f.Func.SSA); head == nil && spec != nil {
		for _, e := range spec.Pre {
			hints = append(hints, program.Hint{Pos: e.Pos, Text: e.Text, Invariant: e})
		}
		if len(spec.Rank) > 0 {
			texts := make([]string, len(spec.Rank))
			for i, e := range spec.Rank {
				texts[i] = e.Text
			}
			hints = append(hints, program.Hint{Pos: spec.Rank[0].Pos, Text: strings.Join(texts, ", "), Rank: spec.Rank})
		}
	} else if head != nil && head.Source != nil {
		hints = head.Source.Hints
	}
	loop := &ts.Loop{Recursion: head == nil}
	if len(hints) == 0 {
		return loop
	}
	scope := s.LoopScope()
	scope.Pending = s.Variable("pending", "pending", exec.Carried, exec.Shape{Sort: term.Bool})
	s.Timeless(name, func() {
		for _, h := range hints {
			hint := ts.Hint{Pos: s.Position(h.Pos), Text: h.Text, Claim: h.Claim}
			if h.Invariant != nil {
				hint.Invariant = s.Satisfies(h.Invariant, scope)
			}
			for _, e := range h.Rank {
				v, _ := s.Evaluate(e, scope)
				hint.Rank = append(hint.Rank, v[0])
			}
			if slices.ContainsFunc(append(hint.Rank, hint.Invariant), func(t *term.Term) bool { return t != nil && t.Mentions(scope.Pending) }) {
				loop.Pending = scope.Pending
			}
			loop.Hints = append(loop.Hints, hint)
		}
	})
	return loop
}
