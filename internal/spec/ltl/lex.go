package ltl

import (
	"fmt"
	"go/token"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/fairprove/fairprove/internal/spec/goexpr"
	"github.com/fairprove/fairprove/internal/spec/suggest"
)

// A lexeme is an operator, a constant, a whole atom, a parenthesis or the end.
type lexeme struct {
	node Formula // without operands; unused for parentheses and the end
	text string
}

const (
	opOpen Op = 100 + iota
	opClose
	opEnd
)

// symbols is searched in order, so a symbol stands before its prefixes.
var symbols = []struct {
	text string
	op   Op
}{
	{"<->", OpIff}, {"<=>", OpIff}, {"↔", OpIff},
	{"->", OpImplies}, {"=>", OpImplies}, {"==>", OpImplies}, {"→", OpImplies},
	{"||", OpOr}, {"|", OpOr}, {"∨", OpOr},
	{"&&", OpAnd}, {"&", OpAnd}, {"∧", OpAnd},
	{"!", OpNot}, {"¬", OpNot},
	{"[]", OpAlways}, {"□", OpAlways}, {"◻", OpAlways},
	{"<>", OpEventually}, {"◇", OpEventually}, {"◊", OpEventually},
	{"(", opOpen}, {")", opClose},
}

var operatorWords = map[string]Op{
	"true": OpTrue, "false": OpFalse,
	"U": OpUntil, "W": OpWeakUntil, "R": OpRelease,
	"always": OpAlways, "eventually": OpEventually, "until": OpUntil,
	"not": OpNot, "and": OpAnd, "or": OpOr, "implies": OpImplies,
}

var prefixLetters = map[byte]Op{'G': OpAlways, 'F': OpEventually, 'X': OpNext}

const comparisonAdvice = "; a Go expression goes in braces, as in {x > 0}"

// lex splits text into lexemes, the last of which is the end.
func lex(text string, plain bool) ([]lexeme, *Error) {
	var lexemes []lexeme
	for at := 0; ; {
		at = len(text) - len(strings.TrimLeftFunc(text[at:], unicode.IsSpace))
		if at == len(text) {
			return append(lexemes, lexeme{node: Formula{Op: opEnd, offset: at}}), nil
		}
		node, end, err := lexOne(text, at, plain)
		if err != nil {
			return nil, err
		}
		node.offset = at
		lexemes = append(lexemes, lexeme{node, text[at:end]})
		at = end
	}
}

func lexOne(text string, at int, plain bool) (node Formula, end int, err *Error) {
	rest := text[at:]
	if strings.HasPrefix(rest, "!=") {
		return node, 0, &Error{Offset: at, Msg: `unexpected "!="` + comparisonAdvice}
	}
	for _, s := range symbols {
		if strings.HasPrefix(rest, s.text) {
			return Formula{Op: s.op}, at + len(s.text), nil
		}
	}
	if word := leadingWord(rest); word != "" {
		return lexWord(text, at, word, plain)
	}
	switch {
	case rest[0] == '{':
		return lexArgument(text, at, Expr, token.RBRACE)
	case plain && rest[0] == '"':
		quoted, err := strconv.QuotedPrefix(rest)
		name, _ := strconv.Unquote(quoted)
		if err != nil || name == "" {
			return node, 0, &Error{Offset: at, Msg: "malformed or empty quoted proposition"}
		}
		atom, err := ParseAtom(name)
		if err != nil || atom.String() != name {
			atom = Atom{Event, name}
		}
		return *Prop(atom), at + len(quoted), nil
	}
	r, _ := utf8.DecodeRuneInString(rest)
	msg := fmt.Sprintf("unexpected %q", string(r))
	if strings.ContainsRune("<>=+-*/%.[", r) {
		msg += comparisonAdvice
	}
	return node, 0, &Error{Offset: at, Msg: msg}
}

func leadingWord(s string) string {
	return s[:len(s)-len(strings.TrimLeftFunc(s, func(r rune) bool {
		return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r)
	}))]
}

func lexWord(text string, at int, word string, plain bool) (node Formula, end int, err *Error) {
	end = at + len(word)
	if op, ok := operatorWords[word]; ok {
		return Formula{Op: op}, end, nil
	}
	if strings.Trim(word, "GFX") == "" { // such as GF: one operator a letter
		return Formula{Op: prefixLetters[word[0]]}, at + 1, nil
	}
	if first, _ := utf8.DecodeRuneInString(word); unicode.IsDigit(first) {
		if constant, ok := map[string]Op{"0": OpFalse, "1": OpTrue}[word]; ok && plain {
			return Formula{Op: constant}, end, nil
		}
		return node, 0, &Error{Offset: at, Msg: fmt.Sprintf("unexpected %q%s", word, comparisonAdvice)}
	}

	after := strings.TrimLeftFunc(text[end:], unicode.IsSpace)
	hasArgument := strings.HasPrefix(after, "(")
	kind := AtomKind(max(0, slices.Index(atomWords[:], word)))
	bare := Returned <= kind && kind <= Waiting
	switch {
	case hasArgument && kind == Event:
		known := append(slices.Clone(atomWords[Call:Recv+1]), "receive", "always", "eventually", "not", "G", "F", "X")
		near := suggest.DidYouMean(word, append(known, atomWords[Waiting:]...))
		if near == "" {
			near = fmt.Sprintf("; write call(%s) for a call, or {%s(…)} for a Go expression", word, word)
		}
		return node, 0, &Error{Offset: at, Msg: fmt.Sprintf("unknown atom %s(…)%s", word, strings.Replace(near, `"receive"`, `"recv"`, 1))}
	case hasArgument && bare && kind != Waiting:
		return node, 0, &Error{Offset: at, Msg: word + " takes no argument"}
	case hasArgument:
		return lexArgument(text, len(text)-len(after), kind, token.RPAREN)
	case bare:
		return *Prop(Atom{Kind: kind}), end, nil
	}
	// Without an argument, send and its like are ordinary names of events.
	return *Prop(Atom{Event, word}), end, nil
}

// lexArgument reads the Go expression between the bracket at open and its partner.
func lexArgument(text string, open int, kind AtomKind, closer token.Token) (node Formula, end int, err *Error) {
	start := open + 1
	length := goexpr.IndexOutside(text[start:], closer)
	if length < 0 {
		return node, 0, &Error{Offset: open, Msg: fmt.Sprintf("this %q has no matching %q", text[open:start], closer.String())}
	}
	written := text[start : start+length]
	normal, err := goexpr.Normalize(written)
	if err != nil {
		return node, 0, &Error{Offset: start + err.Offset, Msg: err.Msg}
	}
	if kind == Call && slices.ContainsFunc(strings.Split(normal, "."), func(s string) bool { return !token.IsIdentifier(s) }) {
		return node, 0, &Error{Offset: start, Msg: "call takes the name of a function or method, as in call(flush)"}
	}
	node = *Prop(Atom{kind, normal})
	node.argText = strings.TrimSpace(written)
	node.argOffset = start + strings.Index(written, node.argText)
	return node, start + length + 1, nil
}
