// Package scc finds the strongly connected components of a directed graph, by
// Tarjan's algorithm.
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
	const open = -1
	c := Components{Of: make([]int, len(next))}
	order := make([]int, len(next)) // when each node was first met, from 1
	var stack []int
	met := 0
	var visit func(v int) (low int)
	visit = func(v int) (low int) {
		met++
		order[v], low, c.Of[v] = met, met, open
		base, selfLoop := len(stack), false
		stack = append(stack, v)
		for _, w := range next[v] {
			selfLoop = selfLoop || w == v
			if order[w] == 0 {
				low = min(low, visit(w))
			} else if c.Of[w] == open {
				low = min(low, order[w])
			}
		}
		if low == order[v] {
			for _, w := range stack[base:] {
				c.Of[w] = len(c.Cyclic)
			}
			c.Cyclic = append(c.Cyclic, selfLoop || len(stack) > base+1)
			stack = stack[:base]
		}
		return low
	}
	for v := range next {
		if order[v] == 0 {
			visit(v)
		}
	}
	return c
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
