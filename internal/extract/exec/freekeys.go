package exec

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A loop that looks for a key which a map does not have ends, since a map is finite. As long as the map gains
// no key, one of its strings is the longest, and a count in small steps over 64 bits comes to a gap.
// So does a count whose digits are part of the key, since only so many numbers can be read in the strings of a map.

// noteSearch states that, if the lookup decides whether a loop goes on. has is the condition that key was found.
func (m Map) noteSearch(lookup *ssa.Lookup, key Value, has *term.Term) {
	s, tb, l := m.s, m.s.Terms, m.s.Layout(m.Type.Key())
	loop := s.Top().Func.LoopLeftBy(lookup.Block())
	if loop == nil || s.Goal != Loops && s.Goal != Temporal || s.Instances > 1 || m.listing() != nil {
		return
	}
	var place ssa.Value
	if load, ok := lookup.Index.(*ssa.UnOp); ok {
		place = load.X
	}
	if counter := flow.NumberIn(lookup); counter != nil {
		if _, inRegister := s.Top().Func.PlaceOf(counter); inRegister && len(s.Value(counter)) == 1 {
			place, key, l = counter, s.Value(counter), s.Layout(layout.Elem(counter.Type()))
		}
	}
	steps := stepsAt(place, lookup.Parent(), loop)
	if len(steps) == 0 || !l.IsString() && (!l.Is(layout.Integer) || l.Leaves[0].Bits < 64) || !m.keepsItsAddress(lookup) || !s.Thorough() {
		return
	}
	bound := func(what string, key ...*term.Term) *term.Term {
		return s.FunctionOf(what, term.AtLeast(0), append(key, m.get(layout.MapInsertions), m.Address, m.Object, s.SiteNumber(lookup))...)
	}
	if l.IsString() {
		longest, length := bound("the longest key of a map"), AsText(key).Len
		s.AssumeOfApprox(tb.Implies(has, tb.Le(length, longest)))
		s.Suggest(tb.Sub(longest, length))
		return
	}
	// A map has at most 2^48 keys or bytes, and a count in such steps takes over 2^53 to come round.
	const longestStep = 1 << 10
	step, isConstant := steps[0].Y.(*ssa.Const)
	if isConstant && len(steps) == 1 && step.Value != nil {
		if by := s.Value(step)[0]; by != tb.Zero && term.Between(-longestStep, longestStep).Contains(by.Value) {
			const what = "the steps to a free key of a map"
			left := bound(what, key[0])
			s.AssumeOfApprox(tb.Implies(has, tb.Lt(bound(what, s.IntegerArithmetic(steps[0].Op, key[0], by, l.Leaves[0])), left)))
			s.Suggest(left)
		}
	}
}

// keepsItsAddress reports whether no other map that lookup meets can have the address of m. The run's own objects give theirs out again.
func (m Map) keepsItsAddress(lookup *ssa.Lookup) bool {
	s := m.s
	if !slices.ContainsFunc(s.ObjectsOf(m.Object), IsPrivate) {
		return true
	}
	load, ok := lookup.X.(*ssa.UnOp)
	if !ok || !s.CalledOnce(len(s.Stack)-1) {
		return false
	}
	variable, isVariable := load.X.(*ssa.Alloc)
	_, inRegister := s.Top().Func.PlaceOf(load.X)
	return isVariable && inRegister && !flow.Between(lookup, func(instr ssa.Instruction) bool {
		store, ok := instr.(*ssa.Store)
		return ok && store.Addr == variable
	})
}

// stepsAt lists the sums and differences that loop, of fn, stores at an address or in the same field.
func stepsAt(place ssa.Value, fn *ssa.Function, loop *flow.Loop) (steps []*ssa.BinOp) {
	field := func(address ssa.Value) *types.Var {
		if field, ok := address.(*ssa.FieldAddr); ok {
			return flow.FieldOf(field)
		}
		return nil
	}
	for _, instr := range flow.Instructions(fn, func(instr ssa.Instruction) bool { return loop.Contains(instr.Block()) }) {
		if store, ok := instr.(*ssa.Store); ok && (store.Addr == place || field(place) != nil && field(store.Addr) == field(place)) {
			if step, ok := store.Val.(*ssa.BinOp); ok && (step.Op == token.ADD || step.Op == token.SUB) {
				steps = append(steps, step)
			}
		}
	}
	return steps
}
