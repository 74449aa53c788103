package concurrent

import (
	"cmp"
	"maps"
	"math/big"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/concurrent/affine"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// Counts balance: a wait group counts the goroutines that are yet to call Done, and what was sent is in the buffer
// or was received. This file finds the linear equations that hold at each node (Karr), and drops the edges that they rule out.

// A balancer holds the equations of the nodes that are known to be reachable.
type balancer struct {
	*builder
	at     map[*node]affine.Space
	atoms  map[int]*term.Term
	counts map[*term.Term]int // how readily each variable is expressed by the others
}

func (b *builder) balance(start *node) {
	k := balancer{builder: b, at: map[*node]affine.Space{start: nil}, atoms: map[int]*term.Term{}, counts: map[*term.Term]int{}}
	for key, v := range b.variables {
		if key.holder.kind == inCrowd {
			k.counts[v] = -1
		} else if key.count {
			k.counts[v] = 1
		}
	}
	if len(k.counts) == 0 {
		return
	}
	queued := map[*node]bool{start: true}
	for work := []*node{start}; len(work) > 0 && b.ctx.Err() == nil; work = work[1:] {
		n := work[0]
		queued[n] = false
		for _, e := range n.edges {
			if e.to == nil || !k.feasible(n, e) {
				continue
			}
			after := k.after(n, e)
			old, reached := k.at[e.to]
			if reached {
				after = affine.Join(old, after)
			}
			if reached && len(after) == len(old) {
				continue
			}
			if k.at[e.to] = after; !queued[e.to] {
				queued[e.to], work = true, append(work, e.to)
			}
		}
	}
	if b.err = b.ctx.Err(); b.err == nil {
		k.apply()
	}
}

func (k balancer) apply() {
	for _, n := range k.order {
		if _, reached := k.at[n]; !reached {
			continue
		}
		n.edges = slices.DeleteFunc(n.edges, func(e *edge) bool { return !k.feasible(n, e) })
		for _, row := range k.solved(k.at[n]) {
			n.world.s.Facts = k.tb.And(n.world.s.Facts, k.tb.Eq(k.sum(row), k.tb.Zero))
		}
	}
}

// row returns the equation t = 0, or nil if its numbers are too large.
func (k balancer) row(t *term.Term) affine.Row {
	l := t.Linear()
	row := affine.Row{}
	fits := row.Add(affine.Constant, l.Const)
	for i, atom := range l.Atoms {
		k.atoms[atom.ID], fits = atom, fits && row.Add(atom.ID, l.Coefs[i])
	}
	if !fits {
		return nil
	}
	return row
}

func (k balancer) sum(row affine.Row) *term.Term {
	sum := k.tb.Int(row[affine.Constant])
	for _, id := range slices.Sorted(maps.Keys(row)) {
		if id != affine.Constant {
			sum = k.tb.Add(sum, k.tb.Scale(big.NewInt(row[id]), k.atoms[id]))
		}
	}
	return sum
}

// solved returns the equations, each with a variable that no other has: the count of a lock or a buffer if it can.
func (k balancer) solved(equations affine.Space) affine.Space {
	rank := func(id int) int {
		if k.rigid(k.atoms[id]) {
			return -2
		}
		return k.counts[k.atoms[id]]
	}
	return equations.Solve(func(a, b int) int { return cmp.Or(rank(b)-rank(a), a-b) })
}

// feasible reports whether the guard of e may hold along with the equations of n, as far as bounds tell.
func (k balancer) feasible(n *node, e *edge) bool {
	if len(k.at[n]) == 0 || e.guard.IsTrue() {
		return true
	}
	before := k.before(n, e)
	if before.Empty() || slices.ContainsFunc(k.solved(before), func(row affine.Row) bool { return !k.sum(row).Range.Contains(new(big.Int)) }) {
		return false
	}
	// Each equation is added to each test that shares a variable with it, so as to cancel that.
	for _, row := range k.solved(k.at[n]) {
		zero := k.sum(row).Linear()
		for _, test := range e.guard.Conjuncts() {
			if test.Op != term.OpLe {
				continue
			}
			if sum := test.Args[0].Linear(); sum.Plus(zero).Range().Positive() || sum.Minus(zero).Range().Positive() {
				return false
			}
		}
	}
	return true
}

// before returns the equations that hold when e is taken.
func (k balancer) before(n *node, e *edge) affine.Space {
	if !e.guard.IsTrue() && e.equations == nil {
		s := n.world.s.Clone()
		s.Facts, e.equations = k.tb.And(s.Facts, e.guard), affine.Space{}
		for _, test := range e.guard.Conjuncts() {
			if test.Op == term.OpEq || test.Op == term.OpLe && s.Bounds(test.Args[0]).NonNegative() {
				e.equations = append(e.equations, k.row(test.Args[0]))
			}
		}
	}
	return slices.Concat(k.at[n], e.equations)
}

// after returns the equations that hold once e is taken. The new value of a variable has the negative of its ID.
func (k balancer) after(n *node, e *edge) affine.Space {
	rows := k.before(n, e)
	if e.move == idling {
		return k.at[n]
	}
	for i, d := range e.values {
		if d.variable.Sort != term.Int || e.to.data[i].value != d.variable {
			continue
		}
		if row := k.row(d.value); row != nil {
			row[-d.variable.ID], k.atoms[d.variable.ID] = -1, d.variable
			rows = append(rows, row)
		}
	}
	rows = rows.Project(func(id int) bool { return id < 0 || k.rigid(k.atoms[id]) })
	for i, row := range rows {
		rows[i] = affine.Row{}
		for id, coefficient := range row {
			rows[i][max(id, -id)] = coefficient
		}
	}
	return rows
}
