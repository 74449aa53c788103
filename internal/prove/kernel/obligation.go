package kernel

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/product"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/ts"
)

// An Obligation is one thing that a certificate must satisfy.
type Obligation struct {
	Name  string // the paper's, where it has one
	At    *ts.Location
	State int            // of the right side
	Step  *ts.Transition // nil if the obligation is about no one step

	violation *term.Term // satisfiable just if the obligation fails
}

func (o Obligation) String() string {
	text := fmt.Sprintf("%s at %s", o.Name, place(o.At))
	if o.Step != nil {
		text += fmt.Sprintf(" in state %d, on the step to %s", o.State, place(o.Step.To))
	}
	return text
}

func place(l *ts.Location) string {
	if l.Pos.IsValid() {
		return fmt.Sprintf("%s:%d", filepath.Base(l.Pos.Filename), l.Pos.Line)
	}
	if l.Text != "" {
		return l.Text
	}
	return fmt.Sprintf("location %d", l.ID)
}

// StepName returns the name of the obligation on the steps from a pair in the given mode.
// final says whether the right side accepts there.
func (r Rule) StepName(mode Mode, final bool) string {
	prefix := "R-"
	if r == RightBiased {
		prefix = ""
	}
	switch {
	case mode == W:
		return "W-Wait"
	case mode == L:
		return "L-Step"
	case mode == I && final:
		return "Fair-Final"
	case mode == I:
		return "Fair-Delay"
	case final:
		return prefix + "Final"
	}
	return prefix + "Delay"
}

type generator struct {
	Certificate
	tb          *term.Table
	left        *ts.System
	right       *buchi.Automaton
	reader      *product.Reader
	updates     *product.Updates
	start, back []Mode
	pairs       []Pair
	rows        []row // Cells by location: much faster than a map of a million pairs
}

// A row holds the cells of one location.
type row struct {
	states []int // ascending
	cells  [][]Cell
}

func (g *generator) cells(location, state int) []Cell {
	r := &g.rows[location]
	if i, ok := slices.BinarySearch(r.states, state); ok {
		return r.cells[i]
	}
	return nil
}

func newGenerator(left *ts.System, right *buchi.Automaton, c Certificate) (*generator, error) {
	reader, err := product.NewReader(left, right)
	if err != nil {
		return nil, err
	}
	g := &generator{Certificate: c, tb: left.Terms, left: left, right: right, reader: reader, updates: product.NewUpdates(left.Terms),
		rows: make([]row, len(left.Locations))}
	if g.start, g.back = c.Rule.Modes(); g.start == nil {
		return nil, fmt.Errorf("there is no rule %q", c.Rule)
	}
	g.pairs = c.Pairs()
	return g, g.checkForm()
}

// checkForm makes sure that cells speak of states only: an input has no value between steps.
func (g *generator) checkForm() error {
	isState := map[*term.Term]bool{g.left.RunOn: true}
	for _, l := range g.left.Locations {
		for _, v := range l.Vars {
			isState[v] = true
		}
	}
	fits := func(t *term.Term, sort term.Sort) bool {
		return t != nil && t.Sort == sort && !slices.ContainsFunc(t.Vars(), func(v *term.Term) bool { return !isState[v] })
	}
	misfit := func(c Component) bool {
		return c.Term != nil && !fits(c.Term, term.Int) || !slices.IsSorted(c.Counters)
	}
	for _, p := range g.pairs {
		if p.Location < 0 || p.Location >= len(g.left.Locations) || p.State < 0 || p.State >= len(g.right.States) {
			return fmt.Errorf("the certificate names a pair %v that does not exist", p)
		}
		r, cells := &g.rows[p.Location], g.Cells[p]
		r.states, r.cells = append(r.states, p.State), append(r.cells, cells)
		for _, c := range cells {
			if !fits(c.Holds, term.Bool) || slices.ContainsFunc(c.Rank, misfit) {
				return fmt.Errorf("the certificate has a term at %s that is not about the state", place(g.left.Locations[p.Location]))
			}
		}
	}
	return nil
}

// obligations yields all that the certificate must satisfy.
func (g *generator) obligations(yield func(Obligation) bool) {
	if !yield(g.initially()) {
		return
	}
	for i, p := range g.pairs {
		at := g.left.Locations[p.Location]
		if at.Kind != ts.Normal {
			continue // arrive never looks at the cells of such a location
		}
		if (i == 0 || g.pairs[i-1].Location != p.Location) && !yield(g.coverage(at)) {
			return
		}
		final := g.right.States[p.State].Accepting
		for _, c := range g.cells(p.Location, p.State) {
			o := Obligation{Name: g.Rule.StepName(c.Mode, final), At: at, State: p.State}
			if !g.allows(c.Mode, at, final) {
				if o.violation = g.tb.And(c.Holds, at.Known); !yield(o) {
					return
				}
			}
			for _, t := range at.Out {
				o.Step, o.violation = t, g.tb.And(c.Holds, t.Enabled(g.tb), g.tb.Not(g.step(c, p.State, t)))
				if !yield(o) {
					return
				}
			}
		}
	}
}

