// Package hoa reads and writes Büchi automata in the Hanoi Omega-Automata
// format, versions 1 and 1.1 (https://adl.github.io/hoaf/).
//
// An automaton with at most one acceptance set, on states, is read exactly as
// it is given: its states keep their numbers. Acceptance on transitions and
// generalised Büchi acceptance are converted to that form. Alternation and all
// other acceptance conditions are refused by name.
package hoa

import (
	"fmt"
	"go/token"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/fairprove/fairprove/internal/spec/bdd"
	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/spec/omega"
)

// Limits on one file, besides buchi.MaxProps and omega.MaxStates.
const (
	MaxBytes = 8 << 20
	MaxDepth = 200 // of parentheses and negations
	MaxSets  = 64  // that the acceptance condition uses
)

// An Error is a fault in a file.
type Error struct {
	Pos token.Position
	Msg string
}

func (e *Error) Error() string { return e.Pos.String() + ": " + e.Msg }

// A File is an automaton that was read.
type File struct {
	*buchi.Automaton
	PropPos   []token.Position // where each proposition is declared
	Converted bool             // its acceptance was converted, so its states are not those of the text
}

// ReadFile reads the automaton in the named file. A fault in its text is an *Error.
func ReadFile(path string) (*File, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return Read(path, f)
}

// Read reads an automaton from r, as Parse does.
func Read(filename string, r io.Reader) (*File, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxBytes+1))
	if err != nil {
		return nil, err
	}
	return Parse(filename, data)
}

// Parse reads one automaton. Its error is an *Error that names filename.
func Parse(filename string, data []byte) (*File, error) {
	p := &parser{filename: filename, aliases: map[string]bdd.Node{}, stateCount: -1}
	if len(data) > MaxBytes {
		p.fail(0, "the file is too large: the limit is %d MiB", MaxBytes>>20)
		return nil, p.err
	}
	p.text = decode(data)
	p.lex()
	file := &File{}
	a, err := buchi.Build(nil, func(space *bdd.Space) *omega.Automaton {
		p.space = space
		p.header()
		p.body()
		if p.err != nil {
			return &omega.Automaton{}
		}
		a, exact := p.stateBased()
		if file.Converted = !exact; file.Converted {
			return p.generalized().Degeneralize()
		}
		return a
	})
	if err != nil {
		p.fail(p.peek().offset, "%v", err)
	}
	if p.err != nil {
		return nil, p.err
	}
	if len(p.start) == 0 {
		a.Start = nil
	}
	for _, prop := range p.props {
		a.Props = append(a.Props, unquote(prop.text))
		file.PropPos = append(file.PropPos, p.position(prop.offset))
	}
	file.Automaton = a
	return file, nil
}

// A parser keeps its first error, and from then on sees only the end of the file.
type parser struct {
	filename, text string
	lexemes        []lexeme
	next           int
	err            *Error
	space          *bdd.Space

	stateCount int // -1 if not declared
	start      []lexeme
	props      []lexeme
	propUses   []lexeme // not yet checked, as an alias may stand before AP:
	aliases    map[string]bdd.Node
	setCount   int
	required   []int // the sets that a run must meet infinitely often
	never      bool  // the condition is false
	foreign    lexeme
	states     []state
}

func (p *parser) position(offset int) token.Position {
	before := p.text[:offset]
	lines := strings.Count(before, "\n") + strings.Count(before, "\r") - strings.Count(before, "\r\n")
	return token.Position{Filename: p.filename, Offset: offset, Line: 1 + lines, Column: offset - strings.LastIndexAny(before, "\r\n")}
}

func (p *parser) fail(offset int, format string, args ...any) {
	if p.err == nil {
		p.err = &Error{p.position(offset), fmt.Sprintf(format, args...)}
	}
}

func (p *parser) peek() lexeme {
	if p.err != nil {
		return lexeme{kind: endOfFile}
	}
	return p.lexemes[p.next]
}

// accept takes the next lexeme if it is text.
func (p *parser) accept(text string) bool {
	found := p.peek().text == text
	if found {
		p.next++
	}
	return found
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.unexpected(strconv.Quote(text))
	}
}

func (p *parser) unexpected(wanted string) {
	p.fail(p.peek().offset, "expected %s, found %v", wanted, p.peek())
}

// take returns the next lexeme, which must be of kind k.
func (p *parser) take(k kind, wanted string) lexeme {
	l := p.peek()
	if l.kind != k {
		p.unexpected(wanted)
		return p.peek()
	}
	p.next++
	return l
}

// number returns the value of l, an integer that must be below limit.
func (p *parser) number(l lexeme, limit int, what, why string) int {
	n, err := strconv.Atoi(l.text)
	if err != nil || n >= limit {
		p.fail(l.offset, "%s %.20s is out of range: %s", what, l.text, why)
		return 0
	}
	return n
}

func (p *parser) checkDepth(depth int) {
	if depth > MaxDepth {
		p.fail(p.peek().offset, "the expression is nested too deeply: the limit is %d levels", MaxDepth)
	}
}
