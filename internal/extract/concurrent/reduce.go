package concurrent

import (
	"cmp"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/ts"
)

// Partial-order reduction, by stubborn sets (Valmari). A set of goroutines is closed if no other can
// reach an object on which the next operation of one of them depends. Until one of them moves, nothing
// that the others do bears on their moves, so it is enough to let them go first, provided that the claim
// sees none of those moves, that fairness forces one, and that nobody is put off all round a cycle.
//
// Reordering keeps the sequence of operations on each object. So it keeps which cases are ready at each
// select, and whether a goroutine that waits for ever is enabled infinitely often: fair runs stay fair.
//
// A goroutine whose one move touches nothing is such a set in any state. That move needs no location before
// it, and is fused with the transition that reached it. So is one of the few left movers (Lipton).

// influence says who can reach each private object.
type influence struct {
	*situation
	reachers map[int][]int
	public   map[int]bool
}

func (at *situation) influence() influence {
	h := at.linkage(at.pieces())
	in := influence{situation: at, reachers: map[int][]int{}}
	_, in.public = h.reach(func(from holder) bool { return from.kind == inOutside })
	for i, g := range at.goroutines {
		reached, _ := h.reach(func(from holder) bool { return from == holder{inGoroutine, g.site, g.number} })
		for _, id := range reached {
			in.reachers[id] = append(in.reachers[id], i)
		}
	}
	return in
}

// dependents adds to set the goroutines that can reach a part of f. It returns nil if the environment can.
func (in influence) dependents(set []int, f footprint) []int {
	if f.outside || len(f.objects) > 0 && len(in.ambient) > 0 {
		return nil
	}
	for _, id := range f.objects {
		// Unknown code cannot change a context, short of the cancel function, whose calls are moves of those who wait.
		if obj := in.syncObjectAt(id); in.public[id] || obj != nil && obj.kind != aContext && obj.kind != aCanceller && in.Exposed(id) {
			return nil
		}
		for _, other := range in.reachers[id] {
			if !slices.Contains(set, other) {
				set = append(set, other)
			}
		}
	}
	return set
}

// closure returns the least closed set with goroutine i, or nil if the environment has a part in it.
func (in influence) closure(i int) []int {
	set := []int{i}
	for k := 0; k < len(set); k++ {
		set = in.dependents(set, in.turns[set[k]].footprint)
	}
	return set
}

// moves counts the moves of the goroutines in set, and reports whether fairness forces one.
func (at *situation) moves(set []int) (n int, forced bool) {
	for _, i := range set {
		for _, m := range at.turns[i].moves {
			n, forced = n+1, forced || m.forced
		}
	}
	return n, forced
}

// A survey holds the closed sets of a situation.
type survey struct {
	influence
	// candidates holds those that leave a goroutine out and have a forced move, the one with the fewest moves first.
	candidates [][]int
	// stuck holds the goroutines that can never move again.
	stuck []int
}

func (at *situation) survey() (s survey) {
	if len(at.turns) < 2 && at.own() != nil {
		return s
	}
	s.influence = at.influence()
	for i, t := range at.turns {
		set := s.closure(i)
		if set == nil {
			continue
		}
		n, forced := at.moves(set)
		if g := at.goroutines[i]; n == 0 && g.site != 0 && g.from == nil && t.op.primitive != ringing && t.credible.IsTrue() {
			s.stuck = append(s.stuck, i)
		}
		// Whether the function's own goroutine is waiting turns on where every other is.
		if forced && len(set) < len(at.turns) && !at.Unreduced && !at.watchesWaits {
			s.candidates = append(s.candidates, set)
		}
	}
	size := func(set []int) int {
		n, _ := at.moves(set)
		return n
	}
	slices.SortStableFunc(s.candidates, func(a, b []int) int { return size(a) - size(b) })
	return s
}

// ample returns the goroutines that may go first, or nil if all must be tried. It makes their moves to find out.
func (x expansion) ample(s survey) []int {
	for _, set := range s.candidates {
		spoils := func(o outcome) bool {
			return !o.invisible(x.world, o.effect) || len(s.dependents(slices.Clip(set), o.footprint)) != len(set)
		}
		if !slices.ContainsFunc(set, func(i int) bool { return slices.ContainsFunc(x.outcomesOf(i), spoils) }) {
			return set
		}
	}
	return nil
}

// fuse makes the next move of goroutine i within the transition that brought it there, if nothing bears on that move.
func (w *world) fuse(i int) ([]*world, bool) {
	fits := true
	outcomes := w.cases(w.stepName(i), w.goroutines[i].identity, func(next *world) {
		t := next.plan(i)
		if fits = fits && next.end == nil && len(t.moves) == 1 && t.moves[0].forced && t.credible.IsTrue(); !fits {
			return
		}
		mover := t.moves[0].leftMover && !w.Unreduced
		if fits = mover || t.empty(); fits {
			next.ranCode = false
			e := next.perform(w, t.moves[0].apply)
			e.objects, e.outside = append(e.objects, t.objects...), e.outside || t.outside
			fits = (mover || e.empty()) && next.invisible(w, e)
			next.ranCode = next.ranCode || w.ranCode
		}
	})
	if !fits {
		w.edit(i).stays = true
		return nil, false
	}
	return outcomes, true
}

// abandon drops goroutines that can never move again. All that matters of them is that they never finish.
func (w *world) abandon(stuck []int) {
	for _, i := range slices.Backward(stuck) {
		w.say(i, ts.StuckForEver+cmp.Or(w.forWhom(i), ": no goroutine that can still run will wake it"))
	}
	for _, i := range slices.Backward(stuck) {
		w.leakedAt = w.position(w.goroutines[i])
		w.goroutines = slices.Delete(w.goroutines, i, i+1)
	}
	w.leaked = w.watchesFinish || w.Watch == Deadlocks || w.Watch == Locks
}

// closesCycle reports whether edges lead back to n through nodes that all put moves off.
func (b *builder) closesCycle(n *node, edges []*edge) bool {
	seen := map[*node]bool{}
	var search func(edges []*edge) (found, open bool)
	search = func(edges []*edge) (found, open bool) {
		for _, e := range edges {
			switch to := e.to; {
			case to == n:
				return true, true
			case to == nil || to.expanded && !to.reduced || to.settled == b.epoch:
			case !to.expanded || seen[to]:
				open = true
			default:
				seen[to] = true
				found, leads := search(to.edges)
				if found {
					return true, true
				}
				if open = open || leads; !leads {
					to.settled = b.epoch
				}
			}
		}
		return false, open
	}
	found, _ := search(edges)
	return found
}

// idle returns the transition on which nothing happens, with where each goroutine waits.
func (at *situation) idle() move {
	return move{apply: func(w *world) {
		for i, g := range w.goroutines {
			if g.op != w.departed && g.op.primitive != ringing {
				w.say(i, "waits here for ever"+w.forWhom(i))
			}
			if g.op.primitive == blocked {
				w.sayIfUnanswered(i)
				w.acts(&syncObject{address: w.tb.Zero}, exec.Mark{Act: exec.Withholds})
			}
		}
		if w.leaked && len(w.goroutines) == 0 {
			w.legs = append(w.legs, leg{step: &exec.Step{Trail: []exec.Mark{{Pos: w.Root.Pos(), When: w.tb.True, Text: "has ended, and leaves the stuck goroutines behind"}}}})
		}
	}}
}
