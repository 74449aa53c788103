// Package program loads Go packages and binds their annotations to them.
//
// Loading has two steps. [List] finds and reads the source files, which is
// enough to look a package up in the cache. [Check] parses and type-checks them,
// reads the directives, and puts markers into the syntax trees: calls of the
// builtin print that show, in SSA form, where events fire and loops begin.
// SSA itself is built a package at a time, when it is first needed.
package program

import (
	"bytes"
	"context"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"sort"
	"strings"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/spec/directive"
)

// A Program is a set of type-checked packages. It is safe for concurrent use.
type Program struct {
	Fset     *token.FileSet
	SSA      *ssa.Program
	Sizes    types.Sizes
	Funcs    []*Func // the declared functions of the named packages, in source order
	Types    []*Func // the types of those packages that have drivers
	Warnings Errors  // about directives that can have no effect

	units    map[*types.Package]*unit
	files    map[*token.File]parsedFile
	specs    map[*ssa.Function]*Spec
	markers  map[token.Pos]*Marker
	linked   map[types.Object]bool
	automata map[*Source][]File
	// instances holds, for each instance of a generic function, the func() that reorders it once.
	instances sync.Map
	surveys   sync.Map // of survey
}

type parsedFile struct {
	syntax *ast.File
	text   []byte
}

// A Func is a declared function or method. Among [Program.Types] it is a type, with the syntax and the code of its first driver.
type Func struct {
	Package string
	Name    string // F or T.F
	Pos     token.Position
	Decl    *ast.FuncDecl
	SSA     *ssa.Function
	Spec    *Spec   // nil if its doc comment has no directive
	Source  *Source // its package
	Text    []byte  // its declaration, and all between that and the one before
	Ignores []directive.Ignore
	// Unchanged says that it, and all that it rests on, is outside of [Sources.Changes].
	Unchanged   bool
	Fingerprint Fingerprint
	Generated   bool // its file says so
	// Type is set for a type, and Receiver for a method of a type that has drivers.
	Type, Receiver *Type
}

// IsExported reports whether another package can name f.
func (f *Func) IsExported() bool {
	return !slices.ContainsFunc(strings.Split(f.Name, "."), func(name string) bool { return !token.IsExported(name) })
}

// IsEntry reports whether f is a test, or a client can call it. An example or a helper of tests is neither.
func (f *Func) IsEntry() bool {
	return f.IsExported() && !(strings.HasSuffix(f.Pos.Filename, "_test.go") && !strings.HasPrefix(f.Name, "Test"))
}

// Start returns where the declaration of f begins.
func (f *Func) Start() token.Pos {
	if f.Type != nil {
		return f.Type.spec.Pos()
	}
	return f.Decl.Pos()
}

// A Spec is the directives of a function's doc comment, type-checked.
type Spec struct {
	*directive.Func
	Pre, Post, Rank []*Expr // requires, ensures, decreases
	// Atoms holds, by canonical name, the argument of each {..}, send, recv,
	// closed, held and waiting. A `blocks` name has none.
	Atoms map[string]*Expr
	// Links holds the fields, methods and interface types that are declared acyclic.
	Links   []types.Object
	Settled []Settled
}

// An Expr is a type-checked expression of an annotation. The objects that Info
// gives for old, result and pending have no position.
type Expr struct {
	Text   string
	Pos    token.Pos
	Syntax ast.Expr
	Info   *types.Info
	// Inner says that it names a variable of an inner block or of a callee, and
	// so matches operations by their spelling. Info may then be nil.
	Inner bool
}

// Load is [List] followed by [Check].
func Load(ctx context.Context, cfg Config) (*Program, error) {
	sources, err := List(ctx, cfg)
	if err != nil {
		return nil, err
	}
	return Check(ctx, sources)
}

