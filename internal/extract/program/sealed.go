package program

import (
	"go/ast"
	"go/types"
	"slices"
)

// isSealed reports whether each value of named that the package makes comes from one of makers, and can then be changed
// only by calling its exported methods. What those let escape is another matter, which the model of a run sees to.
func (u *unit) isSealed(named *types.Named, makers []maker) bool {
	fields, ok := named.Underlying().(*types.Struct)
	if !ok || slices.ContainsFunc(slices.Collect(fields.Fields()), (*types.Var).Exported) ||
		slices.ContainsFunc(slices.Collect(fields.Fields()), (*types.Var).Embedded) {
		return false
	}
	isMaker := func(fn *types.Func) bool {
		return slices.ContainsFunc(makers, func(m maker) bool { return m.Func == fn })
	}
	isMethod := func(fn *types.Func) bool { return fn.Exported() && isOf(fn.Signature().Recv(), named) }
	var outside, methods []ast.Node
	bodies := map[string][]*ast.FuncDecl{} // of the unexported functions and methods, by name, as an interface may call any
	for _, file := range u.syntax {
		for _, decl := range file.Decls {
			switch decl := decl.(type) {
			case *ast.GenDecl:
				outside = append(outside, decl)
			case *ast.FuncDecl:
				switch fn := u.info.Defs[decl.Name].(*types.Func); {
				case decl.Body == nil:
				case (isMaker(fn) || isMethod(fn)) && slices.ContainsFunc(slices.Collect(fn.Signature().Params().Variables()), func(v *types.Var) bool { return mentions(v.Type(), named) }):
					return false
				case isMaker(fn):
				case isMethod(fn):
					methods = append(methods, decl.Body)
				case fn.Exported() || fn.Name() == "init" || fn.Name() == "main":
					outside = append(outside, decl.Body)
				default:
					bodies[fn.Name()] = append(bodies[fn.Name()], decl)
				}
			}
		}
	}
	makes := func(n ast.Node) bool {
		e, ok := n.(ast.Expr)
		if !ok || u.info.Types[e].Type == nil {
			return false
		}
		other, ok := types.Unalias(u.info.Types[e].Type).(*types.Named)
		return ok && other.Origin() == named
	}
	touches := func(n ast.Node) bool {
		name, _ := n.(*ast.Ident)
		field, ok := u.info.Uses[name].(*types.Var)
		return makes(n) || ok && slices.Contains(slices.Collect(fields.Fields()), field.Origin())
	}
	return !u.reaches(outside, bodies, touches) && !u.reaches(methods, bodies, makes)
}

// reaches reports whether some of the code, or of the bodies that it names, is wanted. The types of pointers are passed over.
func (u *unit) reaches(code []ast.Node, bodies map[string][]*ast.FuncDecl, wanted func(ast.Node) bool) (found bool) {
	seen := map[string]bool{}
	for ; len(code) > 0 && !found; code = code[1:] {
		ast.Inspect(code[0], func(n ast.Node) bool {
			if pointer, ok := n.(*ast.StarExpr); ok && u.info.Types[pointer].IsType() {
				return false
			}
			if name, ok := n.(*ast.Ident); ok && !seen[name.Name] {
				if _, seen[name.Name] = u.info.Uses[name].(*types.Func); seen[name.Name] {
					for _, decl := range bodies[name.Name] {
						code = append(code, decl.Body)
					}
				}
			}
			found = found || n != nil && wanted(n)
			return !found
		})
	}
	return found
}

func isOf(v *types.Var, named *types.Named) bool {
	if v == nil {
		return false
	}
	other, ok := types.Unalias(pointee(v.Type())).(*types.Named)
	return ok && other.Origin() == named
}

// mentions reports whether t is named, or is a pointer to it, a collection of it or a channel of it.
func mentions(t types.Type, named *types.Named) bool {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		return t.Origin() == named
	case interface{ Elem() types.Type }:
		return mentions(t.Elem(), named)
	}
	return false
}
