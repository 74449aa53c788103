package effects

import (
	"cmp"
	"go/types"
	"slices"
	"sync"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
)

// Code can travel as a value, in and out of functions that are not followed. So a summary
// says which functions and types it makes into values, and which selectors it calls: the name of a method,
// or the signature of a function value. A call may go to any value that was made and has its selector.
// Of a library's code, only that counts which the run makes into a value, or which lays bare memory of the run's.

// values numbers the selectors, and what is made into values.
type values struct {
	valueMu   sync.Mutex
	selectors map[string]int
	boxed     typeutil.Map // the number of each type, or 0 if none of its methods counts
	count     int
	targets   map[int][]target // by selector

	methods      sync.Map // of *types.Selection
	initializers sync.Map // of *ssa.Function
}

// A target is a function or a method, with the number of the value that holds it.
type target struct {
	value  int
	fn     *ssa.Function
	method *types.Selection
}

func (v *values) selector(name string) int {
	if v.selectors == nil {
		v.selectors, v.targets = map[string]int{}, map[int][]target{}
	}
	if _, ok := v.selectors[name]; !ok {
		v.selectors[name] = len(v.selectors)
	}
	return v.selectors[name]
}

func (a *Analysis) signatureSelector(sig *types.Signature) int {
	return a.selector(a.layouts.Of(sig).Key.Value())
}

// Calls records in s a call through an interface or a function value.
func (a *Analysis) Calls(s *Summary, call *ssa.CallCommon) {
	a.valueMu.Lock()
	defer a.valueMu.Unlock()
	if call.IsInvoke() {
		s.calls.add(a.selector(call.Method.Id()))
	} else {
		s.calls.add(a.signatureSelector(call.Signature()))
	}
}

// mayCall records in s the calls that the holder of a function value or an interface of type t can make.
func (a *Analysis) mayCall(s *Summary, t types.Type) {
	a.valueMu.Lock()
	defer a.valueMu.Unlock()
	switch t := t.(type) {
	case *types.Signature:
		s.calls.add(a.signatureSelector(t))
	case *types.Interface:
		for method := range t.Methods() {
			s.calls.add(a.selector(method.Id()))
		}
	}
}

// MakesFunction records in s that fn becomes a value.
func (a *Analysis) MakesFunction(s *Summary, fn *ssa.Function) {
	if flow.IsYield(fn) || !a.program.InMainModule(fn) && len(fn.FreeVars) == 0 {
		return
	}
	a.valueMu.Lock()
	defer a.valueMu.Unlock()
	selector := a.signatureSelector(fn.Signature)
	i := slices.IndexFunc(a.targets[selector], func(t target) bool { return t.fn == fn })
	if i < 0 {
		i, a.count = len(a.targets[selector]), a.count+1
		a.targets[selector] = append(a.targets[selector], target{value: a.count, fn: fn})
	}
	s.makes.add(a.targets[selector][i].value)
}

// MakesInterface records in s that a value of the concrete type t is put in an interface.
func (a *Analysis) MakesInterface(s *Summary, t types.Type) {
	methods := a.program.SSA.MethodSets.MethodSet(t)
	if methods.Len() == 0 || types.IsInterface(t) {
		return
	}
	a.valueMu.Lock()
	defer a.valueMu.Unlock()
	value, ok := a.boxed.At(t).(int)
	if !ok {
		for method := range methods.Methods() {
			if fn := a.program.SSA.FuncValue(method.Obj().(*types.Func).Origin()); fn != nil && (a.program.InMainModule(fn) || mayAct(fn)) {
				if value == 0 {
					a.count++
					value = a.count
				}
				selector := a.selector(method.Obj().Id())
				a.targets[selector] = append(a.targets[selector], target{value, fn, method})
			}
		}
		a.boxed.Set(t, value)
	}
	if value > 0 {
		s.makes.add(value)
	}
}

// mayAct reports whether a method of a library may change what the run can see.
func mayAct(fn *ssa.Function) bool {
	return IsPrimitive(fn) || !isSealed(flow.PackagePath(fn)) && !slices.Contains([]string{"Error", "String", "Unwrap", "Is"}, fn.Name())
}

// ofLibraryValue returns what a call of the library's function or method fn may do, when it is made through a value.
func (a *Analysis) ofLibraryValue(fn *ssa.Function) *Summary {
	s := &Summary{}
	if IsPrimitive(fn) {
		s.Flags = Synchronises
	} else if contract := a.contract(fn); contract == nil {
		s.Add(a.Of(fn))
	} else {
		for _, i := range contract.Written {
			s.Add(a.Reach(ParamTypes(fn.Signature)[i]))
		}
	}
	return s
}

