// Package sound is a parser of nested lists that has no hang. It serves to measure runs a second.
package sound

import (
	"errors"
	"strconv"
)

var errSyntax = errors.New("syntax error")

type parser struct {
	text  []byte
	depth int
}

// Parse reads one value: a number, a word, a quoted string, or a list of values in brackets.
func Parse(text []byte) (any, error) { return (&parser{text: text}).value() }

func (p *parser) take(in func(byte) bool) []byte {
	n := 0
	for n < len(p.text) && in(p.text[n]) {
		n++
	}
	taken := p.text[:n]
	p.text = p.text[n:]
	return taken
}

func (p *parser) next() byte {
	if p.take(func(c byte) bool { return c == ' ' || c == '\n' || c == ',' }); len(p.text) == 0 {
		return 0
	}
	return p.text[0]
}

func (p *parser) value() (any, error) {
	switch c := p.next(); {
	case c == '[' && p.depth < 100:
		return p.list()
	case c == '"':
		p.text = p.text[1:]
		text := p.take(func(c byte) bool { return c != '"' })
		if len(p.text) == 0 {
			return nil, errSyntax
		}
		p.text = p.text[1:]
		return string(text), nil
	case '0' <= c && c <= '9':
		return strconv.Atoi(string(p.take(func(c byte) bool { return '0' <= c && c <= '9' })))
	case 'a' <= c && c <= 'z':
		return string(p.take(func(c byte) bool { return 'a' <= c && c <= 'z' })), nil
	}
	return nil, errSyntax
}

func (p *parser) list() (values []any, err error) {
	p.text = p.text[1:]
	for p.depth++; p.next() != ']'; {
		value, err := p.value()
		if err != nil {
			return nil, err
		}
		values = append(values, value)
	}
	p.text, p.depth = p.text[1:], p.depth-1
	return values, nil
}
