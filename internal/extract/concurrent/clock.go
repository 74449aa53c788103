package concurrent

import (
	"time"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// The clock is the hidden counter of the contracts of package time. Where the code reads it, a timer keeps the
// reading before which it cannot fire. Any time may pass after a reading, so that bound is all that matters.

// The indexes of the counts of a timer.
const (
	due = iota
	period
)

var sleeping, readingClock = &primitive{}, &primitive{}

func init() {
	sleeping.plan = func(t *turn) {
		t.touchOutside()
		t.only(func(w *world) {
			w.passTo(t.args[0])
			w.finish(t.who)
		})
	}
	readingClock.plan = func(t *turn) {
		t.touchOutside()
		t.only(t.makeCall)
	}
}

// callClock notes the calls that read the clock. Among several goroutines they are operations, as those of Sleep then are.
func (b *builder) callClock(c *exec.Call, name string) bool {
	switch reads := name == "time.Now" || name == "time.Since" || name == "time.Until"; {
	case reads && !b.readsClock:
		b.readsClock = true
		b.Learn()
	case reads && len(b.sources) > 1 && c.Key() != b.unblocked:
		pause(c.State, b.intern(operationKey{site: c.Site, name: name}, readingClock, nil), nil)
		return true
	case b.readsClock && name == "time.Sleep" && len(b.sources) > 1:
		op := b.intern(operationKey{site: c.Site, name: name}, sleeping, func(op *operation) { op.leaves = []layout.Leaf{countLeaf} })
		pause(c.State, op, exec.Value{b.after(c.State, c.Args[0][0])})
		return true
	}
	return false
}

func (b *builder) clock() exec.Cell { return b.Ghost("clock") }

// after gives the reading of the clock once the duration d has passed.
func (b *builder) after(s *exec.State, d *term.Term) *term.Term {
	return b.tb.Add(s.Contents(b.clock()), b.tb.Max(d, b.tb.Zero))
}

func (w *world) passTo(reading *term.Term) {
	w.s.Memory[w.clock()] = w.tb.Max(w.s.Contents(w.clock()), reading)
}

// until gives the duration from now to the time.Time v, which holds nanoseconds and then seconds. The clock counts from 1970.
func (w *world) until(v exec.Value) *term.Term {
	seconds := w.tb.AddInt(v[1], time.Time{}.Unix())
	return w.tb.Sub(w.tb.Add(w.tb.Mul(w.tb.Int(int64(time.Second)), seconds), v[0]), w.s.Contents(w.clock()))
}
