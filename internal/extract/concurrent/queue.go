package concurrent

import (
	"cmp"
	"container/heap"
)

// A queue holds the nodes that wait to be expanded.
//
// Those that take the fewest rounds of open-ended loops come first: the system may be cut short, and most bugs
// need few. Then new nodes do, and among them the latest, which soon shows what has no bound.
// Nodes that were weakened come last and in their order, so that one expansion serves for many changes.
type queue []*node

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }

func (q queue) Less(i, j int) bool {
	a, b := q[i], q[j]
	if a.expanded && b.expanded {
		return cmp.Or(a.weight-b.weight, a.id-b.id) < 0
	}
	return cmp.Or(a.weight-b.weight, bits(a.expanded)-bits(b.expanded), b.id-a.id) < 0
}

func (q *queue) Push(n any) { *q = append(*q, n.(*node)) }

func (q *queue) Pop() any {
	last := len(*q) - 1
	n := (*q)[last]
	*q = (*q)[:last]
	return n
}

func (a *arrival) schedule(n *node) {
	if n.queued {
		return
	}
	if n.queued = true; !n.expanded && a.Model != Counted {
		n.weight = a.weight + bits(a.atExit)
	}
	heap.Push(&a.open, n)
}

func (b *builder) next() *node {
	n := heap.Pop(&b.open).(*node)
	b.weight = n.weight
	return n
}
