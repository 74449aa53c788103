package instrument

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// A declaration is a function with all the literals in it.
type declaration struct {
	region   int
	generic  bool
	pointed  map[string]bool           // names that stand behind an &
	captures map[string][]*ast.FuncLit // the literals that each name occurs in
}

func newDeclaration(syntax ast.Node, region int) *declaration {
	d := &declaration{region: region, pointed: map[string]bool{}, captures: map[string][]*ast.FuncLit{}}
	if decl, ok := syntax.(*ast.FuncDecl); ok {
		d.generic = decl.Type.TypeParams != nil
		if decl.Recv != nil {
			d.generic = strings.Contains(types.ExprString(decl.Recv.List[0].Type), "[")
		}
	}
	for n := range ast.Preorder(syntax) {
		switch n := n.(type) {
		case *ast.UnaryExpr:
			if name, ok := ast.Unparen(n.X).(*ast.Ident); ok && n.Op == token.AND {
				d.pointed[name.Name] = true
			}
		case *ast.FuncLit:
			for _, name := range names(n.Body) {
				d.captures[name] = append(d.captures[name], n)
			}
		}
	}
	return d
}

// names returns the identifiers in some nodes, each once, but for the names of selected fields and methods.
func names(nodes ...ast.Node) (list []string) {
	seen := map[string]bool{}
	var visit func(ast.Node) bool
	visit = func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.SelectorExpr:
			ast.Inspect(n.X, visit)
			return false
		case *ast.Ident:
			if !seen[n.Name] {
				seen[n.Name], list = true, append(list, n.Name)
			}
		}
		return true
	}
	for _, n := range nodes {
		if n != nil {
			ast.Inspect(n, visit)
		}
	}
	return list
}

func (f *function) lookUp(name string, pos token.Pos) types.Object {
	_, object := f.Package.Scope().Innermost(pos).LookupParent(name, pos)
	return object
}

// local returns the local variable that a name stands for at pos, or nil.
func (f *function) local(name string, pos token.Pos) *types.Var {
	if v, ok := f.lookUp(name, pos).(*types.Var); ok && v.Parent() != v.Pkg().Scope() {
		return v
	}
	return nil
}

// variables returns the arguments of a call of State at pos: all the local variables in scope there that the nodes may name.
func (f *function) variables(pos token.Pos, nodes ...ast.Node) string {
	var values, pointers []string
	for _, name := range names(nodes...) {
		switch v := f.local(name, pos); {
		case v == nil:
		case f.outermost.hasAddress(v):
			pointers = append(pointers, "&"+name)
		default:
			values = append(values, name)
		}
	}
	return strings.Join(append(values, pointers...), ", ")
}

// hasAddress reports whether anything may point to v, so that it matters which variable it is, and not only what it holds.
// To take the address of all would move them all to the heap.
func (d *declaration) hasAddress(v *types.Var) bool {
	switch t := types.Unalias(v.Type()); t.Underlying().(type) {
	case *types.Struct, *types.Array:
		return true
	default:
		if named, ok := t.(*types.Named); ok && types.NewMethodSet(types.NewPointer(named)).Len() > types.NewMethodSet(named).Len() {
			return true
		}
		if _, ok := t.(*types.TypeParam); ok {
			return true
		}
	}
	return d.pointed[v.Name()] || slices.ContainsFunc(d.captures[v.Name()], func(literal *ast.FuncLit) bool { return v.Pos() < literal.Pos() })
}

// hides reports whether a variable that the nodes may name at start is out of sight at pos.
func (f *function) hides(start, pos token.Pos, nodes []ast.Node) bool {
	return slices.ContainsFunc(names(nodes...), func(name string) bool {
		v := f.local(name, start)
		return v != nil && v != f.local(name, pos)
	})
}
