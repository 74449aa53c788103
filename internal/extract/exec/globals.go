package exec

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// sentinelAddresses is where sentinel errors lie in the entry memory, clear of the small numbers that witnesses prefer.
const sentinelAddresses = 1 << 40

// packageAddress is the owner of the package variables, as a struct is of its fields. No witness puts a struct there.
const packageAddress = 1 << 41

// GlobalAddress returns the address of a package variable. One that keeps its initial value is an
// object of its own with constant contents. Any other is a part of the entry memory.
func (s *State) GlobalAddress(g *ssa.Global) Pointer {
	s.noteSentinel(g)
	p, ok := s.globals[g]
	if ok {
		return p
	}
	tb, l := s.Terms, s.Layout(layout.Elem(g.Type()))
	if initial := s.fixedValue(g); initial != nil {
		p = s.ConstantObject(g.Name(), !l.Composite())
		s.globals[g] = p
		s.Timeless("initial "+g.String(), func() {
			builder := &tableBuilder{State: s.NewState(), name: g.Name(), fullName: g.String(), entries: map[Cell]map[*term.Term]*term.Term{}}
			builder.fill(p, l, nil, initial)
			builder.finish()
		})
		return p
	}
	p = Pointer{Object: tb.Int(EntryObject), Address: s.Embed(tb.Int(packageAddress), s.RegionFor(layout.PackageRegion(g.String(), l), l, g.Name()))}
	s.NameTerm(p.Address, g.Name())
	s.globals[g] = p
	return p
}

// GlobalValue returns the value of a package variable.
func (s *State) GlobalValue(g *ssa.Global) Value {
	if s.isErrorValue(g) {
		initial := s.Effects.Initial(g)
		s.noteSentinel(g)
		switch {
		case initial.Kind == effects.NewError && isError(layout.Elem(g.Type())), g.String() == "context.DeadlineExceeded", g.String() == "net.ErrClosed":
			return s.Sentinel(g.String())
		case initial.Kind == effects.SameAs && s.isErrorValue(initial.Global):
			return s.GlobalValue(initial.Global)
		}
	}
	t := layout.Elem(g.Type())
	v := s.Load(s.GlobalAddress(g), t)
	if (isFunction(t) || types.IsInterface(t)) && !isError(t) && !s.Program.InMainModule(g.Pkg.Func("init")) {
		s.libraryCode = appendNew(s.libraryCode, v[0])
	}
	return v
}

func (m *Machine) noteSentinel(g *ssa.Global) {
	if ast.IsExported(g.Name()) && m.isErrorValue(g) {
		m.System.Assume("sentinel errors such as io.EOF are constant, non-nil and distinct")
	}
}

// Sentinel returns the error that the package variable with the given full name holds, such as "io.EOF".
func (m *Machine) Sentinel(name string) Value {
	tb := m.Terms
	return Value{tb.Int(m.TypeNumber(plainError)), tb.Int(EntryObject), tb.Int(int64(sentinelAddresses + indexOf(&m.sentinels, name)))}
}

// SentinelAt gives the name of the sentinel error at a constant address, or "".
func (m *Machine) SentinelAt(address int64) string {
	if i := address - sentinelAddresses; i >= 0 && i < int64(len(m.sentinels)) {
		return m.sentinels[i]
	}
	return ""
}

// NewError returns an error that differs from all others, as errors.New does.
func (s *State) NewError() Value {
	counter := Cell{Object: ForeignObject, Region: memory.NextAddress, Leaf: 0}
	address := s.Contents(counter)
	s.Memory[counter] = s.Terms.AddInt(address, 1)
	return Value{s.Terms.Int(s.TypeNumber(plainError)), s.Terms.Int(ForeignObject), address}
}

// plainError stands for the unexported types of errors.New and fmt.Errorf.
var plainError = types.NewPointer(types.NewNamed(types.NewTypeName(0, nil, "errorString", nil), types.NewStruct(nil, nil), nil))

var errorInterface = types.Universe.Lookup("error").Type().Underlying().(*types.Interface)

// isErrorValue reports whether g is a sentinel: it is declared with an error that its package never replaces.
func (m *Machine) isErrorValue(g *ssa.Global) bool {
	if !types.Implements(layout.Elem(g.Type()), errorInterface) || m.Program.Linked(g) {
		return false
	}
	fixed, _ := m.Effects.Fixed(g)
	return fixed && m.Effects.Initial(g).Kind != effects.Zero
}

// fixedValue returns the initial value of g if g keeps it.
func (m *Machine) fixedValue(g *ssa.Global) *effects.Initial {
	if ast.IsExported(g.Name()) && !m.isErrorValue(g) || m.Program.Linked(g) {
		return nil
	}
	fixed, elements := m.Effects.Fixed(g)
	if !fixed {
		return nil
	}
	initial := *m.Effects.Initial(g)
	initial.ElementsFixed = elements && !ast.IsExported(g.Name())
	return &initial
}