// Build builds the package of fn, and reports whether fn has a body, which may then be read.
func (p *Program) Build(fn *ssa.Function) bool {
	if pkg := declared(fn).Pkg; pkg != nil {
		p.BuildPackage(pkg)
	}
	if instance := outermost(fn); instance.Origin() != nil {
		once, ok := p.instances.Load(instance)
		if !ok {
			once, _ = p.instances.LoadOrStore(instance, sync.OnceFunc(func() { p.reorder(instance) }))
		}
		once.(func())()
	}
	return len(fn.Blocks) > 0
}

func (p *Program) reorderPackage(pkg *ssa.Package) {
	for _, fn := range p.functionsOf(pkg) {
		p.reorder(fn)
	}
}

// BuildPackage builds the bodies of the functions of pkg, once.
func (p *Program) BuildPackage(pkg *ssa.Package) { p.units[pkg.Pkg].build() }

// InMainModule reports whether fn, or the function that it is part of, an
// instance of or a wrapper of, belongs to the main module or to a named package.
func (p *Program) InMainModule(fn *ssa.Function) bool {
	u := p.unitOf(fn)
	return u != nil && u.Main
}

func (p *Program) unitOf(fn *ssa.Function) *unit {
	fn = declared(fn)
	var pkg *types.Package
	if fn.Pkg != nil {
		pkg = fn.Pkg.Pkg
	} else if obj := fn.Object(); obj != nil {
		pkg = obj.Pkg()
	}
	return p.units[pkg]
}

// SpecOf returns the directives of fn or of its generic origin, or nil.
func (p *Program) SpecOf(fn *ssa.Function) *Spec {
	if fn.Parent() != nil {
		return nil
	}
	return p.specs[declared(fn)]
}

// Linked reports whether the linker or assembly code may give g a value that no Go statement does.
func (p *Program) Linked(g *ssa.Global) bool { return p.linked[g.Object()] }

// Stampable reports whether -ldflags=-X can replace the initial value of g.
func Stampable(g *ssa.Global) bool {
	return types.Identical(pointee(g.Type()), types.Typ[types.String])
}

// Automata returns the files that the //fair:automaton directives of src name, as they were read.
func (p *Program) Automata(src *Source) []File { return p.automata[src] }

// declared returns the function whose declaration holds the code of fn.
func declared(fn *ssa.Function) *ssa.Function {
	fn = outermost(fn)
	if origin := fn.Origin(); origin != nil {
		return origin
	}
	return fn
}

func outermost(fn *ssa.Function) *ssa.Function {
	for fn.Parent() != nil {
		fn = fn.Parent()
	}
	return fn
}

// spells reports whether the source has token at pos.
func (p *Program) spells(pos token.Pos, token string) bool {
	file := p.Fset.File(pos)
	return file != nil && bytes.HasPrefix(p.files[file].text[file.Offset(pos):], []byte(token))
}

// Enclosing returns the syntax nodes round pos, innermost first, or nil if there are none.
func (p *Program) Enclosing(pos token.Pos) []ast.Node {
	file := p.files[p.Fset.File(pos)].syntax
	if file == nil {
		return nil
	}
	path := []ast.Node{file}
	i := sort.Search(len(file.Decls), func(i int) bool { return file.Decls[i].End() > pos })
	if i < len(file.Decls) {
		for n := within(file.Decls[i], pos); n != nil; n = childAt(n, pos) {
			path = append(path, n)
		}
	}
	slices.Reverse(path)
	return path
}

// within returns n if it holds pos and is not a marker, and otherwise nil.
func within(n ast.Node, pos token.Pos) ast.Node {
	if n.Pos() <= pos && pos < n.End() && !isMarker(n) {
		return n
	}
	return nil
}

func childAt(parent ast.Node, pos token.Pos) (child ast.Node) {
	ast.Inspect(parent, func(n ast.Node) bool {
		if n != nil && n != parent && child == nil {
			child = within(n, pos)
		}
		return n == parent
	})
	return child
}
