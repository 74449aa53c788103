package concurrent

import (
	"go/token"
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// This file holds the model Serial, in which workers that only add to a result under a lock, and call Done, run in one order.
//
// A private lock whose every holder gets to Unlock with no wait is never seen to be held. A section under it is blind if it is
// straight code that keeps nothing of what it reads. All that blind sections write holds anything whenever the lock changes hands,
// so their order does not matter, and they are left movers. So is Done, if only the function's own goroutine adds and waits.

// serial is what the passes have learned of that.
type serial struct {
	// usesLocks says that there is a private lock or wait group.
	usesLocks bool
	// lingers holds the sites of the locks that may be held across a wait.
	lingers map[int]bool
	// guarded holds what blind sections write, as the first leaf of a region in the first object of a site.
	guarded []exec.Cell
	// sharesGroups says that the order of Done may matter.
	sharesGroups bool
}

// A section is the hold of such a lock, within one transition.
type section struct {
	who  identity
	lock exec.Pointer
	// taken is the method by which it was.
	taken string
	// before holds the memory at its start, if it is blind.
	before map[exec.Cell]*term.Term
}

// planOn offers the moves of an operation on l, which are those of plan unless the model is coarser.
func (t *turn) planOn(l lock, plan func(*turn, lock)) {
	switch isGroup := t.isAtGroup(); {
	case l.shared != nil && (isGroup && t.losesGroups || !isGroup && t.losesLocks):
		t.planUncounted(l)
	case t.planOwedDone(l, plan):
	case l.shared != nil || t.Model != Serial:
		t.usesLocks = t.usesLocks || l.shared == nil
		plan(t, l)
	case isGroup:
		plan(t, l)
		t.moveDoneLeft(l)
	case t.lingers[t.siteOfLock(l.at)]:
		plan(t, l)
	default:
		t.planSection(l)
	}
}

func (b *builder) siteOfLock(at exec.Pointer) int { return b.siteOf(int(at.Object.Value.Int64())) }

func (b *builder) learnLingers(at exec.Pointer) {
	b.lingers[b.siteOfLock(at)] = true
	b.Learn()
}

func (t *turn) moveDoneLeft(l lock) {
	switch name := t.methodName(); {
	case name == "Done" && !t.isZero(l.counts[0]):
		if !t.sharesGroups {
			t.movesLeft()
		}
	case name == "Done" || t.goroutines[t.who].site != 0 || name == "Add" && !t.decide(t.tb.Ge(t.args[2], t.tb.Zero)):
		t.learn(&t.sharesGroups)
	}
}

func (t *turn) planSection(l lock) {
	who := t.goroutines[t.who].identity
	open := slices.IndexFunc(t.sections, func(s section) bool { return s.who == who })
	switch name := t.methodName(); {
	case t.op.locks && open < 0:
		blind := t.isBlind(t.op.site)
		t.offer(move{forced: true, leftMover: blind, apply: func(w *world) {
			w.havocGuarded(t.who)
			entered := section{who: who, lock: l.at, taken: name}
			if blind {
				entered.before = maps.Clone(w.s.Memory)
			}
			w.sections = append(slices.Clip(w.sections), entered)
			w.finish(t.who)
		}})
	case open >= 0 && t.sections[open].lock == l.at && name == releaseOf(t.sections[open].taken):
		t.offer(move{forced: true, leftMover: true, apply: func(w *world) {
			w.learnGuarded(w.sections[open])
			w.sections = slices.Delete(slices.Clone(w.sections), open, open+1)
			w.havocGuarded(t.who)
			w.finish(t.who)
		}})
	default:
		t.learnLingers(l.at)
	}
}

func releaseOf(taking string) string { return taking[:len(taking)-len("Lock")] + "Unlock" }

// closeSections learns from a transition that ends inside a section, unless its goroutine is about to crash.
func (w *world) closeSections() {
	for _, s := range w.sections {
		crashes := slices.ContainsFunc(w.goroutines, func(g *goroutine) bool { return g.identity == s.who && g.op == w.ceasing(exec.Crashed) })
		if w.end == nil && !crashes {
			w.learnLingers(s.lock)
		}
	}
}

// dropSecondFailure removes goroutine i if it is about to end the program, as another is already in the same way.
func (w *world) dropSecondFailure(i int) {
	g := w.goroutines[i]
	fails := g.op.ends == exec.Crashed || g.op.ends == exec.Panicked
	if g.site != 0 && fails && slices.ContainsFunc(w.goroutines, func(other *goroutine) bool { return other != g && other.op == g.op }) {
		w.goroutines = slices.Delete(w.goroutines, i, i+1)
		w.sections = slices.DeleteFunc(slices.Clone(w.sections), func(s section) bool { return s.who == g.identity })
	}
}

// learnGuarded learns what s has written, if it is blind.
func (w *world) learnGuarded(s section) {
	for _, cell := range w.s.Cells() {
		existed := !exec.IsPrivate(cell.Object) || s.before[exec.Cell{Object: cell.Object, Region: exec.NextAddress}] != nil
		first := exec.Cell{Object: w.siteOf(cell.Object), Region: cell.Region}
		switch {
		case s.before == nil || !existed || s.before[cell] == w.s.Memory[cell] || cell.Region == exec.NextAddress:
		case cell.IsGhost() || isCount(w.CellField(cell)):
			w.learnLingers(s.lock)
		case w.Regions[cell.Region].Kind != layout.Immutable && !slices.Contains(w.guarded, first):
			w.guarded = append(w.guarded, first)
			w.Learn()
		}
	}
}

func (w *world) havocGuarded(g int) {
	objects := []int{exec.EntryObject, exec.ForeignObject}
	for _, cell := range w.s.Cells() {
		if exec.IsPrivate(cell.Object) && cell.Region == exec.NextAddress {
			objects = append(objects, cell.Object)
		}
	}
	for _, cell := range w.guarded {
		for _, id := range objects {
			if w.siteOf(id) == cell.Object {
				w.as(g).HavocRegion(id, w.Regions[cell.Region], "what other goroutines have written under a lock")
			}
		}
	}
}

// isBlind reports whether the section that starts at the call lock is.
func (b *builder) isBlind(lock ssa.Instruction) bool {
	if _, isCall := lock.(*ssa.Call); !isCall {
		return false
	}
	rest := lock.Block().Instrs[slices.Index(lock.Block().Instrs, lock)+1:]
	deferred := false
	for n, instr := range rest {
		_, defers := instr.(*ssa.Defer)
		_, runsDefers := instr.(*ssa.RunDefers)
		switch {
		case defers && isUnlock(instr) && !deferred:
			deferred = true
		case runsDefers && deferred, !defers && !deferred && isUnlock(instr):
			return !slices.ContainsFunc(rest[:n], func(instr ssa.Instruction) bool { return isUsedBeyond(instr, rest[:n+1]) })
		case !b.onlyUpdates(instr):
			return false
		}
	}
	return false
}

func isUnlock(instr ssa.Instruction) bool {
	site, ok := instr.(ssa.CallInstruction)
	if !ok || isGo(site) {
		return false
	}
	callee := site.Common().StaticCallee()
	return callee != nil && flow.PackagePath(callee) == "sync" && (callee.Name() == "Unlock" || callee.Name() == "RUnlock")
}

func isUsedBeyond(instr ssa.Instruction, within []ssa.Instruction) bool {
	v, ok := instr.(ssa.Value)
	return ok && slices.ContainsFunc(*v.Referrers(), func(use ssa.Instruction) bool { return !slices.Contains(within, use) })
}

// onlyUpdates reports whether instr computes or writes memory, and takes no reference out of a container by a key that it has read.
func (b *builder) onlyUpdates(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.BinOp, *ssa.FieldAddr, *ssa.Field, *ssa.Convert, *ssa.ChangeType, *ssa.MakeInterface, *ssa.Alloc, *ssa.Slice, *ssa.MapUpdate, *ssa.DebugRef:
		return true
	case *ssa.UnOp:
		return instr.Op != token.ARROW
	case *ssa.Store:
		_, inRegister := b.Flows.Of(instr.Parent()).PlaceOf(instr.Addr)
		return !inRegister
	case *ssa.IndexAddr:
		return !b.hasReferences(layout.Elem(instr.Type())) ||
			!slices.ContainsFunc(*instr.Referrers(), func(use ssa.Instruction) bool { _, stores := use.(*ssa.Store); return !stores })
	case *ssa.Lookup:
		return !b.hasReferences(instr.Type())
	case *ssa.Call:
		builtin, ok := instr.Call.Value.(*ssa.Builtin)
		return ok && slices.Contains([]string{"append", "len", "min", "max", "delete", "ssa:deferstack"}, builtin.Name())
	}
	return false
}

func (b *builder) hasReferences(t types.Type) bool {
	return slices.ContainsFunc(b.Layout(t).Leaves, layout.Leaf.Reference)
}