// constructedField returns what address holds, if that is a private field of what a package variable
// points to, and keeps the constant that it was made with.
func (s *State) constructedField(address ssa.Value) (Value, bool) {
	selection, ok := address.(*ssa.FieldAddr)
	if !ok || len(s.constructed) == 0 {
		return nil, false
	}
	if _, inRegister := s.Top().Func.PlaceOf(address); inRegister {
		return nil, false
	}
	owner := s.Value(selection.X)
	if len(owner) != 2 || s.constructed[owner[1]] == nil {
		return nil, false
	}
	initial, field := s.constructed[owner[1]].Parts[int64(selection.Field)], layout.Core(layout.Elem(selection.X.Type())).(*types.Struct).Field(selection.Field)
	if initial == nil || field.Exported() || !s.Effects.Settled(field) {
		return nil, false
	}
	return (&tableBuilder{State: s}).value(s.Layout(field.Type()), initial), true
}

// A tableBuilder lays out the initial value of a package variable in constant objects.
type tableBuilder struct {
	*State
	name, fullName string
	newObjects     int
	cells          []Cell
	entries        map[Cell]map[*term.Term]*term.Term
	unknown        []Cell
}

// fill writes initial at p. in is the region if p is the address of a struct of which this is a field.
func (b *tableBuilder) fill(p Pointer, l *layout.Layout, in *memory.Region, initial *effects.Initial) {
	if initial == nil || initial.Kind == effects.Zero {
		return
	}
	_, isArray := l.Type.(*types.Array)
	switch {
	case l.Composite() && (initial.Kind != effects.Composite || len(initial.Parts) > memory.LargestTable):
		b.forget(p, l)
	case isArray:
		for _, i := range slices.Sorted(maps.Keys(initial.Parts)) {
			b.fill(b.ElementAt(p, b.Terms.Int(i), l.Parts[0]), l.Parts[0], nil, initial.Parts[i])
		}
	case l.Composite():
		field := int64(0)
		b.EachPart(p, l, func(p Pointer, part *layout.Layout, r *memory.Region, _ int) {
			b.fill(p, part, r, initial.Parts[field])
			field++
		})
	default:
		if in == nil {
			in = b.ElementRegion(l)
		}
		for i, t := range b.scalarValue(l, initial) {
			b.put(Cell{Object: int(p.Object.Value.Int64()), Region: in.ID, Leaf: i}, p.Address, t)
		}
	}
}

func (b *tableBuilder) scalarValue(l *layout.Layout, initial *effects.Initial) Value {
	tb := b.Terms
	switch initial.Kind {
	case effects.Constant:
		return b.Constant(initial.Value, l.Type)
	case effects.Function:
		return b.functionValue(initial.Function, Pointer{Object: tb.Int(NoObject), Address: tb.Zero})
	case effects.SliceOf:
		backing := b.Layout(initial.Type)
		length := tb.Int(backing.Type.(*types.Array).Len())
		if !initial.ElementsFixed {
			return b.sharedSlice(l, length, tb.Zero)
		}
		p := b.ConstantObject(b.name, false)
		b.fill(p, backing, nil, initial.Parts[0])
		return Slice{Object: p.Object, Before: tb.AddInt(p.Address, -1), Len: length, Spare: tb.Zero}.Value()
	case effects.BytesOf:
		length := tb.Int(int64(len(constant.StringVal(initial.Value))))
		return b.sharedSlice(l, length, b.GuessInt("the spare capacity of "+b.name, symbolic.LengthRange))
	case effects.MapOf:
		if m, ok := b.constantMap(l, initial); ok {
			return m.Value()
		}
	case effects.Boxed:
		return b.box(initial.Type, initial.Parts[0])
	case effects.Background:
		return Value{tb.Int(b.TypeNumber(types.NewPointer(initial.Type))), tb.Int(NoObject), tb.Zero}
	case effects.NewObject:
		// An input may point to it too, but no counterexample may choose what it holds.
		b.newObjects++
		address := tb.Int(int64(sentinelAddresses + indexOf(&b.sentinels, b.objectName())))
		b.constructed[address] = initial
		return Value{b.Guess("where "+b.name+" points", b.OutsideShape(l.Leaves[0])), address}
	}
	v := b.GuessValue("the initial value of "+b.name, l.Type)
	if initial.Kind != effects.Unknown && initial.Kind != effects.SameAs {
		nonzero := len(v) - 1
		if l.Leaves[0].Class != layout.Object {
			nonzero = 0
		}
		sh := b.OutsideShape(l.Leaves[nonzero])
		sh.Range = sh.Range.Meet(term.AtLeast(1))
		v[nonzero] = b.Guess("the initial value of "+b.name, sh)
	}
	return v
}

