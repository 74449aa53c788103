package translate

import (
	"cmp"
	"slices"

	"github.com/fairprove/fairprove/internal/spec/bdd"
	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/spec/omega"
)

// A tableau expands simplified formulas into what they ask of the present
// letter and of the rest of the word, after Couvreur, and Gastin and Oddoux.
//
// A state is a set of formulas that must hold. U and F can be put off from one
// letter to the next; each has an acceptance set, of the moves that do not.
type tableau struct {
	omega.Alphabet
	atoms    []ltl.Atom
	formulas []*ltl.Formula // by number
	closures map[*ltl.Formula][]int
	steps    map[*ltl.Formula][]move
	promises int // the number of acceptance sets so far
}

// A move is one way to satisfy formulas.
type move struct {
	letters bdd.Node
	next    []int      // the formulas that the rest of the word must satisfy, sorted
	putOff  []bdd.Node // for each acceptance set, the letters on which its formula is put off
}

func (m move) putsOff(set int) bdd.Node {
	if set < len(m.putOff) {
		return m.putOff[set]
	}
	return bdd.False
}

// expand returns an automaton for the simplified formula f, in which variable i stands for atoms[i].
func expand(f *ltl.Formula, atoms []ltl.Atom, alphabet omega.Alphabet) *omega.Generalized {
	t := tableau{
		Alphabet: alphabet, atoms: atoms,
		closures: map[*ltl.Formula][]int{}, steps: map[*ltl.Formula][]move{},
	}
	var moves [][]move
	a, _ := omega.Explore(alphabet, []string{omega.SetKey(t.closure(f))}, func(state string, edge func(bdd.Node, string)) bool {
		moves = append(moves, t.moves(omega.Members(state)))
		for _, m := range moves[len(moves)-1] {
			edge(m.letters, omega.SetKey(m.next))
		}
		return false
	})
	g := &omega.Generalized{Alphabet: alphabet, Start: a.Start, Sets: t.promises, Edges: make([][]omega.MarkedEdge, len(moves))}
	for q, s := range a.States {
		for i, e := range s.Edges { // the moves of a state have distinct targets, so each is one edge
			marks := make([]bdd.Node, t.promises)
			for set := range marks {
				marks[set] = t.Diff(e.Label, moves[q][i].putsOff(set))
			}
			g.Edges[q] = append(g.Edges[q], omega.MarkedEdge{Edge: e, Marks: marks})
		}
	}
	return g
}

// closure numbers f and all that it asks for at once, such as the a of G a.
func (t *tableau) closure(f *ltl.Formula) []int {
	set, ok := t.closures[f]
	if ok {
		return set
	}
	switch f.Op {
	case ltl.OpTrue:
	case ltl.OpAnd:
		set = t.union(t.closure(f.L), t.closure(f.R))
	case ltl.OpAlways:
		set = t.union(t.closure(f.L), t.only(f))
	case ltl.OpRelease:
		set = t.union(t.closure(f.R), t.only(f))
	default:
		set = t.only(f)
	}
	t.closures[f] = set
	return set
}

func (t *tableau) only(f *ltl.Formula) []int {
	t.formulas = append(t.formulas, f)
	return []int{len(t.formulas) - 1}
}

func (t *tableau) union(a, b []int) []int {
	t.Spend(1 + (len(a)+len(b))/2)
	set := slices.Concat(a, b)
	slices.Sort(set)
	return slices.Compact(set)
}

// moves returns the ways to satisfy every formula of a closed set.
func (t *tableau) moves(set []int) []move {
	var factors [][]move
	for _, number := range set {
		factors = append(factors, t.step(t.formulas[number]))
	}
	// What is asked for in any case goes first: then choices that lead to the same state merge early.
	slices.SortStableFunc(factors, func(a, b []move) int { return cmp.Compare(len(a), len(b)) })
	moves := []move{{letters: t.Letters}}
	for _, factor := range factors {
		moves = t.both(moves, factor)
	}
	return moves
}

