package vet

import (
	"encoding/json"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/singlechecker"
	"golang.org/x/tools/go/analysis/unitchecker"

	"github.com/fairprove/fairprove/internal/driver"
	"github.com/fairprove/fairprove/internal/verify"
)

// Main runs fairvet, under go vet or by itself. Flags override the options.
func Main(options verify.Options) {
	c := &checker{config: driver.Config{Options: options}}
	a := c.analyzer()
	// The bound is on the whole process, which is fairvet's alone to set.
	a.Flags.Func("memory", "keep each process within `size` (default 2GiB under go vet)", func(text string) (err error) {
		c.config.Memory, err = driver.ParseMemory(text)
		return err
	})
	if underGoVet() {
		c.config.Memory = driver.DefaultMemory(1)
		last := len(os.Args) - 1
		unit, err := readUnit(os.Args[last])
		if err == nil {
			c.factsOnly = unit.VetxOnly
			os.Args[last], err = withoutCaching(unit)
		}
		if err != nil {
			log.SetFlags(0)
			log.Fatalf("fairvet: %v", err)
		}
	}
	singlechecker.Main(a)
}

// underGoVet reports whether this process was handed one package, a unit, by a build system.
func underGoVet() bool { return len(os.Args) > 1 && strings.HasSuffix(os.Args[len(os.Args)-1], ".cfg") }

// A unit is go vet's description of one package.
type unit struct {
	unitchecker.Config
	file string
}

func readUnit(file string) (*unit, error) {
	text, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	u := &unit{file: file}
	if err := json.Unmarshal(text, &u.Config); err != nil {
		return nil, fmt.Errorf("%s is not a description of a package from go vet: %w", file, err)
	}
	return u, nil
}

// withoutCaching keeps go vet from caching the result for a package of the user's, and returns the
// description to use instead of u's. Vet's key leaves out automata, the solver, the clock, go.mod, and even
// whether diagnostics were asked for, so it would repeat a pass that no longer holds.
//
// The protocol has no way to decline the cache, and importers need the facts. So the facts go in a folder
// where go vet expects a file: it passes on the name, but cannot store a folder.
func withoutCaching(u *unit) (string, error) {
	const factsFile = "facts"
	module := u.Module
	if module == nil {
		module = &analysis.Module{Path: u.ModulePath, Version: u.ModuleVersion} // go 1.26 sets only these
	}
	uncached := isUsers(module, u.ImportPath, u.Dir)
	for path, name := range u.PackageVetx {
		if info, err := os.Stat(name); err == nil && info.IsDir() {
			u.PackageVetx[path], uncached = filepath.Join(name, factsFile), true
		}
	}
	if !uncached {
		return u.file, nil
	}
	if u.VetxOutput != "" {
		if err := os.MkdirAll(u.VetxOutput, 0o777); err != nil {
			return "", err
		}
		u.VetxOutput = filepath.Join(u.VetxOutput, factsFile)
	}
	text, err := json.Marshal(u.Config)
	if err != nil {
		return "", err
	}
	name := strings.TrimSuffix(u.file, ".cfg") + ".uncached.cfg"
	return name, os.WriteFile(name, text, 0o666)
}
