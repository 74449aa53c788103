package vet

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"go/types"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/fairprove/fairprove/internal/extract/program"
)

// A manifest lists a package and all that it imports. It holds no maps, since a fact must encode the same way each time.
type manifest struct {
	Packages []listedPackage // by path
}

type listedPackage struct {
	Path, Dir, GoVersion string
	Main                 bool
	Files, Assembly      []listedFile
	Imports              []listedImport
}

type listedImport struct{ Written, Path string }

// A listedFile has a hash, so that any edit, even of a comment, changes the facts of all who import it.
type listedFile struct {
	Name string
	Hash [sha256.Size]byte
	Text []byte // only for what the build generated, which is gone once it is over
}

func (*manifest) AFact() {}

func (m *manifest) String() string { return fmt.Sprintf("source of %d packages", len(m.Packages)) }

// describe returns the manifest of the package of pass, and its own source without imports.
func describe(pass *analysis.Pass) (*manifest, *program.Source, error) {
	dir := packageDir(pass)
	own := &program.Source{ID: pass.Pkg.Path(), Path: pass.Pkg.Path(), Dir: dir, GoVersion: pass.Pkg.GoVersion()}
	own.Main = dir != "" && isUsers(pass.Module, own.Path, dir)
	if inModule(pass.Module) {
		own.GoVersion = cmp.Or(own.GoVersion, program.NoGoLine)
	} else if !own.Main {
		own.GoVersion = "" // the standard library
	}
	entry := listedPackage{Path: own.Path, Dir: dir, GoVersion: own.GoVersion, Main: own.Main}
	all := map[string]listedPackage{}
	scratch := map[string]bool{} // the folders that cgo wrote to; not all of its files say so
	for _, file := range pass.Files {
		name := pass.Fset.File(file.FileStart).Name()
		text, err := pass.ReadFile(name)
		if err != nil {
			return nil, nil, err
		}
		byCgo, glue := program.FromCgo(text)
		own.Files = append(own.Files, program.File{Name: name, Text: text, Glue: glue})
		if byCgo {
			scratch[filepath.Dir(name)] = true
		}
		for _, spec := range file.Imports {
			written, _ := strconv.Unquote(spec.Path.Value)
			if name := pass.TypesInfo.PkgNameOf(spec); name != nil {
				entry.Imports = append(entry.Imports, listedImport{written, name.Imported().Path()})
			}
		}
	}
	for _, file := range own.Files {
		listed := listedFile{Name: file.Name, Hash: sha256.Sum256(file.Text)}
		if scratch[filepath.Dir(file.Name)] {
			listed.Text = file.Text
		}
		entry.Files = append(entry.Files, listed)
	}
	for _, name := range pass.OtherFiles {
		if !strings.HasSuffix(name, ".s") {
			continue
		}
		text, err := pass.ReadFile(name)
		if err != nil {
			return nil, nil, err
		}
		own.Assembly = append(own.Assembly, program.File{Name: name, Text: text})
		entry.Assembly = append(entry.Assembly, listedFile{Name: name, Hash: sha256.Sum256(text)})
	}
	slices.SortFunc(entry.Imports, func(a, b listedImport) int { return cmp.Compare(a.Written, b.Written) })
	entry.Imports = slices.Compact(entry.Imports)
	if own.Main {
		own.Godebug = program.GodebugOf(dir, own.GoVersion, own.Files)
	}

	for _, imported := range pass.Pkg.Imports() {
		if imported == types.Unsafe { // it has no source, so no driver need run on it
			all[imported.Path()] = listedPackage{Path: imported.Path()}
			continue
		}
		var theirs manifest
		pass.ImportPackageFact(imported, &theirs)
		for _, p := range theirs.Packages {
			all[p.Path] = p
		}
	}
	all[entry.Path] = entry
	m := &manifest{}
	for _, path := range slices.Sorted(maps.Keys(all)) {
		m.Packages = append(m.Packages, all[path])
	}
	return m, own, nil
}

// packageDir returns the folder of the package's source, or "" if it has none.
func packageDir(pass *analysis.Pass) string {
	for _, file := range pass.Files {
		// The go command ignores files that begin with an underscore, so such a one is cgo's.
		if name := pass.Fset.Position(file.Package).Filename; !strings.HasPrefix(filepath.Base(name), "_") {
			return filepath.Dir(name)
		}
	}
	return ""
}

func inModule(m *analysis.Module) bool {
	return m != nil && m.Path != "" && m.Path != "std" && m.Path != "cmd"
}

// isUsers reports whether a package is being worked on. It tells by the version, which only other modules have.
func isUsers(m *analysis.Module, path, dir string) bool {
	if inModule(m) {
		return m.Version == ""
	}
	// With no module, it is either the standard library or a tree of the user's.
	src, ok := strings.CutSuffix(dir, filepath.FromSlash(path))
	if !ok {
		return true
	}
	_, err := os.Stat(filepath.Join(src, "unsafe", "unsafe.go"))
	return err != nil
}

// load reads the source of all that own imports, and returns own joined to it.
func (m *manifest) load(own *program.Source) (*program.Source, error) {
	sources := map[string]*program.Source{own.Path: own}
	for _, p := range m.Packages {
		if p.Path == own.Path {
			continue
		}
		files, err := readFiles(p.Files)
		assembly, assemblyErr := readFiles(p.Assembly)
		if err = cmp.Or(err, assemblyErr); err != nil {
			return nil, fmt.Errorf("cannot check the claims of %s without the source of %s: %w (if it has moved, run go vet with -a)", own.Path, p.Path, err)
		}
		sources[p.Path] = &program.Source{ID: p.Path, Path: p.Path, Dir: p.Dir, GoVersion: p.GoVersion, Main: p.Main, Files: files, Assembly: assembly}
		if p.Main {
			sources[p.Path].Godebug = own.Godebug
		}
	}
	for _, p := range m.Packages {
		src := sources[p.Path]
		src.Imports = map[string]*program.Source{}
		for _, imported := range p.Imports {
			if src.Imports[imported.Written] = sources[imported.Path]; sources[imported.Path] == nil {
				return nil, fmt.Errorf("cannot check the claims of %s: this driver did not run the analyzer on %s", own.Path, imported.Path)
			}
		}
	}
	return own, nil
}

func readFiles(listed []listedFile) ([]program.File, error) {
	var files []program.File
	for _, f := range listed {
		text := f.Text
		if text == nil {
			var err error
			if text, err = os.ReadFile(f.Name); err != nil {
				return nil, err
			}
		}
		if sha256.Sum256(text) != f.Hash {
			return nil, fmt.Errorf("%s has changed since it was analysed", f.Name)
		}
		_, glue := program.FromCgo(text)
		files = append(files, program.File{Name: f.Name, Text: text, Glue: glue})
	}
	return files, nil
}
