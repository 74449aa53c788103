package effects

import (
	"go/constant"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/program"
)

// InitialKind says how much is known of an initial value.
type InitialKind uint8

// The kinds of initial values.
const (
	Zero       InitialKind = iota
	Constant               // Value
	Composite              // Parts, by field or index; those that are missing are zero
	SliceOf                // all of the array Parts[0], of Type
	BytesOf                // the string Value as a slice of bytes
	MapOf                  // the keys Parts[0], Parts[2] and so on, each with its value after it
	Function               // Function
	NewError               // the result of errors.New or fmt.Errorf
	Boxed                  // Parts[0], of Type, in an interface
	SameAs                 // the value of the variable Global
	NewObject              // a pointer to memory of its own, which is no array; Parts holds the fields that are known to start as constants
	Background             // the result of context.Background, of Type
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
	Global   *ssa.Global
	// ElementsFixed may be set by the user of a SliceOf or MapOf whose elements nothing writes.
	ElementsFixed bool
}

// Initial returns what the initializer of its package assigns to g.
func (a *Analysis) Initial(g *ssa.Global) *Initial {
	if program.Stampable(g) {
		return &Initial{Kind: Unknown}
	}
	if initial := a.facts(g.Pkg).initial[g]; initial != nil {
		return initial
	}
	return &Initial{}
}

func initialValues(initializer *ssa.Function) map[*ssa.Global]*Initial {
	r := read(initializer)
	globals := map[*ssa.Global]*Initial{}
	for variable, initial := range r.values {
		if g, ok := variable.(*ssa.Global); ok {
			globals[g] = initial
		}
	}
	return globals
}

// An initialReader follows the assignments of a function that runs once.
type initialReader struct {
	fn *ssa.Function
	// values holds the variables and the literals by address, and what was loaded from them by the load.
	values map[ssa.Value]*Initial
}

func read(fn *ssa.Function) initialReader {
	r := initialReader{fn, map[ssa.Value]*Initial{}}
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			switch instr := instr.(type) {
			case *ssa.UnOp:
				if local, ok := instr.X.(*ssa.Alloc); ok && !local.Heap {
					loaded := *r.at(local)
					r.values[instr] = &loaded
				}
			case *ssa.MakeMap:
				r.values[instr] = &Initial{Kind: MapOf, Parts: map[int64]*Initial{}}
			case *ssa.MapUpdate:
				if literal := r.values[instr.Map]; literal != nil && literal.Kind == MapOf {
					key, value, n := r.value(instr.Key), r.value(instr.Value), int64(len(literal.Parts))
					literal.Parts[n], literal.Parts[n+1] = &key, &value
				}
			case *ssa.Store:
				if target := r.at(instr.Addr); target != nil && target.Kind == Zero {
					*target = r.value(instr.Val)
				} else if target != nil {
					*target = Initial{Kind: Unknown}
				}
			}
		}
	}
	return r
}

// at returns the part that address refers to, or nil if it is in no variable or literal.
func (r initialReader) at(address ssa.Value) *Initial {
	var owner *Initial
	var index int64
	switch address := address.(type) {
	case *ssa.Global, *ssa.Alloc:
		if r.values[address] == nil {
			r.values[address] = &Initial{}
		}
		return r.values[address]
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
		if g, ok := v.X.(*ssa.Global); ok && types.IsInterface(v.Type()) {
			return Initial{Kind: SameAs, Global: g}
		} else if loaded := r.values[v]; loaded != nil {
			return *loaded
		}
	case *ssa.Slice:
		if array, ok := v.X.(*ssa.Alloc); ok && v.Low == nil && v.High == nil && v.Max == nil {
			return Initial{Kind: SliceOf, Type: layout.Elem(array.Type()), Parts: map[int64]*Initial{0: r.at(array)}}
		}
	case *ssa.Convert:
		if text, ok := v.X.(*ssa.Const); ok && text.Value != nil && text.Value.Kind() == constant.String && isBytes(v.Type()) {
			return Initial{Kind: BytesOf, Value: text.Value}
		}
	case *ssa.MakeInterface:
		held := r.value(v.X)
		return Initial{Kind: Boxed, Type: v.X.Type(), Parts: map[int64]*Initial{0: &held}}
	case *ssa.Alloc:
		if _, isArray := layout.Core(layout.Elem(v.Type())).(*types.Array); !isArray {
			return Initial{Kind: NewObject, Parts: r.constantFields(v, nil)}
		}
		return Initial{Kind: NotNil}
	case *ssa.MakeMap:
		return *r.values[v]
	case *ssa.MakeChan, *ssa.MakeClosure:
		return Initial{Kind: NotNil}
	case *ssa.Call:
		if fn := v.Call.StaticCallee(); fn != nil {
			return r.result(fn, v.Call.Args)
		}
	}
	return Initial{Kind: Unknown}
}

func isBytes(t types.Type) bool {
	return types.Identical(t.Underlying(), types.NewSlice(types.Typ[types.Byte]))
}

const packageInitializer = "package initializer"

// result describes what fn returns, if that is new or the value of another variable.
func (r initialReader) result(fn *ssa.Function, args []ssa.Value) Initial {
	if fn.String() == "context.Background" {
		return Initial{Kind: Background, Type: fn.Signature.Results().At(0).Type()}
	}
	if fn.String() == "errors.New" || fn.String() == "fmt.Errorf" {
		return Initial{Kind: NewError}
	}
	if r.fn.Synthetic == packageInitializer && fn.Pkg == r.fn.Pkg && len(fn.Blocks) == 1 {
		instrs := fn.Blocks[0].Instrs
		if end, ok := instrs[len(instrs)-1].(*ssa.Return); ok && len(end.Results) == 1 {
			if result := read(fn).value(end.Results[0]); result.Kind == NewError || result.Kind == SameAs {
				return result
			}
		}
	}
	if r.fn.Synthetic == packageInitializer && fn.Pkg == r.fn.Pkg {
		if made := constructedBy(fn); made != nil {
			return Initial{Kind: NewObject, Parts: r.constantFields(made, args)}
		}
	}
	return Initial{Kind: Unknown}
}
