package advice

import (
	"go/types"
	"regexp"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
)

// accessorName matches the methods that are offered as links. Others, such as Clone, may go on for ever.
var accessorName = regexp.MustCompile(`^(Elem|Key|Value|Field(By.*)?|Index|Map(Index|Range)|In|Out|Unwrap|Parent|Outer|Next|Prev|Left|Right|(First|Last|Next|Prev|Previous|Left|Right)?(Child|Children|Sibling))$`)

func seemsAccessor(link types.Object) bool {
	_, isMethod := link.(*types.Func)
	return !isMethod || accessorName.MatchString(link.Name())
}

// Link implements [exec.Adviser].
func (a *Standard) Link(v exec.View, link types.Object) {
	if s, name := (scout{v, a}), v.LinkName(link); name != "" && seemsAccessor(link) {
		s.offer(&s.Leads.Links, name, s.isOutsideLink(link))
	}
}

// Field implements [exec.Adviser].
func (a *Standard) Field(v exec.View, field *types.Var, r layout.Region) {
	holds := field.Type()
	if array, ok := holds.Underlying().(*types.Array); ok {
		holds = array.Elem()
	}
	if s := (scout{v, a}); s.leadsOn(holds) && !s.isCursor(field, r) {
		a.Link(v, field.Origin())
	}
}

// isCursor reports whether r is a field that the root moves along a structure without being a part of it.
func (s scout) isCursor(field *types.Var, r layout.Region) bool {
	below := s.Effects.Reach(field.Type())
	return s.Layout(field.Type()).PointerShaped() && s.Effects.Assigns(s.Effects.Of(s.Root), r) && !below.Has(effects.Dynamic) && !s.Effects.Writes(below, r)
}

// offerAccessor leaves a lead if call steps from one node to the next.
func (s scout) offerAccessor(call *ssa.Call) {
	link := exec.LinkOf(&call.Call)
	if link == nil || !seemsAccessor(link) || !layout.HasClass(s.Layout(call.Call.Signature().Results()).Leaves, layout.Object) {
		return
	}
	if _, isField := link.(*types.Var); !s.OutOfFocus() && !s.Excused() && !slices.Contains(s.Flows.Cycle(s.Root), flow.Callee(&call.Call)) {
		s.Link(s.View, link)
		s.Leads.Indirect = s.Leads.Indirect || !isField
	}
}

// Relinks implements [exec.Adviser]. It offers `rewrites` in a recursion, unless that is seen to hang new nodes ahead of itself.
func (a *Standard) Relinks(v exec.View, assigns func(*ssa.Store) bool) {
	if v.Depth() == 0 || v.Leads.Rewrites {
		return
	}
	linksNewNode := func(instr ssa.Instruction) bool {
		store, ok := instr.(*ssa.Store)
		if !ok || effects.Initialises(store) || !effects.IsNew(store.Val) {
			return false
		}
		_, isVariable := store.Addr.(*ssa.Alloc)
		return !isVariable && assigns(store)
	}
	cycle := v.Flows.Cycle(v.Frame(0).SSA)
	v.Leads.Rewrites = cycle != nil && !slices.ContainsFunc(cycle, func(fn *ssa.Function) bool {
		recurs := func(instr ssa.Instruction) bool {
			call, ok := instr.(*ssa.Call)
			return ok && slices.Contains(cycle, flow.Callee(&call.Call))
		}
		return flow.Reaches(flow.Instructions(fn, linksNewNode), flow.Instructions(fn, recurs))
	})
}

// leadsOn reports whether what a field of type t refers to can itself refer to something.
func (m scout) leadsOn(t types.Type) bool {
	for range 3 {
		if elem := layout.Elem(t); elem != nil {
			t = elem
		}
	}
	l := m.Layout(t)
	_, isFunc := l.Type.(*types.Signature)
	return !isFunc && !layout.IsError(t) && slices.ContainsFunc(l.Leaves, func(leaf layout.Leaf) bool { return leaf.Class == layout.Object })
}
