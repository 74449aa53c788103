package peers

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/layout"
)

// A request often carries a new channel for its one reply. Think of it as carrying a ticket too. The ticket is born with the
// channel, and travels with the message, over channels and into calls. A reply spends it. If no function spends or passes
// on a ticket twice, each channel gets at most one reply. That one never waits for ever if there is a buffer, or if
// the sender of the request does nothing but wait for it.

// Reply says why a send on the channel v always goes on, or gives "" if that is not known.
func (f *Finder) Reply(v ssa.Value) string {
	load, ok := v.(*ssa.UnOp)
	if !ok || fieldAt(load.X) == nil {
		return ""
	}
	field := fieldAt(load.X)
	if known, ok := f.replies.Load(field); ok {
		return known.(string)
	}
	reason := ""
	message, ok := types.Unalias(layout.Elem(load.X.(*ssa.FieldAddr).X.Type())).(*types.Named)
	if ix := f.indexOf(field); ok && ix != nil && !message.Obj().Exported() && message.TypeParams().Len() == 0 {
		if a := (audit{ix, message, field}); len(ix.stores[field]) > 0 && a.holds() {
			reason = message.Obj().Name() + "." + field.Name() + " is a new channel that gets at most one reply, and has room or a receiver for it"
		}
	}
	f.replies.Store(field, reason)
	return reason
}

// An audit checks the tickets of one kind of message.
type audit struct {
	*index
	message *types.Named
	reply   *types.Var
}

// carries reports whether t is the type of the message, or of a pointer to it.
func (a audit) carries(t types.Type) bool {
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
		t = pointer.Elem()
	}
	return types.Identical(t, a.message)
}

func (a audit) isQueue(t types.Type) bool {
	queue, ok := t.Underlying().(*types.Chan)
	return ok && a.carries(queue.Elem())
}

func (a audit) holds() bool {
	followed := map[ssa.Value]bool{}
	var all []ssa.Value
	for _, fn := range a.functions {
		var values []ssa.Value
		for _, p := range fn.Params {
			values = append(values, p)
		}
		for _, instr := range instructions(fn) {
			if !a.isPlain(instr) {
				return false
			}
			if v, ok := instr.(ssa.Value); ok {
				values = append(values, v)
			}
		}
		for _, v := range values {
			if !a.carries(v.Type()) {
				continue
			}
			if all = append(all, v); a.isBirth(v) && !(&ticket{audit: a, followed: followed}).isSpentOnce(v) {
				return false
			}
		}
	}
	// Any other message has been kept somewhere, or has come from nowhere.
	return !slices.ContainsFunc(all, func(v ssa.Value) bool { return !followed[v] })
}

// isPlain reports whether instr keeps the queues of messages within the package, and makes no message out of nothing.
func (a audit) isPlain(instr ssa.Instruction) bool {
	if v, ok := instr.(ssa.Value); ok && fieldAt(v) != nil && fieldAt(v).Exported() && a.isQueue(fieldAt(v).Type()) {
		return false
	}
	return !slices.ContainsFunc(instr.Operands(nil), func(operand *ssa.Value) bool {
		switch v := (*operand).(type) {
		case nil:
			return false
		case *ssa.Const:
			return types.Identical(v.Type(), a.message)
		case *ssa.Global:
			return a.carries(v.Type()) || token.IsExported(v.Name()) && a.isQueue(layout.Elem(v.Type()))
		case *ssa.Function:
			call, isCall := instr.(ssa.CallInstruction)
			return (!isCall || operand != &call.Common().Value) && slices.ContainsFunc(v.Params, func(p *ssa.Parameter) bool { return a.carries(p.Type()) })
		}
		if !a.isQueue((*operand).Type()) {
			return false
		}
		switch instr := instr.(type) {
		case *ssa.MakeInterface:
			return true
		case *ssa.Return:
			return token.IsExported(instr.Parent().Name())
		case ssa.CallInstruction:
			_, isBuiltin := instr.Common().Value.(*ssa.Builtin)
			return !isBuiltin && !a.isOwn(instr.Common())
		}
		return false
	})
}

// isOwn reports whether call is of a function that the audit reads.
func (a audit) isOwn(call *ssa.CallCommon) bool {
	return slices.Contains(a.functions, call.StaticCallee())
}

// isBirth reports whether v is a message that a function is handed, receives or makes.
func (a audit) isBirth(v ssa.Value) bool {
	switch v := v.(type) {
	case *ssa.Parameter, *ssa.Extract:
		return true
	case *ssa.UnOp:
		return v.Op == token.ARROW
	case *ssa.Alloc:
		return !slices.ContainsFunc(*v.Referrers(), func(use ssa.Instruction) bool {
			store, ok := use.(*ssa.Store)
			return ok && store.Addr == v
		})
	}
	return false
}

// isCalledByName reports whether fn has callers, and the package has them all.
func (a audit) isCalledByName(fn *ssa.Function) (called bool) {
	for _, caller := range a.functions {
		for _, instr := range instructions(caller) {
			if call, ok := instr.(ssa.CallInstruction); ok && call.Common().IsInvoke() && call.Common().Method.Name() == fn.Name() {
				return false
			} else if ok && call.Common().StaticCallee() == fn {
				called = true
			} else if closure, ok := instr.(*ssa.MakeClosure); ok && closure.Fn == fn && !isCalledOnce(closure) {
				return false
			} else if ok && closure.Fn != fn && fn.Object() != nil && closure.Fn.(*ssa.Function).Object() == fn.Object() {
				return false
			}
		}
	}
	return called && (fn.Parent() != nil || !token.IsExported(fn.Name()) || fn.Signature.Recv() != nil && a.carries(fn.Signature.Recv().Type()))
}

// isCalledOnce reports whether each closure that the instruction makes is the target of one call, and nothing else.
func isCalledOnce(closure *ssa.MakeClosure) bool {
	uses := *closure.Referrers()
	if len(uses) != 1 {
		return false
	}
	call, ok := uses[0].(ssa.CallInstruction)
	return ok && call.Common().Value == closure && call.Block() == closure.Block()
}
