package concurrent

import (
	"fmt"
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/cuts"
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/witness"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// An emitter writes the nodes of the last pass into the system.
type emitter struct {
	*builder
	work       []*node
	ends       map[ending]*ts.Location
	lettered   map[string]*ts.Location
	keep       map[*ts.Location][]*term.Term
	goroutines map[identity]string
	cases      map[token.Pos]bool
	positions  map[token.Pos]token.Position
}

// mostShown is the number of nodes up to which each gets the source variables, for traces and proofs.
const mostShown = 1500

func (b *builder) emit(start *node, args []exec.Value) {
	sys := b.System
	e := emitter{
		builder: b, ends: map[ending]*ts.Location{}, lettered: map[string]*ts.Location{}, keep: map[*ts.Location][]*term.Term{},
		goroutines: map[identity]string{}, cases: map[token.Pos]bool{}, positions: map[token.Pos]token.Position{},
	}
	for e.location(start); len(e.work) > 0; e.work = e.work[1:] {
		n := e.work[0]
		for _, edge := range n.edges {
			e.transition(n, edge)
		}
		e.onlyOnStems(n)
	}
	if b.Model.OnlyProves() || b.bubbleRulesOutRuns() {
		e.forbidRefutations(start)
	}
	if b.Model == Sampled {
		sys.AddTransition(sys.Start, e.end(ending{exec.Unmodelled, b.Root.Pos(), "only some schedules were tried"}), b.tb.True)
	}
	sys.Leads.Costliest = b.costliest()
	sys.Arguments, sys.Plausible = b.arguments(args), b.Plausible
	sys.Globals = witness.Globals(b.Machine)
	sys.Slice(func(v *term.Term) bool { return b.RoleOf(v) == exec.Input }, nil)
	if e.limit() {
		sys.Slice(func(v *term.Term) bool { return b.RoleOf(v) == exec.Input }, e.keep)
	}
}

// onlyOnStems keeps counterexamples from going round the moves of n for ever, if it has counted goroutines.
// Fairness to a crowd as a whole, and a loop that holds up all others, are weaker than the real thing.
// So each move depends on a random input, which a stem may pick but a loop may not.
func (e *emitter) onlyOnStems(n *node) {
	if len(n.world.crowds) == 0 && !slices.ContainsFunc(n.world.goroutines, e.counts) {
		return
	}
	onStem := e.Variable("on the stem", "stem", exec.Input, exec.Shape{Sort: term.Bool})
	e.System.Info[onStem] = ts.VarInfo{Random: true, Text: "which of many goroutines moves"}
	for i, t := range n.location.Out {
		if n.edges[i].move != idling {
			t.Guard = e.tb.And(t.Guard, onStem)
		}
	}
	e.System.AddTransition(n.location, e.end(ending{kind: exec.Pruned, text: "another run stands for this one"}), e.tb.Not(onStem)).Letter = n.letter
}

func (e *emitter) at(pos token.Pos) token.Position {
	p, ok := e.positions[pos]
	if !ok {
		p = e.Position(pos)
		e.positions[pos] = p
	}
	return p
}

func (e *emitter) location(n *node) *ts.Location {
	switch {
	case n.location != nil:
	case n.queued:
		n.location = e.end(ending{exec.Unmodelled, e.Root.Pos(), e.tooManyStates()})
		e.cutShort(n.location)
	default:
		n.location = e.System.AddLocation(ts.Normal, e.at(n.world.where()), "")
		n.location.Known, e.work = n.world.s.Facts, append(e.work, n)
		e.describe(n)
	}
	return n.location
}

func (b *builder) tooManyStates() string {
	if len(b.sources) == 1 {
		return fmt.Sprintf("the channels, locks and timers of this function and its callees have more states together than the %d that were explored", len(b.order))
	}
	return fmt.Sprintf("the goroutines have more states together than the %d that were explored", len(b.order))
}

// costliest names the callee of the main module in which most of the many nodes have a goroutine, or gives "".
func (b *builder) costliest() string {
	const many = 100
	var callees []*ssa.Function
	nodes := map[*ssa.Function]int{}
	for _, n := range b.order {
		seen := map[*ssa.Function]bool{b.Root: true}
		for _, g := range n.world.goroutines {
			for _, f := range g.stack {
				if fn := flow.Outermost(f.Func.SSA); !seen[fn] && !f.Starts() && fn.Syntax() != nil && b.Program.InMainModule(fn) {
					if seen[fn] = true; nodes[fn] == 0 {
						callees = append(callees, fn)
					}
					nodes[fn]++
				}
			}
		}
	}
	if len(b.order) < many || callees == nil {
		return ""
	}
	most := slices.MaxFunc(callees, func(f, g *ssa.Function) int { return nodes[f] - nodes[g] })
	if 2*nodes[most] < len(b.order) {
		return ""
	}
	return (&exec.Call{Callee: most}).Name()
}

func (e *emitter) cutShort(at *ts.Location) {
	if leads := &e.System.Leads; !leads.Partial {
		leads.Partial, leads.Bound = true, at.Text
	}
}

func (e *emitter) end(end ending) *ts.Location {
	if e.ends[end] == nil {
		kinds := map[exec.StopKind]ts.Kind{exec.Crashed: ts.Crashed, exec.Pruned: ts.Pruned, exec.Failed: ts.Failed, exec.Unmodelled: ts.Unmodelled}
		e.ends[end] = e.System.AddLocation(kinds[end.kind], e.at(end.pos), end.text)
	}
	return e.ends[end]
}

func (e *emitter) describe(n *node) {
	w, l := n.world, n.location
	var texts []string
	var looper *goroutine
	for _, g := range w.goroutines {
		if g.op == e.departed {
			continue
		}
		texts = append(texts, strings.TrimSpace(e.nameOf(g.identity)+" at "+e.line(e.position(g))))
		if g.op.primitive == looping && (looper == nil || hinted(g)) {
			looper = g
		}
	}
	for _, c := range w.crowds {
		texts = append(texts, "many at "+e.line(e.position(c.sample.goroutines[0])))
	}
	if l.Text = strings.Join(texts, ", "); w.root != rootRunning {
		l.Text = strings.TrimSuffix([...]string{rootReturned: "returned", rootPanicked: "panicked", rootExited: "exited"}[w.root]+", "+l.Text, ", ")
	}
	view := func(g *goroutine) *exec.State {
		s := w.s.Clone()
		s.Stack = g.stack
		return s
	}
	if looper != nil {
		l.Pos, l.Loop = e.at(looper.op.pos), cuts.Loop(view(looper), fmt.Sprint("hints ", n.id))
		for _, d := range n.data {
			if d.value == d.variable {
				l.Loop.Carried = append(l.Loop.Carried, d.variable)
			}
		}
	}
	if len(e.order) <= mostShown && looper != nil {
		l.Shown = witness.Variables(view(looper))
	}
}

func hinted(g *goroutine) bool {
	head := loopOf(g)
	return head != nil && head.Source != nil && len(head.Source.Hints) > 0
}

func (b *builder) line(pos token.Pos) string { return fmt.Sprint("line ", b.Position(pos).Line) }

func (e *emitter) transition(from *node, edge *edge) {
	tb := e.tb
	var to *ts.Location
	if edge.end != nil {
		to = e.end(*edge.end)
		if e.bounds[edge.end.text] {
			e.cutShort(to)
		}
	} else {
		to = e.location(edge.to)
	}
	if letter := edge.letter; to.Kind != ts.Unmodelled {
		if edge.to != nil {
			letter = edge.to.letter
		}
		to = e.announce(edge.events, letter, to)
	}
	t := e.System.AddTransition(from.location, to, edge.guard)
	t.Letter, t.Grants, t.Trail = e.letterOf(edge), sortedSet(edge.grants), e.trail(edge.legs)
	t.Requests = slices.DeleteFunc(sortedSet(edge.requests), func(k int) bool { return slices.Contains(t.Grants, k) })
	for _, leg := range edge.legs {
		if leg.step.Records() {
			t.Known, t.Allowed = tb.And(t.Known, leg.step.Known(edge.guard)), tb.And(t.Allowed, leg.step.Allowed(edge.guard))
			t.Facts = append(t.Facts, leg.step.Stated()...)
			if far := leg.step.Far(edge.guard); t.Far == nil {
				t.Far = far
			} else {
				t.Far = tb.And(t.Far, far)
			}
		}
	}
	for i, d := range edge.values {
		if edge.to.data[i].value == d.variable && d.value != d.variable {
			t.Update[d.variable] = e.WithoutSplices(d.variable, d.value)
		}
	}
}

func sortedSet(numbers []int) []int { return slices.Compact(slices.Sorted(slices.Values(numbers))) }

// announce returns a location from which events fire, each with a silent letter after it, on the way to the location to.
func (e *emitter) announce(events [][]string, state []*term.Term, to *ts.Location) *ts.Location {
	step := func(atoms []string) {
		key := fmt.Sprint(to.ID, atoms)
		if e.lettered[key] == nil || to.Kind != ts.Normal {
			l := e.System.AddLocation(ts.Normal, to.Pos, strings.TrimSpace("event "+strings.Join(atoms, ", ")))
			l.Known, e.lettered[key] = to.Known, l
			t := e.System.AddTransition(l, to, e.tb.True)
			t.Letter = slices.Clone(state)
			for _, atom := range atoms {
				t.Letter[slices.Index(e.Atoms, atom)] = e.tb.True
			}
		}
		to = e.lettered[key]
	}
	for i, atoms := range slices.Backward(events) {
		if i < len(events)-1 || to.Kind != ts.Normal {
			step(nil)
		}
		step(atoms)
	}
	return to
}

// limit holds the unbounded variables to the limits of the machine, on runs that respect those. It reports whether there are any.
func (e *emitter) limit() bool {
	for _, l := range e.System.Locations {
		for _, v := range l.Vars {
			if leaf, ok := e.unbounded[v]; ok && v.Sort == term.Int {
				e.keep[l] = append(e.keep[l], e.WithinLimits(v, leaf))
			}
		}
		l.Known = e.tb.And(l.Known, e.tb.And(e.keep[l]...))
		for _, t := range l.Out {
			for _, v := range t.Assigned() {
				// Integers wrap by themselves. A length that does not fit is a run that does not count.
				if leaf := e.unbounded[v]; leaf.Class == layout.Length && v.Sort == term.Int {
					t.Allowed = e.tb.And(t.Allowed, e.WithinLimits(t.Update[v], leaf))
				}
			}
		}
	}
	return len(e.keep) > 0
}
