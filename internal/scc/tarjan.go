package scc

import "math"

// The order of a node before it is met, and after its component is found.
const (
	unseen   = 0
	finished = math.MaxInt
)

// tarjan is the state of Tarjan's algorithm on nodes that are numbered from 0.
type tarjan struct {
	next  func(v int) []int
	found func(members []int, cyclic bool) // members is valid only during the call
	order []int                            // for each node on the stack, its height there, from 1
	stack []int                            // nodes whose component is not yet found
	path  []frame
}

// A frame is a node on the path of the depth-first search.
type frame struct {
	node   int
	edges  []int // those not yet followed
	low    int   // the least order that the node is known to reach
	cyclic bool  // it has an edge to a node on the stack
}

// visit finds the components that root, which is unseen, reaches.
func (t *tarjan) visit(root int) {
	t.enter(root)
	for len(t.path) > 0 {
		f := &t.path[len(t.path)-1]
		if len(f.edges) == 0 {
			t.leave()
			continue
		}
		w := f.edges[0]
		f.edges = f.edges[1:]
		if t.order[w] == unseen {
			t.enter(w)
		} else if t.order[w] != finished {
			f.low, f.cyclic = min(f.low, t.order[w]), true
		}
	}
}

func (t *tarjan) enter(v int) {
	t.stack = append(t.stack, v)
	t.order[v] = len(t.stack)
	t.path = append(t.path, frame{node: v, edges: t.next(v), low: len(t.stack)})
}

func (t *tarjan) leave() {
	f := t.path[len(t.path)-1]
	t.path = t.path[:len(t.path)-1]
	if f.low < t.order[f.node] {
		parent := &t.path[len(t.path)-1]
		parent.low, parent.cyclic = min(parent.low, f.low), true
		return
	}
	members := t.stack[f.low-1:]
	t.stack = t.stack[:f.low-1]
	for _, v := range members {
		t.order[v] = finished
	}
	t.found(members, f.cyclic)
}