// A Dispatch is where the dynamic calls of a summary may go. It is immutable.
type Dispatch struct {
	Targets []*ssa.Function // those of the main module, in a fixed order
	Library *Summary        // what the others do
	Effects *Summary        // what they all do together
	calls   bitset          // the selectors that were looked up
	among   bitset          // the values that they were looked up in
}

// Dispatch finds the code to which the dynamic calls of s may go, and the dynamic calls
// of that code in turn, among the values that they or made make.
func (a *Analysis) Dispatch(s, made *Summary) *Dispatch {
	d, all := &Dispatch{Effects: &Summary{}, Library: &Summary{}}, &Summary{calls: slices.Clone(s.calls), makes: slices.Clone(s.makes)}
	all.makes.addAll(made.makes)
	seen := map[*ssa.Function]bool{}
	var found []target
	for size := -1; size != len(seen); {
		size, found = len(seen), a.matching(found[:0], all.calls, all.makes)
		for _, t := range found {
			if !a.program.InMainModule(t.fn) {
				if !seen[t.fn] {
					seen[t.fn] = true
					d.Library.Add(a.ofLibraryValue(t.fn))
				}
			} else if fn := a.codeOf(t); !seen[fn] {
				seen[fn], d.Targets = true, append(d.Targets, fn)
				d.Effects.Add(a.Of(fn))
			}
		}
		d.Effects.Add(d.Library)
		all.calls.addAll(d.Effects.calls)
		all.makes.addAll(d.Effects.makes)
	}
	slices.SortFunc(d.Targets, func(f, g *ssa.Function) int {
		if f.Pos() != g.Pos() {
			return cmp.Compare(f.Pos(), g.Pos())
		}
		return cmp.Compare(f.Name(), g.Name())
	})
	d.calls, d.among = all.calls, all.makes
	return d
}

// Outdates reports whether d would have more targets among the values that made makes.
func (a *Analysis) Outdates(made *Summary, d *Dispatch) bool {
	unseen := made.makes.without(d.among)
	return unseen != nil && a.matching(nil, d.calls, unseen) != nil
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

func (v *values) matching(all []target, calls, makes bitset) []target {
	v.valueMu.Lock()
	defer v.valueMu.Unlock()
	for selector := range calls.all {
		for _, t := range v.targets[selector] {
			if makes.has(t.value) {
				all = append(all, t)
			}
		}
	}
	return all
}

// AddValues widens s by the values that t makes, and reports whether any was new.
func (s *Summary) AddValues(t *Summary) bool {
	unseen := t.makes.without(s.makes)
	s.makes.addAll(unseen)
	return unseen != nil
}

// noteValues records the code that instr makes into a value, or may find in a package variable.
func (a *Analysis) noteValues(s *Summary, instr ssa.Instruction) {
	inLibrary := !a.program.InMainModule(instr.Parent())
	if made, ok := instr.(*ssa.MakeInterface); ok && (!inLibrary || isView(made.X.Type()) || a.declaredInMainModule(made.X.Type())) {
		a.MakesInterface(s, made.X.Type())
	}
	call, _ := instr.(ssa.CallInstruction)
	for _, operand := range instr.Operands(nil) {
		switch v := (*operand).(type) {
		case *ssa.Function:
			if (call == nil || operand != &call.Common().Value) && (v.Parent() == nil || !flow.OnlyCalled(v)) && (!inLibrary || a.program.InMainModule(v)) {
				a.MakesFunction(s, v)
			}
		case *ssa.Global:
			if instr.Parent().Synthetic != packageInitializer {
				s.AddValues(a.HeldBy(v))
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

// HeldBy returns a summary that makes all the values that the initializer of its package may have put in g.
func (a *Analysis) HeldBy(g *ssa.Global) *Summary {
	initializer, t := g.Pkg.Func("init"), layout.Elem(g.Type())
	if IsOpaqueInterface(t) || !a.program.InMainModule(initializer) || !a.Reach(t).Has(Dynamic) {
		return &Summary{}
	}
	if s, ok := a.initializers.Load(initializer); ok {
		return s.(*Summary)
	}
	s := &Summary{}
	a.program.Build(initializer)
	for _, b := range initializer.Blocks {
		for _, instr := range b.Instrs {
			a.noteValues(s, instr)
		}
	}
	a.initializers.Store(initializer, s)
	return s
}
