package hang

import (
	"maps"
	"math/big"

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

func sameMode(a, b visit) bool { return a.mode == b.mode && sameStep(a, b) }

// leap returns the rounds that can be skipped from state, which follows the last visit, until some
// branch goes another way. It returns nil unless the visits since from are counting towards that.
// nearing is false if they repeat themselves, with no branch drawing nearer to another way.
func (r *run) leap(from int, state term.Subst) (leg *kernel.Leg, nearing bool) {
	_, p := period(r.visits[from:], sameMode)
	if p == 0 {
		return nil, len(r.visits)-from < 128<<r.stage
	}
	last := r.visits[len(r.visits)-3*p:]
	var rounds *big.Int
	leg, even := &kernel.Leg{Stride: term.Subst{}}, true
	for i, v := range last[:p] {
		leg.Steps = append(leg.Steps, v.Step)
		var evals [3]func(*term.Term) *term.Term
		for k := range evals {
			evals[k] = overlay(r.tb, last[i+k*p].inputs, last[i+k*p].state)
		}
		r.executed += 3 * r.cost(v.Transition)
		for _, atom := range r.atomsOf(v.Transition) {
			if !isComparison(atom) {
				continue
			}
			e := atom.Args[0]
			a, b, c := evals[0](e), evals[1](e), evals[2](e)
			stride := r.tb.Sub(c, b)
			if !stride.IsConst() {
				return nil, false
			}
			n := roundsLeft(atom.Op, c.Value, stride.Value)
			if r.stride(a, b, c) == nil {
				// It may be slowing down, to turn back, or on its way to overflow.
				change := r.tb.Sub(stride, r.tb.Sub(b, a))
				even, nearing = false, nearing || n != nil || roundsLeft(term.OpLe, c.Value, change.Value) != nil
			} else if n != nil && (rounds == nil || n.Cmp(rounds) < 0) {
				rounds = n
			}
		}
	}
	// Whether centuries pass is for a trap to show.
	if rounds == nil || rounds.BitLen() > limitBits {
		return nil, nearing
	}
	if !even || rounds.Int64()*int64(p) < int64(min(r.steps/4, 300)) {
		return nil, true
	}
	for _, v := range last[0].Transition.From.Vars {
		if v.Sort == term.Int {
			if by := r.stride(last[p].state[v], last[2*p].state[v], state[v]); by != nil {
				leg.Stride[v] = by
			}
		}
	}
	leg.Times = r.tb.Big(rounds)
	return leg, true
}

// stride returns the constant step from a to b and from b to c, or nil.
func (h *Search) stride(a, b, c *term.Term) *term.Term {
	if by := h.tb.Sub(b, a); a.IsConst() && by.IsConst() && by == h.tb.Sub(c, b) {
		return by
	}
	return nil
}

// roundsLeft gives how many more strides keep the truth of "value op 0", or nil if all do.
func roundsLeft(op term.Op, value, stride *big.Int) *big.Int {
	value, stride = new(big.Int).Set(value), new(big.Int).Set(stride)
	if op == term.OpEq && stride.Sign() != 0 && new(big.Int).Rem(value, stride).Sign() != 0 {
		return nil
	}
	if op == term.OpEq && value.Sign() < 0 {
		value.Add(value, big.NewInt(1))
	}
	if value.Sign() > 0 {
		value.Sub(big.NewInt(1), value)
		stride.Neg(stride)
	}
	if stride.Sign() <= 0 {
		return nil
	}
	return value.Div(value.Neg(value), stride)
}

// land returns the state after leap. What has no stride stays as it is: the kernel will take it for unknown.
func (r *run) land(state term.Subst, leap *kernel.Leg) term.Subst {
	state = maps.Clone(state)
	for _, v := range keys(leap.Stride) {
		state[v] = r.tb.Add(state[v], r.tb.Mul(leap.Times, leap.Stride[v]))
	}
	return state
}
