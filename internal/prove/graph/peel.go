package graph

// Peel returns a copy of g in which each of the given loop heads has a twin for its first round.
// The twin keeps all that is known on entry, so it can be shown that a loop is not skipped.
func (g *Graph) Peel(heads []*Node) *Graph {
	peeled := &Graph{System: g.System, Terms: g.Terms, claim: g.claim, updates: g.updates}
	later, first, outside := make([]*Node, len(g.Nodes)), make([]*Node, len(g.Nodes)), map[*Node][]bool{}
	for _, n := range g.Nodes {
		later[n.ID] = peeled.add(*n)
		later[n.ID].Out = nil
	}
	for _, n := range heads {
		first[n.ID], outside[n] = peeled.add(*later[n.ID]), g.reachedWithout(n)
		first[n.ID].FirstRound = true
	}
	for e := range g.Edges {
		var to *Node
		if e.To != nil {
			if to = later[e.To.ID]; first[e.To.ID] != nil && outside[e.To][e.From.ID] {
				to = first[e.To.ID]
			}
		}
		for _, from := range []*Node{later[e.From.ID], first[e.From.ID]} {
			if from != nil {
				from.Out = append(from.Out, &Edge{from, to, e.Step, e.When})
			}
		}
	}
	peeled.Prune(func(*Edge) bool { return false })
	return peeled
}

// reachedWithout reports, by ID, which nodes a run can get to before it has been at barrier.
func (g *Graph) reachedWithout(barrier *Node) []bool {
	reached := make([]bool, len(g.Nodes))
	reached[0] = true
	for work := []*Node{g.Nodes[0]}; len(work) > 0; work = work[1:] {
		for _, e := range work[0].Out {
			if e.To != nil && e.To != barrier && !reached[e.To.ID] {
				reached[e.To.ID], work = true, append(work, e.To)
			}
		}
	}
	return reached
}
