package exec

import (
	"go/types"
	"math/big"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// entriesPerMap keeps the entries of different maps apart.
var entriesPerMap = term.Pow2(400)

// A Map is a Go map in a state.
type Map struct {
	s *State
	Pointer
	layout *layout.Layout
	Type   *types.Map
}

// MapOf views v, of the map type t, as a map.
func (s *State) MapOf(v Value, t types.Type) Map {
	l := s.Layout(t)
	return Map{s, AsPointer(v), l, l.Type.(*types.Map)}
}

func (m Map) region(aspect int) *memory.Region {
	leaves := []layout.Leaf{{Class: layout.Bool}}
	switch aspect {
	case layout.MapLength:
		leaves[0].Class = layout.Length
	case layout.MapInsertions:
		leaves[0].Class = layout.Address
	case layout.MapValues:
		leaves = m.s.Layout(m.Type.Elem()).Leaves
	}
	name := [...]string{"len", "keys", "values", "insertions", "order", "grew"}[aspect]
	r := m.s.RegionOfLeaves(layout.MapRegion(m.layout, aspect), leaves, name)
	if aspect == layout.MapValues {
		r.Type = m.Type.Elem()
	}
	return r
}

func (m Map) get(aspect int) *term.Term { return m.s.Read(m.Object, m.region(aspect), m.Address)[0] }

func (m Map) set(aspect int, t *term.Term) {
	m.s.Write(m.Object, m.region(aspect), m.Address, m.s.Terms.True, Value{t})
}

// Len returns len(m).
func (m Map) Len() *term.Term {
	tb := m.s.Terms
	return m.s.Pick(tb.Eq(m.Address, tb.Zero), tb.Zero, m.get(layout.MapLength))
}

// measured is Len for a program that asks for it.
func (m Map) measured() *term.Term {
	length, bits := m.Len(), 0
	for _, leaf := range m.s.Layout(m.Type.Key()).Leaves {
		if bits += max(leaf.Bits, 1); leaf.Class != layout.Bool && leaf.Class != layout.Integer {
			return length
		}
	}
	if bits < 64 {
		// A loop can try all keys, and would find those that the length promises.
		m.approximateEntries()
		m.s.AssumeOfApprox(m.s.Terms.Le(length, m.s.Terms.Big(term.Pow2(bits))))
	}
	return length
}

// approximateEntries keeps counterexamples from choosing the entries of the maps of m's type.
func (m Map) approximateEntries() {
	if !m.s.Ranged[m.layout.Key] {
		m.s.Ranged[m.layout.Key], m.s.learned = true, true
	}
}

func (m Map) entry(key Value) *term.Term {
	var insertions *term.Term
	if len(m.s.Stack) > 0 && m.s.repeating() && len(m.s.Flows.MarksOf(m.s.Stack[len(m.s.Stack)-1].Func.SSA)) > 0 && m.s.Detail != Outline {
		insertions = m.get(layout.MapInsertions)
	}
	return m.s.Terms.Add(m.s.Terms.Scale(entriesPerMap, m.Address), m.s.keyCode(key, m.s.Layout(m.Type.Key()), insertions))
}

func (m Map) has(entry *term.Term) *term.Term {
	s, tb := m.s, m.s.Terms
	length := m.Len()
	if slices.Contains(s.ObjectsOf(m.Object), EntryObject) && !s.Ranged[m.layout.Key] {
		// A map that was empty at entry had no key, which would show once it has another.
		if first := m.atEntry(layout.MapLength, m.Address); m.get(layout.MapLength) != first {
			s.AssumeOfApprox(tb.Implies(m.atEntry(layout.MapKeys, entry), tb.Gt(first, tb.Zero)))
		}
	}
	return s.Decide(tb.And(tb.Gt(length, tb.Zero), s.Read(m.Object, m.region(layout.MapKeys), entry)[0]))
}

// atEntry reads a region as it was in the entry memory at the start.
func (m Map) atEntry(aspect int, index *term.Term) *term.Term {
	return m.s.Terms.Select(m.s.Initial(Cell{Object: EntryObject, Region: m.region(aspect).ID, Leaf: 0}), index)
}

// Lookup returns m[key] and whether the key is there.
func (m Map) Lookup(key Value) (Value, *term.Term) {
	if l := m.listing(); l != nil {
		return m.lookupListed(l, key)
	}
	entry := m.entry(key)
	has := m.has(entry)
	return m.s.Choose(has, m.s.Read(m.Object, m.region(layout.MapValues), entry), m.s.Zero(m.Type.Elem())), has
}

func (m Map) assign(key, value Value) {
	s, tb := m.s, m.s.Terms
	s.checkNotNil(m.Address)
	if l := m.listing(); l != nil {
		m.assignListed(l, key, value)
		return
	}
	// A key comes back only as an approximate value, which must be able to refer to the same thing.
	s.Escape(key, m.Type.Key())
	entry := m.entry(key)
	has := m.has(entry)
	if !has.IsTrue() {
		added := tb.Ite(has, tb.Zero, tb.One)
		m.set(layout.MapLength, s.Grown(m.Len(), added))
		m.set(layout.MapInsertions, tb.Add(m.get(layout.MapInsertions), added))
		m.set(layout.MapJustGrew, tb.Not(has))
		s.Write(m.Object, m.region(layout.MapKeys), entry, tb.True, Value{tb.True})
	}
	s.Write(m.Object, m.region(layout.MapValues), entry, tb.True, value)
}

func (m Map) delete(key Value) {
	if l := m.listing(); l != nil {
		m.deleteListed(l, key)
		return
	}
	tb, entry := m.s.Terms, m.entry(key)
	m.set(layout.MapLength, tb.Sub(m.Len(), tb.Ite(m.has(entry), tb.One, tb.Zero)))
	m.set(layout.MapJustGrew, tb.False)
	m.s.Write(m.Object, m.region(layout.MapKeys), entry, tb.True, Value{tb.False})
}

func (m Map) clear() {
	if l := m.listing(); l != nil {
		m.deleteListed(l, nil)
		return
	}
	tb := m.s.Terms
	m.set(layout.MapLength, tb.Zero)
	m.set(layout.MapJustGrew, tb.False)
	middle, half := tb.Scale(entriesPerMap, m.Address), tb.Big(new(big.Int).Rsh(entriesPerMap, 1))
	m.s.Update(m.Object, m.region(layout.MapKeys), tb.True, func(_ int, old *term.Term) *term.Term {
		return tb.Splice(old, tb.Fill(tb.False), tb.Sub(middle, half), tb.Add(middle, half), tb.Zero)
	})
}

// MakeMap returns a new empty map of type t.
func (s *State) MakeMap(t types.Type) Map {
	p, zeroed := s.Reserve("map", s.Terms.One)
	m := s.MapOf(p.Value(), t)
	if !zeroed {
		m.clear()
	}
	return m
}

// keyCode gives a number that equal keys share. Keys that are not modelled get a new guess each time, or else,
// if the map's count of insertions is given, once that has changed: a NaN is never found again.
func (s *State) keyCode(key Value, l *layout.Layout, insertions *term.Term) *term.Term {
	tb := s.Terms
	const mostParts = 3
	switch t := l.Type.(type) {
	case *types.Pointer, *types.Chan:
		if s.hasNoIdentity(l) || slices.Contains(s.Cases(key[0]), WildObject) || s.Instances > 1 && IsPrivate(int(slices.Max(s.Cases(key[0])))) {
			break
		}
		return tb.Ite(tb.Eq(key[1], tb.Zero), tb.Zero, tb.Add(tb.Scale(term.Pow2(20), key[1]), key[0]))
	case *types.Struct:
		if len(l.Parts) <= mostParts && !slices.ContainsFunc(l.Parts, func(p *layout.Layout) bool { return len(p.Leaves) != 1 && !p.IsString() || p.Composite() }) {
			codes := make([]*term.Term, len(l.Parts))
			for i, part := range l.Parts {
				from, to := l.Field(i)
				if codes[i] = tb.Zero; t.Field(i).Name() != "_" {
					codes[i] = s.keyCode(key[from:to], part, insertions)
				}
			}
			return s.JoinNumbers(codes...)
		}
	case *types.Basic:
		switch {
		case l.IsString():
			return s.TextCode(AsText(key))
		case l.Is(layout.Integer):
			return key[0]
		case t.Info()&types.IsBoolean != 0:
			return tb.Ite(key[0], tb.One, tb.Zero)
		}
	}
	codes := Shape{Sort: term.Int, Range: term.Range{Lo: new(big.Int), Hi: term.Pow2(64)}}
	if insertions != nil && !l.Lossy() && !l.Is(layout.Opaque) {
		code := s.Recall("a map key", codes, append(slices.Clip(key), insertions)...)
		// A key that holds a NaN is not equal to itself, and is never found again.
		if reflexive := s.Decide(s.Equal(key, key, l.Type)); !reflexive.IsTrue() {
			return tb.Ite(reflexive, code, s.Guess("a map key that holds a NaN", codes))
		}
		return code
	}
	return s.Guess("a map key", codes)
}

func (s *State) lookup(instr *ssa.Lookup) Value {
	if s.Layout(instr.X.Type()).Is(layout.Opaque) {
		return s.unmodelledValue(instr)
	}
	s.checkHashable(s.Value(instr.Index), instr.Index.Type())
	m := s.MapOf(s.Value(instr.X), instr.X.Type())
	v, has := m.Lookup(s.Value(instr.Index))
	m.noteSearch(instr, s.Value(instr.Index), has)
	if instr.CommaOk {
		return append(slices.Clip(v), has)
	}
	return v
}

// Plausible reports whether the initial values give no map more keys than its length.
// A map that is ranged over has one key at most, so that it is sure to have no others.
func (m *Machine) Plausible(initial term.Subst) bool {
	tb := m.Terms
	for _, r := range m.Regions {
		if r.Kind != layout.MapContents || r.Index != layout.MapKeys {
			continue
		}
		lengths := m.RegionByKey[layout.Region{Kind: r.Kind, Owner: r.Owner, Index: layout.MapLength, Holds: r.Holds}]
		keys := initial[m.Initial(Cell{Object: EntryObject, Region: r.ID, Leaf: 0})]
		counts := map[*term.Term]int64{}
		for array := keys; array != nil && array.Op == term.OpStore; array = array.Args[0] {
			if tb.Select(keys, array.Args[1]).IsTrue() {
				counts[tb.Div(tb.Add(array.Args[1], tb.Big(new(big.Int).Rsh(entriesPerMap, 1))), tb.Big(entriesPerMap))]++
			}
		}
		ranged := m.RegionByKey[layout.Region{Kind: r.Kind, Owner: r.Owner, Index: layout.MapOrder, Holds: r.Holds}] != nil
		for address, count := range counts {
			n, ok := tb.Apply(initial, tb.Select(m.Initial(Cell{Object: EntryObject, Region: lengths.ID, Leaf: 0}), address)).Int64()
			if ok && n > 0 && (n < count || ranged && n > 1) {
				return false
			}
		}
	}
	return true
}
