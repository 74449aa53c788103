package effects

import (
	"cmp"
	"fmt"
	"go/types"
	"slices"
	"sync"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
)

// Code can travel as a value, in and out of functions that are not followed. So a summary says which functions
// and types it makes into values, and which selectors it calls: the name of a method, or the signature of a
// function value. As in rapid type analysis, a call may go to any value that was made and has its selector.

// values numbers the selectors, and what is made into values.
type values struct {
	valueMu   sync.Mutex
	selectors map[string]int
	names     []string         // of the selectors
	targets   map[int][]target // by selector
	byValue   map[int][]target
	functions map[*ssa.Function]int
	adapters  map[*ssa.Function]int
	boxed     typeutil.Map // the number of each type
	boxes     map[int]*box
	count     int

	methods sync.Map // of *types.Selection
}

// A target is what a selector leads to in the value with the given number.
type target struct {
	value, selector int
	fn              *ssa.Function
	method          *types.Selection
	// forwards is set instead of fn for a value that a library has made around others: it holds the calls that it passes on.
	forwards *Summary
}

// A box is a type whose values are put in interfaces.
type box struct {
	held     types.Type
	parts    []target // the methods of what reflection finds in it
	hasParts bool
}

func (v *values) init() {
	v.selectors, v.targets, v.boxes = map[string]int{}, map[int][]target{}, map[int]*box{}
	v.functions, v.adapters, v.byValue = map[*ssa.Function]int{}, map[*ssa.Function]int{}, map[int][]target{}
}

func (v *values) selector(name string) int {
	if _, ok := v.selectors[name]; !ok {
		v.selectors[name], v.names = len(v.names), append(v.names, name)
	}
	return v.selectors[name]
}

func (v *values) newValue() int { v.count++; return v.count }

func (v *values) addTarget(t target) {
	v.targets[t.selector], v.byValue[t.value] = append(v.targets[t.selector], t), append(v.byValue[t.value], t)
}

func (v *values) targetsIn(set bitset) (all []target) {
	v.valueMu.Lock()
	defer v.valueMu.Unlock()
	for value := range set.all {
		all = append(all, v.byValue[value]...)
	}
	return all
}

func (a *Analysis) signatureSelector(sig *types.Signature) int {
	return a.selector(a.layouts.Of(sig).Key.Value())
}

// aritySelector is the second selector of a function value, by which generic code and its instances meet:
// where either side of a call mentions a type parameter, only the numbers of parameters and results must agree.
func (a *Analysis) aritySelector(sig *types.Signature, isCall bool) int {
	return a.selector(fmt.Sprint("func/", sig.Params().Len(), sig.Results().Len(), layout.IsGeneric(a.layouts.Of(sig).Key) == isCall))
}

// selectorOf gives the selector of a call through an interface or a function value.
func (a *Analysis) selectorOf(call *ssa.CallCommon) int {
	a.valueMu.Lock()
	defer a.valueMu.Unlock()
	if call.IsInvoke() {
		return a.selector(call.Method.Id())
	}
	return a.signatureSelector(call.Signature())
}

// Calls records in s a call through an interface or a function value.
func (a *Analysis) Calls(s *Summary, call *ssa.CallCommon) {
	if s.calls.add(a.selectorOf(call)); !call.IsInvoke() {
		a.mayCall(s, call.Signature())
	} else if !call.Method.Exported() {
		s.find(a.flowsOf(call.Method.Pkg()).implementers(call.Method))
	}
}

// callsMethods records in s calls of the exported methods with the given names.
func (a *Analysis) callsMethods(s *Summary, names []string) {
	a.valueMu.Lock()
	defer a.valueMu.Unlock()
	for _, name := range names {
		s.calls.add(a.selector(name))
	}
}

// mayCall records in s the calls that the holder of a function value or an interface of type t can make.
func (a *Analysis) mayCall(s *Summary, t types.Type) {
	a.valueMu.Lock()
	defer a.valueMu.Unlock()
	switch t := t.(type) {
	case *types.Signature:
		s.calls.add(a.signatureSelector(t))
		s.calls.add(a.aritySelector(t, true))
	case *types.Interface:
		for method := range t.Methods() {
			s.calls.add(a.selector(method.Id()))
		}
	}
}

