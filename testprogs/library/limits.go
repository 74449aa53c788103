package library

import (
	"io"
	"strings"
	"unicode/utf8"
)

// These grow a string for ever. No contract may end them by the limit on lengths.

// Widen counts runes that never get fewer.
//
// want: refuted
//
//fair:terminates
func Widen(s string) string {
	for utf8.RuneCountInString(s) > 0 {
		s += " "
	}
	return s
}

// Shout writes more and more.
//
// want: refuted
//
//fair:terminates
func Shout(w io.Writer) error {
	for s := "!"; ; s += "!" {
		if _, err := io.WriteString(w, s); err != nil {
			return err
		}
	}
}

// Double repeats a string that is never empty.
//
// want: refuted
// open: no repeating set of states is found among computed strings
//
//fair:terminates
func Double(s string) {
	for s != "" {
		s = strings.ToLower(strings.Repeat(s, 4))
	}
}

// Tail finds the empty string at an end that moves away.
//
// want: refuted
//
//fair:terminates
func Tail(s string) {
	for strings.LastIndex(s, "") >= 0 {
		s += "/"
	}
}
