package effects

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
)

// A LibraryCall is what a library function whose source is not read may do with code.
type LibraryCall struct {
	// Handed holds the calls that it makes on the code that its arguments hold, and Ambient those on code that it finds elsewhere.
	Handed, Ambient *Summary
	// Called lists the arguments that Handed speaks of.
	Called []int
}

// OfLibraryCall reads the calls that fn makes from its signature, its contract and its row.
func (a *Analysis) OfLibraryCall(fn *ssa.Function) *LibraryCall {
	if known, ok := a.libraryCalls.Load(fn); ok {
		return known.(*LibraryCall)
	}
	row, contract := stdlib.CallbacksOf(fn), a.contract(fn)
	call := &LibraryCall{Handed: Nothing(), Ambient: Nothing()}
	if stdlib.Boxes(fn) {
		call.Ambient.Flags |= Reflects
	}
	if !row.Stores {
		for i, t := range ParamTypes(fn.Signature) {
			_, isFunction := layout.Core(t).(*types.Signature)
			shown := contract == nil || isFunction || slices.Contains(contract.Written, i)
			if shown && !row.OnlyOperands {
				call.Handed.addCalls(a.Reach(t))
			}
			if a.Reach(t).Has(Dynamic) && (shown || row.Operands != nil) || row.AnyMethod {
				call.Called = append(call.Called, i)
			}
		}
		if call.Called != nil {
			a.callsMethods(call.Handed, row.Operands)
		}
		if a.callsMethods(call.Ambient, row.Ambient); row.Reflects {
			call.Handed.Flags |= Reflects
		}
		if row.AnyMethod {
			call.Handed.Flags |= CallsAnything
		}
	}
	for _, s := range []*Summary{call.Handed, call.Ambient} {
		if len(s.calls) > 0 || s.Has(CallsAnything) {
			s.Flags |= Dynamic
		}
		if polled := Nothing(); row.Polls != nil {
			a.callsMethods(polled, row.Polls)
			s.polls = polled.calls
		} else if !row.Bounded {
			s.polls = s.calls
		}
	}
	a.libraryCalls.Store(fn, call)
	return call
}

// ofLibraryValue returns what a call of the library's function or method fn may do, when it is made through a value.
func (a *Analysis) ofLibraryValue(fn *ssa.Function) *Summary {
	if known, ok := a.libraryValues.Load(fn); ok {
		return known.(*Summary)
	}
	s, params := Nothing(), ParamTypes(fn.Signature)
	switch contract := a.contract(fn); {
	case stdlib.IsPrimitive(fn):
		s.Flags = anyOperation
	case stdlib.Ending(fn) != stdlib.Returns:
		s.Flags = Exits | Panics
	case contract == nil && (!stdlib.IsSealed(flow.PackagePath(fn)) || fn.Syntax() == nil):
		s.Add(a.Of(fn))
	default:
		for i, t := range params {
			// What is behind the receiver of a sealed package is that package's own.
			if contract != nil && slices.Contains(contract.Written, i) || contract == nil && (i > 0 || fn.Signature.Recv() == nil) {
				s.AddWrites(a.Reach(t))
			}
		}
		s.Add(a.OfLibraryCall(fn).Handed)
		s.Add(a.OfLibraryCall(fn).Ambient)
		if stdlib.Blocks(fn, fn) {
			s.Flags |= Blocks
		}
	}
	a.Adapt(s, fn)
	a.libraryValues.Store(fn, s)
	return s
}

// Adapt records in s that the library function fn may wrap the code that it is handed in what it returns,
// as io.LimitReader and sync.OnceFunc do: a call of the result may lead to calls of that code, without end.
func (a *Analysis) Adapt(s *Summary, fn *ssa.Function) {
	a.valueMu.Lock()
	value, known := a.adapters[fn]
	a.valueMu.Unlock()
	if !known {
		value = a.newAdapter(fn)
	}
	if value > 0 {
		s.makes.add(value)
	}
}

