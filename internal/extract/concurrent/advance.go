package concurrent

import (
	"slices"
	"strconv"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// advance runs the goroutines that w has resumed until each is before an operation
// on which others have a bearing, and hands each outcome to done.
func (b *builder) advance(w *world, done func(*world)) {
	if w.end != nil || b.err != nil {
		done(w)
		return
	}
	outcomes, moved := []*world(nil), false
	if i := slices.IndexFunc(w.goroutines, func(g *goroutine) bool { return g.then != nil }); i >= 0 {
		outcomes, moved = w.run(i), true
	}
	for i := 0; i < len(w.goroutines) && !moved; i++ {
		switch g := w.goroutines[i]; {
		case !g.moved:
		case g.arriving:
			outcomes, moved = w.arrive(i), true
		case g.op.primitive == looping:
			outcomes, moved = w.passHead(i)
		case !g.stays && (!g.op.waits || g.op.locks && b.Model == Serial) && g.op.primitive != computing:
			outcomes, moved = w.fuse(i)
		}
	}
	if !moved {
		done(w)
	}
	for _, next := range outcomes {
		b.advance(next, done)
	}
}

func (w *world) stepName(i int) string {
	g := w.goroutines[i]
	return strconv.Itoa(w.shapeOf(g).control) + "." + g.op.key + "." + strconv.Itoa(len(w.legs))
}

// run takes goroutine i to each of its next stops.
func (w *world) run(i int) (outcomes []*world) {
	g, s := w.goroutines[i], w.as(i)
	s.Then, s.Frozen, w.unblocked, w.observer = g.then, g.frozen, "", nil
	if w.skipsWorker, w.leftOut = g.skipped, false; g.site != 0 {
		w.observer = w.own()
	}
	from, fresh := w.position(g), s.NextEscaped()
	step, err := w.runToDeclaration(w.stepName(i), g, s)
	if s.Then, s.Frozen = nil, nil; err != nil {
		w.err = err
		return nil
	}
	w.work += workOfRun
	if len(step.Stops) > 1 && w.Model != Exhaustive {
		w.noteExits(g.stack, step.Stops)
	}
	w.legs = append(w.legs, leg{g.identity, step})
	if rest := step.Remainder(); w.possible(rest, mostCases) {
		crashed := w.clone()
		crashed.require(rest)
		crashed.stopAt(i, &exec.Stop{Kind: exec.Crashed})
		outcomes = append(outcomes, crashed)
	}
	for n, stop := range step.Stops {
		next := w
		if n < len(step.Stops)-1 {
			next = w.clone()
		}
		w.noteTests(stop.State.Path)
		next.s, next.guard = stop.State, w.tb.And(w.guard, stop.State.Path)
		next.s.Path, next.s.Facts = w.tb.True, w.tb.And(stop.State.Facts, stop.State.Path)
		next.settleSkipped(i)
		next.stopAt(i, stop)
		outcomes = append(outcomes, next.checkOverwrites(from, fresh)...)
	}
	return slices.DeleteFunc(outcomes, func(w *world) bool { return w.guard.IsFalse() })
}

const mostCases = 5

// possible reports whether cond may hold, trying both values of so many of its tests.
func (w *world) possible(cond *term.Term, depth int) bool {
	if cond = w.s.Decide(cond); cond.IsConst() || depth == 0 {
		return !cond.IsFalse()
	}
	test := cond
	for test.Op == term.OpAnd || test.Op == term.OpOr || test.Op == term.OpNot {
		test = test.Args[0]
	}
	return slices.ContainsFunc([]*term.Term{w.tb.True, w.tb.False}, func(value *term.Term) bool {
		return w.possible(w.tb.Apply(term.Subst{test: value, w.tb.Not(test): w.tb.Not(value)}, cond), depth-1)
	})
}

// stopAt makes goroutine i what stop says.
func (w *world) stopAt(i int, stop *exec.Stop) {
	if stop.Kind > exec.Crashed {
		w.end = &ending{stop.Kind, stop.Pos, stop.Detail}
		return
	}
	g, s := w.edit(i), w.s
	if g.then, g.skipped = nil, false; stop.Kind == exec.Paused {
		id, _ := strconv.Atoi(stop.Detail)
		g.op = w.operations[id]
	} else {
		g.op = w.pseudo(stop)
	}
	if g.operands = nil; stop.Kind != exec.Crashed {
		s.ForgetOperands()
		n := len(g.op.leaves)
		g.stack, g.operands, g.frozen, g.shape = s.Stack, s.Frozen[:n], s.Frozen[n:min(n+len(w.observed), len(s.Frozen))], nil
	}
	if len(g.frozen) == 0 || g.site != 0 || len(g.stack) > 0 && !g.stack[0].Descended {
		g.frozen = nil
	}
	if s.Stack, s.Frozen = nil, nil; g.site == 0 {
		w.bindLocals(g)
	}
	if g.op.primitive == keeping {
		g.stack, g.shape, w.root = nil, nil, rootReturned
	}
	if w.checkWorker(i, stop.Kind == exec.Returned || stop.Kind == exec.Goexited); stop.Kind < exec.Returned || w.end != nil || w.endsTest(i, stop.Kind) {
		return
	}
	if g.site != 0 || w.Observe == nil {
		g.stack, g.shape = nil, nil
	}
	if !w.endIsVisible(g, stop.Kind) {
		w.cease(i, stop.Kind)
	} else if w.Model == Serial {
		w.dropSecondFailure(i)
	}
}

// cease ends goroutine i, and all the others with it unless it just returns.
func (w *world) cease(i int, kind exec.StopKind) {
	if kind == exec.Crashed {
		w.end = &ending{kind: kind, text: "run-time error"}
		return
	}
	// Once a claim that the function ends is met, the others no longer matter.
	all := kind == exec.Panicked || kind == exec.Quit || w.Eventual && !w.watchesFinish && w.goroutines[i].site == 0
	ending := func(g *goroutine) bool { return all || g == w.goroutines[i] }
	if all {
		// No lock stays held once the program has ended.
		w.crowds, w.leaked = nil, false
		w.syncObjects = slices.DeleteFunc(w.syncObjects, func(obj *syncObject) bool { return obj.takenAt.IsValid() })
	}
	var left []*goroutine
	for _, g := range w.goroutines {
		switch {
		case !ending(g):
			left = append(left, g)
		case g.site == 0 && w.Observe != nil:
			left = append(left, &goroutine{stack: g.stack, frozen: g.frozen, op: w.departed})
		}
	}
	if w.root == rootRunning && (all || w.goroutines[i].site == 0) {
		w.root = rootExited
		if kind == exec.Returned {
			w.root = rootReturned
		} else if kind == exec.Panicked {
			w.root = rootPanicked
		}
	}
	w.goroutines = left
}
