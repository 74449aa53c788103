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

// where returns the pairs that pass the test.
func (g *Game) where(test func(pair int32) bool) set {
	x := make(set, len(g.pairs))
	for pair := range g.pairCount() {
		x[pair] = test(pair)
	}
	return x
}

func (g *Game) everyPair() set { return slices.Repeat(set{true}, len(g.pairs)) }

// steps reports whether pair is in step(x): each move from it has an answer that leads into x.
func (g *Game) steps(pair int32, x set) bool {
	s, q := g.split(pair)
	for _, m := range g.movesFrom[s] {
		if !slices.ContainsFunc(g.answers(m, q), func(to int) bool { return x[g.pair(g.moves[m].to, to)] }) {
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
		unanswered: make([]int32, len(base)), answered: make(set, g.challenges),
	}
	for pair := range g.pairCount() {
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
					if challenge := c.challenge(m, q); challenge != absent && !c.answered[challenge] {
						c.answered[challenge] = true
						c.countAnswer(m, q)
					}
				}
			}
		}
	}
}

func (c *closure) countAnswer(m, q int) {
	for _, s := range c.moves[m].from {
		pair := c.pair(s, q)
		if pair == absent {
			continue
		}
		if c.unanswered[pair]--; c.unanswered[pair] == 0 && !c.inside[pair] {
			c.inside[pair], c.rank[pair], c.order = true, c.top, append(c.order, pair)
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
	lose := func(pair int32) {
		if pair != absent && v.candidate[pair] {
			v.candidate[pair], lost = false, append(lost, pair)
		}
	}
	for _, pair := range candidates {
		s, q := v.split(pair)
		for _, m := range v.movesFrom[s] {
			c := v.challenge(m, q)
			if v.tally[c] == 0 {
				v.tally[c], counted = 1+v.count(m, q, z), append(counted, c)
			}
			if v.tally[c] == 1 {
				lose(pair)
				break
			}
		}
	}
	for i := 0; i < len(lost); i++ {
		z[lost[i]] = false
		to, answer := v.split(lost[i])
		for _, m := range v.movesInto[to] {
			for _, q := range v.previous[v.moves[m].letter][answer] {
				if c := v.challenge(m, q); c != absent && v.tally[c] > 1 {
					if v.tally[c]--; v.tally[c] == 1 {
						for _, s := range v.moves[m].from {
							lose(v.pair(s, q))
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
	for _, to := range v.answers(m, q) {
		if z[v.pair(v.moves[m].to, to)] {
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
	for pair := range v.pairCount() {
		if allowed[pair] && !z[pair] {
			candidates = append(candidates, pair)
		}
	}
	v.extend(z, candidates)
	return z
}
