package concurrent

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
)

// This file holds the servers of package httptest. Each is a goroutine that waits for a hidden channel, which Close closes.
// Their handlers are sure to return, or else the run is given up, and so requests are answered.

var openingTestServer, closingTestServer, hosting = &primitive{}, &primitive{}, &primitive{waits: true}

func init() {
	openingTestServer.plan, closingTestServer.plan, hosting.plan = planOpenTestServer, planCloseTestServer, planHost
}

// callTestServer takes a call whose act is [stdlib.Hosts].
func (b *builder) callTestServer(c *exec.Call) {
	p, operands := closingTestServer, c.Args[0]
	switch c.Callee.Name() {
	case "Client":
		client := c.GuessValue("the client of a test server", c.Results())
		c.AssumeOfApprox(b.tb.Ne(client[1], b.tb.Zero))
		c.Return(client)
		return
	case "Close":
		c.Check(b.tb.Ne(operands[1], b.tb.Zero))
	default:
		if p, operands = openingTestServer, nil; b.testHandlers == nil {
			scope := types.Unalias(c.Types[0]).(*types.Named).Obj().Pkg().Scope()
			b.testHandlers = []types.Type{scope.Lookup("Handler").Type(), scope.Lookup("HandlerFunc").Type()}
			b.Learn()
		}
		c.Escape(c.Args[0], c.Types[0])
	}
	c.RunsHandlers(true, b.testHandlers...)
	op := b.intern(operationKey{site: c.Site, callee: c.Callee}, p, func(op *operation) { op.leaves, op.types = b.pointerLeaves[:len(operands)], c.Types })
	pause(c.State, op, operands)
}

// notePeers learns whether c, with the given act, may have the run deal with something other than a test server.
func (b *builder) notePeers(c *exec.Call, act stdlib.Act) {
	if act == stdlib.Opens || act == stdlib.Serves || act == stdlib.Accepts || act == stdlib.Asks && flow.PackagePath(c.Callee) != "net/http" {
		if b.hasOnlyTestServers() {
			b.Learn()
		}
		b.hasOtherPeers = true
	}
}

func (b *builder) hasOnlyTestServers() bool { return b.testHandlers != nil && !b.hasOtherPeers }

// quitPart is the hidden part of the server, of the given type, that holds its channel.
func (b *builder) quitPart(server types.Type) types.Type {
	return b.hiddenPart(server, types.NewChan(types.SendRecv, types.NewStruct(nil, nil)))
}

func planOpenTestServer(t *turn) {
	server := layout.Elem(t.op.callee.Signature.Results().At(0).Type())
	t.only(func(w *world) {
		quit, handle := w.create(t.who, "server", syncObject{kind: aChannel, elem: types.NewStruct(nil, nil), counts: exec.Value{w.tb.Zero, w.tb.Zero}})
		if quit == nil {
			return
		}
		s := w.as(t.who)
		p := s.Allocate("server", server)
		s.Store(p, w.quitPart(server), handle.Value())
		for i, field := range slices.Collect(layout.Core(server).(*types.Struct).Fields()) {
			if field.Exported() {
				s.Store(s.Field(p, server, i), field.Type(), s.GuessValue(field.Name()+" of a test server", field.Type()))
			}
		}
		w.acts(&syncObject{address: w.tb.Zero}, exec.Mark{Act: exec.Signals})
		w.finish(t.who, p.Value()...)
		serve := w.intern(operationKey{site: t.op.site, name: "hosting"}, hosting, func(op *operation) { op.leaves = w.pointerLeaves })
		w.spawn(t.who, t.op.site.(ssa.CallInstruction), serve, handle.Value())
	})
}

func planCloseTestServer(t *turn) {
	p, _ := t.touchPointer(exec.AsPointer(t.args))
	handle := t.as(t.who).Load(p, t.quitPart(layout.Elem(t.op.types[0])))
	if _, own := t.privateObject(handle[0]); !own {
		t.giveUp(t.position(t.goroutines[t.who]), "it is not known which test server this is")
	} else if quit := t.channel(handle); quit != nil {
		t.only(func(w *world) {
			w.say(t.who, "closes the server")
			w.setClosed(quit, false)
			w.finish(t.who)
		})
	}
}

func planHost(t *turn) {
	switch quit := t.channel(t.args); {
	case quit == nil:
	case quit.closed:
		t.returns()
	case t.Exposed(quit.object):
		t.touchOutside()
		t.offer(move{apply: func(w *world) { w.finish(t.who) }})
		t.doubtUnless(t.tb.False, "whether code that is not followed closes a test server")
	}
}

// asksTestServer reports whether the call is an HTTP request, or reads a response, in a run whose only servers are test servers.
func (t remoteTurn) asksTestServer() bool {
	if !t.hasOnlyTestServers() {
		return false
	}
	if t.op.callee != nil && !t.wraps {
		return t.act == stdlib.Asks && flow.PackagePath(t.op.callee) == "net/http"
	}
	return !slices.ContainsFunc(t.endpoints, func(e endpoint) bool { return e.syncObject == nil || e.link == nil })
}
