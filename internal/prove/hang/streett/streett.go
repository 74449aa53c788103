// Package streett finds the cycles of a graph that are accepting and strongly fair.
//
// It follows Emerson and Lei: in a strongly connected component, the edges that
// request what none of its edges grants can lie on no fair cycle. They are
// removed, and what is left is divided into components again.
package streett

import (
	"slices"

	"github.com/fairprove/fairprove/internal/scc"
	"github.com/fairprove/fairprove/internal/ts"
)

// An Edge joins two nodes, and stands for a transition. It is accepting if the transition's target is.
type Edge struct {
	From, To int
	*ts.Transition
}

// Regions returns the greatest strongly connected sets of edges in which going round all of
// them is accepting and fair. Each is a list of indexes into edges, and they are ordered by their first.
func Regions(edges []Edge) [][]int {
	all := make([]int, len(edges))
	for i := range all {
		all[i] = i
	}
	var regions [][]int
	for work := Components(edges, all); len(work) > 0; {
		part := work[len(work)-1]
		work = work[:len(work)-1]
		if !slices.ContainsFunc(part, func(i int) bool { return edges[i].Transition.To.Accepting }) {
			continue
		}
		granted := map[int]bool{}
		for _, i := range part {
			for _, k := range edges[i].Grants {
				granted[k] = true
			}
		}
		size := len(part)
		part = slices.DeleteFunc(part, func(i int) bool {
			return slices.ContainsFunc(edges[i].Requests, func(k int) bool { return !granted[k] })
		})
		if len(part) == size {
			regions = append(regions, part)
		} else {
			work = append(work, Components(edges, part)...)
		}
	}
	slices.SortFunc(regions, func(a, b []int) int { return a[0] - b[0] })
	return regions
}

// Components divides those of the chosen edges that lie on cycles by their strongly connected component.
func Components(edges []Edge, chosen []int) [][]int {
	local := map[int]int{}
	var next [][]int
	number := func(node int) int {
		n, ok := local[node]
		if !ok {
			n, next = len(next), append(next, nil)
			local[node] = n
		}
		return n
	}
	ends := make([][2]int, len(chosen))
	for j, i := range chosen {
		from, to := number(edges[i].From), number(edges[i].To)
		ends[j], next[from] = [2]int{from, to}, append(next[from], to)
	}
	found := scc.Find(next)
	parts := make([][]int, len(found.Cyclic))
	for j, i := range chosen {
		if c := found.Of[ends[j][0]]; c == found.Of[ends[j][1]] {
			parts[c] = append(parts[c], i)
		}
	}
	return slices.DeleteFunc(parts, func(part []int) bool { return len(part) == 0 })
}

// Counts reports whether taking all of cycle for ever is accepting and fair.
func Counts(cycle []*ts.Transition) bool { return lacking(cycle) == nil }

// lacking returns a test for a transition that cycle is in need of, or nil.
func lacking(cycle []*ts.Transition) func(*ts.Transition) bool {
	accepts := func(t *ts.Transition) bool { return t.To.Accepting }
	if !slices.ContainsFunc(cycle, accepts) {
		return accepts
	}
	granted := map[int]bool{}
	for _, t := range cycle {
		for _, k := range t.Grants {
			granted[k] = true
		}
	}
	for _, t := range cycle {
		for _, k := range t.Requests {
			if !granted[k] {
				return func(t *ts.Transition) bool { return slices.Contains(t.Grants, k) }
			}
		}
	}
	return nil
}

// Cycle returns a short accepting and fair cycle in a region, from the source of its first edge.
func Cycle(edges []Edge, region []int) []int {
	out := map[int][]int{}
	for _, i := range region {
		out[edges[i].From] = append(out[edges[i].From], i)
	}
	start := edges[region[0]].From
	var path []int
	for at := start; ; at = edges[path[len(path)-1]].To {
		cycle := path
		if at != start {
			cycle = slices.Concat(path, shortest(edges, out, at, func(e Edge) bool { return e.To == start }))
		}
		transitions := make([]*ts.Transition, len(cycle))
		for j, i := range cycle {
			transitions[j] = edges[i].Transition
		}
		wanted := lacking(transitions)
		if wanted == nil {
			return cycle
		}
		path = append(path, shortest(edges, out, at, func(e Edge) bool { return wanted(e.Transition) })...)
	}
}

// shortest returns a shortest path from a node that ends in a goal edge. There must be one.
func shortest(edges []Edge, out map[int][]int, from int, goal func(Edge) bool) []int {
	via := map[int]int{from: -1}
	for queue := []int{from}; ; queue = queue[1:] {
		for _, i := range out[queue[0]] {
			if goal(edges[i]) {
				var path []int
				for ; i >= 0; i = via[edges[i].From] {
					path = append(path, i)
				}
				slices.Reverse(path)
				return path
			}
			if _, seen := via[edges[i].To]; !seen {
				via[edges[i].To], queue = i, append(queue, edges[i].To)
			}
		}
	}
}
