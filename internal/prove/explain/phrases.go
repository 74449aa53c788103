package explain

import (
	"go/parser"
	"math/big"
	"strings"

	"github.com/fairprove/fairprove/internal/prove/graph"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// This file words the terms that the source has no expression for.

// aside marks words that stand for a value within an expression.
func aside(words string) string {
	return "‹" + strings.NewReplacer("‹", "", "›", "").Replace(words) + "›"
}

func isGo(name string) bool {
	_, err := parser.ParseExpr(name)
	return err == nil
}

// nameOf returns the text of t if it is not to be written operator by operator, and otherwise "".
func (n Names) nameOf(t *term.Term) string {
	switch {
	case t.Op == term.OpVar && !isGo(t.Name):
		return aside(t.Name)
	case t.Op == term.OpLe && t.Args[0].Op == term.OpMod:
		return n.literal(t.Args[0]) + " == 0"
	case t.Op == term.OpSelect && t.Args[1].Op == term.OpVar:
		return aside(t.Args[0].Name + " at " + n.literal(t.Args[1]))
	case t.Op == term.OpSelect: // its address would say nothing
		return aside("a value from " + t.Args[0].Name)
	case t.Sort.IsArray() && t.Op != term.OpVar:
		return aside("memory")
	case t.Op == term.OpIte:
		return n.choice(t)
	}
	return ""
}

// choice writes a conditional term: with min or max if it is one, and with its condition if that can be read.
func (n Names) choice(t *term.Term) string {
	if !graph.Small(t, maxExtreme) {
		return aside("a value that depends on the path taken")
	}
	test, x, y := t.Args[0], t.Args[1], t.Args[2]
	switch test {
	case n.tb.Le(x, y), n.tb.Lt(x, y):
		return "min(" + n.literal(x) + ", " + n.literal(y) + ")"
	case n.tb.Ge(x, y), n.tb.Gt(x, y):
		return "max(" + n.literal(x) + ", " + n.literal(y) + ")"
	}
	if n.Writable(test) {
		return ""
	}
	return "(" + n.literal(x) + " or " + n.literal(y) + ")"
}

// asInSource leaves out the cases that spell out how Go's integers wrap and divide, which the source does not show either.
func (n Names) asInSource(t *term.Term) *term.Term {
	var rewrite func(*term.Term) *term.Term
	rewrite = n.tb.Rewriter(func(t *term.Term) *term.Term {
		if _, named := n.names[t]; named && !n.worded[t] {
			return t
		}
		if t.Op != term.OpIte || t.Sort != term.Int {
			return nil
		}
		for _, arm := range t.Args[1:] {
			if arm.Op != term.OpDiv && arm.Op != term.OpMod {
				continue
			}
			if natural := n.tb.Ge(arm.Args[0], n.tb.Zero); t.Args[0] == natural || t.Args[0] == n.tb.Not(natural) {
				return rewrite(arm)
			}
		}
		x, y := rewrite(t.Args[1]), rewrite(t.Args[2])
		if gap := n.tb.Sub(x, y); !gap.IsConst() || x.IsConst() || !isModulus(gap.Value) {
			return nil
		}
		if x.Linear().Const.CmpAbs(y.Linear().Const) <= 0 {
			return x
		}
		return y
	})
	return rewrite(t)
}

// isModulus reports whether n, but for its sign, is the number of values of some integer type.
func isModulus(n *big.Int) bool {
	bits := n.TrailingZeroBits()
	return n.BitLen() == int(bits)+1 && (bits == 8 || bits == 16 || bits == 32 || bits == 64)
}
