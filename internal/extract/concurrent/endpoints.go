package concurrent

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/library"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// This file holds the state of connections, listeners and servers, and the moves of those who use them.
// One that the function opens is a handle. One from outside goes by its address, and a server that
// only the function can reach keeps its state beside its fields.

// A direction is the index of a deadline among the counts of an endpoint.
type direction int

const (
	shut              = iota // 1 once it is closed
	reading direction = iota
	writing
	// serving is 1 once a server, which has no deadlines, has begun to serve.
	serving = reading
)

// The states of a deadline.
const (
	noDeadline = iota
	deadlineAhead
	deadlinePassed
)

// mostFromOutside bounds the endpoints from outside whose state is kept, as a loop may close any number.
const mostFromOutside = 4

// failedToServe is the count serving of a server that may never have had a client.
const failedToServe = 2

var serverState = types.NewStruct([]*types.Var{
	types.NewField(token.NoPos, nil, "Closed", types.Typ[types.Uint8], false), types.NewField(token.NoPos, nil, "Serving", types.Typ[types.Uint8], false),
}, nil)

// An endpoint is one in one case of a world.
type endpoint struct {
	*syncObject
	// at and hidden are set for a private server.
	at     exec.Pointer
	hidden types.Type
	// sure is the condition that the model knows all that the run does with it.
	sure *term.Term
}

func (e endpoint) isHandle() bool { return e.hidden == nil && e.object != outsideObject }

func (b *builder) openState() exec.Value { return exec.Value{b.tb.Zero, b.tb.Zero, b.tb.Zero} }

// endpointAt finds the endpoint at p, which is a server if that type is given. It reports false if there is none that it can tell.
func (t *turn) endpointAt(p exec.Pointer, server types.Type, known bool) (endpoint, bool) {
	tb := t.tb
	p, private := t.touchPointer(p)
	if private && server != nil {
		hidden := t.hiddenPart(server, serverState)
		return endpoint{&syncObject{counts: t.as(t.who).Load(p, hidden)}, p, hidden, tb.True}, true
	}
	if private {
		obj := t.syncObjectAt(int(p.Object.Value.Int64()))
		if obj == nil || obj.kind != anEndpoint {
			return endpoint{}, false
		}
		return endpoint{syncObject: obj, sure: tb.Bool(!t.meddledWith(obj))}, true
	}
	if p.Address == tb.Zero || !t.awaitsAny || t.crowded && (p.Address.Op != term.OpVar || !t.rigid(p.Address)) {
		return endpoint{}, false
	}
	t.System.Assume("connections from outside keep the contract of package net, differ if their names do, and have their deadlines left alone")
	e := endpoint{syncObject: &syncObject{kind: anEndpoint, object: outsideObject, address: p.Address, counts: t.openState()}}
	e.sure = tb.And(tb.Bool(known && !t.interrupted && !t.crowded), tb.Eq(p.Object, tb.Int(exec.EntryObject)), tb.Ne(p.Address, tb.Zero))
	others := slices.DeleteFunc(slices.Clone(t.syncObjects), func(obj *syncObject) bool { return obj.kind != anEndpoint || obj.object != outsideObject })
	if i := slices.IndexFunc(others, func(obj *syncObject) bool { return t.isKnownAlias(obj.address, p.Address) }); i >= 0 {
		e.syncObject = others[i]
		return e, true
	}
	if len(others) >= mostFromOutside {
		t.learn(&t.crowded)
	}
	for _, obj := range others {
		same := tb.Eq(obj.address, p.Address)
		if t.rigid(same) || !t.decide(same) {
			t.doubtUnless(tb.Not(same), "whether two connections are one")
			continue
		}
		t.doubtUnless(tb.False, "whether two connections are one")
		e.syncObject = obj
		break
	}
	return e, true
}

// meddledWith reports whether obj may be closed, or have its deadlines moved, with the model none the wiser.
func (b *builder) meddledWith(obj *syncObject) bool {
	return b.interrupted || (b.actsOnStrangers || b.crowded) && obj.object != outsideObject && b.Exposed(obj.object)
}

func (t *turn) is(e endpoint, count direction, value int64) bool {
	return t.decide(t.tb.Eq(e.counts[count], t.tb.Int(value)))
}

