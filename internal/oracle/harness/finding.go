package harness

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Finding is a program on which the command contradicts an oracle, or breaks down.
type Finding struct {
	Name    string   // for its package
	Version string   // of the language
	Flags   string   // of the command
	Files   []string // the text of the package that holds it
	Func    string   // F or T.F
	Want    Verdict
	Why     string // one line
}

// Contradict fails the run, and saves the finding as a module of one file, labelled as those of testprogs are.
func (r *Run) Contradict(f Finding) {
	r.Note("contradictions")
	text, err := f.source()
	if err != nil {
		r.t.Fatalf("%s: %s, and cannot be saved: %v", f.Name, f.Why, err)
	}
	if *findings == "" {
		r.t.Errorf("go %s:\n%s", f.Version, text)
		return
	}
	dir := filepath.Join(*findings, f.Name)
	Write(r.t, filepath.Join(dir, "go.mod"), goMod(f.Version))
	Write(r.t, filepath.Join(dir, f.Name+".go"), text)
	r.t.Errorf("%s: %s", dir, f.Why)
}

// A declaration is a top-level one, with the names that tie it to the others.
type declaration struct {
	text     string
	owners   []string // the names for whose sake it is kept
	mentions []string
	subject  bool
}

var labelLine = regexp.MustCompile(`(?m)^// (want|open): .*\n`)

// source returns the function and what it needs.
func (f Finding) source() (string, error) {
	var decls []*declaration
	imports := map[string]string{}
	for _, text := range f.Files {
		fset := token.NewFileSet()
		file, err := parser.ParseFile(fset, "", text, parser.ParseComments|parser.SkipObjectResolution)
		if err != nil {
			return "", err
		}
		for _, spec := range file.Imports {
			imports[ImportName(spec)] = text[spec.Pos()-file.FileStart : spec.End()-file.FileStart]
		}
		for _, decl := range file.Decls {
			decls = append(decls, f.describe(decl, text, file.FileStart))
		}
	}
	var body strings.Builder
	for _, d := range needed(decls) {
		if d.subject {
			fmt.Fprintf(&body, "// want: %s\n", f.Want)
		}
		body.WriteString(labelLine.ReplaceAllString(d.text, "") + "\n\n")
	}
	head := fmt.Sprintf("// Package %s: %s.\n", f.Name, f.Why)
	if f.Flags != "" {
		head += "//\n// flags: " + f.Flags + "\n"
	}
	head += "package " + f.Name + "\n"
	for _, name := range Qualifiers(body.String()) {
		if spec, ok := imports[name]; ok {
			head += "import " + spec + "\n"
		}
	}
	text, err := format.Source([]byte(head + "\n" + body.String()))
	return string(text), err
}

func (f Finding) describe(decl ast.Decl, text string, base token.Pos) *declaration {
	d := new(declaration)
	var doc *ast.CommentGroup
	switch decl := decl.(type) {
	case *ast.FuncDecl:
		owner, _, _ := strings.Cut(FuncName(decl), ".")
		doc, d.owners, d.subject = decl.Doc, []string{owner}, FuncName(decl) == f.Func
	case *ast.GenDecl:
		for _, spec := range decl.Specs {
			switch spec := spec.(type) {
			case *ast.TypeSpec:
				d.owners = append(d.owners, spec.Name.Name)
			case *ast.ValueSpec:
				for _, name := range spec.Names {
					d.owners = append(d.owners, name.Name)
				}
			}
		}
	}
	start := decl.Pos()
	if doc != nil {
		start = doc.Pos()
	}
	d.text = text[start-base : decl.End()-base]
	ast.Inspect(decl, func(n ast.Node) bool {
		if id, ok := n.(*ast.Ident); ok && id.Name != "_" {
			d.mentions = append(d.mentions, id.Name)
		}
		return true
	})
	if fn, ok := decl.(*ast.FuncDecl); ok && FuncName(fn) == "init" {
		d.owners = nil
		for n := range ast.Preorder(fn) {
			if assign, ok := n.(*ast.AssignStmt); ok {
				d.owners = append(d.owners, rootName(assign.Lhs[0]))
			}
		}
	}
	return d
}

// needed returns the subject and all that it leads to, in the order given.
func needed(decls []*declaration) []*declaration {
	kept, wanted := map[*declaration]bool{}, map[string]bool{}
	for before := -1; before != len(kept); {
		before = len(kept)
		for _, d := range decls {
			if !kept[d] && (d.subject || slices.ContainsFunc(d.owners, func(name string) bool { return wanted[name] })) {
				kept[d] = true
				for _, name := range d.mentions {
					wanted[name] = true
				}
			}
		}
	}
	return slices.DeleteFunc(decls, func(d *declaration) bool { return !kept[d] })
}

// FuncName returns the name by which the command knows a function: F or T.F.
func FuncName(fn *ast.FuncDecl) string {
	if fn.Recv != nil {
		return rootName(fn.Recv.List[0].Type) + "." + fn.Name.Name
	}
	return fn.Name.Name
}

// rootName returns the first name in an expression.
func rootName(e ast.Expr) string {
	for n := range ast.Preorder(e) {
		if id, ok := n.(*ast.Ident); ok {
			return id.Name
		}
	}
	return ""
}

// ImportName returns the name under which a file knows a package of the standard library.
func ImportName(spec *ast.ImportSpec) string {
	imported, _ := strconv.Unquote(spec.Path.Value)
	return cmp.Or(spec.Name, ast.NewIdent(path.Base(strings.TrimSuffix(imported, "/v2")))).Name
}

// Qualifiers returns the names before a dot that some declarations use and do not declare.
func Qualifiers(decls string) []string {
	file, _ := parser.ParseFile(token.NewFileSet(), "", "package p\n"+decls, 0)
	var names []string
	for n := range ast.Preorder(file) {
		if selector, ok := n.(*ast.SelectorExpr); ok {
			if id, ok := selector.X.(*ast.Ident); ok && id.Obj == nil {
				names = append(names, id.Name)
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}
