package concurrent

import (
	"go/types"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// Since Go 1.23 a timer that has fired and has not been received from cannot be told from one that
// is about to fire. So a timer is just armed or not, and it fires when a goroutine receives from it.
// Before that version it may also turn out to have fired when it is set or measured, and its value then stays.

// A timerID tells a timer from the others for as long as it lives.
type timerID identity

func init() {
	for name, ticks := range map[string]bool{"time.After": false, "time.NewTimer": false, "time.Tick": true, "time.NewTicker": true} {
		primitives[name] = &primitive{plan: func(t *turn) { planNewTimer(t, ticks) }}
	}
	primitives["time.AfterFunc"] = &primitive{tracks: 2, plan: planAfterFunc}
	for _, kind := range []string{"Timer", "Ticker"} {
		primitives["(*time."+kind+").Stop"] = &primitive{tracks: 1, plan: func(t *turn) { planSetTimer(t, false, kind == "Ticker") }}
		primitives["(*time."+kind+").Reset"] = &primitive{tracks: 1, plan: func(t *turn) { planSetTimer(t, true, kind == "Ticker") }}
	}
}

// arm starts the timer obj anew in w, for the duration d. The timers of a crowd are not told apart.
func (t *turn) arm(w *world, obj *syncObject, d *term.Term) {
	if w.readsClock {
		w.touchOutside()
		obj.counts = exec.Value{due: w.after(w.s, d), period: w.tb.Ite(w.tb.Bool(obj.ticks), w.tb.Max(d, w.tb.Zero), w.tb.Zero)}
	}
	if obj.armed = true; obj.timer == (timerID{}) {
		obj.timer.site = 1 + t.op.id
		for !w.counts(w.goroutines[t.who]) && slices.ContainsFunc(w.syncObjects, func(other *syncObject) bool { return other != obj && other.timer == obj.timer }) {
			obj.timer.number++
		}
	}
	w.grants = append(w.grants, w.timerConstraint(obj.timer))
}

func (w *world) disarm(obj *syncObject) {
	obj.armed, obj.counts, w.grants = false, nil, append(w.grants, w.timerConstraint(obj.timer))
}

// fire lets the time pass that the timer obj was set for.
func (w *world) fire(obj *syncObject) {
	w.acts(&syncObject{address: w.tb.Zero}, exec.Mark{Act: exec.Fires})
	if obj.counts != nil {
		w.passTo(obj.counts[due])
		obj.counts[due] = w.tb.Add(obj.counts[due], obj.counts[period])
	}
	if obj.ticks {
		w.grants = append(w.grants, w.timerConstraint(obj.timer))
	} else {
		w.disarm(obj)
	}
}

func planNewTimer(t *turn, ticks bool) {
	result := t.op.callee.Signature.Results().At(0).Type()
	channel := result
	if !isChannel(result) {
		channel = channelField(result)
	}
	switch {
	case !ticks || t.decide(t.tb.Gt(t.args[0], t.tb.Zero)):
		t.only(func(w *world) {
			if obj, p := w.create(t.who, "timer", syncObject{kind: aTimer, ticks: ticks, elem: layout.Elem(channel)}); obj != nil {
				t.arm(w, obj, t.args[0])
				w.finish(t.who, w.timerValue(t.who, result, p, p)...)
			}
		})
	case isChannel(result):
		t.returns(t.Zero(result)...)
	default:
		t.panics("non-positive interval for NewTicker")
	}
}

// timerValue returns the channel itself, or a pointer to a new Timer or Ticker that has it and the given handle, as t asks.
func (w *world) timerValue(g int, t types.Type, handle, channel exec.Pointer) exec.Value {
	if isChannel(t) {
		return channel.Value()
	}
	s := w.as(g)
	holder := s.Allocate("timer", layout.Elem(t))
	s.Store(s.Field(holder, layout.Elem(t), 0), channelField(t), channel.Value())
	s.Store(holder, w.hiddenPart(layout.Elem(t), channelField(t)), handle.Value())
	return holder.Value()
}

// timerAt returns the timer of the Timer or Ticker at p, or nil if that is a zero value. One from outside goes by its channel.
func (t *turn) timerAt(p exec.Pointer, pointer types.Type) *syncObject {
	s, holder := t.as(t.who), layout.Elem(pointer)
	channel := s.Load(s.Field(p, holder, 0), channelField(pointer))
	if t.decide(t.tb.Eq(p.Object, t.tb.Int(exec.EntryObject))) {
		return t.channel(channel)
	}
	_, private := t.privateObject(p.Object)
	if !private {
		p.Object = t.tb.Int(exec.ForeignObject)
	}
	handle := s.Load(p, t.hiddenPart(holder, channelField(pointer)))
	if _, own := t.privateObject(handle[0]); own {
		return t.channel(handle)
	}
	if isNil := channel[1] == t.tb.Zero; private != isNil {
		t.giveUp(t.position(t.goroutines[t.who]), "it is not known which timer this is")
	}
	return t.channel(channel)
}

func channelField(pointer types.Type) types.Type {
	return layout.Core(layout.Elem(pointer)).(*types.Struct).Field(0).Type()
}

// await records that the timer obj lets the goroutine proceed once it fires, and returns how.
func (t *turn) await(obj *syncObject) move {
	if t.readsClock {
		t.touchOutside()
	}
	t.timers = append(t.timers, obj.timer)
	return move{timed: true}
}

func (b *builder) hasOldTimers() bool { return b.Program.Godebug(b.Root).AsyncTimers }

// mayHaveFired offers then after the timer obj has fired unseen, and left its value in its buffer.
func (t *turn) mayHaveFired(obj *syncObject, then func(*world)) {
	if !obj.armed || obj.alarm != nil || !t.hasOldTimers() {
		return
	}
	m := t.await(obj)
	m.apply = func(w *world) {
		w.say(t.who, "comes after the timer has fired, whose value stays in its channel before Go 1.23")
		fired := w.change(obj)
		fired.stale = true
		w.fire(fired)
		then(w)
	}
	t.offer(m)
}

func (t *turn) planTimer(i int, obj *syncObject) {
	take := func(m move, fires bool) {
		t.passing(i, obj, m, func(w *world) exec.Value {
			taken := w.change(obj)
			if taken.stale = false; fires {
				w.fire(taken)
			}
			return w.as(t.who).GuessValue("the time at which a timer fires", t.op.cases[i].elem)
		})
	}
	if obj.stale {
		take(move{forced: true}, false)
	}
	// If it fires while its buffer is full, that value is dropped.
	if obj.armed {
		take(t.await(obj), true)
	}
	t.mayBeSet(obj.object, func(w *world) {
		set := w.change(obj)
		if set.stale = false; obj.armed || obj.stale {
			w.disarm(set)
		} else {
			set.armed = true
		}
	})
}

func (t *turn) planTimerLength(obj *syncObject) {
	if obj.stale {
		t.returns(t.tb.One)
		return
	}
	t.returns(t.tb.Zero)
	t.mayHaveFired(obj, func(w *world) { w.finish(t.who, w.tb.One) })
}

// race returns the condition that a timer fires before the others that are armed.
func (w *world) race() *term.Term {
	armed := 0
	for _, obj := range w.syncObjects {
		if obj.armed {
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
	obj := t.timerAt(exec.AsPointer(t.args), t.op.types[0])
	switch {
	case obj == nil && ticks && !arms:
		t.returns()
		return
	case obj == nil:
		t.panics("the timer was not made by package time")
		return
	case arms && ticks && !t.decide(t.tb.Gt(t.args[2], t.tb.Zero)):
		t.panics("non-positive interval for Ticker.Reset")
		return
	}
	if t.overlooks && obj.object == outsideObject {
		// The code that is left out may set it too.
		t.only(func(w *world) {
			w.finish(t.who, w.as(t.who).GuessValue("whether a timer is active", t.op.callee.Signature.Results())...)
		})
		return
	}
	if obj.armed && obj.alarm == nil {
		t.mayBeSet(obj.object, func(w *world) { w.disarm(w.change(obj)) })
	}
	t.only(func(w *world) { t.setTimer(w, w.change(obj), arms, ticks) })
	t.mayHaveFired(obj, func(w *world) { t.setTimer(w, w.change(obj), arms, ticks) })
}

// setTimer carries out Stop or Reset in w.
func (t *turn) setTimer(w *world, obj *syncObject, arms, ticks bool) {
	wasArmed := obj.armed
	active := w.tb.Bool(wasArmed)
	if obj.kind != aTimer {
		w.System.Assume("a timer from outside has a channel, and nobody else sets it")
		ask := func(name, text string) *term.Term {
			return w.as(t.who).Draw(name, exec.Shape{Sort: term.Bool}, ts.VarInfo{Text: text})
		}
		active = ask("active", "whether a timer from outside is active")
		obj.kind, obj.ticks, obj.closed, obj.counts = aTimer, ticks, false, nil
		obj.stale = w.hasOldTimers() && w.decide(ask("stale", "whether a timer from outside has left a value in its channel"))
	}
	if ticks {
		w.finish(t.who)
	} else {
		w.finish(t.who, active)
	}
	if !arms {
		w.disarm(obj)
		w.dropAlarm(obj.object)
		return
	}
	if t.arm(w, obj, t.args[2]); obj.alarm != nil && !wasArmed {
		w.setAlarm(t.who, obj.alarm, w.handleOf(obj), obj.link)
	}
}

func (w *world) handleOf(obj *syncObject) exec.Pointer {
	return exec.Pointer{Object: w.tb.Int(int64(obj.object)), Address: w.tb.Int(2)}
}
