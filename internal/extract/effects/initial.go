package effects

import (
	"go/constant"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/layout"
)

// InitialKind says how much is known of an initial value.
type InitialKind uint8

// The kinds of initial values.
const (
	Zero      InitialKind = iota
	Constant              // Value
	Composite             // Parts, by field or index; those that are missing are zero
	SliceOf               // all of the array Parts[0], of Type
	Function              // Function
	NewError              // the result of errors.New or fmt.Errorf
	NotNil
	Unknown
)

// An Initial is what the package initializer assigns to a variable, or to a part of one.
type Initial struct {
	Kind     InitialKind
	Value    constant.Value
	Parts    map[int64]*Initial
	Type     types.Type
	Function *ssa.Function
	// ElementsFixed may be set by the user of a SliceOf whose elements nothing writes.
	ElementsFixed bool
}

// Initial returns what the initializer of its package assigns to g.
func (a *Analysis) Initial(g *ssa.Global) *Initial {
	if initial := a.facts(g.Pkg).initial[g]; initial != nil {
		return initial
	}
	return &Initial{}
}

func initialValues(initializer *ssa.Function) map[*ssa.Global]*Initial {
	r := initialReader{}
	globals := map[*ssa.Global]*Initial{}
	for _, b := range initializer.Blocks {
		for _, instr := range b.Instrs {
			if store, ok := instr.(*ssa.Store); ok {
				if target := r.at(store.Addr); target != nil && target.Kind == Zero {
					*target = r.value(store.Val)
				} else if target != nil {
					*target = Initial{Kind: Unknown}
				}
			}
		}
	}
	for variable, initial := range r {
		if g, ok := variable.(*ssa.Global); ok {
			globals[g] = initial
		}
	}
	return globals
}

// An initialReader holds the variables and the literals of an initializer, by address.
type initialReader map[ssa.Value]*Initial

// at returns the part that address refers to, or nil if it is in no variable or literal.
func (r initialReader) at(address ssa.Value) *Initial {
	var owner *Initial
	var index int64
	switch address := address.(type) {
	case *ssa.Global, *ssa.Alloc:
		if r[address] == nil {
			r[address] = &Initial{}
		}
		return r[address]
	case *ssa.FieldAddr:
		owner, index = r.at(address.X), int64(address.Field)
	case *ssa.IndexAddr:
		owner = r.at(address.X)
		if i, ok := address.Index.(*ssa.Const); ok {
			index = i.Int64()
		} else if owner != nil {
			*owner = Initial{Kind: Unknown}
		}
	}
	if owner != nil && owner.Kind == Zero {
		*owner = Initial{Kind: Composite, Parts: map[int64]*Initial{}}
	}
	if owner == nil || owner.Kind != Composite {
		return nil
	}
	if owner.Parts[index] == nil {
		owner.Parts[index] = &Initial{}
	}
	return owner.Parts[index]
}

func (r initialReader) value(v ssa.Value) Initial {
	switch v := v.(type) {
	case *ssa.Const:
		if v.Value == nil {
			return Initial{}
		}
		return Initial{Kind: Constant, Value: v.Value}
	case *ssa.Function:
		return Initial{Kind: Function, Function: v}
	case *ssa.ChangeType:
		return r.value(v.X)
	case *ssa.UnOp:
		if literal, ok := v.X.(*ssa.Alloc); ok && !literal.Heap {
			return *r.at(literal)
		}
	case *ssa.Slice:
		if array, ok := v.X.(*ssa.Alloc); ok && v.Low == nil && v.High == nil && v.Max == nil {
			return Initial{Kind: SliceOf, Type: layout.Elem(array.Type()), Parts: map[int64]*Initial{0: r.at(array)}}
		}
	case *ssa.Alloc, *ssa.MakeMap, *ssa.MakeChan, *ssa.MakeInterface, *ssa.MakeClosure:
		return Initial{Kind: NotNil}
	case *ssa.Call:
		if fn := v.Call.StaticCallee(); fn != nil && (fn.String() == "errors.New" || fn.String() == "fmt.Errorf") {
			return Initial{Kind: NewError}
		}
	}
	return Initial{Kind: Unknown}
}
