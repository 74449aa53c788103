package peers

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
)

// A ticket follows one message through the function in which it is born. See replies.go.
type ticket struct {
	audit
	followed map[ssa.Value]bool

	birth  ssa.Instruction   // nil for a parameter
	spends []ssa.Instruction // the replies, and the instructions that pass the message on
	fills  []*ssa.Store      // of the channel
	awaits []ssa.Instruction // the receives from it
	copies []ssa.Value       // of the message
}

func (t *ticket) isSpentOnce(v ssa.Value) bool {
	if t.birth, _ = v.(ssa.Instruction); !t.follow(v) {
		return false
	}
	var births []ssa.Instruction
	if t.birth != nil {
		births = append(births, t.birth)
	}
	if flow.Reaches(t.spends, t.spends, births...) {
		return false
	}
	switch v := v.(type) {
	case *ssa.Alloc:
		return len(t.fills) == 1 && t.isFilledFirst(t.fills[0])
	case *ssa.Parameter:
		return t.fills == nil && t.isCalledByName(v.Parent())
	case *ssa.Extract:
		receive, isReceive := v.Tuple.(*ssa.UnOp)
		_, isSelect := v.Tuple.(*ssa.Select)
		return t.fills == nil && (isReceive && receive.Op == token.ARROW || isSelect) && (!t.mayBeZero(v) || t.checksOk(v))
	}
	return t.fills == nil && !t.mayBeZero(v)
}

// follow notes what is done with v, which is the message, its address, or the address of a variable that points to it.
// It reports false if it loses track.
func (t *ticket) follow(v ssa.Value) bool {
	if slices.Contains(t.copies, v) {
		return true
	}
	t.followed[v], t.copies = true, append(t.copies, v)
	return !slices.ContainsFunc(*v.Referrers(), func(use ssa.Instruction) bool { return !t.followUse(use, v) })
}

func (t *ticket) followUse(use ssa.Instruction, v ssa.Value) bool {
	switch use := use.(type) {
	case *ssa.BinOp:
		return true
	case *ssa.UnOp:
		return t.follow(use)
	case *ssa.Field:
		return t.message.Underlying().(*types.Struct).Field(use.Field) != t.reply
	case *ssa.FieldAddr:
		return fieldAt(use) != t.reply || t.followField(use)
	case *ssa.Store:
		variable, ok := use.Addr.(*ssa.Alloc)
		return ok && isOnlyStore(use, variable) && (use.Val != v || t.follow(variable)) && (use.Val == v || slices.Contains(t.copies, use.Val))
	case *ssa.MakeClosure:
		return t.followCapture(use, v)
	case *ssa.Send, *ssa.Select:
		t.spends = append(t.spends, use)
		return t.carries(v.Type()) && !slices.ContainsFunc(operationsAt(use), func(u operation) bool { return u.sent == v && !t.isQueue(u.channel.Type()) })
	case ssa.CallInstruction:
		t.spends = append(t.spends, use)
		return t.carries(v.Type()) && t.isOwn(use.Common()) && isOperandOnce(use, t.carries)
	}
	return false
}

// isOperandOnce reports whether instr has just one operand of a type that fits.
func isOperandOnce(instr ssa.Instruction, fits func(types.Type) bool) bool {
	return len(slices.DeleteFunc(instr.Operands(nil), func(v *ssa.Value) bool { return *v == nil || !fits((*v).Type()) })) == 1
}

// isOnlyStore reports whether each value of the variable comes from store, and is read only after it.
// A literal that captures the variable has a new one for each value.
func isOnlyStore(store *ssa.Store, variable *ssa.Alloc) bool {
	return (!variable.Heap || !flow.Reaches([]ssa.Instruction{store}, []ssa.Instruction{store}, variable)) &&
		!slices.ContainsFunc(*variable.Referrers(), func(use ssa.Instruction) bool {
			other, isStore := use.(*ssa.Store)
			return use != store && (isStore && other.Addr == variable || !flow.Precedes(store, use))
		})
}

// followCapture counts a literal that spends the ticket as one spending.
func (t *ticket) followCapture(closure *ssa.MakeClosure, v ssa.Value) bool {
	fn := closure.Fn.(*ssa.Function)
	inner := &ticket{audit: t.audit, followed: t.followed}
	if fn.Parent() == nil || !inner.follow(fn.FreeVars[slices.Index(closure.Bindings, v)]) || inner.fills != nil {
		return false
	}
	if inner.spends == nil {
		return true
	}
	// Two variables with one message would be two ways to spend it.
	twice := slices.Contains(t.spends, ssa.Instruction(closure))
	t.spends = append(t.spends, closure)
	return !twice && isCalledOnce(closure) && !flow.Reaches(inner.spends, inner.spends)
}

func (t *ticket) followField(address *ssa.FieldAddr) bool {
	return !slices.ContainsFunc(*address.Referrers(), func(use ssa.Instruction) bool {
		if store, ok := use.(*ssa.Store); ok && store.Addr == address {
			t.fills = append(t.fills, store)
			return false
		}
		load, ok := use.(*ssa.UnOp)
		return !ok || !t.followChannel(load, true)
	})
}

