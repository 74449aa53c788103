package concurrent

import (
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// The end of a context is no single step. Its channel is closed first, and its children and AfterFuncs are
// reached after that. Each is reached when a goroutine looks at it, or else by the time that cancel returns.

// lineage lists ch, which is a context, a stopper or the Done channel of a context from outside, and its ancestors.
func (w *world) lineage(ch *syncObject) (all []*syncObject) {
	for ch != nil {
		if all = append(all, ch); !ch.isChild() {
			break
		}
		ch = w.channelAt(ch.link[1:])
	}
	return all
}

func (obj *syncObject) isChild() bool { return obj.kind == aContext || obj.kind == aStopper }

func (obj *syncObject) isDone() bool { return obj.closed || obj.reached }

func (obj *syncObject) isPropagated() bool { return obj.propagated }

func (w *world) hasChildren(parent *syncObject) bool {
	return slices.ContainsFunc(w.syncObjects, func(obj *syncObject) bool {
		if !obj.isChild() {
			return false
		}
		if parent.object == outsideObject {
			return obj.link[2] == parent.address
		}
		return obj.link[1] == w.tb.Int(int64(parent.object))
	})
}

// isClosed reports whether the channel ch, which may be nil, is sure to be closed.
func (w *world) isClosed(ch *syncObject) bool {
	return ch != nil && ch.isDone() || slices.ContainsFunc(w.lineage(ch), (*syncObject).isPropagated)
}

func (w *world) cancellerEscapes(obj *syncObject) bool {
	return obj.kind == aContext && w.Exposed(obj.canceller)
}

func (w *world) hearsSignals(obj *syncObject) bool {
	return obj.kind == aContext && w.signalSites[w.siteOf(obj.object)]
}

// firstEnded returns the context of a lineage whose end has come down it.
func firstEnded(lineage []*syncObject) *syncObject {
	if i := slices.IndexFunc(lineage, func(obj *syncObject) bool { return obj.closed }); i >= 0 {
		return lineage[i]
	}
	// A crowd has forgotten which context from outside that was.
	return lineage[len(lineage)-1]
}

// planDone offers the moves of a goroutine that waits until the context ch is done. proceed gets the context that ended first.
func (t *turn) planDone(ch *syncObject, proceed func(*world, *syncObject)) {
	all := t.lineage(ch)
	for _, obj := range all {
		if obj.isChild() && obj.link[2] != t.tb.Zero && !exec.IsPrivate(int(slices.Max(t.Cases(obj.link[1])))) {
			t.doubt(obj.link[1], "a context that comes from code that is not followed")
		}
	}
	if t.isClosed(ch) {
		t.only(func(w *world) { proceed(w, firstEnded(all)) })
		return
	}
	t.planCancellation(ch, proceed)
}

// planCancellation offers the ways in which ch, which is not done, can come to be with no further operation.
func (t *turn) planCancellation(ch *syncObject, proceed func(*world, *syncObject)) {
	all := t.lineage(ch)
	if k := slices.IndexFunc(all, (*syncObject).isDone); k >= 0 {
		t.offer(move{forced: true, late: true, owed: t.propagationOwed(), apply: func(w *world) {
			w.propagate(all[:k])
			proceed(w, firstEnded(all))
		}})
		return
	}
	for k, obj := range all {
		end := func(m move, why cause, guard func(*world) *term.Term) {
			m.apply = func(w *world) {
				w.require(guard(w))
				w.propagate(all[:k])
				proceed(w, w.endContext(obj, why))
			}
			// What closes the channel of an atom is a move of nobody's.
			if (t.who < 0 || !slices.ContainsFunc(all[:k+1], t.watchesEndOf)) && !t.staysOpen(obj) {
				t.offer(m)
			}
		}
		if obj.object == outsideObject {
			end(move{}, eitherCause, func(w *world) *term.Term { return w.tb.Ne(obj.address, w.tb.Zero) })
		} else if obj.armed {
			end(t.await(obj), expired, func(w *world) *term.Term { return w.tb.True })
		}
		if t.hearsSignals(obj) {
			t.touchOutside()
			end(move{}, cancelled, func(w *world) *term.Term {
				w.acts(&syncObject{address: w.tb.Zero}, exec.Mark{Act: exec.Signals})
				return w.tb.True
			})
		}
		if t.cancellerEscapes(obj) {
			t.doubtLent(obj.canceller)
			end(move{}, cancelled, func(w *world) *term.Term { return w.s.GuessBool("whether code that is not followed cancels a context") })
		}
	}
}

func (w *world) watchesEndOf(ctx *syncObject) bool {
	for i, sub := range w.subjects {
		if sub.Kind == ltl.Closed && sameObject(w.watchedChannel(i), ctx) {
			return true
		}
	}
	return false
}

// propagationOwed gives [move.owed] for the end of a context that is on its way. One who waits for it is owed a move anyway.
func (t *turn) propagationOwed() int {
	key := constraintKey{text: "the end of a context reaches those that are derived from it", who: identity{number: t.who}}
	if t.who >= 0 {
		if t.op.blocking || t.op.primitive == ringing {
			return 0
		}
		key.who, key.op = t.fairIdentity(t.goroutines[t.who]), t.op
	}
	return 1 + t.constraint(key)
}

func (w *world) propagate(path []*syncObject) {
	for _, obj := range path {
		w.change(obj).reached = true
	}
}

func (w *world) endContext(old *syncObject, why cause) *syncObject {
	w.closeChannel(old, false)
	obj := w.change(old)
	if obj.cause = why; why == expired {
		w.fire(obj)
	} else if obj.armed {
		w.disarm(obj)
	}
	return obj
}

// sayIfLate explains in the trail why goroutine g finds that ch is not done.
func (w *world) sayIfLate(g int, ch *syncObject) {
	if slices.ContainsFunc(w.lineage(ch), (*syncObject).isDone) {
		w.say(g, "comes after the end of a context, but before that has reached what is derived from it")
	}
}

func (t *turn) planCancel(ctx *syncObject) {
	all, why := t.lineage(ctx), cancelled
	if slices.ContainsFunc(all, func(obj *syncObject) bool { return obj.armed || obj.object == outsideObject }) {
		why = eitherCause
	}
	t.only(func(w *world) {
		if !t.goroutines[t.who].announced {
			w.say(t.who, "cancels the context")
		}
		if !w.isClosed(ctx) && !w.endContext(ctx, why).propagated && (len(w.goroutines) > 1 || len(w.crowds) > 0) {
			w.announce(t.who)
			return
		}
		if !slices.ContainsFunc(all, (*syncObject).isPropagated) {
			w.change(ctx).propagated = true
		}
		w.finish(t.who)
	})
}

func (t *turn) planStop(stopper *syncObject) {
	if t.alarmWith(stopper.object) < 0 {
		t.returns(t.tb.False)
		return
	}
	t.planDone(stopper, func(w *world, _ *syncObject) { w.finish(t.who, w.tb.False) })
	if !t.isClosed(stopper) {
		t.only(func(w *world) {
			w.sayIfLate(t.who, stopper)
			w.finish(t.who, w.tb.True)
			w.dropAlarm(stopper.object)
		})
	}
}
