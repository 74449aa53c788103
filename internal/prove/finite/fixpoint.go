package finite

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

// countAnswers returns, for each challenge, how many answers lead into x.
func (g *Game) countAnswers(x set) []uint16 {
	counts := make([]uint16, len(g.moves)*g.width)
	for _, c := range g.challenges {
		m, q := g.split(c)
		row := x[g.moves[m].to*g.width:]
		for _, to := range g.answers(m, q) {
			if row[to] {
				counts[c]++
			}
		}
	}
	return counts
}

// step returns the pairs of among from which every move has an answer that leads into x.
func (g *Game) step(among, x set) set {
	counts := g.countAnswers(x)
	return g.where(func(pair int32) bool {
		if !among[pair] {
			return false
		}
		s, q := g.split(pair)
		for _, m := range g.movesFrom[s] {
			if counts[m*g.width+q] == 0 {
				return false
			}
		}
		return true
	})
}

// least returns μY. base ∨ step(Y). It ranks the pairs that it adds to base,
// from floor up, so that each can step to base or to lower ranks; top is above them all.
func (g *Game) least(base set, rank []int32, floor int32) (y set, top int32) {
	y = make(set, len(base))
	unanswered := make([]int32, len(base))
	answered := make(set, len(g.moves)*g.width)
	var layer, nextLayer []int32
	for _, pair := range g.pairs {
		s, _ := g.split(pair)
		if base[pair] {
			y[pair], layer = true, append(layer, pair)
		} else if unanswered[pair] = int32(len(g.movesFrom[s])); unanswered[pair] == 0 {
			y[pair], rank[pair], nextLayer = true, floor, append(nextLayer, pair)
		}
	}
	for top = floor; len(layer)+len(nextLayer) > 0; top++ {
		for _, won := range layer {
			to, answer := g.split(won)
			for _, m := range g.movesInto[to] {
				for _, q := range g.previous[g.moves[m].letter][answer] {
					if answered[m*g.width+q] {
						continue
					}
					answered[m*g.width+q] = true
					for _, s := range g.moves[m].from {
						// The count of a pair in base, or out of reach, starts at zero and only goes below.
						pair := s*g.width + q
						if unanswered[pair]--; unanswered[pair] == 0 {
							y[pair], rank[pair], nextLayer = true, top, append(nextLayer, int32(pair))
						}
					}
				}
			}
		}
		layer, nextLayer = nextLayer, layer[:0]
	}
	return y, top
}

// greatest returns νZ. base ∨ (allowed ∧ step(Z)). base may be nil.
func (g *Game) greatest(base, allowed set) set {
	inBase := func(pair int) bool { return base != nil && base[pair] }
	z := g.where(func(pair int32) bool { return allowed[pair] || inBase(int(pair)) })
	counts := g.countAnswers(z)
	var lost []int32
	fail := func(m, q int) {
		for _, s := range g.moves[m].from {
			if pair := s*g.width + q; z[pair] && !inBase(pair) {
				z[pair], lost = false, append(lost, int32(pair))
			}
		}
	}
	for _, c := range g.challenges {
		if counts[c] == 0 {
			fail(g.split(c))
		}
	}
	for i := 0; i < len(lost); i++ {
		to, answer := g.split(lost[i])
		for _, m := range g.movesInto[to] {
			for _, q := range g.previous[g.moves[m].letter][answer] {
				if c := m*g.width + q; counts[c] > 0 {
					if counts[c]--; counts[c] == 0 {
						fail(m, q)
					}
				}
			}
		}
	}
	return z
}
