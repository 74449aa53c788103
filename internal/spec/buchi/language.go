package buchi

import (
	"slices"

	"github.com/fairprove/fairprove/internal/scc"
	"github.com/fairprove/fairprove/internal/spec/bdd"
	"github.com/fairprove/fairprove/internal/spec/omega"
)

// Live reports, for each state, whether any word is accepted from it.
func (a *Automaton) Live() []bool {
	next := make([][]int, len(a.States))
	for q, s := range a.States {
		for _, e := range s.Edges {
			if slices.ContainsFunc(e.Label, Cube{}.overlaps) {
				next[q] = append(next[q], e.To)
			}
		}
	}
	return scc.Live(next, func(q int) bool { return a.States[q].Accepting })
}

// Accepts reports whether a accepts the word that reads stem once and then loop for ever.
func (a *Automaton) Accepts(stem, loop []uint64) bool {
	n := len(a.States)
	now := make([]bool, n)
	for _, q := range a.Start {
		now[q] = true
	}
	for _, letter := range stem {
		then := make([]bool, n)
		for q := range n {
			if now[q] {
				for _, to := range a.Next(q, letter) {
					then[to] = true
				}
			}
		}
		now = then
	}
	next := make([][]int, len(loop)*n) // node i*n+q is state q before letter i of the loop
	for node := range next {
		for _, to := range a.Next(node%n, loop[node/n]) {
			next[node] = append(next[node], (node/n+1)%len(loop)*n+to)
		}
	}
	live := scc.Live(next, func(node int) bool { return a.States[node%n].Accepting })
	for q := range min(n, len(live)) {
		if now[q] && live[q] {
			return true
		}
	}
	return false
}

// derive builds an automaton from a's symbolic form.
func (a *Automaton) derive(construct func(*omega.Automaton) *omega.Automaton) (*Automaton, error) {
	return Build(a.Props, func(space *bdd.Space) *omega.Automaton { return construct(a.symbolic(space, a.Props)) })
}

// Complete returns a with an edge for every letter in every state. The states
// keep their numbers; a rejecting sink is added after them if one is needed.
func (a *Automaton) Complete() (*Automaton, error) { return a.derive((*omega.Automaton).Complete) }

// Reduce returns an automaton for the same language with no more states, by
// simulation. It is deterministic if a is, and every state but a lone one is live.
// If a is too large to work on, it is returned as it is.
func (a *Automaton) Reduce() *Automaton {
	reduced, err := a.derive(func(s *omega.Automaton) *omega.Automaton { return s.Reduce(reduceSteps) })
	if err != nil {
		return a
	}
	return reduced
}

// Monitor returns a deterministic automaton that can read a prefix just when
// it can be continued to a word that a accepts. All its states accept, unless a
// accepts nothing: then it is one rejecting state with no edge.
func (a *Automaton) Monitor() (*Automaton, error) {
	return a.derive(func(s *omega.Automaton) *omega.Automaton { return s.Monitor().Reduce(reduceSteps) })
}

// Complement returns an automaton for the words that a does not accept.
func (a *Automaton) Complement() (*Automaton, error) {
	return a.derive(func(s *omega.Automaton) *omega.Automaton {
		return s.Reduce(reduceSteps).Complement().Reduce(reduceSteps)
	})
}

// Intersect returns an automaton for the words that all the given ones accept,
// over JoinProps of them. It is deterministic if they all are.
func Intersect(automata ...*Automaton) (*Automaton, error) {
	props, err := JoinProps(automata...)
	if err != nil {
		return nil, err
	}
	return Build(props, func(space *bdd.Space) *omega.Automaton {
		everything := Automaton{Start: []int{0}, States: []State{{true, []Edge{{[]Cube{{}}, 0}}}}}
		product := everything.symbolic(space, props)
		for _, a := range automata {
			product = omega.Intersect(product, a.symbolic(space, props)).Reduce(reduceSteps)
		}
		return product
	})
}

// Difference returns a word that a accepts and b does not, if there is one.
// The automata must have the same Props.
func Difference(a, b *Automaton) (stem, loop []uint64, found bool, err error) {
	finished := bdd.Run(buildSteps, func(space *bdd.Space) {
		rejected := b.symbolic(space, a.Props).Reduce(reduceSteps).Complement()
		stem, loop, found = omega.Intersect(a.symbolic(space, a.Props), rejected).Example()
	})
	if !finished {
		return nil, nil, false, ErrTooLarge
	}
	return stem, loop, found, nil
}
