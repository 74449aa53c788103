package scc

import (
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"testing"
)

// eachGraph calls f with every graph of up to three nodes, and with larger random ones.
// path[v][w], the transitive closure by Warshall's algorithm, tells whether one or more edges lead from v to w.
func eachGraph(f func(next [][]int, path [][]bool)) {
	try := func(next [][]int) {
		path := make([][]bool, len(next))
		for v := range next {
			path[v] = make([]bool, len(next))
			for _, w := range next[v] {
				path[v][w] = true
			}
		}
		for via := range next {
			for v := range next {
				for w := range next {
					path[v][w] = path[v][w] || path[v][via] && path[via][w]
				}
			}
		}
		f(next, path)
	}
	for n := range 4 {
		for edges := range 1 << (n * n) {
			next := make([][]int, n)
			for e := range n * n {
				if edges>>e&1 == 1 {
					next[e/n] = append(next[e/n], e%n)
				}
			}
			try(next)
		}
	}
	r := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		n := 4 + r.IntN(12)
		next := make([][]int, n)
		for range r.IntN(2 * n) {
			v := r.IntN(n)
			next[v] = append(next[v], r.IntN(n))
		}
		try(next)
	}
}

func checkComponents(t *testing.T, next [][]int, path [][]bool, c Components) {
	t.Helper()
	for v := range next {
		if c.OnCycle(v) != path[v][v] {
			t.Fatalf("in %v, OnCycle(%d) = %v", next, v, c.OnCycle(v))
		}
		for w := range next {
			if together := v == w || path[v][w] && path[w][v]; together != (c.Of[v] == c.Of[w]) {
				t.Fatalf("in %v, components %v are wrong about %d and %d", next, c.Of, v, w)
			}
			if path[v][w] && c.Of[w] > c.Of[v] {
				t.Fatalf("in %v with components %v, %d leads up to %d", next, c.Of, v, w)
			}
		}
	}
}

func TestFind(t *testing.T) {
	eachGraph(func(next [][]int, path [][]bool) { checkComponents(t, next, path, Find(next)) })
}

func TestWalk(t *testing.T) {
	eachGraph(func(next [][]int, path [][]bool) {
		c := Components{Of: slices.Repeat([]int{-1}, len(next))}
		asked := make([]bool, len(next))
		for root := range slices.Backward(next) {
			edges := func(v int) []int {
				if asked[v] || v != root && !path[root][v] {
					t.Fatalf("in %v, the walk from %d has no need of the edges of %d", next, root, v)
				}
				asked[v] = true
				return next[v]
			}
			Walk(root, func(v int) bool { return c.Of[v] >= 0 }, edges, func(members []int, cyclic bool) {
				for _, v := range members {
					c.Of[v] = len(c.Cyclic)
				}
				c.Cyclic = append(c.Cyclic, cyclic)
			})
		}
		checkComponents(t, next, path, c)
	})
}

func TestReachingAndLive(t *testing.T) {
	goal := func(v int) bool { return v%3 == 1 }
	eachGraph(func(next [][]int, path [][]bool) {
		reaching, live := make([]bool, len(next)), make([]bool, len(next))
		for v := range next {
			for w := range next {
				reaching[v] = reaching[v] || goal(w) && (v == w || path[v][w])
				live[v] = live[v] || goal(w) && path[v][w] && path[w][w]
			}
		}
		if got := Reaching(next, goal); !slices.Equal(got, reaching) {
			t.Fatalf("Reaching(%v) = %v, want %v", next, got, reaching)
		}
		if got := Live(next, goal); !slices.Equal(got, live) {
			t.Fatalf("Live(%v) = %v, want %v", next, got, live)
		}
	})
}

func TestLongRingNeedsNoStack(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	const n = 100_000
	var sizes []int
	Walk(0, nil, func(v int) []int { return []int{(v + 1) % n} }, func(members []int, _ bool) {
		sizes = append(sizes, len(members))
	})
	if !slices.Equal(sizes, []int{n}) {
		t.Errorf("the components of a ring of %d have sizes %v", n, sizes)
	}
}
