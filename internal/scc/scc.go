// Package scc finds the strongly connected components of a directed graph. Nothing in it recurses,
// so a path may be as long as memory allows.
package scc

// Components describes the components of a graph. They are numbered so that no
// edge leads to a higher one.
type Components struct {
	Of     []int  // the component of each node
	Cyclic []bool // for each component, whether it holds a cycle
}

// OnCycle reports whether node can be reached from itself.
func (c Components) OnCycle(node int) bool { return c.Cyclic[c.Of[node]] }

// Find returns the components of the graph in which node i has edges to next[i].
func Find(next [][]int) Components {
	c := Components{Of: make([]int, len(next))}
	t := tarjan{
		order: make([]int, len(next)),
		next:  func(v int) []int { return next[v] },
		found: func(members []int, cyclic bool) {
			for _, v := range members {
				c.Of[v] = len(c.Cyclic)
			}
			c.Cyclic = append(c.Cyclic, cyclic)
		},
	}
	for v := range next {
		if t.order[v] == unseen {
			t.visit(v)
		}
	}
	return c
}

// Walk finds the components that root reaches in a graph that is discovered on the way. It calls next once
// for each node, and found once for each component, after all the components that it has edges to. Members
// come in the order of discovery, in a slice that found may keep.
//
// Nodes for which done is true, such as those of an earlier walk, are left out. done may be nil.
func Walk[N comparable](root N, done func(N) bool, next func(N) []N, found func(members []N, cyclic bool)) {
	var (
		t     tarjan
		nodes []N
		ids   = map[N]int{}
	)
	number := func(targets []N) (numbers []int) {
		for _, n := range targets {
			id, ok := ids[n]
			if !ok {
				if done != nil && done(n) {
					continue
				}
				id = len(nodes)
				ids[n], nodes, t.order = id, append(nodes, n), append(t.order, unseen)
			}
			numbers = append(numbers, id)
		}
		return numbers
	}
	t.next = func(v int) []int { return number(next(nodes[v])) }
	t.found = func(numbers []int, cyclic bool) {
		members := make([]N, len(numbers))
		for i, v := range numbers {
			members[i] = nodes[v]
		}
		found(members, cyclic)
	}
	for _, v := range number([]N{root}) {
		t.visit(v)
	}
}

// Reaching reports, for each node, whether it is a goal or has a path to one.
func Reaching(next [][]int, goal func(node int) bool) []bool {
	previous := make([][]int, len(next))
	reaches := make([]bool, len(next))
	var work []int
	for v, successors := range next {
		for _, w := range successors {
			previous[w] = append(previous[w], v)
		}
		if goal(v) {
			reaches[v] = true
			work = append(work, v)
		}
	}
	for i := 0; i < len(work); i++ {
		for _, v := range previous[work[i]] {
			if !reaches[v] {
				reaches[v] = true
				work = append(work, v)
			}
		}
	}
	return reaches
}

// Live reports, for each node, whether some path from it passes accepting nodes
// infinitely often.
func Live(next [][]int, accepting func(node int) bool) []bool {
	c := Find(next)
	return Reaching(next, func(v int) bool { return accepting(v) && c.OnCycle(v) })
}
