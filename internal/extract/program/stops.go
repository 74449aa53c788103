package program

import (
	"go/ast"
	"go/types"

	"github.com/fairprove/fairprove/internal/spec/directive"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// stopsOnContext makes a //fair:stops whose argument is a context speak of its Done channel.
func (b *binder) stopsOnContext(fn *types.Func, claim *directive.Claim) {
	subject := claim.Atoms[0]
	end := subject.Expr.Syntax.End()
	done := directive.Expr{Text: subject.Expr.Text + ".Done()", Pos: subject.Expr.Pos, Syntax: &ast.CallExpr{
		Fun: &ast.SelectorExpr{X: subject.Expr.Syntax, Sel: &ast.Ident{NamePos: end, Name: "Done"}}, Lparen: end, Rparen: end,
	}}
	if _, failure := b.argument(fn, ltl.Closed, done, func(string) bool { return false }); failure == nil {
		subject.Arg, subject.Expr = subject.Arg+".Done()", &done
		claim.Formula, claim.Atoms[0] = directive.StopsFormula(subject.Atom), subject
	}
}
