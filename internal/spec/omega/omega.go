// Package omega holds the constructions on Büchi automata: products, reduction,
// determinisation and complement. Labels are decision diagrams, so none of them
// enumerates letters.
//
// Every function spends from the budget of the automaton's bdd.Space, and so
// must run inside bdd.Run. None changes an automaton that it is given.
package omega

import (
	"encoding/binary"
	"slices"

	"github.com/fairprove/fairprove/internal/scc"
	"github.com/fairprove/fairprove/internal/spec/bdd"
)

// MaxStates bounds every automaton that is built here.
const MaxStates = 20000

// An Alphabet is the set of letters that words are made of. Every label lies within it.
type Alphabet struct {
	*bdd.Space
	Letters bdd.Node
}

// An Automaton is a Büchi automaton with acceptance on states.
type Automaton struct {
	Alphabet
	Start  []int
	States []State
}

// A State is a state of an Automaton, known by its index.
type State struct {
	Accepting bool
	Edges     []Edge
}

// An Edge has a label that is not empty.
type Edge struct {
	Label bdd.Node
	To    int
}

// Explore builds the automaton whose states are the keys that can be reached
// from start, numbered breadth first, and returns the key of each. visit calls
// edge for each edge of a state, and says whether it accepts.
func Explore[K comparable](alphabet Alphabet, start []K, visit func(from K, edge func(bdd.Node, K)) (accepting bool)) (*Automaton, []K) {
	a := &Automaton{Alphabet: alphabet}
	var keys []K
	var lastEdge []int // where the latest edge into each state stands in its list
	index := map[K]int{}
	number := func(key K) int {
		i, ok := index[key]
		if !ok {
			if i = len(keys); i == MaxStates {
				a.Abandon()
			}
			index[key] = i
			keys, lastEdge = append(keys, key), append(lastEdge, 0)
		}
		return i
	}
	for _, key := range start {
		if i := number(key); i == len(a.Start) {
			a.Start = append(a.Start, i)
		}
	}
	var edges []Edge
	addEdge := func(label bdd.Node, key K) {
		if label == bdd.False {
			return
		}
		a.Spend(4)
		to := number(key)
		if at := lastEdge[to]; at < len(edges) && edges[at].To == to {
			edges[at].Label = a.Or(edges[at].Label, label)
			return
		}
		lastEdge[to] = len(edges)
		edges = append(edges, Edge{label, to})
	}
	for i := 0; i < len(keys); i++ {
		edges = nil
		accepting := visit(keys[i], addEdge)
		a.States = append(a.States, State{accepting, edges})
	}
	return a, keys
}

// SetKey packs a list of natural numbers into a value that can be a map's key.
func SetKey(members []int) string {
	var key []byte
	for _, m := range members {
		key = binary.AppendUvarint(key, uint64(m))
	}
	return string(key)
}

// Members undoes SetKey.
func Members(key string) []int {
	var members []int
	for rest := []byte(key); len(rest) > 0; {
		m, size := binary.Uvarint(rest)
		members, rest = append(members, int(m)), rest[size:]
	}
	return members
}

// redirect returns the reachable part of a, with every edge and start that led
// to state q leading to target(q), or dropped where that is negative.
func (a *Automaton) redirect(target func(q int) int) *Automaton {
	var start []int
	for _, q := range a.Start {
		if to := target(q); to >= 0 {
			start = append(start, to)
		}
	}
	b, _ := Explore(a.Alphabet, start, func(q int, edge func(bdd.Node, int)) bool {
		for _, e := range a.States[q].Edges {
			if to := target(e.To); to >= 0 {
				edge(e.Label, to)
			}
		}
		return a.States[q].Accepting
	})
	return b
}

// withAcceptance returns a with other accepting states.
func (a *Automaton) withAcceptance(accepting func(q int) bool) *Automaton {
	b := &Automaton{a.Alphabet, a.Start, slices.Clone(a.States)}
	for q := range b.States {
		b.States[q].Accepting = accepting(q)
	}
	return b
}

func (a *Automaton) accepting(q int) bool { return a.States[q].Accepting }

func (a *Automaton) rejecting(q int) bool { return !a.States[q].Accepting }

func every(int) bool { return true }

// graph returns the edges that leave the states for which keep holds.
// Its cycles are those of a that stay within these states.
func (a *Automaton) graph(keep func(q int) bool) [][]int {
	next := make([][]int, len(a.States))
	for q, s := range a.States {
		if keep(q) {
			a.Spend(1 + len(s.Edges))
			next[q] = make([]int, len(s.Edges))
			for i, e := range s.Edges {
				next[q][i] = e.To
			}
		}
	}
	return next
}

// Trim drops the states that cannot be reached or that accept no word.
func (a *Automaton) Trim() *Automaton {
	live := scc.Live(a.graph(every), a.accepting)
	return a.redirect(func(q int) int {
		if live[q] {
			return q
		}
		return -1
	})
}

// Deterministic reports whether a has at most one run on each word.
func (a *Automaton) Deterministic() bool {
	for _, s := range a.States {
		taken := bdd.False
		for _, e := range s.Edges {
			if a.And(taken, e.Label) != bdd.False {
				return false
			}
			taken = a.Or(taken, e.Label)
		}
	}
	return len(a.Start) <= 1
}

// Missing returns the letters on which state q has no edge.
func (a *Automaton) Missing(q int) bdd.Node {
	missing := a.Letters
	for _, e := range a.States[q].Edges {
		missing = a.Diff(missing, e.Label)
	}
	return missing
}

// Complete gives a a run on every word, by adding a last, rejecting state if need be.
func (a *Automaton) Complete() *Automaton {
	b := a.withAcceptance(a.accepting)
	sink, needed := len(a.States), len(a.Start) == 0
	if needed {
		b.Start = []int{sink}
	}
	for q, s := range a.States {
		if missing := a.Missing(q); missing != bdd.False {
			b.States[q].Edges = append(slices.Clip(s.Edges), Edge{missing, sink})
			needed = true
		}
	}
	if needed {
		b.States = append(b.States, State{Edges: []Edge{{a.Letters, sink}}})
	}
	return b
}
