package program

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/fairprove/fairprove/internal/spec/directive"
)

// An index finds the declarations of the main module. It is filled on first use.
type index struct {
	units   []*unit
	decls   map[types.Object]declaration
	methods map[string][]types.Object
	funcs   map[string]bool
}

type declaration struct {
	node       ast.Node
	info       *types.Info
	directives *directive.File
}

// A reach holds the names that are written in the code which a function may run.
type reach struct {
	events, calls, blocks, variables map[string]bool
	results                          map[string][]types.Type // of the calls, by name
	sources                          map[string]bool         // all that can be declared finite
	// remote is set if it has a value of a package whose calls wait for another machine or process.
	remote bool
}

func (x *index) fill() {
	if x.decls != nil {
		return
	}
	x.decls, x.methods, x.funcs = map[types.Object]declaration{}, map[string][]types.Object{}, map[string]bool{}
	for _, u := range x.units {
		for i, found := range u.directives {
			for _, decl := range u.syntax[i].Decls {
				x.add(declaration{decl, u.info, found})
			}
		}
	}
}

func (x *index) add(d declaration) {
	switch decl := d.node.(type) {
	case *ast.FuncDecl:
		obj := d.info.Defs[decl.Name]
		x.decls[obj] = d
		x.funcs[obj.Name()] = true
		if decl.Recv != nil {
			x.methods[obj.Name()] = append(x.methods[obj.Name()], obj)
		}
	case *ast.GenDecl:
		if decl.Tok != token.VAR {
			return
		}
		for _, spec := range decl.Specs {
			for _, name := range spec.(*ast.ValueSpec).Names {
				x.decls[d.info.Defs[name]] = declaration{spec, d.info, d.directives}
			}
		}
	}
}

// declares reports whether the main module has a function or method of that name.
func (x *index) declares(name string) bool {
	x.fill()
	return x.funcs[name]
}

// reachedFrom follows every mention of a function, a method or a package
// variable. A value of a named type brings in all its methods, since it may be
// put in an interface. That is more than can run, and never less.
func (x *index) reachedFrom(fn *types.Func) *reach {
	x.fill()
	r := &reach{
		events: map[string]bool{}, calls: map[string]bool{}, blocks: map[string]bool{}, variables: map[string]bool{},
		sources: map[string]bool{}, results: map[string][]types.Type{},
	}
	seen := map[types.Object]bool{fn: true}
	work := []types.Object{fn}
	for len(work) > 0 {
		d, ok := x.decls[work[0]]
		work = work[1:]
		if !ok {
			continue
		}
		r.addDirectives(d)
		for n := range ast.Preorder(d.node) {
			if name, ok := n.(*ast.Ident); ok && !r.remote {
				r.remote = isRemote(d.info.ObjectOf(name))
			}
			switch n := n.(type) {
			case *ast.CallExpr:
				r.calls[calledName(n.Fun)], r.sources[calledName(n.Fun)] = true, true
				if t := d.info.TypeOf(n); t != nil {
					r.results[calledName(n.Fun)] = append(r.results[calledName(n.Fun)], t)
				}
			case *ast.UnaryExpr:
				if n.Op == token.ARROW {
					r.sources[calledName(n.X)] = true
				}
			case *ast.RangeStmt:
				r.sources[calledName(n.X)] = true
			case *ast.AssignStmt:
				for _, target := range n.Lhs {
					if _, isVariable := target.(*ast.Ident); !isVariable {
						r.sources[calledName(target)] = true
					}
				}
			case *ast.BinaryExpr:
				if n.Op == token.LSS || n.Op == token.LEQ || n.Op == token.GTR || n.Op == token.GEQ {
					r.sources[limitName(n.X, d.info)], r.sources[limitName(n.Y, d.info)] = true, true
				}
			case *ast.Ident:
				if _, ok := d.info.Defs[n].(*types.Var); ok {
					r.variables[n.Name] = true
				}
				for _, obj := range x.behind(d.info.Uses[n]) {
					if !seen[obj] {
						seen[obj] = true
						work = append(work, obj)
					}
				}
			}
		}
	}
	return r
}

// isRemote reports whether obj, or its type, is of a package whose calls wait for another machine or process.
func isRemote(obj types.Object) bool {
	if v, ok := obj.(*types.Var); ok {
		t := types.Unalias(v.Type())
		if pointer, ok := t.(*types.Pointer); ok {
			t = types.Unalias(pointer.Elem())
		}
		if named, ok := t.(*types.Named); ok {
			obj = named.Obj()
		}
	}
	return obj != nil && obj.Pkg() != nil && slices.Contains([]string{"net", "net/http", "database/sql", "os/exec"}, obj.Pkg().Path())
}

// awaits reports whether name may be that of a call which waits for another machine or process.
func (r *reach) awaits(name string) bool {
	return r.remote && (r.calls[name] || name == "Read" || name == "Write" || name == "Accept")
}

// behind lists the declarations whose code a mention of obj may run.
func (x *index) behind(obj types.Object) []types.Object {
	switch obj := obj.(type) {
	case *types.Func:
		if recv := obj.Signature().Recv(); recv != nil && types.IsInterface(recv.Type()) {
			return x.methods[obj.Name()]
		}
		return []types.Object{obj.Origin()}
	case *types.Var:
		return []types.Object{obj}
	case *types.TypeName:
		var methods []types.Object
		if named, ok := types.Unalias(obj.Type()).(*types.Named); ok {
			for method := range named.Origin().Methods() {
				methods = append(methods, method)
			}
		}
		return methods
	}
	return nil
}

func (r *reach) addDirectives(d declaration) {
	for _, e := range d.directives.Events {
		if d.node.Pos() <= e.Pos && e.Pos < d.node.End() {
			r.events[e.Name] = true
		}
	}
	if decl, ok := d.node.(*ast.FuncDecl); ok && d.directives.Funcs[decl] != nil {
		for _, word := range d.directives.Funcs[decl].Blocks {
			r.blocks[lastName(word.Text)] = true
		}
	}
}

// calledName returns f for a call written f(...), x.f(...) or f[T](...).
func calledName(fun ast.Expr) string {
	switch fun := ast.Unparen(fun).(type) {
	case *ast.Ident:
		return fun.Name
	case *ast.SelectorExpr:
		return fun.Sel.Name
	case *ast.IndexExpr:
		return calledName(fun.X)
	case *ast.IndexListExpr:
		return calledName(fun.X)
	}
	return ""
}

// limitName returns x for an operand written x, *x, len(x) or T(x), where x may be a field or a call too.
func limitName(e ast.Expr, info *types.Info) string {
	switch e := ast.Unparen(e).(type) {
	case *ast.StarExpr:
		return limitName(e.X, info)
	case *ast.CallExpr:
		if fun := info.Types[e.Fun]; len(e.Args) == 1 && (fun.IsType() || fun.IsBuiltin()) {
			return limitName(e.Args[0], info)
		}
	}
	return calledName(e)
}