func (a *Analysis) newAdapter(fn *ssa.Function) int {
	forwards, offered := Only(Dynamic), Nothing()
	for _, t := range ParamTypes(fn.Signature) {
		forwards.addCalls(a.Reach(t))
	}
	if len(forwards.calls) > 0 {
		for result := range fn.Signature.Results().Variables() {
			if t := result.Type(); types.IsInterface(t) || layout.Elem(t) == nil {
				offered.addCalls(a.Reach(t))
			} else if stdlib.IsSealed(flow.PackagePath(fn)) {
				for method := range a.program.SSA.MethodSets.MethodSet(t).Methods() {
					a.callsMethods(offered, []string{method.Obj().Id()})
				}
			}
		}
		if !stdlib.IsSealed(flow.PackagePath(fn)) && !stdlib.CallbacksOf(fn).Bounded && !stdlib.PassesOn(fn) {
			forwards.polls = forwards.calls
		}
	}
	a.valueMu.Lock()
	defer a.valueMu.Unlock()
	if _, known := a.adapters[fn]; !known {
		if a.adapters[fn] = 0; len(offered.calls) > 0 {
			a.adapters[fn] = a.newValue()
		}
		for selector := range offered.calls.all {
			a.addTarget(target{value: a.adapters[fn], selector: selector, forwards: forwards})
		}
	}
	return a.adapters[fn]
}

// callsBack takes on the calls that a library function, whose source is not read, makes of other code.
func (sc *scanner) callsBack(callee *ssa.Function, call *ssa.CallCommon) {
	library := sc.OfLibraryCall(callee)
	sc.own.Add(library.Ambient)
	if slices.ContainsFunc(library.Called, func(i int) bool { return sc.mayHoldCode(call.Args[i], library.Handed) }) {
		sc.own.Add(library.Handed)
	}
	if stdlib.Blocks(callee, sc.fn) {
		sc.own.Flags |= Blocks
	}
}

// mayHoldCode reports whether one of the calls may find a target in the argument v. It spares the operands of most formatting.
func (sc *scanner) mayHoldCode(v ssa.Value, calls *Summary) bool {
	switch v := v.(type) {
	case *ssa.Const:
		return false
	case *ssa.MakeInterface:
		held := Nothing()
		sc.MakesInterface(held, v.X.Type())
		return sc.hidesCode(v.X.Type(), calls) || sc.matching(calls, held.makes) != nil
	case *ssa.Slice:
		if elements, ok := flow.Variadic(v); ok {
			return slices.ContainsFunc(elements, func(element ssa.Value) bool { return sc.mayHoldCode(element, calls) })
		}
	}
	return true
}

// embedsInterface reports whether a method of t is that of an interface in it.
func embedsInterface(t types.Type) bool {
	if types.IsInterface(t) {
		return true
	}
	for method := range types.NewMethodSet(t).Methods() {
		if types.IsInterface(method.Obj().(*types.Func).Signature().Recv().Type()) {
			return true
		}
	}
	return false
}

// Hands records in s the value of the concrete type t, which a library with the given calls is handed in an interface.
// It reports false if those calls may go to other values too.
func (a *Analysis) Hands(s *Summary, t types.Type, calls *Summary) (closed bool) {
	a.MakesInterface(s, t)
	unwraps := a.program.SSA.MethodSets.MethodSet(t).Lookup(nil, "Unwrap") != nil && len(calls.polls) > 0
	return !unwraps && !a.hidesCode(t, calls) && !calls.Has(CallsAnything)
}

// CallsOperands records in s what a library's code may do with the interfaces that it is handed, if it is behind call:
// it may call their methods for as long as it likes, as the ReadFrom of a writer does.
func (a *Analysis) CallsOperands(s *Summary, call *ssa.CallCommon) {
	if !call.IsInvoke() || call.Method.Pkg() == nil || a.flowsOf(call.Method.Pkg()) != noFlows {
		return
	}
	for _, arg := range call.Args {
		if types.IsInterface(arg.Type()) {
			s.calls.addAll(a.Reach(arg.Type()).calls)
			s.polls.addAll(a.Reach(arg.Type()).calls)
		}
	}
}
