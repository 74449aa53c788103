package concurrent

import (
	"fmt"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// This file holds the models Skeleton and Modular, which build a system from what the claim can see.
//
// A callee that it cannot see is one step, and a goroutine that it cannot see ends as soon as it starts. What they
// do from then on is left to the environment. That environment is a worse one than usual: it takes none of the usual
// care of the run's timers, buffers, locks and counters, and may end the program.

// overlooked is what the passes have learned of the code that is left out.
type overlooked struct {
	// overlooks says that some of it synchronises.
	overlooks bool
	// losesLocks and losesGroups say that the counts of shared locks, or of shared wait groups, mean nothing.
	losesLocks, losesGroups bool
	// mayPanic and mayQuit say that a goroutine among it may end the program.
	mayPanic, mayQuit bool
	// volatile holds the regions of outside memory of which a skeleton keeps nothing from one location to the next.
	volatile map[int]bool
	// startsAgain holds the go statements that run in a loop.
	startsAgain map[ssa.CallInstruction]bool
	// skipsWorker says that the goroutine which is being run is to leave a worker out, and leftOut that it was that worker. See forks.go.
	skipsWorker, leftOut bool
}

// The weights up to which a callee is followed anyway, in each model.
const smallInSkeleton, smallInModular = 60, 250

func (b *builder) isSketch() bool {
	return b.Model == Skeleton || b.Model == Modular || b.Model == Forked
}

// overlook takes the calls that the model passes over.
func (b *builder) overlook(c *exec.Call) bool {
	if !b.isSketch() || c.Callee == nil {
		return false
	}
	starts, inModule := len(c.Stack) == 1 && c.Stack[0].Starts() && isGo(c.Site), b.Program.InMainModule(c.Callee)
	ofGroup := starts && !inModule && c.Callee.Parent() != nil && builtOnPrimitives(c.Callee, flow.PackagePath(c.Callee))
	if !ofGroup && (!inModule && !b.mayOverlookLibrary(c) || c.Callee.Parent() != nil && !starts) {
		return false
	}
	all := b.unobserved(c)
	if all == nil || !inModule && !ofGroup && !all.Has(effects.Loops) {
		return false
	}
	if !inModule {
		b.lend(c)
	}
	if ofGroup {
		all.Flags |= effects.Synchronises | effects.Locks | effects.Counts | effects.Waits
	}
	if starts && b.skipsWorker {
		b.leftOut = b.leaveOut(c, all)
		return b.leftOut
	}
	if starts && b.detaches(c, all) {
		if b.leaveToEnvironment(all, true); all.Has(effects.Panics|effects.Exits) && inModule {
			b.System.Leads.Ender = c.Name()
		}
		c.Detach()
		return true
	}
	if starts || !b.passes(c, all) {
		return false
	}
	mayStay, synchronises := all.Has(effects.Loops|effects.Blocks|effects.Waits|effects.Stalls), all.Has(effects.Synchronises|effects.Starts)
	if synchronises {
		b.leaveToEnvironment(all, all.Has(effects.Spawns))
	}
	if stays := mayStay && b.Model == Skeleton; (stays || synchronises) && c.Key() != b.unblocked {
		p := &primitive{plan: func(t *turn) { t.planOverlooked(stays, synchronises) }}
		pause(c.State, b.intern(operationKey{c.Site, c.Callee, fmt.Sprint("overlooked", stays, synchronises)}, p, nil), nil)
	} else {
		c.Overlook(mayStay && b.Model != Skeleton)
	}
	return true
}

// unobserved returns all that c may do, or nil if the claim can see it.
func (b *builder) unobserved(c *exec.Call) *effects.Summary {
	all := c.Unobserved()
	if all != nil && b.Sees(all) {
		all.Flags |= effects.Synchronises | effects.Stalls
	}
	if all != nil && b.usesHidden(all) {
		all.Flags |= effects.Connects
	}
	return all
}

// mayOverlookLibrary reports whether c, a call of a library, matters only for the calls that it makes of the main module.
func (b *builder) mayOverlookLibrary(c *exec.Call) bool {
	path := flow.PackagePath(c.Callee)
	return b.Model == Skeleton && !stdlib.IsSealed(path) && !builtOnPrimitives(c.Callee, path) && !b.Effects.Of(c.Callee).Has(effects.Blocks|effects.Starts)
}

func isGo(site ssa.CallInstruction) bool { _, ok := site.(*ssa.Go); return ok }

// hasEvents reports whether the claim has an atom that any goroutine's use of a channel may fire.
func (b *builder) hasEvents() bool {
	return slices.ContainsFunc(b.subjects, func(sub *subject) bool { return sub.Kind == ltl.Send || sub.Kind == ltl.Recv })
}

// seesWaits reports whether an atom could tell when code with the given effects waits.
func (b *builder) seesWaits(all *effects.Summary) bool {
	return b.hasEvents() && all.Has(effects.Waits) || b.watchesWaits && all.Has(effects.Waits|effects.Stalls|effects.Blocks)
}

// detaches reports whether the goroutine that c starts is left out.
func (b *builder) detaches(c *exec.Call, all *effects.Summary) bool {
	if b.seesWaits(all) || b.namesLocks && all.Has(effects.Unpaired) || b.Model == Forked && (b.watchesFinish || all.Has(effects.Counts)) {
		return false
	}
	return b.Model == Skeleton || b.startsAgain[c.Site] || b.Effects.Of(c.Callee).Weight > smallInModular
}

// passes reports whether the call c is one step.
func (b *builder) passes(c *exec.Call, all *effects.Summary) bool {
	weight := b.Effects.Of(c.Callee).Weight
	switch {
	case b.seesWaits(all) || b.namesLocks && all.Has(effects.Locks) || b.watchesFinish && all.Has(effects.Spawns):
		return false
	case b.Model == Skeleton:
		return weight > smallInSkeleton || all.Has(effects.Loops)
	case all.Has(effects.Unpaired | effects.Counts | effects.Starts | effects.Connects):
		return false
	case b.hasStops(c.Callee):
		return true
	case all.Has(effects.Waits) && c.Top().Block != nil && c.Top().Func.InLoop(c.Top().Block):
		// Its result may be what ends the loop.
		return false
	}
	onlyActs := all.Has(effects.Synchronises) && !all.Has(effects.Waits) && c.Results().Len() == 0
	return weight > smallInModular || all.Has(effects.Locks) || onlyActs
}

func (b *builder) hasStops(fn *ssa.Function) bool {
	if spec := b.Program.SpecOf(fn); spec != nil {
		for _, claim := range spec.Claims {
			if claim.Stops {
				return true
			}
		}
	}
	return false
}

// leaveToEnvironment learns that the environment may do all that code which is left out does. lasts says that this may go on beside the run.
func (b *builder) leaveToEnvironment(all *effects.Summary, lasts bool) {
	learnIf := func(holds bool, fact *bool) {
		if holds {
			b.learn(fact)
		}
	}
	b.learn(&b.overlooks)
	// In a skeleton a callee may stay for ever with a lock in hand.
	learnIf(all.Has(effects.Unpaired) || all.Has(effects.Locks) && (lasts || all.Has(effects.Starts) || b.Model == Skeleton), &b.losesLocks)
	learnIf(all.Has(effects.Counts|effects.Starts), &b.losesGroups)
	learnIf(lasts && all.Has(effects.Panics), &b.mayPanic)
	learnIf(lasts && all.Has(effects.Exits), &b.mayQuit)
	for _, fact := range []*bool{&b.interrupted, &b.hides, &b.hidesOthers} {
		learnIf(all.Has(effects.Connects), fact)
	}
	if all.Has(effects.Counts) {
		b.System.Assume("no WaitGroup goes negative in code that is left out")
	}
	if wider := effects.Nothing(); b.reachable.Exceeded(all) {
		wider.Add(b.reachable)
		wider.AddWrites(all)
		b.reachable = wider
		b.Learn()
	}
}

// planOverlooked lets a call that is one step return, or stay for ever if it may.
func (t *turn) planOverlooked(stays, synchronises bool) {
	t.touchOutside()
	t.offer(move{forced: !stays, apply: func(w *world) {
		if synchronises {
			w.interfere(t.who)
		}
		t.makeCall(w)
	}})
}

// offerEnds adds the moves by which a goroutine that is left out ends the program.
func (at *situation) offerEnds() {
	if !slices.ContainsFunc(at.goroutines, func(g *goroutine) bool { return g.op != at.departed }) {
		return
	}
	offer := func(may bool, kind exec.StopKind) {
		if may {
			at.ambient = append(at.ambient, move{apply: func(w *world) { w.cease(0, kind) }})
		}
	}
	offer(at.mayPanic, exec.Panicked)
	offer(at.mayQuit, exec.Quit)
}

// methodName gives the name of the method at which the goroutine is.
func (t *turn) methodName() string {
	return stdlib.CalleeName(t.op.callee, t.op.site.(ssa.CallInstruction).Common())
}

func (t *turn) isAtGroup() bool {
	return t.op.callee != nil && flow.ReceiverName(t.op.callee) == "WaitGroup"
}

// planUncounted is for a shared lock or wait group that the code which is left out may use in any way.
func (t *turn) planUncounted(l lock) {
	guess := func(w *world, what string) bool { return w.decide(w.as(t.who).GuessBool(what)) }
	switch name := t.methodName(); name {
	case "Lock", "RLock":
		t.offer(move{apply: func(w *world) { w.acquire(t.who, l, "takes the lock") }})
	case "TryLock", "TryRLock":
		t.only(func(w *world) {
			if guess(w, "whether a lock is free") {
				w.acquire(t.who, l, "takes the lock", w.tb.True)
			} else {
				w.finish(t.who, w.tb.False)
			}
		})
	case "Unlock", "RUnlock":
		t.only(func(w *world) {
			if name == "Unlock" || w.goroutines[t.who].site == 0 || guess(w, "whose hold an RUnlock ends") {
				w.hold(l, -1)
			}
			w.finish(t.who)
		})
	case "Wait":
		t.offer(move{apply: func(w *world) {
			w.interfere(t.who)
			w.finish(t.who)
		}})
	default:
		t.only(func(w *world) {
			if (name == "Done" || w.decide(w.tb.Lt(t.args[2], w.tb.Zero))) && guess(w, "whether a WaitGroup goes negative") {
				w.panic(t.who, "negative WaitGroup counter")
			} else {
				w.finish(t.who)
			}
		})
	}
}

// forgets reports whether the model does without knowing that ch is closed: it is from outside, and may then do anything again.
func (w *world) forgets(ch *syncObject) bool {
	return w.isSketch() && ch.object == outsideObject && ch.kind == aChannel && !w.isDone(ch.address) && !w.watched(ltl.Closed, ch) &&
		(len(w.sources) == 1 || !w.rigid(ch.address))
}

// isMereData reports whether a skeleton has no use for p in telling locations apart: it names no object, code or channel that is known.
func (b *builder) isMereData(p piece) bool {
	if b.Model != Skeleton || p.count {
		return false
	}
	switch p.leaf.Class {
	case layout.Object:
		return !exec.IsPrivate(int(slices.Max(b.Cases(p.t))))
	case layout.Tag:
		return slices.Min(b.Cases(p.t)) >= 0
	case layout.Code:
		return slices.Max(b.Cases(p.t)) <= 1
	}
	return !p.leaf.Reference() || p.t == b.tb.Zero
}

// dropVolatile forgets the regions of outside memory that a skeleton would otherwise carry as whole arrays.
func (w *world) dropVolatile() {
	if w.Model != Skeleton || len(w.observed) > 0 {
		return
	}
	for _, cell := range w.outsideCells {
		if !w.volatile[cell.Region] && w.Regions[cell.Region].Kind != layout.Immutable && !isCount(w.CellField(cell)) {
			w.volatile[cell.Region] = true
			w.Learn()
		}
	}
	maps.DeleteFunc(w.s.Memory, func(cell exec.Cell, _ *term.Term) bool {
		return !exec.IsPrivate(cell.Object) && w.volatile[cell.Region]
	})
}

// drawVolatile lets those regions hold anything.
func (w *world) drawVolatile() {
	if len(w.volatile) > 0 {
		w.s.ClobberRegions(w.volatile, "memory that is left out")
	}
}

// forbidRefutations keeps a counterexample from starting at n, since the model has runs that the program has not.
func (e *emitter) forbidRefutations(n *node) {
	real := e.Variable("real run", "real", exec.Input, exec.Shape{Sort: term.Bool})
	e.System.Info[real] = exec.Approximate("which of the runs that were explored are real")
	for _, t := range n.location.Out {
		t.Guard = e.tb.And(t.Guard, real)
	}
	e.System.AddTransition(n.location, e.end(ending{kind: exec.Pruned, text: "another run stands for this one"}), e.tb.Not(real)).Letter = n.letter
}
