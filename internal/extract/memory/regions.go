package memory

import (
	"fmt"
	"go/types"
	"math/big"
	"strings"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A Region is a part of each object that holds values of one kind, such as one field of one type.
type Region struct {
	layout.Region
	ID     int
	Name   string
	Leaves []layout.Leaf
	Field  *types.Var
	Type   types.Type // nil for what is no Go value
	shift  *big.Int   // see offset
	// Shared is set once the region is read in an object that unknown code can write.
	Shared bool
}

// RegionFor returns the region with the key r, which holds values of the given layout.
func (h *Heap) RegionFor(r layout.Region, holds *layout.Layout, name string) *Region {
	if known := h.RegionByKey[r]; known != nil {
		return known
	}
	made := h.RegionOfLeaves(r, holds.Leaves, name)
	made.Type = holds.Type
	if h.dispatched[r.Holds] && made.enclosed() {
		h.learned = true
	}
	return made
}

// RegionOfLeaves is [Heap.RegionFor] for contents that may be no Go value.
func (h *Heap) RegionOfLeaves(r layout.Region, leaves []layout.Leaf, name string) *Region {
	if h.RegionByKey[r] == nil {
		h.RegionByKey[r] = &Region{Region: r, ID: len(h.Regions), Name: name, Leaves: leaves}
		h.Regions = append(h.Regions, h.RegionByKey[r])
	}
	return h.RegionByKey[r]
}

// FieldRegion returns the region of field i of the struct owner.
func (h *Heap) FieldRegion(owner *layout.Layout, i int) *Region {
	field := owner.Type.(*types.Struct).Field(i)
	r := h.RegionFor(layout.FieldRegion(owner, i), owner.Parts[i], field.Name())
	r.Field = field
	return r
}

// SpanRegion returns the region in which span lies.
func (h *Heap) SpanRegion(span layout.Span) *Region {
	if span.Field == nil {
		return h.ElementRegion(span.Layout)
	}
	r := h.RegionFor(span.Region, span.Layout, span.Field.Name())
	r.Field = span.Field
	return r
}

// ElementRegion returns the region of the elements of layout l.
func (h *Heap) ElementRegion(l *layout.Layout) *Region {
	return h.RegionFor(layout.ElementRegion(l), l, "elements")
}

// enclosed reports whether the addresses in r are made by [Heap.Embed].
func (r *Region) enclosed() bool { return r.Addressable() && r.Kind != layout.Elements }

// The address of a field is that of its struct times nesting, plus the number of its region
// times fieldRoom. So fields of different structs never meet, and an array field has room.
var (
	FieldRoom = term.Pow2(60)
	Nesting   = term.Pow2(76)
)

func (r *Region) offset() *big.Int {
	if r.shift == nil {
		r.shift = new(big.Int).Mul(big.NewInt(int64(r.ID+1)), FieldRoom)
	}
	return r.shift
}

// Embed gives the address of the field r of the struct at owner.
func (h *Heap) Embed(owner *term.Term, r *Region) *term.Term {
	tb := h.Terms
	address := tb.Add(tb.Scale(Nesting, owner), tb.Big(r.offset()))
	if name := h.TermName(owner); name != "" && r.Kind == layout.FieldOf {
		h.NameTerm(address, name+"."+r.Name)
	}
	return address
}

// Enclosure decodes a constant address made for a field or a variable: it returns the address
// of the struct and the field, which is nil for a variable. It reports false for other addresses.
func (h *Heap) Enclosure(address *big.Int) (owner *big.Int, field *types.Var, ok bool) {
	owner, offset := new(big.Int).DivMod(address, Nesting, new(big.Int))
	id := int(offset.Div(offset, FieldRoom).Int64()) - 1
	if id < 0 || id >= len(h.Regions) || !h.Regions[id].enclosed() {
		return nil, nil, false
	}
	return owner, h.Regions[id].Field, true
}

// CellLeaf says what the cell holds.
func (h *Heap) CellLeaf(cell Cell) layout.Leaf {
	if cell.Region < 0 {
		return layout.Leaf{Class: layout.Address}
	}
	return h.Regions[cell.Region].Leaves[cell.Leaf]
}

// CellName gives a source name for what cell holds at index, or for all of it if index is nil.
func (h *Heap) CellName(cell Cell, index *term.Term) string {
	switch cell.Region {
	case NextAddress:
		return "allocated"
	case ghost:
		name, _, _ := strings.Cut(h.Ghosts[cell.Leaf], "#") // the rest only tells it from others
		return name
	}
	r := h.Regions[cell.Region]
	base := r.Name
	owner := ""
	if index != nil {
		if owner = h.TermName(index); owner == "" && IsPrivate(cell.Object) {
			owner = h.ObjectAt(cell.Object).Name
		}
	}
	switch {
	case owner == "" || r.Kind == layout.PackageVar:
	case r.Kind == layout.FieldOf:
		base = owner + "." + r.Name
	case r.Kind == layout.MapContents:
		base = r.Name + "(" + owner + ")"
	case IsPrivate(cell.Object):
		base = owner
	default:
		base = "*" + owner
	}
	return r.Leaves[cell.Leaf].Name(base)
}

// TermName gives the source name of t, or "".
func (h *Heap) TermName(t *term.Term) string {
	if t.Op == term.OpVar {
		return t.Name
	}
	return h.System.Names[t]
}

// NameTerm gives t a source name, unless it has one.
func (h *Heap) NameTerm(t *term.Term, name string) {
	if _, named := h.System.Names[t]; !named && !t.IsConst() && t.Op != term.OpVar {
		h.System.Names[t] = name
	}
}

// Contents returns the array, or the scalar, that s has for cell.
func (s *State) Contents(cell Cell) *term.Term {
	if t := s.Memory[cell]; t != nil {
		return t
	}
	return s.heap.Initial(cell)
}

// Initial gives the contents of a cell that nothing has written.
func (h *Heap) Initial(cell Cell) *term.Term {
	if v := h.atStart[cell]; v != nil {
		return v
	}
	tb, leaf := h.Terms, h.CellLeaf(cell)
	switch {
	case cell.Region == NextAddress:
		return tb.Int(FirstAddress)
	case cell.IsGhost():
		return h.Variable(fmt.Sprint(cell), h.CellName(cell, nil), symbolic.Rigid, h.ShapeOf(leaf))
	case IsPrivate(cell.Object):
		if t := h.ObjectAt(cell.Object).Constant[cell]; t != nil {
			return t
		}
		return tb.Fill(h.ZeroLeaf(leaf))
	case cell.Object == EntryObject && (leaf.Class == layout.Object || leaf.Class == layout.Source):
		return tb.Fill(tb.Zero)
	}
	r := h.Regions[cell.Region]
	shape := h.OutsideShape(leaf)
	if cell.Object == EntryObject {
		shape = h.options.EntryShape(r, cell.Leaf)
	}
	v := h.Variable(fmt.Sprint(cell), h.CellName(cell, nil), symbolic.Rigid, shape.Array())
	switch entries := r.Kind == layout.MapContents && (r.Index == layout.MapKeys || r.Index == layout.MapValues); {
	case cell.Object == ForeignObject:
		h.System.Info[v] = ts.VarInfo{Approx: true, Text: "memory made by code that is not followed"}
	case h.options.IsPrivateState(r, leaf):
		h.System.Info[v] = HiddenFromClients
	case entries && h.Ranged[r.Owner]:
		h.System.Info[v] = ts.VarInfo{Approx: true, Text: "the entries of a map that is ranged over"}
	case entries && r.Index == layout.MapKeys:
		h.System.Info[v] = ts.VarInfo{Sparse: true}
	}
	h.atStart[cell] = v
	return v
}

// outsideObjects are those that unknown code can write.
var outsideObjects = []int{EntryObject, ForeignObject}

// HiddenFromClients describes inputs that no client of the package can choose.
var HiddenFromClients = ts.VarInfo{Approx: true, Private: true, Text: "state that is private to the package"}

// CellField returns the field of a struct that cell holds, or nil.
func (h *Heap) CellField(cell Cell) *types.Var {
	if cell.Region < 0 {
		return nil
	}
	return h.Regions[cell.Region].Field
}
