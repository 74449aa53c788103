package program

import (
	"cmp"
	"context"
	"errors"
	"go/token"
	"go/types"
	"maps"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/packages"
)

// Config says which packages to load.
type Config struct {
	Dir      string   // where patterns are resolved; "" is the current folder
	Patterns []string // as go vet takes them
	Tags     string   // as the go command's -tags
	Tests    bool     // include test files
	// KeepGoing has [List] drop the packages with faults, as long as there are others.
	KeepGoing bool
}

// Sources is the text of the named packages and of all that they import.
type Sources struct {
	Roots []*Source // the named packages, by path
	Sizes types.Sizes
	// Skipped holds the files that the patterns match and that have directives, but are
	// left out as test files or by their build constraints.
	Skipped []Skipped
	// Dropped holds the IDs of the named packages that were taken out of Roots, and Faults why. See [Sources.Drop].
	Dropped []string
	Faults  Errors
	// Changes, if not nil, decides [Func.Unchanged].
	Changes *Changes
	// AllDrivers asks for the drivers of each type that can have them, and not only of those with a claim.
	AllDrivers bool
	// Fingerprints asks for [Func.Fingerprint].
	Fingerprints bool
}

// A Source is the text of one package. A package and its test variant are two.
type Source struct {
	ID, Path  string
	Dir       string
	GoVersion string  // such as go1.22, or "" for the latest
	Main      bool    // it is named, or in the main module: its directives count
	Godebug   Godebug // of a binary that is built from it, if it is Main
	Files     []File
	Assembly  []File
	Imports   map[string]*Source // by the path that the files write
}

// A File is a source file.
type File struct {
	Name string
	Text []byte
	Glue bool // cgo made it up: its functions get no claims
}

// List asks the go command for the packages and reads their files.
func List(ctx context.Context, cfg Config) (*Sources, error) {
	query := &packages.Config{
		Context: ctx, Dir: cfg.Dir, Tests: cfg.Tests,
		Mode: packages.NeedName | packages.NeedFiles | packages.NeedCompiledGoFiles | packages.NeedImports |
			packages.NeedDeps | packages.NeedModule | packages.NeedTypesSizes | packages.NeedForTest,
	}
	if cfg.Tags != "" {
		query.BuildFlags = []string{"-tags=" + cfg.Tags}
	}
	roots, err := packages.Load(query, cfg.Patterns...)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), goCommandError(err))
	}
	roots = slices.DeleteFunc(roots, func(p *packages.Package) bool {
		return cfg.Tests && p.Name == "main" && strings.HasSuffix(p.ID, ".test")
	})
	skipped := skippedFiles(*query, cfg.Patterns, roots)
	if len(roots) == 0 {
		faults := Errors{{Msg: "no packages match " + cmp.Or(strings.Join(cfg.Patterns, " "), ".")}}
		for _, s := range skipped {
			faults = append(faults, Error{s.Pos(), s.Note()})
		}
		return nil, faults
	}
	slices.SortFunc(roots, func(a, b *packages.Package) int {
		// A package with its test files comes first, so that its claims are judged with the writers and callers in those.
		return cmp.Or(cmp.Compare(a.PkgPath, b.PkgPath), cmp.Compare(b.ForTest, a.ForTest), cmp.Compare(a.ID, b.ID))
	})

	var faults Errors
	read, broken := map[*packages.Package]*Source{}, map[*Source]bool{}
	for pkg := range packages.Postorder(roots) {
		for _, e := range pkg.Errors {
			faults = append(faults, Error{parsePosition(e.Pos), strings.TrimSpace(e.Msg)})
		}
		src, err := readSource(pkg, read)
		if err != nil && len(pkg.Errors) == 0 {
			faults = append(faults, Error{Msg: err.Error()})
		}
		read[pkg], broken[src] = src, err != nil || len(pkg.Errors) > 0
	}
	sources := &Sources{Sizes: roots[0].TypesSizes, Skipped: skipped}
	for _, pkg := range roots {
		read[pkg].Main = true
		sources.Roots = append(sources.Roots, read[pkg])
	}
	if len(faults) > 0 && (!cfg.KeepGoing || !sources.drop(broken, faults)) {
		return nil, faults.sorted()
	}
	setGodebug(cfg.Dir, read)
	return sources, nil
}

