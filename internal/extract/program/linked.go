package program

import (
	"bytes"
	"go/ast"
	"regexp"
	"strings"

	"golang.org/x/tools/go/ssa"
)

var assemblySymbol = regexp.MustCompile(`·([\pL_][\pL\d_]*)`)

func hasLinkPragma(text []byte) bool {
	return bytes.Contains(text, []byte("//go:embed")) || bytes.Contains(text, []byte("//go:linkname"))
}

// findLinked records the variables and functions of u that go:embed, go:linkname or assembly code names.
func (p *Program) findLinked(u *unit) {
	mark := func(name string) {
		if object := u.pkg.Scope().Lookup(name); object != nil {
			p.linked[object] = true
		}
	}
	for _, file := range u.Assembly {
		for _, m := range assemblySymbol.FindAllSubmatch(file.Text, -1) {
			mark(string(m[1]))
		}
	}
	for _, file := range u.syntax {
		for _, group := range file.Comments {
			for _, c := range group.List {
				if rest, ok := strings.CutPrefix(c.Text, "//go:linkname "); ok {
					name, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
					mark(name)
				} else if strings.HasPrefix(c.Text, "//go:embed") {
					mark(nextVariable(file, c))
				}
			}
		}
	}
}

// CalledByLinker reports whether code that is not Go, or that names it by go:linkname, may call fn.
func (p *Program) CalledByLinker(fn *ssa.Function) bool { return p.linked[fn.Object()] }

// nextVariable returns the name of the first package variable declared after c, or "".
func nextVariable(file *ast.File, c *ast.Comment) string {
	for _, decl := range file.Decls {
		if decl, ok := decl.(*ast.GenDecl); ok {
			for _, spec := range decl.Specs {
				if spec, ok := spec.(*ast.ValueSpec); ok && spec.Pos() > c.Pos() {
					return spec.Names[0].Name
				}
			}
		}
	}
	return ""
}
