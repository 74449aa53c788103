package exec

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A method can be a link too, as reflect.Type's Elem is: what it returns is less deep than its receiver.

// accessorNames are those of the methods that are offered as links. Others, such as Clone, may go on for ever.
var accessorNames = []string{
	"Elem", "Key", "Field", "Index", "MapIndex", "In", "Out", "Unwrap", "Parent", "Outer", "Next", "Prev", "Child", "Children", "Left", "Right",
}

// linkOf returns the method that call makes, or the field if it loads an atomic one, or nil.
func linkOf(call *ssa.CallCommon) types.Object {
	if call.IsInvoke() {
		return call.Method.Origin()
	}
	fn := call.StaticCallee()
	if fn == nil || fn.Signature.Recv() == nil || fn.Object() == nil || len(call.Args) == 0 {
		return nil
	}
	if field, ok := call.Args[0].(*ssa.FieldAddr); ok && isAtomicLoad(call) {
		return fieldOf(field)
	}
	return fn.Object().(*types.Func).Origin()
}

func fieldOf(address *ssa.FieldAddr) *types.Var {
	return layout.Core(layout.Elem(address.X.Type())).(*types.Struct).Field(address.Field).Origin()
}

// isAccessor reports whether call is of a link that is declared acyclic.
func (m *Machine) isAccessor(call *ssa.CallCommon) bool {
	link := linkOf(call)
	return link != nil && m.declaresAcyclic() && m.isAcyclic(link)
}

// noteAccess orders the results of a call of the innermost frame below its receiver, or offers to.
func (s *State) noteAccess(call *ssa.Call, results Value) {
	link, tuple := linkOf(&call.Call), s.Layout(call.Call.Signature().Results())
	if link == nil || !hasClass(tuple.Leaves, layout.Object) || !s.repeating() {
		return
	}
	if !s.isAccessor(&call.Call) {
		_, isField := link.(*types.Var)
		if (isField || slices.Contains(accessorNames, link.Name())) && !s.outOfFocus() && !s.Top().Excused && !slices.Contains(s.Flows.Cycle(s.Root), flow.Callee(&call.Call)) {
			s.offerLink(link)
			s.System.Leads.Methods = s.System.Leads.Methods || !isField
		}
		return
	}
	receiver := operandsOf(&call.Call)[0]
	from := s.Value(receiver)
	if s.Top().Func.SSA != call.Parent() || len(from) == 0 {
		return
	}
	s.System.Assume("no chain of the calls declared acyclic goes on for ever")
	l := s.Layout(receiver.Type())
	depth := s.depthOf(from, l)
	if l.Composite() && depth != nil {
		s.walkers = appendNew(s.walkers, l.Key)
	}
	if _, isField := link.(*types.Var); isField {
		depth = s.depth(holderOf(from[1]))
	}
	for i, part := range tuple.Parts {
		switch start, end := tuple.Field(i); {
		case depth == nil:
		case l.Composite() && part.Key == l.Key:
			s.Allow(s.Terms.Lt(s.depthOf(results[start:end], l), depth))
		default:
			s.linkElements(part.Type)
			s.descendFrom(depth, part.Leaves, results[start:end], layout.Object, s.Terms.True)
		}
	}
}

// depthOf gives the depth of a reference, or of a struct as all its numbers identify it. It is nil for other values.
func (m *Machine) depthOf(v Value, l *layout.Layout) *term.Term {
	var identity []*term.Term
	for i, leaf := range l.Leaves {
		if leaf.Class == layout.Address || l.Composite() && leaf.Class == layout.Integer {
			identity = append(identity, v[i])
		}
	}
	if len(identity) == 0 {
		return nil
	}
	return m.depth(m.pack(identity...))
}

// Holds reports whether v is a leaf of some frame of s.
func (s *State) Holds(v *term.Term) bool {
	for sc := range s.Scalars {
		if sc.Term == v {
			return true
		}
	}
	return false
}

// HeldDepths returns the depths of what the frames of s hold: references, and structs whose methods are links.
func (s *State) HeldDepths() (depths []*term.Term) {
	for _, f := range slices.Backward(s.Stack) {
		for _, slot := range f.slotsInOrder() {
			leaves, v := s.slotLeaves(f, slot), f.Slots[slot]
			if _, isIterator := f.Func.Values[slot].(*ssa.Range); isIterator {
				leaves = leaves[:2]
			} else if l := s.Layout(f.SlotType(slot)); slices.Contains(s.walkers, l.Key) {
				depths = append(depths, s.depthOf(v, l))
				continue
			}
			for i, leaf := range leaves {
				if leaf.Class == layout.Object && slices.ContainsFunc(v[i+1].Vars(), func(v *term.Term) bool { return s.roles[v] == Carried }) {
					depths = appendNew(depths, s.depth(holderOf(v[i+1])))
				}
			}
		}
	}
	return depths
}
