package concurrent

import (
	"go/types"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
)

// A finalizer is an alarm below a context that unknown code may cancel. So a proof holds whenever it runs, or if it never does,
// and no counterexample has it run. Its operands end with the object, which it keeps alive.

var settingFinalizer = &primitive{}

func init() { settingFinalizer.plan = planSetFinalizer }

// setsFinalizer takes a call of runtime.SetFinalizer with a known function, on a private object of just the type that it takes.
func (b *builder) setsFinalizer(c *exec.Call, name string) bool {
	if name != "runtime.SetFinalizer" {
		return false
	}
	object, finalizer := c.Args[0], c.Args[1]
	objectTag, _ := object[0].Int64()
	tag, known := finalizer[0].Int64()
	if known && tag == 0 {
		// That it may still run loses no run.
		c.Return()
		return true
	}
	if objectTag >= 0 || tag >= 0 || !exec.IsPrivate(int(slices.Min(b.Cases(object[1])))) {
		return false
	}
	sig, ok := b.TypeOfTag(tag).Underlying().(*types.Signature)
	if _, isPointer := layout.Core(b.TypeOfTag(objectTag)).(*types.Pointer); !ok || !isPointer || sig.Params().Len() != 1 || !types.Identical(sig.Params().At(0).Type(), b.TypeOfTag(objectTag)) {
		return false
	}
	op := b.intern(operationKey{site: c.Site, name: name}, settingFinalizer, func(op *operation) { op.leaves = slices.Concat(b.functionLeaves, b.pointerLeaves) })
	pause(c.State, op, slices.Concat(c.Unbox(finalizer, b.TypeOfTag(tag)), object[1:]))
	return true
}

func planSetFinalizer(t *turn) {
	t.only(func(w *world) {
		ctx, parent := w.create(t.who, "collection", syncObject{kind: aContext, link: w.OutsideFunction(w.nowhere())})
		collector, escaping := w.create(t.who, "collector", syncObject{kind: aCanceller, link: w.OutsideFunction(parent)})
		_, handle := w.create(t.who, "finalizer", syncObject{kind: aStopper, link: w.OutsideFunction(parent)})
		if w.end != nil {
			return
		}
		ctx.canceller = w.siteOf(collector.object)
		w.s.Escape(escaping.Value(), types.NewPointer(types.Typ[types.Int]))
		alarm := w.intern(operationKey{site: t.op.site, name: "finalizer"}, ringing, func(op *operation) { op.leaves = slices.Concat(w.pointerLeaves, t.op.leaves) })
		w.finish(t.who)
		w.setAlarm(t.who, alarm, handle, t.args)
	})
}

// finalized returns the object of the alarm g, if that is a finalizer.
func finalized(g *goroutine) exec.Value {
	const alarmOperands = 5
	if len(g.operands) == alarmOperands {
		return nil
	}
	return g.operands[alarmOperands:]
}

// doubtFinalizer keeps counterexamples from where the object of a finalizer is garbage: the program may count on its running then.
func (t *turn) doubtFinalizer() {
	g := t.goroutines[t.who]
	if finalized(g) == nil {
		return
	}
	_, live := t.linkage(t.pieces()).reach(func(from holder) bool { return from != holder{inGoroutine, g.site, g.number} })
	if id, ok := finalized(g)[0].Int64(); !ok || !live[int(id)] {
		t.doubtUnless(t.tb.False, "whether a finalizer runs")
	}
}
