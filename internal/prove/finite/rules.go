package finite

import (
	"slices"

	"github.com/fairprove/fairprove/internal/prove/kernel"
)

// A relation holds the pairs of a rule's fixed point, with their modes and ranks.
type relation struct {
	inside set
	mode   func(pair int32) kernel.Mode
	rank   []int32
}

// A solver computes the fixed points of docs/rules.md.
type solver struct {
	sieve
	idle  set // the left state is not accepting
	final set // the right state is
	rank  []int32
}

// solve returns the relation of a rule. If that leaves out a start state, it
// may return a superset that does so too, with no modes or ranks.
func (g *Game) solve(rule kernel.Rule) relation {
	s := solver{
		sieve: sieve{g, make(set, len(g.pairs)), make([]uint16, g.challenges)},
		rank:  make([]int32, len(g.pairs)),
	}
	s.idle = g.where(func(pair int32) bool { return !g.left.States[g.pairs[pair].left].Accepting })
	s.final = g.where(func(pair int32) bool { return g.right.States[g.pairs[pair].right].Accepting })

	var inside, owing, committed set // owing has mode R, the rest of committed L, and the rest W
	delay := func(x set) set {
		owing = s.reach(x).inside
		committed = s.greatest(owing, s.idle)
		return committed
	}
	switch rule {
	case kernel.Direct:
		inside = s.greatest(nil, g.where(func(pair int32) bool { return s.idle[pair] || s.final[pair] }))
		owing, committed = s.final, inside
	case kernel.RightBiased:
		inside = s.outer(func(x set) set { return s.reach(x).inside }, true)
		owing = inside
	case kernel.Delay:
		inside = s.outer(delay, true)
	case kernel.DoubleDelay:
		inside = s.wait(s.outer(delay, false))
	case kernel.RepeatedDelay:
		// wait(νX. f(wait(X))) is νX. wait(f(X)).
		inside = s.outer(func(x set) set { return s.wait(delay(x)) }, true)
	case kernel.Fair:
		return relation{s.outer(s.fair, true), func(int32) kernel.Mode { return kernel.I }, s.rank}
	}
	return relation{inside, func(pair int32) kernel.Mode {
		switch {
		case owing[pair]:
			return kernel.R
		case committed[pair]:
			return kernel.L
		}
		return kernel.W
	}, s.rank}
}

// outer returns νX. f(X), which for every rule lies within step of itself. So
// each round also drops the pairs that the left side can force out of X, which
// saves a round for each link of a chain. If decisive, it stops once a start
// state has no partner.
func (s solver) outer(f func(set) set, decisive bool) set {
	for x := s.everyPair(); ; {
		x = s.greatest(nil, x)
		if decisive && s.unrelatedStart(x) >= 0 {
			return x
		}
		next := f(x)
		next = s.where(func(pair int32) bool { return x[pair] && next[pair] })
		if slices.Equal(next, x) {
			return x
		}
		x = next
	}
}

// reach returns μY. (final ∧ step(x)) ∨ step(Y).
func (s solver) reach(x set) *closure {
	clear(s.rank)
	return s.least(s.where(func(pair int32) bool { return s.final[pair] && s.steps(pair, x) }), s.rank)
}

// wait returns μY. x ∨ step(Y).
func (s solver) wait(x set) set { return s.least(x, s.rank).inside }

// fair returns μY. νZ. (final ∧ step(x)) ∨ step(Y) ∨ (idle ∧ step(Z)). What
// one νZ adds shares a rank. After the first, each looks only where Y has grown.
func (s solver) fair(x set) set {
	y := s.reach(x)
	for changed := s.everyPair().members(); len(changed) > 0; {
		candidates := s.idleBefore(changed, y.inside)
		s.extend(y.inside, candidates)
		known := len(y.order)
		for _, pair := range candidates {
			if y.inside[pair] {
				y.order, s.rank[pair] = append(y.order, pair), y.top
			}
		}
		y.top++
		y.spread(known)
		changed = y.order[known:]
	}
	return y.inside
}

// idleBefore lists the pairs outside y whose left state is idle, and is that of
// one of the given pairs or has a path to it through idle states.
func (s solver) idleBefore(pairs []int32, y set) (found []int32) {
	seen := make([]bool, len(s.left.States))
	var states []int
	for _, pair := range pairs {
		if state, _ := s.split(pair); !seen[state] {
			seen[state], states = true, append(states, state)
		}
	}
	for i := 0; i < len(states); i++ {
		for _, m := range s.movesInto[states[i]] {
			for _, from := range s.moves[m].from {
				if !seen[from] && !s.left.States[from].Accepting {
					seen[from], states = true, append(states, from)
				}
			}
		}
		for pair, end := s.pairIndex.rowStart(states[i]), s.pairIndex.rowStart(states[i]+1); pair < end; pair++ {
			if s.idle[pair] && !y[pair] {
				found = append(found, pair)
			}
		}
	}
	return found
}
