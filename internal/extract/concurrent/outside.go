package concurrent

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/ts"
)

// This file holds the channels of the environment. It acts only when a goroutine looks, since
// nobody could tell an earlier act from that, except that it closes a watched channel at any time.

func (t *turn) planOutsideCase(i int, ch *syncObject) {
	c := t.op.cases[i]
	if t.System.Assume("channels that are passed in under different names are different channels"); c.value != nil {
		t.planOutsideSend(i, ch)
		return
	}
	findClosed := func(w *world) { w.completeCase(t.who, i, nil, "finds "+c.name()+" closed") }
	switch {
	case ch.closed && t.isZero(ch.counts[0]):
		t.only(findClosed)
	case ch.closed:
		t.passing(i, ch, move{forced: true}, func(w *world) exec.Value {
			w.change(ch).counts[0] = w.tb.AddInt(ch.counts[0], -1)
			return w.delivered(t.who, c, ch)
		})
	case slices.ContainsFunc(t.Finite, func(name string) bool { return exec.MatchesName(c.spelling, name) }):
		t.planFiniteInput(i, ch)
	default:
		t.meets = append(t.meets, meeting{ch, i})
		use := t.ChannelUse(c.channel)
		if use.NeverSentTo {
			t.System.Assume("nothing is sent on " + use.Name + ", which its package keeps to itself")
		} else {
			t.passing(i, ch, move{}, func(w *world) exec.Value {
				w.as(t.who).Exhausted(c.spelling)
				w.require(w.tb.Ne(ch.address, w.tb.Zero))
				return w.delivered(t.who, c, ch)
			})
		}
		if !t.watched(ltl.Closed, ch) && (use.NeverSentTo || t.tellsClosed(c, ch)) && t.mayBeClosed(c) {
			t.offer(move{apply: func(w *world) {
				w.require(w.tb.Ne(ch.address, w.tb.Zero))
				w.closeChannel(ch, false)
				findClosed(w)
			}})
		}
	}
}

// tellsClosed reports whether finding ch closed needs a move of its own in the case c. In a select that does not look at
// the second result, it is one more delivery of the zero value, and to remember it would double the states with each case.
// A narrow select keeps the move, as it makes plainer traces.
func (t *turn) tellsClosed(c commCase, ch *syncObject) bool {
	const narrow = 3
	wide, ok := t.op.site.(*ssa.Select)
	return !ok || len(wide.States) <= narrow || t.Watch == Spins || t.eventsOf(c, ch) != nil ||
		slices.ContainsFunc(*wide.Referrers(), func(use ssa.Instruction) bool {
			part, ok := use.(*ssa.Extract)
			return !ok || part.Index == 1
		})
}

// planFiniteInput is for a channel that is declared to deliver some values and then to be closed.
func (t *turn) planFiniteInput(i int, ch *syncObject) {
	c, probe := t.op.cases[i], t.as(t.who).Clone()
	if !t.decide(probe.Exhausted(c.spelling)) {
		t.passing(i, ch, move{forced: true}, func(w *world) exec.Value {
			w.as(t.who).Exhausted(c.spelling)
			return w.delivered(t.who, c, ch)
		})
		return
	}
	t.only(func(w *world) {
		w.closeChannel(ch, false)
		w.completeCase(t.who, i, nil, "finds "+c.name()+" closed")
	})
}

func (t *turn) planOutsideSend(i int, ch *syncObject) {
	c := t.op.cases[i]
	if ch.closed {
		t.fails("send on closed channel")
		return
	}
	if t.meets = append(t.meets, meeting{ch, i}); t.replies(i, ch) || t.delivers(i, ch) {
		return
	}
	t.passing(i, ch, move{}, func(w *world) exec.Value {
		w.require(w.tb.Ne(ch.address, w.tb.Zero))
		return t.accepted(i, ch)(w)
	})
	if t.mayBeClosed(c) {
		t.mayFindClosed(ch, c.channel.Type(), "send on closed channel")
	}
}

// accepted returns the move in which the environment takes what case i sends on ch.
func (t *turn) accepted(i int, ch *syncObject) func(*world) exec.Value {
	return func(w *world) exec.Value {
		w.acts(ch, exec.Mark{Act: exec.Accepts})
		w.handOut(t.who, w.sent(t.who, i), t.op.cases[i].value.Type())
		return nil
	}
}