// MakesFunction records in s that fn becomes a value. The body of a range does not count: see [Analysis.RunsBody].
func (a *Analysis) MakesFunction(s *Summary, fn *ssa.Function) {
	if !flow.IsYield(fn) {
		s.makes.add(a.functionValue(fn))
	}
}

// RunsBody records in s that the body of a range is a value, as it is while its iterator runs.
func (a *Analysis) RunsBody(s *Summary, body *ssa.Function) { s.makes.add(a.functionValue(body)) }

// Withdraw takes fn out of the values of s, unless kept has it.
func (a *Analysis) Withdraw(s *Summary, fn *ssa.Function, kept *Summary) {
	if value := a.functionValue(fn); s.makes.has(value) && !kept.makes.has(value) {
		s.makes[value/64] &^= 1 << (value % 64)
	}
}

func (a *Analysis) functionValue(fn *ssa.Function) int {
	a.valueMu.Lock()
	defer a.valueMu.Unlock()
	if a.functions[fn] == 0 {
		a.functions[fn] = a.newValue()
		a.addTarget(target{value: a.functions[fn], selector: a.signatureSelector(fn.Signature), fn: fn})
		a.addTarget(target{value: a.functions[fn], selector: a.aritySelector(fn.Signature, false), fn: fn})
	}
	return a.functions[fn]
}

// MakesInterface records in s that a value of the concrete type t is put in an interface.
func (a *Analysis) MakesInterface(s *Summary, t types.Type) {
	if _, isBasic := types.Unalias(t).(*types.Basic); isBasic || types.IsInterface(t) {
		return
	}
	a.valueMu.Lock()
	defer a.valueMu.Unlock()
	value, ok := a.boxed.At(t).(int)
	if !ok {
		value = a.newValue()
		a.boxed.Set(t, value)
		a.boxes[value] = &box{held: t}
		for _, method := range a.methodTargets(nil, value, t) {
			a.addTarget(method)
		}
	}
	s.makes.add(value)
}

// methodTargets appends the methods of t that can do something which the run sees.
func (a *Analysis) methodTargets(all []target, value int, t types.Type) []target {
	for method := range a.program.SSA.MethodSets.MethodSet(t).Methods() {
		object := method.Obj().(*types.Func)
		found := target{value: value, selector: a.selector(object.Id()), method: method}
		// A method of an embedded interface has no function, and only passes the call on.
		if found.fn = a.program.SSA.FuncValue(object.Origin()); found.fn != nil && (a.program.InMainModule(found.fn) || mayAct(found.fn)) {
			all = append(all, found)
		}
	}
	return all
}

// mayAct reports whether a method of a library may change what the run can see, or call its code.
func mayAct(fn *ssa.Function) bool {
	return stdlib.IsPrimitive(fn) || !slices.Contains([]string{"Error", "String", "Unwrap", "Is"}, fn.Name()) && flow.PackagePath(fn) != "context"
}

// partsOf lists the methods of the main module that reflection can find on the parts of b, or on their addresses.
func (a *Analysis) partsOf(value int, b *box) []target {
	if !b.hasParts {
		b.hasParts = true
		for part := range reflected(b.held) {
			if _, isNamed := types.Unalias(part).(*types.Named); isNamed && !types.IsInterface(part) && part != b.held {
				b.parts = a.methodTargets(b.parts, value, types.NewPointer(part))
			}
		}
		b.parts = slices.DeleteFunc(b.parts, func(t target) bool {
			return !a.program.InMainModule(t.fn) || !t.method.Obj().Exported() || types.Identical(t.method.Recv(), b.held)
		})
	}
	return b.parts
}

