package concurrent

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A commCase is a send or a receive, alone or in a select.
type commCase struct {
	channel, value ssa.Value // value is nil for a receive
	elem           types.Type
	at             int // where its operands start
	pos            token.Pos
	spelling       string
}

// A meeting is a case on a channel that may have no buffer, where it can pair up with that of another goroutine.
type meeting struct {
	channel *syncObject
	index   int
}

// The indexes of the counts of a channel.
const (
	capacity = iota
	length
)

var (
	making        = &primitive{}
	communicating = &primitive{waits: true, hears: true}
)

func init() {
	making.plan, communicating.plan = planMake, planCases
	primitives["close"] = &primitive{tracks: 1, plan: planClose}
	primitives["len"] = &primitive{tracks: 1, plan: func(t *turn) { planMeasure(t, length) }}
	primitives["cap"] = &primitive{tracks: 1, plan: func(t *turn) { planMeasure(t, capacity) }}
}

func (b *builder) describeCases(op *operation) {
	add := func(channel, value ssa.Value, pos token.Pos) {
		c := commCase{channel: channel, value: value, elem: layout.Elem(channel.Type()), at: len(op.leaves), pos: pos}
		if fn := op.site.Parent(); fn.Syntax() != nil && b.Program.InMainModule(fn) {
			c.spelling = b.ChannelSpelling(pos)
		} else {
			c.pos = token.NoPos
		}
		if op.leaves = append(op.leaves, b.Layout(channel.Type()).Leaves...); value != nil {
			op.leaves = append(op.leaves, b.Layout(value.Type()).Leaves...)
		}
		op.cases = append(op.cases, c)
	}
	op.blocking = true
	switch instr := op.site.(type) {
	case *ssa.Send:
		add(instr.Chan, instr.X, instr.Pos())
	case *ssa.UnOp:
		add(instr.X, nil, instr.Pos())
	case *ssa.Select:
		op.blocking = instr.Blocking
		for _, state := range instr.States {
			add(state.Chan, state.Send, state.Pos)
		}
	}
}

func planMake(t *turn) {
	t.only(func(w *world) {
		elem := layout.Elem(t.op.site.(*ssa.MakeChan).Type())
		if obj, p := w.create(t.who, "channel", syncObject{kind: aChannel, elem: elem, counts: exec.Value{t.args[0], w.tb.Zero}}); obj != nil {
			w.finish(t.who, p.Value()...)
		}
	})
}

func planCases(t *turn) {
	for i, c := range t.op.cases {
		ch, first := t.channelOf(t.args[c.at:], c.elem), len(t.moves)
		switch t.channels = append(t.channels, ch); {
		case ch == nil:
			continue
		case ch.kind == aTimer:
			t.planTimer(i, ch)
		case ch.kind == aContext || ch.object == outsideObject && t.isDone(ch.address):
			t.planDone(ch, func(w *world, _ *syncObject) { w.completeCase(t.who, i, nil, "finds "+c.name()+" closed") })
		case ch.object == outsideObject:
			t.planOutsideCase(i, ch)
		default:
			t.planOwnCase(i, ch)
		}
		for k := first; k < len(t.moves); k++ {
			t.moves[k].choice = i + 1
		}
	}
}

func (c commCase) name() string {
	if c.spelling == "" {
		return "a channel"
	}
	return c.spelling
}

// sent returns the value that case i of goroutine g sends.
func (w *world) sent(g, i int) exec.Value {
	c := w.goroutines[g].op.cases[i]
	return w.goroutines[g].operands[c.at+2:][:len(w.Layout(c.value.Type()).Leaves)]
}

// passing offers a move in which case i sends or receives a value, which apply returns.
func (t *turn) passing(i int, ch *syncObject, m move, apply func(*world) exec.Value) {
	c := t.op.cases[i]
	events := t.eventsOf(c, ch)
	m.apply = func(w *world) {
		received := apply(w)
		if events != nil {
			w.events = append(w.events, events)
		}
		if c.value != nil {
			w.completeCase(t.who, i, nil, "sends on "+c.name())
		} else {
			w.completeCase(t.who, i, append(exec.Value{}, received...), "receives from "+c.name())
		}
	}
	t.offer(m)
}

