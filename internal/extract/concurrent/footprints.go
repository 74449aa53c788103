package concurrent

import (
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
)

// No primitive says what its moves touch or whether the claim sees them. The accessors of a world log the
// first, and the second is read off the world that a move leaves behind.

// A footprint is what some moves read or write of the state that goroutines share.
type footprint struct {
	objects []int // the private ones
	outside bool  // something that any goroutine can reach
}

func (f footprint) empty() bool { return len(f.objects) == 0 && !f.outside }

// logged calls f, and returns what it touches.
func (w *world) logged(f func()) (touched footprint) {
	outer := w.log
	w.log = &touched
	f()
	w.log = outer
	return touched
}

func (w *world) touch(object int) {
	switch {
	case w.log == nil:
	case exec.IsPrivate(object):
		w.log.objects = append(w.log.objects, object)
	default:
		w.log.outside = true
	}
}

func (w *world) touchOutside() { w.touch(outsideObject) }

// An effect is what making a move did, apart from the objects that it created.
type effect struct {
	footprint
	// wroteData says that it wrote memory that an expression can read.
	wroteData bool
}

// perform calls apply on w, which is a copy of before.
func (w *world) perform(before *world, apply func(*world)) (e effect) {
	e.footprint = w.logged(func() {
		apply(w)
		for cell, contents := range w.s.Memory {
			if contents != before.s.Memory[cell] && before.s.HasObject(cell.Object) {
				w.touch(cell.Object)
				e.wroteData = e.wroteData || !isCount(w.CellField(cell))
			}
		}
	})
	e.objects = slices.DeleteFunc(e.objects, func(id int) bool { return !before.s.HasObject(id) })
	return e
}

// invisible reports whether no atom can tell before from w, to which a move with the effect e has led.
func (w *world) invisible(before *world, e effect) bool {
	switch {
	case w.Eventual:
		return true
	case w.end != nil:
		// The others lose no run that counts, and no proof gets past what is not modelled.
		return w.end.kind == exec.Pruned || w.end.kind == exec.Unmodelled
	case len(w.events) != len(before.events) || w.root != before.root:
		return false
	case w.stepwise() && (w.ranCode || e.wroteData) || w.watchesWaits && !e.empty():
		return false
	case w.watchesFinish && (w.silent != before.silent || w.finished() != before.finished() || before.hasWorker(nil) && !w.hasWorker(nil)):
		return false
	}
	for i, now := range w.watches {
		was := before.watches[i]
		if now.held != was.held || now.lost != was.lost || !slices.Equal(now.at, was.at) || w.seesClosed(i) != before.seesClosed(i) {
			return false
		}
	}
	return true
}

// hasWorker reports whether a goroutine that the function started is alive, other than except.
func (w *world) hasWorker(except *goroutine) bool {
	return len(w.crowds) > 0 || slices.ContainsFunc(w.goroutines, func(g *goroutine) bool {
		return g != except && g.site != 0 && g.op.primitive != ringing
	})
}

// endIsVisible reports whether the claim could tell what others do between the last operation of g and its end.
func (w *world) endIsVisible(g *goroutine, kind exec.StopKind) bool {
	if w.Eventual {
		return false
	}
	if g.site != 0 && (kind == exec.Returned || kind == exec.Goexited) {
		// Only the end of the last one shows, and the function's own may end first.
		return w.watchesFinish && !w.hasWorker(g)
	}
	return len(w.goroutines) > 1 || len(w.crowds) > 0 || len(w.events) > 0 || len(w.subjects) > 0 || w.Observe != nil
}
