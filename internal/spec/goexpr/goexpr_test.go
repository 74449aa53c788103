package goexpr

import (
	"go/ast"
	"go/token"
	"strings"
	"testing"
)

func TestNormalize(t *testing.T) {
	for text, want := range map[string]string{
		" ( x>0 ) ":               "x > 0",
		"ctx . Done ( )":          "ctx.Done()",
		"a ==> b":                 "!(a) || (b)",
		"a==>b==>c":               "!(a) || (!(b) || (c))",
		"a || b ==> c || d || e":  "!(a || b) || (c || d || e)",
		"a ==> b || c ==> d && e": "!(a) || (!(b || c) || (d && e))",
		"(a ==> b) ==> c":         "!(!(a) || (b)) || (c)",
		"p && (x > 0 ==> f(y))":   "p && (!(x > 0) || (f(y)))",
		"old(a ==> b, c)":         "old(!(a) || (b), c)",
		`s == "==>" /* ==> */`:    `s == "==>"`,
	} {
		if got, err := Normalize(text); err != nil || got != want {
			t.Errorf("Normalize(%q) = %q, %v; want %q", text, got, err, want)
		}
	}
}

func TestPositions(t *testing.T) {
	const text = "a ==> f(b) || c ==> d"
	for _, start := range []token.Pos{1, 2, 5000} {
		expr, err := Parse(text, start)
		if err != nil {
			t.Fatal(err)
		}
		if expr.Pos() != start || expr.End() != start+token.Pos(len(text)) {
			t.Errorf("from %d: the expression spans %d to %d", start, expr.Pos(), expr.End())
		}
		for n := range ast.Preorder(expr) {
			if id, ok := n.(*ast.Ident); ok && int(id.Pos()-start) != strings.Index(text, id.Name) {
				t.Errorf("from %d: %s is at %d", start, id.Name, id.Pos())
			}
		}
	}
}

func TestErrors(t *testing.T) {
	for _, c := range []struct {
		text   string
		offset int
		msg    string
	}{
		{" ", 0, "expected a Go expression"},
		{"x >", 3, "found the end of the expression"},
		{"==> b", 0, "found '==>'"},
		{"a == > b", 5, "expected operand"},
		{"a => b", 2, `did you mean "==>"?`},
		{"a -> b", 3, `did you mean "==>"?`},
		{"x = 1", 2, "=="},
		{"x y", 2, "unexpected y"},
		{"x > 0; y", 5, "unexpected"},
		{"1 + <-ch", 4, "no side effects"},
		{"func() bool { return true }()", 0, "function literal"},
		{strings.Repeat("x+", MaxBytes) + "x", 0, "too long"},
		{strings.Repeat("(", 300) + "x" + strings.Repeat(")", 300), MaxDepth, "nested too deeply"},
	} {
		if _, err := Parse(c.text, 10); err == nil || err.Offset != c.offset || !strings.Contains(err.Msg, c.msg) {
			t.Errorf("Parse(%.30q): got %v, want %q at offset %d", c.text, err, c.msg, c.offset)
		}
	}
}
