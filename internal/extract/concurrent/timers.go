package concurrent

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// Since Go 1.23 a timer that has fired and has not been received from cannot be told from one that
// is about to fire. So a timer is just armed or not, and it fires when a goroutine receives from it.

// A timerID tells a timer from the others for as long as it lives.
type timerID identity

var ringing = &primitive{hears: true}

func init() {
	for name, ticks := range map[string]bool{"time.After": false, "time.NewTimer": false, "time.Tick": true, "time.NewTicker": true} {
		primitives[name] = &primitive{private: true, plan: func(t *turn) { planNewTimer(t, ticks) }}
	}
	primitives["time.AfterFunc"] = &primitive{private: true, plan: planAfterFunc}
	for _, kind := range []string{"Timer", "Ticker"} {
		primitives["(*time."+kind+").Stop"] = &primitive{plan: func(t *turn) { planSetTimer(t, false, kind == "Ticker") }}
		primitives["(*time."+kind+").Reset"] = &primitive{plan: func(t *turn) { planSetTimer(t, true, kind == "Ticker") }}
	}
	ringing.plan = planAlarm
}

// arm starts the timer th anew in w. The timers of a crowd are not told apart.
func (t *turn) arm(w *world, th *thing) {
	if th.armed = true; th.timer == (timerID{}) {
		th.timer.site = 1 + t.op.id
		for !w.counts(w.goroutines[t.who]) && slices.ContainsFunc(w.things, func(other *thing) bool { return other != th && other.timer == th.timer }) {
			th.timer.number++
		}
	}
	w.grants = append(w.grants, w.timerConstraint(th.timer))
}

func (w *world) disarm(th *thing) {
	th.armed, w.grants = false, append(w.grants, w.timerConstraint(th.timer))
}

func planNewTimer(t *turn, ticks bool) {
	result := t.op.callee.Signature.Results().At(0).Type()
	switch {
	case !ticks || t.decide(t.tb.Gt(t.args[0], t.tb.Zero)):
		t.only(func(w *world) {
			if th, p := w.create(t.who, "timer", thing{kind: aTimer, ticks: ticks}); th != nil {
				t.arm(w, th)
				w.finish(t.who, w.timerValue(t.who, result, p)...)
			}
		})
	case isChannel(result):
		t.returns(t.Zero(result)...)
	default:
		t.panics("non-positive interval for NewTicker")
	}
}

// timerValue returns the channel p itself, or a pointer to a new Timer or Ticker that holds it, as t asks.
func (w *world) timerValue(g int, t types.Type, p exec.Pointer) exec.Value {
	if isChannel(t) {
		return p.Value()
	}
	s := w.as(g)
	holder := s.Allocate("timer", layout.Elem(t))
	s.Store(s.Field(holder, layout.Elem(t), 0), channelField(t), p.Value())
	return holder.Value()
}

func channelField(pointer types.Type) types.Type {
	return layout.Core(layout.Elem(pointer)).(*types.Struct).Field(0).Type()
}

// await records that the timer th lets the goroutine proceed once it fires, and returns how.
func (t *turn) await(th *thing) move {
	t.timers = append(t.timers, th.timer)
	return move{timed: true}
}

func (t *turn) planTimer(i int, th *thing) {
	if !th.armed {
		return
	}
	t.passing(i, th, t.await(th), func(w *world) exec.Value {
		if fired := w.change(th); th.ticks {
			t.arm(w, fired)
		} else {
			w.disarm(fired)
		}
		return w.as(t.who).GuessValue("the time at which a timer fires", t.op.cases[i].elem)
	})
}

// race returns the condition that a timer fires before the others that are armed.
func (w *world) race() *term.Term {
	armed := 0
	for _, th := range w.things {
		if th.armed {
			armed++
		}
	}
	if armed < 2 {
		return w.tb.True
	}
	return w.s.Draw("first", exec.Shape{Sort: term.Bool}, ts.VarInfo{Unforced: "one timer fires before another; their durations are not compared"})
}

