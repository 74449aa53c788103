package program

import (
	"bytes"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/fairprove/fairprove/internal/spec/directive"
)

// skippedFiles finds the directives that would otherwise be passed over in silence.
func skippedFiles(roots []*packages.Package, tests bool) []string {
	var files []string
	for _, pkg := range roots {
		files = append(files, pkg.IgnoredFiles...)
		if tests || pkg.PkgPath == "command-line-arguments" {
			continue
		}
		entries, _ := os.ReadDir(pkg.Dir)
		for _, entry := range entries {
			if strings.HasSuffix(entry.Name(), "_test.go") {
				files = append(files, filepath.Join(pkg.Dir, entry.Name()))
			}
		}
	}
	slices.Sort(files)
	return slices.DeleteFunc(slices.Compact(files), func(name string) bool { return !hasDirectives(name) })
}

func hasDirectives(name string) bool {
	if filepath.Ext(name) != ".go" {
		return false
	}
	text, _ := os.ReadFile(name)
	if !bytes.Contains(text, []byte("air:")) && !bytes.Contains(text, []byte("AIR:")) {
		return false
	}
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, name, text, parser.ParseComments|parser.SkipObjectResolution)
	return err == nil && Annotated(fset, file)
}

// Annotated reports whether file has a directive, be it sound or faulty.
func Annotated(fset *token.FileSet, file *ast.File) bool {
	found, faults := directive.Scan(fset, file)
	return len(faults)+len(found.Funcs)+len(found.Events)+len(found.Loops)+len(found.Warnings) > 0
}
