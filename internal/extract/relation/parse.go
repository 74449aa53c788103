package relation

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// ReceiverOf gives the name by which the methods of t know their receiver.
func ReceiverOf(t *types.Named) string {
	for method := range t.Methods() {
		if name := method.Signature().Recv().Name(); name != "" && name != "_" {
			return name
		}
	}
	return strings.ToLower(string([]rune(t.Obj().Name())[:1]))
}

// An Error says why an expression is no invariant of a type.
type Error struct {
	Pos token.Pos
	Msg string
}

// Invariants reads e as a condition on the private fields of a value of t, and returns its conjuncts.
func Invariants(e ast.Expr, t *types.Named) ([]Any, *Error) {
	p := &parser{owner: t, root: Root(0, ReceiverOf(t), t)}
	if _, ok := t.Underlying().(*types.Struct); !ok || t.TypeParams().Len() > 0 {
		return nil, &Error{e.Pos(), "only a struct type without type parameters can have an invariant"}
	}
	all := p.condition(e, true)
	if len(all) > mostConjuncts {
		p.fail(e, "the invariant has too many cases: split it, or write it with && outermost")
	}
	return all, p.err
}

const mostConjuncts = 32

type parser struct {
	owner *types.Named
	root  Path
	err   *Error
}

func (p *parser) fail(at ast.Node, message string) {
	if p.err == nil {
		p.err = &Error{at.Pos(), message}
	}
}

var negated = map[token.Token]token.Token{token.LSS: token.GEQ, token.LEQ: token.GTR, token.GTR: token.LEQ, token.GEQ: token.LSS, token.EQL: token.NEQ, token.NEQ: token.EQL}

// Negated returns the comparison that holds just where op does not, or [token.ILLEGAL] if op is none.
func Negated(op token.Token) token.Token { return negated[op] }

// condition returns the conjunctive normal form of e, or of its negation unless wanted is set.
func (p *parser) condition(e ast.Expr, wanted bool) []Any {
	switch e := ast.Unparen(e).(type) {
	case *ast.UnaryExpr:
		if e.Op == token.NOT {
			return p.condition(e.X, !wanted)
		}
	case *ast.BinaryExpr:
		if e.Op == token.LAND || e.Op == token.LOR {
			return combine(p.condition(e.X, wanted), p.condition(e.Y, wanted), e.Op == token.LAND == wanted)
		}
		if op := e.Op; Negated(op) != token.ILLEGAL {
			if !wanted {
				op = Negated(op)
			}
			return []Any{{p.comparison(e, op)}}
		}
	case *ast.SelectorExpr:
		if field := p.field(e); p.err != nil || IsFlag(field.Type) {
			return []Any{{Flag(field, wanted)}}
		}
	}
	p.fail(e, "an invariant of a type is made of comparisons and boolean fields, with &&, || and !")
	return nil
}

func combine(x, y []Any, both bool) (all []Any) {
	if both || len(x) > mostConjuncts || len(y) > mostConjuncts {
		return append(x, y...)
	}
	for _, a := range x {
		for _, b := range y {
			all = append(all, slices.Concat(a, b))
		}
	}
	return all
}

func (p *parser) comparison(e *ast.BinaryExpr, op token.Token) (test Test) {
	if name, ok := e.Y.(*ast.Ident); ok && name.Name == "nil" {
		field := p.field(e.X)
		if !IsReference(field.Type) || op != token.EQL && op != token.NEQ {
			p.fail(e, "only a pointer, channel, map, function or interface can be compared with nil here, by == or !=")
		}
		return Nil(field, op)
	}
	test = Compare(p.sum(e.X), op, p.sum(e.Y))
	if len(test.Paths()) == 0 {
		p.fail(e, "this comparison reads no field")
	}
	return test
}

func (p *parser) sum(e ast.Expr) (s Sum) {
	defer func() { s.Text = types.ExprString(e) }()
	switch e := ast.Unparen(e).(type) {
	case *ast.BinaryExpr:
		if e.Op == token.ADD {
			return p.sum(e.X).Less(Sum{}.Less(p.sum(e.Y)))
		} else if e.Op == token.SUB {
			return p.sum(e.X).Less(p.sum(e.Y))
		}
	case *ast.UnaryExpr:
		if e.Op == token.SUB {
			return Sum{}.Less(p.sum(e.X))
		}
	case *ast.CallExpr:
		if name, ok := e.Fun.(*ast.Ident); ok && name.Name == "len" && len(e.Args) == 1 {
			if field := p.field(e.Args[0]); IsSequence(field.Type) {
				return Of(field)
			}
		}
	case *ast.SelectorExpr:
		if field := p.field(e); IsNumber(field.Type) {
			return Of(field)
		}
	case *ast.BasicLit:
		return p.number(e, constant.MakeFromLiteral(e.Value, e.Kind, 0))
	case *ast.Ident:
		if c, ok := p.owner.Obj().Pkg().Scope().Lookup(e.Name).(*types.Const); ok {
			return p.number(e, c.Val())
		}
	}
	p.fail(e, "an invariant of a type can add and subtract only integer fields such as "+p.root.Text+".n, lengths of string and slice fields, and constants")
	return s
}

func (p *parser) number(at ast.Expr, value constant.Value) Sum {
	const largest = 1 << 40 // sums of these do not overflow
	if value = constant.ToInt(value); value.Kind() == constant.Int {
		if n, exact := constant.Int64Val(value); exact && -largest <= n && n <= largest {
			return Number(n)
		}
	}
	p.fail(at, "an invariant of a type takes only integer constants, up to 1<<40")
	return Sum{}
}

// field returns the path to a private field of the receiver, or to the receiver itself after a fault.
func (p *parser) field(e ast.Expr) Path {
	selector, ok := ast.Unparen(e).(*ast.SelectorExpr)
	if !ok || types.ExprString(selector.X) != p.root.Text {
		p.fail(e, "an invariant of "+p.owner.Obj().Name()+" can read only the fields of "+p.root.Text+" itself, as its methods call it")
		return p.root
	}
	i := slices.IndexFunc(slices.Collect(Struct(p.owner).Fields()), func(f *types.Var) bool { return f.Name() == selector.Sel.Name })
	switch {
	case i < 0:
		p.fail(selector.Sel, p.owner.Obj().Name()+" has no field "+selector.Sel.Name)
	case selector.Sel.IsExported():
		p.fail(selector.Sel, "any client can assign "+selector.Sel.Name+", so no invariant can speak of it")
	default:
		return p.root.Field(i)
	}
	return p.root
}