// mayBeClosed reports whether there is any code that could close the channel of c.
func (t *turn) mayBeClosed(c commCase) bool {
	use := t.ChannelUse(c.channel)
	if use.NeverClosed {
		t.System.Assume("nothing closes " + use.Name + ", which its package keeps to itself")
	}
	return !use.NeverClosed
}

// mayFindClosed offers the failure of an operation on a channel that the environment has closed unseen.
func (t *turn) mayFindClosed(ch *syncObject, of types.Type, why string) {
	closable := ch.object == outsideObject && layout.Core(of).(*types.Chan).Dir() != types.SendOnly
	if t.isSketch() {
		closable = ch.object == outsideObject || t.Exposed(ch.object)
	}
	if !closable || t.watched(ltl.Closed, ch) {
		return
	}
	t.offer(move{apply: func(w *world) {
		if ch.object == outsideObject {
			w.require(w.tb.Ne(ch.address, w.tb.Zero))
		}
		w.closeChannel(ch, true)
		w.fault(t.who, why)
	}})
}

// delivered returns the value that the environment delivers on ch, for the receive c of goroutine g.
func (w *world) delivered(g int, c commCase, ch *syncObject) exec.Value {
	v := w.arriving(g, c)
	w.acts(ch, exec.Mark{Act: exec.Delivers, Text: "<-" + c.name(), Type: c.elem, Value: v})
	return v
}

// acts records what the environment does with ch, so that a test can do the same.
func (w *world) acts(ch *syncObject, mark exec.Mark) {
	mark.Channel, mark.When = ch.address, w.tb.True
	w.legs = append(w.legs, leg{step: &exec.Step{Trail: []exec.Mark{mark}}})
}

// fromEnvironment returns any value for the receive c of goroutine g.
func (w *world) fromEnvironment(g int, c commCase, info ts.VarInfo) exec.Value {
	return w.as(g).DrawValue("<-"+c.name(), c.elem, info)
}

// closeChannel is setClosed, as an act of the environment if ch is from outside.
func (w *world) closeChannel(ch *syncObject, buffered bool) {
	if ch.object == outsideObject {
		w.acts(ch, exec.Mark{Act: exec.Closes})
	}
	w.setClosed(ch, buffered)
}

// setClosed closes ch. If it is from outside and buffered is set, any number of values may be left in it.
func (w *world) setClosed(old *syncObject, buffered bool) {
	if w.forgets(old) {
		return
	}
	ch := w.change(old)
	ch.closed, ch.propagated = true, !w.hasChildren(ch)
	if ch.object != outsideObject {
		return
	}
	if ch.counts = (exec.Value{w.tb.Zero}); buffered && !w.isDone(ch.address) {
		w.System.Assume("a closed channel has finitely many values left in it")
		ch.counts[0] = w.s.Draw("buffered", natural, ts.VarInfo{Text: "the values left in a closed channel"})
	}
}

// closeFilled closes the function's own channel ch, in whose buffer unknown code has put any number of values.
func (w *world) closeFilled(old *syncObject) {
	ch := w.change(old)
	if ch.closed = true; ch.counts[capacity] != w.tb.Zero {
		ch.counts[length] = w.tb.Add(ch.counts[length], w.s.Guess("the values that code which is not followed leaves in a channel", natural))
		w.require(w.tb.Le(ch.counts[length], ch.counts[capacity]))
	}
}

var natural = exec.Shape{Sort: term.Int, Range: term.AtLeast(0)}

// doubtLent is for a sync object that has escaped. The environment may leave it alone, but a library may be sure not to.
func (t *turn) doubtLent(object int) {
	if t.lent[t.siteOf(object)] && t.who >= 0 {
		t.doubtUnless(t.tb.False, "what a library does with a channel or a context")
	}
}

