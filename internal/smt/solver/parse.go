package solver

import (
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// parseTerm reads a quantifier-free term whose free names are in scope.
func parseTerm(tb *term.Table, e sexp, scope map[string]*term.Term) (*term.Term, error) {
	switch {
	case e.atom == "true" || e.atom == "false":
		return tb.Bool(e.atom == "true"), nil
	case scope[e.atom] != nil:
		return scope[e.atom], nil
	case e.atom != "":
		if n, ok := new(big.Int).SetString(e.atom, 10); ok {
			return tb.Big(n), nil
		}
		return nil, fmt.Errorf("cannot read the name %.40s", e.atom)
	case len(e.list) < 2:
		return nil, errNonsense
	case e.head() == "let" && len(e.list) == 3:
		return parseLet(tb, e.list[1].list, e.list[2], scope)
	case e.head() == "!":
		return parseTerm(tb, e.list[1], scope)
	}
	args := make([]*term.Term, len(e.list)-1)
	for i, a := range e.list[1:] {
		var err error
		if args[i], err = parseTerm(tb, a, scope); err != nil {
			return nil, err
		}
	}
	if t := apply(tb, e.head(), args); t != nil {
		return t, nil
	}
	return nil, fmt.Errorf("cannot read this use of %.40q", e.head())
}

func parseLet(tb *term.Table, bindings []sexp, body sexp, scope map[string]*term.Term) (*term.Term, error) {
	inner := map[string]*term.Term{}
	maps.Copy(inner, scope)
	for _, b := range bindings {
		if len(b.list) != 2 || b.head() == "" {
			return nil, errNonsense
		}
		value, err := parseTerm(tb, b.list[1], scope)
		if err != nil {
			return nil, err
		}
		inner[b.head()] = value
	}
	return parseTerm(tb, body, inner)
}

// apply returns nil unless op is known and takes args, of which there is at least one.
func apply(tb *term.Table, op string, args []*term.Term) *term.Term {
	x, n := args[0], len(args)
	alike := !slices.ContainsFunc(args, func(a *term.Term) bool { return a.Sort != x.Sort })
	switch {
	case op == "ite" && n == 3 && x.Sort == term.Bool && args[1].Sort == args[2].Sort:
		return tb.Ite(x, args[1], args[2])
	case op == "select" && n == 2 && x.Sort.IsArray() && args[1].Sort == term.Int:
		return tb.Select(x, args[1])
	case !alike:
		return nil
	case op == "=" && n == 2:
		return tb.Eq(x, args[1])
	case x.Sort == term.Bool:
		return applyLogic(tb, op, args)
	case x.Sort == term.Int:
		return applyArithmetic(tb, op, args)
	}
	return nil
}

func applyLogic(tb *term.Table, op string, args []*term.Term) *term.Term {
	switch {
	case op == "and":
		return tb.And(args...)
	case op == "or":
		return tb.Or(args...)
	case op == "not" && len(args) == 1:
		return tb.Not(args[0])
	case op == "=>" && len(args) == 2:
		return tb.Implies(args[0], args[1])
	}
	return nil
}

var binary = map[string]func(tb *term.Table, x, y *term.Term) *term.Term{
	"<=": (*term.Table).Le, "<": (*term.Table).Lt, ">=": (*term.Table).Ge, ">": (*term.Table).Gt,
	"*": (*term.Table).Mul, "div": (*term.Table).Div, "mod": (*term.Table).Mod,
}

func applyArithmetic(tb *term.Table, op string, args []*term.Term) *term.Term {
	switch {
	case op == "+":
		return tb.Add(args...)
	case op == "-" && len(args) == 1:
		return tb.Neg(args[0])
	case op == "-":
		return tb.Sub(args[0], tb.Add(args[1:]...))
	case binary[op] != nil && len(args) == 2:
		return binary[op](tb, args[0], args[1])
	}
	return nil
}
