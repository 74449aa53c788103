// Package goexpr parses the expressions of annotations: Go expressions without
// side effects, plus the operator ==>.
//
// The Go parser does the work. Each ==> is first overwritten with ||, Go's
// loosest operator, so that no position moves; the chains of || are then
// regrouped around the ones that stand for an implication.
package goexpr

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/printer"
	"go/scanner"
	"go/token"
	"iter"
	"strings"
)

// Limits on one expression.
const (
	MaxBytes = 4096
	MaxDepth = 200 // of the syntax tree
)

// An Error is a fault at a byte offset of the text that was parsed.
type Error struct {
	Offset int
	Msg    string
}

func (e *Error) Error() string { return fmt.Sprintf("column %d: %s", e.Offset+1, e.Msg) }

// Parse parses text, whose first byte stands at start (at least 1), and rewrites
// a ==> b to !(a) || (b). The positions in the tree count on from start.
func Parse(text string, start token.Pos) (ast.Expr, *Error) {
	if len(text) > MaxBytes {
		return nil, &Error{0, fmt.Sprintf("expression is too long: the limit is %d bytes", MaxBytes)}
	}
	if strings.TrimSpace(text) == "" {
		return nil, &Error{0, "expected a Go expression"}
	}
	src := []byte(text)
	arrows := map[token.Pos]bool{}
	var previous lexeme
	for l := range scan(text) {
		if previous.tok == token.EQL && l.tok == token.GTR && l.offset == previous.offset+2 {
			copy(src[previous.offset:], "|| ")
			arrows[start+token.Pos(previous.offset)] = true
		}
		previous = l
	}

	fset := token.NewFileSet()
	if start > 1 {
		fset.AddFile("", -1, int(start)-2) // so that the next file begins at start
	}
	expr, err := parser.ParseExprFrom(fset, "", src, parser.SkipObjectResolution)
	if err != nil {
		return nil, syntaxError(err, text)
	}
	if pos, msg := firstFault(expr); msg != "" {
		return nil, &Error{int(pos - start), msg}
	}
	ast.Inspect(expr, func(n ast.Node) bool {
		if or, ok := n.(*ast.BinaryExpr); ok {
			regroup(or, arrows)
		}
		return true
	})
	return expr, nil
}

// Normalize returns text as plain Go in gofmt's spacing, without outer parentheses.
func Normalize(text string) (string, *Error) {
	expr, err := Parse(text, 1)
	if err != nil {
		return "", err
	}
	var b strings.Builder
	if err := printer.Fprint(&b, token.NewFileSet(), ast.Unparen(expr)); err != nil {
		return "", &Error{0, err.Error()}
	}
	normal := b.String()
	if _, err := Parse(normal, 1); err != nil { // spacing and parentheses count towards the limits
		return "", &Error{0, err.Msg}
	}
	return normal, nil
}

// IndexOutside returns the offset of the first tok in text that lies outside all
// brackets, literals and comments, or -1. A closing bracket that was never
// opened lies outside.
func IndexOutside(text string, tok token.Token) int {
	depth := 0
	for l := range scan(text) {
		if depth == 0 && l.tok == tok {
			return l.offset
		}
		switch l.tok {
		case token.LPAREN, token.LBRACK, token.LBRACE:
			depth++
		case token.RPAREN, token.RBRACK, token.RBRACE:
			depth--
		}
	}
	return -1
}

type lexeme struct {
	offset int
	tok    token.Token
}

// scan yields the Go tokens of text. Faults are left for the parser to report.
func scan(text string) iter.Seq[lexeme] {
	return func(yield func(lexeme) bool) {
		file := token.NewFileSet().AddFile("", -1, len(text))
		var s scanner.Scanner
		s.Init(file, []byte(text), nil, 0)
		for {
			pos, tok, _ := s.Scan()
			if tok == token.EOF || !yield(lexeme{file.Offset(pos), tok}) {
				return
			}
		}
	}
}

func syntaxError(err error, text string) *Error {
	var list scanner.ErrorList
	if !errors.As(err, &list) || len(list) == 0 {
		return &Error{0, err.Error()}
	}
	offset := min(list[0].Pos.Offset, len(text))
	rest := text[offset:]
	msg := strings.NewReplacer("expected 'EOF', found", "unexpected", "'EOF'", "the end of the expression",
		"before newline", "before the end of the expression", "found newline", "found the end of the expression").Replace(list[0].Msg)
	switch {
	case strings.HasPrefix(rest, "==>"):
		msg = strings.Replace(msg, "'||'", "'==>'", 1)
	case strings.HasPrefix(rest, "=>"), strings.HasPrefix(rest, ">") && strings.HasSuffix(text[:offset], "-"):
		msg += `; did you mean "==>"?`
	case strings.HasPrefix(rest, "=") && !strings.HasPrefix(rest, "==") && !strings.Contains(msg, "'=='"):
		msg += `; did you mean "=="?`
	}
	return &Error{offset, msg}
}

// firstFault finds what Go allows in an expression and an annotation does not.
func firstFault(expr ast.Expr) (pos token.Pos, msg string) {
	depth := 0
	ast.Inspect(expr, func(n ast.Node) bool {
		if n == nil {
			depth--
			return true
		}
		if msg != "" {
			return false
		}
		switch n := n.(type) {
		case *ast.FuncLit:
			pos, msg = n.Pos(), "an annotation cannot hold a function literal"
		case *ast.UnaryExpr:
			if n.Op == token.ARROW {
				pos, msg = n.Pos(), "an annotation cannot receive from a channel: it must have no side effects"
			}
		}
		if depth++; depth > MaxDepth {
			pos, msg = n.Pos(), fmt.Sprintf("expression is nested too deeply: the limit is %d levels", MaxDepth)
		}
		return true
	})
	return pos, msg
}

// regroup rewrites, in place, the chain of || that ends in last if it holds an
// arrow. It splits at the leftmost one; those to its right are met later, as
// the walk goes down.
func regroup(last *ast.BinaryExpr, arrows map[token.Pos]bool) {
	var arrow, next *ast.BinaryExpr // next is the link of the chain just after arrow
	var parent *ast.BinaryExpr
	for link := last; link != nil && link.Op == token.LOR; {
		if arrows[link.OpPos] {
			arrow, next = link, parent
		}
		parent = link
		link, _ = link.X.(*ast.BinaryExpr)
	}
	if arrow == nil {
		return
	}
	delete(arrows, arrow.OpPos)
	premise, conclusion := arrow.X, arrow.Y
	if next != nil {
		next.X = arrow.Y
		rest := *last
		conclusion = &rest
	}
	*last = ast.BinaryExpr{
		X:     &ast.UnaryExpr{OpPos: premise.Pos(), Op: token.NOT, X: parenthesize(premise)},
		OpPos: arrow.OpPos,
		Op:    token.LOR,
		Y:     parenthesize(conclusion),
	}
}

func parenthesize(e ast.Expr) ast.Expr {
	if _, ok := e.(*ast.ParenExpr); ok {
		return e
	}
	return &ast.ParenExpr{Lparen: e.Pos(), X: e, Rparen: e.End() - 1}
}
