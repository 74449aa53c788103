package concurrent

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A context that the function derives is an interface that holds a handle, which is also its Done channel.
// It has the tag of a type from outside, so that its methods come here. The end of one goes on to those below it (cancellation.go).

// cause says why a context is done.
type cause uint8

const (
	cancelled cause = iota
	expired
	eitherCause
)

// doneTable names the array that gives the Done channel of each context from outside. No field has this name.
const doneTable = "Done()"

var callingHandle = &primitive{}

func init() {
	for _, cause := range []string{"", "Cause"} {
		primitives["context.WithCancel"+cause] = &primitive{tracks: 1, plan: func(t *turn) { planDerive(t, nil) }}
		primitives["context.WithTimeout"+cause] = &primitive{tracks: 1, plan: func(t *turn) { planDerive(t, t.args[3]) }}
		primitives["context.WithDeadline"+cause] = &primitive{tracks: 1, plan: func(t *turn) { planDerive(t, t.until(t.args[3:])) }}
	}
	primitives["os/signal.NotifyContext"] = &primitive{tracks: 1, plan: func(t *turn) { planDerive(t, nil) }}
	primitives["context.AfterFunc"] = &primitive{tracks: 2, plan: planContextAfterFunc}
	primitives["context.Cause"] = &primitive{tracks: 1, hears: true, plan: func(t *turn) { planErr(t, true) }}
	primitives["(context.Context).Err"] = &primitive{hears: true, plan: func(t *turn) { planErr(t, false) }}
	primitives["(context.Context).Done"] = &primitive{plan: func(t *turn) { t.returns(t.doneOf(t.args)...) }}
	for _, name := range []string{"Value", "Deadline"} {
		primitives["(context.Context)."+name] = &primitive{plan: planAsk}
	}
	callingHandle.plan = planCallHandle
}

func (b *builder) nowhere() exec.Pointer {
	return exec.Pointer{Object: b.tb.Int(exec.NoObject), Address: b.tb.Zero}
}

func (b *builder) contextValue(t types.Type, p exec.Pointer) exec.Value {
	return exec.Value{b.tb.Int(b.TypeNumber(types.NewPointer(t))), p.Object, p.Address}
}

// doneOf returns the Done channel of the context v, which is of no type that is followed.
func (b *builder) doneOf(v exec.Value) exec.Value {
	if known, asked := b.contexts[v[2]]; !known && !v[2].IsConst() {
		if b.contexts[v[2]] = true; asked {
			b.Learn()
		}
	}
	tb := b.tb
	table := b.Variable("done channels", doneTable, exec.Rigid, natural.Array())
	outside := tb.Le(v[1], tb.Int(exec.WildObject))
	if v[1] == tb.Int(exec.NoObject) {
		return v[1:3]
	}
	return exec.Value{v[1], tb.Ite(outside, tb.Select(table, v[2]), v[2])}
}

func (b *builder) isDone(address *term.Term) bool { return b.provenance(address) == doneTable }

const ownContextType = "a context of a type that the program declares is not modelled here"

// usable reports whether the context v can be a parent, and otherwise sees to the run.
func (t *turn) usable(v exec.Value) bool {
	if slices.Min(t.Cases(v[0])) < 0 && t.decide(t.tb.Lt(v[0], t.tb.Zero)) {
		t.giveUp(t.position(t.goroutines[t.who]), ownContextType)
		return false
	}
	if t.isZero(v[0]) {
		t.fails("nil context")
		return false
	}
	return true
}

// planChild offers the move of a call that puts something below the context that is its first argument.
// It is a left mover: what is made before its parent ends may still hear of that at once.
func (t *turn) planChild(apply func(w *world, link exec.Value)) {
	if !t.usable(t.args) {
		return
	}
	// The link has the leaves of an interface, and holds the Done channel of the parent.
	parent := t.doneOf(t.args)
	link := exec.Value{t.tb.One, t.settled(parent[0]), t.settled(parent[1])}
	t.only(func(w *world) { apply(w, link) })
	t.movesLeft()
}

// createChild is create for a context or a stopper, which is done from the start if its parent is.
func (w *world) createChild(g int, purpose string, kind syncKind, link exec.Value) (*syncObject, exec.Pointer) {
	child, p := w.create(g, purpose, syncObject{kind: kind, link: link})
	if child != nil && !w.isClosed(child) {
		child.reached = w.isClosed(w.channelAt(link[1:]))
	}
	return child, p
}

// planDerive makes a context, with a timeout unless that is nil.
func planDerive(t *turn, timeout *term.Term) {
	t.planChild(func(w *world, link exec.Value) {
		ctx, p := w.createChild(t.who, "context", aContext, link)
		if ctx == nil {
			return
		}
		w.signalSites[w.siteOf(ctx.object)] = t.op.callee.Name() == "NotifyContext"
		switch ctx.elem = types.NewStruct(nil, nil); {
		case timeout == nil || w.isClosed(ctx):
		case w.decide(w.tb.Gt(timeout, w.tb.Zero)):
			t.arm(w, ctx, timeout)
		case link[2] == w.tb.Zero:
			ctx.closed, ctx.propagated, ctx.cause = true, true, expired
		default:
			ctx.closed, ctx.propagated, ctx.cause = true, true, eitherCause
		}
		if cancel, handle := w.create(t.who, "cancel", syncObject{kind: aCanceller, link: w.OutsideFunction(p)}); cancel != nil {
			ctx.canceller = w.siteOf(cancel.object)
			w.finish(t.who, slices.Concat(w.contextValue(t.op.types[0], p), w.OutsideFunction(handle))...)
		}
	})
}

