package exec

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// The tag of an interface is the number of its dynamic type: negative if followed code made the value,
// so that its methods are followed too, and positive if it came from outside. A pointer is held as
// it is. Any other value is in an immutable box.

// TypeNumber gives the positive number of the concrete type t.
func (m *Machine) TypeNumber(t types.Type) int64 {
	n, ok := m.typeIDs.At(t).(int64)
	if !ok {
		m.types = append(m.types, t)
		n = int64(len(m.types))
		m.typeIDs.Set(t, n)
	}
	return n
}

// TypeOfTag returns the dynamic type that tag stands for, or nil if the code never names it.
func (m *Machine) TypeOfTag(tag int64) types.Type {
	if tag = max(tag, -tag); tag == 0 || tag > int64(len(m.types)) {
		return nil
	}
	return m.types[tag-1]
}

func isPointerShaped(l *layout.Layout) bool {
	return len(l.Parts) == 0 && len(l.Leaves) == 2
}

func (m *Machine) boxRegion(l *layout.Layout) *memory.Region {
	return m.RegionFor(layout.Region{Kind: layout.Immutable, Owner: l.Key, Holds: l.Key}, l, "boxed")
}

// Box returns the interface that holds v, of the concrete type t.
func (s *State) Box(v Value, t types.Type) Value {
	tb, l := s.Terms, s.Layout(t)
	tag, made := tb.Int(-s.TypeNumber(t)), effects.Nothing()
	s.Effects.MakesInterface(made, t)
	s.noteMade(made)
	switch {
	case isPointerShaped(l):
		return Value{tag, v[0], v[1]}
	case len(l.Leaves) == 0:
		return Value{tag, tb.Int(NoObject), tb.Zero}
	}
	p, _ := s.Reserve("box", tb.One)
	s.Write(p.Object, s.boxRegion(l), p.Address, tb.True, v)
	return Value{tag, p.Object, p.Address}
}

// Unbox returns what the interface v holds, given that its dynamic type is t.
func (s *State) Unbox(v Value, t types.Type) Value {
	if l := s.Layout(t); !isPointerShaped(l) {
		return s.Read(v[1], s.boxRegion(l), v[2])
	}
	return v[1:3]
}

func (s *State) makeInterface(v Value, t types.Type) Value {
	if !mentionsTypeParameter(t) {
		return s.Box(v, t)
	}
	made := effects.Nothing()
	s.Effects.MakesInterface(made, t)
	s.noteMade(made)
	s.Escape(v, t)
	unknown := s.GuessValue("a value of a generic type in an interface", anyType)
	if _, mayBeInterface := types.Unalias(t).(*types.TypeParam); !mayBeInterface {
		s.AssumeOfApprox(s.Terms.Ne(unknown[0], s.Terms.Zero))
	}
	return unknown
}

func mentionsTypeParameter(t types.Type) bool {
	switch t := types.Unalias(t).(type) {
	case *types.TypeParam:
		return true
	case *types.Named:
		return slices.ContainsFunc(slices.Collect(t.TypeArgs().Types()), mentionsTypeParameter)
	case *types.Map:
		return mentionsTypeParameter(t.Key()) || mentionsTypeParameter(t.Elem())
	case *types.Signature:
		return mentionsTypeParameter(t.Params()) || mentionsTypeParameter(t.Results())
	case *types.Tuple:
		return slices.ContainsFunc(slices.Collect(t.Variables()), func(v *types.Var) bool { return mentionsTypeParameter(v.Type()) })
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), func(v *types.Var) bool { return mentionsTypeParameter(v.Type()) })
	case interface{ Elem() types.Type }:
		return mentionsTypeParameter(t.Elem())
	}
	return false
}

// HasType returns the condition that the dynamic type of the interface v is the concrete type t.
func (m *Machine) HasType(v Value, t types.Type) *term.Term {
	tb, n := m.Terms, m.TypeNumber(t)
	return tb.Or(tb.Eq(v[0], tb.Int(n)), tb.Eq(v[0], tb.Int(-n)))
}

