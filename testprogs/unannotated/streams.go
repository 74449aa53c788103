package unannotated

import (
	"errors"
	"io"
	"strings"
	"sync"
	"sync/atomic"
	"text/scanner"
	"unicode/utf8"
)

// A Token is a kind of word.
type Token int

// The tokens.
const (
	EOF Token = iota
	Word
	Comma
	Open
	Close
)

// A Parser looks one token ahead.
type Parser struct {
	scan func() Token
	tok  Token
	err  error
}

func (p *Parser) next() { p.tok = p.scan() }

// want: conditional
// open: the condition speaks of the module itself
func (p *Parser) skipToClose() {
	for p.tok != Close && p.tok != EOF {
		p.next()
	}
}

// The end of the input does not end this loop.
//
// want: refuted
// open: no client can call it
func (p *Parser) missesTheEnd() {
	for p.tok != Close {
		p.next()
	}
}

// A comma is never consumed.
//
// want: refuted
// open: no client can call it
func (p *Parser) sticksAtComma() {
	for p.tok != EOF {
		if p.tok != Comma {
			p.next()
		}
	}
}

// want: conditional
// open: the condition speaks of the module itself
func (p *Parser) group() {
	p.next()
	for p.tok != Close && p.tok != EOF {
		if p.tok == Open {
			p.group()
		}
		p.next()
	}
}

// It calls itself before it has consumed anything.
//
// want: refuted
// open: no client can call it
func (p *Parser) leftRecursive() {
	if p.tok == Open {
		p.leftRecursive()
	}
	for p.tok != EOF {
		p.next()
	}
}

func (p *Parser) fill(r io.Reader) {
	if _, err := r.Read(make([]byte, 8)); err != nil {
		p.err = errors.Join(p.err, err)
	}
}

// want: conditional
func (p *Parser) drain(r io.Reader) {
	for p.err == nil {
		p.fill(r)
	}
}

// want: conditional
func Words(s *scanner.Scanner) (n int) {
	for s.Scan() != scanner.EOF {
		n++
	}
	return n
}

// A Gate is opened by another goroutine.
type Gate struct {
	mu     sync.Mutex
	opened sync.Cond
	open   bool
	state  atomic.Int32
}

// Open lets the waiters through.
func (g *Gate) Open() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.open = true
	g.opened.Broadcast()
}

// want: conditional
// open: the condition speaks of the module itself
func (g *Gate) spin() {
	for g.state.Load() != 0 {
	}
}

// Nothing lets another goroutine in between the tests.
//
// want: refuted
// open: no client can call it
func (g *Gate) neverWaits() {
	for !g.open {
	}
}

const eof = -1

type runeLexer struct {
	input string
	pos   int
}

func (l *runeLexer) next() rune {
	if l.pos >= len(l.input) {
		return eof
	}
	r, width := utf8.DecodeRuneInString(l.input[l.pos:])
	l.pos += width
	return r
}

// No string contains eof.
//
// want: proved
func (l *runeLexer) acceptRun(valid string) {
	for strings.ContainsRune(valid, l.next()) {
	}
}

// It forgets each error, so that none stays for good.
//
// want: refuted
// open: no client can call it
func (p *Parser) forgetsErrors(r io.Reader) {
	for p.err == nil {
		p.fill(r)
		p.err = nil
	}
}

// The counter goes below zero, which is a panic and no hang.
//
// want: proved
// open: -all does not count what a WaitGroup holds
func DoneForEver() {
	var wg sync.WaitGroup
	for {
		wg.Done()
	}
}
