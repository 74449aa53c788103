package vet

import (
	"fmt"
	"go/ast"
	"path"
	"path/filepath"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/fairprove/fairprove/internal/spec/directive"
)

// replayNote goes with a result that go vet will cache, though another run might give another.
const replayNote = "go vet repeats this until the package changes: run it with -a, or use fairvet"

// reportUnseenAutomata reports the automata whose files are not part of go vet's key, as embedded files are.
func (r *reporter) reportUnseenAutomata() {
	for _, file := range r.pass.Files {
		found, _ := directive.Scan(r.pass.Fset, file) // the driver reports the faults
		dir := filepath.Dir(r.pass.Fset.Position(file.Package).Filename)
		for _, decl := range file.Decls {
			fn, _ := decl.(*ast.FuncDecl)
			if found.Funcs[fn] == nil {
				continue
			}
			for _, claim := range found.Funcs[fn].Claims {
				name, _ := filepath.Rel(dir, claim.Path)
				if name = filepath.ToSlash(name); claim.Path != "" && !embeds(r.pass, name) {
					r.report(r.pass.Fset.Position(claim.Pos), fmt.Sprintf(
						"go vet's cache would not notice a change to %s: name it in a //go:embed line of this package, or use fairvet", name))
				}
			}
		}
	}
}

// embeds reports whether a //go:embed line of the package matches the file itself.
func embeds(pass *analysis.Pass, name string) bool {
	for _, file := range pass.Files {
		for _, group := range file.Comments {
			for _, comment := range group.List {
				d, ok := ast.ParseDirective(comment.Slash, comment.Text)
				if !ok || d.Tool != "go" || d.Name != "embed" {
					continue
				}
				patterns, _ := d.ParseArgs() // the go command has refused faulty ones
				for _, pattern := range patterns {
					if match, _ := path.Match(strings.TrimPrefix(pattern.Arg, "all:"), name); match {
						return true
					}
				}
			}
		}
	}
	return false
}
