package memory

import (
	"go/types"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// ClobberElements lets count values of type t, from first on, change to anything if when holds.
// Whatever they referred to escapes.
func (s *State) ClobberElements(first Pointer, count *term.Term, t types.Type, when *term.Term, info ts.VarInfo) {
	for _, st := range s.stretches(first, count, t) {
		r := st.region
		s.Update(first.Object, r, when, func(i int, old *term.Term) *term.Term {
			leaf := r.Leaves[i]
			s.escapeLeaves(symbolic.Value{old}, r.Leaves[i:i+1])
			if st.scale.IsInt64() && s.tb.Sub(st.hi, st.lo) == s.tb.One {
				return s.tb.Store(old, st.lo, s.Draw(leaf.Name(r.Name), s.heap.OutsideShape(leaf), info))
			}
			return s.tb.Splice(old, s.Draw(leaf.Name(r.Name), s.heap.OutsideShape(leaf).Array(), info), st.lo, st.hi, s.tb.Zero)
		})
	}
}

// HavocRegions lets the chosen regions of the outside objects change to anything if when holds.
func (s *State) HavocRegions(when *term.Term, what string, chosen func(*Region) bool) {
	s.heap.clobbers, s.heap.clobbering = append(s.heap.clobbers, chosen), true
	defer func() { s.heap.clobbering = false }()
	for _, r := range s.heap.Regions {
		if !r.Shared || r.Kind == layout.Immutable || !chosen(r) {
			continue
		}
		for _, id := range outsideObjects {
			if id == ForeignObject && r.Kind == layout.PackageVar {
				continue
			}
			s.Update(s.tb.Int(int64(id)), r, when, func(i int, _ *term.Term) *term.Term {
				shape := s.heap.OutsideShape(r.Leaves[i])
				if id == EntryObject {
					shape = s.heap.options.EntryShape(r, i)
				}
				return s.Draw(r.Leaves[i].Name(r.Name), shape.Array(), symbolic.Approximate(what))
			})
		}
	}
}

// HavocRegion lets the region r of the object id change to anything. Whatever it referred to escapes.
func (s *State) HavocRegion(id int, r *Region, what string) {
	s.Update(s.tb.Int(int64(id)), r, s.tb.True, func(i int, old *term.Term) *term.Term {
		s.escapeLeaves(symbolic.Value{old}, r.Leaves[i:i+1])
		shape := s.heap.OutsideShape(r.Leaves[i])
		if old.Sort.IsArray() {
			shape = shape.Array()
		}
		return s.Draw(r.Leaves[i].Name(r.Name), shape, symbolic.Approximate(what))
	})
}