// sharedSlice returns a slice whose elements the package may write or hand out, so that an input may overlap them.
func (b *tableBuilder) sharedSlice(l *layout.Layout, length, spare *term.Term) Value {
	what := "where " + b.name + " is"
	return Slice{Object: b.Guess(what, b.OutsideShape(l.Leaves[0])), Before: b.GuessInt(what, term.AtLeast(1)), Len: length, Spare: spare}.Value()
}

// constantMap lays out a map that nothing changes, and reports false unless its keys are constant numbers or strings.
func (b *tableBuilder) constantMap(l *layout.Layout, initial *effects.Initial) (Map, bool) {
	t, size := l.Type.(*types.Map), int64(len(initial.Parts)/2)
	key := b.Layout(t.Key())
	if !initial.ElementsFixed || size > memory.LargestTable || !key.Is(layout.Integer) && !key.IsString() {
		return Map{}, false
	}
	for i := range size {
		if initial.Parts[2*i].Kind != effects.Constant {
			return Map{}, false
		}
	}
	m := b.MapOf(b.ConstantObject(b.name, false).Value(), t)
	put := func(aspect int, index *term.Term, v Value) {
		for i, leaf := range v {
			b.put(Cell{Object: int(m.Object.Value.Int64()), Region: m.region(aspect).ID, Leaf: i}, index, leaf)
		}
	}
	put(layout.MapLength, m.Address, Value{b.Terms.Int(size)})
	for i := range size {
		entry := m.entry(b.value(key, initial.Parts[2*i]))
		put(layout.MapKeys, entry, Value{b.Terms.True})
		put(layout.MapValues, entry, b.value(b.Layout(t.Elem()), initial.Parts[2*i+1]))
	}
	return m, true
}

// value returns the leaves of initial, which may be nil for zero.
func (b *tableBuilder) value(l *layout.Layout, initial *effects.Initial) (v Value) {
	_, isStruct := l.Type.(*types.Struct)
	switch {
	case initial == nil || initial.Kind == effects.Zero:
		return b.Zero(l.Type)
	case !l.Composite():
		return b.scalarValue(l, initial)
	case !isStruct || initial.Kind != effects.Composite:
		return b.GuessValue("the initial value of "+b.name, l.Type)
	}
	for i, part := range l.Parts {
		v = append(v, b.value(part, initial.Parts[int64(i)])...)
	}
	return v
}

// objectName names the pointer that was made last. The first one goes by the name of its variable.
func (b *tableBuilder) objectName() string {
	if b.newObjects == 1 {
		return b.fullName
	}
	return fmt.Sprint("pointer ", b.newObjects, " in ", b.fullName)
}

// box returns the interface that holds initial, of the concrete type t.
func (b *tableBuilder) box(t types.Type, initial *effects.Initial) Value {
	l := b.Layout(t)
	held := b.value(l, initial)
	if l.Lossy() {
		return b.scalarValue(b.Layout(anyType), &effects.Initial{Kind: effects.NotNil})
	}
	if isPointerShaped(l) || len(held) == 0 {
		return b.Box(held, t)
	}
	p := b.ConstantObject(b.name, false)
	for i, leaf := range held {
		b.put(Cell{Object: int(p.Object.Value.Int64()), Region: b.boxRegion(l).ID, Leaf: i}, p.Address, leaf)
	}
	return Value{b.Terms.Int(-b.TypeNumber(t)), p.Object, p.Address}
}

func (b *tableBuilder) put(cell Cell, address, t *term.Term) {
	if b.entries[cell] == nil {
		b.entries[cell], b.cells = map[*term.Term]*term.Term{}, append(b.cells, cell)
	}
	b.entries[cell][address] = t
}

// forget makes all the regions of a value of layout l unknown in the object of p.
func (b *tableBuilder) forget(p Pointer, l *layout.Layout) {
	for _, span := range l.Spans {
		r := b.SpanRegion(span)
		for i := range r.Leaves {
			b.unknown = appendNew(b.unknown, Cell{Object: int(p.Object.Value.Int64()), Region: r.ID, Leaf: i})
		}
	}
}

func (b *tableBuilder) finish() {
	for _, cell := range b.cells {
		b.ObjectAt(cell.Object).Constant[cell] = b.Table(b.entries[cell], b.ZeroLeaf(b.CellLeaf(cell)))
	}
	for _, cell := range b.unknown {
		b.ObjectAt(cell.Object).Constant[cell] = b.Guess("the contents of "+b.name, b.OutsideShape(b.CellLeaf(cell)).Array())
	}
}
