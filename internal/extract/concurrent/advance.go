package concurrent

import (
	"fmt"
	"go/token"
	"slices"
	"strconv"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A passage is a loop head that a transition went through, with its guard until then.
type passage struct {
	head  *flow.Loop
	who   identity
	guard *term.Term
}

// mostPassages bounds the rounds of loops that one transition runs through.
const mostPassages = 80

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
		case g.op.primitive == looping:
			outcomes, moved = w.passHead(i)
		case g.op.private || g.op.releases && b.releasesEarly():
			outcomes, moved = w.takeOnlyMove(i)
		}
	}
	if !moved {
		done(w)
	}
	for _, next := range outcomes {
		b.advance(next, done)
	}
}

// releasesEarly reports whether an unlock may be made as soon as it is reached.
func (b *builder) releasesEarly() bool { return !b.Unreduced && !b.triesLocks && !b.watchesLocks }

func (w *world) takeOnlyMove(i int) ([]*world, bool) {
	return w.cases(w.stepName(i), w.goroutines[i].identity, func(w *world) {
		if t := w.plan(i); w.end == nil {
			t.moves[0].apply(w)
		}
	}), true
}

func (w *world) stepName(i int) string {
	g := w.goroutines[i]
	return strconv.Itoa(w.shapeOf(g).control) + "." + g.op.key + "." + strconv.Itoa(len(w.legs))
}

// passHead runs goroutine i on from the head of a loop, unless the loop needs a location there:
// it does if a transition could otherwise go round it any number of times, or in many ways.
func (w *world) passHead(i int) ([]*world, bool) {
	g := w.goroutines[i]
	f := g.stack[len(g.stack)-1]
	head := f.Func.LoopAt(f.Block)
	if head == nil || w.cut[head] || f.Excused || w.stepwise() || head.Source != nil && len(head.Source.Hints) > 0 {
		return nil, false
	}
	first := slices.IndexFunc(w.heads, func(p passage) bool { return p.head == head && p.who == g.identity })
	if len(w.heads) >= mostPassages || first >= 0 && w.heads[first].guard != w.guard {
		w.cut[head] = true
		w.Learn()
		return nil, false
	}
	next := w.clone()
	next.heads = append(next.heads, passage{head, g.identity, w.guard})
	next.resume(i, func(*exec.State) {})
	return next.run(i), true
}

// run takes goroutine i to each of its next stops.
func (w *world) run(i int) (outcomes []*world) {
	g, s := w.goroutines[i], w.as(i)
	s.Then, s.Frozen, w.unblocked, w.observer = g.then, g.frozen, "", nil
	if g.site != 0 {
		w.observer = w.own()
	}
	step, err := w.Run(w.stepName(i), s)
	if s.Then, s.Frozen = nil, nil; err != nil {
		w.err = err
		return nil
	}
	w.work++
	w.legs = append(w.legs, leg{g.identity, step})
	if rest := step.Remainder(); !rest.IsFalse() {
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
		next.s, next.guard = stop.State, w.tb.And(w.guard, stop.State.Path)
		next.s.Path, next.s.Facts = w.tb.True, w.tb.And(stop.State.Facts, stop.State.Path)
		next.stopAt(i, stop)
		outcomes = append(outcomes, next)
	}
	return slices.DeleteFunc(outcomes, func(w *world) bool { return w.guard.IsFalse() })
}

