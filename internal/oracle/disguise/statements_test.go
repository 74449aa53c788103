package disguise

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/astutil"
)

// A site is a statement that could stand in a function of its own.
type site struct {
	ast.Stmt
	isPost bool // of a for clause
}

// sites returns the function's loops and simple statements that no control leaves but by their end.
func (s *subject) sites() []site {
	var sites []site
	astutil.Apply(s.Body, func(c *astutil.Cursor) bool {
		stmt, ok := c.Node().(ast.Stmt)
		if ok && (c.Index() >= 0 || c.Name() == "Post") && s.standsAlone(stmt) {
			sites = append(sites, site{stmt, c.Name() == "Post"})
		}
		return true
	}, nil)
	return sites
}

func (s *subject) standsAlone(stmt ast.Stmt) bool {
	switch stmt := stmt.(type) {
	case *ast.AssignStmt:
		if stmt.Tok == token.DEFINE {
			return false
		}
	case *ast.ExprStmt:
		if s.builtin(stmt.X) == "panic" {
			return false
		}
	case *ast.IncDecStmt, *ast.SendStmt, *ast.ForStmt, *ast.RangeStmt:
	default:
		return false
	}
	return !contains(stmt, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.ReturnStmt, *ast.DeferStmt:
			return true
		case *ast.BranchStmt:
			return n.Label != nil
		}
		return s.builtin(n) == "recover"
	})
}

func contains(root ast.Node, is func(ast.Node) bool) bool {
	return slices.ContainsFunc(slices.Collect(ast.Preorder(root)), is)
}

func isLoop(n ast.Node) bool {
	switch n.(type) {
	case *ast.ForStmt, *ast.RangeStmt:
		return true
	}
	return false
}

func hasNoCondition(n ast.Node) bool {
	loop, ok := n.(*ast.ForStmt)
	return ok && loop.Cond == nil
}

// neverEnds reports whether Go takes a statement with no labels for a terminating one.
func neverEnds(stmt ast.Stmt) bool {
	left := false
	ast.Inspect(stmt, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.BranchStmt:
			left = left || n.Tok == token.BREAK
		case *ast.SwitchStmt, *ast.TypeSwitchStmt, *ast.SelectStmt:
			return false
		}
		return n == stmt || !isLoop(n)
	})
	return hasNoCondition(stmt) && !left
}

// builtin returns the name of the built-in function that a node calls, if it does.
func (s *subject) builtin(n ast.Node) string {
	if call, ok := n.(*ast.CallExpr); ok && s.info().Types[call.Fun].IsBuiltin() {
		return types.ExprString(call.Fun)
	}
	return ""
}

// acts reports whether a node calls a function or operates on a channel.
func (s *subject) acts(n ast.Node) bool {
	switch n := n.(type) {
	case *ast.CallExpr:
		return !s.info().Types[n.Fun].IsType() && !slices.Contains([]string{"len", "cap", "min", "max", "append"}, s.builtin(n))
	case *ast.UnaryExpr:
		return n.Op == token.ARROW
	case *ast.RangeStmt:
		switch s.info().TypeOf(n.X).Underlying().(type) {
		case *types.Basic, *types.Slice, *types.Map:
			return false
		}
		return true
	case *ast.SendStmt, *ast.SelectStmt:
		return true
	}
	return false
}

// mayPanic reports whether a node is more than arithmetic on variables, or control.
func (s *subject) mayPanic(n ast.Node) bool {
	partial := func(op token.Token, by ast.Expr) bool {
		risky := []token.Token{token.QUO, token.REM, token.SHL, token.SHR, token.QUO_ASSIGN, token.REM_ASSIGN, token.SHL_ASSIGN, token.SHR_ASSIGN}
		return slices.Contains(risky, op) && s.info().Types[by].Value == nil
	}
	switch n := n.(type) {
	case *ast.Ident, *ast.BasicLit, *ast.ParenExpr, *ast.IncDecStmt, *ast.BlockStmt, *ast.IfStmt, *ast.ForStmt, *ast.BranchStmt:
		return false
	case *ast.UnaryExpr:
		return n.Op == token.ARROW
	case *ast.AssignStmt:
		return partial(n.Tok, n.Rhs[0])
	case *ast.BinaryExpr:
		_, basic := s.info().TypeOf(n.X).Underlying().(*types.Basic)
		return !basic || partial(n.Op, n.Y)
	}
	return true
}

// target returns the variable that a statement assigns, if that is all that it does and the variable has an address.
func (s *subject) target(stmt ast.Stmt) ast.Expr {
	var target ast.Expr
	switch stmt := stmt.(type) {
	case *ast.IncDecStmt:
		target = stmt.X
	case *ast.AssignStmt:
		if len(stmt.Lhs) == 1 {
			target = stmt.Lhs[0]
		}
	}
	if target == nil || contains(stmt, s.acts) || !s.info().Types[target].Addressable() {
		return nil
	}
	return target
}
