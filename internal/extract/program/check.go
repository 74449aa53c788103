package program

import (
	"context"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/spec/directive"
)

// A unit is a package that has been, or is being, type-checked.
type unit struct {
	*Source
	pkg    *types.Package // nil if it or one of its imports does not compile
	syntax []*ast.File    // one for each of Files
	build  func()

	// These serve only while the program is loaded.
	info         *types.Info
	invariants   map[types.Object][]Invariant
	directives   []*directive.File // one for each of Files, or nil
	faults       Errors
	done         chan struct{}
	checker      *types.Checker            // of a package of the main module, for its drivers
	extraImports map[string]*types.Package // of those
	types        []*Type
}

// Check type-checks the sources and binds their annotations.
func Check(ctx context.Context, sources *Sources) (*Program, error) {
	p := &Program{
		Fset: token.NewFileSet(), Sizes: sources.Sizes,
		units: map[*types.Package]*unit{}, files: map[*token.File]parsedFile{}, specs: map[*ssa.Function]*Spec{},
		markers: map[token.Pos]*Marker{}, linked: map[types.Object]bool{}, automata: map[*Source][]File{},
	}
	units, bySource := p.checkAll(ctx, sources.All())
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	var faults Errors
	for _, u := range units {
		faults = append(faults, u.faults...)
	}
	if len(faults) > 0 {
		return nil, faults.sorted()
	}
	driven := map[string]bool{}
	for _, root := range sources.Roots {
		faults = append(faults, p.addDrivers(bySource[root], driven, sources.AllDrivers)...)
	}
	if len(faults) > 0 {
		return nil, faults.sorted()
	}

	p.SSA = ssa.NewProgram(p.Fset, ssa.NaiveForm|ssa.InstantiateGenerics)
	for _, u := range units {
		p.units[u.pkg] = u
		// Unlike Package.Build alone, OnceFunc repeats a panic, so no half-built code is read.
		pkg := p.SSA.CreatePackage(u.pkg, u.withDrivers(), u.info, true)
		u.build = sync.OnceFunc(func() { pkg.Build(); p.reorderPackage(pkg) })
		for i, file := range u.syntax {
			p.files[p.Fset.File(file.FileStart)] = parsedFile{file, u.Files[i].Text}
		}
		p.findLinked(u)
	}
	if faults := p.bind(units); len(faults) > 0 {
		return nil, faults.sorted()
	}
	graph := sync.OnceValue(func() *reliance { return newReliance(units) })
	listed, affected := map[string]bool{}, sources.Changes.affected(units, graph)
	for _, root := range sources.Roots {
		first := len(p.Funcs)
		p.listFuncs(bySource[root], listed, affected)
		p.listTypes(bySource[root], p.Funcs[first:], affected)
	}
	if sources.Fingerprints {
		p.addFingerprints(graph())
	}
	for _, u := range units {
		u.info, u.directives, u.checker = nil, nil, nil
	}
	return p, nil
}

// checkAll parses and type-checks the packages, as many at once as there are processors.
func (p *Program) checkAll(ctx context.Context, all []*Source) ([]*unit, map[*Source]*unit) {
	units := make([]*unit, len(all))
	bySource := map[*Source]*unit{}
	for i, src := range all {
		units[i] = &unit{Source: src, done: make(chan struct{})}
		bySource[src] = units[i]
	}
	processors := make(chan struct{}, runtime.GOMAXPROCS(0))
	work := func(f func()) {
		processors <- struct{}{}
		if ctx.Err() == nil {
			f()
		}
		<-processors
	}
	// Positions are laid out beforehand, so that their order does not depend on timing.
	next := p.Fset.Base() + 1
	for _, u := range units {
		base := next
		for _, file := range u.Files {
			next += len(file.Text) + 1
		}
		go func() {
			defer close(u.done)
			work(func() { u.parse(p.Fset, base) })
			for _, imported := range u.Imports {
				if <-bySource[imported].done; bySource[imported].pkg == nil {
					return
				}
			}
			if len(u.faults) == 0 {
				work(func() { u.typeCheck(p, bySource) })
			}
		}()
	}
	for _, u := range units {
		<-u.done
	}
	return units, bySource
}

