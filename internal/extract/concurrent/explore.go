package concurrent

import (
	"slices"

	"github.com/fairprove/fairprove/internal/extract/concurrent/affine"
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// An edge is a transition between nodes, or into the end of a run.
type edge struct {
	journey
	to     *node
	values []datum // for the data of to
	letter []*term.Term
	// requests holds the fairness constraints that it requests.
	requests []int
	// move tells the moves of its node apart. It is idling if nothing happens.
	move int
	// equations holds those that its guard implies, once they are needed.
	equations affine.Space
}

const idling = -1

// expand works out the edges of n.
func (b *builder) expand(n *node) {
	if n.expanded {
		b.epoch++
	}
	n.queued, n.expanded, n.reduced, n.edges, n.letter = false, true, false, nil, nil
	for _, at := range b.situations(n.world) {
		x := expansion{situation: at, node: n, letter: at.letter(), tried: map[int][]outcome{}}
		if n.letter == nil {
			n.letter = slices.Clone(x.letter)
		}
		for i, holds := range x.letter {
			n.letter[i] = b.tb.Ite(at.guard, holds, n.letter[i])
		}
		x.addAll()
	}
}

// An expansion adds the edges of one situation to its node.
type expansion struct {
	*situation
	node   *node
	letter []*term.Term
	tried  map[int][]outcome // of each goroutine whose moves have been made
}

// An outcome is a world to which a move leads, once those that moved are at their next operations.
type outcome struct {
	*world
	effect
	move     int
	requests []int
}

func (x expansion) addAll() {
	if x.end != nil {
		x.node.edges = append(x.node.edges, &edge{journey: x.journey, letter: x.letter})
		return
	}
	x.doubts()
	if i := slices.IndexFunc(x.goroutines, x.computes); i >= 0 {
		x.requests = nil
		x.addTurns([]int{i})
		return
	}
	if i := slices.IndexFunc(x.goroutines, x.goesFirst); i >= 0 {
		x.requests = slices.DeleteFunc(slices.Clone(x.requests), func(k int) bool { return k != x.turnConstraint(x.goroutines[i]) })
		x.addTurns([]int{i})
		x.addAmbient()
		return
	}
	if failed := x.failure(); failed != nil {
		x.node.edges = append(x.node.edges, &edge{journey: failed.journey, letter: x.letter})
		return
	}
	s := x.survey()
	if len(s.stuck) > 0 && !x.isKept() {
		x.add(x.try(-1, 0, move{apply: func(w *world) { w.abandon(s.stuck) }}))
		return
	}
	if x.Model == Sampled {
		x.addSampled(s.candidates)
		return
	}
	first := x.ample(s)
	if first != nil {
		before := len(x.node.edges)
		if x.addTurns(first); !x.closesCycle(x.node, x.node.edges[before:]) {
			x.node.reduced = true
			return
		}
	}
	var rest []int
	for i := range x.turns {
		if !slices.Contains(first, i) {
			rest = append(rest, i)
		}
	}
	x.addTurns(rest)
	x.addAmbient()
}

// addAmbient adds what happens with no goroutine's doing.
func (x expansion) addAmbient() {
	for k, m := range x.ambient {
		x.add(x.try(-1, k, m))
	}
	if !slices.ContainsFunc(x.turns, (*turn).ready) {
		x.addIdle()
	}
}

// doubts makes all edges depend on the operations being credible. Another run stands for those on which they are not.
func (x expansion) doubts() {
	credible := x.tb.True
	for _, t := range x.turns {
		credible = x.tb.And(credible, t.credible)
	}
	if !credible.IsTrue() {
		pruned := x.clone()
		pruned.require(x.tb.Not(credible))
		pruned.end = &ending{kind: exec.Pruned, text: "another run stands for this one"}
		x.node.edges = append(x.node.edges, &edge{journey: pruned.journey, letter: x.letter})
		x.require(credible)
	}
}

// addTurns adds the moves of some goroutines. Nodes are expanded last first, so the first goroutine comes last.
func (x expansion) addTurns(set []int) {
	for _, i := range slices.Backward(set) {
		x.add(x.outcomesOf(i))
	}
}

func (x expansion) outcomesOf(i int) []outcome {
	all, ok := x.tried[i]
	if !ok {
		for k, m := range x.turns[i].moves {
			all = append(all, x.try(i, k, m)...)
		}
		x.tried[i] = all
	}
	return all
}

func (x expansion) addIdle() {
	w := x.clone()
	x.idle().apply(w)
	x.node.edges = append(x.node.edges, &edge{journey: w.journey, to: x.node, letter: x.letter, requests: x.requests, move: idling})
}

// try makes m, which is move k of goroutine i, or nobody's if that is negative.
func (x expansion) try(i, k int, m move) (all []outcome) {
	requests, grants := x.fairness(i, m)
	name, who := "ambient", identity{}
	if i >= 0 {
		name, who = x.stepName(i), x.goroutines[i].identity
	}
	effects := map[*world]effect{}
	moved := x.cases(name, who, func(w *world) {
		if w.grants = append(w.grants, grants...); m.timed {
			w.require(w.race())
		}
		effects[w] = w.perform(x.world, func(w *world) {
			if i >= 0 && x.turns[i].mayHear() {
				w.hear(i)
			}
			m.apply(w)
			x.noteRound(w, i, m)
		})
		w.disperse()
	})
	for _, w := range moved {
		x.advance(w, func(after *world) {
			after.closeSections()
			all = append(all, outcome{after, effects[w], (i+1)<<10 + k, requests})
		})
	}
	return all
}

// add adds an edge for each part of each outcome.
func (x expansion) add(outcomes []outcome) {
	for _, o := range outcomes {
		o.tidy(new(int), func(w *world, pieces []piece) {
			e := &edge{letter: x.letter, requests: o.requests, move: o.move}
			if w.end == nil {
				a := w.classify(pieces)
				e.to, e.values = a.reach(), a.data
			}
			e.journey = w.journey
			x.node.edges = append(x.node.edges, e)
		})
	}
}