// set changes one count of e in w.
func (w *world) set(e endpoint, count direction, value int64) {
	if e.hidden == nil {
		w.change(e.syncObject).counts[count] = w.tb.Int(value)
		return
	}
	state := w.s.Load(e.at, e.hidden)
	state[count] = w.tb.Int(value)
	w.s.Store(e.at, e.hidden, state)
}

func deadlineOf(obj *syncObject, d direction) timerID {
	return timerID{obj.timer.site, obj.timer.number + int(d-reading)}
}

// setDeadline starts the timer of one deadline of obj anew.
func (t *turn) setDeadline(w *world, old *syncObject, d direction, state int64) {
	obj := w.change(old)
	if obj.timer == (timerID{}) {
		obj.timer.site = 1 + t.op.id
		for !w.counts(w.goroutines[t.who]) && slices.ContainsFunc(w.syncObjects, func(other *syncObject) bool { return other != obj && other.timer == obj.timer }) {
			obj.timer.number += 2
		}
	}
	obj.counts[d], w.grants = w.tb.Int(state), append(w.grants, w.timerConstraint(deadlineOf(obj, d)))
}

// A remoteTurn is the turn of a goroutine that is before a call with an act.
type remoteTurn struct {
	*turn
	*remoteCall
	in        remoteOperands
	endpoints []endpoint // with no sync object where it cannot be told
}

func (t *turn) planRemote(r *remoteCall) {
	rt := remoteTurn{turn: t, remoteCall: r, in: t.remoteOperands()}
	for i, p := range rt.in.endpoints {
		var server types.Type
		if i == 0 {
			server = r.server
		}
		e, _ := t.endpointAt(p, server, r.uses[i].known)
		rt.endpoints = append(rt.endpoints, e)
	}
	if r.act.Waits() {
		t.touchOutside()
	}
	if t.overlooks && t.interrupted && r.act.Waits() && r.act != stdlib.ShutsDown && len(rt.endpoints) > 0 {
		// The code that is left out may close it, or move its deadline.
		t.offer(move{apply: func(w *world) { rt.proceed(w, rt.failingAnyhow()) }})
	}
	switch {
	case r.act == stdlib.Serves:
		rt.planServe()
	case r.act == stdlib.ShutsDown:
		rt.planShutdown()
	case r.act.Waits():
		rt.planWait()
	default:
		rt.planAct()
	}
}

// proceed lets the goroutine make its call in w.
func (t remoteTurn) proceed(w *world, reply library.Reply) {
	how := resumption{remoteCall: t.remoteCall, reply: reply, own: len(t.endpoints) > 0 && t.endpoints[0].syncObject != nil && t.endpoints[0].isHandle()}
	if t.makes && (how.own || t.op.callee != nil) {
		made, p := w.create(t.who, "endpoint", syncObject{kind: anEndpoint, counts: w.openState()})
		if made == nil {
			return
		}
		how.made, w.endpointSites[w.siteOf(made.object)] = p.Value(), true
		if reply >= library.Failed {
			made.counts[shut] = w.tb.One
		}
		if w.refill(t.who); t.inherits {
			made.link = exec.Value{w.tb.One, w.settled(t.in.done[0]), w.settled(t.in.done[1])}
			if w.decide(t.in.limited) {
				t.setDeadline(w, made, reading, deadlineAhead)
			}
		}
	}
	if t.op.callee != nil && !t.wraps || how.own {
		// No test that replays the run may reach out to the network.
		w.acts(&syncObject{address: w.tb.Zero}, exec.Mark{Act: exec.Signals})
	}
	w.resume(t.who, func(s *exec.State) { w.unblocked, w.resumed = remoteKey(s), how })
}

