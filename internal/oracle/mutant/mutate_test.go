package mutant

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"strings"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"github.com/fairprove/fairprove/internal/oracle/harness"
)

// A mutant is one change to a loop.
type mutant struct {
	id   int // from 1
	file *harness.Source
	at   token.Pos
	what string
	// plain makes the change. switched makes it where mutantID is id, so that one binary can hold all mutants.
	plain, switched []harness.Edit
}

func around(n ast.Node, before, after string) []harness.Edit {
	return []harness.Edit{harness.Insert(n.Pos(), before), harness.Insert(n.End(), after)}
}

// mutate adds the mutants of the loops in a file, and a watch on each of those loops.
func (p *pkg) mutate(file *harness.Source) {
	for c := range inspector.New([]*ast.File{file.File}).Root().Preorder() {
		var owner inspector.Cursor // the innermost loop or function
		for owner = range c.Enclosing((*ast.ForStmt)(nil), (*ast.FuncLit)(nil), (*ast.FuncDecl)(nil)) {
			break
		}
		if owner == (inspector.Cursor{}) {
			continue
		}
		if loop, ok := owner.Node().(*ast.ForStmt); ok {
			if owner == c {
				p.watch(file, c)
			} else if m, ok := change(file, loop, c, len(p.mutants)+1); ok {
				p.mutants = append(p.mutants, m)
			}
		}
	}
}

// change returns the mutant of a node in a loop, if it has one. Dropped code stays in dead branches, so that all still compiles.
func change(file *harness.Source, loop *ast.ForStmt, c inspector.Cursor, id int) (m mutant, ok bool) {
	n := c.Node()
	m = mutant{id: id, file: file, at: n.Pos(), what: "drops a step"}
	unless := fmt.Sprintf("if mutantID != %d { ", id)
	switch kind, index := c.ParentEdge(); {
	case kind == edge.ForStmt_Cond || kind == edge.IfStmt_Cond:
		m.what, m.plain, m.switched = "flips a test", around(n, "!(", ")"), around(n, "(", fmt.Sprintf(") != (mutantID == %d)", id))
		return m, true
	case kind == edge.ForStmt_Post:
		m.plain = []harness.Edit{harness.Replace(n, ""), harness.Insert(loop.Body.Lbrace+1, " if false { "+file.Of(n)+" };")}
		m.switched = around(n, "func() { "+unless, " } }()")
		return m, true
	case index < 0:
		return m, false
	}
	m.plain, m.switched = around(n, "if false { ", " }"), around(n, unless, " }")
	switch n := n.(type) {
	case *ast.IncDecStmt, *ast.ExprStmt:
		return m, true
	case *ast.AssignStmt:
		return m, n.Tok != token.DEFINE
	case *ast.ReturnStmt:
		m.what = "loses a return"
		return m, true
	case *ast.BranchStmt:
		m.what = "loses a " + n.Tok.String()
		return m, n.Tok != token.FALLTHROUGH
	}
	return m, false
}

// watch adds the edits that count the rounds of a loop in a declared function.
func (p *pkg) watch(file *harness.Source, c inspector.Cursor) {
	loop := c.Node().(*ast.ForStmt)
	var innermost *ast.BlockStmt
	for outer := range c.Enclosing((*ast.FuncLit)(nil), (*ast.FuncDecl)(nil)) {
		if literal, ok := outer.Node().(*ast.FuncLit); ok {
			if innermost == nil {
				innermost = literal.Body
			}
			continue
		}
		fn, start, name := outer.Node().(*ast.FuncDecl), loop.Pos(), fmt.Sprint("mutantWatch", loop.Pos())
		if innermost == nil {
			innermost = fn.Body
		}
		if label, ok := c.Parent().Node().(*ast.LabeledStmt); ok {
			start = label.Pos()
		}
		p.watches[file] = append(p.watches[file],
			harness.Insert(innermost.Lbrace+1, " var "+name+" mutantWatch;"),
			harness.Insert(start, name+".rounds = 0; "),
			harness.Insert(loop.Body.Lbrace+1, fmt.Sprintf(" %s.round(%q, func() []any { return []any{%s} });", name, harness.FuncName(fn), strings.Join(p.tested(loop), ", "))))
	}
}

// tested returns the integer variables, fields and lengths in a loop's conditions that last from one round to the next.
func (p *pkg) tested(loop *ast.ForStmt) []string {
	var tested []string
	collect := func(n ast.Node) bool {
		e, ok := n.(ast.Expr)
		if !ok {
			return true
		}
		if basic, ok := p.TypesInfo.TypeOf(e).Underlying().(*types.Basic); ok && basic.Info()&types.IsInteger != 0 && p.outlives(e, loop.Body) {
			tested = append(tested, types.ExprString(e))
		}
		_, isSelector := e.(*ast.SelectorExpr)
		return !isSelector
	}
	for n := range ast.Preorder(loop) {
		if inner, ok := n.(*ast.ForStmt); ok && inner.Cond != nil {
			ast.Inspect(inner.Cond, collect)
		} else if branch, ok := n.(*ast.IfStmt); ok {
			ast.Inspect(branch.Cond, collect)
		}
	}
	return tested
}

// outlives reports whether an expression reads a variable from outside a block, or a field or the length of one.
func (p *pkg) outlives(e ast.Expr, block *ast.BlockStmt) bool {
	switch e := e.(type) {
	case *ast.Ident:
		v, ok := p.TypesInfo.Uses[e].(*types.Var)
		return ok && !v.IsField() && (v.Pos() < block.Pos() || block.End() < v.Pos())
	case *ast.SelectorExpr:
		return p.outlives(e.X, block)
	case *ast.CallExpr:
		return types.ExprString(e.Fun) == "len" && p.outlives(e.Args[0], block)
	}
	return false
}
