package kernel

import (
	"cmp"
	"maps"
	"slices"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// A Rule is a simulation relation, by the name that //fair:rule gives it.
type Rule string

// The rules. Fair contains all the others.
const (
	Direct        Rule = "direct"
	RightBiased   Rule = "rb"
	Delay         Rule = "delay"
	DoubleDelay   Rule = "2delay"
	RepeatedDelay Rule = "rdelay"
	Fair          Rule = "fair"
)

// Rules lists the rules in the order in which they are reported.
func Rules() []Rule { return []Rule{Direct, RightBiased, Delay, DoubleDelay, RepeatedDelay, Fair} }

// A Mode says what a pair of states owes.
type Mode uint8

// The modes. Rule Fair has only I, and the others have some of the rest.
const (
	R Mode = iota // the right side owes an accepting state, and a rank bounds the delay
	L             // the left side is not accepting, so nothing is owed
	W             // waiting to commit, and a rank bounds the wait
	I
)

func (m Mode) String() string { return "RLWI"[m : m+1] }

// Modes returns the modes that r allows at the start, which are all that it has,
// and those that it allows after an accepting state of the right side.
func (r Rule) Modes() (start, back []Mode) {
	switch r {
	case RightBiased:
		return []Mode{R}, []Mode{R}
	case Direct, Delay:
		return []Mode{L, R}, []Mode{L, R}
	case DoubleDelay:
		return []Mode{W, L, R}, []Mode{L, R}
	case RepeatedDelay:
		return []Mode{W, L, R}, []Mode{W, L, R}
	case Fair:
		return []Mode{I}, []Mode{I}
	}
	return nil, nil
}

// A Certificate proposes a simulation. A pair with no cells is outside it.
type Certificate struct {
	Rule  Rule
	Cells map[Pair][]Cell
}

// A Pair is the ID of a location of the left side with a state of the right side.
type Pair struct{ Location, State int }

// Pairs returns the pairs that have cells, in order.
func (c Certificate) Pairs() []Pair {
	return slices.SortedFunc(maps.Keys(c.Cells), func(p, q Pair) int { return cmp.Or(p.Location-q.Location, p.State-q.State) })
}

// A Cell is the part of a pair where Holds is true. Cells may overlap.
type Cell struct {
	Holds *term.Term // over state variables
	Mode  Mode
	Rank  []Component // lexicographic; a missing component is 0
}

// A Component of a rank is an integer term over state variables or, if Term is nil,
// the sum of the hidden counters of some fairness constraints. Such a counter holds
// the number of requests still to come before the next grant, which is finite on a fair run.
type Component struct {
	Term     *term.Term
	Counters []int // indexes of the left side's Fairness, in ascending order
}

// Equal reports whether c and d are the same component.
func (c Component) Equal(d Component) bool {
	return c.Term == d.Term && slices.Equal(c.Counters, d.Counters)
}

// Counts reports whether c holds the counter of one of the given constraints.
func (c Component) Counts(constraints []int) bool {
	return slices.ContainsFunc(constraints, func(k int) bool {
		_, found := slices.BinarySearch(c.Counters, k)
		return found
	})
}
