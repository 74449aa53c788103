package flow

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A Place is a register variable, or a field of one. Its address is never a value.
type Place struct {
	Variable ssa.Value // an Alloc, or the Phi of a loop variable
	Fields   []int
}

// Slot gives the slot of v, which is a parameter, a free variable or an instruction.
func (f *Func) Slot(v ssa.Value) int { return f.slots[v] }

// PlaceOf reports which register the address v stands for, if any.
func (f *Func) PlaceOf(v ssa.Value) (Place, bool) {
	place, ok := f.places[v]
	return place, ok
}

// Declared returns the values that can stand for the variable declared at pos, the most
// current first: the copy for this round of a loop, then its Alloc, then the parameter.
func (f *Func) Declared(pos token.Pos) []ssa.Value { return f.named[pos] }

func (f *Func) assignSlots() {
	f.slots, f.places, f.named = map[ssa.Value]int{}, map[ssa.Value]Place{}, map[token.Pos][]ssa.Value{}
	add := func(v ssa.Value) {
		f.slots[v] = len(f.Values)
		f.Values = append(f.Values, v)
	}
	for _, v := range f.SSA.Params {
		add(v)
	}
	for _, v := range f.SSA.FreeVars {
		add(v)
	}
	for _, b := range f.Blocks {
		for _, instr := range b.Instrs {
			if v, ok := instr.(ssa.Value); ok {
				add(v)
			}
			if alloc, ok := instr.(*ssa.Alloc); ok {
				f.lift(copies(alloc))
			}
		}
	}
	for _, v := range f.Values {
		switch pos := v.Pos(); v.(type) {
		case *ssa.Parameter, *ssa.FreeVar, *ssa.Phi:
			f.named[pos] = slices.Insert(f.named[pos], 0, v)
		case *ssa.Alloc:
			if !slices.ContainsFunc(f.named[pos], isAlloc) {
				f.named[pos] = slices.Insert(f.named[pos], 0, v)
			}
		}
	}
	delete(f.named, token.NoPos)
}

func isAlloc(v ssa.Value) bool { _, ok := v.(*ssa.Alloc); return ok }

func (f *Func) lift(copies []ssa.Value) {
	if _, done := f.places[copies[0]]; !done && !slices.ContainsFunc(copies, func(v ssa.Value) bool { return !canLift(v, copies) }) {
		for _, v := range copies {
			f.addPlaces(v, Place{Variable: v})
		}
	}
}

func (f *Func) addPlaces(address ssa.Value, place Place) {
	f.places[address] = place
	for _, use := range *address.Referrers() {
		if field, ok := use.(*ssa.FieldAddr); ok {
			f.addPlaces(field, Place{place.Variable, append(slices.Clone(place.Fields), field.Field)})
		}
	}
}
