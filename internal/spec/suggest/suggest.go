// Package suggest finds the word that a misspelt one was meant to be.
package suggest

import (
	"fmt"
	"strings"
)

// Nearest returns the candidate closest to word, or "" if none is close.
// Letter case is ignored. Ties go to the candidate that sorts first.
func Nearest(word string, candidates []string) string {
	typed := []rune(strings.ToLower(word))
	allowed := min(3, max(1, len(typed)/3))
	best, bestDistance := "", allowed+1
	for _, candidate := range candidates {
		lower := strings.ToLower(candidate)
		d := distance(typed, []rune(lower))
		if d >= max(len(typed), len([]rune(lower))) {
			continue // nothing in common
		}
		if len(typed) >= 3 && len(lower) >= 3 && (strings.HasPrefix(lower, string(typed)) || strings.HasPrefix(string(typed), lower)) {
			d = min(d, allowed) // an abbreviation, or a word with another ending
		}
		if d < bestDistance || d == bestDistance && candidate < best {
			best, bestDistance = candidate, d
		}
	}
	return best
}

// DidYouMean returns `; did you mean "x"?` for the nearest candidate x, or "".
func DidYouMean(word string, candidates []string) string {
	if near := Nearest(word, candidates); near != "" {
		return fmt.Sprintf("; did you mean %q?", near)
	}
	return ""
}

// distance counts the insertions, deletions, changes and swaps of neighbours
// that turn a into b.
//
//fair:terminates
func distance(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			change := old[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, old[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
