package exec

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// isMark reports whether instr, which s is at, seems to make a mark again and again.
func (s *State) isMark(instr ssa.Instruction) bool {
	return s.Detail != Outline && s.repeating() && s.Program.InMainModule(instr.Parent()) && s.Flows.MarksOf(instr.Parent())[instr]
}

func (m *Machine) isSet(v *term.Term) *term.Term {
	if v.Sort == term.Bool {
		return v
	}
	return m.Terms.Ne(v, m.Terms.Zero)
}

// storeMark stores a constant other than zero at p, which is a field or an element.
func (s *State) storeMark(instr *ssa.Store, p Pointer, l *layout.Layout, v Value) {
	r, isElement := s.ElementRegion(l), true
	if field, ok := instr.Addr.(*ssa.FieldAddr); ok {
		r, isElement = s.FieldRegion(s.Layout(layout.Elem(field.X.Type())), field.Field), false
	}
	isNew := s.Terms.Not(s.isSet(s.LoadAs(p, l, isElement)[0]))
	s.countMark(s.PlaceSpelling(instr.Addr.Pos()), r, p, isNew, s.marks.IsOld(host{s}, p), func() { s.StoreAs(p, l, v, isElement) })
}

// assignMark is m[key] = value.
func (m Map) assignMark(instr *ssa.MapUpdate, key, value Value) {
	s, tb := m.s, m.s.Terms
	if m.listing() != nil {
		m.assign(key, value)
		return
	}
	old, has := m.Lookup(key)
	r, isNew, clears := m.region(layout.MapKeys), tb.Not(has), tb.False
	if flow.IsMark(m.Type.Elem()) {
		isNew = tb.Or(isNew, tb.And(tb.Not(s.isSet(old[0])), s.isSet(value[0])))
		clears = s.Decide(tb.And(has, s.isSet(old[0]), tb.Not(s.isSet(value[0]))))
	}
	s.countMark(s.PlaceSpelling(instr.Pos()), r, m.Pointer, isNew, tb.And(s.marks.IsOld(host{s}, m.Pointer), s.marks.IsOldKey(host{s}, key, s.Layout(m.Type.Key()))), func() { m.assign(key, value) })
	s.marks.Lose(host{s}, r, clears)
}

// countMark makes a write to r in the set at p, which adds a mark if isNew holds.
// The set is written spelling, and is known to be finite where finite holds.
func (s *State) countMark(spelling string, r *memory.Region, p Pointer, isNew, finite *term.Term, write func()) {
	run, i := host{s}, s.finiteIndex(spelling)
	renewed := s.marks.IsRenewed(run, p)
	if i >= 0 && !renewed {
		s.marks.CountDeclared(run, r, s.Finite[i], isNew)
	} else {
		s.marks.Count(run, r, isNew, finite)
	}
	if !renewed && i < 0 {
		s.advise(func(a Adviser, v View) { a.Set(v, spelling) })
	}
	s.marks.Marking(r, write)
}

// keepsMarksIn reports whether a call that does what summary says takes no mark out of r. For a set that is declared finite, that
// is taken on trust of writes that have no known target. The recursion may unmark its path on the way back.
func (s *State) keepsMarksIn(r *memory.Region, summary *effects.Summary, declared bool) bool {
	if !declared {
		return !s.Generic && !s.Effects.Resets(summary, r.Region)
	}
	targeted := *summary
	targeted.Flags &^= effects.WritesAll
	return !s.Effects.Resets(&targeted, r.Region) || s.recursAndRestores(r)
}

// recursAndRestores reports whether s is at a call within a cycle whose functions only take back the marks in r that they have made.
func (s *State) recursAndRestores(r *memory.Region) bool {
	if len(s.Stack) == 0 {
		return false
	}
	call, ok := s.Stack[len(s.Stack)-1].Instruction().(*ssa.Call)
	if !ok {
		return false
	}
	cycle := s.Flows.Cycle(call.Parent())
	return slices.Contains(cycle, flow.Callee(&call.Call)) && s.Effects.RestoresMarks(cycle, r.Region)
}