// reflected yields t, and the types of all that reflection may take out of a value of t and hand to other code.
func reflected(t types.Type) func(yield func(types.Type) bool) {
	return func(yield func(types.Type) bool) {
		var seen typeutil.Map
		for work := []types.Type{t}; len(work) > 0; work = work[1:] {
			if seen.Set(work[0], true) != nil {
				continue
			}
			if !yield(work[0]) {
				return
			}
			switch core := work[0].Underlying().(type) {
			case *types.Struct:
				for field := range core.Fields() {
					if field.Exported() || field.Embedded() {
						work = append(work, field.Type())
					}
				}
			case *types.Map:
				work = append(work, core.Key(), core.Elem())
			case *types.Chan:
			case interface{ Elem() types.Type }:
				work = append(work, core.Elem())
			}
		}
	}
}

// hidesCode reports whether the given calls of a library may find code in a value of type t that t's own methods do not show:
// behind an interface that it embeds or that reflection finds in it, or in the private fields of a library's type.
func (a *Analysis) hidesCode(t types.Type, calls *Summary) bool {
	for part := range reflected(t) {
		fields, isStruct := part.Underlying().(*types.Struct)
		if types.IsInterface(part) || isStruct && fields.NumFields() > 0 && !a.ownsField(fields.Field(0)) && a.Reach(part).Has(Dynamic) {
			return true
		}
		if _, isPointer := part.Underlying().(*types.Pointer); !isPointer && !calls.Has(Reflects) {
			break
		}
	}
	return embedsInterface(t)
}

// codeOf returns the function that runs when t is called.
func (a *Analysis) codeOf(t target) *ssa.Function {
	if t.method == nil {
		return t.fn
	}
	if fn, ok := a.methods.Load(t.method); ok {
		return fn.(*ssa.Function)
	}
	fn := t.fn
	if !layout.IsGeneric(a.layouts.Of(types.NewPointer(t.method.Recv())).Key) {
		fn = cmp.Or(a.program.SSA.MethodValue(t.method), fn)
	}
	a.methods.Store(t.method, fn)
	return fn
}

// noteValues records the code that instr makes into a value, or may find where the main module has stored it.
func (a *Analysis) noteValues(s *Summary, instr ssa.Instruction) {
	inModule := a.program.InMainModule(instr.Parent())
	// Of a library's own types, only those count that give methods to its caller's memory. See [Analysis.adapt] for the rest.
	if made, ok := instr.(*ssa.MakeInterface); ok && (inModule || isView(made.X.Type()) || a.declaredInMainModule(made.X.Type())) {
		a.MakesInterface(s, made.X.Type())
	}
	for fn := range functionValues(instr) {
		if inModule || a.program.InMainModule(fn) {
			a.MakesFunction(s, fn)
		}
	}
	if inModule {
		a.noteFound(s, instr)
	}
}

// functionValues yields the functions that instr uses as values.
func functionValues(instr ssa.Instruction) func(yield func(*ssa.Function) bool) {
	return func(yield func(*ssa.Function) bool) {
		call, _ := instr.(ssa.CallInstruction)
		var space [8]*ssa.Value
		for _, operand := range instr.Operands(space[:0]) {
			fn, ok := (*operand).(*ssa.Function)
			if ok && (call == nil || operand != &call.Common().Value) && (fn.Parent() == nil || !flow.OnlyCalled(fn)) && !yield(fn) {
				return
			}
		}
	}
}

// isView reports whether t is a slice, or a pointer to a number or the like, as the types are by which a library gives methods to a variable of its caller.
func isView(t types.Type) bool {
	if _, isInterface := t.Underlying().(*types.Interface); isInterface || layout.Elem(t) == nil {
		return false
	}
	_, isBasic := layout.Elem(t).Underlying().(*types.Basic)
	return isBasic
}

func (a *Analysis) declaredInMainModule(t types.Type) bool {
	for method := range a.program.SSA.MethodSets.MethodSet(t).Methods() {
		if fn := a.program.SSA.FuncValue(method.Obj().(*types.Func).Origin()); fn != nil && a.program.InMainModule(fn) {
			return true
		}
	}
	return false
}
