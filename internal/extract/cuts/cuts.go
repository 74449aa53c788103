// Package cuts builds the transition system of sequential code.
//
// Each stop of the machine, with its call stack, is a location. The first state to arrive
// there is kept as it is: its terms go on meaning the same, because no variable that they
// mention is assigned on the way round. Where a later arrival differs, that scalar, cell or
// array gets a variable of the location's own, and what followed is built again. That ends
// when every arrival fits. This is constant propagation and SSA construction in one, and it
// turns the memory that a loop keeps at fixed addresses into scalars.
package cuts

import (
	"errors"
	"fmt"
	"go/token"
	"maps"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/witness"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/ts"
)

const (
	maxPasses     = 100
	maxLocations  = 3000
	maxExpansions = 50_000
)

// ErrConcurrent says that the function synchronises, so that it needs the concurrent model.
var ErrConcurrent = errors.New("the function is concurrent")

type builder struct {
	*exec.Machine
	tb      *term.Table
	atoms   []ltl.Atom
	lessons map[string]*lesson
	// wide holds the variables that may outgrow the machine.
	wide       map[*term.Term]layout.Leaf
	concurrent bool
	expansions int

	// The rest is of one pass.
	nodes    map[string]*node
	order    []*node
	expanded []*node
	stale    *node
	ends     map[string]*ts.Location
	fairness map[string]int
	args     []exec.Value
}

// A node is a location with the state that runs have there.
type node struct {
	*lesson
	exec.Stop
	// entry is where runs arrive. For an event it comes before exit, from which they go on.
	entry, exit *ts.Location
	parent      *node
	step        *exec.Step
	mark        mark // from just before the step
	own         variables
	scope       map[*term.Term]bool
}

// Build makes the system of m's root function, in m.System.
func Build(m *exec.Machine) error {
	b := &builder{Machine: m, tb: m.Terms, lessons: map[string]*lesson{}, wide: map[*term.Term]layout.Leaf{}}
	if err := b.readAtoms(); err != nil {
		return err
	}
	if m.Sequential = true; m.Goal == exec.Temporal {
		m.Hooks = detector{b}
	}
	for range maxPasses {
		if err := b.pass(); err != nil {
			return err
		}
		if !m.Learned() {
			b.finish()
			return nil
		}
	}
	return fmt.Errorf("%w: what its memory holds is still open after the limit of %d passes", exec.ErrTooLarge, maxPasses)
}

func (b *builder) pass() error {
	b.BeginPass()
	b.nodes, b.order, b.ends, b.fairness = map[string]*node{}, nil, map[string]*ts.Location{}, map[string]int{}
	start := &node{lesson: b.lesson("start"), Stop: exec.Stop{Kind: exec.Paused, Pos: b.Root.Pos()}}
	start.State, b.args = Start(b.Machine)
	start.entry = b.System.AddLocation(ts.Normal, token.Position{}, "entry")
	start.exit, b.order = start.entry, []*node{start}
	b.expanded = nil
	for waiting := []*node{start}; len(waiting) > 0; {
		// Taking the least advanced first settles a loop before anything is built on it.
		n := slices.MinFunc(waiting, func(a, b *node) int { return exec.CompareProgress(a.State, b.State) })
		n.mark = mark{len(b.expanded), len(b.order), len(b.System.Locations)}
		b.expanded, b.stale = append(b.expanded, n), nil
		if b.expansions++; len(b.order) > maxLocations || b.expansions > maxExpansions {
			return fmt.Errorf("%w: its loops and events, with those of its callees, exceed the limit of %d places or %d visits to them", exec.ErrTooLarge, maxLocations, maxExpansions)
		}
		if err := b.expand(n); err != nil {
			return err
		}
		// Where every function leads to every other, going back would redo them all for each lesson.
		if b.stale != nil && b.Part == exec.Recursion {
			b.Learn()
		}
		// A pass that has to be done again anyway goes on, to learn all that it can.
		if b.stale != nil && !b.Learned() {
			b.undo(b.stale.mark)
		}
		waiting = slices.DeleteFunc(slices.Clone(b.order), func(n *node) bool { return n.exit.Out != nil })
	}
	return nil
}

// A mark says how far a pass had got.
type mark struct{ expanded, nodes, locations int }

// revise records that the state of n was too narrow, so that the step which made it is to be taken again.
func (b *builder) revise(n *node) {
	if b.stale == nil || n.parent.mark.expanded < b.stale.mark.expanded {
		b.stale = n.parent
	}
}

func (b *builder) undo(to mark) {
	for _, n := range b.expanded[to.expanded:] {
		n.entry.Out, n.exit.Out = nil, nil
	}
	maps.DeleteFunc(b.nodes, func(_ string, n *node) bool { return n.entry.ID >= to.locations })
	maps.DeleteFunc(b.ends, func(_ string, l *ts.Location) bool { return l.ID >= to.locations })
	b.expanded, b.order, b.System.Locations = b.expanded[:to.expanded], b.order[:to.nodes], b.System.Locations[:to.locations]
}

