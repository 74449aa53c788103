package concurrent

import (
	"go/token"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// What the goroutines have done to a shared lock is kept apart from memory, so an assignment to it would be missed.
// The cells of such counts serve as a log instead: after each step it is read and emptied.

// checkOverwrites returns the cases of w after a step from pos, and ends those in which it has overwritten a shared lock.
// fresh is the first address of escaped memory that was free before the step.
func (w *world) checkOverwrites(pos token.Pos, fresh *term.Term) []*world {
	harmful := w.tb.False
	for _, cell := range w.s.Cells() {
		if exec.IsPrivate(cell.Object) || !isCount(w.CellField(cell)) {
			continue
		}
		harmful = w.tb.Or(harmful, w.overwrites(cell, w.s.Memory[cell], fresh))
		delete(w.s.Memory, cell)
		// A copy of such a lock reads what was there at entry, which it no longer need be.
		w.System.Info[w.Initial(cell)] = exec.Approximate("the state of a lock that is copied")
	}
	if harmful = w.s.Decide(harmful); harmful.IsFalse() {
		return []*world{w}
	}
	lost := w.clone()
	lost.require(harmful)
	lost.giveUp(pos, "a lock, WaitGroup or Once that others can reach is overwritten while in use, or with one that may be")
	w.require(w.tb.Not(harmful))
	return []*world{lost, w}
}

// overwrites returns the condition that a write in log hits a lock that is in use, or stores one.
func (w *world) overwrites(cell exec.Cell, log, fresh *term.Term) *term.Term {
	tb := w.tb
	var from, to, value *term.Term
	switch log.Op {
	case term.OpIte:
		return tb.Ite(log.Args[0], w.overwrites(cell, log.Args[1], fresh), w.overwrites(cell, log.Args[2], fresh))
	case term.OpStore:
		from, to, value = log.Args[1], tb.AddInt(log.Args[1], 1), log.Args[2]
	case term.OpSplice:
		from, to, value = log.Args[2], log.Args[3], log.Args[1]
	default:
		return tb.False
	}
	before := w.overwrites(cell, log.Args[0], fresh)
	switch {
	case value.Op == term.OpVar && w.RoleOf(value) == exec.Input:
		return before // unknown code, which is taken to leave locks as they are
	case value.Op == term.OpFill:
		value = value.Args[0]
	case value.Sort.IsArray():
		// Shared locks that are copied are free if the goroutines hold none: for others to hold one would be a race.
		inUse := slices.ContainsFunc(w.syncObjects, func(obj *syncObject) bool { return obj.kind == aLock })
		if value = tb.One; !inUse && log.Args[1].Op == term.OpVar && w.rigid(log.Args[1]) {
			value = tb.Zero
		}
	}
	harmful := tb.Ne(value, tb.Zero)
	if cell.Object == exec.EntryObject || !w.isFresh(from, fresh) {
		harmful = tb.Or(harmful, w.hitsLock(cell.Object, from, tb.AddInt(to, -1)))
	}
	return tb.Or(before, tb.And(tb.Lt(from, to), harmful))
}

// isFresh reports whether address is in a value that was allocated at fresh or just after.
func (b *builder) isFresh(address, fresh *term.Term) bool {
	const deepest, near = 8, 1 << 40
	for range deepest {
		if distance, ok := b.tb.Sub(address, fresh).Int64(); ok && 0 <= distance && distance < near {
			return true
		}
		address = b.Encloser(address)
	}
	return false
}

// hitsLock returns the condition that a lock in use has a count at an index from first to last of the given object.
func (w *world) hitsLock(object int, first, last *term.Term) *term.Term {
	tb, hits := w.tb, w.tb.False
	within := func(address, first, last *term.Term) {
		if first == last {
			hits = tb.Or(hits, tb.Eq(address, first))
		} else {
			hits = tb.Or(hits, tb.And(tb.Le(first, address), tb.Le(address, last)))
		}
	}
	for _, obj := range w.syncObjects {
		if obj.kind != aLock || obj.memory == escaped && object == exec.EntryObject || obj.memory == atEntry && object == exec.ForeignObject {
			continue
		}
		address := obj.address
		// The count is a field of the lock, or of the struct in it. A Once has such a lock beside its flag.
		if obj.isFlag {
			within(w.Encloser(address), w.Encloser(w.Encloser(first)), w.Encloser(w.Encloser(last)))
		} else {
			within(address, first, last)
			within(address, w.Encloser(first), w.Encloser(last))
		}
	}
	return hits
}