func (s *State) typeAssert(instr *ssa.TypeAssert) Value {
	v, t := s.Value(instr.X), instr.AssertedType
	var held Value
	var ok *term.Term
	switch {
	case mentionsTypeParameter(t) || len(v) != len(s.Layout(anyType).Leaves):
		s.Escape(v, instr.X.Type())
		held, ok = s.GuessValue("a value of a generic type", t), s.GuessBool("an assertion to a generic type")
	case types.IsInterface(t):
		held, ok = v, s.implements(v[0], instr.X.Type(), t)
	default:
		s.noteAssertion(t)
		held, ok = s.Unbox(v, t), s.HasType(v, t)
	}
	if instr.CommaOk {
		if ok = s.Decide(ok); usedOnlyIfOK(instr) {
			return append(slices.Clip(held), ok)
		}
		return append(slices.Clip(s.Choose(ok, held, s.Zero(t))), ok)
	}
	s.Check(ok)
	return held
}

// usedOnlyIfOK recognises the clauses of a type switch, where the zero value of a failed assertion is never seen.
func usedOnlyIfOK(instr *ssa.TypeAssert) bool {
	branch, ok := instr.Block().Instrs[len(instr.Block().Instrs)-1].(*ssa.If)
	if !ok {
		return false
	}
	if test, ok := branch.Cond.(*ssa.Extract); !ok || test.Tuple != instr || len(instr.Block().Succs[0].Preds) != 1 {
		return false
	}
	return !slices.ContainsFunc(*instr.Referrers(), func(use ssa.Instruction) bool {
		part := use.(*ssa.Extract)
		return part.Index == 0 && slices.ContainsFunc(*part.Referrers(), func(use ssa.Instruction) bool { return use.Block() != instr.Block().Succs[0] })
	})
}

func (s *State) implements(tag *term.Term, static, wanted types.Type) *term.Term {
	tb, iface := s.Terms, wanted.Underlying().(*types.Interface)
	if types.Implements(static, iface) {
		return tb.Ne(tag, tb.Zero)
	}
	holds := tb.False
	for _, c := range s.Cases(tag) {
		if c > 0 {
			methods := s.Unknowable("which types implement "+wanted.String(), Shape{Sort: term.BoolArray})
			holds = tb.Or(holds, tb.And(tb.Gt(tag, tb.Zero), tb.Select(methods, tag)), s.clientImplements(tag, static, iface))
		} else if c < 0 && types.Implements(s.TypeOfTag(c), iface) {
			holds = tb.Or(holds, tb.Eq(tag, tb.Int(c)))
		}
	}
	return holds
}

// firstClientTag is above the numbers of all the types that code names.
const firstClientTag = 1 << 20

// clientImplements returns the condition that tag names a client's own type, to which a counterexample
// has given the methods of wanted. It cannot take one away: the static type may have been lost sight of.
func (m *Machine) clientImplements(tag *term.Term, static types.Type, wanted *types.Interface) *term.Term {
	tb := m.Terms
	has := tb.Ge(tag, tb.Int(firstClientTag))
	for method := range wanted.Methods() {
		old, _, _ := types.LookupFieldOrMethod(static, false, method.Pkg(), method.Name())
		if !method.Exported() || old != nil && !types.Identical(old.Type(), method.Type()) {
			return tb.False
		}
		signatures := m.Variable("method "+method.Name(), "signature("+method.Name()+")", Rigid, Shape{Sort: term.IntArray, Range: symbolic.NaturalRange, Coded: true})
		has = tb.And(has, tb.Eq(tb.Select(signatures, tag), tb.Int(m.TypeNumber(method.Type()))))
	}
	return has
}

// Equal returns x == y for two values of type t.
func (s *State) Equal(x, y Value, t types.Type) *term.Term {
	const boxesOpened = 2
	return s.equal(x, y, s.Layout(t), boxesOpened)
}