func (b *builder) expand(n *node) error {
	if len(n.State.Stack) == 0 {
		b.System.AddTransition(n.exit, n.exit, b.tb.True).Letter = b.letter(n, n.State.Frozen, nil)
		return nil
	}
	starts := []*exec.State{n.State}
	if n.parent == nil && b.Part == exec.Recursion {
		starts = b.cycleEntries()
	} else if n.parent == nil && b.Goal == exec.Loops {
		starts = append(starts, b.literalEntries()...)
	}
	step, err := b.Run(fmt.Sprint(n.id), b.alternatives(starts)...)
	if err != nil {
		return err
	}
	if n.step = step; b.concurrent {
		return ErrConcurrent
	}
	if n.entry != n.exit {
		b.System.AddTransition(n.entry, n.exit, b.tb.True).Letter = b.letter(n, step.Observed, n.Events)
	}
	add := func(to *ts.Location, guard *term.Term) *ts.Transition {
		t := b.System.AddTransition(n.exit, to, guard)
		t.Letter = b.letter(n, step.Observed, nil)
		t.Known, t.Allowed, t.Far = step.Known(guard), step.Allowed(guard), step.Far(guard)
		t.Facts = step.Stated()
		b.constrain(n, t)
		return t
	}
	// The arrivals change the paths of the stops.
	rest := b.tb.True // all that counts of a duty is which failures can be reached
	if b.Duty == nil {
		rest = step.Remainder()
	}
	for _, stop := range step.Stops {
		if b.Duty != nil && (stop.Kind == exec.Crashed || stop.Kind == exec.Pruned) {
			continue
		} else if stop.Kind >= exec.Crashed {
			add(b.end(*stop), stop.State.Path)
		} else {
			t := add(nil, stop.State.Path)
			stop.State.Collect()
			specialise(stop.State, n.State)
			if t.Guard = stop.State.Path; t.Guard.IsFalse() {
				n.exit.Out = n.exit.Out[:len(n.exit.Out)-1]
				continue
			}
			if b.arrive(n, stop, t); stop.Kind == exec.AtEntry && stop.Detail != "" {
				t.Allowed = b.aboutArguments(t)
			}
		}
	}
	if !rest.IsFalse() || n.exit.Out == nil {
		add(b.end(exec.Stop{Kind: exec.Crashed}), rest)
	}
	return nil
}

// end returns the location for a stop after which there is no state.
func (b *builder) end(stop exec.Stop) *ts.Location {
	key := fmt.Sprint(stop.Kind, stop.Pos, stop.Detail)
	if l := b.ends[key]; l != nil {
		return l
	}
	var l *ts.Location
	switch pos := b.Position(stop.Pos); {
	case stop.Kind == exec.Failed:
		l = b.System.AddLocation(ts.Failed, pos, stop.Detail)
	case stop.Kind == exec.Unmodelled:
		l = b.System.AddLocation(ts.Unmodelled, pos, stop.Detail)
	case stop.Kind == exec.Pruned:
		l = b.System.AddLocation(ts.Pruned, pos, "another run stands for this one")
	case b.Goal == exec.Temporal:
		l = b.System.AddLocation(ts.Crashed, pos, "run-time error")
	default:
		l = b.System.AddLocation(ts.Normal, pos, "done")
		b.System.AddTransition(l, l, b.tb.True).Letter = b.letter(&node{Stop: exec.Stop{Kind: exec.Quit}}, nil, nil)
	}
	b.ends[key] = l
	return l
}

// isHead reports whether rounds of a loop or of recursion start at n.
func (n *node) isHead() bool { return n.Kind == exec.AtLoop || n.Kind == exec.AtEntry }

func (n *node) top() *exec.Frame { return n.State.Stack[len(n.State.Stack)-1] }

// enclosing lists the heads among n and its ancestors in whose loops s is.
func (n *node) enclosing(s *exec.State) (heads []*node) {
	for ; n != nil; n = n.parent {
		if n.isHead() && s.Within(n.State) {
			heads = append(heads, n)
		}
	}
	return heads
}

// Trail words the marks of a step.
func Trail(m *exec.Machine, marks []exec.Mark) []ts.Mark {
	trail := make([]ts.Mark, len(marks))
	for i, mark := range marks {
		trail[i] = ts.Mark{Pos: m.Position(mark.Pos), When: mark.When, Text: mark.Text}
		if mark.Call != nil || mark.Channel != nil {
			trail[i].Text, trail[i].Values = "", []ts.Binding{witness.Answer(m, mark)}
		}
	}
	return trail
}
