//go:build slow

package modules

// A Peeker reads a token ahead only when it is asked to.
type Peeker struct {
	lex   *lexer
	ahead token
	has   bool
	err   error
}

func NewPeeker(input string) *Peeker { return &Peeker{lex: newLexer(input)} }

func (p *Peeker) peek() token {
	if !p.has {
		p.ahead, p.has = p.lex.scan(), true
	}
	return p.ahead
}

func (p *Peeker) next() token {
	t := p.peek()
	p.has = false
	return t
}

func (p *Peeker) expect(k kind) {
	if p.next().kind != k {
		p.err = errSyntax
	}
}

// want: proved
func (p *Peeker) Tuple() {
	p.expect(kindOpen)
	for p.err == nil && p.peek().kind != kindClose {
		p.item()
	}
	p.expect(kindClose)
}

// want: proved
func (p *Peeker) item() {
	if p.peek().kind == kindOpen {
		p.Tuple()
	} else {
		p.expect(kindNumber)
	}
}

// A Pratt parser holds two tokens, and its lexer one character.
type Pratt struct {
	chars      *chars
	this, then kind
}

type chars struct {
	text string
	at   int
	ch   byte
}

func NewPratt(text string) *Pratt {
	p := &Pratt{chars: &chars{text: text}}
	p.chars.read()
	p.shift()
	p.shift()
	return p
}

func (c *chars) read() {
	if c.at >= len(c.text) {
		c.ch = 0
		return
	}
	c.ch = c.text[c.at]
	c.at++
}

// want: proved
func (c *chars) blanks() {
	for c.ch == ' ' {
		c.read()
	}
}

func (c *chars) kind() (k kind) {
	switch c.blanks(); c.ch {
	case 0:
		return kindEOF
	case '(':
		k = kindOpen
	case ',':
		k = kindComma
	}
	c.read()
	return k
}

func (p *Pratt) shift() {
	p.this = p.then
	p.then = p.chars.kind()
}

// want: proved
func (p *Pratt) Expression() {
	if p.this == kindOpen {
		p.shift()
		p.Expression()
	}
	for p.then == kindComma {
		p.shift()
		p.shift()
		p.Expression()
	}
}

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