func (g *generator) allows(mode Mode, at *ts.Location, final bool) bool {
	return slices.Contains(g.start, mode) && (mode != L || !at.Accepting) && (g.Rule != Direct || mode != R || final)
}

func (g *generator) initially() Obligation {
	moves := make([]product.Move, len(g.right.Start))
	for i, q := range g.right.Start {
		moves[i] = product.Move{To: q, When: g.tb.True}
	}
	at := g.left.Start
	inside := g.arrive(at, moves, func(c Cell) *term.Term { return g.tb.And(c.Holds, g.tb.Bool(slices.Contains(g.start, c.Mode))) })
	return Obligation{Name: "Invariant", At: at, violation: g.tb.And(g.left.Init, at.Known, g.tb.Not(inside))}
}

// coverage rules out a dead end, where every obligation on steps would hold for nothing.
func (g *generator) coverage(at *ts.Location) Obligation {
	blocked := []*term.Term{at.Known}
	for _, t := range at.Out {
		blocked = append(blocked, t.Known, t.Allowed, g.tb.Not(t.Guard))
	}
	return Obligation{Name: "Coverage", At: at, violation: g.tb.And(blocked...)}
}

// arrive returns the condition that one of the moves leads to a cell of location to that is good.
func (g *generator) arrive(to *ts.Location, moves []product.Move, good func(Cell) *term.Term) *term.Term {
	if to.Kind == ts.Pruned {
		return g.tb.True
	}
	var ways []*term.Term
	for _, m := range moves {
		if to.Kind == ts.Crashed && g.reader.Live[m.To] {
			ways = append(ways, m.When)
		} else if to.Kind == ts.Normal {
			for _, c := range g.cells(to.ID, m.To) {
				ways = append(ways, g.tb.And(m.When, good(c)))
			}
		}
	}
	return g.tb.Or(ways...)
}

// step returns the condition that the right side can answer t from cell c of state q as the rule demands.
func (g *generator) step(c Cell, q int, t *ts.Transition) *term.Term {
	tb, final := g.tb, g.right.States[q].Accepting
	after := g.updates.After(t)
	demand := func(next Cell) *term.Term {
		committed := next.Mode == L || next.Mode == R
		switch {
		case final && (c.Mode == R || c.Mode == I):
			return tb.Bool(slices.Contains(g.back, next.Mode))
		case committed && (c.Mode == L || c.Mode == W):
			return tb.Bool(slices.Contains(g.start, next.Mode))
		case c.Mode == L || c.Mode != next.Mode:
			return tb.False
		}
		falls, stays := g.compare(c.Rank, next.Rank, t, after)
		if c.Mode == I && !t.From.Accepting {
			return tb.Or(falls, stays)
		}
		return falls
	}
	return g.arrive(t.To, g.reader.Moves(q, t), func(next Cell) *term.Term { return tb.And(demand(next), after(next.Holds)) })
}

// compare returns the conditions under which a rank falls over t (one component drops from a
// value of at least zero, and none before it rises) and under which it stays (none rises).
func (g *generator) compare(from, to []Component, t *ts.Transition, after func(*term.Term) *term.Term) (falls, stays *term.Term) {
	tb := g.tb
	component := func(rank []Component, i int) Component {
		if i < len(rank) {
			return rank[i]
		}
		return Component{Term: tb.Zero}
	}
	falls, stays = tb.False, tb.True
	for i := 0; i < max(len(from), len(to)) && !falls.IsTrue(); i++ {
		old, next := component(from, i), component(to, i)
		drops, holds := tb.False, tb.False
		if old.Term != nil && next.Term != nil {
			if value := after(next.Term); value == old.Term {
				continue
			} else if value.IsConst() && old.Term.IsConst() {
				order := value.Value.Cmp(old.Term.Value)
				drops, holds = tb.Bool(old.Term.Value.Sign() >= 0 && order < 0), tb.Bool(order < 0)
			} else {
				drops, holds = tb.And(tb.Ge(old.Term, tb.Zero), tb.Lt(value, old.Term)), tb.Le(value, old.Term)
			}
		} else if old.Equal(next) && !old.Counts(t.Grants) {
			drops, holds = tb.Bool(old.Counts(t.Requests)), tb.True
		}
		if falls, stays = tb.Or(falls, tb.And(stays, drops)), tb.And(stays, holds); stays.IsFalse() {
			break
		}
	}
	return falls, stays
}