// setGodebug gives a package and its test variants the same defaults, since they share one binary.
func setGodebug(dir string, read map[*packages.Package]*Source) {
	binary := func(pkg *packages.Package) string {
		if pkg.PkgPath == pkg.ForTest+"_test" {
			return pkg.ForTest
		}
		return pkg.PkgPath
	}
	// By their IDs, a package comes before its tests, and those before its external tests, as the go command reads them.
	all := slices.SortedFunc(maps.Keys(read), func(a, b *packages.Package) int { return cmp.Compare(a.ID, b.ID) })
	all = slices.DeleteFunc(all, func(pkg *packages.Package) bool { return !read[pkg].Main })
	files := map[string][]File{}
	for _, pkg := range all {
		files[binary(pkg)] = append(files[binary(pkg)], read[pkg].Files...)
	}
	workspace := workspaceSettings(dir, "")
	for _, pkg := range all {
		read[pkg].Godebug = workspace.with(files[binary(pkg)]).resolve()
	}
}

// readSource returns a source even with an error.
func readSource(pkg *packages.Package, read map[*packages.Package]*Source) (*Source, error) {
	src := &Source{ID: pkg.ID, Path: pkg.PkgPath, Dir: pkg.Dir, Imports: map[string]*Source{}}
	if m := pkg.Module; m != nil {
		src.Main = m.Main
		if src.GoVersion = NoGoLine; m.GoVersion != "" {
			src.GoVersion = "go" + m.GoVersion
		}
	}
	for path, imported := range pkg.Imports {
		src.Imports[path] = read[imported]
	}
	for _, name := range pkg.CompiledGoFiles {
		text, err := os.ReadFile(name)
		if err != nil {
			return src, err
		}
		_, glue := FromCgo(text)
		src.Files = append(src.Files, File{name, text, glue})
	}
	for _, name := range pkg.OtherFiles {
		if strings.HasSuffix(name, ".s") {
			text, err := os.ReadFile(name)
			if err != nil {
				return src, err
			}
			src.Assembly = append(src.Assembly, File{Name: name, Text: text})
		}
	}
	return src, nil
}

var (
	byCgo        = regexp.MustCompile(`\A(?://go:cgo.*\n)*// Code generated by cmd/cgo;.*\n\s*(//line )?`)
	listPosition = regexp.MustCompile(`^(.*?):(\d+)(?::(\d+))?$`)
)

// FromCgo reports whether cgo wrote text during the build, unlike -godefs, and if so whether it made it up rather than translating a file of the user's.
func FromCgo(text []byte) (written, glue bool) {
	m := byCgo.FindSubmatch(text)
	return m != nil, m != nil && m[1] == nil
}

func parsePosition(text string) token.Position {
	m := listPosition.FindStringSubmatch(text)
	if m == nil {
		return token.Position{}
	}
	line, _ := strconv.Atoi(m[2])
	column, _ := strconv.Atoi(m[3])
	return token.Position{Filename: m[1], Line: line, Column: max(column, 1)}
}

// goCommandError strips what go/packages wraps round the go command's own words.
func goCommandError(err error) error {
	if _, missing := exec.LookPath("go"); missing != nil {
		return errors.New("the go command, which finds the packages, is not on PATH: see https://go.dev/doc/install")
	}
	_, said, _ := strings.Cut(err.Error(), "stderr: ")
	return errors.New(cmp.Or(strings.TrimSpace(said), err.Error()))
}

// All returns the named packages and all that they import, each after its imports.
func (s *Sources) All() []*Source {
	var order []*Source
	seen := map[*Source]bool{}
	var visit func(*Source)
	visit = func(src *Source) {
		if seen[src] {
			return
		}
		seen[src] = true
		for _, path := range slices.Sorted(maps.Keys(src.Imports)) {
			visit(src.Imports[path])
		}
		order = append(order, src)
	}
	for _, root := range s.Roots {
		visit(root)
	}
	return order
}
