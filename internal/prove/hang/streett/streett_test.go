package streett

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fairprove/fairprove/internal/ts"
)

func randomGraph(r *rand.Rand) (edges []Edge) {
	locations := make([]*ts.Location, 1+r.IntN(4))
	for i := range locations {
		locations[i] = &ts.Location{ID: i, Accepting: r.IntN(2) == 0}
	}
	some := func() []int { return r.Perm(3)[:r.IntN(3)] }
	for range 1 + r.IntN(8) {
		from, to := r.IntN(len(locations)), r.IntN(len(locations))
		edges = append(edges, Edge{from, to, &ts.Transition{From: locations[from], To: locations[to], Requests: some(), Grants: some()}})
	}
	return edges
}

func transitions(edges []Edge, chosen []int) (all []*ts.Transition) {
	for _, i := range chosen {
		all = append(all, edges[i].Transition)
	}
	return all
}

// An edge is in a region just if it is in some strongly connected set of edges that counts.
func TestAgainstAllSetsOfEdges(t *testing.T) {
	for seed := range uint64(500) {
		edges := randomGraph(rand.New(rand.NewPCG(seed, 0)))
		var want []int
		for set := 1; set < 1<<len(edges); set++ {
			var chosen []int
			for i := range edges {
				if set>>i&1 != 0 {
					chosen = append(chosen, i)
				}
			}
			if parts := Components(edges, chosen); len(parts) == 1 && Counts(transitions(edges, parts[0])) {
				want = append(want, parts[0]...)
			}
		}
		slices.Sort(want)
		regions := Regions(edges)
		if got := slices.Sorted(slices.Values(slices.Concat(regions...))); !slices.Equal(got, slices.Compact(want)) {
			t.Fatalf("seed %d: got the edges %v, want %v", seed, got, want)
		}
		for _, region := range regions {
			cycle := transitions(edges, Cycle(edges, region))
			for i, step := range cycle {
				if step.To != cycle[(i+1)%len(cycle)].From || !Counts(cycle) {
					t.Fatalf("seed %d: the cycle is broken or does not count", seed)
				}
			}
		}
	}
}
