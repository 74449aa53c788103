package hang

import (
	"cmp"
	"maps"
	"math/big"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// period finds the shortest period with which the end of visits repeats at least three times,
// and for a third of its length. It returns where that starts, or a period of 0.
func period(visits []visit, same func(a, b visit) bool) (start, period int) {
	n := len(visits)
	for period = 1; 3*period <= n && period <= 64; period++ {
		start = n - period
		for start > 0 && same(visits[start-1], visits[start-1+period]) {
			start--
		}
		if n-start >= max(3*period, n/3) {
			return start, period
		}
	}
	return 0, 0
}

func sameStep(a, b visit) bool { return a.Transition == b.Transition && maps.Equal(a.Picks, b.Picks) }

func sameMode(a, b visit) bool {
	sameLeap := a.leap == b.leap || a.leap != nil && b.leap != nil && a.leap.Times == b.leap.Times && maps.Equal(a.leap.Stride, b.leap.Stride)
	return a.mode == b.mode && sameLeap && sameStep(a, b)
}

// A trend is a number that a round changes by stride, which it changes by growth.
type trend struct{ value, stride, growth *big.Int }

// trendOf continues three numbers from the last, or reports false if they are not constants.
func trendOf(a, b, c *term.Term) (trend, bool) {
	if !a.IsConst() || !b.IsConst() || !c.IsConst() {
		return trend{}, false
	}
	last := new(big.Int).Sub(c.Value, b.Value)
	growth := new(big.Int).Sub(last, new(big.Int).Sub(b.Value, a.Value))
	return trend{c.Value, last.Add(last, growth), growth}, true
}

func (t trend) after(rounds int64) *big.Int {
	n := big.NewInt(rounds)
	pairs := new(big.Int).Mul(n, big.NewInt(rounds-1))
	pairs.Mul(pairs.Rsh(pairs, 1), t.growth)
	return n.Add(n.Add(n.Mul(n, t.stride), pairs), t.value)
}

// centuries is the number of rounds from which on it is for a trap to show what happens.
const centuries = 1 << limitBits

// roundsLeft gives how many more rounds keep the truth of "t op 0" and the direction of t, up to centuries.
func (t trend) roundsLeft(op term.Op) int64 {
	if op == term.OpEq && t.growth.Sign() == 0 && t.stride.Sign() != 0 && new(big.Int).Rem(t.value, t.stride).Sign() != 0 {
		return centuries
	}
	side := func(n *big.Int) int {
		if op == term.OpLe {
			return max(n.Sign(), 0)
		}
		return n.Sign()
	}
	direction := cmp.Or(t.stride.Sign(), t.growth.Sign())
	if direction == 0 {
		return centuries
	}
	lo, hi := int64(0), int64(centuries)
	for lo < hi {
		mid := (lo + hi + 1) / 2
		if there := t.after(mid); side(there) == side(t.value) && there.Cmp(t.after(mid-1)) != -direction {
			lo = mid
		} else {
			hi = mid - 1
		}
	}
	return lo
}

// lookBack is called before each step. Now and then it returns rounds to skip from state,
// or reports that for the second time running the run is on its way to nothing new.
func (r *run) lookBack(state term.Subst) (leap *kernel.Leg, steady bool) {
	now := len(r.visits)
	switch since := now - r.lastLeap; {
	case since >= 16 && since&(since-1) == 0:
		var nearing bool
		leap, nearing = r.leap(r.lastLeap, state)
		steady, r.settled = r.settled && !nearing, !nearing
	case since == 1 && r.leapt > 3:
		// Just after a leap, the rounds of an outer loop may have become plain.
		if leap, _ = r.leap(r.outerLeap, state); leap != nil {
			r.outerLeap = now
		}
	}
	if leap == nil || r.leapt >= r.leaps {
		return nil, steady
	}
	r.leapt, r.lastLeap = r.leapt+1, now
	return leap, false
}

// leap returns the rounds that can be skipped from state, which follows the last visit, until some
// branch goes another way. It returns nil unless the visits since from are counting towards that.
// nearing is false if they repeat themselves, with no branch drawing nearer to another way.
func (r *run) leap(from int, state term.Subst) (leg *kernel.Leg, nearing bool) {
	_, p := period(r.visits[from:], sameMode)
	if p == 0 || r.visits[len(r.visits)-p].leap != nil {
		return nil, len(r.visits)-from < 128<<r.stage
	}
	tb, last := r.tb, r.visits[len(r.visits)-3*p:]
	leg = &kernel.Leg{Stride: term.Subst{}, Growth: term.Subst{}}
	rounds, length := int64(centuries), int64(p)
	for i, v := range last[:p] {
		leg.Steps = append(leg.Steps, kernel.Step{Transition: v.Transition, Picks: v.Picks, Before: v.leap})
		if v.leap != nil {
			length += v.leap.Times.Value.Int64()
		}
		rounds = min(rounds, r.roundsLeft(last[i], last[i+p], last[i+2*p]))
	}
	if rounds == centuries || rounds == 0 || rounds < int64(min(r.steps/4, 300))/length {
		return nil, rounds < centuries
	}
	for _, v := range last[0].Transition.From.Vars {
		if v.Sort != term.Int {
			continue
		}
		before, ok := trendOf(last[0].state[v], last[p].state[v], last[2*p].state[v])
		if !ok || tb.Big(before.after(1)) != state[v] {
			if slices.ContainsFunc(leg.Steps, func(s kernel.Step) bool { return s.Transition.Guard.Mentions(v) }) {
				return nil, true
			}
			continue
		}
		if leg.Stride[v] = tb.Big(new(big.Int).Add(before.stride, before.growth)); before.growth.Sign() != 0 {
			leg.Growth[v] = tb.Big(before.growth)
		}
	}
	leg.Times = tb.Int(rounds)
	return leg, true
}

// roundsLeft gives how many more rounds all the comparisons of a step stay as they are in three of its visits.
func (r *run) roundsLeft(a, b, c visit) int64 {
	rounds := int64(centuries)
	first, second, third := overlay(r.tb, a.inputs, a.state), overlay(r.tb, b.inputs, b.state), overlay(r.tb, c.inputs, c.state)
	r.executed += 3 * r.cost(a.Transition)
	for _, atom := range r.atomsOf(a.Transition) {
		if !isComparison(atom) {
			continue
		}
		e := atom.Args[0]
		if t, ok := trendOf(first(e), second(e), third(e)); ok {
			rounds = min(rounds, t.roundsLeft(atom.Op))
		}
	}
	return rounds
}

// land returns the state after leap. What has no stride stays as it is: the kernel will take it for unknown.
func (r *run) land(state term.Subst, leap *kernel.Leg) term.Subst {
	state = maps.Clone(state)
	for _, v := range keys(leap.Stride) {
		state[v] = r.tb.Add(state[v], leap.Gain(r.tb, v, leap.Stride[v], leap.Times))
	}
	return state
}