func (s *State) equal(x, y Value, l *layout.Layout, depth int) *term.Term {
	tb := s.Terms
	switch t := l.Type.(type) {
	case *types.Slice:
		return tb.Eq(s.IsNilSlice(AsSlice(x)), s.IsNilSlice(AsSlice(y)))
	case *types.Signature:
		return tb.Eq(x[0], y[0])
	case *types.Interface:
		same := s.equalInterfaces(x, y, depth)
		if stdlib.IsLocker(t) || stdlib.IsContext(t) {
			// Locks and contexts go by their addresses. Boxes never change, so those of the input that are equal may as well be one.
			inputs := tb.And(tb.Gt(x[0], tb.Zero), s.IsObject(x[1], EntryObject), s.IsObject(y[1], EntryObject))
			same = tb.And(same, tb.Implies(inputs, tb.Eq(x[2], y[2])))
		}
		return same
	case *types.Struct:
		same := tb.True
		for i, part := range l.Parts {
			if from, to := l.Field(i); t.Field(i).Name() != "_" {
				same = tb.And(same, s.equal(x[from:to], y[from:to], part, depth))
			}
		}
		return same
	case *types.Array:
		if l.Lossy() {
			return s.GuessBool("a comparison of large arrays")
		}
		same := tb.True
		for n, at := len(l.Parts[0].Leaves), 0; at < len(x); at += n {
			same = tb.And(same, s.equal(x[at:at+n], y[at:at+n], l.Parts[0], depth))
		}
		return same
	}
	switch {
	case l.IsString():
		return s.EqualText(AsText(x), AsText(y))
	case isPointerShaped(l):
		same := s.samePointer(AsPointer(x), AsPointer(y))
		if s.hasNoIdentity(l) && x[1] != tb.Zero && y[1] != tb.Zero {
			return tb.Or(same, tb.And(tb.Ne(x[1], tb.Zero), tb.Ne(y[1], tb.Zero), s.GuessBool("the addresses of values of size zero")))
		}
		return same
	case l.Is(layout.Float):
		return tb.And(tb.Eq(x[0], y[0]), s.IsNumber(x[0], l.Leaves[0].Bits))
	case l.Is(layout.Opaque):
		return s.GuessBool("a comparison of generic or complex values")
	}
	return tb.Eq(x[0], y[0])
}

// hasNoIdentity reports whether l is a pointer to values of size zero, which may all have one address.
func (m *Machine) hasNoIdentity(l *layout.Layout) bool {
	pointer, ok := l.Type.(*types.Pointer)
	return ok && l.Type != plainError && m.Layout(pointer.Elem()).Empty()
}

func (s *State) samePointer(p, q Pointer) *term.Term {
	tb := s.Terms
	if p.Address == tb.Zero || q.Address == tb.Zero {
		return tb.Eq(p.Address, q.Address)
	}
	same := tb.And(tb.Eq(p.Address, q.Address), tb.Or(tb.Eq(p.Object, q.Object), tb.Eq(p.Address, tb.Zero)))
	if wild := tb.Or(s.isWild(p.Object), s.isWild(q.Object), s.mayBeHandle(p, q), s.mayBeHandle(q, p)); !wild.IsFalse() {
		return tb.Ite(wild, s.GuessBool("a comparison of unsafe pointers"), same)
	}
	return same
}

func (s *State) isWild(object *term.Term) *term.Term {
	if s.Detail == Outline && IsPrivate(int(slices.Max(s.Cases(object)))) {
		return s.Terms.True // nothing escapes there, so a pointer that was read may be a private one
	}
	if !slices.Contains(s.Cases(object), WildObject) {
		return s.Terms.False
	}
	return s.IsObject(object, WildObject)
}