// planExposedCase offers what unknown code may do with a channel that the function made and let it have.
// Whether it really can is not known, so no counterexample may rest on that.
func (t *turn) planExposedCase(i int, ch *syncObject) {
	c := t.op.cases[i]
	t.touchOutside()
	t.doubtLent(ch.object)
	unknown := func(w *world) {
		w.require(w.as(t.who).GuessBool("what code that is not followed does with " + c.name()))
	}
	if ch.closed {
		return
	}
	t.passing(i, ch, move{}, func(w *world) exec.Value {
		if unknown(w); c.value != nil {
			w.handOut(t.who, w.sent(t.who, i), c.value.Type())
			return nil
		}
		return w.fromEnvironment(t.who, c, exec.Approximate("a value received from "+c.name()))
	})
	if c.value != nil {
		t.mayFindClosed(ch, c.channel.Type(), "send on closed channel")
		return
	}
	t.offer(move{apply: func(w *world) {
		unknown(w)
		w.change(ch).closed = true
		w.completeCase(t.who, i, nil, "finds "+c.name()+" closed")
	}})
}

// mayBeForestalled lets unknown code take the room or the values in the buffer of ch that the case c is about to.
func (t *turn) mayBeForestalled(c commCase, ch *syncObject) {
	needs, left := receiving, t.tb.Zero
	if c.value != nil {
		needs, left = sending, ch.counts[capacity]
	}
	switch {
	case t.accessTo(ch.object) == 0:
		t.System.Assume("code that is not handed a channel of the function's takes neither the room nor the values in its buffer")
	case t.accessTo(ch.object)&needs != 0:
		t.offer(move{apply: func(w *world) {
			w.require(w.as(t.who).GuessBool("whether code that is not followed comes first to the buffer of " + c.name()))
			changed := w.change(ch)
			changed.counts[length], changed.items = left, nil
		}})
	}
}

// closeFromTheStart lets a channel from outside be closed already when a closed atom comes to name it.
func (w *world) closeFromTheStart() {
	for i, sub := range w.subjects {
		if !w.watches[i].fresh {
			continue
		}
		w.watches[i].fresh = false
		all := w.lineage(w.watchedChannel(i))
		if len(all) == 0 || sub.sendOnly {
			continue
		}
		// A letter cannot depend on an input, so the choice is made once for the run.
		ch, early := all[len(all)-1], w.Variable("early "+sub.String(), sub.String(), exec.Rigid, exec.Shape{Sort: term.Bool})
		if ch.object == outsideObject && !ch.closed && w.decide(w.tb.And(early, w.tb.Ne(ch.address, w.tb.Zero), sub.defined)) {
			w.sayClosed(sub)
			w.closeChannel(ch, true)
			w.change(ch).propagated = true
		}
	}
}

// sayClosed adds to the trail that the environment has closed the channel of sub.
func (w *world) sayClosed(sub *subject) {
	text := "meanwhile, " + sub.Arg + " is closed"
	w.legs = append(w.legs, leg{step: &exec.Step{Trail: []exec.Mark{{Pos: w.where(), When: w.tb.True, Text: text}}}})
}

// watchClosing adds the moves by which the channels of closed atoms come to be closed.
func (at *situation) watchClosing() {
	for i, sub := range at.subjects {
		if sub.Kind != ltl.Closed {
			continue
		}
		// The turn is nobody's: it only collects moves.
		t := &turn{world: at.world, who: -1 - i, credible: at.tb.True}
		switch ch := at.watchedChannel(i); {
		case ch == nil || at.isClosed(ch):
		case ch.kind == aContext || ch.object == outsideObject && at.isDone(ch.address):
			t.planCancellation(ch, func(*world, *syncObject) {})
		case ch.object == outsideObject && (!sub.sendOnly || at.overlooks):
			t.offer(move{apply: func(w *world) {
				w.require(w.tb.And(w.tb.Ne(ch.address, w.tb.Zero), sub.defined))
				w.closeChannel(ch, true)
			}})
		case ch.object != outsideObject && ch.kind == aChannel && at.Exposed(ch.object):
			t.offer(move{apply: func(w *world) {
				w.require(w.s.GuessBool("what code that is not followed does with " + sub.Arg))
				w.closeFilled(ch)
			}})
		}
		for _, m := range t.moves {
			apply := m.apply
			m.apply = func(w *world) {
				w.require(sub.defined)
				w.sayClosed(sub)
				apply(w)
			}
			at.ambient = append(at.ambient, m)
		}
		at.requestFor(t)
	}
}
