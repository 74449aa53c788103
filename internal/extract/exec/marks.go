package exec

import (
	"fmt"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A hidden counter holds how many marks a search can still make. Memory that is there before its loops is finite, and
// so are the nodes and strings of the input. So it is a fact that only finitely many of those can be marked, until some
// write takes a mark away. Of any other set, the directive `finite` can say so.

// marking is what a machine has learned about marks.
type marking struct {
	// Sequential is set if the system has one goroutine. Only then are marks and work lists counted unasked.
	Sequential bool
	// counters count the marks in each region.
	counters map[*memory.Region][]counter
	// keepsMarks is set during a write that may leave the counters of some regions as they are.
	keepsMarks func(r *memory.Region, declared bool) bool
}

// A counter holds how many marks are left to make in a region: as a fact, or as declared.
type counter struct {
	Cell
	declared bool
}

func (m *Machine) unmarked(r *memory.Region) Cell {
	return m.Ghost(fmt.Sprintf("unmarked(%s).%d", r.Name, r.ID))
}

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
	s.countMark(s.PlaceSpelling(instr.Addr.Pos()), r, p, isNew, s.isOld(p), func() { s.StoreAs(p, l, v, isElement) })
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
	s.countMark(s.PlaceSpelling(instr.Pos()), r, m.Pointer, isNew, tb.And(s.isOld(m.Pointer), s.isOldKey(key, m.Type.Key())), func() { m.assign(key, value) })
	s.loseMarks(r, clears)
}

// countMark makes a write to r in the set at p, which adds a mark if isNew holds.
// The set is written spelling, and is known to be finite where finite holds.
func (s *State) countMark(spelling string, r *memory.Region, p Pointer, isNew, finite *term.Term, write func()) {
	tb := s.Terms
	take := func(from counter, when *term.Term) {
		s.learned, s.counters[r] = s.learned || !slices.Contains(s.counters[r], from), appendNew(s.counters[r], from)
		left := s.Contents(from.Cell)
		s.PruneUnless(tb.Or(tb.Not(when), tb.Gt(left, tb.Zero)))
		s.Memory[from.Cell] = tb.Ite(when, tb.Max(tb.AddInt(left, -1), tb.Zero), left)
	}
	// No directive should excuse a loop that is seen to make ever new things to mark.
	renewed := slices.ContainsFunc(s.ObjectsOf(p.Object), func(id int) bool { return IsPrivate(id) && s.ObjectAt(id).Repeated })
	if i := s.finiteIndex(spelling); i >= 0 && !renewed {
		s.System.Assume(s.Finite[i] + " gains only finitely many members, and loses none unseen (finite)")
		take(counter{s.Ghost("left(" + s.Finite[i] + ")"), true}, isNew)
	} else if finite = s.Decide(finite); s.Sequential && !finite.IsFalse() {
		take(counter{s.unmarked(r), false}, tb.And(isNew, finite))
	}
	if !renewed && s.finiteIndex(spelling) < 0 {
		s.advise(func(a Adviser, v View) { a.Set(v, spelling) })
	}
	s.keepsMarks = func(written *memory.Region, _ bool) bool { return s.countedAs(written) == r }
	defer func() { s.keepsMarks = nil }()
	write()
}

// countedAs returns the region under which the marks in r are counted, or nil.
func (m *Machine) countedAs(r *memory.Region) *memory.Region {
	if r.Kind == layout.MapContents {
		return m.RegionByKey[layout.Region{Kind: r.Kind, Owner: r.Owner, Index: layout.MapKeys, Holds: r.Holds}]
	}
	return r
}

// loseMarks accounts for a write to r, made if when holds, that may take marks away.
func (s *State) loseMarks(r *memory.Region, when *term.Term) {
	if s.countedAs(r) == nil || when.IsFalse() {
		return
	}
	for _, c := range s.counters[s.countedAs(r)] {
		if s.keepsMarks == nil || !s.keepsMarks(r, c.declared) {
			// Any number will do for a counterexample, since it only has to be large enough.
			left := s.Draw("unmarked", Shape{Sort: term.Int, Range: symbolic.NaturalRange}, ts.VarInfo{Internal: true})
			s.Memory[c.Cell] = s.Terms.Ite(when, left, s.Contents(c.Cell))
		}
	}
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

// horizon holds the end of the escaped memory that was allocated outside all loops.
func (m *Machine) horizon() Cell { return m.Ghost("horizon") }

// noteAllocation records whether the object id, which has just grown, does so again and again.
func (s *State) noteAllocation(id int) {
	switch {
	case IsPrivate(id) && s.repeating():
		s.ObjectAt(id).Repeated = true
	case id == ForeignObject && !s.repeating() && s.Sequential && len(s.counters) > 0:
		s.Memory[s.horizon()] = s.Contents(Cell{Object: id, Region: memory.NextAddress, Leaf: 0})
	}
}

// isOld returns a condition under which p points into a part of memory that stays finite however long the run.
func (s *State) isOld(p Pointer) *term.Term {
	tb, old := s.Terms, s.Terms.False
	for _, id := range s.ObjectsOf(p.Object) {
		switch {
		case id == EntryObject || IsPrivate(id) && !s.ObjectAt(id).Repeated:
			old = tb.Or(old, s.IsObject(p.Object, id))
		case id == ForeignObject && s.Sequential:
			old = tb.Or(old, tb.And(s.IsObject(p.Object, id), tb.Lt(p.Address, s.Contents(s.horizon()))))
		}
	}
	return old
}

// isOldKey returns a condition under which key, of type t, is one of finitely many that a run can have.
func (s *State) isOldKey(key Value, t types.Type) *term.Term {
	const mostBits = 16
	switch l := s.Layout(t); {
	case l.IsString():
		return s.Terms.Not(s.Terms.In(AsText(key).Source, term.Between(symbolic.ComputedSource, symbolic.VolatileSource)))
	case isPointerShaped(l) && l.Leaves[0].Class == layout.Object:
		return s.Terms.Or(s.isOld(AsPointer(key)), s.Terms.Eq(key[1], s.Terms.Zero))
	default:
		return s.Terms.Bool(l.Is(layout.Integer) && l.Leaves[0].Bits <= mostBits)
	}
}
