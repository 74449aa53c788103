package spectest

// Recurs reports whether some path from start passes accepting nodes infinitely often.
// It is the definition of Büchi acceptance, and shares nothing with the algorithms under test.
func Recurs[N comparable](start []N, next func(N) []N, accepting func(N) bool) bool {
	for n := range Reach(start, next) {
		if accepting(n) && Reach(next(n), next)[n] {
			return true
		}
	}
	return false
}

// Reach returns start, and the nodes that it has paths to.
func Reach[N comparable](start []N, next func(N) []N) map[N]bool {
	seen := map[N]bool{}
	var visit func([]N)
	visit = func(nodes []N) {
		for _, n := range nodes {
			if !seen[n] {
				seen[n] = true
				visit(next(n))
			}
		}
	}
	visit(start)
	return seen
}

// At returns the letter at an index into the stem and the first round of the loop, and the index that follows.
func (w Lasso) At(i int) (letter uint64, next int) {
	if next = i + 1; next == len(w.Stem)+len(w.Loop) {
		next = len(w.Stem)
	}
	if i < len(w.Stem) {
		return w.Stem[i], next
	}
	return w.Loop[i-len(w.Stem)], next
}
