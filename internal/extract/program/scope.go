package program

import (
	"go/ast"
	"go/token"
	"go/types"
)

// A scope says which names an annotation may use.
type scope struct {
	pkg   *types.Package
	inner *types.Scope
	pos   token.Pos // later declarations are hidden, unless it is NoPos

	post    bool         // old and result may be used
	results *types.Tuple // for result
	hint    bool         // pending may be used

	extra map[string]types.Object // variables of inner blocks
}

// signatureScope holds the parameters and results of fn, but none of its locals.
func signatureScope(fn *types.Func, decl *ast.FuncDecl) scope {
	sc := bodyScope(fn)
	if decl.Body != nil {
		sc.pos = decl.Body.Lbrace
	}
	return sc
}

// bodyScope holds the locals of the outermost block of fn too.
func bodyScope(fn *types.Func) scope { return scope{pkg: fn.Pkg(), inner: fn.Scope()} }

// loopScope holds what is declared at the head of a loop, its own variables included.
func loopScope(pkg *types.Package, loop ast.Stmt) scope {
	pos := loop.Pos()
	switch loop := loop.(type) {
	case *ast.ForStmt:
		pos = loop.Body.Lbrace
	case *ast.RangeStmt:
		pos = loop.Body.Lbrace
	}
	return scope{pkg: pkg, inner: pkg.Scope().Innermost(pos), pos: pos, hint: true}
}

// oldName stands for old in old(e) while types are checked, since a variable may be called old too.
const oldName = "old\u200b"

func (sc scope) lookup(name string) types.Object {
	if obj := sc.extra[name]; obj != nil {
		return obj
	}
	where, obj := sc.inner.LookupParent(name, sc.pos)
	_, isVariable := obj.(*types.Var)
	switch {
	case name == oldName:
		t := types.NewTypeParam(types.NewTypeName(token.NoPos, nil, "T", nil), types.Universe.Lookup("any").Type())
		value := types.NewTuple(types.NewParam(token.NoPos, nil, "", t))
		return types.NewFunc(token.NoPos, nil, name, types.NewSignatureType(nil, nil, []*types.TypeParam{t}, value, value, false))
	case name == "result" && sc.results.Len() == 1 && where != sc.inner:
		return types.NewVar(token.NoPos, nil, name, sc.results.At(0).Type())
	case name == "pending" && sc.hint && !isVariable:
		return types.NewVar(token.NoPos, nil, name, types.Typ[types.Bool])
	}
	return obj
}

// names lists the names in scope, for suggestions.
func (sc scope) names() []string {
	names := []string{"result", "pending"}
	for s := sc.inner; s != nil; s = s.Parent() {
		names = append(names, s.Names()...)
	}
	var visible []string
	for _, name := range names {
		if sc.lookup(name) != nil {
			visible = append(visible, name)
		}
	}
	return visible
}

func (sc scope) typeString(t types.Type) string {
	return types.TypeString(t, func(pkg *types.Package) string {
		if pkg.Path() == sc.pkg.Path() {
			return ""
		}
		return pkg.Name()
	})
}

// freeNames lists the identifiers of e that are looked up in its scope.
func freeNames(e ast.Expr) []*ast.Ident {
	var names []*ast.Ident
	bound := map[ast.Expr]bool{}
	for n := range ast.Preorder(e) {
		switch n := n.(type) {
		case *ast.SelectorExpr:
			bound[n.Sel] = true
		case *ast.KeyValueExpr:
			bound[n.Key] = true
		case *ast.Ident:
			if !bound[n] {
				names = append(names, n)
			}
		}
	}
	return names
}

// variablesNamed lists the variables called name in s and the blocks within it.
func variablesNamed(s *types.Scope, name string) []types.Object {
	var found []types.Object
	if v, ok := s.Lookup(name).(*types.Var); ok {
		found = append(found, v)
	}
	for child := range s.Children() {
		found = append(found, variablesNamed(child, name)...)
	}
	return found
}

// members lists the fields and methods of t, for suggestions.
func members(t types.Type) []string {
	var names []string
	t = pointee(t)
	if st, ok := t.Underlying().(*types.Struct); ok {
		for field := range st.Fields() {
			names = append(names, field.Name())
		}
	}
	for _, receiver := range []types.Type{t, types.NewPointer(t)} {
		for method := range types.NewMethodSet(receiver).Methods() {
			names = append(names, method.Obj().Name())
		}
	}
	return names
}
