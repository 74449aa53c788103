package eofstringlit

import "strings"

// Lexer reads source text with one byte of look-ahead; Cur is 0 at the end.
type Lexer struct {
	Src  string
	Next int
	Cur  byte
}

func (l *Lexer) step() {
	if l.Next >= len(l.Src) {
		l.Cur = 0
		return
	}
	l.Cur = l.Src[l.Next]
	l.Next++
}

func insideQuotes(c byte) bool { return c != '"' }

// Literal reads a string whose opening quote is the current byte.
//
// want: refuted
//
//fair:terminates
func (l *Lexer) Literal() string {
	var text strings.Builder
	l.step()
	for insideQuotes(l.Cur) {
		text.WriteByte(l.Cur)
		l.step()
	}
	l.step()
	return text.String()
}

// Quoted reads a string whose opening quote is the current byte.
//
// want: proved
//
//fair:terminates
func (l *Lexer) Quoted() string {
	var text strings.Builder
	l.step()
	for l.Cur != 0 && insideQuotes(l.Cur) {
		text.WriteByte(l.Cur)
		l.step()
	}
	l.step()
	return text.String()
}
