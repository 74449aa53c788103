package library

import "strings"

// These end, for reasons that the contracts leave open. They must never be refuted.

// NarrowText looks for a rune of two bytes in a string of one.
//
// want: proved
// open: cutsets are exact on ASCII only
//
//fair:terminates
func NarrowText(s string) {
	for len(s) == 1 && strings.ContainsAny(s, "é") {
	}
}

// ThirdByte looks for a needle that differs from the text in its third byte.
//
// want: proved
// open: only two bytes of a needle of unknown length are compared
//
//fair:terminates
func ThirdByte(s, needle string) {
	if len(s) == len(needle) && len(s) > 2 && s[2] != needle[2] {
		for strings.Contains(s, needle) {
		}
	}
}