// step returns the ways to satisfy f, given that the rest of its closure is satisfied.
func (t *tableau) step(f *ltl.Formula) []move {
	moves, ok := t.steps[f]
	if ok {
		return moves
	}
	now := func(g *ltl.Formula) []move { return t.moves(t.closure(g)) }
	later := func(g *ltl.Formula) []move { return []move{{letters: t.Letters, next: t.closure(g)}} }
	promised := func() []move {
		t.promises++
		return []move{{t.Letters, t.closure(f), append(make([]bdd.Node, t.promises-1), t.Letters)}}
	}
	switch f.Op {
	case ltl.OpAtom:
		moves = t.either([]move{{letters: t.And(t.Letters, t.Var(slices.Index(t.atoms, f.Atom)))}})
	case ltl.OpNot:
		moves = t.either([]move{{letters: t.Diff(t.Letters, t.Var(slices.Index(t.atoms, f.L.Atom)))}})
	case ltl.OpOr:
		moves = t.either(now(f.L), now(f.R))
	case ltl.OpNext:
		moves = later(f.L)
	case ltl.OpAlways:
		moves = later(f)
	case ltl.OpRelease:
		moves = t.either(now(f.L), later(f))
	case ltl.OpEventually:
		moves = t.either(now(f.L), promised())
	case ltl.OpUntil:
		moves = t.either(now(f.R), t.both(now(f.L), promised()))
	case ltl.OpWeakUntil:
		moves = t.either(now(f.R), t.both(now(f.L), later(f)))
	}
	t.steps[f] = moves
	return moves
}

// both combines a move of as with a move of bs in every way.
func (t *tableau) both(as, bs []move) []move {
	var moves []move
	for _, a := range as {
		for _, b := range bs {
			m := move{letters: t.And(a.letters, b.letters)}
			if m.letters == bdd.False {
				continue
			}
			m.next = t.union(a.next, b.next)
			m.putOff = make([]bdd.Node, max(len(a.putOff), len(b.putOff)))
			for set := range m.putOff {
				m.putOff[set] = t.And(m.letters, t.Or(a.putsOff(set), b.putsOff(set)))
			}
			moves = append(moves, m)
		}
	}
	return t.either(moves)
}

// either returns all the moves, with one for each target and none where another asks for less.
func (t *tableau) either(lists ...[]move) []move {
	var moves []move
	index := map[string]int{}
	for _, m := range slices.Concat(lists...) {
		key := omega.SetKey(m.next)
		if i, ok := index[key]; ok {
			moves[i] = t.merge(moves[i], m)
		} else {
			index[key] = len(moves)
			moves = append(moves, m)
		}
	}
	t.Spend(len(moves) * len(moves) / 4)
	var needed []move
	for _, m := range moves {
		for _, easier := range moves {
			if len(easier.next) < len(m.next) && subset(easier.next, m.next) {
				m.letters = t.Diff(m.letters, t.noWorse(easier, m))
			}
		}
		if m.letters != bdd.False {
			needed = append(needed, m)
		}
	}
	return needed
}

// merge joins two moves to the same state. It keeps a promise if either does,
// since a run that comes by for ever can take them in turn.
func (t *tableau) merge(a, b move) move {
	m := move{t.Or(a.letters, b.letters), a.next, make([]bdd.Node, max(len(a.putOff), len(b.putOff)))}
	for set := range m.putOff {
		m.putOff[set] = t.Diff(m.letters, t.Or(t.Diff(a.letters, a.putsOff(set)), t.Diff(b.letters, b.putsOff(set))))
	}
	return m
}

// noWorse returns the letters on which a can be taken and puts off nothing that b does not.
func (t *tableau) noWorse(a, b move) bdd.Node {
	letters := t.And(a.letters, b.letters)
	for set := 0; set < len(a.putOff) && letters != bdd.False; set++ {
		letters = t.Diff(letters, t.Diff(a.putOff[set], b.putsOff(set)))
	}
	return letters
}

// subset reports whether the sorted list a lies within the sorted list b.
func subset(a, b []int) bool {
	for _, x := range b {
		if len(a) == 0 || a[0] < x {
			break
		}
		if a[0] == x {
			a = a[1:]
		}
	}
	return len(a) == 0
}