// planAct is for the calls that do not wait.
func (t remoteTurn) planAct() {
	if t.act == stdlib.Interrupts {
		t.learn(&t.interrupted)
	}
	if len(t.endpoints) > 0 && t.endpoints[0].syncObject == nil && t.crowded && t.act != stdlib.Closes && t.act != stdlib.Inspects {
		// It may move the deadline of one that is kept.
		t.learn(&t.interrupted)
	}
	if len(t.endpoints) == 0 || t.endpoints[0].syncObject == nil || t.act == stdlib.Inspects || t.act == stdlib.Interrupts {
		t.only(func(w *world) { t.proceed(w, library.Answered) })
		return
	}
	e, reply := t.endpoints[0], library.Answered
	if e.hidden == nil && !e.isHandle() && slices.Contains(t.Cases(t.in.endpoints[0].Object), exec.ForeignObject) {
		t.learn(&t.actsOnStrangers)
	}
	if t.is(e, shut, 1) {
		reply = library.Undetermined
	}
	state := int64(noDeadline)
	if t.act != stdlib.Closes && t.decide(t.in.limited) {
		if state = deadlinePassed; t.decide(t.in.patient) {
			state = deadlineAhead
		}
	}
	t.only(func(w *world) {
		if t.act == stdlib.Closes {
			w.say(t.who, "closes it")
			w.set(e, shut, 1)
		}
		if t.act == stdlib.SetsDeadlines || t.act == stdlib.SetsReadDeadline {
			t.setDeadline(w, e.syncObject, reading, state)
		}
		if t.act == stdlib.SetsDeadlines || t.act == stdlib.SetsWriteDeadline {
			t.setDeadline(w, e.syncObject, writing, state)
		}
		w.refill(t.who)
		t.proceed(w, reply)
	})
}

// offerAnswer offers what the other side may do, or never do. Unless patient holds, no counterexample may count on the latter.
func (t remoteTurn) offerAnswer(patient *term.Term, apply func(*world)) {
	m := move{apply: apply}
	switch {
	case t.decide(t.in.limited):
		m.owed = 1 + t.constraint(constraintKey{text: "a time limit is reached in the end", who: t.fairIdentity(t.goroutines[t.who]), op: t.op})
	case t.asksTestServer():
		m.owed = 1 + t.constraint(constraintKey{text: "HTTP requests go to the test's own servers", who: t.fairIdentity(t.goroutines[t.who]), op: t.op})
	case t.Wary && t.act != stdlib.Serves:
		m.owed = 1 + t.constraint(constraintKey{text: "other machines and processes answer in the end", who: t.fairIdentity(t.goroutines[t.who]), op: t.op})
	case !t.decide(patient):
		m.forced = t.decide(t.as(t.who).GuessBool("whether the call at " + t.line(t.position(t.goroutines[t.who])) + " waits for another machine or process"))
	}
	t.offer(m)
}

// offerCancellation offers the moves by which the end of a context, whose channel is done, ends the wait. It reports whether that has come.
func (t remoteTurn) offerCancellation(done exec.Value, reply library.Reply) bool {
	if done == nil || done[1] == t.tb.Zero {
		return false
	}
	ch := t.channel(done)
	if ch == nil {
		return false
	}
	t.System.Assume("a request, a query, a dial or a command ends when its context does")
	t.planDone(ch, func(w *world, _ *syncObject) {
		w.say(t.who, "finds the context done")
		t.proceed(w, reply)
	})
	return t.isClosed(ch)
}

// failed tells whether e has failed for a use in the direction d, and how. Otherwise it offers that its deadline passes.
func (t remoteTurn) failed(e endpoint, d direction) library.Reply {
	switch {
	case t.is(e, shut, 1):
		return library.SocketClosed
	case t.meddledWith(e.syncObject) || t.is(e, d, noDeadline):
		return library.Answered
	case t.is(e, d, deadlinePassed):
		return library.Failed
	}
	t.timers = append(t.timers, deadlineOf(e.syncObject, d))
	t.offer(move{timed: true, apply: func(w *world) {
		w.say(t.who, "reaches the deadline")
		t.setDeadline(w, e.syncObject, d, deadlinePassed)
		w.stepBack(t.who)
		w.refill(t.who)
	}})
	return library.Answered
}

// failing gives the reply of the call once all its endpoints have failed in the way that why says.
func (t remoteTurn) failing(why library.Reply) library.Reply {
	switch e := t.endpoints[0]; {
	case t.wraps && (t.transfer != stdlib.Consumes || len(t.endpoints) > 1):
		return library.Answered
	case t.wraps, (e.link != nil || t.buffers) && t.act == stdlib.Reads:
		return library.Drained
	case t.act == stdlib.Asks || t.act == stdlib.Concludes:
		return library.Failed
	}
	return why
}

