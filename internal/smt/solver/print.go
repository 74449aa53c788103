package solver

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/fairprove/fairprove/internal/smt/term"
)

var errSplice = errors.New("a spliced array cannot be sent to the solver")

var sortNames = [...]string{
	term.Bool: "Bool", term.Int: "Int", term.BoolArray: "(Array Int Bool)", term.IntArray: "(Array Int Int)",
}

var opNames = map[term.Op]string{
	term.OpNot: "not", term.OpAnd: "and", term.OpOr: "or", term.OpIte: "ite", term.OpLe: "<=", term.OpEq: "=",
	term.OpSame: "=", term.OpMul: "*", term.OpDiv: "div", term.OpMod: "mod", term.OpSelect: "select", term.OpStore: "store",
}

// symbols holds the terms that are declared as constants: the variables, and each
// element read from an array, so that its range can be stated and its value asked for.
type symbols struct {
	order []*term.Term
	has   map[*term.Term]bool
}

func (s *symbols) add(t *term.Term) {
	if s.has == nil {
		s.has = map[*term.Term]bool{}
	}
	s.order, s.has[t] = append(s.order, t), true
}

func (s *symbols) truncate(n int) {
	for _, t := range s.order[n:] {
		delete(s.has, t)
	}
	s.order = s.order[:n]
}

func symbol(t *term.Term) string { return "t" + strconv.Itoa(t.ID) }

// A printer writes formulas as SMT-LIB, with a let for each subterm that is used twice.
type printer struct {
	out   *strings.Builder
	known *symbols
	name  func(*term.Term) string // nil for symbol

	uses   map[*term.Term]int
	inner  []*term.Term // the compound subterms, arguments first
	fresh  []*term.Term // the symbols that were not known
	splice bool
}

// assert writes the declarations that formulas need, and asserts them with the ranges of the new symbols.
func (p *printer) assert(formulas []*term.Term) error {
	if err := p.scan(formulas); err != nil {
		return err
	}
	for _, t := range p.fresh {
		fmt.Fprintf(p.out, "(declare-fun %s () %s)\n", p.symbol(t), sortNames[t.Sort])
	}
	p.out.WriteString("(assert ")
	p.conjunction(formulas)
	p.out.WriteString(")\n")
	return nil
}

func (p *printer) scan(formulas []*term.Term) error {
	p.uses, p.inner, p.fresh = map[*term.Term]int{}, nil, nil
	for _, t := range formulas {
		p.visit(t)
	}
	if p.splice {
		return errSplice
	}
	return nil
}

func (p *printer) visit(t *term.Term) {
	if t.IsConst() || p.known.has[t] {
		return
	}
	if p.uses[t]++; p.uses[t] > 1 {
		return
	}
	for _, a := range t.Args {
		p.visit(a)
	}
	p.splice = p.splice || t.Op == term.OpSplice
	if t.Op == term.OpVar || t.Op == term.OpSelect {
		p.known.add(t)
		p.fresh = append(p.fresh, t)
	} else {
		p.inner = append(p.inner, t)
	}
}

// conjunction writes the scanned formulas together with what is known of the fresh symbols.
func (p *printer) conjunction(formulas []*term.Term) {
	shared := slices.DeleteFunc(p.inner, func(t *term.Term) bool { return p.uses[t] == 1 })
	for _, t := range shared {
		p.out.WriteString("(let ((" + p.symbol(t) + " ")
		p.compound(t)
		p.out.WriteString("))\n  ")
	}
	p.out.WriteString("(and true")
	for _, t := range p.fresh {
		p.describe(t)
	}
	for _, t := range formulas {
		p.out.WriteString("\n  ")
		p.term(t)
	}
	p.out.WriteString(strings.Repeat(")", len(shared)+1))
}

func (p *printer) describe(t *term.Term) {
	if t.Op == term.OpSelect {
		p.out.WriteString(" (= " + p.symbol(t) + " ")
		p.compound(t)
		p.out.WriteByte(')')
	}
	if t.Sort == term.Int && t.Range.Lo != nil {
		p.out.WriteString(" (>= " + p.symbol(t) + " " + number(t.Range.Lo) + ")")
	}
	if t.Sort == term.Int && t.Range.Hi != nil {
		p.out.WriteString(" (<= " + p.symbol(t) + " " + number(t.Range.Hi) + ")")
	}
}

func (p *printer) symbol(t *term.Term) string {
	if p.name != nil {
		return p.name(t)
	}
	return symbol(t)
}

func (p *printer) term(t *term.Term) {
	switch {
	case t.IsConst() && t.Sort == term.Bool:
		p.out.WriteString(strconv.FormatBool(t.IsTrue()))
	case t.IsConst():
		p.out.WriteString(number(t.Value))
	case p.known.has[t] || p.uses[t] > 1:
		p.out.WriteString(p.symbol(t))
	default:
		p.compound(t)
	}
}

func (p *printer) compound(t *term.Term) {
	switch t.Op {
	case term.OpSum:
		p.sum(t)
		return
	case term.OpFill:
		p.out.WriteString("((as const " + sortNames[t.Sort] + ")")
	default:
		p.out.WriteString("(" + opNames[t.Op])
	}
	for _, a := range t.Args {
		p.out.WriteByte(' ')
		p.term(a)
	}
	if t.Op == term.OpLe || t.Op == term.OpEq {
		p.out.WriteString(" 0")
	}
	p.out.WriteByte(')')
}

func (p *printer) sum(t *term.Term) {
	p.out.WriteString("(+")
	for i, a := range t.Args {
		if k := t.Coefs[i]; k.IsInt64() && k.Int64() == 1 {
			p.out.WriteByte(' ')
			p.term(a)
		} else {
			p.out.WriteString(" (* " + number(k) + " ")
			p.term(a)
			p.out.WriteByte(')')
		}
	}
	if t.Value.Sign() != 0 || len(t.Args) == 1 {
		p.out.WriteString(" " + number(t.Value))
	}
	p.out.WriteByte(')')
}

func number(n *big.Int) string {
	if n.Sign() < 0 {
		return "(- " + n.String()[1:] + ")"
	}
	return n.String()
}
