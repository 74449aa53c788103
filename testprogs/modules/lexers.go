package modules

import (
	"unicode"
	"unicode/utf8"
)

type kind int

const (
	kindNumber kind = iota
	kindName
	kindOpen
	kindClose
	kindComma
	kindOther
	kindEOF
)

const eof = -1

type token struct {
	kind kind
	text string
}

type lexer struct {
	input             string
	start, pos, width int
}

func newLexer(input string) *lexer { return &lexer{input: input} }

func (l *lexer) next() rune {
	if l.pos >= len(l.input) {
		l.width = 0
		return eof
	}
	r, w := utf8.DecodeRuneInString(l.input[l.pos:])
	l.width = w
	l.pos += w
	return r
}

func (l *lexer) backup() { l.pos -= l.width }

func (l *lexer) peek() rune {
	r := l.next()
	l.backup()
	return r
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

// want: proved
func (l *lexer) skipSpace() {
	for l.peek() == ' ' {
		l.next()
	}
}

// want: proved
func (l *lexer) digits() {
	for isDigit(l.next()) {
	}
	l.backup()
}

// want: proved
func (l *lexer) name() {
	for r := l.peek(); r != eof && unicode.IsLetter(r); r = l.peek() {
		l.next()
	}
}

func (l *lexer) emit(k kind) token { return token{k, l.input[l.start:l.pos]} }

func (l *lexer) scan() token {
	l.skipSpace()
	l.start = l.pos
	switch r := l.next(); {
	case r == eof:
		return token{kind: kindEOF}
	case isDigit(r):
		l.backup()
		l.digits()
		return l.emit(kindNumber)
	case r == '(':
		return l.emit(kindOpen)
	case r == ')':
		return l.emit(kindClose)
	case r == ',':
		return l.emit(kindComma)
	case r >= 'a' && r <= 'z':
		l.name()
		return l.emit(kindName)
	}
	return l.emit(kindOther)
}

// want: proved
func Tokens(input string) (n int) {
	for l := newLexer(input); l.scan().kind != kindEOF; {
		n++
	}
	return n
}

// scanOrStall leaves a character that it does not know where it is.
func (l *lexer) scanOrStall() token {
	l.skipSpace()
	switch r := l.peek(); {
	case r == eof:
		return token{kind: kindEOF}
	case isDigit(r):
		l.digits()
		return token{kind: kindNumber}
	}
	return token{kind: kindOther}
}

// want: refuted
func TokensOrStall(input string) (n int) {
	for l := newLexer(input); l.scanOrStall().kind != kindEOF; {
		n++
	}
	return n
}

type splitter struct {
	src string
	pos int
}

func (s *splitter) blanks() {
	for s.pos < len(s.src) && s.src[s.pos] == ' ' {
		s.pos++
	}
}

func (s *splitter) word() string {
	start := s.pos
	for s.pos < len(s.src) && s.src[s.pos] != ' ' && s.src[s.pos] != '\t' {
		s.pos++
	}
	return s.src[start:s.pos]
}

func (s *splitter) field() string {
	start := s.pos
	for s.pos < len(s.src) && s.src[s.pos] != ' ' {
		s.pos++
	}
	return s.src[start:s.pos]
}

// Neither helper passes a tab.
//
// want: refuted
func Words(line string) (words []string) {
	s := &splitter{src: line}
	for s.blanks(); s.pos < len(s.src); s.blanks() {
		words = append(words, s.word())
	}
	return words
}

// want: proved
func Fields(line string) (words []string) {
	s := &splitter{src: line}
	for s.blanks(); s.pos < len(s.src); s.blanks() {
		words = append(words, s.field())
	}
	return words
}
