package hang

import (
	"math/big"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/hang/guess"
	"github.com/fairprove/fairprove/internal/prove/hang/implicant"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// Limits on what candidates are made from.
const (
	maxSamples     = 48 // states of one node
	maxSampleModes = 4  // ways through the branches from one node
)

// candidates returns, for each node, formulas that hold on all its visits, the plainest first.
func (p *plan) candidates(t tier) [][]*term.Term {
	tb := p.tb
	visits := p.visits[p.start:]
	of := make([][]int, len(p.trap)) // the visits of each node
	for i, node := range p.nodes {
		of[node] = append(of[node], i)
	}
	pools := make([]*guess.Pool, len(p.trap))
	for i, n := range p.trap {
		pools[i] = guess.NewPool(tb, func(t *term.Term) bool {
			return within(t, n.At) && (p.sys.RunOn == nil || !t.Mentions(p.sys.RunOn))
		})
		picked := overlay(tb, n.Picks, p.wrapping())
		for _, m := range n.Moves {
			pools[i].AddCondition(picked(tb.And(m.Transition.Guard, m.Transition.Allowed)))
		}
		for _, j := range distinctModes(visits, of[i]) {
			resolve := p.resolver(visits[j])
			for _, atom := range p.atomsOf(visits[j].Transition) {
				pools[i].AddCondition(resolve(atom))
			}
		}
		for _, v := range n.At.Vars {
			pools[i].AddValue(v)
		}
	}
	// What a later node asks for, an earlier one must prepare.
	for range 2 {
		for i := range slices.Backward(p.trap) {
			for _, j := range distinctModes(visits, of[i]) {
				if j+1 < len(visits) {
					pools[i].Pull(pools[p.nodes[j+1]], p.effect(visits[j:j+1]))
				}
			}
		}
	}
	for i := range p.trap {
		for _, j := range distinctModes(visits, of[i]) {
			if length := slices.Index(p.nodes[j+1:], i) + 1; length > 0 && length <= maxRing {
				pools[i].AddChanges(p.effect(visits[j : j+length]))
			}
		}
	}
	sets := make([][]*term.Term, len(p.trap))
	for i, pool := range pools {
		var samples []term.Subst
		for k, j := range of[i] {
			if rest := len(of[i]) - k; k < maxSamples/2 || rest <= maxSamples/4 || k%(1+4*len(of[i])/maxSamples) == 0 {
				samples = append(samples, visits[j].state)
			}
		}
		sets[i] = pool.Guess(samples, t >= relations, p.moduli())
		p.executed += int64(3 * len(samples) * len(sets[i]))
	}
	return shareCandidates(p, sets, of)
}

// shareCandidates offers a node that the run has not visited what holds at the others.
func shareCandidates(p *plan, sets [][]*term.Term, of [][]int) [][]*term.Term {
	all := slices.Concat(sets...)
	for i, n := range p.trap {
		if len(of[i]) > 0 {
			continue
		}
		sets[i] = append(sets[i], p.tb.False)
		for _, c := range all {
			if within(c, n.At) && !slices.Contains(sets[i], c) {
				sets[i] = append(sets[i], c)
			}
		}
	}
	return sets
}

// distinctModes returns those of the indexes into visits that go a way which no earlier one did.
func distinctModes(visits []visit, indexes []int) (distinct []int) {
	for _, j := range indexes {
		if len(distinct) < maxSampleModes && !slices.ContainsFunc(distinct, func(k int) bool { return sameMode(visits[k], visits[j]) }) {
			distinct = append(distinct, j)
		}
	}
	return distinct
}

// resolver returns a function that puts the picks of v into a term of its transition, and takes the branches that v took.
func (p *plan) resolver(v visit) func(*term.Term) *term.Term {
	cube := implicant.New(p.tb, overlay(p.tb, v.inputs, v.state))
	picked := p.tb.Applier(v.Picks)
	return func(t *term.Term) *term.Term { return cube.Resolve(picked(t)) }
}

// effect returns a function that gives the value of a term after some visits, in terms of the state before them.
func (p *plan) effect(visits []visit) func(*term.Term) *term.Term {
	var steps []func(*term.Term) *term.Term
	for _, v := range slices.Backward(visits) {
		steps = append(steps, p.tb.Applier(v.Transition.Update), p.resolver(v))
	}
	return func(t *term.Term) *term.Term {
		for _, step := range steps {
			t = step(t)
		}
		p.executed += int64(5 * len(steps))
		return t
	}
}

// moduli returns the numbers by which remainders may matter to the trap: none unless it tests equality or divides.
func (p *plan) moduli() (moduli []*big.Int) {
	add := func(n *big.Int) {
		if n.BitLen() < 16 && !slices.ContainsFunc(moduli, func(m *big.Int) bool { return m.Cmp(n) == 0 }) {
			moduli = append(moduli, n)
		}
	}
	each := func(t *ts.Transition) {
		term.Walk(func(t *term.Term) bool {
			switch {
			case t.Op == term.OpEq, t.Op == term.OpLe && t.Args[0].Range.NonNegative(), t.Op == term.OpLe && t.Args[0].Range.Hi != nil && t.Args[0].Range.Hi.BitLen() <= 1:
				add(big.NewInt(2))
			case (t.Op == term.OpMod || t.Op == term.OpDiv) && t.Args[1].IsConst():
				add(big.NewInt(2))
				add(t.Args[1].Value)
			}
			return true
		}, p.atomsOf(t)...)
	}
	for _, n := range p.trap {
		for _, m := range n.Moves {
			each(m.Transition)
		}
	}
	return moduli
}
