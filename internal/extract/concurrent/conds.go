package concurrent

import (
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
)

// The source of sync.Cond is followed, down to the list of waiters that the runtime keeps.

func init() {
	primitives["sync.runtime_notifyListAdd"] = &primitive{tracks: 1, plan: planJoinList}
	primitives["sync.runtime_notifyListWait"] = &primitive{tracks: 1, waits: true, plan: planSleep}
	primitives["sync.runtime_notifyListNotifyOne"] = &primitive{tracks: 1, plan: planSignal}
	primitives["sync.runtime_notifyListNotifyAll"] = &primitive{tracks: 1, plan: planBroadcast}
	shortcuts["(*sync.copyChecker).check"] = checkCopy
}

// checkCopy panics if a Cond is a copy of one that had been used. A use marks its checker, and the place where that is.
func checkCopy(b *builder, c *exec.Call) {
	p, checker := exec.AsPointer(c.Args[0]), layout.Elem(c.Types[0])
	if exec.IsPrivate(int(b.Cases(p.Object)[0])) {
		place := b.hiddenPart(checker, checker)
		c.PanicIf(b.tb.And(b.tb.Ne(c.Load(p, checker)[0], b.tb.Zero), b.tb.Eq(c.Load(p, place)[0], b.tb.Zero)))
		c.Store(p, checker, exec.Value{b.tb.One})
		c.Store(p, place, exec.Value{b.tb.One})
	}
	c.Return()
}

func planJoinList(t *turn) {
	list, _ := t.touchPointer(exec.AsPointer(t.args))
	t.only(func(w *world) {
		w.edit(t.who).sleepsOn = list.Value()
		w.finish(t.who, w.tb.Zero)
	})
}

func planSleep(t *turn) {
	list, private := t.touchPointer(exec.AsPointer(t.args))
	wake := func(w *world) {
		w.say(t.who, "wakes up")
		g := w.edit(t.who)
		g.sleepsOn, g.woken = nil, false
		w.finish(t.who)
	}
	if t.goroutines[t.who].woken {
		t.only(wake)
	} else if !private {
		t.doubt(list.Object, "whether code that is not followed signals a sync.Cond")
		t.offer(move{apply: wake})
	}
}

// sleepers lists the goroutines that wait for a signal on the list that is the operand.
func (t *turn) sleepers() (all []int) {
	list, _ := t.touchPointer(exec.AsPointer(t.args))
	for i, g := range t.goroutines {
		if g.sleepsOn != nil && !g.woken && t.decide(t.tb.And(t.tb.Eq(g.sleepsOn[0], list.Object), t.tb.Eq(g.sleepsOn[1], list.Address))) {
			all = append(all, i)
		}
	}
	return all
}

func planSignal(t *turn) {
	sleepers := t.sleepers()
	for _, i := range sleepers {
		t.only(func(w *world) {
			w.say(t.who, "signals")
			g := w.edit(i)
			g.woken, g.moved = true, true
			w.finish(t.who)
		})
	}
	if len(sleepers) == 0 {
		t.only(func(w *world) {
			w.say(t.who, "signals, but nobody is waiting")
			w.finish(t.who)
		})
	}
}

func planBroadcast(t *turn) {
	sleepers := t.sleepers()
	t.only(func(w *world) {
		if len(sleepers) == 0 {
			w.say(t.who, "broadcasts, but nobody is waiting")
		} else {
			w.say(t.who, "broadcasts")
		}
		for _, i := range sleepers {
			if g := w.edit(i); g.from != nil && !g.moved {
				w.wakeCrowd(g.from)
			} else {
				g.woken = true
			}
		}
		w.finish(t.who)
	})
}
