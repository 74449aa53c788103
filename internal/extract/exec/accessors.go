package exec

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A method can be a link too, as reflect.Type's Elem is: what it returns is less deep than its receiver.

const chainsEnd = "no chain of the calls declared acyclic goes on for ever"

// ErrorChain is the link of errors.Unwrap, and of the Unwrap methods of interfaces that have no name.
var ErrorChain = types.Universe.Lookup("error")

// isWalker reports whether t is a struct that stands for a node by itself, with methods that lead to others, as reflect.Value does.
func (m *Machine) isWalker(t types.Type) bool {
	named, ok := types.Unalias(t).(*types.Named)
	if l := m.Layout(t); !ok || !l.Composite() || !hasClass(l.Leaves, layout.Address) {
		return false
	}
	for method := range named.Methods() {
		if results := method.Signature().Results(); results.Len() > 0 && types.Identical(results.At(0).Type(), t) && (!m.declaresAcyclic() || m.isAcyclic(method.Origin()) || stdlib.IsNamed(t, "reflect", "Value")) {
			return true
		}
	}
	return false
}

// LinkOf returns the method that call makes, or the field if it loads an atomic one, or nil.
func LinkOf(call *ssa.CallCommon) types.Object {
	fn := call.StaticCallee()
	switch _, unnamed := types.Unalias(call.Value.Type()).(*types.Interface); {
	case unnamed && call.IsInvoke() && call.Method.Name() == "Unwrap", fn != nil && fn.Name() == "Unwrap" && fn.String() == "errors.Unwrap":
		return ErrorChain
	case call.IsInvoke():
		return call.Method.Origin()
	}
	if fn == nil || fn.Signature.Recv() == nil || fn.Object() == nil || len(call.Args) == 0 {
		return nil
	}
	if field, ok := call.Args[0].(*ssa.FieldAddr); ok && IsAtomicLoad(call) {
		return flow.FieldOf(field)
	}
	return fn.Object().(*types.Func).Origin()
}

// isAccessor reports whether call is of a link that is declared acyclic.
func (m *Machine) isAccessor(call *ssa.CallCommon) bool {
	link := LinkOf(call)
	return link != nil && m.declaresAcyclic() && m.isAcyclic(link)
}

// noteAccess orders the results of a call of the innermost frame below its receiver, or offers to.
func (s *State) noteAccess(call *ssa.Call, results Value) {
	link, tuple := LinkOf(&call.Call), s.Layout(call.Call.Signature().Results())
	if link == nil || !hasClass(tuple.Leaves, layout.Object) || !s.repeating() {
		return
	}
	if !s.isAccessor(&call.Call) {
		return
	}
	receiver := operandsOf(&call.Call)[0]
	from := s.Value(receiver)
	if s.Top().Func.SSA != call.Parent() || len(from) == 0 {
		return
	}
	s.System.Assume(chainsEnd)
	l := s.Layout(receiver.Type())
	depth := s.depthOf(from, l)
	if l.Composite() && depth != nil {
		s.walkers = appendNew(s.walkers, l.Key)
	}
	leadsDown := s.Terms.Not(s.isNilNode(from, l))
	if _, isField := link.(*types.Var); isField {
		if depth = s.order.Depth(holderOf(from[1])); s.order.GuardsLinks() {
			leadsDown = s.Terms.And(leadsDown, s.Terms.Lt(depth, s.order.IntactBelow(host{s})))
		}
		s.learned, s.atomicLinks = s.learned || s.order.Guarded() && !s.atomicLinks, true
	}
	for i, part := range tuple.Parts {
		switch start, end := tuple.Field(i); {
		case depth == nil:
		case l.Composite() && part.Key == l.Key || s.isWalker(call.Call.Signature().Results().At(i).Type()):
			s.order.Constrain(host{s}, s.Terms.Lt(s.depthOf(results[start:end], part), depth))
		default:
			s.linkElements(part.Type)
			s.order.Descend(host{s}, depth, part.Leaves, results[start:end], layout.Object, leadsDown)
		}
	}
}

// isNilNode returns the condition that v is a nil pointer or interface, from which a link such as errors.Unwrap leads no further down.
func (m *Machine) isNilNode(v Value, l *layout.Layout) *term.Term {
	switch l.Type.(type) {
	case *types.Pointer:
		return m.Terms.Eq(AsPointer(v).Address, m.Terms.Zero)
	case *types.Interface:
		return m.Terms.Eq(v[0], m.Terms.Zero)
	}
	return m.Terms.False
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
	return m.order.Depth(m.JoinNumbers(identity...))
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
			} else if l := s.Layout(f.SlotType(slot)); slices.Contains(s.walkers, l.Key) || len(s.walkers) > 0 && s.isWalker(f.SlotType(slot)) {
				depths = append(depths, s.depthOf(v, l))
				continue
			}
			for i, leaf := range leaves {
				if leaf.Class == layout.Object && slices.ContainsFunc(v[i+1].Vars(), func(v *term.Term) bool { return s.RoleOf(v) == Carried }) {
					depths = appendNew(depths, s.order.Depth(holderOf(v[i+1])))
				}
			}
		}
	}
	return depths
}

// IsAtomicLoad reports whether call reads an atomic variable.
func IsAtomicLoad(call *ssa.CallCommon) bool {
	fn := call.StaticCallee()
	return fn != nil && strings.HasSuffix(flow.PackagePath(fn), "/atomic") && strings.HasPrefix(fn.Name(), "Load")
}
