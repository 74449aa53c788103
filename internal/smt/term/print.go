package term

import (
	"math/big"
	"strings"
)

// maxPrinted bounds the text of a term: shared subterms can make it exponentially long.
const maxPrinted = 2000

// String writes t in the manner of a Go expression.
func (t *Term) String() string { return Format(t, nil) }

// Format is [Term.String], except that a subterm with an entry in names is written as that.
func Format(t *Term, names map[*Term]string) string {
	p := printer{names: names}
	p.term(t, precLowest)
	if p.Len() > maxPrinted {
		return strings.ToValidUTF8(p.String()[:maxPrinted], "") + "…"
	}
	return p.String()
}

const (
	precLowest = iota
	precOr
	precAnd
	precCompare
	precSum
	precProduct
	precUnary
)

type printer struct {
	strings.Builder
	names map[*Term]string
}

func (p *printer) term(t *Term, outer int) {
	if p.Len() > maxPrinted {
		return
	}
	if name, ok := p.names[t]; ok && !t.IsConst() {
		p.WriteString(name)
		return
	}
	switch t.Op {
	case OpConst:
		p.constant(t)
	case OpVar:
		p.WriteString(t.Name)
	case OpNot:
		if t.Args[0].Op == OpEq {
			p.group(outer > precCompare, func() { p.comparison(t.Args[0], " != ") })
		} else {
			p.WriteByte('!')
			p.term(t.Args[0], precUnary)
		}
	case OpAnd:
		p.infix(t.Args, " && ", precAnd, outer)
	case OpOr:
		p.infix(t.Args, " || ", precOr, outer)
	case OpLe:
		p.group(outer > precCompare, func() { p.comparison(t, " <= ") })
	case OpEq:
		p.group(outer > precCompare, func() { p.comparison(t, " == ") })
	case OpSame:
		p.infix(t.Args, " == ", precCompare, outer)
	case OpSum:
		p.group(outer > precSum, func() { p.sum(t.Linear()) })
	case OpMul:
		p.infix(t.Args, "*", precProduct, outer)
	case OpDiv:
		p.infix(t.Args, "/", precProduct, outer)
	case OpMod:
		p.infix(t.Args, "%", precProduct, outer)
	case OpSelect:
		p.term(t.Args[0], precUnary)
		p.WriteByte('[')
		p.term(t.Args[1], precLowest)
		p.WriteByte(']')
	case OpIte:
		p.phrase("(# if #, else #)", t.Args[1], t.Args[0], t.Args[2])
	case OpStore:
		p.phrase("(# with [#] = #)", t.Args...)
	case OpFill:
		p.phrase("(# everywhere)", t.Args...)
	case OpSplice:
		p.phrase("(# with [#:#] from #, shifted by #)", t.Args[0], t.Args[2], t.Args[3], t.Args[1], t.Args[4])
	}
}

// phrase words what Go has no expression for. Each # in the pattern stands for the next of args.
func (p *printer) phrase(pattern string, args ...*Term) {
	for i, words := range strings.Split(pattern, "#") {
		if p.WriteString(words); i < len(args) {
			p.term(args[i], precLowest)
		}
	}
}

func (p *printer) constant(t *Term) {
	switch {
	case t.IsTrue():
		p.WriteString("true")
	case t.IsFalse():
		p.WriteString("false")
	default:
		p.WriteString(t.Value.String())
	}
}

func (p *printer) group(parenthesised bool, body func()) {
	if parenthesised {
		p.WriteByte('(')
		defer p.WriteByte(')')
	}
	body()
}

func (p *printer) infix(args []*Term, op string, prec, outer int) {
	p.group(outer > prec, func() {
		for i, a := range args {
			if i > 0 {
				p.WriteString(op)
			}
			p.term(a, prec+1)
		}
	})
}

// comparison moves negative parts to the right, so that i - n + 1 <= 0 reads i < n.
func (p *printer) comparison(t *Term, op string) {
	l := t.Args[0].Linear()
	left, right := Linear{Const: zero}, Linear{Const: new(big.Int).Neg(l.Const)}
	for i, a := range l.Atoms {
		side := &left
		if l.Coefs[i].Sign() < 0 {
			side = &right
		}
		side.Atoms, side.Coefs = append(side.Atoms, a), append(side.Coefs, new(big.Int).Abs(l.Coefs[i]))
	}
	if t.Op == OpLe && l.Const.Cmp(one) == 0 {
		op, right.Const = " < ", zero
	}
	if len(left.Atoms) == 0 {
		left, right = Linear{right.Atoms, right.Coefs, zero}, Linear{Const: new(big.Int).Neg(right.Const)}
		op = strings.Replace(op, "<", ">", 1)
	}
	p.sum(left)
	p.WriteString(op)
	p.sum(right)
}

func (p *printer) sum(l Linear) {
	first := true
	summand := func(k *big.Int, atom *Term) {
		switch {
		case k.Sign() < 0 && first:
			p.WriteByte('-')
		case k.Sign() < 0:
			p.WriteString(" - ")
		case !first:
			p.WriteString(" + ")
		}
		first = false
		if atom == nil || k.CmpAbs(one) != 0 {
			p.WriteString(new(big.Int).Abs(k).String())
			if atom != nil {
				p.WriteByte('*')
				p.term(atom, precUnary)
			}
			return
		}
		p.term(atom, precProduct)
	}
	for _, sign := range []int{1, -1} {
		for i, a := range l.Atoms {
			if l.Coefs[i].Sign() == sign {
				summand(l.Coefs[i], a)
			}
		}
	}
	if first || l.Const.Sign() != 0 {
		summand(l.Const, nil)
	}
}
