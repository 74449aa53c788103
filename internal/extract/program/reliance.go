package program

import (
	"go/ast"
	"go/token"
	"go/types"
	"regexp"
	"slices"

	"golang.org/x/tools/go/types/typeutil"
)

// A reliance is the graph of what each declaration of the main module may rest on. It goes by names, so it may miss what
// only reflection or an alias connects. It chooses what to check, and never makes a verdict.
type reliance struct {
	main     map[*types.Package]bool
	restsOn  map[part][]part
	declared map[types.Object]declSite
}

// A part is a declaration or a field, or else all the methods of one name, which a call through an interface may run.
type part struct {
	object types.Object
	method string
	// alone says that it is only the text of the declaration, without what that rests on.
	alone bool
}

// A declSite is a declaration at package level, with its place.
type declSite struct {
	*unit
	file   int
	syntax ast.Decl
}

func newReliance(units []*unit) *reliance {
	r := &reliance{map[*types.Package]bool{}, map[part][]part{}, map[types.Object]declSite{}}
	for _, u := range units {
		r.main[u.pkg] = u.Main
	}
	for _, u := range units {
		for i := range u.directives {
			for _, decl := range u.syntax[i].Decls {
				for obj, node := range u.declarations(decl) {
					r.declared[obj] = declSite{u, i, decl}
					r.add(u, obj, node)
					if decl, ok := node.(*ast.FuncDecl); ok {
						r.addDirectives(obj, u.syntax[i], decl)
					}
				}
			}
		}
	}
	return r
}

// declarations maps what decl declares to its syntax.
func (u *unit) declarations(decl ast.Decl) map[types.Object]ast.Node {
	all := map[types.Object]ast.Node{}
	switch decl := decl.(type) {
	case *ast.FuncDecl:
		all[u.info.Defs[decl.Name]] = decl
	case *ast.GenDecl:
		for _, spec := range decl.Specs {
			switch spec := spec.(type) {
			case *ast.TypeSpec:
				all[u.info.Defs[spec.Name]] = spec
			case *ast.ValueSpec:
				for _, name := range spec.Names {
					if all[u.info.Defs[name]] = spec; spec.Values == nil && decl.Tok == token.CONST {
						all[u.info.Defs[name]] = decl
					}
				}
			}
		}
	}
	delete(all, nil)
	return all
}

func (r *reliance) link(user, on part) {
	if known := r.restsOn[user]; !slices.Contains(known[max(0, len(known)-8):], on) {
		r.restsOn[user] = append(known, on)
	}
}

func (r *reliance) rests(user, on types.Object) {
	switch named := on.(type) {
	case nil, *types.PkgName, *types.Label:
		return
	case *types.Func:
		if on = named.Origin(); named.Signature().Recv() != nil && types.IsInterface(named.Signature().Recv().Type()) {
			r.link(part{object: user}, part{method: on.Name()})
		}
	case *types.Var:
		if on = named.Origin(); !named.IsField() && named.Kind() != types.PackageVar {
			return
		}
	}
	if r.main[on.Pkg()] {
		r.link(part{object: user}, part{object: on})
	}
}

func (r *reliance) add(u *unit, obj types.Object, node ast.Node) {
	text := part{object: obj, alone: true}
	r.link(part{object: obj}, text)
	if fn, ok := obj.(*types.Func); ok && fn.Signature().Recv() != nil {
		r.link(part{method: fn.Name()}, part{object: obj})
	}
	// Who reads a package variable, or a field that holds code or a channel, rests on those who set it.
	// What is known of another private field comes from the text of those.
	sets := func(target ast.Expr) {
		for n := range ast.Preorder(target) {
			name, _ := n.(*ast.Ident)
			switch v, _ := u.info.Uses[name].(*types.Var); {
			case v == nil:
			case v.Kind() == types.PackageVar || v.IsField() && holdsBehaviour(v.Type()):
				r.rests(v.Origin(), obj)
			case v.IsField() && !v.Exported():
				r.link(part{object: v.Origin()}, text)
			}
		}
	}
	for n := range ast.Preorder(node) {
		switch n := n.(type) {
		case *ast.Ident:
			r.rests(obj, u.info.Uses[n])
			// So does what is known of the arguments of an unexported function, and of a private channel or group, from all who name it.
			switch used := u.info.Uses[n].(type) {
			case *types.Func:
				if !used.Exported() && used.Signature().Params().Len() > 0 {
					r.link(part{object: used.Origin()}, text)
				}
			case *types.Var:
				if used.IsField() && !used.Exported() && isWaitedOn(used) {
					r.link(part{object: used.Origin()}, text)
				}
			}
		case *ast.AssignStmt:
			for _, target := range n.Lhs {
				sets(target)
			}
		case *ast.IncDecStmt:
			sets(n.X)
		case *ast.KeyValueExpr:
			sets(n.Key)
		case *ast.UnaryExpr:
			if selected, ok := n.X.(*ast.SelectorExpr); ok && n.Op == token.AND {
				sets(selected.Sel)
			}
		case *ast.CallExpr:
			if callee, ok := typeutil.Callee(u.info, n).(*types.Func); ok && !r.main[callee.Pkg()] {
				r.addCallbacks(obj, u.info, n.Args)
			}
		}
	}
}

func isWaitedOn(field *types.Var) bool {
	named, ok := pointee(field.Type()).(*types.Named)
	return holdsChannel(field) || ok && named.Obj().Name() == "WaitGroup"
}

// addCallbacks is for the arguments of a library, which may call their exported methods.
func (r *reliance) addCallbacks(user types.Object, info *types.Info, args []ast.Expr) {
	for _, arg := range args {
		if named, ok := types.Unalias(pointee(info.TypeOf(arg))).(*types.Named); ok {
			for _, method := range typeutil.IntuitiveMethodSet(named, nil) {
				if method.Obj().Exported() {
					r.rests(user, method.Obj())
				}
			}
		}
	}
}

func holdsBehaviour(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Signature, *types.Interface, *types.Chan:
		return true
	case interface{ Elem() types.Type }:
		_, isCode := t.Elem().Underlying().(*types.Signature)
		return isCode
	}
	return false
}

var (
	directiveLine = regexp.MustCompile(`(?i)^//\s*fair:`)
	identifier    = regexp.MustCompile(`[\pL_][\pL\pN_]*`)
)

// addDirectives is for the names that only the directives of a function mention.
func (r *reliance) addDirectives(obj types.Object, file *ast.File, decl *ast.FuncDecl) {
	for _, group := range file.Comments {
		if group != decl.Doc && (group.Pos() < decl.Pos() || group.Pos() > decl.End()) {
			continue
		}
		for _, c := range group.List {
			if directiveLine.MatchString(c.Text) {
				for _, name := range identifier.FindAllString(c.Text, -1) {
					r.rests(obj, obj.Pkg().Scope().Lookup(name))
				}
			}
		}
	}
}
