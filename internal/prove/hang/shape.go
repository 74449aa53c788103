package hang

import (
	"slices"

	"github.com/fairprove/fairprove/internal/prove/hang/streett"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A shape is what the graph of a system shows, with no regard to data.
type shape struct {
	edges   []streett.Edge
	regions [][]int                 // the sets of edges in which a counterexample can stay
	lasting map[*ts.Transition]bool // the transitions of those edges
	// distance gives the steps from each location to a region or a failure, or -1.
	distance []int
	ground   bool // there are no variables or inputs
}

func shapeOf(sys *ts.System) *shape {
	s := &shape{lasting: map[*ts.Transition]bool{}, ground: true}
	var goals []int
	for _, l := range sys.Locations {
		s.ground = s.ground && len(l.Vars) == 0
		if l.Kind == ts.Failed {
			goals = append(goals, l.ID)
		}
		for _, t := range l.Out {
			if s.ground = s.ground && len(t.Inputs) == 0; !t.Guard.IsFalse() {
				s.edges = append(s.edges, streett.Edge{From: l.ID, To: t.To.ID, Transition: t})
			}
		}
	}
	s.regions = streett.Regions(s.edges)
	for _, region := range s.regions {
		for _, i := range region {
			s.lasting[s.edges[i].Transition], goals = true, append(goals, s.edges[i].From)
		}
	}
	s.distance = distancesTo(goals, len(sys.Locations), s.edges)
	return s
}

// distancesTo gives the number of edges from each node to the nearest goal, or -1.
func distancesTo(goals []int, nodes int, edges []streett.Edge) []int {
	into := make([][]int, nodes)
	for _, e := range edges {
		into[e.To] = append(into[e.To], e.From)
	}
	distance := slices.Repeat([]int{-1}, nodes)
	var queue []int
	for _, g := range goals {
		if distance[g] < 0 {
			distance[g], queue = 0, append(queue, g)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, from := range into[queue[0]] {
			if distance[from] < 0 {
				distance[from], queue = distance[queue[0]]+1, append(queue, from)
			}
		}
	}
	return distance
}

// useful reports whether a counterexample can take t.
func (s *shape) useful(t *ts.Transition) bool { return s.distance[t.To.ID] >= 0 && !t.Guard.IsFalse() }

// mostlyControl reports whether exploring states is likelier to pay than reasoning about cycles.
func (h *Search) mostlyControl() bool { return len(h.sys.Locations) > 24 || len(h.sys.Fairness) > 2 }

// picked returns the inputs of t that a counterexample may pick.
func (h *Search) picked(t *ts.Transition) []*term.Term {
	return slices.DeleteFunc(slices.Clone(t.Inputs), func(v *term.Term) bool { return h.sys.Info[v].Approx })
}

// atomsOf returns the comparisons and boolean unknowns on which t branches, those of its guard first.
func (h *Search) atomsOf(t *ts.Transition) []*term.Term {
	atoms, ok := h.atoms[t]
	if !ok {
		roots := []*term.Term{t.Guard}
		for _, v := range t.Assigned() {
			roots = append(roots, t.Update[v])
		}
		atoms = atomsIn(roots...)
		h.atoms[t] = atoms
	}
	return atoms
}

func atomsIn(roots ...*term.Term) (atoms []*term.Term) {
	term.Walk(func(t *term.Term) bool {
		if isComparison(t) || t.Sort == term.Bool && (t.Op == term.OpVar || t.Op == term.OpSelect) {
			atoms = append(atoms, t)
		}
		return true
	}, roots...)
	return atoms
}

func isComparison(t *term.Term) bool { return t.Op == term.OpLe || t.Op == term.OpEq }

func isGround(t *term.Term) bool { return len(t.Vars()) == 0 }

// within reports whether t speaks only of the variables of l.
func within(t *term.Term, l *ts.Location) bool {
	return !slices.ContainsFunc(t.Vars(), func(v *term.Term) bool {
		_, found := slices.BinarySearchFunc(l.Vars, v, term.ByID)
		return !found
	})
}

// overlay returns a function that replaces a variable by its value in the first layer that has one.
func overlay(tb *term.Table, layers ...term.Subst) func(*term.Term) *term.Term {
	return tb.Rewriter(func(t *term.Term) *term.Term {
		if t.Op != term.OpVar {
			return nil
		}
		for _, layer := range layers {
			if value, ok := layer[t]; ok {
				return value
			}
		}
		return t
	})
}

// after returns the values of the variables of t.To, where eval gives those before t and its inputs.
func after(t *ts.Transition, eval func(*term.Term) *term.Term) term.Subst {
	next := make(term.Subst, len(t.To.Vars))
	for _, v := range t.To.Vars {
		if value, ok := t.Update[v]; ok {
			next[v] = eval(value)
		} else {
			next[v] = eval(v)
		}
	}
	return next
}