// completeCase ends the operation of goroutine g with case i, or with the default if that is negative.
// received is nil unless a value is received.
func (w *world) completeCase(g, i int, received exec.Value, text string) {
	op, ok := w.goroutines[g].op, w.tb.Bool(received != nil)
	if i >= 0 && op.cases[i].pos.IsValid() {
		w.sayAt(g, op.cases[i].pos, text)
	} else {
		w.say(g, text)
	}
	w.foundClosed = i >= 0 && op.cases[i].value == nil && received == nil
	var values exec.Value
	for k, c := range op.cases {
		switch {
		case c.value != nil:
		case k == i && received != nil:
			values = append(values, received...)
		default:
			values = append(values, w.Zero(c.elem)...)
		}
	}
	switch instr := op.site.(type) {
	case *ssa.Select:
		values = append(exec.Value{w.tb.Int(int64(i)), ok}, values...)
	case *ssa.UnOp:
		if instr.CommaOk {
			values = append(values, ok)
		}
	}
	w.finish(g, values...)
}

func (t *turn) addDefault() {
	if t.op.primitive != communicating || t.op.blocking ||
		slices.ContainsFunc(t.moves, func(m move) bool { return m.forced && !m.late && m.partner == 0 }) {
		return
	}
	// A goroutine that it could meet may be a moment late.
	t.offer(move{forced: true, choice: len(t.op.cases) + 1, apply: func(w *world) {
		w.completeCase(t.who, -1, nil, "finds no case ready")
	}})
}

func (t *turn) planOwnCase(i int, ch *syncObject) {
	tb, c := t.tb, t.op.cases[i]
	empty := func() bool { return t.isZero(ch.counts[length]) }
	useBuffer := func(apply func(*world) exec.Value) {
		if t.passing(i, ch, move{forced: true}, apply); t.Exposed(ch.object) {
			t.mayBeForestalled(c, ch)
		}
	}
	switch {
	case c.value != nil && ch.closed:
		t.fails("send on closed channel")
		return
	case c.value == nil && !empty():
		useBuffer(func(w *world) exec.Value { return w.dequeue(t.who, ch) })
	case ch.closed:
		t.only(func(w *world) {
			if ch.counts[length] != tb.Zero {
				drained := w.change(ch)
				drained.drained, drained.counts[length] = true, tb.Zero
			}
			w.completeCase(t.who, i, nil, "finds "+c.name()+" closed")
		})
	case t.isZero(ch.counts[capacity]):
		t.meets = append(t.meets, meeting{ch, i})
	case c.value != nil && (empty() || t.decide(tb.Lt(ch.counts[length], ch.counts[capacity]))):
		useBuffer(func(w *world) exec.Value { w.enqueue(t.who, ch, w.sent(t.who, i)); return nil })
	}
	if t.Exposed(ch.object) {
		t.planExposedCase(i, ch)
	}
}

// loose reports whether only the number of items in ch is kept.
func (b *builder) loose(ch *syncObject) bool {
	return len(b.Layout(ch.elem).Leaves) == 0 || (b.Model == Counted || b.Model == Sampled) && b.long[b.siteOf(ch.object)]
}

func (w *world) enqueue(g int, old *syncObject, v exec.Value) {
	ch := w.change(old)
	if ch.counts[length] = w.tb.AddInt(ch.counts[length], 1); w.Exposed(ch.object) {
		w.handOut(g, v, ch.elem)
	} else if w.loose(ch) {
		w.release(g, v, ch.elem)
	}
	if w.loose(ch) {
		return
	}
	site := w.siteOf(ch.object)
	if ch.items = append(ch.items, v); len(ch.items) > w.limits.items && !w.long[site] {
		w.long[site] = true
		w.Learn()
	}
	if most := w.limits.ofLong; w.long[site] && len(ch.items) > most {
		w.exceed(w.position(w.goroutines[g]), "more than %d values are in the buffer of this channel at once", most)
	}
}

