package concurrent

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// This file holds the model Forked, which is Modular for workers: on each run a goroutine follows at most one of the workers
// that it starts. The others count as done at once, and what they do is left to the environment.
//
// It serves claims that something ends. If that never happens, some goroutine is stuck, perhaps behind a worker that
// it waits for, and so on. The run that follows just this chain is stuck too. A worker that is left out is taken to call
// its one Done, to leave other groups alone and to hold a lock only for a moment. The runs that follow it check that.

// A role says what a goroutine has to do with workers.
type role struct {
	follows bool // it has started a worker that is followed
	skipped bool // it is a worker that is about to be left out
	holds   bool // it has a shared lock
}

// watchesEnds reports whether the claim sees no more than ends, and the channels that ask for them.
func (b *builder) watchesEnds() bool {
	return !slices.ContainsFunc(b.atoms, func(atom ltl.Atom) bool {
		return !slices.Contains([]ltl.AtomKind{ltl.Returned, ltl.Exited, ltl.Finished, ltl.Closed}, atom.Kind)
	})
}

// callsDone reports whether fn, or a literal in it, has a call of WaitGroup.Done.
func callsDone(fn *ssa.Function) bool {
	isDone := func(instr ssa.Instruction) bool {
		site, ok := instr.(ssa.CallInstruction)
		return ok && site.Common().StaticCallee() != nil && site.Common().StaticCallee().String() == "(*sync.WaitGroup).Done"
	}
	return fn != nil && (flow.Instructions(fn, isDone) != nil || slices.ContainsFunc(fn.AnonFuncs, callsDone))
}

// isGroupGo reports whether fn is the method Go of a WaitGroup or of an errgroup.
func (b *builder) isGroupGo(fn *ssa.Function) bool {
	return fn != nil && (b.fullName(fn) == "(*sync.WaitGroup).Go" || b.fullName(fn) == "(*golang.org/x/sync/errgroup.Group).Go")
}

// planFork offers a go statement that starts a worker, and reports whether t is at one.
func (t *turn) planFork() bool {
	site := t.op.site.(*ssa.Go)
	callee := flow.Callee(site.Common())
	if t.Model != Forked || callee != nil && !t.Program.Build(callee) {
		return false
	}
	joins, chosen := callsDone(callee), t.isGroupGo(site.Parent())
	if !joins && !(t.watchesFinish && t.startsAgain[site]) {
		return false
	}
	t.only(func(w *world) {
		followed, group := chosen || w.choosesToFollow(t.who), w.onlyCount()
		w.finish(t.who)
		if w.spawn(t.who, site, w.running, nil); w.end != nil {
			return
		}
		worker := w.goroutines[len(w.goroutines)-1]
		if worker.skipped = !followed; joins && group != nil {
			worker.owes = exec.Value{w.tb.Int(int64(group.memory)), group.address}
		}
	})
	return true
}

// choosesToFollow reports whether goroutine g follows the worker that it is about to start, in the case at hand.
func (w *world) choosesToFollow(g int) bool {
	if w.goroutines[g].follows || !w.decide(w.as(g).GuessBool("which worker is followed")) {
		return false
	}
	w.edit(g).follows = true
	return true
}

// onlyCount returns the shared group to which the run has added, if it counts nothing else.
func (w *world) onlyCount() *syncObject {
	counted := slices.DeleteFunc(slices.Clone(w.syncObjects), func(obj *syncObject) bool { return obj.kind != aLock })
	if len(counted) != 1 || w.isZero(counted[0].counts[0]) {
		return nil
	}
	return counted[0]
}

// settleSkipped makes the Done of goroutine i, if that is a worker which has just been left out.
func (w *world) settleSkipped(i int) {
	g := w.goroutines[i]
	if g.owes == nil || !w.leftOut {
		return
	}
	for _, obj := range w.syncObjects {
		if obj.kind == aLock && obj.address == g.owes[1] {
			w.add(lock{shared: obj, counts: obj.counts}, 0, w.tb.Int(-1))
			w.edit(i).owes = nil
			return
		}
	}
}

// leaveOut takes the first call of a worker that is not followed, and reports whether it could.
func (b *builder) leaveOut(c *exec.Call, all *effects.Summary) bool {
	if all.Has(effects.Connects) {
		return false // it may be what ends another's wait
	}
	all.Flags &^= effects.Locks | effects.Counts | effects.Starts | effects.Panics
	b.leaveToEnvironment(all, true)
	c.Detach()
	return true
}

