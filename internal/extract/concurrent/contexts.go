package concurrent

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A context that the function derives is an interface that holds a handle, which is also its Done channel.
// It has the tag of a type from outside, so that its methods come here. It is done when it or an ancestor is.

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
		primitives["context.WithCancel"+cause] = &primitive{private: true, plan: func(t *turn) { planDerive(t, nil) }}
		primitives["context.WithTimeout"+cause] = &primitive{private: true, plan: func(t *turn) { planDerive(t, t.args[3]) }}
		primitives["context.WithDeadline"+cause] = &primitive{private: true, plan: func(t *turn) { planDerive(t, t.until(t.args[3:])) }}
	}
	primitives["context.AfterFunc"] = &primitive{private: true, plan: planContextAfterFunc}
	primitives["context.Cause"] = &primitive{hears: true, plan: func(t *turn) { planErr(t, true) }}
	primitives["(context.Context).Err"] = &primitive{hears: true, plan: func(t *turn) { planErr(t, false) }}
	primitives["(context.Context).Done"] = &primitive{private: true, plan: func(t *turn) { t.returns(t.doneOf(t.args)...) }}
	for _, name := range []string{"Value", "Deadline"} {
		primitives["(context.Context)."+name] = &primitive{private: true, plan: planAsk}
	}
	callingHandle.plan = planCallHandle
}

