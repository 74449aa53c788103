package rank

import (
	"maps"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/graph"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// An inner loop has a variable of its own for each that it changes, and hands its value back on the way out.
// So the term that ranks the outer loop must be read, inside, over the inner variables.

// heirs gives, for each vertex of c, the variables that stand there for those of the loops around it.
func (r *ranker) heirs(c component) map[*vertex]term.Subst {
	heirs := map[*vertex]term.Subst{c.head(): {}}
	arcs := slices.SortedStableFunc(slices.Values(c.arcs), func(a, b arc) int { return a.to.node.ID - b.to.node.ID })
	for _, a := range arcs {
		from, step := a.from.node.At, a.edge.Step
		if heirs[a.from] == nil || heirs[a.to] != nil {
			continue
		}
		handed := term.Subst{}
		for _, inner := range step.Assigned() {
			if graph.Over(inner, from.Vars) {
				continue
			}
			value := step.Update[inner]
			// The later of two namesakes is that of the nearer loop.
			for _, outer := range from.Vars {
				if outer.Name == inner.Name && outer.Sort == inner.Sort && (value.Mentions(outer) || value.Sort == term.Bool && value.IsConst()) {
					handed[outer] = inner
				}
			}
		}
		heirs[a.to] = maps.Clone(handed)
		for outermost, between := range heirs[a.from] {
			heirs[a.to][outermost] = r.Terms.Apply(handed, between)
		}
	}
	return heirs
}

// inward returns a way to read a term over the heirs of its variables. It gives nil if that changes nothing.
func (r *ranker) inward(c component) func(*term.Term) measure {
	heirs := r.heirs(c)
	return func(t *term.Term) measure {
		at, differs := map[*vertex]*term.Term{}, false
		for _, v := range c.vertices {
			if at[v] = r.Terms.Apply(heirs[v], t); !graph.Over(at[v], v.node.At.Vars) {
				return nil
			}
			differs = differs || at[v] != t
		}
		if !differs {
			return nil
		}
		return func(v *vertex) *term.Term { return at[v] }
	}
}
