package exec

import (
	"go/types"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// WrittenBy describes the memory that a call of the named function leaves behind.
func WrittenBy(name string) string { return "memory that " + name + " may write" }

// ClobberElements lets count values of type t, from first on, change to anything if when holds.
// Whatever they referred to escapes.
func (s *State) ClobberElements(first Pointer, count *term.Term, t types.Type, when *term.Term, info ts.VarInfo) {
	for _, st := range s.stretches(first, count, t) {
		r := st.region
		s.update(first.Object, r, when, func(i int, old *term.Term) *term.Term {
			leaf := r.leaves[i]
			s.escapeLeaves(Value{old}, r.leaves[i:i+1])
			if st.scale.IsInt64() && s.Terms.Sub(st.hi, st.lo) == s.Terms.One {
				return s.Terms.Store(old, st.lo, s.Draw(leaf.Name(r.name), s.OutsideShape(leaf), info))
			}
			return s.Terms.Splice(old, s.Draw(leaf.Name(r.name), s.OutsideShape(leaf).Array(), info), st.lo, st.hi, s.Terms.Zero)
		})
	}
}

// clobberRegions lets the chosen regions of the outside objects change to anything if when holds.
func (s *State) clobberRegions(when *term.Term, what string, chosen func(*region) bool) {
	s.clobbers, s.clobbering = append(s.clobbers, chosen), true
	defer func() { s.clobbering = false }()
	for _, r := range s.regions {
		if !r.shared || r.Kind == layout.Immutable || !chosen(r) {
			continue
		}
		for _, id := range outsideObjects {
			if id == ForeignObject && r.Kind == layout.PackageVar {
				continue
			}
			s.update(s.Terms.Int(int64(id)), r, when, func(i int, _ *term.Term) *term.Term {
				shape := s.OutsideShape(r.leaves[i])
				if id == EntryObject {
					shape = s.contentsShape(r, i)
				}
				return s.Draw(r.leaves[i].Name(r.name), shape.Array(), Approximate(what))
			})
		}
	}
}

// Clobber lets all that summary may write change to anything, if when holds.
func (s *State) Clobber(summary *effects.Summary, when *term.Term, what string) {
	if s.noteRelinks(summary); !summary.WritesNothing() {
		s.keepsMarks = func(r *region, declared bool) bool { return s.keepsMarksIn(r, summary, declared) }
		defer func() { s.keepsMarks = nil }()
		s.clobberRegions(when, what, func(r *region) bool { return s.mayWrite(summary, r) })
	}
}

func (m *Machine) mayWrite(summary *effects.Summary, r *region) bool {
	return m.Effects.Writes(summary, r.Region) || m.generic && r.Holds != layout.ParameterKey && m.Effects.Writes(m.Effects.Instances(summary, r.Region), r.Region)
}

// ClobberAll lets all memory that unknown code can reach change to anything, if when holds.
func (s *State) ClobberAll(when *term.Term, what string) {
	s.keepsMarks = func(_ *region, declared bool) bool { return declared }
	defer func() { s.keepsMarks = nil }()
	s.clobberRegions(when, what, func(*region) bool { return true })
}

// Interfere lets other goroutines change the memory that they can reach, except for
// the fields that their package never assigns after construction.
func (s *State) Interfere() { s.interfere(func(*region) bool { return true }) }

func (s *State) interfere(chosen func(*region) bool) {
	changed := s.Draw("others wrote", Shape{Sort: term.Bool}, ts.VarInfo{
		// With no model of the goroutines that the function starts, it is not known that they can leave it alone.
		Approx: s.Hooks == nil, Text: "whether other goroutines changed shared memory",
	})
	s.clobberRegions(changed, "memory that other goroutines may have changed", func(r *region) bool {
		if !chosen(r) {
			return false
		}
		settled := r.field != nil && s.Effects.Settled(r.field)
		if settled {
			s.System.Assume("no other goroutine changes a field that its package never assigns after construction")
		}
		return !settled
	})
}

// WriteThrough lets code that is handed v, of type t, write all that v reaches, if when holds.
// What v points to directly becomes an input described by info, and the rest is approximated.
func (s *State) WriteThrough(v Value, t types.Type, when *term.Term, info ts.VarInfo) {
	s.Escape(v, t)
	deep := effects.Nothing()
	s.writeThrough(v, t, when, info, deep)
	all := effects.Nothing()
	all.Add(deep)
	all.Add(s.callees(deep).Effects)
	s.noteMade(all)
	s.Clobber(all, when, WrittenBy(info.Text))
}

func (s *State) writeThrough(v Value, t types.Type, when *term.Term, info ts.VarInfo, deep *effects.Summary) {
	tb, l := s.Terms, s.Layout(t)
	switch core := l.Type.(type) {
	case *types.Pointer:
		when, target := tb.And(when, s.Decide(tb.Ne(v[1], tb.Zero))), s.Layout(core.Elem())
		if deep.Add(s.Effects.Reach(core.Elem())); target.Composite() {
			s.ClobberElements(AsPointer(v), tb.One, core.Elem(), when, info)
			return
		}
		written := s.DrawValue("written", core.Elem(), info)
		for _, place := range s.targets(AsPointer(v), target) {
			s.write(v[0], place.region, place.index, tb.And(when, place.when), written)
		}
	case *types.Slice:
		deep.Add(s.Effects.Reach(core.Elem()))
		slice := AsSlice(v)
		s.ClobberElements(s.FirstElement(slice), tb.Add(slice.Len, slice.Spare), core.Elem(), tb.And(when, s.Decide(tb.Not(s.isNilSlice(slice)))),
			Approximate(info.Text))
		s.ClobberElements(s.FirstElement(slice), slice.Len, core.Elem(), when, info)
	case *types.Struct:
		for i, part := range l.Parts {
			from, to := l.Field(i)
			s.writeThrough(v[from:to], part.Type, when, info, deep)
		}
	case *types.Interface:
		for _, tag := range s.Cases(v[0]) {
			switch {
			case tag < 0:
				held := s.TypeOfTag(tag)
				if !effects.IsOpaqueInterface(t) && !core.Empty() {
					for _, method := range s.methodsOf(held, t) {
						deep.Add(s.Effects.Of(method))
					}
				}
				s.writeThrough(s.Unbox(v, held), held, tb.And(when, tb.Eq(v[0], tb.Int(tag))), info, deep)
			case tag > 0:
				deep.Add(s.reachOfOutsideValue(t))
			}
		}
	case *types.Signature:
		for _, fn := range s.KnownCode(v, t) {
			deep.Add(s.Effects.Of(fn))
		}
		if slices.Contains(s.Cases(v[0]), outsideCode) && !s.Decide(s.isObject(v[1], EntryObject)).IsTrue() {
			deep.Add(s.Effects.Reach(t))
		}
	default:
		deep.Add(s.Effects.Reach(t))
	}
}

// reachOfOutsideValue gives what an interface value of unknown dynamic type reaches.
// It may be one of the root function's own arguments.
func (m *Machine) reachOfOutsideValue(t types.Type) *effects.Summary {
	reach := effects.Nothing()
	reach.Add(m.Effects.Reach(t))
	for _, p := range m.Root.Params {
		if !types.IsInterface(p.Type()) && types.Implements(p.Type(), layout.Core(t).(*types.Interface)) {
			reach.Add(m.Effects.Reach(p.Type()))
		}
	}
	return reach
}
