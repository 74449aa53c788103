package finite

import "slices"

// A set holds pairs, or challenges.
type set []bool

func (x set) members() (members []int32) {
	for i, in := range x {
		if in {
			members = append(members, int32(i))
		}
	}
	return members
}

// where returns the reachable pairs that pass the test.
func (g *Game) where(test func(pair int32) bool) set {
	x := make(set, len(g.reachable))
	for _, pair := range g.pairs {
		x[pair] = test(pair)
	}
	return x
}

// steps reports whether pair is in step(x): each move from it has an answer that leads into x.
func (g *Game) steps(pair int32, x set) bool {
	s, q := g.split(pair)
	for _, m := range g.movesFrom[s] {
		row := x[g.moves[m].to*g.width:]
		if !slices.ContainsFunc(g.answers(m, q), func(to int) bool { return row[to] }) {
			return false
		}
	}
	return true
}

// A closure is a set that holds step of itself: μY. base ∨ step(Y), for a base
// that may grow. Each pair that is not in the base can step to lower ranks.
type closure struct {
	*Game
	inside     set
	order      []int32 // the pairs as they came in
	rank       []int32
	top        int32   // above every rank so far
	unanswered []int32 // by pair: the moves with no answer that leads inside
	answered   set     // of challenges
}

// least returns μY. base ∨ step(Y), and ranks what it adds to base.
func (g *Game) least(base set, rank []int32) *closure {
	c := &closure{
		Game: g, rank: rank, top: 1,
		inside: make(set, len(base)), order: make([]int32, 0, len(g.pairs)),
		unanswered: make([]int32, len(base)), answered: make(set, len(g.moves)*g.width),
	}
	for _, pair := range g.pairs {
		s, _ := g.split(pair)
		c.unanswered[pair] = int32(len(g.movesFrom[s]))
		if base[pair] || c.unanswered[pair] == 0 {
			c.inside[pair], c.order = true, append(c.order, pair)
		}
	}
	c.spread(0)
	return c
}

// spread adds what follows from the pairs in order[next:], a rank for each layer.
func (c *closure) spread(next int) {
	for ; next < len(c.order); c.top++ {
		layer := c.order[next:]
		next = len(c.order)
		slices.Sort(layer) // for the processor's cache
		for _, won := range layer {
			to, answer := c.split(won)
			for _, m := range c.movesInto[to] {
				for _, q := range c.previous[c.moves[m].letter][answer] {
					if !c.answered[m*c.width+q] {
						c.markAnswered(m, q)
					}
				}
			}
		}
	}
}

func (c *closure) markAnswered(m, q int) {
	c.answered[m*c.width+q] = true
	for _, s := range c.moves[m].from {
		// The count of a pair that is out of reach starts at zero, and only goes below.
		pair := s*c.width + q
		if c.unanswered[pair]--; c.unanswered[pair] == 0 && !c.inside[pair] {
			c.inside[pair], c.rank[pair], c.order = true, c.top, append(c.order, int32(pair))
		}
	}
}

// A sieve computes greatest fixed points, in time that depends only on the
// candidates. Its tables are zero between calls.
type sieve struct {
	*Game
	candidate set
	tally     []uint16 // by challenge, once counted: one more than the answers that lead into the set
}

// extend turns z into νZ. z ∨ (candidates ∧ step(Z)). No candidate may be in z.
func (v sieve) extend(z set, candidates []int32) {
	for _, pair := range candidates {
		z[pair], v.candidate[pair] = true, true
	}
	var counted, lost []int32
	lose := func(pair int) {
		if v.candidate[pair] {
			v.candidate[pair], lost = false, append(lost, int32(pair))
		}
	}
	for _, pair := range candidates {
		s, q := v.split(pair)
		for _, m := range v.movesFrom[s] {
			c := m*v.width + q
			if v.tally[c] == 0 {
				v.tally[c], counted = 1+v.count(m, q, z), append(counted, int32(c))
			}
			if v.tally[c] == 1 {
				lose(int(pair))
				break
			}
		}
	}
	for i := 0; i < len(lost); i++ {
		z[lost[i]] = false
		to, answer := v.split(lost[i])
		for _, m := range v.movesInto[to] {
			for _, q := range v.previous[v.moves[m].letter][answer] {
				if c := m*v.width + q; v.tally[c] > 1 {
					if v.tally[c]--; v.tally[c] == 1 {
						for _, s := range v.moves[m].from {
							lose(s*v.width + q)
						}
					}
				}
			}
		}
	}
	for _, c := range counted {
		v.tally[c] = 0
	}
	for _, pair := range candidates {
		v.candidate[pair] = false
	}
}

func (v sieve) count(m, q int, z set) (count uint16) {
	row := z[v.moves[m].to*v.width:]
	for _, to := range v.answers(m, q) {
		if row[to] {
			count++
		}
	}
	return count
}

// greatest returns νZ. base ∨ (allowed ∧ step(Z)). A nil base is empty.
func (v sieve) greatest(base, allowed set) set {
	z := make(set, len(allowed))
	copy(z, base)
	var candidates []int32
	for _, pair := range v.pairs {
		if allowed[pair] && !z[pair] {
			candidates = append(candidates, pair)
		}
	}
	v.extend(z, candidates)
	return z
}