// checkWorker ends a run on which goroutine i, at its next operation, does what no worker that is left out is taken to.
func (w *world) checkWorker(i int, ends bool) {
	switch g := w.goroutines[i]; {
	case w.Model != Forked || g.site == 0:
	case g.holds && (ends || g.op.waits || g.op.primitive == looping):
		w.giveUp(w.position(g), "a worker keeps a lock")
	case ends && g.owes != nil:
		w.giveUp(w.Root.Pos(), "a worker ends without Done")
	}
}

// planOwedDone is for an operation of a worker on the shared group l, and reports whether it is one.
func (t *turn) planOwedDone(l lock, plan func(*turn, lock)) bool {
	g := t.goroutines[t.who]
	if t.Model != Forked || g.site == 0 || l.shared == nil || !t.isAtGroup() {
		return false
	}
	if t.methodName() != "Done" || g.owes == nil || g.owes[0] != t.tb.Int(int64(l.shared.memory)) || !t.decide(t.tb.Eq(g.owes[1], l.at.Address)) {
		t.giveUp(t.position(g), "a worker does more with a WaitGroup than its one Done")
		return true
	}
	plan(t, l)
	for i, m := range t.moves {
		t.moves[i].apply = func(w *world) {
			w.edit(t.who).owes = nil
			m.apply(w)
		}
	}
	return true
}

// forksInGroup takes a call of a group's Go. It first pauses for the choice, and then leaves the worker out or lets the call be made.
func (b *builder) forksInGroup(c *exec.Call) bool {
	if b.Model != Forked || !b.isGroupGo(c.Callee) {
		return false
	}
	if c.Key() != b.unblocked {
		op := b.intern(operationKey{site: c.Site, name: "fork"}, forking, func(op *operation) { op.leaves = b.pointerLeaves })
		limit := b.nowhere().Value()
		if c.Check(b.tb.Ne(c.Args[0][1], b.tb.Zero)); flow.PackagePath(c.Callee) != "sync" {
			limit = b.fieldOf(c, c.Args[0], c.Types[0], "sem")
		}
		pause(c.State, op, limit)
		return true
	}
	known := c.KnownCode(c.Args[1], c.Types[1])
	if !b.skipsWorker || len(known) != 1 || len(b.Cases(c.Args[1][0])) != 1 {
		return false
	}
	worker := *c
	worker.Callee, worker.Target, worker.Args, worker.Types = known[0], c.Args[1], nil, nil
	all := b.unobserved(&worker)
	if all == nil || all.Has(effects.Connects) {
		return false
	}
	// A worker of an errgroup may fail, which ends the group's context.
	group, fields := exec.AsPointer(c.Args[0]), layout.Core(layout.Elem(c.Types[0])).(*types.Struct)
	for i := range fields.NumFields() {
		switch field, at := fields.Field(i), c.Field(group, layout.Elem(c.Types[0]), i); field.Type().Underlying().(type) {
		case *types.Signature:
			c.Escape(c.Load(at, field.Type()), field.Type())
		case *types.Interface:
			c.Store(at, field.Type(), c.GuessValue("the error of a worker", field.Type()))
		}
	}
	return b.leaveOut(&worker, all)
}

// forking is the choice of forksInGroup. Its operand is the channel that limits the group.
var forking = &primitive{}

func init() {
	forking.plan = func(t *turn) {
		// The workers that are left out may fill the group, with the followed one among them. A claim about `finished` sees that one anyway.
		g := t.goroutines[t.who]
		mayBeFull := !t.watchesFinish && g.follows && !t.isZero(t.args[1]) && t.hasWorker(g)
		if mayBeFull {
			t.touchOutside()
		}
		if mayBeFull && g.announced {
			return
		}
		t.only(func(w *world) {
			if mayBeFull && w.decide(w.as(t.who).GuessBool("whether a group is full")) {
				w.announce(t.who)
				return
			}
			followed := w.choosesToFollow(t.who)
			w.resume(t.who, func(s *exec.State) { w.unblocked, w.skipsWorker = s.Key(), !followed })
		})
	}
}

// goesFirst reports whether g only computes and starts workers, beside the one that it follows. No other goroutine can tell, so they wait.
// If it never gets further, that run stands for all in which it does not.
func (b *builder) goesFirst(g *goroutine) bool {
	return g.follows && (g.op.primitive == looping || g.op.primitive == starting || g.op.primitive == forking && !g.announced)
}
