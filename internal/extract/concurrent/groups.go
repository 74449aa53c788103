package concurrent

import (
	"cmp"
	"fmt"
	"go/token"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// This file holds sync.WaitGroup, which keeps its counter as a lock does.

func init() {
	primitives["(*sync.WaitGroup).Add"] = &primitive{tracks: 1, plan: withGroup(func(t *turn, l lock) { planAdd(t, l, t.args[2]) })}
	primitives["(*sync.WaitGroup).Done"] = &primitive{tracks: 1, plan: withGroup(func(t *turn, l lock) { planAdd(t, l, t.tb.Int(-1)) })}
	primitives["(*sync.WaitGroup).Wait"] = &primitive{tracks: 1, waits: true, plan: withGroup(planWait)}
}

func withGroup(plan func(*turn, lock)) func(*turn) {
	return withLock(func(t *turn, l lock) {
		if plan(t, l); t.overdrawn {
			t.giveUp(t.position(t.goroutines[t.who]), "a WaitGroup is used after a counter has gone negative")
		}
	})
}

func planAdd(t *turn, l lock, delta *term.Term) {
	sum := t.tb.Add(l.counts[0], delta)
	overdraws := func() {
		t.only(func(w *world) {
			w.overdrawn = true
			w.panic(t.who, "negative WaitGroup counter")
		})
	}
	switch {
	case sum.IsConst() && t.decide(t.tb.Gt(sum, t.tb.Int(math.MaxInt32))):
		overdraws()
	case t.decide(t.tb.Ge(sum, t.tb.Zero)):
		if !t.s.Decide(t.tb.Le(delta, t.tb.Int(math.MaxInt32))).IsTrue() {
			t.System.Assume("the counter of a WaitGroup stays below 2^31")
		}
		t.only(func(w *world) {
			if l.shared != nil {
				w.addsOutside = true
			}
			w.add(l, 0, delta)
			w.finish(t.who)
		})
	case l.shared == nil:
		overdraws()
	case (l.shared.memory == escaped || l.shared.memory == eitherMemory && t.isComputed(l.at.Address)) &&
		t.decide(t.as(t.who).GuessBool("whether code that is not followed has added to a WaitGroup")):
		t.panics("negative WaitGroup counter")
	default:
		t.System.Assume("a WaitGroup from outside has been added to before Done is called")
		t.returns()
	}
}

func planWait(t *turn, l lock) {
	done := func(w *world) {
		if w.say(t.who, "has waited"); l.shared != nil {
			w.interfere(t.who)
		}
		w.finish(t.who)
	}
	switch {
	case !t.isZero(l.counts[0]):
		if l.shared != nil {
			t.doubt(l.at.Object, "whether code that is not followed calls Done")
		}
	case l.shared == nil:
		t.only(done)
	case l.at.Object == t.tb.Int(exec.ForeignObject) && t.addsOutside:
		t.System.Assume("code that is not followed calls Done as often as it adds to a WaitGroup")
		t.only(done)
	default:
		// Others may have added to it, and may never be done.
		if t.addsOutside {
			t.credible = t.as(t.who).Draw("busy", exec.Shape{Sort: term.Bool}, ts.VarInfo{Approx: true, Text: "whether others have added to a WaitGroup from outside"})
		}
		t.doubt(l.at.Object, "whether others have added to a WaitGroup")
		t.offer(move{apply: done})
	}
}

// forWhom ends the sentence that goroutine i waits, if it does so in Wait: it names the others that hold the group.
func (w *world) forWhom(i int) string {
	g := w.goroutines[i]
	if g.op.primitive != primitives["(*sync.WaitGroup).Wait"] {
		return ""
	}
	id, isKnown := exec.AsPointer(g.operands).Object.Int64()
	private := isKnown && exec.IsPrivate(int(id))
	h := w.linkage(w.pieces())
	var names []string
	for _, other := range w.goroutines {
		_, reached := h.reach(func(from holder) bool { return from == holder{inGoroutine, other.site, other.number} })
		if other.op.primitive != g.op.primitive && other.op != w.departed && other.op.primitive != keeping && (!private || reached[int(id)]) {
			names = append(names, cmp.Or(w.nameOf(other.identity), "main")+" (at "+w.place(w.position(other))+")")
		}
	}
	for _, c := range w.crowds {
		if member := c.sample.goroutines[0]; !private || slices.Contains(c.shared, int(id)) {
			names = append(names, "the goroutines "+w.sources[member.site].name+" (at "+w.place(c.sample.position(member))+")")
		}
	}
	switch {
	case names != nil:
		return ", for " + strings.Join(names, " or ") + " to call Done"
	case private:
		return ts.NobodyCallsDone
	}
	return ", for code outside this run to call Done"
}

func (b *builder) place(pos token.Pos) string {
	at := b.Position(pos)
	return fmt.Sprintf("%s:%d", filepath.Base(at.Filename), at.Line)
}
