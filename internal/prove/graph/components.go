package graph

// Components numbers the strongly connected components of the graph with the
// given successors, so that no edge leads to a higher number. It is Tarjan's
// algorithm with a stack of its own, since paths may be very long.
func Components(next [][]int) (component []int, count int) {
	const unseen = -1
	type frame struct{ node, edge, depth int }
	component = make([]int, len(next))
	low := make([]int, len(next)) // the least depth in open that a node reaches, from 1
	for i := range component {
		component[i] = unseen
	}
	var open []int
	var calls []frame
	enter := func(node int) {
		open = append(open, node)
		low[node] = len(open)
		calls = append(calls, frame{node, 0, len(open)})
	}
	for root := range next {
		if low[root] == 0 {
			enter(root)
		}
		for len(calls) > 0 {
			f := &calls[len(calls)-1]
			if f.edge < len(next[f.node]) {
				if to := next[f.node][f.edge]; low[to] == 0 {
					enter(to)
				} else if f.edge++; component[to] == unseen {
					low[f.node] = min(low[f.node], low[to])
				}
				continue
			}
			if low[f.node] == f.depth {
				for _, member := range open[f.depth-1:] {
					component[member] = count
				}
				open, count = open[:f.depth-1], count+1
			}
			calls = calls[:len(calls)-1]
		}
	}
	return component, count
}
