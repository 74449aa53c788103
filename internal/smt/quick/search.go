package quick

import "slices"

// A meaning is what follows when a literal holds.
type meaning struct {
	// expand, if not nil, adds the clauses that define the literal. That is put off until it first holds.
	expand func(literal)
	// choices, if not nil, must have a literal that holds.
	choices []literal
	// If bounds is set, x is at most or at least at.
	bounds bool
	side   int8
	x      variable
	at     number
	begun  bool
}

// Limits on one query.
const (
	mostConflicts = 1500
	mostBranches  = 60
)

// A search looks for values that justify the literals which hold. It decides nothing that those do not need.
type search struct {
	clauses
	simplex
	meanings  []meaning // by literal
	sums      []definition
	marks     []int // the number of replaced bounds at each decision
	followed  int   // the literals of the trail that have been acted on
	justified int   // and those that are known to need no decision
	conflicts int
	branches  int
	limit     int64
	// assumed holds the literals that are decided first, and core those among them that an Unsat rests on.
	assumed, core []literal
}

func (s *search) reset(limit int64) {
	s.clauses.reset()
	s.simplex.reset()
	s.meanings, s.sums, s.marks = s.meanings[:0], s.sums[:0], s.marks[:0]
	s.followed, s.justified, s.conflicts, s.branches, s.limit = 0, 0, 0, 0, limit
	s.assumed, s.core = s.assumed[:0], s.core[:0]
	s.assign(s.newLiteral(meaning{}, meaning{}), nil)
}

func (s *search) newLiteral(holds, fails meaning) literal {
	s.meanings = append(s.meanings, holds, fails)
	return s.newProposition()
}

// gate returns a literal that implies what expand says of it. Its negation implies nothing.
func (s *search) gate(expand func(literal)) literal {
	return s.newLiteral(meaning{expand: expand}, meaning{})
}

// require has g, which holds, imply one of the choices.
func (s *search) require(g literal, choices ...literal) {
	clause := append(s.keep(g.not()), choices...)
	s.meanings[g].choices = s.keep(choices...)
	s.add(clause...)
}

// assert makes l hold for the rest of the query.
func (s *search) assert(l literal) {
	s.backtrack(0)
	s.force(s.keep(l))
}

func (s *search) spent() int64 { return s.steps + s.work + literalCost*int64(len(s.meanings)) }

const literalCost = 4

// solve finds values for all that has been asserted, with whole numbers for the variables that need them.
func (s *search) solve() Status {
	for s.spent() < s.limit && s.conflicts < mostConflicts {
		if s.follow(); s.conflict == nil {
			var finished bool
			if s.conflict, finished = s.repair(s.work + s.limit - s.spent()); !finished {
				break
			}
		}
		if s.conflict != nil {
			if !s.learn() {
				return Unsat
			}
			continue
		}
		next, found := s.unassumed()
		if found && s.fails(next) {
			s.blame(next)
			return Unsat
		}
		if !found {
			next, found = s.unjustified()
		}
		if !found {
			if next, found = s.branch(); !found {
				return Sat
			}
			if s.branches++; s.branches > mostBranches {
				break
			}
		}
		s.levels, s.marks = append(s.levels, len(s.trail)), append(s.marks, len(s.replaced))
		s.assign(next, nil)
	}
	return Unknown
}

// follow draws the consequences of the trail, until there are no more or one is a conflict.
func (s *search) follow() {
	for ; s.followed < len(s.trail) && s.conflict == nil; s.followed++ {
		l := s.trail[s.followed]
		s.visit(l.not())
		if m := &s.meanings[l]; !m.begun && s.conflict == nil {
			if m.begun = true; m.expand != nil {
				m.expand(l)
			} else if m.bounds {
				s.enliven(m.x)
				s.imply(l, s.sums[s.meanings[l].x].needs)
			}
		}
		if m := &s.meanings[l]; m.bounds && s.conflict == nil {
			s.conflict = s.simplex.limit(m.x, m.side, m.at, l)
		}
	}
}

func (s *search) imply(l literal, all []literal) {
	for _, consequence := range all {
		s.add(l.not(), consequence)
	}
}

// learn resolves the conflict, and reports false if no decision is to blame for it.
func (s *search) learn() bool {
	level := int32(0)
	for _, l := range s.conflict {
		level = max(level, s.of(l).level)
	}
	if level == 0 {
		return false
	}
	learned, back := s.analyse(s.conflict, level)
	s.backtrack(int(back))
	if s.conflict, s.conflicts = nil, s.conflicts+1; len(learned) == 1 {
		s.force(learned)
	} else {
		s.add(learned...)
	}
	return true
}

func (s *search) backtrack(level int) {
	if level >= len(s.levels) {
		return
	}
	for _, l := range s.trail[s.levels[level]:] {
		s.holds[l] = false
	}
	s.restore(s.marks[level])
	s.trail, s.levels, s.marks = s.trail[:s.levels[level]], s.levels[:level], s.marks[:level]
	s.followed, s.justified = len(s.trail), 0
}

func (s *search) unassumed() (literal, bool) {
	for _, l := range s.assumed {
		if !s.holds[l] {
			return l, true
		}
	}
	return never, false
}

// blame finds the assumptions from which it follows that the given one fails.
func (s *search) blame(failed literal) {
	s.core, s.of(failed).seen = append(s.core, failed), true
	for _, l := range slices.Backward(s.trail) {
		if p := s.of(l); p.seen && p.level > 0 {
			if p.reason == nil {
				s.core = append(s.core, l)
			}
			for _, cause := range p.reason {
				s.of(cause).seen = true
			}
		}
	}
}

// unjustified picks a choice for a literal that holds though none of its choices does: the literal that had the most part in conflicts.
func (s *search) unjustified() (next literal, found bool) {
	var open []literal
	most := float32(-1)
	for i := s.justified; i < len(s.trail) && (open == nil || s.conflicts > 0); i++ {
		choices := s.meanings[s.trail[i]].choices
		activity, met := float32(0), choices == nil
		for _, l := range choices {
			if met = met || s.holds[l]; !s.fails(l) {
				activity = max(activity, s.of(l).activity)
			}
		}
		if s.steps += int64(len(choices) / 2); met && open == nil {
			s.justified = i + 1
		} else if !met && activity > most {
			open, most = choices, activity
		}
	}
	ease := -1
	for _, l := range open {
		if e := s.ease(l); e > ease && !s.fails(l) {
			next, ease, found = l, e, true
		}
	}
	return next, found
}

// ease is highest for a literal that the values meet as they are, and lowest for one that they do not.
func (s *search) ease(l literal) int {
	switch m := &s.meanings[l]; {
	case m.expand != nil:
		return 1
	case m.bounds && s.estimate(m.x).compare(m.at) == int(2*m.side-1):
		return 0
	}
	return 2
}

// branch returns a bound that cuts off the fractional value of some integer variable, if there is one.
func (s *search) branch() (literal, bool) {
	for i := range s.rows {
		// Where it starts goes round, so that one variable cannot take all the turns.
		x := s.rows[(i+s.branches)%len(s.rows)].basic
		if value := s.variables[x].value; s.sums[x].integer && s.sums[x].parts == nil && !value.isInteger() {
			below := s.atMost(x, value.floor())
			if value.negative() {
				return below.not(), true
			}
			return below, true
		}
	}
	return never, false
}
