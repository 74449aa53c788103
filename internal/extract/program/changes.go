package program

import (
	"go/ast"
	"go/token"
	"go/types"
	"regexp"
	"slices"

	"golang.org/x/tools/go/types/typeutil"
)

// Changes says what differs from an earlier state of the source.
type Changes struct {
	Everything bool
	Names      map[string]map[string]bool // by folder, the declarations at package level, with T.F for a method
	Files      map[string]bool
}

// A reliance is the graph of what each declaration of the main module may rest on, with its edges reversed.
type reliance struct {
	main map[*types.Package]bool
	// dependents is keyed by what is mentioned, methodUsers by the name of a method that is called through an interface.
	dependents  map[types.Object][]types.Object
	methodUsers map[string][]types.Object
}

// affected returns a test of whether a declaration, or one that it rests on, is among the changes.
func (c *Changes) affected(units []*unit) func(types.Object) bool {
	everything := func(types.Object) bool { return true }
	if c == nil || c.Everything {
		return everything
	}
	r := &reliance{map[*types.Package]bool{}, map[types.Object][]types.Object{}, map[string][]types.Object{}}
	for _, u := range units {
		if r.main[u.pkg] = u.Main; !u.Main && c.Names[u.Dir] != nil {
			return everything // a vendored or replaced module
		}
	}
	var work []types.Object
	for _, u := range units {
		for i, found := range u.directives {
			for obj, node := range u.declarations(u.syntax[i]) {
				r.add(u, obj, node)
				name, changed := obj.Name(), slices.ContainsFunc(u.Assembly, func(f File) bool { return c.Files[f.Name] })
				if decl, ok := node.(*ast.FuncDecl); ok {
					if name = funcName(obj.(*types.Func)); found.Funcs[decl] != nil {
						for _, claim := range found.Funcs[decl].Claims {
							changed = changed || c.Files[claim.Path]
						}
					}
					r.addDirectives(obj, u.syntax[i], decl)
				}
				// What an init function did before is no longer in sight.
				_, isVariable := obj.(*types.Var)
				if changed || c.Names[u.Dir][name] || isVariable && c.Names[u.Dir]["init"] {
					work = append(work, obj)
				}
			}
		}
	}
	affected := map[types.Object]bool{}
	for ; len(work) > 0; work = work[1:] {
		if obj := work[0]; !affected[obj] {
			affected[obj], work = true, append(work, r.dependents[obj]...)
			if fn, ok := obj.(*types.Func); ok && fn.Signature().Recv() != nil {
				work = append(work, r.methodUsers[fn.Name()]...)
			}
		}
	}
	return func(obj types.Object) bool { return affected[obj] }
}

// declarations maps what file declares at package level to its syntax.
func (u *unit) declarations(file *ast.File) map[types.Object]ast.Node {
	all := map[types.Object]ast.Node{}
	for _, decl := range file.Decls {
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
	}
	delete(all, nil)
	return all
}

func (r *reliance) rests(user, on types.Object) {
	switch on := on.(type) {
	case nil:
	case *types.Func:
		if recv := on.Signature().Recv(); recv != nil && types.IsInterface(recv.Type()) {
			r.methodUsers[on.Name()] = append(r.methodUsers[on.Name()], user)
		}
		r.dependents[on.Origin()] = append(r.dependents[on.Origin()], user)
	case *types.Var:
		r.dependents[on.Origin()] = append(r.dependents[on.Origin()], user)
	default:
		r.dependents[on] = append(r.dependents[on], user)
	}
}

func (r *reliance) add(u *unit, obj types.Object, node ast.Node) {
	// Who reads a package variable, or a field that holds code or a channel, rests on those who set it.
	sets := func(target ast.Expr) {
		for n := range ast.Preorder(target) {
			name, _ := n.(*ast.Ident)
			if v, ok := u.info.Uses[name].(*types.Var); ok && (v.Kind() == types.PackageVar || v.IsField() && holdsBehaviour(v.Type())) {
				r.rests(v.Origin(), obj)
			}
		}
	}
	for n := range ast.Preorder(node) {
		switch n := n.(type) {
		case *ast.Ident:
			r.rests(obj, u.info.Uses[n])
		case *ast.AssignStmt:
			for _, target := range n.Lhs {
				sets(target)
			}
		case *ast.IncDecStmt:
			sets(n.X)
		case *ast.KeyValueExpr:
			sets(n.Key)
		case *ast.CallExpr:
			if callee, ok := typeutil.Callee(u.info, n).(*types.Func); ok && !r.main[callee.Pkg()] {
				r.addCallbacks(obj, u.info, n.Args)
			}
		}
	}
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
