package hoa

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

type kind uint8

const (
	endOfFile  kind = iota
	headerName      // with its colon
	identifier      // also t and f
	aliasName
	integer
	quoted // with its quotes
	symbol // a bracket, an operator, or a separator such as --BODY--
)

type lexeme struct {
	kind   kind
	offset int
	text   string
}

func (l lexeme) String() string {
	const longest = 40
	switch {
	case l.kind == endOfFile:
		return "the end of the file"
	case len(l.text) > longest:
		return fmt.Sprintf("%q…", l.text[:longest])
	case l.kind == quoted:
		return fmt.Sprintf("the string %q", unquote(l.text))
	}
	return fmt.Sprintf("%q", l.text)
}

// decode returns data as UTF-8 without a byte-order mark. UTF-16 is what
// Windows PowerShell writes when output is redirected.
func decode(data []byte) string {
	var order binary.ByteOrder
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}), bytes.HasPrefix(data, []byte("H\x00")):
		order = binary.LittleEndian
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}), bytes.HasPrefix(data, []byte("\x00H")):
		order = binary.BigEndian
	}
	text := string(data)
	if order != nil && len(data)%2 == 0 {
		units := make([]uint16, len(data)/2)
		for i := range units {
			units[i] = order.Uint16(data[2*i:])
		}
		text = string(utf16.Decode(units))
	}
	return strings.TrimLeft(text, "\ufeff")
}

// lex returns the lexemes after the last --ABORT--, which discards all before
// it. The last lexeme is the end of the file.
func (p *parser) lex() {
	for at := 0; p.err == nil; {
		rest := strings.TrimLeftFunc(p.text[at:], unicode.IsSpace)
		at = len(p.text) - len(rest)
		if rest == "" {
			break
		}
		if strings.HasPrefix(rest, "/*") {
			at += p.commentLength(at)
			continue
		}
		k, length := p.measure(at)
		p.lexemes = append(p.lexemes, lexeme{k, at, rest[:length]})
		if rest[:length] == "--ABORT--" {
			if strings.TrimSpace(rest[length:]) == "" {
				p.fail(at, "the tool that wrote this automaton gave up: it ends in --ABORT--")
			}
			p.lexemes = p.lexemes[:0]
		}
		at += length
	}
	p.lexemes = append(p.lexemes, lexeme{kind: endOfFile, offset: len(p.text)})
}

//fair:requires 0 <= at && at < len(p.text)
//fair:terminates
//fair:ensures result > 0
func (p *parser) commentLength(at int) int {
	rest, depth := p.text[at:], 0
	for i := 0; i+1 < len(rest); i++ {
		switch rest[i : i+2] {
		case "/*":
			depth++
			i++
		case "*/":
			if depth--; depth == 0 {
				return i + 2
			}
			i++
		}
	}
	p.fail(at, "this comment has no closing */")
	return len(rest)
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func inName(r rune) bool {
	return isDigit(r) || 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || r == '_' || r == '-' || r == '.'
}

func span(s string, in func(rune) bool) int { return len(s) - len(strings.TrimLeftFunc(s, in)) }

// measure returns the kind and length of the lexeme that starts at the given offset.
//
//fair:terminates
func (p *parser) measure(at int) (kind, int) {
	rest := p.text[at:]
	first, size := utf8.DecodeRuneInString(rest)
	switch {
	case strings.ContainsRune("[]{}()!&|", first):
		return symbol, 1
	case isDigit(first):
		return integer, span(rest, isDigit)
	case first == '@' && span(rest[1:], inName) > 0:
		return aliasName, 1 + span(rest[1:], inName)
	case first == '-':
		for _, separator := range []string{"--BODY--", "--END--", "--ABORT--"} {
			if strings.HasPrefix(rest, separator) {
				return symbol, len(separator)
			}
		}
		p.fail(at, "expected --BODY-- or --END--, found %v", lexeme{kind: symbol, text: rest[:span(rest, inName)]})
	case inName(first) && first != '.':
		length := span(rest, inName)
		if strings.HasPrefix(rest[length:], ":") {
			return headerName, length + 1
		}
		return identifier, length
	case first == '"':
		for i := 1; i < len(rest); i++ {
			if rest[i] == '\\' {
				i++
			} else if rest[i] == '"' {
				return quoted, i + 1
			}
		}
		p.fail(at, "this string has no closing quote")
	case first == '#' || strings.HasPrefix(rest, "//"):
		p.fail(at, "a comment in HOA is written /* like this */")
	default:
		p.fail(at, "unexpected %q", rest[:size])
	}
	return symbol, size
}

//fair:terminates
func unquote(text string) string {
	var b strings.Builder
	for i := 1; i < len(text)-1; i++ {
		if text[i] == '\\' {
			i++
		}
		b.WriteByte(text[i])
	}
	return b.String()
}