func (s *State) equalInterfaces(x, y Value, depth int) *term.Term {
	tb := s.Terms
	if x[0] == tb.Zero || y[0] == tb.Zero {
		return tb.Eq(x[0], y[0])
	}
	if !x[0].IsConst() && (y[0].IsConst() || slices.Max(s.Cases(x[0])) > 0) {
		x, y = y, x
	}
	same, unknown := tb.And(tb.Eq(x[0], tb.Zero), tb.Eq(y[0], tb.Zero)), tb.Ne(x[0], tb.Zero)
	known, complete := s.dynamicTypes(x[0])
	for _, t := range known {
		if l := s.Layout(t); isPointerShaped(l) || depth > 0 && types.Comparable(t) {
			same = tb.Or(same, tb.And(s.HasType(x, t), s.HasType(y, t), s.equal(s.Unbox(x, t), s.Unbox(y, t), l, depth-1)))
			unknown = tb.And(unknown, tb.Not(s.HasType(x, t)))
		} else {
			complete = false
		}
	}
	if complete {
		return same
	}
	// A value may differ from itself if it holds a NaN, and two boxes may hold equal values.
	return tb.Or(same, tb.And(unknown, tb.Eq(tb.Abs(x[0]), tb.Abs(y[0])), s.GuessBool("a comparison of two interfaces")))
}

// dynamicTypes lists the types that tag is known to be able to name, and reports whether there are no others.
func (m *Machine) dynamicTypes(tag *term.Term) (known []types.Type, complete bool) {
	complete = true
	for _, c := range m.Cases(tag) {
		switch {
		case c < 0 || c > 0 && tag.IsConst():
			known = append(known, m.TypeOfTag(c))
		case c > 0 && complete:
			known, complete = append(known, plainError), false
		}
	}
	return known, complete
}

// checkComparable raises the run-time error of comparing interfaces that hold slices, maps or functions.
func (s *State) checkComparable(x, y Value, t types.Type) {
	tb := s.Terms
	if l := s.Layout(t); (l.Lossy() || mentionsTypeParameter(t) && !types.IsInterface(l.Type) || l.Is(layout.Opaque)) && effects.HoldsInterface(t) {
		s.Check(s.GuessBool("whether a dynamic type is comparable"))
	}
	for i, leaf := range s.Layout(t).Leaves {
		if leaf.Class != layout.Tag {
			continue
		}
		if safe := s.Decide(tb.Or(s.alwaysComparable(x[i]), s.alwaysComparable(y[i]), tb.Ne(tb.Abs(x[i]), tb.Abs(y[i])))); !safe.IsTrue() {
			// A part of a struct or array is compared only if those before it are equal.
			sure := tb.And(tb.Bool(types.IsInterface(t)), s.neverComparable(x[i]))
			s.Check(tb.Or(safe, tb.And(tb.Not(sure), s.GuessBool("whether a dynamic type is comparable"))))
		}
	}
}

// neverComparable returns a condition under which it panics to compare values of the type that tag names.
func (m *Machine) neverComparable(tag *term.Term) *term.Term {
	known, _ := m.dynamicTypes(tag)
	never := m.Terms.False
	for _, t := range known {
		if !types.Comparable(t) {
			never = m.Terms.Or(never, m.HasType(Value{tag}, t))
		}
	}
	return never
}

// alwaysComparable returns a condition under which the values of the type that tag names compare without a panic.
func (m *Machine) alwaysComparable(tag *term.Term) *term.Term {
	known, complete := m.dynamicTypes(tag)
	safe := m.Terms.Eq(tag, m.Terms.Zero)
	for _, t := range known {
		if l := m.Layout(t); types.Comparable(t) && !l.Lossy() && !slices.ContainsFunc(l.Leaves, func(l layout.Leaf) bool { return l.Class == layout.Tag }) {
			safe = m.Terms.Or(safe, m.HasType(Value{tag}, t))
		} else {
			complete = false
		}
	}
	return m.Terms.Or(safe, m.Terms.Bool(complete))
}

func (s *State) checkHashable(key Value, t types.Type) { s.checkComparable(key, key, t) }
