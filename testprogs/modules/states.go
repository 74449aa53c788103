package modules

type stateFn func(*lexer) stateFn

func inText(l *lexer) stateFn {
	for {
		switch l.next() {
		case eof:
			return nil
		case '(':
			l.backup()
			return atOpen
		}
	}
}

func atOpen(l *lexer) stateFn {
	l.next()
	return inAction
}

func inAction(l *lexer) stateFn {
	switch r := l.next(); {
	case r == eof:
		return nil
	case r == ')':
		return inText
	case isDigit(r):
		l.backup()
		return inNumber
	case r == ' ':
		l.backup()
		return inSpace
	}
	return inAction
}

func inNumber(l *lexer) stateFn {
	l.digits()
	return inAction
}

func inSpace(l *lexer) stateFn {
	for l.peek() == ' ' {
		l.next()
	}
	return inAction
}

// A state that gives a character back leads to one that takes it.
//
// want: proved
func Run(input string) {
	l := newLexer(input)
	for state := stateFn(inText); state != nil; {
		state = state(l)
	}
}

func inLooseAction(l *lexer) stateFn {
	switch r := l.next(); {
	case r == eof:
		return nil
	case isDigit(r) || r == '-':
		l.backup()
		return inLooseNumber
	}
	return inLooseAction
}

func inLooseNumber(l *lexer) stateFn {
	l.digits()
	return inLooseAction
}

// No state takes a minus sign.
//
// want: refuted
func RunLoosely(input string) {
	l := newLexer(input)
	for state := stateFn(inLooseAction); state != nil; {
		state = state(l)
	}
}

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
