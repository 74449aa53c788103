package since

import (
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A comparison holds the declarations of the changed files of one folder, by name, so that moving one changes nothing.
type comparison struct {
	before, after map[string][]string
}

func newComparison() *comparison { return &comparison{map[string][]string{}, map[string][]string{}} }

func (c *comparison) add(before, after []byte) {
	addDeclarations(c.before, before)
	addDeclarations(c.after, after)
}

// changed returns the names, F or T.F, whose declarations differ. A type that has lost a method has changed.
func (c *comparison) changed() map[string]bool {
	names := map[string]bool{}
	for name, texts := range c.after {
		if !slices.Equal(texts, c.before[name]) {
			names[name] = true
		}
	}
	for name := range c.before {
		if c.after[name] == nil {
			owner, _, _ := strings.Cut(name, ".")
			names[owner] = true
		}
	}
	return names
}

// addDeclarations adds what each name of a file stands for: its tokens, its directives, and the imports that it uses.
func addDeclarations(all map[string][]string, text []byte) {
	fset := token.NewFileSet()
	file, _ := parser.ParseFile(fset, "", text, parser.ParseComments|parser.SkipObjectResolution)
	if !file.Package.IsValid() {
		return
	}
	span := func(doc *ast.CommentGroup, from, to token.Pos) string {
		if doc != nil {
			from = doc.Pos()
		}
		at := fset.File(file.Package).Offset
		return tokens(text[at(from):max(at(from), at(to))])
	}
	constraints := span(nil, file.FileStart, file.Package)
	add := func(name string, n ast.Node, own string) {
		all[name] = append(all[name], constraints+importsOf(file, n)+own)
	}
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			add(funcName(decl), decl, span(decl.Doc, decl.Pos(), decl.End()))
		case *ast.GenDecl:
			doc := span(decl.Doc, decl.Pos(), decl.Pos())
			for _, spec := range decl.Specs {
				switch spec := spec.(type) {
				case *ast.TypeSpec:
					add(spec.Name.Name, spec, doc+span(spec.Doc, spec.Pos(), spec.End()))
				case *ast.ValueSpec:
					own := doc + span(spec.Doc, spec.Pos(), spec.End())
					if decl.Tok == token.CONST && (spec.Values == nil || strings.Contains(own, "iota")) {
						own = span(nil, decl.Pos(), spec.End()) // its value turns on those above it
					}
					for _, name := range spec.Names {
						add(name.Name, spec, own)
					}
				}
			}
		}
	}
}

func funcName(decl *ast.FuncDecl) string {
	if decl.Recv != nil && len(decl.Recv.List) > 0 {
		for n := range ast.Preorder(decl.Recv.List[0].Type) {
			if owner, ok := n.(*ast.Ident); ok {
				return owner.Name + "." + decl.Name.Name
			}
		}
	}
	return decl.Name.Name
}

// importsOf joins the imports that n may use. Only types could tell for sure, so it goes by the look of the path.
func importsOf(file *ast.File, n ast.Node) (paths string) {
	qualifiers := map[string]bool{".": true}
	for n := range ast.Preorder(n) {
		if selector, ok := n.(*ast.SelectorExpr); ok {
			if name, ok := selector.X.(*ast.Ident); ok {
				qualifiers[name.Name] = true
			}
		}
	}
	for _, spec := range file.Imports {
		path, _ := strconv.Unquote(spec.Path.Value)
		names := strings.FieldsFunc(path, func(r rune) bool { return strings.ContainsRune("/.-", r) })
		if names = names[max(0, len(names)-2):]; spec.Name != nil {
			names = []string{spec.Name.Name}
		}
		if slices.ContainsFunc(names, func(name string) bool { return qualifiers[name] }) {
			paths += path + " "
		}
	}
	return paths
}

var directive = regexp.MustCompile(`(?i)^//\s*(fair|go):`)

// tokens returns text without its spacing, and without the comments that are no directives.
func tokens(text []byte) string {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(text)), text, nil, scanner.ScanComments)
	var b strings.Builder
	for {
		switch _, tok, literal := s.Scan(); {
		case tok == token.EOF:
			return b.String()
		case tok != token.COMMENT || directive.MatchString(literal):
			b.WriteString(tok.String() + literal + " ")
		}
	}
}