// stopAt makes goroutine i what stop says.
func (w *world) stopAt(i int, stop *exec.Stop) {
	if stop.Kind > exec.Crashed {
		w.end = &ending{stop.Kind, stop.Pos, stop.Detail}
		return
	}
	g, s := w.edit(i), w.s
	if g.then = nil; stop.Kind == exec.Paused {
		id, _ := strconv.Atoi(stop.Detail)
		g.op = w.operations[id]
	} else {
		g.op = w.pseudo(stop)
	}
	if g.operands = nil; stop.Kind != exec.Crashed {
		s.ForgetOperands()
		n := len(g.op.leaves)
		g.stack, g.operands, g.frozen, g.shape = s.Stack, s.Frozen[:n], s.Frozen[n:], nil
	}
	if len(g.frozen) == 0 || g.site != 0 || len(g.stack) > 0 && !g.stack[0].Descended {
		g.frozen = nil
	}
	if s.Stack, s.Frozen = nil, nil; g.site == 0 {
		w.bindLocals(g)
	}
	if stop.Kind < exec.Returned {
		return
	}
	if g.site != 0 || w.Observe == nil {
		g.stack, g.shape = nil, nil
	}
	if !w.endIsSeen(g, stop.Kind) {
		w.cease(i, stop.Kind)
	}
}

// endIsSeen reports whether the claim could tell what others do between the last operation of g and its end.
func (w *world) endIsSeen(g *goroutine, kind exec.StopKind) bool {
	if w.Eventual {
		return false
	}
	if g.site != 0 && (kind == exec.Returned || kind == exec.Goexited) {
		return w.watchesFinish
	}
	return len(w.goroutines) > 1 || len(w.crowds) > 0 || len(w.events) > 0 || len(w.subjects) > 0 || w.Observe != nil
}

// cease ends goroutine i, and all the others with it unless it just returns.
func (w *world) cease(i int, kind exec.StopKind) {
	if kind == exec.Crashed {
		w.end = &ending{kind: kind, text: "run-time error"}
		return
	}
	all := kind == exec.Panicked || kind == exec.Quit
	ending := func(g *goroutine) bool { return all || g == w.goroutines[i] }
	if all {
		w.crowds, w.leaked = nil, false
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

// starting is the go statement.
var starting = &primitive{private: true}

func init() {
	starting.plan = func(t *turn) {
		t.only(func(w *world) {
			w.finish(t.who)
			w.spawn(t.who, t.op.site.(*ssa.Go), w.running, nil)
		})
	}
}

// A source is a statement that starts goroutines.
type source struct {
	site ssa.CallInstruction
	name string
	many bool // it has started more than can be listed
}

// spawn adds a goroutine that the call site of goroutine parent starts, and that is before op.
func (w *world) spawn(parent int, site ssa.CallInstruction, op *operation, operands exec.Value) {
	starter := w.as(parent).Starter(site)
	child := &goroutine{identity: identity{site: w.sourceOf(site, w.position(w.goroutines[parent]))}, stack: []*exec.Frame{starter}, op: op, operands: operands}
	for slices.ContainsFunc(w.goroutines, func(g *goroutine) bool { return g.identity == child.identity }) {
		child.number++
	}
	src := w.sources[child.site]
	if child.number >= w.limits.goroutines && !src.many {
		src.many = true
		w.Learn()
	}
	if most := w.limits.ofMany; src.many && child.number >= most {
		w.exceed(site.Pos(), "more than %d goroutines that this statement starts are alive at once", most)
		return
	}
	if op == w.running && !w.stepwise() {
		child.then, child.moved = func(*exec.State) {}, true
	}
	w.goroutines = append(w.goroutines, child)
}

func (b *builder) sourceOf(site ssa.CallInstruction, from token.Pos) int {
	key := sourceKey{site, from}
	if b.sourceIDs[key] == 0 {
		name := "go"
		if fn := site.Common().StaticCallee(); fn != nil && fn.Parent() == nil {
			name = fn.Name()
		}
		b.sourceIDs[key] = len(b.sources)
		b.sources = append(b.sources, &source{site: site, name: fmt.Sprintf("%s@%d", name, b.Position(from).Line)})
	}
	return b.sourceIDs[key]
}

type sourceKey struct {
	site ssa.CallInstruction
	from token.Pos // differs from that of site if a library starts the goroutine
}

// nameOf gives the name of a goroutine in traces.
func (b *builder) nameOf(who identity) string {
	switch {
	case who.site == 0:
		return ""
	case who.number > 0:
		return fmt.Sprintf("%s#%d", b.sources[who.site].name, who.number+1)
	}
	return b.sources[who.site].name
}
