package ltl

import (
	"fmt"
	"strings"

	"github.com/fairprove/fairprove/internal/spec/goexpr"
	"github.com/fairprove/fairprove/internal/spec/suggest"
)

// Limits on one formula.
const (
	MaxBytes = 4096
	MaxDepth = 100 // of parentheses, prefix operators and operators that group to the right
	MaxAtoms = 64  // distinct ones
)

// An Error is a fault at a byte offset of a formula's text.
// Every error that this package returns is an *Error.
type Error = goexpr.Error

// Parse reads a formula about the runs of a program, where X may only stand
// right behind an event.
func Parse(text string) (*Formula, error) {
	f, err := parse(text, false)
	if err == nil {
		err = checkNext(f, false)
	}
	if err != nil {
		return nil, err
	}
	return f, nil
}

// ParsePlain reads a formula over plain propositions. X may stand anywhere,
// any name may be given in double quotes, and 0 and 1 are the constants.
func ParsePlain(text string) (*Formula, error) {
	f, err := parse(text, true)
	if err != nil {
		return nil, err
	}
	return f, nil
}

func parse(text string, plain bool) (*Formula, *Error) {
	if len(text) > MaxBytes {
		return nil, &Error{Msg: fmt.Sprintf("formula is too long: the limit is %d bytes", MaxBytes)}
	}
	lexemes, err := lex(text, plain)
	if err != nil {
		return nil, err
	}
	p := parser{lexemes: lexemes}
	f, err := p.binary(1, 0)
	if err != nil {
		return nil, err
	}
	if p.peek().node.Op != opEnd {
		return nil, p.expectedOperator()
	}
	seen := map[Atom]bool{}
	for _, use := range f.Uses() {
		if seen[use.Atom] = true; len(seen) > MaxAtoms {
			return nil, &Error{Offset: use.Offset, Msg: fmt.Sprintf("formula has too many atoms: the limit is %d", MaxAtoms)}
		}
	}
	return f, nil
}

// precedence is higher for operators that bind more tightly, and 0 for all but binary ones.
func precedence(op Op) int {
	switch op {
	case OpIff:
		return 1
	case OpImplies:
		return 2
	case OpOr:
		return 3
	case OpAnd:
		return 4
	case OpUntil, OpWeakUntil, OpRelease:
		return 5
	}
	return 0
}

func groupsRight(op Op) bool { return op == OpImplies || precedence(op) == precedence(OpUntil) }

type parser struct {
	lexemes []lexeme
	next    int
}

func (p *parser) peek() lexeme { return p.lexemes[p.next] }

// binary parses operands joined by operators of at least the given precedence.
func (p *parser) binary(loosest, depth int) (*Formula, *Error) {
	left, err := p.operand(depth)
	for err == nil && precedence(p.peek().node.Op) >= loosest {
		node := p.peek().node
		p.next++
		node.L = left
		if groupsRight(node.Op) {
			node.R, err = p.binary(precedence(node.Op), depth+1)
		} else {
			node.R, err = p.binary(precedence(node.Op)+1, depth)
		}
		left = &node
	}
	return left, err
}

func (p *parser) operand(depth int) (f *Formula, err *Error) {
	l := p.peek()
	node := l.node
	if depth > MaxDepth {
		return nil, &Error{Offset: node.offset, Msg: fmt.Sprintf("formula is nested too deeply: the limit is %d levels", MaxDepth)}
	}
	p.next++
	switch node.Op {
	case OpTrue, OpFalse, OpAtom:
		return &node, nil
	case OpNot, OpNext, OpEventually, OpAlways:
		node.L, err = p.operand(depth + 1)
		return &node, err
	case opOpen:
		if f, err = p.binary(1, depth+1); err != nil {
			return nil, err
		}
		switch p.peek().node.Op {
		case opClose:
			p.next++
			return f, nil
		case opEnd:
			return nil, &Error{Offset: node.offset, Msg: `this "(" has no matching ")"`}
		}
		return nil, p.expectedOperator()
	case opEnd:
		if p.next == 1 {
			return nil, &Error{Offset: node.offset, Msg: "expected a formula"}
		}
		return nil, &Error{Offset: node.offset, Msg: fmt.Sprintf("expected a formula after %q", p.lexemes[p.next-2].text)}
	}
	return nil, &Error{Offset: node.offset, Msg: fmt.Sprintf("expected a formula, found %q", l.text)}
}

// expectedOperator explains a lexeme that follows a whole formula. Often it, or
// the one before it, is a misspelt operator that was read as an event.
func (p *parser) expectedOperator() *Error {
	l, before := p.peek(), p.lexemes[p.next-1]
	if l.node.Op == opClose {
		return &Error{Offset: l.node.offset, Msg: `this ")" has no matching "("`}
	}
	if near := suggest.DidYouMean(l.text, []string{"U", "W", "R", "until", "and", "or", "implies"}); near != "" {
		return &Error{Offset: l.node.offset, Msg: fmt.Sprintf("unknown operator %q%s", l.text, near)}
	}
	prefixes := []string{"G", "F", "X", "GF", "FG", "always", "eventually", "not"}
	if near := suggest.DidYouMean(before.text, prefixes); near != "" && before.node.Op == OpAtom {
		return &Error{Offset: before.node.offset, Msg: fmt.Sprintf("unknown operator %q%s", before.text, near)}
	}
	return &Error{Offset: l.node.offset, Msg: fmt.Sprintf("expected an operator such as & or -> before %q", strings.TrimSpace(l.text))}
}

// checkNext refuses an X that could tell how many silent letters a run has.
// atEvent says that f only matters at a letter that holds an event.
//
//fair:acyclic Formula.L, Formula.R
//fair:terminates
func checkNext(f *Formula, atEvent bool) *Error {
	if f == nil {
		return nil
	}
	left, right := false, false
	switch f.Op {
	case OpNext:
		if !atEvent {
			return &Error{Offset: f.offset, Msg: `X must stand right behind an event, as in "e -> X φ" or "e & X φ": a run has no fixed next step (for "at some later time", write F)`}
		}
	case OpNot, OpOr, OpIff:
		left, right = atEvent, atEvent
	case OpAnd, OpImplies:
		left, right = atEvent, atEvent || needsEvent(f.L)
	}
	if err := checkNext(f.L, left); err != nil {
		return err
	}
	return checkNext(f.R, right)
}

// needsEvent reports whether f plainly fails at every silent letter.
func needsEvent(f *Formula) bool {
	switch f.Op {
	case OpAtom:
		return f.Atom.IsEvent()
	case OpAnd:
		return needsEvent(f.R) || needsEvent(f.L)
	case OpOr:
		return needsEvent(f.R) && needsEvent(f.L)
	}
	return false
}
