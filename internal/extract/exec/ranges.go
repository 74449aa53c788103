package exec

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// The slot of a Range instruction holds the string or map, and then how far the loop has got:
// for a string the offset; for a map the rounds done, the most there can be less the
// insertions so far, and the insertions at the start and at the last round.

func (m *Machine) iteratorLeaves(r *ssa.Range) []layout.Leaf {
	l := m.Layout(r.X.Type())
	if l.IsString() {
		return append(slices.Clip(l.Leaves), layout.Leaf{Class: layout.Length})
	}
	count := layout.Leaf{Class: layout.Address}
	return append(slices.Clip(l.Leaves), count, layout.Leaf{Class: layout.Length}, count, count)
}

func (s *State) startRange(instr *ssa.Range) Value {
	v := slices.Clip(s.Value(instr.X))
	if s.Layout(instr.X.Type()).IsString() {
		return append(v, s.Terms.Zero)
	}
	m := s.MapOf(v, instr.X.Type())
	insertions := m.get(layout.MapInsertions)
	return append(v, s.Terms.Zero, m.Len(), insertions, insertions)
}

func (s *State) nextInRange(instr *ssa.Next) Value {
	r := instr.Iter.(*ssa.Range)
	iterator := slices.Clone(s.Value(r))
	var more *term.Term
	var key, value Value
	if instr.IsString {
		more, key, value = s.nextRune(iterator)
	} else {
		more, key, value = s.nextEntry(iterator, instr)
	}
	s.define(r, iterator)
	result := Value{more}
	for i, part := range []Value{key, value} {
		if t := instr.Type().(*types.Tuple).At(i + 1).Type(); t == types.Typ[types.Invalid] {
			part = s.Zero(t)
		}
		result = append(result, part...)
	}
	return result
}

func (s *State) nextRune(iterator Value) (more *term.Term, offset, r Value) {
	tb, at := s.Terms, iterator[3]
	rest := s.Substring(AsText(iterator), at, iterator[2])
	decoded, size := s.DecodeRune(func(i *term.Term) *term.Term { return s.ByteAt(rest, i) }, rest.Len)
	iterator[3] = tb.Add(at, size)
	return tb.Gt(rest.Len, tb.Zero), Value{at}, Value{decoded}
}

// someKey returns the key for a round of a range loop. Any key can come first, so a counterexample may pick it
// where first holds. That is not worth its cost in a loop that adds keys.
func (m Map) someKey(first *term.Term) Value {
	s, tb, t := m.s, m.s.Terms, m.Type.Key()
	key := s.GuessValue("a key of the map", t)
	if l := s.Layout(t); !l.Is(layout.Integer) && !l.IsString() || s.Instances > 1 || first.IsFalse() || !s.Thorough() {
		m.approximateEntries()
		return key
	}
	m.region(layout.MapOrder)
	order := ts.VarInfo{Unforced: "the order of a map", Text: "the first key"}
	picked := s.DrawValue("first key", t, order)
	entry := m.entry(picked)
	if slices.Contains(s.ObjectsOf(m.Object), EntryObject) && !s.Ranged[m.layout.Key] {
		// Unless a map of the input is shown to have a key, the facts about the others could be void.
		hadKeys := tb.And(s.IsObject(m.Object, EntryObject), tb.Ne(m.Address, tb.Zero), tb.Gt(m.atEntry(layout.MapLength, m.Address), tb.Zero))
		s.ConstrainInput(tb.Implies(hadKeys, m.atEntry(layout.MapKeys, entry)))
	}
	comes := tb.And(first, s.Draw("comes first", Shape{Sort: term.Bool}, order), s.Read(m.Object, m.region(layout.MapKeys), entry)[0])
	return s.Choose(comes, picked, key)
}

func (s *State) nextEntry(iterator Value, instr *ssa.Next) (more *term.Term, key, value Value) {
	tb := s.Terms
	m := s.MapOf(iterator, instr.Iter.(*ssa.Range).X.Type())
	if l := m.listing(); l != nil {
		return m.nextListed(l, iterator)
	}
	rounds, firstLen, firstInsertions, lastInsertions := iterator[2], iterator[3], iterator[4], iterator[5]
	length, insertions := m.Len(), firstInsertions
	if s.mayGrow(instr) {
		insertions = m.get(layout.MapInsertions)
	} else {
		lastInsertions = insertions
	}
	added := tb.Sub(insertions, firstInsertions)
	more = tb.Lt(rounds, tb.Add(firstLen, added))
	if must := tb.Lt(tb.Add(rounds, added), length); must != more {
		// An entry added in the last round may or may not come up. Otherwise it depends on which were deleted.
		fresh := tb.And(m.get(layout.MapJustGrew), tb.Gt(insertions, lastInsertions))
		chosen := s.Draw("visits", Shape{Sort: term.Bool}, ts.VarInfo{Unforced: "whether an entry added during range is visited", Text: "a new entry"})
		deleted := tb.Lt(length, tb.Add(firstLen, added))
		unknown := tb.And(tb.Or(deleted, tb.Not(fresh)), s.GuessBool("the order of a map"))
		more = tb.And(more, tb.Gt(length, tb.Zero), tb.Or(must, tb.And(fresh, chosen), unknown))
		s.limitNewEntries(instr.Iter.(*ssa.Range), tb.And(more, tb.Ge(rounds, firstLen)))
	}
	iterator[2], iterator[5] = tb.AddInt(rounds, 1), insertions
	key = m.someKey(tb.And(tb.Eq(rounds, tb.Zero), tb.Bool(added == tb.Zero)))
	// Only where the loop goes on is there such a key.
	entry := m.entry(key)
	s.AssumeOfApprox(tb.Implies(more, s.Read(m.Object, m.region(layout.MapKeys), entry)[0]))
	return more, key, s.Read(m.Object, m.region(layout.MapValues), entry)
}