func (u *unit) parse(fset *token.FileSet, base int) {
	for _, file := range u.Files {
		own := token.NewFileSet()
		own.AddFile("", -1, base-2) // so that the next file begins at base
		mode := parser.SkipObjectResolution
		if u.Main || hasLinkPragma(file.Text) {
			mode |= parser.ParseComments
		}
		syntax, err := parser.ParseFile(own, file.Name, file.Text, mode)
		fset.AddExistingFiles(own.File(token.Pos(base)))
		base += len(file.Text) + 1
		u.syntax = append(u.syntax, syntax)
		if list, ok := errors.AsType[scanner.ErrorList](err); ok {
			for _, e := range list {
				u.faults = append(u.faults, Error{e.Pos, e.Msg})
			}
		}
	}
}

type importer func(path string) (*types.Package, error)

func (f importer) Import(path string) (*types.Package, error) { return f(path) }

func (u *unit) typeCheck(p *Program, bySource map[*Source]*unit) {
	if u.Path == "unsafe" {
		u.pkg, u.syntax = types.Unsafe, nil
		return
	}
	u.info = newInfo()
	config := types.Config{
		Sizes: p.Sizes, GoVersion: u.GoVersion,
		Importer: importer(func(path string) (*types.Package, error) {
			if path == "unsafe" {
				return types.Unsafe, nil
			}
			if src := u.Imports[path]; src != nil {
				return bySource[src].pkg, nil
			}
			if pkg := u.extraImports[path]; pkg != nil {
				return pkg, nil
			}
			return nil, fmt.Errorf("package %s was not found", path)
		}),
		Error: func(err error) {
			e, _ := errors.AsType[types.Error](err)
			u.faults = append(u.faults, Error{p.Fset.Position(e.Pos), strings.TrimSpace(e.Msg)})
		},
	}
	pkg := types.NewPackage(u.Path, "")
	checker := types.NewChecker(&config, p.Fset, pkg, u.info)
	if checker.Files(u.syntax) == nil {
		u.pkg = pkg
	}
	if u.Main {
		u.checker = checker
	}
}

func newInfo() *types.Info {
	return &types.Info{
		Types:        map[ast.Expr]types.TypeAndValue{},
		Defs:         map[*ast.Ident]types.Object{},
		Uses:         map[*ast.Ident]types.Object{},
		Implicits:    map[ast.Node]types.Object{},
		Instances:    map[*ast.Ident]types.Instance{},
		Selections:   map[*ast.SelectorExpr]*types.Selection{},
		FileVersions: map[*ast.File]string{},
	}
}

// listFuncs adds the functions of a named package, except those of files that were listed already.
func (p *Program) listFuncs(u *unit, listed map[string]bool, affected func(types.Object) bool) {
	for i, file := range u.syntax {
		if u.Files[i].Glue || listed[u.Files[i].Name] {
			continue
		}
		listed[u.Files[i].Name] = true
		end, generated := 0, u.isGenerated(i)
		for _, decl := range file.Decls {
			start := end
			end = min(int(decl.End()-file.FileStart), len(u.Files[i].Text))
			decl, ok := decl.(*ast.FuncDecl)
			if !ok {
				continue
			}
			obj := u.info.Defs[decl.Name].(*types.Func)
			if fn := p.SSA.FuncValue(obj); fn != nil {
				p.Funcs = append(p.Funcs, &Func{
					Package: u.Path, Name: funcName(obj), Pos: p.Fset.Position(decl.Name.Pos()), Decl: decl, SSA: fn, Spec: p.specs[fn],
					Source: u.Source, Text: u.Files[i].Text[start:end], Ignores: u.ignores(i, decl.Name), Unchanged: !affected(obj), Generated: generated,
				})
			}
		}
	}
}

func (u *unit) ignores(file int, name *ast.Ident) []directive.Ignore {
	if u.directives == nil {
		return nil
	}
	return u.directives[file].Ignores[name]
}

func (u *unit) isGenerated(file int) bool {
	byCgo, _ := FromCgo(u.Files[file].Text)
	return !byCgo && ast.IsGenerated(u.syntax[file])
}

func (u *unit) withDrivers() []*ast.File {
	files := slices.Clip(u.syntax)
	for _, t := range u.types {
		files = append(files, t.drivers)
	}
	return files
}

func funcName(fn *types.Func) string {
	if recv := fn.Signature().Recv(); recv != nil {
		if named, ok := types.Unalias(pointee(recv.Type())).(*types.Named); ok {
			return named.Obj().Name() + "." + fn.Name()
		}
	}
	return fn.Name()
}

// pointee returns T for *T, and any other type as it is.
func pointee(t types.Type) types.Type {
	if ptr, ok := types.Unalias(t).(*types.Pointer); ok {
		return ptr.Elem()
	}
	return t
}
