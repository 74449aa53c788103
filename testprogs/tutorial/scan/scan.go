// Package scan holds the manual's loops that have no annotations.
//
// flags: -all
package scan

import (
	"bufio"
	"strings"
)

// Lines counts the lines of its input.
//
// want: conditional
func Lines(s *bufio.Scanner) (n int) {
	for s.Scan() {
		n++
	}
	return n
}

// Parse returns the keys of settings such as "a=1;b=2", without the comments.
func Parse(text string) []string { return keys(strings.TrimSpace(text)) }

// want: refuted
// open: only the hunt finds the input
func keys(text string) (found []string) {
	for text != "" {
		if strings.HasPrefix(text, "/*") {
			if _, rest, closed := strings.Cut(text, "*/"); closed {
				text = rest
			}
			continue
		}
		var setting string
		setting, text, _ = strings.Cut(text, ";")
		key, _, _ := strings.Cut(setting, "=")
		found = append(found, key)
	}
	return found
}