func planSetTimer(t *turn, arms, ticks bool) {
	if t.isZero(t.args[1]) {
		t.fails("nil timer")
		return
	}
	s, pointer := t.as(t.who), t.op.types[0]
	th := t.channel(s.Load(s.Field(exec.AsPointer(t.args), layout.Elem(pointer), 0), channelField(pointer)))
	switch {
	case th == nil:
		t.panics("the timer was not made by package time")
		return
	case arms && ticks && !t.decide(t.tb.Gt(t.args[2], t.tb.Zero)):
		t.panics("non-positive interval for Ticker.Reset")
		return
	}
	t.only(func(w *world) {
		active, set := w.tb.Bool(th.armed), w.change(th)
		if th.kind != aTimer {
			w.System.Assume("a timer from outside has a channel, and nobody else sets it")
			active = w.as(t.who).Draw("active", exec.Shape{Sort: term.Bool}, ts.VarInfo{Text: "whether a timer from outside is active"})
			set.kind, set.ticks, set.closed, set.counts = aTimer, ticks, false, nil
		}
		if ticks {
			w.finish(t.who)
		} else {
			w.finish(t.who, active)
		}
		switch {
		case !arms:
			w.disarm(set)
			w.dropAlarm(th.object)
		case th.alarm != nil && !th.armed:
			t.arm(w, set)
			w.setAlarm(t.who, th.alarm, w.handleOf(th), w.handleOf(th), th.link)
		default:
			t.arm(w, set)
		}
	})
}

func (w *world) handleOf(th *thing) exec.Pointer {
	return exec.Pointer{Object: w.tb.Int(int64(th.object)), Address: w.tb.Int(2)}
}

// An alarm is a goroutine that AfterFunc has yet to start. Its operands are the channel that it
// waits for, the handle by which it is stopped, and the function.

func (b *builder) alarmOf(op *operation) *operation {
	return b.intern(operationKey{site: op.site, name: "alarm"}, ringing, func(alarm *operation) {
		pointer := b.Layout(types.NewPointer(types.Typ[types.Int])).Leaves
		alarm.leaves = slices.Concat(pointer, pointer, op.leaves[len(op.leaves)-3:])
	})
}

func (w *world) setAlarm(parent int, alarm *operation, channel, handle exec.Pointer, fn exec.Value) {
	w.spawn(parent, alarm.site.(ssa.CallInstruction), alarm, slices.Concat(channel.Value(), handle.Value(), fn))
}

// alarmWith returns the index of the alarm with the given handle, or -1.
func (w *world) alarmWith(handle int) int {
	return slices.IndexFunc(w.goroutines, func(g *goroutine) bool {
		return g.op.primitive == ringing && g.then == nil && g.operands[2] == w.tb.Int(int64(handle))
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
		if th, p := w.create(t.who, "timer", thing{kind: aTimer, link: t.args[1:], alarm: alarm}); th != nil {
			t.arm(w, th)
			w.finish(t.who, w.timerValue(t.who, t.op.callee.Signature.Results().At(0).Type(), p)...)
			w.setAlarm(t.who, alarm, p, p, th.link)
		}
	})
}

func planAlarm(t *turn) {
	t.touchPointer(exec.AsPointer(t.args[2:]))
	switch ch := t.channel(t.args); {
	case ch == nil:
	case ch.kind == aTimer:
		m := t.await(ch)
		m.apply = func(w *world) {
			w.disarm(w.change(ch))
			w.ring(t.who)
		}
		t.offer(m)
	default:
		t.planDone(ch, func(w *world, _ *thing) { w.ring(t.who) })
	}
}

// ring lets the alarm g call its function.
func (w *world) ring(g int) {
	fn := w.goroutines[g].operands[4:]
	w.say(g, "starts")
	code, known := w.settled(fn[0]).Int64()
	callee := w.FunctionOfCode(code)
	object, isHandle := w.privateObject(fn[1])
	switch {
	case known && callee != nil && w.Flows.Of(callee) != nil:
		w.resume(g, func(s *exec.State) { s.Push(callee, nil, nil, s.Captures(fn, callee)) })
	case callee == nil && isHandle && w.thingAt(object) != nil && w.thingAt(object).kind == aCanceller:
		cancel := w.intern(operationKey{name: "cancel"}, callingHandle, func(op *operation) { op.leaves = w.goroutines[g].op.leaves[4:] })
		w.resume(g, func(s *exec.State) { pause(s, cancel, fn) })
	case callee == nil && slices.Max(w.Cases(fn[0])) <= 1:
		w.System.Assume("calls through interfaces and function values from outside return")
		w.finish(g)
	default:
		w.giveUp(w.position(w.goroutines[g]), "it is not known which function AfterFunc calls")
	}
}
