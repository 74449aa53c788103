package ts

import (
	"maps"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// A State is a location with values for the variables.
type State struct {
	At     *Location
	Values term.Subst
}

// Take executes t from the given state with the given inputs. It returns the
// next state and the condition under which the step is enabled, which is
// constant if every variable and input has a constant value.
func (s *System) Take(from State, t *Transition, inputs term.Subst) (State, *term.Term) {
	eval := s.Terms.Rewriter(func(v *term.Term) *term.Term {
		if value, ok := inputs[v]; ok {
			return value
		}
		return from.Values[v]
	})
	next := State{At: t.To, Values: term.Subst{}}
	maps.Copy(next.Values, from.Values)
	for _, v := range t.Assigned() {
		next.Values[v] = eval(t.Update[v])
	}
	return next, eval(s.Terms.And(t.Known, t.Allowed, t.Guard))
}
