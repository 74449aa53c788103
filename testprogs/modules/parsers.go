package modules

import "errors"

var errSyntax = errors.New("syntax error")

// A Parser looks one token ahead.
type Parser struct {
	lex *lexer
	tok token
}

func NewParser(input string) *Parser {
	p := &Parser{lex: newLexer(input)}
	p.advance()
	return p
}

func (p *Parser) advance() { p.tok = p.lex.scan() }

func (p *Parser) accept(k kind) bool {
	if p.tok.kind != k {
		return false
	}
	p.advance()
	return true
}

// want: proved
func (p *Parser) Value() error {
	switch p.tok.kind {
	case kindOpen:
		return p.list()
	case kindName:
		return p.call()
	case kindNumber:
		p.advance()
		return nil
	}
	return errSyntax
}

// want: proved
func (p *Parser) list() error {
	p.advance()
	for !p.accept(kindClose) {
		if err := p.element(); err != nil {
			return err
		}
	}
	return nil
}

// want: proved
func (p *Parser) element() error {
	err := p.Value()
	p.accept(kindComma)
	return err
}

// want: proved
func (p *Parser) call() error {
	if p.advance(); p.tok.kind == kindOpen {
		return p.list()
	}
	return nil
}

// want: proved
func (p *Parser) SkipLine() {
	for p.tok.kind != kindComma && p.tok.kind != kindEOF {
		p.advance()
	}
}

// The end of the input comes again and again.
//
// want: refuted
// open: it takes the state that a parser has at the end
func (p *Parser) SkipGroup() {
	for p.tok.kind != kindClose {
		p.advance()
	}
}

// A value that fails may have consumed nothing.
//
// want: refuted
// open: it takes the state that a parser has at a bad token
func (p *Parser) Lenient() (faults int) {
	for p.tok.kind != kindEOF {
		if p.Value() != nil {
			faults++
		}
	}
	return faults
}

// It goes round through Term before it has consumed anything.
//
// want: refuted
// open: it takes the state that a parser has at a name
func (p *Parser) Sum() {
	if p.accept(kindOpen) || p.tok.kind == kindName {
		p.term()
	}
}

func (p *Parser) term() {
	if !p.accept(kindNumber) {
		p.Sum()
	}
}

// A Retrier goes back to where an attempt began.
type Retrier struct {
	tokens []kind
	at     int
}

func NewRetrier(tokens []kind) *Retrier { return &Retrier{tokens: tokens} }

func (r *Retrier) take(k kind) bool {
	if r.at < len(r.tokens) && r.tokens[r.at] == k {
		r.at++
		return true
	}
	return false
}

// want: proved
func (r *Retrier) Group() bool {
	saved := r.at
	if r.take(kindOpen) {
		for r.take(kindName) || r.Group() {
		}
		if r.take(kindClose) {
			return true
		}
	}
	r.at = saved
	return false
}

// Group gives back all that it took when it fails.
//
// want: refuted
// open: the hang lies below the calls that are followed
func (r *Retrier) Groups() {
	for r.at < len(r.tokens) && r.tokens[r.at] == kindOpen {
		r.Group()
	}
}

// want: proved
func ValueAt(data []byte, i int) (int, bool) {
	if i = spaceAt(data, i); i >= len(data) {
		return i, false
	}
	switch data[i] {
	case '[':
		return arrayAt(data, i+1)
	case '{':
		return objectAt(data, i+1)
	}
	return i + 1, data[i] == '0'
}

func spaceAt(data []byte, i int) int {
	for i < len(data) && data[i] == ' ' {
		i++
	}
	return i
}

// want: proved
func arrayAt(data []byte, i int) (int, bool) {
	for ok := true; ok && i < len(data); i, ok = ValueAt(data, i) {
		if data[i] == ']' {
			return i + 1, true
		}
	}
	return i, false
}

// want: proved
func objectAt(data []byte, i int) (int, bool) {
	for ok := true; ok && i < len(data); i, ok = pairAt(data, i) {
		if data[i] == '}' {
			return i + 1, true
		}
	}
	return i, false
}

// want: proved
func pairAt(data []byte, i int) (int, bool) {
	i, ok := ValueAt(data, i)
	if !ok {
		return i, false
	}
	return ValueAt(data, i)
}

func quotedLength(b []byte) int {
	for k := 0; k < len(b); k++ {
		if b[k] == '"' {
			return k + 1
		}
	}
	return -1
}

// The sum cannot overflow, because the helper stays within what it is handed.
//
// want: proved
func Quotes(doc []byte) (n int) {
	for at := 0; at < len(doc); at++ {
		if doc[at] == '"' {
			length := quotedLength(doc[at+1:])
			if length < 0 {
				return -1
			}
			at += length
			n++
		}
	}
	return n
}
