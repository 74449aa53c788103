// Package finiteint holds a finite source that gives (-1, io.EOF) at its end.
//
// flags: -all
package finiteint

import "io"

type Lexer struct{ Rest string }

func (l *Lexer) next() (int, error) {
	if l.Rest == "" {
		return -1, io.EOF
	}
	c := l.Rest[0]
	l.Rest = l.Rest[1:]
	return int(c), nil
}

// SkipToNUL ignores the error, and spins at the end of input although next reports it for good.
//
// want: refuted
// open: a finite source is not followed
//
//fair:finite next
//fair:terminates
func SkipToNUL(l *Lexer) {
	for {
		if c, _ := l.next(); c == 0 {
			return
		}
	}
}
