// Package quick decides small linear formulas in this process, in less time than it takes to write them out for Z3.
//
// It serves the searches, which ask tens of thousands of easy questions. It is not trusted: the kernel never asks it.
// It learns clauses over the simplex method, branches on fractions, and translates a part of a formula only once
// that part has to hold. What it cannot decide is left to Z3.
package quick

import (
	"slices"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// Status is the answer to a query.
type Status uint8

// The answers.
const (
	Unknown Status = iota // within the limit
	Sat
	Unsat
	Unsupported // it is Sat if products and the like are taken for unknowns
)

// A Solver holds memory that one query leaves for the next. Its answers do not depend on earlier queries.
// The zero Solver is ready for use. It is not safe for concurrent use.
type Solver struct {
	search
	query       uint32
	slots       []slot              // by the ID of a term
	known       map[uint64]variable // sums, by their hash
	divisions   map[[2]*term.Term][2]variable
	elements    []element
	unsupported bool
}

func (s *Solver) begin(limit int64) {
	s.reset(limit)
	s.query, s.elements, s.unsupported = s.query+1, s.elements[:0], false
	s.known, s.divisions = emptied(s.known), emptied(s.divisions)
}

// emptied keeps a small map for reuse. A large one would be slow to clear from then on.
func emptied[K comparable, V variable | [2]variable](m map[K]V) map[K]V {
	if m == nil || len(m) > 200 {
		return map[K]V{}
	}
	clear(m)
	return m
}

// Work gives the steps that the last query took.
func (s *Solver) Work() int64 { return s.spent() }

// Check decides whether the formulas and the assumptions can all hold, with every variable in its range, in at most so many steps.
func (s *Solver) Check(formulas, assumptions []*term.Term, limit int64) Status {
	s.begin(limit)
	for _, f := range assumptions {
		s.assumed = append(s.assumed, s.literal(f, 0))
	}
	for _, f := range formulas {
		for _, conjunct := range f.Conjuncts() {
			s.assert(s.literal(conjunct, 0))
		}
	}
	for {
		status := s.solve()
		switch {
		case status != Sat:
			return status
		case s.unsupported:
			return Unsupported
		}
		clashes := s.clashes()
		if len(clashes) == 0 {
			return Sat
		}
		for _, pair := range clashes {
			s.assert(s.gate(func(g literal) {
				below, above := s.sides(pair[0].Args[1], pair[1].Args[1])
				s.require(g, below.not(), above.not(), s.equal(pair[0], pair[1]))
			}))
		}
	}
}

// Blames reports whether the Unsat that [Solver.Check] has just given rests on assumption i.
func (s *Solver) Blames(i int) bool { return slices.Contains(s.core, s.assumed[i]) }

// needed lists the elements on which the values that were found depend.
func (s *Solver) needed() (reads []*term.Term) {
	for _, e := range s.elements {
		if s.holds[e.defined] {
			reads = append(reads, e.read)
		}
	}
	return reads
}

func (s *Solver) valueOf(t *term.Term) number { return s.total(s.form(nil, t, one)).add(constantOf(t)) }

// clashes lists pairs of elements that are at one index of one array, yet differ.
func (s *Solver) clashes() (pairs [][2]*term.Term) {
	reads := s.needed()
	indexes := make([]number, len(reads))
	for i, read := range reads {
		indexes[i] = s.valueOf(read.Args[1])
		s.steps += int64(4 + i/4)
		for j, other := range reads[:i] {
			if other.Args[0] == read.Args[0] && indexes[i].compare(indexes[j]) == 0 && s.valueOf(read).compare(s.valueOf(other)) != 0 {
				pairs = append(pairs, [2]*term.Term{read, other})
			}
		}
	}
	return pairs
}

// Model returns values for all the variables of the formulas and assumptions that [Solver.Check] has just found to be Sat.
func (s *Solver) Model(tb *term.Table, formulas []*term.Term) term.Subst {
	model := term.Subst{}
	for _, f := range formulas {
		for _, v := range f.Vars() {
			switch slot := s.slot(v); {
			case slot.x != 0:
				model[v] = tb.Big(s.variables[slot.x-1].value.bigInt())
			case slot.literals[0] != always:
				model[v] = tb.Bool(s.holds[slot.literals[0]])
			default:
				model[v] = tb.Default(v)
			}
		}
	}
	for _, read := range slices.Backward(s.needed()) {
		array, index, value := read.Args[0], tb.Big(s.valueOf(read.Args[1]).bigInt()), tb.Big(s.valueOf(read).bigInt())
		if read.Sort == term.Bool {
			value = tb.Bool(value != tb.Zero)
		}
		if tb.Select(model[array], index) != value {
			model[array] = tb.Store(model[array], index, value)
		}
	}
	return model
}
