package unannotated

// want: proved
func BreadthFirst(edges [][]int, start int) {
	seen := make([]bool, len(edges))
	for queue := []int{start}; len(queue) > 0; queue = queue[1:] {
		for _, next := range edges[queue[0]] {
			if !seen[next] {
				seen[next] = true
				queue = append(queue, next)
			}
		}
	}
}

// want: proved
func DepthFirst(edges [][]int, seen []bool, v int) {
	if seen[v] {
		return
	}
	seen[v] = true
	for _, next := range edges[v] {
		DepthFirst(edges, seen, next)
	}
}

// want: proved
func HasCircle(edges [][]int, colour []int, v int) bool {
	colour[v] = 1
	for _, next := range edges[v] {
		if colour[next] == 1 || colour[next] == 0 && HasCircle(edges, colour, next) {
			return true
		}
	}
	colour[v] = 2
	return false
}

// want: proved
func Reachable(edges map[string][]string, start string) map[string]bool {
	seen := map[string]bool{}
	for work := []string{start}; len(work) > 0; {
		v := work[len(work)-1]
		if work = work[:len(work)-1]; !seen[v] {
			seen[v] = true
			work = append(work, edges[v]...)
		}
	}
	return seen
}

type vertex struct {
	out     []*vertex
	visited bool
}

// want: proved
func visitVertex(v *vertex) {
	if !v.visited {
		v.visited = true
		for _, next := range v.out {
			visitVertex(next)
		}
	}
}

// want: proved
func countVertices(v *vertex) int {
	seen := map[*vertex]struct{}{}
	var visit func(*vertex)
	visit = func(v *vertex) {
		if _, ok := seen[v]; ok {
			return
		}
		seen[v] = struct{}{}
		for _, next := range v.out {
			visit(next)
		}
	}
	visit(v)
	return len(seen)
}

// The states that next gives may never run out.
//
// want: conditional
func explore(state int, next func(int) int) {
	for seen := map[int]bool{}; !seen[state]; state = next(state) {
		seen[state] = true
	}
}

// want: conditional
func closeUnder(rules [][2]int, known map[int]bool) {
	for changed := true; changed; {
		changed = false
		for _, rule := range rules {
			if known[rule[0]] && !known[rule[1]] {
				known[rule[1]], changed = true, true
			}
		}
	}
}

// want: refuted
// open: no client can call it
func markNewVertices(v *vertex) {
	for !v.visited {
		v.visited = true
		v = new(vertex)
	}
}

// want: refuted
// open: no client can call it
func markInNewSlices(seen []bool) {
	for !seen[0] {
		seen[0] = true
		seen = make([]bool, 1)
	}
}

// want: refuted
func MarkAndClear(seen []bool) {
	for !seen[0] {
		seen[0] = true
		clear(seen)
	}
}

func unmark(seen map[string]bool, key string, depth int) {
	if depth > 0 {
		unmark(seen, key, depth-1)
	}
	delete(seen, key)
}

// want: refuted
// open: the call is summarised
func markAndUnmark(seen map[string]bool, key string) {
	for !seen[key] {
		seen[key] = true
		unmark(seen, key, 9)
	}
}

// want: refuted
// open: no client can call it
func markOneOfTwo(seen []bool) {
	for !seen[0] {
		seen[1] = true
	}
}
