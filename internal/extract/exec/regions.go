package exec

import (
	"fmt"
	"go/token"
	"go/types"
	"math/big"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// heap is what a machine has learned about memory.
type heap struct {
	objects   []*Object
	objectIDs map[objectKey]int
	escaped   map[allocationSite]bool

	regions   []*region
	regionIDs map[layout.Region]*region
	readings  map[Cell]*reading
	ranged    map[layout.Key]bool // maps whose keys a range loop reads

	atStart map[Cell]*term.Term // the variables for entry memory that this pass has described
	// A region that is first read after one of these took it in has been treated wrongly.
	clobbers     []func(*region) bool // which regions each clobber of this pass took in
	weighed      []*effects.Summary   // the calls that were passed over since nothing read what they write
	callsOutside bool
	// generic is set if the root has type parameters, and clobbering while regions are being clobbered.
	generic, clobbering bool
	// madeWild is set once a pointer is made with unsafe. No call can then be known to be idle, as passedIdly says that one was.
	madeWild, passedIdly bool
	dispatched           map[layout.Key]bool
}

type region struct {
	layout.Region
	id     int
	name   string
	leaves []layout.Leaf
	field  *types.Var
	holds  types.Type // nil for what is no Go value
	shift  *big.Int   // see offset
	// shared is set once the region is read in an object that unknown code can write.
	shared bool
	// read is set once it is read in any object.
	read bool
	// counters count the marks in it.
	counters []counter
	// watched is set if an observed expression reads it.
	watched bool
}

func (h *heap) init() {
	h.readings, h.atStart = map[Cell]*reading{}, map[Cell]*term.Term{}
	h.objectIDs, h.escaped = map[objectKey]int{}, map[allocationSite]bool{}
	h.regionIDs, h.ranged = map[layout.Region]*region{}, map[layout.Key]bool{}
}

func (h *heap) beginPass() {
	h.weighed, h.atStart = nil, map[Cell]*term.Term{}

	h.callsOutside = false
	h.clobbers, h.dispatched = nil, map[layout.Key]bool{}
}

func (m *Machine) region(r layout.Region, holds *layout.Layout, name string) *region {
	if known := m.regionIDs[r]; known != nil {
		return known
	}
	made := m.regionOfLeaves(r, holds.Leaves, name)
	made.holds = holds.Type
	if m.dispatched[r.Holds] && made.enclosed() {
		m.learned = true
	}
	return made
}

func (m *Machine) regionOfLeaves(r layout.Region, leaves []layout.Leaf, name string) *region {
	if m.regionIDs[r] == nil {
		m.regionIDs[r] = &region{Region: r, id: len(m.regions), name: name, leaves: leaves}
		m.regions = append(m.regions, m.regionIDs[r])
	}
	return m.regionIDs[r]
}

func (m *Machine) fieldRegion(owner *layout.Layout, i int) *region {
	field := owner.Type.(*types.Struct).Field(i)
	r := m.region(layout.FieldRegion(owner, i), owner.Parts[i], field.Name())
	r.field = field
	return r
}

func (m *Machine) spanRegion(span layout.Span) *region {
	if span.Field == nil {
		return m.elementRegion(span.Layout)
	}
	r := m.region(span.Region, span.Layout, span.Field.Name())
	r.field = span.Field
	return r
}

func (m *Machine) elementRegion(l *layout.Layout) *region {
	return m.region(layout.ElementRegion(l), l, "elements")
}

// enclosed reports whether the addresses in r are made by [Machine.embed].
func (r *region) enclosed() bool { return r.Addressable() && r.Kind != layout.Elements }

// The address of a field is that of its struct times nesting, plus the number of its region
// times fieldRoom. So fields of different structs never meet, and an array field has room.
var (
	fieldRoom = term.Pow2(60)
	nesting   = term.Pow2(76)
)

func (r *region) offset() *big.Int {
	if r.shift == nil {
		r.shift = new(big.Int).Mul(big.NewInt(int64(r.id+1)), fieldRoom)
	}
	return r.shift
}

// embed gives the address of the field r of the struct at owner.
func (m *Machine) embed(owner *term.Term, r *region) *term.Term {
	tb := m.Terms
	address := tb.Add(tb.Scale(nesting, owner), tb.Big(r.offset()))
	if name := m.nameOf(owner); name != "" && r.Kind == layout.FieldOf {
		m.name(address, name+"."+r.name)
	}
	return address
}

// Enclosure decodes a constant address made for a field or a variable: it returns the address
// of the struct and the field, which is nil for a variable. It reports false for other addresses.
func (m *Machine) Enclosure(address *big.Int) (owner *big.Int, field *types.Var, ok bool) {
	owner, offset := new(big.Int).DivMod(address, nesting, new(big.Int))
	id := int(offset.Div(offset, fieldRoom).Int64()) - 1
	if id < 0 || id >= len(m.regions) || !m.regions[id].enclosed() {
		return nil, nil, false
	}
	return owner, m.regions[id].field, true
}

// CellLeaf says what the cell holds.
func (m *Machine) CellLeaf(cell Cell) layout.Leaf {
	if cell.Region < 0 {
		return layout.Leaf{Class: layout.Address}
	}
	return m.regions[cell.Region].leaves[cell.Leaf]
}

// CellName gives a source name for what cell holds at index, or for all of it if index is nil.
func (m *Machine) CellName(cell Cell, index *term.Term) string {
	switch cell.Region {
	case nextAddress:
		return "allocated"
	case ghost:
		return m.ghosts[cell.Leaf]
	}
	r := m.regions[cell.Region]
	base := r.name
	owner := ""
	if index != nil {
		if owner = m.nameOf(index); owner == "" && IsPrivate(cell.Object) {
			owner = m.ObjectAt(cell.Object).Name
		}
	}
	switch {
	case owner == "" || r.Kind == layout.PackageVar:
	case r.Kind == layout.FieldOf:
		base = owner + "." + r.name
	case r.Kind == layout.MapContents:
		base = r.name + "(" + owner + ")"
	case IsPrivate(cell.Object):
		base = owner
	default:
		base = "*" + owner
	}
	return r.leaves[cell.Leaf].Name(base)
}

func (m *Machine) nameOf(t *term.Term) string {
	if t.Op == term.OpVar {
		return t.Name
	}
	return m.System.Names[t]
}

func (m *Machine) name(t *term.Term, name string) {
	if _, named := m.System.Names[t]; !named && !t.IsConst() && t.Op != term.OpVar {
		m.System.Names[t] = name
	}
}

// Contents returns the array, or the scalar, that s has for cell.
func (s *State) Contents(cell Cell) *term.Term {
	if t := s.Memory[cell]; t != nil {
		return t
	}
	return s.initial(cell)
}

// initial gives the contents of a cell that nothing has written.
func (m *Machine) initial(cell Cell) *term.Term {
	if v := m.atStart[cell]; v != nil {
		return v
	}
	tb, leaf := m.Terms, m.CellLeaf(cell)
	switch {
	case cell.Region == nextAddress:
		return tb.Int(firstAddress)
	case cell.IsGhost():
		return m.Variable(fmt.Sprint(cell), m.CellName(cell, nil), Rigid, m.ShapeOf(leaf))
	case IsPrivate(cell.Object):
		if t := m.ObjectAt(cell.Object).constant[cell]; t != nil {
			return t
		}
		return tb.Fill(m.ZeroLeaf(leaf))
	case cell.Object == EntryObject && (leaf.Class == layout.Object || leaf.Class == layout.Source):
		return tb.Fill(tb.Zero)
	}
	r := m.regions[cell.Region]
	shape := m.OutsideShape(leaf)
	if cell.Object == EntryObject {
		shape = m.contentsShape(r, cell.Leaf)
	}
	v := m.Variable(fmt.Sprint(cell), m.CellName(cell, nil), Rigid, shape.Array())
	switch entries := r.Kind == layout.MapContents && (r.Index == layout.MapKeys || r.Index == layout.MapValues); {
	case cell.Object == ForeignObject:
		m.System.Info[v] = ts.VarInfo{Approx: true, Text: "memory made by code that is not followed"}
	case m.Goal == Loops && (r.Kind == layout.PackageVar || r.field != nil && m.isHiddenField(r.field) || isHidden(leaf)):
		m.System.Info[v] = hiddenFromClients
	case entries && m.ranged[r.Owner]:
		m.System.Info[v] = ts.VarInfo{Approx: true, Text: "the entries of a map that is ranged over"}
	case entries && r.Index == layout.MapKeys:
		m.System.Info[v] = ts.VarInfo{Sparse: true}
	}
	m.atStart[cell] = v
	return v
}

// outsideObjects are those that unknown code can write.
var outsideObjects = []int{EntryObject, ForeignObject}

// assumeOutsideKeepsToArguments records the assumption, if the run reads any memory that code from outside could write.
func (m *Machine) assumeOutsideKeepsToArguments() {
	m.callsOutside = true
	if slices.ContainsFunc(m.regions, func(r *region) bool { return r.shared }) {
		m.System.Assume("code from outside writes only memory that its arguments reach")
	}
}

// hiddenFromClients describes inputs that no client of the package can choose.
var hiddenFromClients = ts.VarInfo{Approx: true, Private: true, Text: "state that is private to the package"}

// isHidden reports whether leaf is part of an unexported field.
func isHidden(leaf layout.Leaf) bool {
	return slices.ContainsFunc(strings.Split(leaf.Name(""), ".")[1:], func(field string) bool { return !token.IsExported(field) })
}

// isHiddenField reports whether clients cannot give field any value that the model allows.
// The contracts of a few library types admit only the states that their methods can produce.
func (m *Machine) isHiddenField(field *types.Var) bool {
	path := field.Pkg().Path()
	return !field.Exported() && (path == flow.PackagePath(m.Root) || !slices.Contains([]string{"time", "strings", "bytes", "bufio", "container/list"}, path))
}
