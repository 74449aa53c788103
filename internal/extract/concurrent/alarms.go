package concurrent

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
)

// An alarm is a goroutine that AfterFunc has yet to start. Its operands are the timer
// or the stopper that it waits for, and the function.

var ringing = &primitive{hears: true}

func init() { ringing.plan = planAlarm }

func (b *builder) alarmOf(op *operation) *operation {
	return b.intern(operationKey{site: op.site, name: "alarm"}, ringing, func(alarm *operation) {
		alarm.leaves = slices.Concat(b.pointerLeaves, op.leaves[len(op.leaves)-3:])
	})
}

func (w *world) setAlarm(parent int, alarm *operation, handle exec.Pointer, fn exec.Value) {
	w.spawn(parent, alarm.site.(ssa.CallInstruction), alarm, slices.Concat(handle.Value(), fn))
}

// alarmWith returns the index of the alarm with the given handle, or -1.
func (w *world) alarmWith(handle int) int {
	return slices.IndexFunc(w.goroutines, func(g *goroutine) bool {
		return g.op.primitive == ringing && g.then == nil && g.operands[0] == w.tb.Int(int64(handle))
	})
}

// dropAlarm removes the alarm with the given handle. It moves other goroutines, so it must come last in a move.
func (w *world) dropAlarm(handle int) {
	if i := w.alarmWith(handle); i >= 0 {
		w.goroutines = slices.Delete(w.goroutines, i, i+1)
	}
}

func planAfterFunc(t *turn) {
	t.only(func(w *world) {
		alarm := w.alarmOf(t.op)
		if obj, p := w.create(t.who, "timer", syncObject{kind: aTimer, link: t.args[1:], alarm: alarm}); obj != nil {
			t.arm(w, obj, t.args[0])
			w.finish(t.who, w.timerValue(t.who, t.op.callee.Signature.Results().At(0).Type(), p, w.nowhere())...)
			w.setAlarm(t.who, alarm, p, obj.link)
		}
	})
}

func planAlarm(t *turn) {
	handle, _ := t.touchPointer(exec.AsPointer(t.args))
	if id, ok := handle.Object.Int64(); ok {
		t.mayBeSet(int(id), func(w *world) {
			if obj := w.syncObjectAt(int(id)); obj.armed {
				w.disarm(w.change(obj))
			}
			w.dropAlarm(int(id))
		})
	}
	switch ch := t.channel(t.args); {
	case ch == nil:
	case ch.kind == aTimer:
		m := t.await(ch)
		m.apply = func(w *world) {
			w.fire(w.change(ch))
			w.ring(t.who)
		}
		t.offer(m)
	default:
		t.planDone(ch, func(w *world, _ *syncObject) { w.ring(t.who) })
		t.maySilence()
		t.doubtFinalizer()
	}
}

// ring lets the alarm g call its function.
func (w *world) ring(g int) {
	fn := w.goroutines[g].operands[2:]
	if w.say(g, "starts"); finalized(w.goroutines[g]) != nil {
		w.callValue(g, fn[:3], finalized(w.goroutines[g]))
		return
	}
	code, known := w.settled(fn[0]).Int64()
	callee := w.FunctionOfCode(code)
	object, isHandle := w.privateObject(fn[1])
	switch {
	case known && callee != nil && w.Flows.Of(callee) != nil:
		w.resume(g, func(s *exec.State) {
			s.Push(callee, nil, nil, s.Captures(fn, callee))
			w.yield(s)
		})
	case callee == nil && isHandle && w.syncObjectAt(object) != nil && w.syncObjectAt(object).kind == aCanceller:
		cancel := w.intern(operationKey{name: "cancel"}, callingHandle, func(op *operation) { op.leaves = w.goroutines[g].op.leaves[2:] })
		w.resume(g, func(s *exec.State) { pause(s, cancel, fn) })
	case w.isZero(fn[0]):
		w.fault(g, "nil function")
	case callee == nil && slices.Max(w.Cases(fn[0])) <= 1 && w.decide(w.tb.Eq(fn[1], w.tb.Int(exec.EntryObject))):
		w.System.Assume("the callbacks and interface methods that come from outside return")
		w.finish(g)
	default:
		w.giveUp(w.position(w.goroutines[g]), "it is not known which function AfterFunc calls")
	}
}

// awaitedBy returns the timer of the alarm g, or its stopper and the contexts above that.
func (w *world) awaitedBy(g *goroutine) []*syncObject { return w.lineage(w.channelAt(g.operands)) }

func isDue(obj *syncObject) bool { return obj.kind == aTimer || obj.isDone() || obj.armed }

// mayRing reports whether the alarm g may yet start its function, with no goroutine left to see to it.
func (w *world) mayRing(g *goroutine) bool {
	return slices.ContainsFunc(w.awaitedBy(g), func(obj *syncObject) bool {
		return isDue(obj) || !w.silent && (obj.object == outsideObject || w.cancellerEscapes(obj) || w.hearsSignals(obj))
	})
}

// maySilence offers to settle that no alarm will ever ring, once all else has ended and it is up to the environment.
// Until then the run has not finished, and fairness sees that it does not stay in doubt.
func (t *turn) maySilence() {
	if !t.watchesFinish || t.root == rootRunning || len(t.crowds) > 0 || !t.mayRing(t.goroutines[t.who]) {
		return
	}
	for _, g := range t.goroutines {
		if g.op != t.departed && (g.op.primitive != ringing || slices.ContainsFunc(t.awaitedBy(g), isDue)) {
			return
		}
	}
	t.only(func(w *world) { w.silent = true })
}

// staysOpen reports whether it is settled that the context obj never ends.
func (w *world) staysOpen(obj *syncObject) bool {
	return w.silent && slices.ContainsFunc(w.goroutines, func(g *goroutine) bool {
		return g.op.primitive == ringing && slices.ContainsFunc(w.awaitedBy(g), func(other *syncObject) bool { return sameObject(other, obj) })
	})
}
