package hunt

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/fairprove/fairprove/internal/hunt/child"
	"github.com/fairprove/fairprove/internal/hunt/child/probe"
)

// build compiles the child in dir, and returns its file. The user's files are replaced only in an overlay.
func (p *plan) build(ctx context.Context, dir string) (string, error) {
	if len(p.code.Regions) > probe.MaxRegions {
		return "", fmt.Errorf("the packages are too large to hunt in at once, with %d blocks: name fewer", len(p.code.Regions))
	}
	goroot, env := p.env.GOROOT, []string{"GOTMPDIR=" + dir}
	if within(p.env.GOMODCACHE, goroot) {
		// A toolchain that go.mod asked for lies where no overlay may reach, so it gets another name.
		goroot = filepath.Join(dir, "goroot")
		if err := os.Symlink(p.env.GOROOT, goroot); err != nil && !os.IsExist(err) {
			return "", err
		}
		env = append(env, "GOROOT="+goroot, "GOTOOLCHAIN=local")
	}
	main, overlay := filepath.Join(dir, "main.go"), filepath.Join(dir, "overlay.json")
	files, replace := map[string][]byte{}, map[string]string{}
	for name, text := range p.overlay() {
		if name == "" {
			files[main] = text
			continue
		}
		if within(p.env.GOROOT, name) {
			name = goroot + strings.TrimPrefix(name, p.env.GOROOT)
		}
		replace[name] = filepath.Join(dir, strconv.Itoa(len(files))+".txt")
		files[replace[name]] = text
	}
	files[overlay], _ = json.Marshal(struct{ Replace map[string]string }{replace})
	for name, text := range files {
		if err := os.WriteFile(name, text, 0o600); err != nil {
			return "", err
		}
	}

	binary := filepath.Join(dir, "child")
	args := []string{"build", "-o", binary, "-overlay", overlay, "-buildvcs=false", "-trimpath=false", "-ldflags=-s -w -checklinkname=0"}
	for _, src := range p.sources.All() {
		if !p.graph.Standard(src.Path) && !(src.GoVersion == "" && underProbes.MatchString(src.Path)) {
			args = append(args, "-gcflags="+src.Path+"=-d=libfuzzer")
		}
	}
	_, err := goCommand(ctx, p.config, func(cmd *exec.Cmd) {
		if cmd.Env = append(cmd.Environ(), env...); goroot != p.env.GOROOT {
			cmd.Path = filepath.Join(goroot, "bin", "go")
		}
	}, append(args, main)...)
	if err != nil {
		return "", cmp.Or(ctx.Err(), fmt.Errorf("the packages could not be compiled for the hunt; if go build accepts them, this is a fault in fairprove: %w", err))
	}
	return binary, nil
}

// overlay returns the text of each file that is added or replaced, and that of the main package under "".
func (p *plan) overlay() map[string][]byte {
	files := map[string][]byte{}
	for name, text := range p.code.Files {
		files[name] = text
	}
	for name, text := range child.Files() {
		files[filepath.Join(p.env.GOROOT, "src", child.Root, name)] = text
	}
	for importPath, text := range p.catalog.Source() {
		files[p.bridgeFile(importPath)] = text
	}
	return files
}

// bridgeFile returns where the package with the given path must be: beside an internal folder that is above a named package.
func (p *plan) bridgeFile(importPath string) string {
	parent, name := path.Split(importPath)
	for _, src := range p.named {
		if below, ok := strings.CutPrefix(src.Path+"/", parent+"internal/"); ok && name != "" {
			return filepath.Join(src.Dir, strings.Repeat("../", 1+strings.Count(below, "/")), name, "bridge.go")
		}
	}
	return ""
}