func planErr(t *turn, asksCause bool) {
	if !t.usable(t.args) {
		return
	}
	ch := t.channel(t.doneOf(t.args))
	if ch != nil {
		t.planDone(ch, func(w *world, first *syncObject) {
			w.say(t.who, "finds the context done")
			w.finish(t.who, w.contextError(t.who, ch, first, asksCause)...)
		})
	}
	if !t.isClosed(ch) {
		t.only(func(w *world) {
			w.sayIfLate(t.who, ch)
			w.finish(t.who, t.Zero(errorType)...)
		})
	}
}

var errorType = types.Universe.Lookup("error").Type()

// contextError returns the error of ch, whose nearest ancestor that is known to be done, or itself, is first.
func (w *world) contextError(g int, ch, first *syncObject, asksCause bool) exec.Value {
	s := w.as(g)
	if asksCause {
		err := s.GuessValue("the cause of a context's end", errorType)
		s.AssumeOfApprox(w.tb.Ne(err[0], w.tb.Zero))
		return err
	}
	first, inDoubt := w.overtake(g, ch, first)
	timedOut := w.tb.Bool(first.cause == expired)
	switch {
	case inDoubt:
		timedOut = s.GuessBool("whether a context was cancelled before its parent ended")
	case first.object == outsideObject:
		table := w.Variable("expired contexts", "expired", exec.Rigid, exec.Shape{Sort: term.BoolArray})
		timedOut = w.tb.Select(table, first.address)
	case first.cause == eitherCause:
		timedOut = s.GuessBool("whether a context ran out of time before it was cancelled")
	}
	return w.Choose(timedOut, w.Sentinel("context.DeadlineExceeded"), w.Sentinel("context.Canceled"))
}

// overtake settles whether a context from ch up to first ran out of time, unseen, before first ended, and returns the one whose
// error ch has. It reports whether unknown code may have cancelled one instead.
func (w *world) overtake(g int, ch, first *syncObject) (_ *syncObject, inDoubt bool) {
	for _, obj := range w.lineage(ch) {
		if sameObject(obj, first) {
			break
		}
		if inDoubt = inDoubt || w.cancellerEscapes(obj) || w.hearsSignals(obj); !obj.armed {
			continue
		}
		info := ts.VarInfo{Unforced: "a context runs out of time before its parent ends; durations are not compared"}
		if w.decide(w.as(g).Draw("overtakes", exec.Shape{Sort: term.Bool}, info)) {
			return w.endContext(obj, expired), inDoubt
		}
		w.disarm(w.change(obj))
	}
	return first, inDoubt && (first.cause != cancelled || first.object == outsideObject)
}

// planAsk is for the methods of a context that say nothing of its state.
func planAsk(t *turn) {
	results := t.op.site.(ssa.CallInstruction).Common().Signature().Results()
	t.only(func(w *world) { w.finish(t.who, w.as(t.who).GuessValue("what a context holds", results)...) })
}

func planContextAfterFunc(t *turn) {
	t.planChild(func(w *world, link exec.Value) {
		if stopper, handle := w.createChild(t.who, "stop", aStopper, link); stopper != nil {
			w.finish(t.who, w.OutsideFunction(handle)...)
			w.setAlarm(t.who, w.alarmOf(t.op), handle, t.args[3:])
		}
	})
}

// planCallHandle is for the call of a function that package context returned.
func planCallHandle(t *turn) {
	p, private := t.touchPointer(exec.AsPointer(t.args[1:]))
	var obj *syncObject
	if private {
		obj = t.syncObjectAt(int(p.Object.Value.Int64()))
	}
	switch {
	case obj != nil && obj.kind == aStopper:
		t.planStop(obj)
	case obj != nil && obj.kind == aCanceller:
		t.planCancel(t.channel(obj.link[1:]))
	case private || len(t.op.types) > 1 || t.op.site != nil && t.op.site.(ssa.CallInstruction).Common().Signature().Results().Len() > 0:
		t.giveUp(t.position(t.goroutines[t.who]), "it is not known which function this calls")
	default:
		// It may cancel any context from outside, as the environment may anyway. But a run in which it does not may be unreal.
		t.credible = t.as(t.who).GuessBool("which context a cancel function from outside cancels")
		t.returns()
	}
}

// picked describes an input that a counterexample may choose only if object came with the input.
func (w *world) picked(object *term.Term, text string) ts.VarInfo {
	return ts.VarInfo{Approx: !w.decide(w.tb.Eq(object, w.tb.Int(exec.EntryObject))), Text: text}
}
