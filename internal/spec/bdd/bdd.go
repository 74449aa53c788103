// Package bdd represents sets of letters as reduced ordered binary decision
// diagrams (Bryant), so that equal sets are equal values.
//
// A Space also meters the work done with it. Every construction on automata can
// explode, and counting steps in place of time keeps the results the same on
// every machine.
package bdd

// A Node is a set of letters, and belongs to the Space that made it.
type Node int32

// The empty set and the set of all letters, in every Space.
const (
	False Node = iota
	True
)

// Vars is the number of variables. Bit i of a letter is the value of variable i.
const Vars = 64

type node struct {
	variable  int32
	low, high Node
}

type operator int32

const (
	and operator = iota
	or
	diff
)

type application struct {
	op   operator
	a, b Node
}

// A Space holds nodes and the budget for working on them.
// It is not safe for concurrent use.
type Space struct {
	nodes   []node
	unique  map[node]Node
	applied map[application]Node
	covers  map[[2]Node]cover
	steps   int // left to spend
}

// Run calls work with a fresh Space, and reports whether it finished within the given steps.
func Run(steps int, work func(*Space)) bool {
	s := &Space{
		nodes:   []node{False: {variable: Vars}, True: {variable: Vars}},
		unique:  map[node]Node{},
		applied: map[application]Node{},
		covers:  map[[2]Node]cover{},
	}
	return s.Within(steps, func() { work(s) })
}

type outOfSteps struct{}

// Within runs work on a budget of its own, and reports whether it finished.
// Work that runs out is abandoned where it stands; the Space stays usable.
func (s *Space) Within(steps int, work func()) (finished bool) {
	outer := s.steps
	s.steps = steps
	defer func() {
		s.steps = outer
		if !finished {
			if r := recover(); r != nil && r != (outOfSteps{}) {
				panic(r)
			}
		}
	}()
	work()
	return true
}

// Spend takes steps from the budget, and abandons the work if there are too few.
func (s *Space) Spend(steps int) {
	if s.steps -= steps; s.steps < 0 {
		s.Abandon()
	}
}

// Abandon ends the innermost Within or Run as unfinished.
func (s *Space) Abandon() { panic(outOfSteps{}) }

// Var returns the letters that have bit i.
func (s *Space) Var(i int) Node { return s.branch(int32(i), False, True) }

// And returns the intersection of a and b.
func (s *Space) And(a, b Node) Node { return s.apply(and, min(a, b), max(a, b)) }

// Or returns the union of a and b.
func (s *Space) Or(a, b Node) Node { return s.apply(or, min(a, b), max(a, b)) }

// Diff returns the letters of a that are not in b.
func (s *Space) Diff(a, b Node) Node { return s.apply(diff, a, b) }

// Not returns the complement of a.
func (s *Space) Not(a Node) Node { return s.apply(diff, True, a) }

// Subset reports whether every letter of a is in b.
func (s *Space) Subset(a, b Node) bool { return s.apply(diff, a, b) == False }

// Contains reports whether letter is in a.
func (s *Space) Contains(a Node, letter uint64) bool {
	for a > True {
		n := s.nodes[a]
		if a = n.low; letter>>n.variable&1 == 1 {
			a = n.high
		}
	}
	return a == True
}

// Pick returns a letter of a, which must not be empty. It leaves bits clear where it can.
func (s *Space) Pick(a Node) (letter uint64) {
	for a > True {
		n := s.nodes[a]
		if a = n.low; a == False {
			a = n.high
			letter |= 1 << n.variable
		}
	}
	return letter
}

// AtMostOne returns the letters that have at most one of the bits in each mask.
func (s *Space) AtMostOne(masks ...uint64) Node {
	letters := True
	for _, mask := range masks {
		letters = s.And(letters, s.atMostOne(mask))
	}
	return letters
}

func (s *Space) atMostOne(mask uint64) Node {
	none, atMostOne := True, True
	for v := int32(Vars - 1); v >= 0; v-- {
		if mask>>v&1 == 1 {
			none, atMostOne = s.branch(v, none, False), s.branch(v, atMostOne, none)
		}
	}
	return atMostOne
}

func (s *Space) branch(variable int32, low, high Node) Node {
	if low == high {
		return low
	}
	n := node{variable, low, high}
	id, ok := s.unique[n]
	if !ok {
		id = Node(len(s.nodes))
		s.nodes = append(s.nodes, n)
		s.unique[n] = id
	}
	return id
}

// cofactors returns a with the variable clear and set. No earlier variable may occur in a.
func (s *Space) cofactors(a Node, variable int32) (low, high Node) {
	if n := s.nodes[a]; n.variable == variable {
		return n.low, n.high
	}
	return a, a
}

// newEntryCost is the price of a table entry, which bounds memory as well as time.
const newEntryCost = 12

func (s *Space) apply(op operator, a, b Node) Node {
	s.Spend(1)
	switch {
	case op == diff && (a == b || b == True), op != or && (a == False || b == False && op == and):
		return False
	case op == or && (a == True || b == True):
		return True
	case a == b, b == False, op == and && b == True:
		return a
	case op == or && a == False, op == and && a == True:
		return b
	}
	key := application{op, a, b}
	result, ok := s.applied[key]
	if !ok {
		s.Spend(newEntryCost)
		top := min(s.nodes[a].variable, s.nodes[b].variable)
		a0, a1 := s.cofactors(a, top)
		b0, b1 := s.cofactors(b, top)
		result = s.branch(top, s.apply(op, a0, b0), s.apply(op, a1, b1))
		s.applied[key] = result
	}
	return result
}
