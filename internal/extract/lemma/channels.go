package lemma

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
)

// channelActs is a set of the things that code does with a channel.
type channelActs uint8

const (
	closes channelActs = 1 << iota
	sends
	leaks // it comes from, or goes to, where the analysis does not follow
)

// fieldRead returns the field from which v is read, perhaps by way of a variable that is assigned once, or nil.
func fieldRead(v ssa.Value) *ssa.FieldAddr {
	load, ok := v.(*ssa.UnOp)
	if !ok || load.Op != token.MUL {
		return nil
	}
	if variable, ok := flow.Captured(load.X).(*ssa.Alloc); ok {
		if stores, _, ok := flow.Accesses(variable); ok && len(stores) == 1 && stores[0].Val != v {
			return fieldRead(stores[0].Val)
		}
	}
	address, _ := load.X.(*ssa.FieldAddr)
	return address
}

// channelUses returns all that may be done with the channels in the field.
func (u *fieldUses) channelUses() (acts channelActs) {
	if u.open {
		return leaks
	}
	w := channelWalk{field: u, seen: map[ssa.Value]bool{}}
	for _, store := range u.stores {
		acts |= w.origin(store.Val)
	}
	for _, read := range u.reads {
		acts |= w.uses(read)
	}
	return acts
}

type channelWalk struct {
	field *fieldUses
	seen  map[ssa.Value]bool
}

// origin follows v back to the make that it comes from, and returns what is done with that.
func (w channelWalk) origin(v ssa.Value) channelActs {
	switch v := v.(type) {
	case *ssa.Const:
		return 0
	case *ssa.MakeChan:
		return w.uses(v)
	case *ssa.UnOp:
		if variable, ok := flow.Captured(v.X).(*ssa.Alloc); ok && v.Op == token.MUL {
			if stores, _, ok := flow.Accesses(variable); ok && len(stores) == 1 {
				if made, ok := stores[0].Val.(*ssa.MakeChan); ok {
					return w.uses(made)
				}
			}
		}
	}
	return leaks
}

func (w channelWalk) uses(v ssa.Value) (acts channelActs) {
	if w.seen[v] {
		return 0
	}
	w.seen[v] = true
	if t, ok := v.Type().Underlying().(*types.Chan); ok && t.Dir() == types.RecvOnly {
		return 0
	}
	for _, use := range *v.Referrers() {
		acts |= w.use(use, v)
	}
	return acts
}

func (w channelWalk) use(use ssa.Instruction, v ssa.Value) (acts channelActs) {
	switch use := use.(type) {
	case *ssa.UnOp, *ssa.BinOp:
		return 0
	case *ssa.ChangeType:
		return w.uses(use)
	case *ssa.Send:
		if use.X != v {
			return sends
		}
	case *ssa.Select:
		for _, state := range use.States {
			if state.Send == v {
				return leaks
			} else if state.Chan == v && state.Dir == types.SendOnly {
				acts = sends
			}
		}
		return acts
	case *ssa.Store:
		for _, own := range w.field.stores {
			if own == use {
				return 0
			}
		}
		if variable, ok := flow.Captured(use.Addr).(*ssa.Alloc); ok {
			if _, loads, ok := flow.Accesses(variable); ok {
				for _, load := range loads {
					acts |= w.uses(load)
				}
				return acts
			}
		}
	case ssa.CallInstruction:
		if builtin, ok := use.Common().Value.(*ssa.Builtin); ok && builtin.Name() == "close" {
			return closes
		} else if ok && (builtin.Name() == "len" || builtin.Name() == "cap") {
			return 0
		}
	}
	return leaks
}
