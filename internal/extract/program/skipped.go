package program

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/build/constraint"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/fairprove/fairprove/internal/spec/directive"
)

// A Skipped is a file that has directives but is not loaded.
type Skipped struct{ File, Why string }

// Pos gives the start of the file.
func (s Skipped) Pos() token.Position { return token.Position{Filename: s.File, Line: 1, Column: 1} }

// Note is what to tell the user.
func (s Skipped) Note() string { return "note: the directives here are not checked: " + s.Why }

// skippedFiles finds the directives that would otherwise be passed over in silence.
func skippedFiles(query packages.Config, patterns []string, roots []*packages.Package) (skipped []Skipped) {
	var ignored, tests []string
	for _, pkg := range slices.Concat(roots, excludedPackages(query, patterns, roots)) {
		ignored = append(ignored, pkg.IgnoredFiles...)
		if query.Tests || pkg.PkgPath == "command-line-arguments" || pkg.Dir == "" {
			continue
		}
		tests = append(tests, slices.DeleteFunc(goFiles(pkg.Dir), func(name string) bool { return !strings.HasSuffix(name, "_test.go") })...)
	}
	for _, name := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(ignored, tests)))) {
		file := annotatedFile(name)
		if file == nil {
			continue
		}
		var why []string
		if slices.Contains(tests, name) {
			why = append(why, "it is a test file (use -test)")
		}
		if slices.Contains(ignored, name) {
			why = append(why, whyExcluded(file))
		}
		skipped = append(skipped, Skipped{name, strings.Join(why, ", and ")})
	}
	return skipped
}

func whyExcluded(file *ast.File) string {
	for _, group := range file.Comments {
		for _, c := range group.List {
			if c.Pos() < file.Package && constraint.IsGoBuild(c.Text) {
				return fmt.Sprintf("this build leaves it out, and it has %q (see -tags, GOOS and GOARCH)", c.Text)
			}
		}
	}
	if slices.ContainsFunc(file.Imports, func(spec *ast.ImportSpec) bool { return spec.Path.Value == `"C"` }) {
		return "this build leaves it out, and it uses cgo (see CGO_ENABLED)"
	}
	return "its name is for another platform (see GOOS and GOARCH)"
}

// excludedPackages returns the packages with directives that a wildcard leaves out, because the build takes none of their files.
func excludedPackages(query packages.Config, patterns []string, roots []*packages.Package) []*packages.Package {
	seen := map[string]bool{}
	for _, pkg := range roots {
		seen[pkg.Dir] = true
	}
	var suspects []string
	for _, pattern := range folderPatterns(query, patterns) {
		for _, dir := range matchingFolders(pattern) {
			if !seen[dir] && slices.ContainsFunc(goFiles(dir), func(name string) bool { return annotatedFile(name) != nil }) {
				suspects = append(suspects, dir)
			}
			seen[dir] = true
		}
	}
	if len(suspects) == 0 {
		return nil
	}
	query.Mode, query.Tests = packages.NeedName|packages.NeedFiles, false
	found, _ := packages.Load(&query, suspects...) // a failure costs only the notes
	return slices.DeleteFunc(found, func(pkg *packages.Package) bool { return len(pkg.GoFiles) > 0 })
}

// folderPatterns rewrites the wildcards among patterns as absolute paths, as far as they speak of the main modules.
func folderPatterns(query packages.Config, patterns []string) (folders []string) {
	var modules []mainModule
	for _, pattern := range patterns {
		if pattern == "all" || pattern == "work" {
			pattern = "..."
		}
		prefix, _, wild := strings.Cut(pattern, "...")
		switch {
		case !wild:
		case filepath.IsAbs(pattern):
			folders = append(folders, pattern)
		case strings.HasPrefix(prefix, "."):
			dir, _ := filepath.Abs(query.Dir)
			folders = append(folders, filepath.Join(dir, pattern))
		default:
			if modules == nil {
				modules = mainModules(query.Context, query.Dir)
			}
			for _, m := range modules {
				if rest, ok := strings.CutPrefix(pattern, m.Path+"/"); ok {
					folders = append(folders, filepath.Join(m.Dir, rest))
				} else if pattern == prefix+"..." && strings.HasPrefix(m.Path, prefix) {
					folders = append(folders, filepath.Join(m.Dir, "..."))
				}
			}
		}
	}
	return folders
}

// matchingFolders lists the folders that the go command looks at for an absolute pattern.
func matchingFolders(pattern string) (dirs []string) {
	expr := regexp.QuoteMeta(filepath.ToSlash(pattern))
	if stem, ok := strings.CutSuffix(expr, `/\.\.\.`); ok {
		expr = stem + "(/.*)?"
	}
	matches, err := regexp.Compile("^" + strings.ReplaceAll(expr, `\.\.\.`, ".*") + "$")
	if err != nil {
		return nil
	}
	prefix, _, _ := strings.Cut(pattern, "...")
	top := filepath.Dir(prefix + "_")
	// Unlike filepath.WalkDir, this follows top if it is a link.
	_ = fs.WalkDir(os.DirFS(top), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return nil
		}
		dir := filepath.Join(top, name)
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); name != "." && (err == nil || isHidden(entry.Name()) || entry.Name() == "testdata" || entry.Name() == "vendor") {
			return fs.SkipDir
		}
		if matches.MatchString(filepath.ToSlash(dir)) {
			dirs = append(dirs, dir)
		}
		return nil
	})
	return dirs
}

func isHidden(name string) bool { return name[0] == '.' || name[0] == '_' }

func goFiles(dir string) (names []string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == ".go" && !isHidden(entry.Name()) {
			names = append(names, filepath.Join(dir, entry.Name()))
		}
	}
	return names
}

// annotatedFile returns the syntax of the named file if it has directives, and otherwise nil.
func annotatedFile(name string) *ast.File {
	if filepath.Ext(name) != ".go" {
		return nil
	}
	text, _ := os.ReadFile(name)
	if !bytes.Contains(text, []byte("air:")) && !bytes.Contains(text, []byte("AIR:")) {
		return nil
	}
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, name, text, parser.ParseComments|parser.SkipObjectResolution)
	if err == nil && Annotated(fset, file) || err != nil && bytes.Contains(text, []byte("//fair:")) {
		return file
	}
	return nil
}

// Annotated reports whether file has a directive, be it sound or faulty.
func Annotated(fset *token.FileSet, file *ast.File) bool {
	found, faults := directive.Scan(fset, file)
	return len(faults)+len(found.Funcs)+len(found.Events)+len(found.Loops)+len(found.Ignores)+len(found.Closes)+len(found.Invariants)+len(found.Warnings) > 0
}
