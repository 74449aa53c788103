package program

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
)

// followCompiler rewrites the constructs of file that go/ssa would run otherwise than compiled Go does.
func followCompiler(info *types.Info, file *ast.File) {
	for n := range ast.Preorder(file) {
		switch n := n.(type) {
		case *ast.RangeStmt:
			skipConstantOperand(info, n)
		case *ast.IndexExpr:
			orderIndexOperands(info, n)
		case *ast.BlockStmt:
			joinDeclarations(info, n.List)
		case *ast.CaseClause:
			joinDeclarations(info, n.Body)
		case *ast.CommClause:
			joinDeclarations(info, n.Body)
		case *ast.LabeledStmt:
			n.Stmt = joinedDeclaration(info, n.Stmt)
		}
	}
}

// skipConstantOperand keeps x from being evaluated in `for i := range x` if len(x) is constant, so that a nil pointer in it does not panic.
func skipConstantOperand(info *types.Info, loop *ast.RangeStmt) {
	if loop.Value != nil {
		return
	}
	x := ast.Unparen(loop.X)
	tv := info.Types[x]
	if _, isArray := pointee(tv.Type.Underlying()).Underlying().(*types.Array); isArray && !contains(info, x, isCallOrReceive) {
		tv.Value = constant.MakeUnknown() // go/ssa looks only at its type
		info.Types[x] = tv
	}
}

// orderIndexOperands makes f come before g in f()[g()]. Of a string or an array value, go/ssa evaluates the index first.
func orderIndexOperands(info *types.Info, e *ast.IndexExpr) {
	if _, isName := e.X.(*ast.Ident); isName || !contains(info, e.X, isOrdered) || !contains(info, e.Index, isOrdered) || !contains(info, e, isRealCall) {
		return
	}
	typed := func(e ast.Expr, t types.Type) ast.Expr {
		info.Types[e] = types.TypeAndValue{Type: t}
		return e
	}
	zero := &ast.BasicLit{ValuePos: e.Index.Pos(), Kind: token.INT, Value: "0"}
	info.Types[zero] = types.TypeAndValue{Type: types.Typ[types.Int], Value: constant.MakeInt64(0)}
	switch operand := info.Types[e.X]; {
	case operand.Value != nil || !operand.IsValue():
	case underlies(operand.Type, func(t types.Type) bool { return t == types.Typ[types.String] }):
		if underlies(operand.Type, isComposite) {
			return
		}
		// x[i:][0]
		e.X, e.Index = typed(&ast.SliceExpr{X: e.X, Lbrack: e.Lbrack, Low: e.Index, Rbrack: e.Rbrack}, operand.Type), zero
	case isComposite(operand.Type) && !operand.Addressable():
		// (&[]T{x}[0])[i]
		list := typed(&ast.CompositeLit{Lbrace: e.Lbrack, Elts: []ast.Expr{e.X}, Rbrace: e.Lbrack}, types.NewSlice(operand.Type))
		first := typed(&ast.IndexExpr{X: list, Lbrack: e.Lbrack, Index: zero, Rbrack: e.Lbrack}, operand.Type)
		e.X = typed(&ast.UnaryExpr{OpPos: e.X.Pos(), Op: token.AND, X: first}, types.NewPointer(operand.Type))
	}
}

func joinDeclarations(info *types.Info, list []ast.Stmt) {
	for i, stmt := range list {
		list[i] = joinedDeclaration(info, stmt)
	}
}

// joinedDeclaration turns `var a, b = x, f()` into `a, b := x, f()`: go/ssa would assign a before it calls f.
func joinedDeclaration(info *types.Info, stmt ast.Stmt) ast.Stmt {
	declaration, ok := stmt.(*ast.DeclStmt)
	if !ok {
		return stmt
	}
	decl := declaration.Decl.(*ast.GenDecl)
	isJoint := func(spec ast.Spec) bool {
		return len(spec.(*ast.ValueSpec).Values) > 1 && contains(info, spec, isCallOrReceive)
	}
	if decl.Tok != token.VAR || !slices.ContainsFunc(decl.Specs, isJoint) {
		return stmt
	}
	block := &ast.BlockStmt{Lbrace: stmt.Pos(), Rbrace: stmt.End() - 1}
	for _, spec := range decl.Specs {
		if !isJoint(spec) {
			block.List = append(block.List, &ast.DeclStmt{Decl: &ast.GenDecl{TokPos: spec.Pos(), Tok: token.VAR, Specs: []ast.Spec{spec}}})
			continue
		}
		assign := &ast.AssignStmt{TokPos: spec.Pos(), Tok: token.DEFINE, Rhs: spec.(*ast.ValueSpec).Values}
		for _, name := range spec.(*ast.ValueSpec).Names {
			assign.Lhs = append(assign.Lhs, name)
		}
		block.List = append(block.List, assign)
	}
	return block
}

// contains reports whether evaluating root evaluates a wanted node. Constants and the bodies of function literals are not evaluated.
func contains(info *types.Info, root ast.Node, wanted func(*types.Info, ast.Node) bool) (found bool) {
	ast.Inspect(root, func(n ast.Node) bool {
		_, isLiteral := n.(*ast.FuncLit)
		if call, ok := n.(*ast.CallExpr); found || isLiteral || ok && info.Types[call].Value != nil {
			return false
		}
		found = wanted(info, n)
		return true
	})
	return found
}

func isCallOrReceive(info *types.Info, n ast.Node) bool {
	switch n := n.(type) {
	case *ast.CallExpr:
		return !info.Types[n.Fun].IsType()
	case *ast.UnaryExpr:
		return n.Op == token.ARROW
	}
	return false
}

// isRealCall is isCallOrReceive less the builtins that change nothing.
func isRealCall(info *types.Info, n ast.Node) bool {
	if call, ok := n.(*ast.CallExpr); ok && info.Types[call.Fun].IsBuiltin() {
		return slices.Contains([]string{"append", "copy", "recover"}, calledName(call.Fun))
	}
	return isCallOrReceive(info, n)
}

// isOrdered reports whether n may be an operation that gc does where it stands.
func isOrdered(info *types.Info, n ast.Node) bool {
	switch n := n.(type) {
	case *ast.CallExpr, *ast.SliceExpr, *ast.TypeAssertExpr, *ast.CompositeLit:
		return true
	case *ast.BinaryExpr:
		return n.Op == token.LAND || n.Op == token.LOR
	}
	return isCallOrReceive(info, n)
}
