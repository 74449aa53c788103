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
	*Game
	idle  set // the left state is not accepting
	final set // the right state is
	rank  []int32
}

// solve returns the relation of a rule. If that leaves out a start state, it
// may return a superset that does so too, with no modes or ranks.
func (g *Game) solve(rule kernel.Rule) relation {
	s := solver{Game: g, rank: make([]int32, len(g.reachable))}
	s.idle = g.where(func(pair int32) bool { return !g.left.States[int(pair)/g.width].Accepting })
	s.final = g.where(func(pair int32) bool { return g.right.States[int(pair)%g.width].Accepting })

	var inside, owing, committed set // owing has mode R, the rest of committed L, and the rest W
	delay := func(x set) set {
		owing = s.reach(x)
		committed = g.greatest(owing, s.idle)
		return committed
	}
	switch rule {
	case kernel.Direct:
		inside = g.greatest(nil, g.where(func(pair int32) bool { return s.idle[pair] || s.final[pair] }))
		owing, committed = s.final, inside
	case kernel.RightBiased:
		inside = s.outer(s.reach, true)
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
	for x := s.reachable; ; {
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
func (s solver) reach(x set) set {
	clear(s.rank)
	y, _ := s.least(s.step(s.final, x), s.rank, 1)
	return y
}

// wait returns μY. x ∨ step(Y).
func (s solver) wait(x set) set {
	y, _ := s.least(x, s.rank, 1)
	return y
}

// fair returns μY. νZ. (final ∧ step(x)) ∨ step(Y) ∨ (idle ∧ step(Z)).
func (s solver) fair(x set) set {
	clear(s.rank)
	for y, top := s.step(s.final, x), int32(1); ; top++ {
		y, top = s.least(y, s.rank, top)
		z := s.greatest(y, s.idle)
		if slices.Equal(z, y) {
			return y
		}
		for _, pair := range s.pairs {
			if z[pair] && !y[pair] {
				s.rank[pair] = top
			}
		}
		y = z
	}
}
