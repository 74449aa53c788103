package library

import "strings"

// RepeatUnbounded calls a contract that speaks of the largest int, where ints have no bound.
//
// want: proved
//
//fair:terminates
//fair:ints math
func RepeatUnbounded(n int) (s string) {
	for ; n > 0; n-- {
		s = strings.Repeat("ab", n)
	}
	return s
}
