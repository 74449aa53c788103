package cuts

import (
	"maps"
	"math/big"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// widen makes the shape of p hold value, and reports whether it had to change.
func (a *arrival) widen(p part, leaf layout.Leaf, value *term.Term) bool {
	old, known := a.to.shapes[p]
	var sh exec.Shape
	switch {
	case leaf.Class.Enumerated():
		sh = a.ShapeOf(leaf, exec.UnionCases(old.Cases, a.Cases(value))...)
	case leaf.Class != layout.Bool:
		if sh.Range = a.rangeFor(leaf, value); known {
			sh.Range = sh.Range.Join(old.Range)
		}
	}
	sh.Sort, sh.Coded = value.Sort, !leaf.Shown()
	a.to.shapes[p] = sh
	return !known || !sh.Range.Within(old.Range) || len(sh.Cases) != len(old.Cases)
}

// floors are the lower bounds that a variable may keep. They are few, so that the passes end.
var floors = map[layout.Class][]int64{
	layout.Integer: {0, -1},
	layout.Address: {1 << 12, 1 << 8, 64, 32, 16, 12, 10, 8, 6, 4, 2, 1},
}

func (a *arrival) rangeFor(leaf layout.Leaf, value *term.Term) term.Range {
	r := a.RangeOf(leaf)
	if a.inLoop && a.outgrows(leaf, value) {
		if r.Hi = nil; !r.NonNegative() {
			r.Lo = nil
		}
		return r
	}
	if value.Sort == term.Int {
		least := a.s.Bounds(value).Lo
		for _, floor := range floors[leaf.Class] {
			if least != nil && least.Cmp(big.NewInt(floor)) >= 0 {
				return r.Meet(term.AtLeast(floor))
			}
		}
	}
	return r
}

// outgrows reports whether value can be outside the range of leaf on a run that ignores the limits of the machine.
func (a *arrival) outgrows(leaf layout.Leaf, value *term.Term) bool {
	r := a.RangeOf(leaf)
	if leaf.Class != layout.Integer && leaf.Class != layout.Length || value.Range.Within(r) {
		return false
	}
	tainted := slices.ContainsFunc(value.Vars(), func(v *term.Term) bool {
		wide, isWide := a.wide[v]
		if leaf.Class == layout.Length {
			return a.Growing(v) || wide.Class == layout.Length
		}
		return isWide || v == a.System.RunOn
	})
	return tainted && (value.Sort != term.Int || !a.s.Bounds(value).Within(r))
}

func sortedVariables(set map[*term.Term]bool) []*term.Term {
	return slices.SortedFunc(maps.Keys(set), term.ByID)
}