// followChannel notes the receives from the reply channel v, and the sends on it if those are allowed.
func (t *ticket) followChannel(v ssa.Value, maySend bool) bool {
	return !slices.ContainsFunc(*v.Referrers(), func(instr ssa.Instruction) bool {
		switch instr := instr.(type) {
		case *ssa.BinOp:
			return false
		case *ssa.ChangeType:
			return !t.followChannel(instr, maySend)
		case *ssa.Store:
			if slices.Contains(t.fills, instr) {
				return false
			}
			variable, ok := instr.Addr.(*ssa.Alloc)
			if !ok || !isOnlyStore(instr, variable) {
				return true
			}
			_, loads, ok := flow.Accesses(variable)
			return !ok || slices.ContainsFunc(loads, func(load *ssa.UnOp) bool { return !t.followChannel(load, false) })
		}
		uses := operationsAt(instr)
		return uses == nil || slices.ContainsFunc(uses, func(u operation) bool {
			switch {
			case u.sent == v:
			case u.channel != v:
				return false
			case u.act == receives:
				t.awaits = append(t.awaits, instr)
				return false
			case u.act == sends && maySend:
				t.spends = append(t.spends, instr)
				return false
			}
			return true
		})
	})
}

// isFilledFirst reports whether fill gives each new message a new channel before it goes anywhere, on which one send will not wait for ever.
func (t *ticket) isFilledFirst(fill *ssa.Store) bool {
	made, ok := Origin(fill.Val).(*ssa.MakeChan)
	fills := []ssa.Instruction{fill}
	if !ok || !flow.Precedes(made, fill) || flow.Reaches(fills, fills, made) || flow.Reaches(fills, fills, t.birth) || !t.followChannel(made, false) {
		return false
	}
	for _, v := range t.copies {
		if copied, ok := v.(*ssa.UnOp); ok && types.Identical(v.Type(), t.message) && !flow.Precedes(fill, copied) {
			return false
		}
	}
	if slices.ContainsFunc(t.spends, func(spend ssa.Instruction) bool { return !flow.Precedes(fill, spend) }) {
		return false
	}
	size, known := capacity(made)
	return known && size > 0 || !slices.ContainsFunc(t.spends, func(spend ssa.Instruction) bool { return !t.awaitsAfter(spend) })
}

// awaitsAfter reports whether the function goes straight from sending the message to waiting for the reply alone.
func (t *ticket) awaitsAfter(spend ssa.Instruction) bool {
	i := slices.IndexFunc(operationsAt(spend), func(u operation) bool { return u.sent != nil && t.carries(u.sent.Type()) })
	if i < 0 {
		return false
	}
	next := spend.Block().Instrs[slices.Index(spend.Block().Instrs, spend)+1:]
	if choice, ok := spend.(*ssa.Select); ok {
		next = caseOf(choice, i)
	}
	for jumps := 0; len(next) > 0 && jumps < len(spend.Parent().Blocks); {
		instr := next[0]
		next = next[1:]
		switch instr := instr.(type) {
		case *ssa.Jump:
			next, jumps = instr.Block().Succs[0].Instrs, jumps+1
		case *ssa.UnOp:
			if instr.Op == token.ARROW {
				return slices.Contains(t.awaits, ssa.Instruction(instr))
			}
		case *ssa.FieldAddr, *ssa.Alloc:
		default:
			return false
		}
	}
	return false
}

// caseOf returns the first instructions of case i of a select, or nil.
func caseOf(choice *ssa.Select, i int) []ssa.Instruction {
	for _, use := range *choice.Referrers() {
		if index, ok := use.(*ssa.Extract); ok && index.Index == 0 {
			for _, use := range *index.Referrers() {
				if test, ok := use.(*ssa.BinOp); ok && test.Y.(*ssa.Const).Int64() == int64(i) {
					return test.Block().Succs[0].Instrs
				}
			}
		}
	}
	return nil
}

// mayBeZero reports whether the received message v may be the zero value of a closed queue. A nil pointer has no channel to wait on.
func (t *ticket) mayBeZero(v ssa.Value) bool {
	return types.Identical(v.Type(), t.message) && slices.ContainsFunc(t.operations, func(u operation) bool { return u.act == closes && t.isQueue(u.channel.Type()) })
}

// checksOk reports whether the ticket of the received message v is spent only after a test that its queue was open.
func (t *ticket) checksOk(v *ssa.Extract) bool {
	isTest := func(instr ssa.Instruction) bool {
		test, ok := instr.(*ssa.If)
		if !ok {
			return false
		}
		open, ok := Origin(test.Cond).(*ssa.Extract)
		return ok && open.Tuple == v.Tuple && open.Index == 1
	}
	return slices.ContainsFunc(flow.Instructions(v.Parent(), isTest), func(test ssa.Instruction) bool {
		open := test.Block().Succs[0]
		return len(open.Preds) == 1 && !slices.ContainsFunc(t.spends, func(spend ssa.Instruction) bool { return !open.Dominates(spend.Block()) })
	})
}
