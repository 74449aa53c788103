// Package nankey holds a map whose NaN key cannot be deleted.
//
// flags: -all
package nankey

// Drain hangs on a NaN key.
//
// want: refuted
// open: keys of a float type are approximated
//
//fair:terminates
func Drain(m map[float64]int, seen map[int]bool) {
	for len(m) > 0 {
		for k, v := range m {
			if !seen[v] {
				seen[v] = true
			}
			delete(m, k)
			break
		}
	}
}
