package concurrent

import (
	"go/constant"
	"go/token"
	"math/rand/v2"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
)

// The model Sampled looks for one schedule that ends with a goroutine stuck. It walks the nodes at random,
// and keeps of each only the move that leads soonest to such an end. A loop that starts goroutines
// waits until those of its last round have come to rest, and the stuck ones among them are dropped.
// So a thousand copies of a test become one cycle of the system, which the prover can leap over.

// A sampler searches one pass for such a schedule.
type sampler struct {
	*builder
	random *rand.Rand
	// best holds, for each node from which such an end is known, the move that leads there.
	best  map[*node]int
	tries map[*node]int
}

const (
	mostTries = 4 // from a node that the schedule cannot avoid
	// mostSampled is the number of goroutines of which one node keeps the moves.
	mostSampled = 4
)

func (b *builder) sample(start *node) {
	s := sampler{builder: b, random: rand.New(rand.NewPCG(1, 2)), tries: map[*node]int{}}
	for walks := 0; walks < s.mostWalks() && b.affordable() && !b.Learned(); walks++ {
		from := start
		if _, found := s.best[start]; found {
			if from = s.loose(start); from == nil {
				break
			}
		}
		s.walk(from)
		s.steer()
	}
	for _, n := range b.order {
		move, found := s.best[n]
		n.queued, n.edges = n.queued || !found, slices.DeleteFunc(n.edges, func(e *edge) bool { return e.move != move })
	}
	start.queued = false
}

// mostWalks is small where other models can do the same job.
func (s sampler) mostWalks() int {
	if len(s.starts) == 0 {
		return 25
	}
	return 400
}

func (s sampler) walk(n *node) {
	s.tries[n]++
	for visits := map[*node]int{}; s.affordable() && !s.Learned(); {
		if n.queued {
			s.expand(n)
		}
		onward := slices.DeleteFunc(slices.Clone(n.edges), func(e *edge) bool { return e.to == nil || e.move == idling })
		if visits[n]++; len(onward) == 0 || visits[n] > 2*len(onward)+8 {
			return
		}
		if n = onward[s.random.IntN(len(onward))].to; !n.queued {
			if _, found := s.best[n]; found {
				return
			}
		}
	}
}

// faultAt returns the move by which the run comes to grief at n, if there is one.
func (s sampler) faultAt(n *node) (move int, ok bool) {
	if s.Watch == 0 {
		return idling, s.isStuck(n)
	}
	i := slices.IndexFunc(n.edges, func(e *edge) bool { return e.end != nil && e.end.kind == exec.Failed })
	if i < 0 {
		return 0, false
	}
	return n.edges[i].move, true
}

// isStuck reports whether a fair run can stay at n for ever, with something that has not ended.
func (s sampler) isStuck(n *node) bool {
	w := n.world
	return !n.queued && !w.finished() && (w.root == rootRunning || !s.Eventual || s.watchesFinish) &&
		slices.ContainsFunc(n.edges, func(e *edge) bool { return e.move == idling && len(e.requests) == 0 })
}

// steer finds the best moves, breadth first from the ends.
func (s *sampler) steer() {
	type step struct {
		from *node
		move int
	}
	into := make([][]step, len(s.order))
	var work []*node
	s.best = map[*node]int{}
	for _, n := range s.order {
		for _, e := range n.edges {
			if e.to != nil {
				into[e.to.id] = append(into[e.to.id], step{n, e.move})
			}
		}
		if move, ok := s.faultAt(n); ok {
			s.best[n], work = move, append(work, n)
		}
	}
	for ; len(work) > 0; work = work[1:] {
		for _, in := range into[work[0].id] {
			if _, found := s.best[in.from]; !found {
				s.best[in.from], work = in.move, append(work, in.from)
			}
		}
	}
}

// loose returns a node to which the best moves can lead and from which the way on is not known, or nil.
func (s sampler) loose(start *node) *node {
	seen := map[*node]bool{start: true}
	for work := []*node{start}; len(work) > 0; work = work[1:] {
		n := work[0]
		move, found := s.best[n]
		if n.queued || !found && s.tries[n] < mostTries {
			return n
		}
		for _, e := range n.edges {
			if found && e.move == move && e.to != nil && !seen[e.to] {
				seen[e.to], work = true, append(work, e.to)
			}
		}
	}
	return nil
}

// addSampled adds the moves of a few goroutines. Any schedule will do, so a closed set need not be invisible.
func (x expansion) addSampled(closed [][]int) {
	var first []int
	if len(closed) > 0 {
		first = closed[0]
	}
	chosen := x.sampled(first)
	if x.addTurns(chosen); first != nil && x.closesCycle(x.node, x.node.edges) {
		x.addTurns(slices.DeleteFunc(x.sampled(nil), func(i int) bool { return slices.Contains(chosen, i) }))
	} else {
		x.node.reduced = first != nil
	}
	x.addAmbient()
}

// noteStarter learns which long loops around g start goroutines, of which so many are alive already.
func (b *builder) noteStarter(g *goroutine, alive int) {
	for depth, loop := range loopsAround(g.stack) {
		if !b.starts[loop] && isLong(loop, g.stack[depth].Func) {
			b.starts[loop], b.cut[loop] = true, true
			b.Learn()
		}
		// Where they pile up, the rounds are not alike, and have to be counted off one by one.
		if b.starts[loop] && alive > pile && b.limits.values < mostRounds {
			b.limits.values = mostRounds
			for _, l := range b.lessons {
				l.wide = l.wide && !l.count && l.leaf.Class != layout.Integer
			}
			b.Learn()
		}
	}
}

const (
	pile       = 6
	mostRounds = 260
)

// isLong reports whether the loop compares something with a constant that is too large to count up to.
func isLong(loop *flow.Loop, f *flow.Func) bool {
	const few = 8
	return slices.ContainsFunc(f.Blocks, func(b *ssa.BasicBlock) bool {
		return loop.Contains(b) && slices.ContainsFunc(b.Instrs, func(instr ssa.Instruction) bool {
			test, ok := instr.(*ssa.BinOp)
			if !ok || test.Op != token.LSS && test.Op != token.LEQ {
				return false
			}
			bound, ok := test.Y.(*ssa.Const)
			return ok && bound.Value != nil && bound.Value.Kind() == constant.Int && bound.Int64() > few
		})
	})
}

// sampled picks the goroutines whose moves a node keeps.
func (x expansion) sampled(first []int) []int {
	var busy, starters []int
	for i, t := range x.turns {
		switch g := x.goroutines[i]; {
		case len(t.moves) == 0:
		case g.op.primitive == looping && x.starts[loopOf(g)]:
			starters = append(starters, i)
		default:
			busy = append(busy, i)
		}
	}
	if first != nil && !slices.ContainsFunc(first, func(i int) bool { return slices.Contains(starters, i) }) {
		busy = slices.DeleteFunc(busy, func(i int) bool { return !slices.Contains(first, i) })
	}
	if !slices.ContainsFunc(busy, func(i int) bool { return x.turns[i].ready() || len(x.turns[i].timers) > 0 }) {
		busy = append(busy, starters...)
	}
	if len(busy) > mostSampled {
		random := rand.New(rand.NewPCG(uint64(x.node.id), 0))
		random.Shuffle(len(busy), func(i, j int) { busy[i], busy[j] = busy[j], busy[i] })
		busy = busy[:2]
	}
	return busy
}
