package concurrent

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/program"
)

// A driver may start any number of clients, each at any time. With no data races, nobody can tell that one has started
// before it makes its first operation, or that it waits for a lock. So a client arrives with that operation, or not at all.

// planArrival offers the go statement of such a driver, and reports whether t is at one.
func (t *turn) planArrival() bool {
	site := t.op.site.(*ssa.Go)
	if !program.StartsClients(site) {
		return false
	}
	t.touchOutside()
	t.offer(move{apply: func(w *world) {
		w.finish(t.who)
		if src := w.sources[w.sourceOf(site, w.position(w.goroutines[t.who]))]; !src.many {
			src.many, w.unlimited = true, true
			w.Learn()
		}
		if w.spawn(t.who, site, w.running, nil); w.end == nil {
			w.goroutines[len(w.goroutines)-1].arriving = true
		}
	}})
	return true
}

// arrive makes the first operation of the client i within the transition that started it, if the claim cannot see that.
func (w *world) arrive(i int) []*world {
	g := w.edit(i)
	if g.arriving = false; g.op.waits && !g.op.locks || g.op.primitive == computing || g.op.primitive == looping {
		return []*world{w}
	}
	fits := true
	outcomes := w.cases(w.stepName(i), g.identity, func(next *world) {
		switch t := next.plan(i); {
		case next.end != nil || len(t.moves) > 1 || !t.credible.IsTrue():
			fits = false
		case len(t.moves) == 0:
			next.goroutines = slices.Delete(next.goroutines, i, i+1)
		default:
			fits = fits && t.moves[0].forced && next.invisible(w, next.perform(w, t.moves[0].apply))
		}
	})
	if !fits {
		return []*world{w}
	}
	return outcomes
}
