package concurrent

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/peers"
	"github.com/fairprove/fairprove/internal/ts"
)

// This file holds the channels and groups from outside that a package keeps to itself. At their other end is not any
// environment, but the package. So a counterexample may have that end do only what a client can make it do.

// Privacy tells what is so kept.
type Privacy struct {
	Peers *peers.Finder
	// Guards accepts the fields that hold only what their package puts there. If it is nil, counterexamples may rest on all.
	Guards func(*types.Var) bool
	// IsChosen accepts the values in the package's code that a client chooses.
	IsChosen func(ssa.Value) bool
}

const byThePackage = "what the rest of the package does"

// replies offers case i, a send on the channel ch from outside, as a move that is sure to come, if it is the reply to a request.
func (t *turn) replies(i int, ch *syncObject) bool {
	if t.Strict || t.watchesWaits || t.Peers == nil {
		return false
	}
	reason := t.Peers.Reply(t.op.cases[i].channel)
	if reason != "" {
		t.System.Assume(reason)
		t.passing(i, ch, move{forced: true, late: true}, t.accepted(i, ch))
	}
	return reason != ""
}

// guardedField returns the guarded field from which goroutine g has v, perhaps as an argument, or nil.
func (w *world) guardedField(g int, v ssa.Value) *types.Var {
	if w.Guards == nil {
		return nil
	}
	for _, f := range slices.Backward(w.goroutines[g].stack) {
		call, isCall := instructionOf(f).(ssa.CallInstruction)
		if p, ok := peers.Origin(v).(*ssa.Parameter); ok && isCall && call.Common().StaticCallee() == p.Parent() {
			v = call.Common().Args[slices.Index(p.Parent().Params, p)]
		}
	}
	if field := peers.FieldOf(v); field != nil && w.Guards(field) {
		return field
	}
	return nil
}

// doubtPeers keeps counterexamples from the moves and the waits of t that the package's own goroutines have a say in.
func (t *turn) doubtPeers() {
	if t.Guards == nil || !t.outside || !t.op.waits || t.op.locks || t.op.primitive == blocked {
		return
	}
	doubtful := false
	for _, f := range slices.Backward(t.goroutines[t.who].stack) {
		if !f.Starts() && t.Program.InMainModule(f.Func.SSA) {
			// It waits in a method of a group, a Cond or the like.
			call, ok := instructionOf(f).(ssa.CallInstruction)
			doubtful = ok && len(call.Common().Args) > 0 && t.guardedField(t.who, call.Common().Args[0]) != nil
			break
		}
	}
	for k, ch := range t.channels {
		if ch == nil || ch.object != outsideObject || ch.kind != aChannel || t.isDone(ch.address) || !t.isServed(t.op.cases[k], ch) {
			continue
		}
		doubtful = true
		for i, m := range t.moves {
			if m.choice == k+1 && !m.forced {
				t.moves[i].apply = func(w *world) {
					w.require(w.as(t.who).GuessBool(byThePackage))
					m.apply(w)
				}
			}
		}
	}
	if doubtful && !t.ready() {
		t.doubtUnless(t.tb.False, byThePackage)
	}
}

func (t *turn) isServed(c commCase, ch *syncObject) bool {
	field := t.guardedField(t.who, c.channel)
	return !t.pickable(ch.address) || field != nil && t.Peers.IsServed(t.Root, field, c.value != nil)
}

// arriving returns a value that arrives from outside for the receive c of goroutine g.
// On a guarded channel, a counterexample may pick only the parts that the package takes from its clients.
func (w *world) arriving(g int, c commCase) exec.Value {
	text := "a value received from " + c.name()
	picked := w.fromEnvironment(g, c, ts.VarInfo{Text: text})
	field := w.guardedField(g, c.channel)
	if field == nil || len(picked) == 0 {
		return picked
	}
	v := w.fromEnvironment(g, c, exec.Approximate(text))
	fields, isStruct := c.elem.Underlying().(*types.Struct)
	if !slices.ContainsFunc(w.Peers.Sent(field), func(sent ssa.Value) bool { return !w.IsChosen(sent) }) {
		return picked
	}
	for i := 0; isStruct && i < fields.NumFields(); i++ {
		if stored := w.Peers.Stored(fields.Field(i)); len(stored) > 0 && !slices.ContainsFunc(stored, func(v ssa.Value) bool { return !w.IsChosen(v) }) {
			from, to := w.Layout(c.elem).Field(i)
			copy(v[from:to], picked[from:to])
		}
	}
	return v
}
