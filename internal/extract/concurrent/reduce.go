package concurrent

import (
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
)

// Partial-order reduction, by stubborn sets (Valmari). A set of goroutines is closed if no other can
// reach an object on which the next operation of one of them depends. Until one of them moves, nothing
// that the others do bears on their moves, so it is enough to let them go first, provided that the claim
// sees none of those moves, that fairness forces one, and that nobody is put off all round a cycle.
//
// Reordering keeps the sequence of operations on each object. So it keeps which cases are ready at each
// select, and whether a goroutine that waits for ever is enabled infinitely often: fair runs stay fair.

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

// closure returns the least closed set with goroutine i, or nil if the environment has a part in it.
func (in influence) closure(i int) []int {
	set := []int{i}
	for k := 0; k < len(set); k++ {
		t := in.turns[set[k]]
		if t.outside || len(t.touches) > 0 && len(in.ambient) > 0 {
			return nil
		}
		for _, id := range t.touches {
			if obj := in.syncObjectAt(id); in.public[id] || obj != nil && obj.kind == aChannel && in.Exposed(id) {
				return nil
			}
			for _, other := range in.reachers[id] {
				if !slices.Contains(set, other) {
					set = append(set, other)
				}
			}
		}
	}
	return set
}

// moves counts the moves of the goroutines in set, and reports whether they may go first.
func (at *situation) moves(set []int) (n int, ample bool) {
	forced, visible := false, false
	for _, i := range set {
		for _, m := range at.turns[i].moves {
			n, forced, visible = n+1, forced || m.forced, visible || m.visible
		}
	}
	return n, forced && !visible
}

// survey returns the goroutines that may go first, or nil if all must be tried, and those that can never move again.
func (at *situation) survey() (first, stuck []int) {
	if len(at.turns) < 2 && at.own() != nil {
		return nil, nil
	}
	in, fewest := at.influence(), 0
	for i, t := range at.turns {
		set := in.closure(i)
		if set == nil {
			continue
		}
		n, ample := at.moves(set)
		if g := at.goroutines[i]; n == 0 && g.site != 0 && g.from == nil && t.op.primitive != ringing && t.credible.IsTrue() {
			stuck = append(stuck, i)
		}
		if ample && (first == nil || n < fewest) {
			first, fewest = set, n
		}
	}
	if at.Unreduced || at.watchesWaits || len(first) == len(at.turns) {
		first = nil
	}
	return first, stuck
}

// abandon drops goroutines that can never move again. All that matters of them is that they never finish.
func (w *world) abandon(stuck []int) {
	for _, i := range slices.Backward(stuck) {
		w.say(i, "is stuck here for ever: no goroutine that can run will ever release it")
		w.goroutines = slices.Delete(w.goroutines, i, i+1)
	}
	w.leaked = w.watchesFinish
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
				w.say(i, "waits here for ever")
			}
		}
		if w.leaked && len(w.goroutines) == 0 {
			w.legs = append(w.legs, leg{step: &exec.Step{Trail: []exec.Mark{{Pos: w.Root.Pos(), When: w.tb.True, Text: "has ended, and leaves the stuck goroutines behind"}}}})
		}
	}}
}
