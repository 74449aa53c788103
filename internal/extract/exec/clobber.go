package exec

import (
	"go/types"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// WrittenBy describes the memory that a call of the named function leaves behind.
func WrittenBy(name string) string { return "memory that " + name + " may write" }

// Clobber lets all that summary may write change to anything, if when holds.
func (s *State) Clobber(summary *effects.Summary, when *term.Term, what string) {
	if s.noteRelinks(summary); !summary.WritesNothing() {
		keeps := func(r *memory.Region, declared bool) bool { return s.keepsMarksIn(r, summary, declared) }
		s.marks.Keeping(keeps, func() {
			s.HavocRegions(when, what, func(r *memory.Region) bool { return s.mayWrite(summary, r) })
		})
	}
}

func (m *Machine) mayWrite(summary *effects.Summary, r *memory.Region) bool {
	if m.KeepsChannels && summary.Has(effects.WritesAll) && m.isSettledChannel(r) {
		m.System.Assume("code that uses reflect or unsafe leaves alone the private channel fields that their package never assigns after construction")
		return false
	}
	return m.Effects.Writes(summary, r.Region) || m.Generic && r.Holds != layout.ParameterKey && m.Effects.Writes(m.Effects.Instances(summary, r.Region), r.Region)
}

func (m *Machine) isSettledChannel(r *memory.Region) bool {
	_, isChannel := r.Type.(*types.Chan)
	return isChannel && r.Field != nil && !r.Field.Exported() && m.Effects.Settled(r.Field)
}

// ClobberAll lets all memory that unknown code can reach change to anything, if when holds.
func (s *State) ClobberAll(when *term.Term, what string) {
	keeps := func(_ *memory.Region, declared bool) bool { return declared }
	s.marks.Keeping(keeps, func() {
		s.HavocRegions(when, what, func(*memory.Region) bool { return true })
	})
}

// Interfere lets other goroutines change the memory that they can reach, except for
// the fields that their package never assigns after construction.
func (s *State) Interfere() { s.interfere(func(*memory.Region) bool { return true }) }

func (s *State) interfere(chosen func(*memory.Region) bool) {
	changed := s.Draw("others wrote", Shape{Sort: term.Bool}, ts.VarInfo{
		// With no model of the goroutines that the function starts, it is not known that they can leave it alone.
		Approx: s.Hooks == nil, Text: "whether other goroutines changed shared memory",
	})
	s.HavocRegions(changed, "memory that other goroutines may have changed", func(r *memory.Region) bool {
		if !chosen(r) {
			return false
		}
		settled := r.Field != nil && s.Effects.Settled(r.Field)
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
		for _, place := range s.Targets(AsPointer(v), target) {
			s.Write(v[0], place.Region, place.Index, tb.And(when, place.When), written)
		}
	case *types.Slice:
		deep.Add(s.Effects.Reach(core.Elem()))
		slice := AsSlice(v)
		s.ClobberElements(s.FirstElement(slice), tb.Add(slice.Len, slice.Spare), core.Elem(), tb.And(when, s.Decide(tb.Not(s.IsNilSlice(slice)))),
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
		if slices.Contains(s.Cases(v[0]), outsideCode) && !s.Decide(s.IsObject(v[1], EntryObject)).IsTrue() {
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
