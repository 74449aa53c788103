package concurrent

import (
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
)

// This file holds package testing/synctest. A bubble is a subtest that lasts until all its goroutines have ended.
// Its clock is not modelled: timers fire in any order, as elsewhere, which takes in the one that the clock would give.

var runningBubble, awaitingRest = &primitive{tracks: 2, waits: true}, &primitive{waits: true}

func init() {
	runningBubble.plan, awaitingRest.plan = withTest(planBubble), planAwaitRest
	primitives["testing/synctest.Test"], primitives["testing/synctest.Wait"] = runningBubble, awaitingRest
}

func planBubble(t *turn, parent test) {
	self := t.goroutines[t.who]
	alone := len(t.crowds) == 0 && !slices.ContainsFunc(t.goroutines, func(g *goroutine) bool { return g != self && g.op.primitive != ringing })
	switch {
	case self.announced && alone:
		t.returns()
	case self.announced:
	case !alone || len(t.syncObjects) > 0:
		t.giveUp(t.position(self), "synctest.Test is not modelled beside goroutines, channels or contexts that were made before it")
	default:
		planRun(t, parent)
	}
}

// planAwaitRest lets Wait return early, as it does beside a goroutine that sleeps. Its other move depends on all the turns.
func planAwaitRest(t *turn) {
	t.touchOutside()
	t.offer(move{apply: func(w *world) {
		w.require(w.as(t.who).GuessBool("whether the other goroutines of a bubble are asleep"))
		w.finish(t.who)
	}})
}

// offerRest lets Wait return if all other goroutines are durably blocked.
func (at *situation) offerRest() {
	for _, t := range at.turns {
		switch {
		case t.op.primitive != awaitingRest || slices.ContainsFunc(at.turns, (*turn).ready):
		case len(at.crowds) == 0 && !slices.ContainsFunc(at.turns, func(other *turn) bool { return !other.waitsDurably() }):
			t.returns()
		default:
			t.doubtUnless(t.tb.False, "whether the goroutines of a bubble are durably blocked")
		}
	}
}

// waitsDurably reports whether only a goroutine or a timer of the bubble can end the wait.
func (t *turn) waitsDurably() bool {
	if t.op.primitive == communicating {
		return !slices.ContainsFunc(t.channels, func(ch *syncObject) bool { return ch != nil && ch.object == outsideObject })
	}
	return !t.atMutex() && t.op.primitive != blocked && t.op.primitive != hosting
}

// bubbleRulesOutRuns reports whether the system may have runs that a bubble does not allow: its clock orders
// timers and sleeps, a goroutine is never late after Wait, and a deadlock in it fails the test.
func (b *builder) bubbleRulesOutRuns() bool {
	has := func(wanted func(*operation) bool) bool { return slices.ContainsFunc(b.operations, wanted) }
	if !has(func(op *operation) bool { return op.primitive == runningBubble }) {
		return false
	}
	usesTime := b.readsClock || b.Effects.Of(b.Root).Has(effects.Sleeps) || has(func(op *operation) bool {
		return op.callee != nil && (flow.PackagePath(op.callee) == "time" ||
			strings.HasPrefix(op.callee.Name(), "WithTimeout") || strings.HasPrefix(op.callee.Name(), "WithDeadline"))
	})
	polls := has(func(op *operation) bool { return op.primitive == communicating && !op.blocking })
	return usesTime || polls && has(func(op *operation) bool { return op.primitive == awaitingRest }) || !b.watchesFinish && b.Watch != Deadlocks
}
