package program

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
)

var exactOperators = []token.Token{
	token.ADD, token.SUB, token.MUL, token.QUO, token.REM,
	token.EQL, token.NEQ, token.LSS, token.LEQ, token.GTR, token.GEQ,
}

// checkExactly type-checks e, but lets integer operands differ in type and
// constants exceed theirs, since arithmetic in annotations is exact, and lets what may alias be compared.
// Where Go would object, the checker is shown a 1 or a nil in the place of one operand.
func checkExactly(fset *token.FileSet, pkg *types.Package, e ast.Expr) (*types.Info, error) {
	check := func(e ast.Expr) (*types.Info, error) {
		info := newInfo()
		return info, types.CheckExpr(fset, pkg, token.NoPos, e, info)
	}
	if info, err := check(e); !isAllowedHere(err) {
		return info, err
	}
	var hidden []*types.Info
	for _, n := range slices.Backward(slices.Collect(ast.Preorder(e))) { // operands first
		binary, ok := n.(*ast.BinaryExpr)
		if !ok || !slices.Contains(exactOperators, binary.Op) {
			continue
		}
		if _, err := check(binary); !isAllowedHere(err) {
			continue
		}
		left, leftErr := check(binary.X)
		right, rightErr := check(binary.Y)
		if leftErr != nil || rightErr != nil {
			continue
		}
		x, y := left.TypeOf(binary.X), right.TypeOf(binary.Y)
		var standIn ast.Expr = &ast.BasicLit{ValuePos: binary.Y.Pos(), Kind: token.INT, Value: "1"}
		if mayBeSame(x, y) {
			standIn = &ast.Ident{NamePos: binary.Y.Pos(), Name: "nil"}
		} else if !integer.fits(x) || !integer.fits(y) {
			continue
		}
		// The operand that stays must not be constant, or the 1 would end up in a value.
		operand, info := &binary.Y, right
		if left.Types[binary.X].Value != nil {
			if right.Types[binary.Y].Value != nil {
				continue
			}
			operand, info = &binary.X, left
		}
		written := *operand
		*operand = standIn
		defer func() { *operand = written }()
		hidden = append(hidden, info)
	}
	info, err := check(e)
	for _, part := range hidden {
		maps.Copy(info.Types, part.Types)
		maps.Copy(info.Uses, part.Uses)
		maps.Copy(info.Selections, part.Selections)
		maps.Copy(info.Instances, part.Instances)
	}
	return info, err
}

func isAllowedHere(err error) bool {
	return err != nil && slices.ContainsFunc([]string{"overflows", "mismatched types", "map can only be compared"}, func(text string) bool {
		return strings.Contains(err.Error(), text)
	})
}

// mayBeSame reports whether values of the types x and y can be one map, or point at one variable.
func mayBeSame(x, y types.Type) bool {
	return underlies(x, func(u types.Type) bool {
		return underlies(y, func(v types.Type) bool {
			p, isPointer := u.(*types.Pointer)
			if q, ok := v.(*types.Pointer); ok && isPointer {
				return types.IdenticalIgnoreTags(p.Elem().Underlying(), q.Elem().Underlying())
			}
			_, isMap := u.(*types.Map)
			return isMap && types.Identical(u, v)
		})
	})
}