func (w *world) dequeue(g int, old *syncObject) exec.Value {
	ch := w.change(old)
	if ch.counts[length] = w.tb.AddInt(ch.counts[length], -1); len(ch.items) == 0 {
		return w.as(g).GuessValue("a value from the buffer of a channel", ch.elem)
	}
	v := ch.items[0]
	ch.items = ch.items[1:]
	return v
}

// pair adds the moves in which two goroutines meet on a channel. They belong to the sender.
func (at *situation) pair() {
	for _, sender := range at.turns {
		for _, send := range sender.meets {
			for _, receiver := range at.turns {
				for _, receive := range receiver.meets {
					if sameObject(send.channel, receive.channel) && sender.op.cases[send.index].value != nil && receiver.op.cases[receive.index].value == nil {
						at.meet(sender, receiver, send, receive)
					}
				}
			}
		}
	}
}

func (at *situation) meet(sender, receiver *turn, send, receive meeting) {
	if g := at.goroutines[sender.who]; sender == receiver && g.from != nil {
		at.exceed(at.position(g), "goroutines that one statement starts in any number may communicate with each other here")
	}
	ch := send.channel
	if sender == receiver || !sender.op.blocking && !receiver.op.blocking || ch.object == outsideObject && at.isZero(ch.address) {
		return
	}
	out, in := sender.op.cases[send.index], receiver.op.cases[receive.index]
	sendEvents, receiveEvents := sender.eventsOf(out, ch), receiver.eventsOf(in, ch)
	receiver.answered = true
	sender.offer(move{
		forced: true, choice: send.index + 1, partner: receiver.who + 1, theirs: receive.index + 1,
		apply: func(w *world) {
			for _, events := range [][]string{sendEvents, receiveEvents} {
				if events != nil {
					w.events = append(w.events, events)
				}
			}
			v := append(exec.Value{}, w.sent(sender.who, send.index)...)
			w.completeCase(sender.who, send.index, nil, "sends on "+out.name())
			w.completeCase(receiver.who, receive.index, v, "receives from "+in.name())
		},
	})
}

func planClose(t *turn) {
	t.noteTests(t.args[1])
	ch := t.channelOf(t.args, layout.Elem(t.op.types[0]))
	switch {
	case ch == nil || ch.object == outsideObject && t.isZero(ch.address):
		t.fails("close of nil channel")
	case ch.closed:
		t.fails("close of closed channel")
	default:
		t.only(func(w *world) {
			w.say(t.who, "closes the channel")
			w.setClosed(ch, true)
			w.finish(t.who)
		})
		if ch.object != outsideObject && t.Exposed(ch.object) && ch.counts[capacity] != t.tb.Zero {
			t.touchOutside()
			t.offer(move{apply: func(w *world) {
				w.require(w.as(t.who).GuessBool("whether code that is not followed sends on a channel before it is closed"))
				w.closeFilled(ch)
				w.finish(t.who)
			}})
		}
		t.mayFindClosed(ch, t.op.types[0], "close of closed channel")
	}
}

func planMeasure(t *turn, which int) {
	switch ch := t.channelOf(t.args, layout.Elem(t.op.types[0])); {
	case ch != nil && ch.kind == aTimer && t.hasOldTimers() && which == length:
		t.planTimerLength(ch)
	case ch == nil || ch.kind != aChannel && which == length:
		t.returns(t.tb.Zero)
	case ch.kind == aChannel && ch.object != outsideObject && (which == capacity || !t.Exposed(ch.object)):
		t.returns(ch.counts[which])
	case ch.object == outsideObject && ch.closed && which == length:
		t.returns(ch.counts[0])
	default:
		t.only(func(w *world) {
			w.finish(t.who, w.as(t.who).GuessInt("the length or capacity of a channel from outside", term.Between(0, exec.MaxLength)))
		})
	}
}
