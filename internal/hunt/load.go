package hunt

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"go/token"
	"go/types"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/hunt/instrument"
	"github.com/fairprove/fairprove/internal/hunt/reach"
)

// A subject is the code that is hunted in.
type subject struct {
	*program.Program
	config  program.Config
	env     goEnv
	sources *program.Sources
	named   []*program.Source
	graph   *reach.Graph
}

type goEnv struct{ GOROOT, GOMODCACHE, GOOS, GOARCH string }

// goCommand runs the go command where the packages were named, and returns its output.
func goCommand(ctx context.Context, cfg program.Config, adjust func(*exec.Cmd), args ...string) ([]byte, error) {
	if cfg.Tags != "" && args[0] != "env" {
		args = slices.Insert(args, 1, "-tags="+cfg.Tags)
	}
	cmd := command(ctx, "go", args...)
	var stderr bytes.Buffer
	if cmd.Dir, cmd.Stderr = cfg.Dir, &stderr; adjust != nil {
		adjust(cmd)
	}
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s: %w\n%s", args[0], err, bytes.TrimSpace(stderr.Bytes()))
	}
	return out, nil
}

// load type-checks the named packages without their tests. It adds the module's packages that those
// tests import, since that is where the implementations of a package's interfaces are to be found.
func load(ctx context.Context, cfg program.Config, given *program.Sources) (*subject, error) {
	s := &subject{config: cfg}
	out, err := goCommand(ctx, cfg, nil, "env", "-json", "GOROOT", "GOMODCACHE", "GOOS", "GOARCH")
	if err == nil {
		err = json.Unmarshal(out, &s.env)
	}
	if err != nil {
		return nil, err
	}
	if s.env.GOOS != runtime.GOOS || s.env.GOARCH != runtime.GOARCH {
		return nil, fmt.Errorf("-hunt runs the code, which it cannot do here for %s/%s: unset GOOS and GOARCH, or use -all", s.env.GOOS, s.env.GOARCH)
	}
	var paths []string
	for _, root := range given.Roots {
		if root.ID == root.Path && root.Path != "command-line-arguments" {
			paths = append(paths, root.Path)
		}
	}
	s.sources = &program.Sources{Sizes: given.Sizes}
	if len(paths) > 0 {
		s.config.Tests, s.config.KeepGoing, s.config.Patterns = false, true, append(testedWith(ctx, cfg, paths), paths...)
		if s.sources, err = program.List(ctx, s.config); err != nil {
			return nil, err
		}
	}
	if s.Program, err = program.Check(ctx, s.sources); err != nil {
		s.sources.Roots = slices.DeleteFunc(s.sources.Roots, func(root *program.Source) bool { return !slices.Contains(paths, root.Path) })
		if s.Program, err = program.Check(ctx, s.sources); err != nil {
			return nil, err
		}
	}
	s.named = slices.DeleteFunc(slices.Clone(s.sources.Roots), func(root *program.Source) bool { return !slices.Contains(paths, root.Path) })
	s.graph = reach.New(s.Program, s.sources)
	return s, nil
}

// testedWith returns the public packages of their own modules that the tests of some packages import.
func testedWith(ctx context.Context, cfg program.Config, paths []string) (extra []string) {
	out, _ := goCommand(ctx, cfg, nil, append([]string{"list", "-e", "-json=Module,TestImports,XTestImports"}, paths...)...)
	for decoder := json.NewDecoder(bytes.NewReader(out)); ; {
		var pkg struct {
			Module                    struct{ Path string }
			TestImports, XTestImports []string
		}
		if decoder.Decode(&pkg) != nil {
			return extra
		}
		for _, path := range slices.Concat(pkg.TestImports, pkg.XTestImports) {
			if pkg.Module.Path != "" && strings.HasPrefix(path+"/", pkg.Module.Path+"/") && !strings.Contains(path+"/", "/internal/") && !slices.Contains(extra, path) {
				extra = append(extra, path)
			}
		}
	}
}

func (s *subject) types(src *program.Source) *types.Package {
	if pkg := s.SSA.ImportedPackage(src.Path); pkg != nil {
		return pkg.Pkg
	}
	return types.Unsafe
}

func within(dir, file string) bool {
	return dir != "" && strings.HasPrefix(file, dir+string(filepath.Separator))
}

// underProbes matches the packages that the probes and the child's own goroutines run on.
var underProbes = regexp.MustCompile(`^(runtime|sync|syscall|reflect|os|time|unsafe|unique|weak|iter|internal|crypto/internal)(/|$)`)

// instrumentable reports whether probes can be put in a package. The go command lets no overlay touch the module cache.
func (s *subject) instrumentable(src *program.Source) bool {
	return src.Main && !(src.GoVersion == "" && underProbes.MatchString(src.Path)) && !slices.ContainsFunc(src.Files, func(f program.File) bool {
		cgo, _ := program.FromCgo(f.Text)
		return cgo || within(s.env.GOMODCACHE, f.Name) && !within(s.env.GOROOT, f.Name)
	})
}

// files returns the files that get probes.
func (s *subject) files() (files []instrument.File) {
	tokens := map[string]*token.File{}
	s.Fset.Iterate(func(f *token.File) bool {
		tokens[f.Name()] = f
		return true
	})
	for _, src := range s.sources.All() {
		if s.instrumentable(src) {
			for _, f := range src.Files {
				files = append(files, instrument.File{Token: tokens[f.Name], Text: f.Text, Package: s.types(src)})
			}
		}
	}
	return files
}
