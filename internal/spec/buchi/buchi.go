// Package buchi holds Büchi automata with acceptance on states, the form in
// which claims and assumptions reach the prover.
//
// A letter is a set of propositions, written as a bit mask over the automaton's
// Props. No function here changes an automaton that it is given.
package buchi

import (
	"slices"
	"strings"
)

// MaxProps is the most propositions that an automaton can have.
const MaxProps = 64

// An Automaton accepts the infinite words on which some run from a start state
// passes accepting states infinitely often. A run that finds no edge is over.
type Automaton struct {
	Props  []string
	Start  []int
	States []State
}

// A State is a state of an Automaton, known by its index.
type State struct {
	Accepting bool
	Edges     []Edge
}

// An Edge can be taken on a letter that matches some cube of its label.
type Edge struct {
	Label []Cube
	To    int
}

// A Cube matches the letters that have every bit of Pos and no bit of Neg.
// Bit i stands for Props[i]. The zero Cube matches every letter.
type Cube struct{ Pos, Neg uint64 }

// Matches reports whether letter meets c.
func (c Cube) Matches(letter uint64) bool { return letter&c.Pos == c.Pos && letter&c.Neg == 0 }

// overlaps reports whether some letter matches both c and d.
func (c Cube) overlaps(d Cube) bool { return (c.Pos|d.Pos)&(c.Neg|d.Neg) == 0 }

// Matches reports whether e can be taken on letter.
func (e Edge) Matches(letter uint64) bool {
	return slices.ContainsFunc(e.Label, func(c Cube) bool { return c.Matches(letter) })
}

// Next lists the states that state moves to on letter, in the order of its edges.
func (a *Automaton) Next(state int, letter uint64) []int {
	var next []int
	for _, e := range a.States[state].Edges {
		if e.Matches(letter) && !slices.Contains(next, e.To) {
			next = append(next, e.To)
		}
	}
	return next
}

// Deterministic reports whether a has at most one run on each word.
func (a *Automaton) Deterministic() bool {
	for _, s := range a.States {
		for i, e := range s.Edges {
			for _, other := range s.Edges[:i] {
				for _, c := range e.Label {
					if e.To != other.To && slices.ContainsFunc(other.Label, c.overlaps) {
						return false
					}
				}
			}
		}
	}
	return len(a.Start) <= 1
}

// Spell writes a letter as the list of the propositions that hold in it.
func (a *Automaton) Spell(letter uint64) string {
	var names []string
	for bit, name := range a.Props {
		if letter>>bit&1 == 1 {
			names = append(names, name)
		}
	}
	return "[" + strings.Join(names, ", ") + "]"
}

// SpellLasso writes the word that reads stem once and then loop for ever.
func (a *Automaton) SpellLasso(stem, loop []uint64) string {
	for len(stem) > 0 && stem[len(stem)-1] == loop[len(loop)-1] { // the loop can begin sooner
		stem, loop = stem[:len(stem)-1], slices.Concat(loop[len(loop)-1:], loop[:len(loop)-1])
	}
	var words []string
	for i, letter := range slices.Concat(stem, loop) {
		if words = append(words, a.Spell(letter)); i == len(stem) {
			words[i] = "(" + words[i]
		}
	}
	return strings.Join(words, " ") + " for ever)"
}
