package peers

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
)

// IsServed reports whether the package may see to it by itself that a send by root on the channel in field, or else a
// receive, goes on: by a buffer, a constructor or a goroutine. If not, that is up to clients, who may or may not.
func (f *Finder) IsServed(root *ssa.Function, field *types.Var, sending bool) bool {
	ix := f.indexOf(field)
	if ix == nil || sending && ix.mayHaveBuffer(field) {
		return true
	}
	unasked := ix.unasked(root, field)
	return slices.ContainsFunc(ix.operations, func(u operation) bool {
		return (u.act == receives) == sending && unasked[u.at.Parent()] && ix.mayBe(u.channel, field)
	})
}

// Sent lists the values that the package may send on the channel in field.
func (f *Finder) Sent(field *types.Var) (values []ssa.Value) {
	if ix := f.indexOf(field); ix != nil {
		for _, u := range ix.operations {
			if u.act == sends && ix.mayBe(u.channel, field) {
				values = append(values, u.sent)
			}
		}
	}
	return values
}

// Stored lists the values that the package assigns to field.
func (f *Finder) Stored(field *types.Var) (values []ssa.Value) {
	if ix := f.indexOf(field); ix != nil {
		for _, store := range ix.stores[field.Origin()] {
			values = append(values, store.Val)
		}
	}
	return values
}

func (ix *index) mayHaveBuffer(field *types.Var) bool {
	return slices.ContainsFunc(ix.stores[field], func(store *ssa.Store) bool {
		switch from := Origin(store.Val).(type) {
		case *ssa.Const:
			return false
		case *ssa.Parameter:
			object := from.Parent().Object()
			return object == nil || !object.Exported()
		case *ssa.MakeChan:
			size, known := capacity(from)
			return !known || size > 0
		}
		return true
	})
}

// mayBe reports whether the channel v may be one that field holds.
func (ix *index) mayBe(v ssa.Value, field *types.Var) bool {
	if other := FieldOf(v); other != nil {
		return other == field || slices.ContainsFunc(ix.stores[other], func(store *ssa.Store) bool { return ix.isStored(store.Val, field) })
	}
	switch from := Origin(v).(type) {
	case *ssa.MakeChan:
		return ix.isStored(from, field)
	case *ssa.Call:
		if callee := from.Call.StaticCallee(); callee == nil || flow.PackagePath(callee) != ix.pkg.Pkg.Path() {
			return ix.isStored(from, field)
		}
	}
	mine, theirs := layout.Elem(v.Type()), layout.Elem(field.Type())
	return mine == nil || theirs == nil || types.Identical(mine, theirs) || flow.Outermost(v.Parent()).TypeParams().Len() > 0
}

// isStored reports whether v comes from field, or goes to it.
func (ix *index) isStored(v ssa.Value, field *types.Var) bool {
	_, isNil := v.(*ssa.Const)
	return FieldOf(v) == field || !isNil && slices.ContainsFunc(ix.stores[field], func(store *ssa.Store) bool { return Origin(store.Val) == Origin(v) })
}

// unasked returns the functions that may run beside root or before it, although no client has called them:
// those of goroutines, and those that put a channel in field.
func (ix *index) unasked(root *ssa.Function, field *types.Var) map[*ssa.Function]bool {
	var work []*ssa.Function
	for _, store := range ix.stores[field] {
		work = append(work, store.Parent())
	}
	for _, fn := range ix.functions {
		for _, instr := range flow.Instructions(fn, startsGoroutine) {
			work = append(work, ix.mentioned(instr)...)
		}
	}
	reached := map[*ssa.Function]bool{}
	for ; len(work) > 0; work = work[1:] {
		if fn := work[0]; fn != root && !reached[fn] {
			reached[fn] = true
			for _, instr := range instructions(fn) {
				work = append(work, ix.mentioned(instr)...)
			}
		}
	}
	return reached
}

func startsGoroutine(instr ssa.Instruction) bool {
	if call, ok := instr.(*ssa.Call); ok && call.Call.StaticCallee() != nil {
		return slices.Contains([]string{"Go", "TryGo", "AfterFunc"}, call.Call.StaticCallee().Name())
	}
	_, ok := instr.(*ssa.Go)
	return ok
}

// mentioned lists the functions of the package that instr calls or hands on, but for finalizers, which need never run.
func (ix *index) mentioned(instr ssa.Instruction) (all []*ssa.Function) {
	if _, isFinalizer := instr.(*ssa.MakeInterface); isFinalizer {
		return nil
	}
	if call, ok := instr.(ssa.CallInstruction); ok && call.Common().IsInvoke() {
		for _, fn := range ix.functions {
			if fn.Signature.Recv() != nil && fn.Name() == call.Common().Method.Name() {
				all = append(all, fn)
			}
		}
	}
	for _, operand := range instr.Operands(nil) {
		v := Origin(*operand)
		if closure, ok := v.(*ssa.MakeClosure); ok {
			v = closure.Fn
		}
		if fn, ok := v.(*ssa.Function); ok && flow.PackagePath(fn) == ix.pkg.Pkg.Path() {
			if object, ok := fn.Object().(*types.Func); ok {
				fn = ix.pkg.Prog.FuncValue(object.Origin())
			}
			if fn != nil {
				all = append(all, fn)
			}
		}
	}
	return all
}
