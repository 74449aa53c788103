package modules

type stateFn func(*lexer) stateFn

func toEnd(l *lexer) stateFn {
	for l.pos < len(l.input) {
		l.pos++
	}
	return toStart
}

func toStart(l *lexer) stateFn {
	if l.pos == 0 {
		return nil
	}
	for l.pos > 0 {
		l.pos--
	}
	return toEnd
}

// Each of the loops in its states ends, and it passes through them for ever.
//
// want: refuted
func Shuttle(input string) {
	l := newLexer(input)
	for state := stateFn(toEnd); state != nil; {
		state = state(l)
	}
}
