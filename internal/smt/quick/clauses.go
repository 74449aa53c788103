package quick

import "slices"

// Propagation by two watched literals, and learning at the first implication point.

// A literal is twice the index of a proposition, plus one if it is negated.
type literal int32

// The constant literals.
const (
	always literal = 0
	never  literal = 1
)

func (l literal) not() literal { return l ^ 1 }

type proposition struct {
	level    int32
	reason   []literal // the clause that forced it; nil for a decision
	activity float32
	seen     bool
}

type clauses struct {
	propositions []proposition
	holds        []bool        // by literal
	watchers     [][][]literal // by literal: the clauses that have it in one of their first two places
	trail        []literal
	levels       []int // the length of the trail at each decision
	conflict     []literal
	bump         float32
	store        []literal
	steps        int64
}

func (c *clauses) reset() {
	c.propositions, c.holds, c.watchers = c.propositions[:0], c.holds[:0], c.watchers[:0]
	c.trail, c.levels, c.store, c.conflict, c.bump, c.steps = c.trail[:0], c.levels[:0], c.store[:0], nil, 1, 0
}

func (c *clauses) newProposition() literal {
	l := literal(len(c.holds))
	c.propositions, c.holds = append(c.propositions, proposition{}), append(c.holds, false, false)
	c.watchers = slices.Grow(c.watchers, 2)[:l+2]
	c.watchers[l], c.watchers[l+1] = c.watchers[l][:0], c.watchers[l+1][:0]
	return l
}

func (c *clauses) of(l literal) *proposition { return &c.propositions[l/2] }

func (c *clauses) fails(l literal) bool { return c.holds[l.not()] }

func (c *clauses) assign(l literal, reason []literal) {
	p := c.of(l)
	c.holds[l], p.level, p.reason, c.trail = true, int32(len(c.levels)), reason, append(c.trail, l)
}

// keep copies literals to where they last as long as the query.
func (c *clauses) keep(literals ...literal) []literal {
	c.store = append(c.store, literals...)
	return slices.Clip(c.store[len(c.store)-len(literals):])
}

// add takes on a clause of two literals or more, in the middle of a search.
func (c *clauses) add(literals ...literal) {
	clause := c.keep(literals...)
	lateness := func(l literal) int32 {
		if c.fails(l) {
			return c.of(l).level
		}
		return 1 << 30
	}
	for place := range 2 {
		for i := place + 1; i < len(clause); i++ {
			if lateness(clause[i]) > lateness(clause[place]) {
				clause[i], clause[place] = clause[place], clause[i]
			}
		}
		c.watchers[clause[place]] = append(c.watchers[clause[place]], clause)
	}
	if c.fails(clause[1]) {
		c.force(clause)
	}
}

// force acts on a clause of which only the first literal can hold.
func (c *clauses) force(clause []literal) {
	switch {
	case c.conflict != nil || c.holds[clause[0]]:
	case c.fails(clause[0]):
		c.conflict = clause
	default:
		c.assign(clause[0], clause)
	}
}

// visit looks at the clauses that watch a literal which has just failed.
func (c *clauses) visit(failed literal) {
	c.steps += int64(1 + len(c.watchers[failed]))
	c.watchers[failed] = slices.DeleteFunc(c.watchers[failed], func(clause []literal) bool {
		if clause[0] == failed {
			clause[0], clause[1] = clause[1], failed
		}
		if c.holds[clause[0]] {
			return false
		}
		for i := 2; i < len(clause); i++ {
			if other := clause[i]; !c.fails(other) {
				clause[1], clause[i], c.watchers[other] = other, failed, append(c.watchers[other], clause)
				return true
			}
		}
		c.force(clause)
		return false
	})
}

// analyse returns a consequence of a clause that fails at the given level. Only its first literal is of that
// level. It also returns the highest level of the others.
func (c *clauses) analyse(conflict []literal, level int32) (learned []literal, back int32) {
	learned = []literal{never}
	at, open := len(c.trail), 0
	for {
		for _, l := range conflict {
			if p := c.of(l); !p.seen && p.level > 0 && c.fails(l) {
				if p.seen, p.activity = true, p.activity+c.bump; p.level == level {
					open++
				} else {
					learned, back = append(learned, l), max(back, p.level)
				}
			}
		}
		c.steps += int64(len(conflict))
		for at--; !c.of(c.trail[at]).seen; at-- {
		}
		p := c.of(c.trail[at])
		if p.seen, open = false, open-1; open == 0 {
			break
		}
		conflict = p.reason
	}
	learned[0] = c.trail[at].not()
	for _, l := range learned {
		c.of(l).seen = false
	}
	// Recent conflicts count for more. No query has so many that this overflows.
	c.bump *= 1.05
	return learned, back
}