func isContext(t types.Type) bool {
	if effects.IsNamed(t, "context", "Context") {
		return true
	}
	done, _, _ := types.LookupFieldOrMethod(t, false, nil, "Done")
	return done != nil && done.Pkg() != nil && done.Pkg().Path() == "context"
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

// planDerive makes a context, with a timeout unless that is nil.
func planDerive(t *turn, timeout *term.Term) {
	if !t.usable(t.args) {
		return
	}
	// The link has the leaves of an interface, and holds the Done channel of the parent.
	parent := t.doneOf(t.args)
	link := exec.Value{t.tb.One, t.settled(parent[0]), t.settled(parent[1])}
	t.only(func(w *world) {
		ctx, p := w.create(t.who, "context", syncObject{kind: aContext, link: link})
		if ctx == nil {
			return
		}
		switch {
		case timeout == nil || w.isClosed(ctx):
		case w.decide(w.tb.Gt(timeout, w.tb.Zero)):
			t.arm(w, ctx, timeout)
		case link[2] == w.tb.Zero:
			ctx.closed, ctx.cause = true, expired
		default:
			ctx.closed, ctx.cause = true, eitherCause
		}
		if cancel, handle := w.create(t.who, "cancel", syncObject{kind: aCanceller, link: w.OutsideFunction(p)}); cancel != nil {
			ctx.canceller = w.siteOf(cancel.object)
			w.finish(t.who, slices.Concat(w.contextValue(t.op.types[0], p), w.OutsideFunction(handle))...)
		}
	})
}

// lineage lists ch, a context or the Done channel of one from outside, and its ancestors.
func (w *world) lineage(ch *syncObject) (all []*syncObject) {
	for ch != nil {
		if all = append(all, ch); ch.kind != aContext {
			break
		}
		ch = w.watchedChannel(ch.link[1:])
	}
	return all
}

// isClosed reports whether ch is closed, or is a context with an ancestor that is done.
func (w *world) isClosed(ch *syncObject) bool {
	return slices.ContainsFunc(w.lineage(ch), func(obj *syncObject) bool { return obj.closed })
}

// planDone offers the moves of a goroutine that waits until the context ch is done. proceed gets the context that ended first.
func (t *turn) planDone(ch *syncObject, proceed func(*world, *syncObject)) {
	all := t.lineage(ch)
	for _, obj := range all {
		if obj.object == outsideObject {
			t.touchOutside()
		} else if t.touch(obj.object); obj.link[2] != t.tb.Zero && !exec.IsPrivate(int(slices.Max(t.Cases(obj.link[1])))) {
			t.doubt(obj.link[1], "a context that comes from code that is not followed")
		}
	}
	if i := slices.IndexFunc(all, func(obj *syncObject) bool { return obj.closed }); i >= 0 {
		t.only(func(w *world) { proceed(w, all[i]) })
		return
	}
	t.planCancellation(ch, proceed)
}

// planCancellation offers the ways in which ch, which is not done, can come to be with no goroutine's doing.
func (t *turn) planCancellation(ch *syncObject, proceed func(*world, *syncObject)) {
	for _, obj := range t.lineage(ch) {
		end := func(m move, why cause, guard func(*world) *term.Term) {
			m.visible = t.watchesClosing
			m.apply = func(w *world) {
				w.require(guard(w))
				proceed(w, w.endContext(obj, why))
			}
			if (t.who < 0 || !t.watchedLineage(obj)) && !t.staysOpen(obj) {
				t.offer(m)
			}
		}
		if obj.object == outsideObject {
			end(move{}, eitherCause, func(w *world) *term.Term { return w.tb.Ne(obj.address, w.tb.Zero) })
			continue
		}
		if obj.armed {
			end(t.await(obj), expired, func(w *world) *term.Term { return w.tb.True })
		}
		if t.Exposed(obj.canceller) {
			t.doubtLent(obj.canceller)
			end(move{}, cancelled, func(w *world) *term.Term { return w.s.GuessBool("whether code that is not followed cancels a context") })
		}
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
	if ch == nil || !t.isClosed(ch) {
		t.returns(t.Zero(errorType)...)
	}
}

var errorType = types.Universe.Lookup("error").Type()

// contextError returns the error of ch, whose nearest ancestor that is known to be done, or itself, is first.
func (w *world) contextError(g int, ch, first *syncObject, asksCause bool) exec.Value {
	s := w.as(g)
	if asksCause {
		err := s.GuessValue("the cause of a context's end", errorType)
		s.Know(w.tb.Ne(err[0], w.tb.Zero))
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
		if inDoubt = inDoubt || w.Exposed(obj.canceller); !obj.armed {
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
	if !t.usable(t.args) {
		return
	}
	done := t.doneOf(t.args)
	t.only(func(w *world) {
		if obj, handle := w.create(t.who, "stop", syncObject{kind: aStopper, link: w.OutsideFunction(exec.AsPointer(done))}); obj != nil {
			w.finish(t.who, w.OutsideFunction(handle)...)
			w.setAlarm(t.who, w.alarmOf(t.op), exec.AsPointer(done), handle, t.args[3:])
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

func (t *turn) planCancel(ctx *syncObject) {
	why := cancelled
	for _, obj := range t.lineage(ctx) {
		if obj.object == outsideObject {
			t.touchOutside()
		} else {
			t.touch(obj.object)
		}
		if obj.armed || obj.object == outsideObject {
			why = eitherCause
		}
	}
	t.offer(move{forced: true, visible: t.watchesClosing, apply: func(w *world) {
		if w.say(t.who, "cancels the context"); !w.isClosed(ctx) {
			w.endContext(ctx, why)
		}
		w.finish(t.who)
	}})
}

func (t *turn) planStop(stopper *syncObject) {
	ch := t.channel(stopper.link[1:])
	if t.alarmWith(stopper.object) < 0 {
		t.returns(t.tb.False)
		return
	}
	if ch != nil {
		t.planDone(ch, func(w *world, _ *syncObject) { w.finish(t.who, w.tb.False) })
	}
	if ch == nil || !t.isClosed(ch) {
		t.only(func(w *world) {
			w.finish(t.who, w.tb.True)
			w.dropAlarm(stopper.object)
		})
	}
}

// picked describes an input that a counterexample may choose if object is from outside.
func (b *builder) picked(object *term.Term, text string) ts.VarInfo {
	return ts.VarInfo{Approx: object == b.tb.Int(exec.ForeignObject), Text: text}
}