func (t remoteTurn) failingAnyhow() library.Reply {
	if t.wraps {
		return library.Answered
	}
	return library.Failed
}

func (t remoteTurn) planWait() {
	patient, open, why := t.in.patient, 0, library.Failed
	for i, e := range t.endpoints {
		if e.syncObject == nil {
			patient, open = t.tb.False, open+1
			continue
		}
		reply := t.failed(e, t.uses[i].direction)
		if reply == library.Answered && e.link != nil && len(t.endpoints) == 1 && t.offerCancellation(e.link[1:], t.failing(library.Failed)) {
			return
		}
		if reply == library.Answered && e.link != nil && len(t.endpoints) > 1 {
			patient = t.tb.False
		}
		if reply == library.Answered {
			patient, open = t.tb.And(patient, e.sure), open+1
		} else if why = reply; i == 0 {
			// With nothing to read, it may never come to write.
			patient = t.tb.False
		}
	}
	if open == 0 && len(t.endpoints) > 0 {
		t.only(func(w *world) {
			w.say(t.who, "finds it closed, or past its deadline")
			t.proceed(w, t.failing(why))
		})
		return
	}
	if t.offerCancellation(t.in.done, library.Failed) {
		return
	}
	t.offerAnswer(patient, func(w *world) {
		if t.act == stdlib.Concludes && t.endpoints[0].syncObject != nil {
			w.set(t.endpoints[0], shut, 1)
		}
		t.proceed(w, library.Answered)
	})
}

// planServe is for a server, a listener, both or neither.
func (t remoteTurn) planServe() {
	patient, listeners := t.in.patient, t.endpoints
	if t.server != nil {
		listeners = listeners[1:]
	}
	end := func(reply library.Reply) func(*world) {
		return func(w *world) {
			for _, e := range listeners {
				if e.syncObject != nil {
					w.set(e, shut, 1)
				}
			}
			t.proceed(w, reply)
		}
	}
	for _, e := range t.endpoints {
		if e.syncObject == nil {
			patient = t.tb.False
		} else {
			patient = t.tb.And(patient, e.sure)
		}
	}
	if t.server != nil && t.endpoints[0].syncObject != nil {
		switch server := t.endpoints[0]; {
		case t.is(server, shut, 1) && t.op.callee.Name() == "ServeTLS":
			// It reads its certificates first.
			t.only(func(w *world) { t.proceed(w, library.Failed) })
			return
		case t.is(server, shut, 1):
			t.only(end(library.ServerClosed))
			return
		case server.hidden != nil && t.is(server, serving, 0):
			t.only(func(w *world) {
				w.set(server, serving, 1)
				w.announce(t.who)
			})
			return
		}
	}
	for _, e := range listeners {
		if e.syncObject != nil && t.is(e, shut, 1) {
			t.only(end(library.Failed))
			return
		}
		if e.syncObject != nil && !t.is(e, reading, noDeadline) {
			patient = t.tb.False
		}
	}
	t.offerAnswer(patient, func(w *world) {
		if t.server != nil && t.endpoints[0].hidden != nil {
			w.set(t.endpoints[0], serving, failedToServe)
		}
		end(library.Answered)(w)
	})
}

// planShutdown closes the server, and then waits for its clients.
func (t remoteTurn) planShutdown() {
	server := t.endpoints[0]
	switch {
	case server.syncObject == nil:
		t.giveUp(t.position(t.goroutines[t.who]), "it is not known which server this is")
	case !t.goroutines[t.who].announced:
		t.only(func(w *world) {
			w.say(t.who, "closes the server")
			w.set(server, shut, 1)
			w.announce(t.who)
		})
	case server.hidden != nil && t.is(server, serving, 0):
		t.only(func(w *world) { t.proceed(w, library.Succeeded) })
	case !t.offerCancellation(t.in.done, library.Undetermined):
		t.offerAnswer(t.tb.And(t.in.patient, server.sure, t.tb.Ne(server.counts[serving], t.tb.Int(failedToServe))), func(w *world) { t.proceed(w, library.Answered) })
	}
}
