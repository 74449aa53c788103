package concurrent

import (
	"fmt"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/library"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// This file takes the calls that deal with another machine or process. A goroutine pauses before one, the model
// says when it may go on and with what reply (endpoints.go), and the call is then made again to get its results.

// remote is what the passes have learned of such calls.
type remote struct {
	remoteCalls map[*operation]*remoteCall
	resumed     resumption
	// endpointSites holds the sites of the endpoints that the function makes, and signalSites those of the contexts that a signal ends.
	endpointSites, signalSites map[int]bool
	hiding
	// interrupted says that waits may be ended, or deadlines moved, in ways that are not modelled.
	interrupted bool
	// actsOnStrangers says that an endpoint from unknown code is closed or given a deadline. It may be one that has escaped.
	actsOnStrangers bool
	// awaitsAny says that some call waits. Until then, the state of an endpoint from outside does not matter.
	awaitsAny bool
	// crowded says that there are too many endpoints from outside, so that only those which are arguments are kept.
	crowded bool
	// drains says that a buffer is read after its endpoint has failed.
	drains bool
	// testHandlers holds the types of handlers if there is a test server, and hasOtherPeers says that the run listens, serves or dials besides.
	testHandlers  []types.Type
	hasOtherPeers bool
}

func newRemote() remote {
	return remote{remoteCalls: map[*operation]*remoteCall{}, endpointSites: map[int]bool{}, signalSites: map[int]bool{}, hiding: hiding{hidden: map[*term.Term]bool{}}}
}

// A remoteCall is the part of such a call that is the same each time.
type remoteCall struct {
	act  stdlib.Act
	uses []use
	// wraps is set if the callee is library code that is handed the endpoints, and transfer says what it does with them.
	wraps    bool
	transfer stdlib.Transfer
	// server is the type http.Server, if the first endpoint is one.
	server types.Type
	// makes is set if it gives a new endpoint, and inherits if the context and the time limit of the call apply to that.
	makes, inherits bool
	// buffers is set if a read may still give what has come before the endpoint failed.
	buffers bool
}

// A use is one endpoint of a call.
type use struct {
	direction direction
	// known is set if it is an endpoint for sure, and not a plain reader or writer.
	known bool
}

// remoteOperands are the operands of such a call.
type remoteOperands struct {
	// done is the Done channel of its context, or nil.
	done exec.Value
	// limited is the condition that it has a time limit, or sets one. patient is the condition
	// that nothing else is going to end it, or that the limit which it sets lies ahead.
	limited, patient *term.Term
	endpoints        []exec.Pointer
}

func (t *turn) remoteOperands() remoteOperands {
	in := remoteOperands{done: t.args[:2], limited: t.args[2], patient: t.args[3]}
	for rest := t.args[4:]; len(rest) > 0; rest = rest[2:] {
		in.endpoints = append(in.endpoints, exec.AsPointer(rest))
	}
	return in
}

// A resumption is how the model lets a call go on.
type resumption struct {
	*remoteCall
	reply library.Reply
	// own is set if the first endpoint is one that the function has made.
	own  bool
	made exec.Value
}

// acting is for the calls that do not wait. The others are at blocked.
var acting = &primitive{}

func init() { acting.plan = func(t *turn) { t.planRemote(t.remoteCalls[t.op]) } }

func remoteKey(s *exec.State) string { return "remote " + s.Key() }

func (b *builder) learn(fact *bool) {
	if !*fact {
		*fact = true
		b.Learn()
	}
}

// callRemote reports whether c is such a call, and if so whether it has dealt with it.
func (b *builder) callRemote(c *exec.Call) (is, taken bool) {
	if b.unblocked != "" && b.unblocked == remoteKey(c.State) {
		return true, b.resumeRemote(c, b.resumed)
	}
	if c.Callee != nil && flow.PackagePath(c.Callee) == flow.PackagePath(b.Root) {
		return false, false
	}
	r, in := &remoteCall{act: stdlib.ActOf(c.Callee, c.Common)}, remoteOperands{done: b.nowhere().Value(), limited: b.tb.False, patient: b.tb.True}
	b.notePeers(c, r.act)
	switch {
	case r.act == stdlib.Hosts:
		b.callTestServer(c)
		return true, true
	case c.Callee != nil && r.act != stdlib.NoAct:
		b.describeLibraryCall(c, r, &in)
	case c.Callee != nil:
		b.describeWrapper(c, r, &in)
	case c.Common.IsInvoke():
		b.describeMethod(c, r, &in)
	}
	switch {
	case r.act == stdlib.NoAct, !r.act.Waits() && b.Blocks(c.Site) && c.Key() != b.unblocked:
		return false, false
	case r.act == stdlib.Unmodelled:
		c.GiveUp("%s is not modelled", c.Name())
	case r.act == stdlib.Interrupts && len(r.uses) == 0:
		b.learn(&b.interrupted)
		return false, false
	case r.act == stdlib.Prepares, r.act == stdlib.Inspects && c.Callee != nil:
		return true, b.resumeRemote(c, resumption{remoteCall: r})
	default:
		b.pauseRemote(c, r, in)
	}
	return true, true
}

func (b *builder) pauseRemote(c *exec.Call, r *remoteCall, in remoteOperands) {
	p := acting
	switch {
	case r.act.Waits():
		b.learn(&b.awaitsAny)
		p, in.patient = blocked, b.tb.And(in.patient, b.hasRoom(c))
		in.patient = b.tb.Or(in.patient, b.tb.Bool(b.Blocks(c.Site)))
		if atom := b.waitAtom(c.Stack, r); !slices.Contains(b.System.Leads.Atoms, atom) {
			b.System.Leads.Atoms = append(b.System.Leads.Atoms, atom)
		}
	case r.act >= stdlib.SetsDeadlines && r.act <= stdlib.SetsWriteDeadline:
		at := c.Args[len(c.Args)-1]
		in.limited = b.tb.Or(b.tb.Ne(at[0], b.tb.Zero), b.tb.Ne(at[1], b.tb.Zero))
		in.patient = b.tb.And(in.limited, b.tb.Gt((&world{builder: b, s: c.State}).until(at), b.tb.Zero))
	}
	flag := b.Layout(types.Typ[types.Bool]).Leaves
	operands, leaves := slices.Concat(in.done, exec.Value{c.Decide(in.limited), c.Decide(in.patient)}), slices.Concat(b.pointerLeaves, flag, flag)
	for _, endpoint := range in.endpoints {
		operands, leaves = append(operands, endpoint.Value()...), append(leaves, b.pointerLeaves...)
	}
	key := operationKey{c.Site, c.Callee, fmt.Sprint("remote", r.act, r.uses, r.transfer, r.makes)}
	pause(c.State, b.intern(key, p, func(op *operation) { op.leaves, b.remoteCalls[op] = leaves, r }), operands)
}

// hasRoom returns the condition that c is not handed an empty buffer, with which it need not wait.
func (b *builder) hasRoom(c *exec.Call) *term.Term {
	if i := slices.IndexFunc(c.Types, exec.IsBytes); i >= 0 {
		return b.tb.Gt(exec.AsSlice(c.Args[i]).Len, b.tb.Zero)
	}
	return b.tb.True
}

func (r *remoteCall) add(in *remoteOperands, p exec.Pointer, known bool) {
	d := reading
	if r.act == stdlib.Writes {
		d = writing
	}
	r.uses, in.endpoints = append(r.uses, use{d, known}), append(in.endpoints, p)
}

// describeMethod is for a call through an interface.
func (b *builder) describeMethod(c *exec.Call, r *remoteCall, in *remoteOperands) {
	act, known := stdlib.ActOfMethod(c.Common.Method.Name()), r.act != stdlib.NoAct
	if act >= stdlib.SetsDeadlines && act <= stdlib.SetsWriteDeadline && (len(c.Types) != 1 || !stdlib.IsNamed(c.Types[0], "time", "Time")) {
		act = stdlib.Inspects
	}
	if len(c.Target) != 3 {
		// The endpoint is of a generic type, so nothing tells which it is.
		if r.act != stdlib.NoAct && !r.act.Waits() {
			r.act = stdlib.Interrupts
		}
		in.patient = b.tb.False
		return
	}
	own, may := b.mayBeOwnEndpoint(c.Target[1]), known
	if !known {
		known, may = b.holdsEndpoint(c.Target)
	}
	switch {
	case !may, act == stdlib.Inspects && !own:
		r.act = stdlib.NoAct
	case (act == stdlib.Reads || act == stdlib.Writes) && slices.ContainsFunc(c.Types, b.mayHoldStream):
		r.act = stdlib.Unmodelled
	default:
		r.act, r.makes = act, own && act == stdlib.Accepts
		r.add(in, exec.AsPointer(c.Target[1:]), known)
	}
}

func (b *builder) mayBeOwnEndpoint(object *term.Term) bool {
	return slices.ContainsFunc(b.Cases(object), func(id int64) bool { return b.endpointSites[b.siteOf(int(id))] })
}

// describeLibraryCall is for a function that has an act.
func (b *builder) describeLibraryCall(c *exec.Call, r *remoteCall, in *remoteOperands) {
	tb, name := b.tb, c.Callee.Name()
	for i, t := range c.Types {
		switch arg := c.Args[i]; t.String() {
		case "context.Context":
			c.Check(tb.Or(tb.Ne(arg[0], tb.Zero), tb.Bool(r.act == stdlib.Prepares || r.act == stdlib.ShutsDown)))
			b.endsWith(c, in, arg)
		case "time.Duration":
			in.limited = tb.Ne(arg[0], tb.Zero)
		case "*net.Dialer":
			deadline := b.field(c, arg, t, "Deadline")
			in.limited = tb.Or(tb.Ne(b.field(c, arg, t, "Timeout")[0], tb.Zero), tb.Ne(deadline[0], tb.Zero), tb.Ne(deadline[1], tb.Zero))
		case "*net/http.Client":
			b.asksThrough(c, in, arg, t)
		case "*net/http.Request":
			b.endsWith(c, in, b.field(c, arg, t, "ctx"))
		case "*os/exec.Cmd":
			// Another Cancel function need not end the process, and Wait does not wait for one that was never started.
			kills := c.Decide(tb.And(tb.Eq(b.field(c, arg, t, "Cancel")[0], library.KillsProcess(b.Machine)[0]), tb.Eq(b.field(c, arg, t, "Cancel")[1], tb.Int(exec.NoObject))))
			ctx := b.field(c, arg, t, "ctx")
			b.endsWith(c, in, b.Choose(kills, ctx, b.Zero(errorType)))
			in.patient = tb.And(in.patient, tb.Or(kills, tb.Eq(ctx[0], tb.Zero)), tb.Or(tb.Bool(name != "Wait"), tb.Ne(b.field(c, arg, t, "Process")[1], tb.Zero)))
		case "*net/http.Server":
			r.server = layout.Elem(t)
			r.add(in, exec.AsPointer(arg), true)
			if r.act == stdlib.ShutsDown {
				in.patient = tb.And(in.patient, tb.Le(b.field(c, arg, t, "ReadTimeout")[0], tb.Zero))
			}
			c.Check(tb.Ne(arg[1], tb.Zero))
		case "*net.conn":
			r.add(in, exec.Pointer{Object: arg[0], Address: b.Encloser(arg[1])}, true)
		case "*crypto/tls.Conn":
			b.describeSecured(c, r, in)
		case "net.Listener":
			if c.Check(tb.Ne(arg[0], tb.Zero)); slices.ContainsFunc(b.Cases(arg[0]), func(tag int64) bool { return tag < 0 && !stdlib.IsSocket(b.TypeOfTag(tag)) }) {
				r.act = stdlib.Unmodelled // the methods of the listener would not be followed
			}
			r.add(in, exec.AsPointer(arg[1:]), true)
		default:
			if i == 0 && isEndpointType(t) {
				r.add(in, exec.AsPointer(arg), true)
			}
		}
	}
	if r.act == stdlib.Asks && c.Callee.Signature.Recv() == nil && flow.PackagePath(c.Callee) == "net/http" {
		client := c.Callee.Pkg.Var("DefaultClient")
		b.asksThrough(c, in, c.GlobalValue(client), layout.Elem(client.Type()))
	}
	if r.act == stdlib.Serves {
		b.runHandlers(c)
	}
	if results := c.Results(); results.Len() > 0 && r.act != stdlib.Inspects {
		t := results.At(0).Type()
		isResponse := t.String() == "*net/http.Response" && name != "Head"
		r.makes, r.inherits = isEndpointType(t) || isResponse, isResponse || strings.HasPrefix(t.String(), "*database/sql.Row")
	}
}

// describeSecured is for a method of tls.Conn, whose endpoint is the connection below it unless the run has dialled it.
func (b *builder) describeSecured(c *exec.Call, r *remoteCall, in *remoteOperands) {
	below, dialled := c.Args[0], b.isOwnOrNil(c.Args[0][0]) && b.mayBeOwnEndpoint(c.Args[0][0])
	if !b.mayBeOwnEndpoint(below[0]) {
		conn := b.field(c, below, c.Types[0], "conn")
		c.Check(b.tb.Ne(conn[0], b.tb.Zero))
		if below = conn[1:]; slices.ContainsFunc(b.Cases(conn[0]), func(tag int64) bool { return tag < 0 && !stdlib.IsSocket(b.TypeOfTag(tag)) }) {
			r.act = stdlib.Unmodelled // the methods of that connection would not be followed
		}
	}
	r.buffers = true
	r.add(in, exec.AsPointer(below), true)
	// A handshake goes both ways, and a write may make one. Whether it is still to come is not known.
	if r.act == stdlib.Asks || r.act == stdlib.Writes && !dialled {
		r.uses, in.endpoints, in.patient = []use{{writing, true}, {reading, true}}, append(in.endpoints, in.endpoints[0]), b.tb.False
	}
}

func isEndpointType(t types.Type) bool {
	return stdlib.IsSocket(t) || slices.Contains([]string{"*database/sql.Rows", "*database/sql.Row", "*database/sql.Tx", "*crypto/tls.Conn"}, t.String())
}

// field reads a field of the library's struct to which p, of type t, points.
func (b *builder) field(c *exec.Call, p exec.Value, t types.Type, name string) exec.Value {
	c.Check(b.tb.Ne(p[1], b.tb.Zero))
	return b.fieldOf(c, p, t, name)
}

// fieldOf is field for a pointer that may be nil, and then gives any value.
func (b *builder) fieldOf(c *exec.Call, p exec.Value, t types.Type, name string) exec.Value {
	fields := layout.Core(layout.Elem(t)).(*types.Struct)
	for i := range fields.NumFields() {
		if fields.Field(i).Name() == name {
			return c.Load(c.Field(exec.AsPointer(p), layout.Elem(t), i), fields.Field(i).Type())
		}
	}
	c.GiveUp("this version of %s is not modelled", t)
	return b.Zero(errorType)
}

// endsWith lets the context ctx, which may be nil, end the call.
func (b *builder) endsWith(c *exec.Call, in *remoteOperands, ctx exec.Value) {
	none := c.Decide(b.tb.Or(b.tb.Le(ctx[0], b.tb.Zero), b.tb.Eq(ctx[1], b.tb.Int(exec.NoObject))))
	if in.patient = b.tb.And(in.patient, b.tb.Ge(ctx[0], b.tb.Zero)); !none.IsTrue() {
		in.done = b.Choose(none, b.nowhere().Value(), b.doneOf(ctx))
	}
}

// asksThrough is for an http.Client. A transport that the program has set up may have limits of its own.
func (b *builder) asksThrough(c *exec.Call, in *remoteOperands, client exec.Value, t types.Type) {
	transport := b.field(c, client, t, "Transport")
	in.limited = b.tb.Gt(b.field(c, client, t, "Timeout")[0], b.tb.Zero)
	in.patient = b.tb.And(in.patient, b.tb.Or(b.tb.Eq(transport[0], b.tb.Zero), c.FromOutside(transport)))
}

// runHandlers accounts for the code that the server of c runs in goroutines of its own.
func (b *builder) runHandlers(c *exec.Call) {
	scope := c.Callee.Pkg.Pkg.Scope()
	handlers := []types.Type{scope.Lookup("Handler").Type(), scope.Lookup("HandlerFunc").Type()}
	for i, t := range c.Types {
		if t.String() == "net/http.Handler" {
			c.Escape(c.Args[i], t)
		} else if t.String() == "*net/http.Server" {
			for _, name := range []string{"Handler", "BaseContext", "ConnContext", "ConnState"} {
				field, _, _ := types.LookupFieldOrMethod(t, true, nil, name)
				if v := b.field(c, c.Args[i], t, name); v[0] != b.tb.Zero {
					c.Escape(v, field.Type())
					handlers = append(handlers, field.Type())
				}
			}
		}
	}
	c.RunsHandlers(b.watchesFinish, handlers...)
}

// resumeRemote makes the call c, which the model has let go on. It reports false if that is left to the machine.
func (b *builder) resumeRemote(c *exec.Call, how resumption) bool {
	c.Awaited = !how.wraps || how.transfer != stdlib.UnknownTransfer
	switch {
	case how.reply == library.Drained:
		c.Outcome = b.failsInTheEnd
	case how.reply >= library.Failed && c.Callee == nil && !how.own:
		c.Outcome = func(c *exec.Call, results exec.Value) exec.Value { return b.failsNow(c, results, how.reply) }
	}
	if how.wraps || c.Callee == nil && !how.own {
		return false
	}
	if how.act == stdlib.Serves || how.act == stdlib.ShutsDown {
		if b.runHandlers(c); len(c.Stack) == 0 {
			return true // it has given up
		}
	}
	if how.act == stdlib.Asks && b.testHandlers != nil {
		if c.RunsHandlers(true, b.testHandlers...); len(c.Stack) == 0 {
			return true
		}
	}
	if how.act >= stdlib.Asks || how.act == stdlib.Opens || how.act == stdlib.Prepares {
		b.System.Assume("the addresses, requests, queries and commands are valid, so they can succeed")
	}
	results := library.Remote(c, how.act, how.reply, how.made)
	if c.Callee == nil || how.act == stdlib.Prepares || how.act == stdlib.Serves || how.server != nil || how.buffers || len(c.Types) > 0 && stdlib.IsSocket(c.Types[0]) {
		c.Return(results)
	} else {
		c.ReturnAfterCallbacks(results)
	}
	return true
}

// failure returns the condition that the results of c report one, or nil if they have no way to.
func (b *builder) failure(c *exec.Call, results exec.Value) *term.Term {
	switch n := c.Results().Len(); {
	case n > 0 && types.Identical(c.Results().At(n-1).Type(), errorType):
		return b.tb.Ne(results[len(results)-3], b.tb.Zero)
	case n == 1 && types.Identical(c.Results().At(0).Type(), types.Typ[types.Bool]):
		return b.tb.Not(results[0])
	}
	return nil
}

// failsNow is for a method of an endpoint from outside that is closed or past its deadline.
func (b *builder) failsNow(c *exec.Call, results exec.Value, reply library.Reply) exec.Value {
	if failed := b.failure(c, results); failed != nil {
		c.Ensure(failed)
	}
	if reply == library.SocketClosed && c.Common.Method.FullName() == "(net.Listener).Accept" {
		b.System.Assume("Accept reports net.ErrClosed once a listener from outside is closed")
		return slices.Concat(results[:len(results)-3], library.ClosedSocket(c))
	}
	return results
}

const leftInBuffers = "the data left in buffers"

// failsInTheEnd lets c succeed on what is left in a buffer, which is only so much, and may be nothing.
func (b *builder) failsInTheEnd(c *exec.Call, results exec.Value) exec.Value {
	if failed, tb := b.failure(c, results), b.tb; failed != nil {
		b.learn(&b.drains)
		cell := b.Ghost(leftInBuffers)
		left := c.Contents(cell)
		c.PruneUnless(tb.Or(failed, tb.Not(b.hasRoom(c)), tb.And(tb.Gt(left, tb.Zero), c.GuessBool("whether a buffer has anything left"))))
		c.Memory[cell] = tb.Max(tb.AddInt(left, -1), tb.Zero)
	}
	return results
}

// refill allows for one more buffer that can be drained.
func (w *world) refill(g int) {
	if w.drains {
		w.s.Memory[w.Ghost(leftInBuffers)] = w.as(g).GuessInt("what is left in a buffer", natural.Range)
	}
}

// waitNames lists the names by which a waiting atom can observe r, made on the given stack. The best for messages comes first.
func (b *builder) waitNames(stack []*exec.Frame, r *remoteCall) (names []string) {
	for _, u := range r.uses {
		if r.wraps {
			names = append(names, [...]string{reading: "Read", writing: "Write"}[u.direction])
		}
	}
	for _, f := range slices.Backward(stack) {
		site := f.Instruction()
		if _, running := site.(*ssa.RunDefers); (running || site == nil) && len(f.Defers) > 0 {
			site = f.Defers[len(f.Defers)-1].Site
		}
		if call, ok := site.(ssa.CallInstruction); ok && b.Spelling(call) != "" {
			names = append(names, b.Spelling(call))
			break
		}
	}
	if verb := map[stdlib.Act]string{stdlib.Accepts: "Accept", stdlib.Reads: "Read", stdlib.Writes: "Write"}[r.act]; verb != "" && !r.wraps {
		names = append(names, verb)
	}
	return names
}

func (b *builder) waitAtom(stack []*exec.Frame, r *remoteCall) string {
	atom := ltl.Atom{Kind: ltl.Waiting}
	if names := b.waitNames(stack, r); len(names) > 0 {
		atom.Arg = names[0][strings.LastIndexByte(names[0], '.')+1:]
	}
	return atom.String()
}

// awaitsOtherSide reports whether any goroutine waits in a call that the atom names.
func (at *situation) awaitsOtherSide(atom ltl.Atom) bool {
	return atom.Arg != "" && at.subjects[at.subjectOf[atom]].expr == nil && slices.ContainsFunc(at.turns, func(t *turn) bool {
		g, r := at.goroutines[t.who], at.remoteCalls[t.op]
		return r != nil && r.act.Waits() && !t.ready() && (g.site != 0 || at.waits) &&
			slices.ContainsFunc(at.waitNames(g.stack, r), func(name string) bool { return exec.MatchesName(name, atom.Arg) })
	})
}

// sayIfUnanswered names the assumption that rules out the endless wait of goroutine i, if that is for the other side.
func (w *world) sayIfUnanswered(i int) {
	if g := w.goroutines[i]; w.remoteCalls[g.op] != nil {
		w.say(i, "gets no answer; if one always comes, add //fair:assume G F !"+w.waitAtom(g.stack, w.remoteCalls[g.op]))
	}
}
