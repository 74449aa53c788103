//go:build slow

package collections

// Shared ranges over the map that it fills, from the second round on.
//
// want: conditional
func Shared(m map[int]int) {
	more := map[int]int{}
	more[0] = 0
	for range 2 {
		for range m {
			more[len(more)] = 0
		}
		m = more
	}
}

// Chase puts a key in its own way.
//
// want: refuted
// open: the keys of a map that grows are not generalised
func Chase(used map[int]bool) (id int) {
	for used[id] {
		id++
		used[id] = true
	}
	return id
}
